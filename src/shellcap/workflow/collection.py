"""Gather the cells of a study into `study.h5`, the CSV tables, the figures and the page."""

from dataclasses import dataclass
from pathlib import Path

from shellcap.report.cautions import excused
from shellcap.report.figures import undrawn_note, write_study_figures
from shellcap.report.gathering import findings_of
from shellcap.report.page.document import write_page
from shellcap.report.summary import summary
from shellcap.report.tables.study import path_table
from shellcap.solving.campaign import Campaign
from shellcap.store.archive import Archive
from shellcap.store.flat import write_csv
from shellcap.store.hdf5 import write_study
from shellcap.store.locks import locked
from shellcap.store.outcome import Status
from shellcap.store.soundness import STAGED, place_modes
from shellcap.workflow.reruns import rerun_lines


@dataclass(frozen=True)
class Collected:
    """What a collection found."""

    summary: str
    sound: bool
    """Whether no cell has failed, is unresolved, or differs from its cross-check, and no rerun has failed."""


def _place_staged_modes(study_folder: Path) -> None:
    """A job that was cut off just after it stored a result has left the earlier `modes.npz` beside it."""
    for folder in {path.parent for path in study_folder.glob(f"cells/*/{STAGED}")}:
        with locked(folder, wait=False) as held:
            if held:
                place_modes(folder)


def collect(campaign: Campaign) -> Collected:
    """Write the study's files anew. The page comes last, so that a faulty template costs no result."""
    folder, study = campaign.folder, campaign.study
    with locked(folder):
        _place_staged_modes(folder)
        findings = findings_of(campaign)
        outcomes, tables = findings.outcomes, findings.tables
        reruns = campaign.unfinished_reruns(outcomes)
        files = [folder / "study.h5"]
        archive = Archive.of(outcomes.values(), campaign.overrides, reruns.values())
        write_study(files[0], study, tables, outcomes.values(), archive)
        for name, table in {**tables, "paths": path_table(outcomes.values())}.items():
            if table.empty:
                (folder / f"{name}.csv").unlink(missing_ok=True)
            else:
                files.append(folder / f"{name}.csv")
                write_csv(files[-1], table)
        files += write_study_figures(findings)
        files.insert(0, write_page(findings))
    shown = [study.folder / path.relative_to(folder) for path in files]
    counts, gap, rest = summary(study, tables, shown).partition("\n\n")
    text = "\n".join([counts, *rerun_lines(reruns)]) + gap + rest
    harmless = set(tables["cells"].loc[excused(tables), "cell"])
    latest = ({name: each for name, each in outcomes.items() if name not in harmless} | reruns).values()
    agreed = tables["cross_check"].empty or not tables["cross_check"]["differs"].any()
    return Collected(
        "\n".join(filter(None, [text, undrawn_note(findings.curves)])),
        agreed and not any(outcome.status in (Status.FAILED, Status.UNRESOLVED) for outcome in latest),
    )
