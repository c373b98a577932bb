"""The keys of springs, in a shell and in a tower: what is refused, and what the rest of the product shows."""

import re

import pytest

import shellcap
from shellcap.errors import InputError
from shellcap.model.eigenmodes import Imperfect, with_eigenmode
from shellcap.model.plain import plain
from shellcap.model.statics import free_movements
from shellcap.report.sketch.section import sketch
from shellcap.report.summary import _statics
from shellcap.rules.strake_check import stretch_of, uniform_cylinder
from shellcap.solvers.job import Installation
from shellcap.solvers.registry import solver_named
from shellcap.solving.attempts import NO_FOLDER, job_for
from shellcap.solving.memory import InMemory
from shellcap.study.mapping import study_from

FOOT = {"at": "wall.from", "hold": "BC1r"}
CAN = {
    "system": "shell",
    "analyses": "LBA",
    "lba_modes": 1,
    "material": {"E": 2e5, "fy": 250},
    "segments": {"name": "wall", "from": [40, 0], "to": [40, 50], "t": 1},
    "supports": [FOOT],
    "load_cases": {"case": {"at": "wall.to", "axial": -1}},
}
CLOSED = {
    "segments": {"name": "wall", "from": [40, 0], "to": [0, 50], "t": 1},
    "load_cases": {"case": {"external_pressure": 1}},
}
STRAKES = {"segments": [CAN["segments"], {"name": "high", "from": [40, 50], "to": [40, 90], "t": 1}]}
JUNCTION = {"at": ["wall.to", "high.from"], "springs": {"radial": 1}}
SOIL = {"z": [0, 300], "springs": {"normal": "0.01 * (300 - z)", "along": 0.2, "around": 0.2}}


def bed(**springs):
    return {"supports": [FOOT, {"over": "wall", "springs": springs}]}


def edge(**springs):
    return {"supports": [FOOT, {"at": "wall.to", "springs": springs}]}


def cell_of(keys):
    (cell,) = InMemory(study_from(keys)).plan.cells.values()
    return cell


@pytest.fixture
def pile(tmp_path):
    (tmp_path / "pile.csv").write_text("id,h,r_top,r_bottom,t\nhigh,250,40,40,2\nlow,250,40,40,3\n")
    keys = {
        "system": "tower",
        "analyses": "LA",
        "material": {"E": 2e5},
        "strakes": str(tmp_path / "pile.csv"),
    }
    return keys | {"load_cases": {"case": {"Q": 1e3, "V": 1e4, "T": 1e6}}, "supports": SOIL}


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        (edge(radial=-1), "springs.radial: a stiffness cannot be negative: -1"),
        (bed(normal=-2), "springs.normal: a stiffness cannot be negative: -2"),
        (bed(normal="30 - z"), "it is -20 at r = 40, z = 50"),
        (bed(normal="1 - 2 * exp(-((z - 17.3) / 0.01) ** 2)"), "at r = 40, z = 17."),
        (bed(normal="1 / abs(z - 17.3)"), "is not finite at r = 40, z = 17.3"),
        (bed(normal=float("inf")), "not a finite number"),
        (edge(axial=float("nan")), "not a finite number"),
        (bed(normal="1 + cos(theta)"), "cannot vary with theta"),
        (edge(radial="z"), "unknown name `z`"),
        (edge(normal=1), "`normal` springs act `over` a wall"),
        (bed(axial=1), "`axial` springs act `at` an edge"),
        (edge(), "or a stiffness in `springs`"),
        (CLOSED | edge(axial=1), "is a pole"),
        (STRAKES | {"supports": [FOOT, JUNCTION]}, "`wall.to` and `high.from` are one edge"),
        ({"supports": FOOT | {"springs": {"axial": 1}}}, "`axial` is held"),
        ({"supports": [FOOT, {"z": [60, 70], "springs": {"normal": 1}}]}, "lies between z = 60 and 70"),
        ({"supports": [FOOT, {"over": "wall", "width": 5, "springs": {"normal": 1}}]}, "go all round"),
        ({"supports": {"over": "wall", "springs": {"normal": 1}}}, "free to move along its axis"),
        ({"supports": {"at": "wall.from", "springs": {"axial": 0}}}, "free to move along its axis"),
        (bed(normal=1) | {"analyses": "MNA", "solver": "abaqus"}, "an MNA of a shell with `springs`"),
    ],
)
def test_a_shell_is_refused_with_its_cause(keys, words):
    with pytest.raises(InputError, match=re.escape(words)):
        shellcap.solve(CAN | keys)


@pytest.mark.parametrize(
    ("supports", "words"),
    [
        ({"springs": {"normal": 1}}, "nothing holds the tower up"),
        ({"springs": {"normal": 1, "along": 1}}, "would make it twist"),
        ({"springs": {"normal": "k * z"}}, "may hold only r and z"),
        ({"at": "toe", "hold": "BC1r"}, "`toe` is no edge"),
        ({"at": "high.to", "hold": "BC1r"}, "the top of a tower"),
        ({"at": "base", "hold": "BC1r", "width": 10}, "go all round"),
    ],
)
def test_a_tower_is_refused_with_its_cause(pile, supports, words):
    with pytest.raises(InputError, match=re.escape(words)):
        shellcap.solve(pile | {"supports": supports})


