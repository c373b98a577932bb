import logging
import re

import shellcap
from shellcap.cli.progress import Reminder, long_cells
from shellcap.solvers.activity import doing
from shellcap.solvers.builtin.newton.stepper import ArcStepper
from shellcap.workflow import running
from shellcap.workflow.orders import running_file
from shellcap.workflow.progress import RUNNING, Finished, ProgressReader
from shellcap.workflow.run import Run
from shellcap.workflow.running import RunningCells, stages_noted
from shellcap.workflow.worker import Worker

TUBE = {"r_over_t": 20, "omega": 8}


def test_one_long_stage_is_shown_at_least_every_ten_seconds(tmp_path, monkeypatch):
    monkeypatch.setattr(running, "LOOK", 0.0)
    now, said = [0], {}
    cells = RunningCells(tmp_path, lambda: now[0])
    remind = Reminder(lambda lines: said.update({now[0]: lines}), lambda: now[0])
    with stages_noted(running_file(tmp_path, 0), "a", "GNIA t=2"), doing("mesh 1"), doing("step 3"):
        for now[0] in range(30):
            remind([Finished(RUNNING, line) for line in cells.lines()])
    assert list(said) == [8, 16, 24]
    assert said[16].strip() == "running for 0:00:16  GNIA t=2: mesh 1, step 3"
    assert not cells.lines()


def test_a_jobs_next_cell_is_timed_afresh_and_half_a_note_is_not_shown(tmp_path):
    now, note = [0], running_file(tmp_path, 0)
    cells, shown = RunningCells(tmp_path, lambda: now[0]), []
    for now[0], text in ((0, "a one\n"), (20, "a o"), (30, "b two\n"), (39, "b two\n")):
        note.write_text(text)
        shown.append(cells.lines())
    assert shown == [[], ["running for 0:00:20  one"], [], ["running for 0:00:09  two"]]


def test_a_note_that_cannot_be_written_stops_no_cell(tmp_path):
    with stages_noted(tmp_path / "gone" / "note", "a", "LA"):
        assert not (tmp_path / "gone").exists()


def test_the_many_cells_of_a_cluster_are_counted():
    assert long_cells([Finished(RUNNING, str(n)) for n in range(20)])[-2:] == ["15", "and 4 more"]


def test_a_run_sees_the_mesh_the_step_and_the_load_of_its_job(desk, monkeypatch):
    run, step, seen = (
        Run(desk.campaign(solver="builtin", analyses=["GNA"], grid=TUBE), 1),
        ArcStepper.step,
        [],
    )
    reader = ProgressReader(run.folder)
    monkeypatch.setattr(running, "LOOK", 0.0)
    monkeypatch.setattr(running, "LONG", 0.0)
    monkeypatch.setattr(ArcStepper, "step", lambda *task: seen.extend(reader.new()) or step(*task))
    with run.started():
        Worker(run.folder, "0").work()
        assert RUNNING not in dict(reader.new())
    stage = r"running for .*  GNA.*: mesh 2 \(\d+ elements\), step 2 from a load of [1-9]"
    assert any(re.match(stage, line) for _, line in seen)


def test_solve_logs_each_stage(caplog):
    with caplog.at_level(logging.INFO, "shellcap"):
        shellcap.solve({"system": "axial", "analyses": "LBA", "material": {"E": 2e5}, "grid": TUBE})
    assert re.search(r"lba-\w+: mesh 2 \(\d+ elements\), seeking modes", caplog.text)
