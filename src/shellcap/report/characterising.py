"""`shellcap.characterise`: a fitted rule with its figures."""

import os
from collections.abc import Callable, Mapping
from typing import Any

from shellcap.characterisation.own_study import OwnCharacterisation
from shellcap.characterisation.procedure import derive_rule
from shellcap.characterisation.result import Characterisation
from shellcap.store.atomic import replacing, write_text
from shellcap.store.results import Results


def characterise(
    study: str | os.PathLike[str] | Results,
    *,
    method: str = "lower_bound",
    forms: str | os.PathLike[str] | None = None,
    figures: bool = True,
) -> Characterisation | OwnCharacterisation:
    """Fit a design rule to a study's capacity curves, and write it to `characterisation/` beside `study.h5`.

    Args:
        study: A study file, a results folder, its `study.h5`, or `Results`.
        method: "lower_bound", which overestimates no cell, or "least_squares".
        forms: A YAML file of forms that replace those of Wang et al. (2020), or the power laws of
            any system but bending.
        figures: Whether to draw the figures. If not, those of an earlier rule are removed.

    Returns:
        The rule, and how it compares with each cell. `design_rule` applies `result.rule`. For bending,
        `result.rule.for_design()` is also a `rule` for `design_bending`.

    Raises:
        InputError: If the study has not been run or has no capacity curves, or the forms are wrong.
    """
    from shellcap.report.plots.characterisation import FIGURES
    from shellcap.report.plots.own_rule import draw_own_rules

    result = derive_rule(study, method=method, forms=forms)
    own = isinstance(result, OwnCharacterisation)
    drawings: Mapping[str, Callable[..., Any]] = {"conservatism": draw_own_rules} if own else FIGURES
    for name, draw in drawings.items():
        figure = draw(result) if figures else None
        caption = result.folder / f"{name}.txt"
        write_text(caption, f"{figure.caption}\n") if figure else caption.unlink(missing_ok=True)
        for path in (result.folder / f"{name}.png", result.folder / f"{name}.pdf"):
            if figure is None:
                path.unlink(missing_ok=True)
            else:
                with replacing(path) as temporary:
                    figure.savefig(temporary, dpi=150)
                figure.set_layout_engine("none")  # the layout is the slow part, and serves both formats
    return result
