"""The functions behind the package's public names."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from shellcap.errors import InputError
from shellcap.report.gathering import findings_of
from shellcap.solving.memory import InMemory
from shellcap.store.results import Results
from shellcap.store.solution import Solution
from shellcap.study.mapping import GivenStudy, study_from

if TYPE_CHECKING:
    from shellcap.report.paper.sheet import PaperFigure
    from shellcap.report.sizing import Sizing


def solve(study: GivenStudy) -> Results:
    """Solve a study in this process, one cell after another. Nothing is written, and nothing is reused.

    Args:
        study: The keys of a study file as a mapping, or the path of such a file.

    Returns:
        The tables, `path()` and `eigenvalues()` of `Results`, with no `file`. A cell without a resistance
        raises nothing: its `resistance` is NaN, and `status` and `note` say why. Nor does one whose
        resistance may be too high: it is `doubtful`.

    Raises:
        InputError: If the study is wrong.
        SolverError: If its solver is missing.

    A tube buckles near its classical moment:

    >>> tube = {"system": "bending", "analyses": ["LBA"], "material": {"E": 200000}}
    >>> cells = solve(tube | {"grid": {"r_over_t": 100, "omega": 50}}).cells
    >>> print(round(cells.resistance[0] / cells.R_cr[0], 1))
    1.0
    """
    campaign = InMemory(study_from(study))
    campaign.solve()
    findings = findings_of(campaign)
    return Solution(campaign.study, findings.tables, findings.outcomes.values())


def run_study(
    study: GivenStudy, *, cores: int | None = None, profile: str | None = None, outdated: bool = False
) -> Results:
    """Do what `shellcap run` does, silently. Cells without a resistance show in `Results.cells`.

    Args:
        study: The path of a study file, or its keys as a mapping. A mapping's `name` is `study` by default.
        cores: How many cores, or cluster jobs, to use at once. All cores by default.
        profile: A Snakemake profile: `slurm`, `pbs`, `sge`, `lsf` or a folder.
        outdated: Whether to solve again the cells that other numerics solved.

    Returns:
        The `Results` in `results/NAME` under the working folder.

    Raises:
        InputError: If the study or the profile is wrong.
        SolverError: If its solver is missing.
        ShellcapError: If the run stops early. Finished cells are kept, and the same call resumes.
    """
    from shellcap.solving.campaign import Campaign
    from shellcap.workflow.exchange import adopt_results
    from shellcap.workflow.launch import launch
    from shellcap.workflow.profiles import Profile
    from shellcap.workflow.run import Run

    chosen = Profile.named(profile)
    campaign = Campaign(study_from(study))
    adopt_results(campaign)
    run = Run(campaign, chosen.workers(cores), queued=chosen.queued, outdated=outdated)
    if not chosen.queued:
        run.check_solvers()
    launch(run, chosen.workers(cores), chosen, (), lambda finished: None)
    return Results(run.campaign.folder.absolute())


def size(
    study: GivenStudy,
    lists: Mapping[str, Iterable[float]],
    *,
    exhaustive: int | None = None,
    cores: int | None = None,
) -> "Sizing":
    """Do what `shellcap size` does, silently: find the lightest design that passes the design check.

    Args:
        study: The path of a study file, or its keys as a mapping. It needs a `design_check`.
        lists: The values to choose from, by parameter, as in `{"t": [4, 5, 6, 8]}`.
        exhaustive: Up to so many designs, all that are lighter than the answer are checked. By default 128.
        cores: How many cores to use at once. All by default.

    Returns:
        The keys of the command's JSON as attributes. If no design passes, `values` is None.
        The chosen design's results are in `results/NAME` under the working folder.

    Raises:
        InputError: If the study or a list is wrong.
        SolverError: If its solver is missing.
        ShellcapError: If it stops early. Finished cells are kept, and the same call resumes.
    """
    from shellcap.design.sizing import EXHAUSTIVE
    from shellcap.workflow.sizing import Sizer

    if not isinstance(lists, Mapping):
        raise InputError("give the values to choose from by parameter, as in {'t': [4, 5, 6, 8]}")
    return Sizer(study_from(study), lists, cores).size(EXHAUSTIVE if exhaustive is None else exhaustive)


def figures(
    study: str | os.PathLike[str] | Results,
    kind: str | None = None,
    *,
    cells: str | Sequence[str] = (),
    over: str | None = None,
    relative_to: str | None = None,
    method: str = "lower_bound",
    width: float | str | None = None,
) -> dict[str, "PaperFigure"]:
    """Draw what `shellcap figures` draws, and write nothing.

    Args:
        study: A study file, a `study.h5` or its folder, or `Results`, those of `solve` too.
        kind: "capacity-curves", "resistance", "sensitivity", "parameters", "paths" or "cell". By default,
            all but the last.
        cells: The cells to show, by ids or `key=value` pairs, as in "analysis=GNIA r_over_t=100".
        over: The abscissa of "resistance" and "parameters".
        relative_to: What loads are divided by: "R_cr", "R_pl" or "none".
        method: The fit whose parameters are shown, "lower_bound" or "least_squares".
        width: "single" (90 mm), "double" (190 mm), or a width in mm.

    Returns:
        Matplotlib figures by their names. Each also has its `data`, a DataFrame, and a `caption`.

    Raises:
        InputError: If the study has no such cells, or they give no such figure.
    """
    from shellcap.report.paper.choice import Choice, choose
    from shellcap.solving.archived import campaign_at

    choice = Choice(
        kind, [cells] if isinstance(cells, str) else list(cells), over, relative_to, method, width
    )
    chosen = choose(findings_of(campaign_at(study)), choice, Path())
    for note in chosen.notes:
        warnings.warn(note, stacklevel=2)
    return {drawing.png.stem: drawing.draw() for drawing in chosen.drawings}
