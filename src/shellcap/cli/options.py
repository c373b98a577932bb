"""Arguments that several commands share."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from shellcap.errors import InputError

if TYPE_CHECKING:
    from shellcap.solving.campaign import Campaign
    from shellcap.study.study import Study

StudyFile = Annotated[Path, typer.Argument(help="The study file.", show_default=False)]
StudyOrResults = Annotated[
    Path, typer.Argument(help="The study file, or a study.h5 or its folder.", show_default=False)
]
Solver = Annotated[str | None, typer.Option(help="Use this solver in place of the study's.")]
Json = Annotated[bool, typer.Option("--json", help="Print only JSON.")]


def open_campaign(study: Path, solver: str | None = None) -> "Campaign":
    """Read and plan a study, to solve or collect it."""
    from shellcap.solving.campaign import Campaign

    return Campaign(open_study(study, solver))


def open_study(study: Path, solver: str | None = None) -> "Study":
    """Read a study file."""
    from shellcap.store.recognising import is_stored
    from shellcap.study.study import load_study

    if is_stored(study):
        cause = "this command changes results, so it needs the study file"
        raise InputError(f"{study}: {cause}; `shellcap restore` writes that out from a study.h5")
    return load_study(study, solver=solver)


def open_results(study: Path, solver: str | None = None) -> "Campaign":
    """The same, only to read its results, so that a `study.h5` will do. What that lacks goes to stderr."""
    from shellcap.store.recognising import is_stored

    if not is_stored(study):
        return open_campaign(study, solver)
    from shellcap.solving.archived import Archived, campaign_at

    campaign = campaign_at(study, solver)
    for lack in campaign.lacks if isinstance(campaign, Archived) else ():
        typer.echo(f"shellcap: note: {campaign.study.document.path}: {lack}", err=True)
    return campaign