@pytest.mark.parametrize("is_tower", [False, True])
def test_soil_in_another_unit_bars_a_design_check_until_it_is_confirmed(pile, is_tower):
    def doubted(normal, **check):
        soil = {"z": [0, 40], "springs": {"normal": normal, "along": 0.2, "around": 0.2}}
        keys = pile | {"supports": [soil]} if is_tower else CAN | {"supports": [soil]}
        keys |= {"analyses": "GMNIA", "material": CAN["material"], "grid": {"quality_class": "B"}}
        return dict(study_from(keys | {"design_check": {"k_GMNIA": 1} | check}).unusual())

    assert not doubted("0.0005 * (40 - z)")
    with pytest.warns(UserWarning, match="it reaches 20,"):
        assert list(doubted("0.5 * (40 - z)")) == [("supports", 0, "springs", "normal")]
    assert not doubted(20, confirmed="supports.springs.normal")


def test_a_prop_reverses_the_moment_at_a_door_under_it(pile):
    supports = [{"at": "base", "hold": "BC1r"}, {"at": "low.to", "hold": "BC2f"}]
    slender = pile | {"supports": supports, "load_cases": {"case": {"Q": 1e3}}}
    stresses = shellcap.solve(slender).stresses
    assert stresses[(stresses.theta == 0) & (stresses.z < 30)].N_s.min() > 0
    with pytest.warns(UserWarning, match="the support at z = 250 can reverse the moment"):
        study_from(slender | {"openings": {"z": 30, "width": 20}})
    assert not study_from(slender | {"openings": {"z": 300, "width": 20}}).unusual()


def test_a_tower_in_soil_is_the_same_shell(pile):
    walls = [
        {"name": "low", "from": [40, 0], "to": [40, 250], "t": 3},
        {"name": "high", "from": [40, 250], "to": [40, 500], "t": 2},
    ]
    drawn = {"system": "shell", "analyses": "LA", "material": {"E": 2e5}, "segments": walls}
    drawn["supports"] = [SOIL, {"at": "high.to", "ring": "clamped"}]
    drawn["load_cases"] = {"case": pile["load_cases"]["case"] | {"at": "high.to"}}
    tips = ["tip_ux", "tip_uz", "tip_ry", "tip_rz"]
    tower, shell = (shellcap.solve(keys).cells.iloc[0] for keys in (pile, drawn))
    assert tower[tips].tolist() == pytest.approx(shell[tips].tolist(), rel=1e-6)
    assert tower[tips].abs().min() > 0
    assert "base_Fx" not in tower


def test_a_run_prints_the_movements_of_a_tower_that_has_no_reactions(pile):
    printed = _statics(shellcap.solve(pile).cells)
    assert "tip_ux" in printed
    assert "base_" not in printed


def test_each_spring_names_another_cell_unless_it_has_no_stiffness():
    others = [bed(normal=1), bed(along=1), bed(normal=2), bed(normal="z"), edge(radial=1), edge(axial=1)]
    assert len({cell_of(CAN | keys).id for keys in [{}, *others]}) == 1 + len(others)
    assert cell_of(CAN | bed(normal=0)).id == cell_of(CAN | bed(normal="0 * z")).id == cell_of(CAN).id


def test_a_quality_class_gives_a_tilt_on_springs_the_bow_of_a_column():
    foot = {"at": "wall.from", "hold": "BC2f", "springs": {"axial": 0.1}}
    keys = CAN | {"supports": [foot, {"at": "wall.to", "ring": "clamped"}]}
    job = job_for(Imperfect(cell_of(keys).problem), NO_FOLDER)
    modes = solver_named("builtin", Installation()).solve(job).modes
    keys |= {"analyses": "GNIA", "grid": {"quality_class": "B"}, "imperfection": {"form": "eigenmode"}}
    cell = next(cell for cell in InMemory(study_from(keys)).plan.cells.values() if cell.needs)
    readings = dict(with_eigenmode(cell.problem, modes).readings)
    assert (readings["gauge"], readings["delta_m"]) == ("bow", pytest.approx(50 / 150))


def test_a_sphere_can_turn_in_a_bed_that_is_only_normal():
    arcs = [([0, -40], [40, 0]), ([40, 0], [0, 40])]
    ball = {"segments": [{"from": a, "to": b, "centre": [0, 0], "t": 1} for a, b in arcs]}
    ball |= {"supports": {"springs": {"normal": 1}}, "load_cases": CLOSED["load_cases"]}
    free = free_movements(cell_of(CAN | ball).problem.model)
    assert len(free) == 3
    assert not free[:, :3].any()


def test_the_plain_wall_has_the_springs_of_its_arcs_all_round():
    arcs = {"at": "wall.from", "count": 4, "width": 15.70796, "springs": {"axial": 100}}
    model = plain(cell_of(CAN | {"supports": [arcs, {"at": "wall.to", "hold": "BC2f"}]}).problem.model)
    (springs,) = model.springs
    assert (springs.arcs, springs.stiffness, len(model.supports)) == (None, pytest.approx(25, rel=1e-5), 1)


def test_no_hand_rule_takes_springs_for_a_support():
    model = cell_of(CAN | edge(radial=1e3, circumferential=1e3) | {"analyses": "GMNA"}).problem.model
    assert stretch_of(model, 0) is None
    assert uniform_cylinder(model, "B") is None


def test_the_sketch_gives_each_stiffness(pile):
    keys = pile | {"supports": [SOIL, {"at": "base", "springs": {"axial": 50}}]}
    legend = sketch({"case": cell_of(keys).problem.model}).axes[0].get_legend()
    words = " ".join(text.get_text().replace("\n", " ") for text in legend.get_texts())
    assert "Springs at z = 0: axial 50 N/mm per mm" in words
    assert "Springs over low, high: normal up to 3 N/mm³, along 0.2 N/mm³" in words
