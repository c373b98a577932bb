"""The study of `studies.py` with some changes, planned but never solved."""

import pytest
from systems.shell.studies import STUDY

from shellcap.study.plan import Plan
from shellcap.study.study import load_study


@pytest.fixture
def plan(tmp_path):
    def plan(*changes):
        text = STUDY
        for old, new in changes:
            assert old in text
            text = text.replace(old, new, 1)
        (tmp_path / "s.yaml").write_text(text, encoding="utf-8")
        return Plan(load_study(tmp_path / "s.yaml"), lambda *_: "")

    return plan


@pytest.fixture
def model(plan):
    return lambda *changes: list(plan(*changes).cells.values())[-1].problem.model
