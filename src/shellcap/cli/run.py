"""`shellcap run` and `shellcap rerun`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from shellcap.cli.options import Solver, StudyFile, open_campaign

if TYPE_CHECKING:
    from shellcap.solving.campaign import Campaign
    from shellcap.store.overrides import Override

Cores = Annotated[
    int | None,
    typer.Option("--cores", "-c", min=1, help="Cores, or cluster jobs, at once.", show_default="all"),
]
ProfileName = Annotated[
    str | None, typer.Option("--profile", help="A Snakemake profile: slurm, pbs, sge, lsf or a folder.")
]
DryRun = Annotated[
    bool, typer.Option("--dry-run", "-n", help="Only count the cells and forecast their cost.")
]


def run(
    context: typer.Context,
    study: StudyFile,
    cores: Cores = None,
    dry_run: DryRun = False,
    profile: ProfileName = None,
    solver: Solver = None,
    outdated: Annotated[
        bool, typer.Option("--outdated", help="Also solve again the cells of another revision of the solver.")
    ] = False,
) -> None:
    """Solve the cells that are not yet solved, and collect the results. Words after -- go to Snakemake."""
    if context.args and not context.args[0].startswith("-"):
        raise typer.BadParameter(f"one study at a time; '{context.args[0]}' is one too many")
    _execute(open_campaign(study, solver), cores, profile, dry_run, context.args, outdated=outdated)


def rerun(
    study: StudyFile,
    cell: Annotated[list[str] | None, typer.Argument(help="A cell's id, or key=value pairs.")] = None,
    failed: Annotated[bool, typer.Option("--failed", help="All failed and unresolved cells.")] = False,
    elements_per_half_wave: Annotated[float | None, typer.Option(help="A finer mesh for the cell.")] = None,
    step_scale: Annotated[float | None, typer.Option(help="Smaller steps for the cell: 0.05 to 1.")] = None,
    reset: Annotated[bool, typer.Option("--reset", help="Drop the cell's earlier overrides.")] = False,
    cores: Cores = None,
    dry_run: DryRun = False,
    profile: ProfileName = None,
    solver: Solver = None,
) -> None:
    """Solve one cell again, with all that depends on it. A finer setting is recorded and stays in force."""
    from shellcap.store.overrides import Refinement
    from shellcap.workflow.selection import requests

    refinement = Refinement.checked(elements_per_half_wave=elements_per_half_wave, step_scale=step_scale)
    campaign = open_campaign(study, solver)
    again = requests(campaign, cell or [], refinement, failed=failed, reset=reset)
    _execute(campaign, cores, profile, dry_run, again=again)


def _execute(
    campaign: "Campaign",
    cores: int | None,
    profile_name: str | None,
    dry_run: bool,
    extra: Sequence[str] = (),
    again: "dict[str, Override] | None" = None,
    outdated: bool = False,
) -> None:
    from shellcap.cli.progress import shown
    from shellcap.workflow.exchange import adopt_results
    from shellcap.workflow.launch import launch
    from shellcap.workflow.profiles import Profile
    from shellcap.workflow.run import Run

    profile = Profile.named(profile_name)
    if not dry_run:
        adopt_results(campaign)
    planned = Run(campaign, profile.workers(cores), queued=profile.queued, again=again, outdated=outdated)
    if not (dry_run or profile.queued):
        planned.check_solvers()
    typer.echo(planned.forecast())
    if dry_run:
        return
    try:
        with shown(planned, profile.workers(cores)) as watch:
            ended = launch(planned, profile.workers(cores), profile, extra, watch)
    except KeyboardInterrupt:
        typer.echo("Interrupted. Finished cells are kept, and the same command resumes.")
        raise typer.Exit(130) from None
    typer.echo(planned.last_words(ended.summary))
    raise typer.Exit(0 if ended.sound else 1)
