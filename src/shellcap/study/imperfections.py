"""The imperfections of a study's grid: every shape at every amplitude."""

from dataclasses import replace
from itertools import product

from shellcap.study.settings import Settings
from shellcap.systems.system import Imperfection, System

CHECK_AMPLITUDE = 0.9
"""A design check repeats each imperfection at this share, to show that a smaller one is not worse."""

Amplitude = tuple[float | None, str | None]
"""delta/t or a quality class. A shape that is taken as measured has neither."""


def imperfections(settings: Settings, system: System) -> list[Imperfection]:
    """All of them, with repeated values dropped."""
    return [
        replace(shape, delta_over_t=delta, quality_class=quality, factor=factor)
        for (delta, quality), shape, factor in product(
            amplitudes(settings), _shapes(settings, system), _factors(settings)
        )
    ]


def imperfection_count(settings: Settings, system: System) -> int:
    """Their number, without making them."""
    return len(amplitudes(settings)) * len(_shapes(settings, system)) * len(_factors(settings))


def _factors(settings: Settings) -> tuple[float, ...]:
    return (1.0, CHECK_AMPLITUDE) if settings.design_check else (1.0,)


def amplitudes(settings: Settings) -> list[Amplitude]:
    """Those of the grid."""
    as_measured = settings.imperfection.form == ("measured",) and not settings.grid.quality_class
    found: list[Amplitude] = [(delta, None) for delta in settings.grid.delta_over_t or [None] * as_measured]
    return list(dict.fromkeys([*found, *((None, quality) for quality in settings.grid.quality_class)]))


def gauges_of(settings: Settings, system: System, form: str) -> tuple[str, ...]:
    """Those that the study names for a form of imperfection, or else the system's own."""
    gauge = settings.imperfection.gauge or ("auto" if system.gauged else "none")
    return {"none": (), "auto": ("lgx",) if form == "weld" else ("lgx", "lgtheta")}.get(gauge, (gauge,))


def chooses_its_forms(settings: Settings) -> bool:
    """Whether it is a design check that leaves the forms of imperfection to the search."""
    return bool(settings.design_check) and "form" not in settings.imperfection.model_fields_set


def weld_shape(settings: Settings, system: System) -> Imperfection:
    """The study's welds, without an amplitude."""
    form = settings.imperfection
    at_kinks = form.at_slope_change or ("bounded" if settings.design_check else "calibrated")
    return Imperfection(
        gauges=gauges_of(settings, system, "weld"),
        nominal_at_kinks=at_kinks == "nominal",
        bounded_kinks=at_kinks == "bounded",
        at=form.at,
        as_one_shape=bool(settings.design_check),
    )


def _shapes(settings: Settings, system: System) -> list[Imperfection]:
    form, check = settings.imperfection, settings.design_check
    shapes = []
    if "weld" in form.form and (not chooses_its_forms(settings) or form.at or system.has_junctions()):
        shapes.append(weld_shape(settings, system))
    if "eigenmode" in form.form:
        gauges = gauges_of(settings, system, "eigenmode")
        named = form.modes if "modes" in form.model_fields_set or not form.strakes else ()
        strakes = system.strake_names() if form.strakes == ("all",) else form.strakes
        modes = [
            *(Imperfection(mode=number) for number in named if isinstance(number, int)),
            *(Imperfection(mode_name=name) for name in named if isinstance(name, str) and name != "worst"),
            *(Imperfection(strake=s) for s in strakes),
        ]
        shapes += [replace(mode, sign=sign, gauges=gauges) for mode in modes for sign in form.signs]
        shapes += [Imperfection(mode=1, gauges=gauges, worst=True)] * ("worst" in named)
    if "measured" in form.form:
        gauges = gauges_of(settings, system, "measured")
        signs = form.signs if "signs" in form.model_fields_set else (1,)
        shapes += [Imperfection(sign=sign, gauges=gauges, survey=form.survey()) for sign in signs]
    return list(dict.fromkeys(replace(shape, edition=check.edition) if check else shape for shape in shapes))
