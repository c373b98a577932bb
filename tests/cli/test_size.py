"""`shellcap size` on a can of two courses, whose check is narrowed to its weld."""

import json

import pandas as pd
import pytest

import shellcap

CAN = {
    "system": "shell",
    "solver": "builtin",
    "analyses": ["GMNIA"],
    "material": {"E": 210000, "fy": 235},
    "grid": {"a": 6, "b": 6, "quality_class": "B"},
    "segments": [
        {"name": "low", "from": [300, 0], "to": [300, 100], "t": "a"},
        {"name": "high", "from": [300, 100], "to": [300, 250], "t": "b"},
    ],
    "supports": [{"at": "low.from", "hold": "BC1r"}, {"at": "high.to", "hold": "BC2f"}],
    "actions": {"G": {"axial": -250, "at": "high.to"}, "F": {"friction": 3, "over": "low"}},
    "combinations": {"empty": {"G": 1.8}, "full": {"G": 1, "F": 1.5}},
    "imperfection": {"form": "weld"},
    "design_check": {"k_GMNIA": 1},
}


def stamps(desk):
    return {path: path.stat().st_mtime_ns for path in desk.results.glob("cells/*/result.json")}


def test_it_finds_what_brute_force_does_and_solves_nothing_twice(desk, monkeypatch):
    desk.write(**CAN)
    found = json.loads(desk.shellcap("size", "s.yaml", "a,b=3,2", "--json", "--cores", 1))
    chosen = pd.read_csv(desk.results / "verdicts.csv")
    assert chosen[["a", "b", "verdict"]].values.tolist() == [[*found["values"].values(), "passes"]]
    assert found["utilisation"] == pytest.approx(1 / chosen.R_d[0]) and found["proved"]
    a, b = found["values"].values()
    assert found["mass_saved"] == pytest.approx(7.85e-9 * 600 * 3.141593 * (100 * (6 - a) + 150 * (6 - b)))
    assert "which saves" in (desk.folder / found["report"]).read_text(encoding="utf-8")
    assert len(pd.read_csv(desk.results / "sizing.csv")) == len(found["designs"])

    solved = stamps(desk)
    monkeypatch.chdir(desk.folder)
    again = shellcap.size("s.yaml", {"a": [2, 3], "b": [2, 3]})
    assert again.as_json() == found and stamps(desk) == solved
    guided = shellcap.size("s.yaml", {"a": [2, 3], "b": range(2, 5)}, exhaustive=1, cores=2)
    assert guided.values == found["values"] and not guided.proved and "of 6 designs" in guided.proof
    assert stamps(desk).items() >= solved.items()

    desk.write(**CAN | {"grid": {"a": [2, 3], "b": [2, 3], "quality_class": "B"}})
    every = shellcap.run_study("s.yaml", cores=1).verdicts.set_index(["a", "b"]).verdict
    lightest = min(every[every == "passes"].index, key=lambda pair: 100 * pair[0] + 150 * pair[1])
    assert (a, b) == lightest != (2, 2)
    assert all(every[row["a"], row["b"]] == row["verdict"] for row in found["designs"])


def test_where_nothing_passes_it_says_so(desk):
    desk.write(**CAN)
    said = desk.shellcap("size", "s.yaml", "a=2,0.1,-1", "--cores", 1, code=1)
    assert "No design passes. Every design was checked (no verdict: 1, fails: 1, impossible: 1)" in said
    assert "looks like metres" in said and "may be adequate" in said
    assert len(stamps(desk)) == 1 and not (desk.results / "report.html").exists()


@pytest.mark.parametrize(
    ("words", "cause"),
    [("a=4;5", "as t=4,5,6.5"), ("a=4 a,b=5", "`a` is given twice"), ("a=-1,0", "must be positive")],
)
def test_bad_lists_are_refused(desk, invoke, words, cause):
    desk.write(**CAN)
    with pytest.raises(shellcap.InputError, match=cause):
        invoke("size", "s.yaml", *words.split())
