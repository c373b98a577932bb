"""The keys of a study file that every system shares."""

import re
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    ValidationError,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from shellcap.model.analysis import Analysis
from shellcap.model.focus import MOST_NUMBERED, mode_name
from shellcap.scans.keys import ScanKeys
from shellcap.schema import Axis, Count, FilePath, Name, Number, OneOrMore, Positive, Section, choice
from shellcap.study.coupon import CouponFile, checked_pairs, pairs_from_file
from shellcap.study.tracking_keys import MOST_MONITORS, FollowKeys, MonitorKeys
from shellcap.systems.terms import Term

SolverName = Annotated[Literal["builtin", "calculix", "abaqus"], choice("builtin", "calculix", "abaqus")]
QualityClass = Annotated[Literal["A", "B", "C"], choice("A", "B", "C")]
ModeNumber = Annotated[Count, Field(le=MOST_NUMBERED)]
_NAMED = r"^([nz][-\d]|plain/|across|between|plates|bow)"


def _number_or_worst(value: Any, number: ValidatorFunctionWrapHandler) -> Any:
    if isinstance(value, str) and value.strip().lower() == "worst":
        return "worst"
    if isinstance(value, str) and re.match(_NAMED, value.strip()):
        return mode_name(value.strip())
    try:
        return number(value)
    except ValidationError:
        choices = f"a mode's number from 1 to {MOST_NUMBERED}, a name such as n0, or `worst`"
        raise ValueError(f"expected {choices}, not {value!r}") from None


ModeName = Annotated[str, Field(pattern=_NAMED)]
ModeChoice = Annotated[ModeNumber | Literal["worst"] | ModeName, WrapValidator(_number_or_worst)]
Heading = Annotated[str, Field(min_length=1, max_length=200, coerce_numbers_to_str=True)]
FORMS = ("weld", "eigenmode", "measured")
GAUGES = ("none", "auto", "lgx", "lgw", "lgtheta")
_PAIRS_OR_FILE = CouponFile.or_path(
    {
        "type": ["array", "null"],
        "items": {"type": "array", "items": {"type": "number"}, "minItems": 2, "maxItems": 2},
    }
)


def folder_name(name: str) -> str:
    """The name of a study, or `ValueError` if no folder can have it."""
    if not re.fullmatch(r"\w[\w .+-]{0,79}", name) or name.endswith((" ", ".")):
        raise ValueError("a name is also a folder: use up to 80 letters, digits, spaces and . _ + -")
    return name


class MaterialSettings(Section):
    """Level 0."""

    E: Positive = Field(description="Young's modulus, MPa.")
    nu: Annotated[Number, Field(ge=0, lt=0.5)] = Field(default=0.3, description="Poisson's ratio.")
    fy: Positive | None = Field(
        default=None, description="The yield stress, or the proof stress of a table, MPa.", examples=[355]
    )
    density: Positive | None = Field(
        default=None, description="Tonnes per cubic mm, for self-weight.", examples=[7.85e-9]
    )
    stress_strain: Annotated[tuple[tuple[Number, Number], ...] | None, _PAIRS_OR_FILE] = Field(
        default=None,
        description="Pairs of true strain and true stress from the elastic limit on, or a coupon test.",
        examples=["stress-strain.csv"],
    )

    @field_validator("stress_strain", mode="before")
    @classmethod
    def _read_file(cls, value: Any, info: ValidationInfo) -> Any:
        return pairs_from_file(value, info)

    @field_validator("stress_strain")
    @classmethod
    def _is_a_flow_curve(cls, table: Any, info: ValidationInfo) -> Any:
        return table if table is None or "E" not in info.data else checked_pairs(table, info.data["E"])


class ImperfectionSettings(ScanKeys):
    """The form of the imperfection. Its amplitude is in the grid."""

    form: OneOrMore[Annotated[Literal["weld", "eigenmode", "measured"], choice(*FORMS)]] = Field(
        default=("weld",), description="A weld depression, a mode of the LBA, or the shape in `file`."
    )
    modes: OneOrMore[ModeChoice] = Field(
        default=(1,), description="The LBA modes to use: by number from 1, by a name such as n0, or `worst`."
    )
    strakes: OneOrMore[Name] = Field(
        default=(),
        description="Use the first mode that lies in each of these strakes, or in `all` that have one.",
        examples=["all"],
    )
    segments: OneOrMore[Name] = Field(
        default=(), description="The same as `strakes`, for the segments of a shell.", examples=["all"]
    )
    at: OneOrMore[Term] = Field(
        default=(),
        description="The heights of a shell's welds; every junction by default.",
        examples=[[1500]],
    )
    signs: OneOrMore[Literal[1, -1]] = Field(
        default=(1, -1), description="1 turns a mode's deepest point outwards; -1 reverses a measured shape."
    )
    gauge: Annotated[Literal["none", "auto", "lgx", "lgw", "lgtheta"] | None, choice(*GAUGES)] = Field(
        default=None,
        description="What calibrates a quality class: auto for a tower or a shell, else none.",
        examples=["auto"],
    )
    at_slope_change: Annotated[
        Literal["calibrated", "bounded", "nominal"] | None, choice("calibrated", "bounded", "nominal")
    ] = Field(
        default=None,
        description="How deep a weld is where the slope changes: bounded in a design check, else calibrated.",
        examples=["bounded"],
    )

    @model_validator(mode="before")
    @classmethod
    def _segments_are_strakes(cls, given: Any) -> Any:
        if not (isinstance(given, dict) and "segments" in given):
            return given
        if "strakes" in given:
            raise ValueError("give `segments` or `strakes`, not both")
        return given | {"strakes": given["segments"]}

    @model_validator(mode="after")
    def _keys_fit_the_form(self) -> "ImperfectionSettings":
        measured = "measured" in self.form
        if measured and "file" not in self.model_fields_set:
            raise ValueError("`form: measured` needs the `file` that holds the shape")
        if not measured and (stray := sorted(self.model_fields_set & set(ScanKeys.model_fields))):
            raise ValueError(f"{stray[0]} applies only with `form: measured`")
        given = self.model_fields_set - ({"signs"} if measured else set())
        if "eigenmode" not in self.form and given & {"modes", "signs", "strakes"}:
            raise ValueError("modes, strakes and signs apply only with `form: eigenmode`")
        if self.at and "weld" not in self.form:
            raise ValueError("`at` gives the heights of welds, and applies only with `form: weld`")
        if "weld" in self.form and self.gauge == "lgtheta":
            raise ValueError("the curved gauge cannot measure a weld, which is round; use auto, lgx or lgw")
        return self


class DesignCheck(Section):
    """The GMNIA design check of EN 1993-1-6. It seeks the worst imperfection within the tolerance."""

    gamma_M1: Annotated[Number, Field(ge=1, le=10)] = Field(default=1.1, description="The partial factor.")
    k_GMNIA: Positive = Field(
        description="The standard asks you to calibrate the analysis. Model a similar shell whose resistance "
        "is known, and divide that resistance by your result.",
        examples=[1],
    )
    k_from: Annotated[Literal["known", "test"], choice("known", "test")] = Field(
        default="known", description="Whether that known resistance comes from an analysis or from a test."
    )
    design_load: Positive | None = Field(
        default=None, description="In the system's unit; 1 for a load factor.", examples=[1]
    )
    edition: Annotated[Literal["draft", "2007"], choice("draft", "2007"), BeforeValidator(str)] = Field(
        default="draft", description="Whose amplitudes a quality class stands for."
    )
    largest_rotation: Annotated[Number, Field(gt=0, le=1.4)] = Field(
        default=0.1, description="The largest tolerable rotation of the wall, in radians."
    )
    largest_displacement: Positive | None = Field(
        default=None, description="The largest tolerable displacement of the path.", examples=[50]
    )
    confirmed: OneOrMore[Name] = Field(
        default=(), description="The keys whose unusual values are meant.", examples=[["material.E"]]
    )

    @model_validator(mode="after")
    def _k_is_acceptable(self) -> "DesignCheck":
        if self.k_from == "known" and not 0.8 < self.k_GMNIA < 1.2:
            raise ValueError("against a known result, a model is acceptable only if 0.8 < k_GMNIA < 1.2")
        return self

    @property
    def k(self) -> float:
        """The factor that is applied. A test may not raise a resistance."""
        return min(self.k_GMNIA, 1.0) if self.k_from == "test" else self.k_GMNIA


class SharedGrid(Section):
    """The axes of Levels 0 to 2."""

    fy: Axis[Positive] = Field(
        default=(), description="Yield stresses, MPa, in place of material.fy.", examples=[[235, 355]]
    )
    hardening: Axis[Annotated[Number, Field(ge=0, le=0.5)]] = Field(
        default=(0.0,), description="E_h / E, the slope after yield. Never in MNA or MNIA."
    )
    delta_over_t: Axis[Annotated[Number, Field(ge=0, le=100)]] = Field(
        default=(), description="Imperfection amplitudes over the thickness.", examples=[[0.1, 0.5]]
    )
    quality_class: OneOrMore[QualityClass] = Field(
        default=(), description="Fabrication tolerance quality classes.", examples=[["A", "B", "C"]]
    )


class MeshSettings(Section):
    """How fine the mesh is."""

    elements_per_half_wave: Annotated[Number, Field(ge=1, le=100)] | None = Field(
        default=None,
        description="Elements per shortest half-wave of the Koiter ellipse. Each solver has a default.",
        examples=[3],
    )
    graded: bool = Field(
        default=True, description="Let elements grow away from welds, edges and the compressed side."
    )
    around: Annotated[Literal["auto", "series", "elements"], choice("auto", "series", "elements")] = Field(
        default="auto", description="How the built-in solver describes the circumference."
    )


class CurveSettings(Section):
    """How cells are gathered into capacity curves."""

    sweep: Name | None = Field(
        default=None,
        description="The axis that varies along a curve. By default fy if it has several values.",
        examples=["fy"],
    )
    plastic_reference: Annotated[Literal["perfect", "imperfect"], choice("perfect", "imperfect")] = Field(
        default="perfect",
        description="Rpl, or the imperfect shell's kappa Rpl, for which MNIAs are scheduled.",
    )
    references: Annotated[Literal["closed_form", "computed"], choice("closed_form", "computed")] = Field(
        default="closed_form",
        description="Take Rcr and Rpl from an LBA and an MNA even where formulas exist.",
    )
    restrictions: tuple[Annotated[Literal["slope", "curvature"], choice("slope", "curvature")], ...] = Field(
        default=(), description="Doerich and Rotter's limits on eta_p and eta_0.", examples=[["slope"]]
    )


class CrossCheck(Section):
    """A sample of the cells is solved again on a second solver."""

    solver: SolverName = Field(description="The second solver.", examples=["calculix"])
    cells: Count = Field(default=5, description="The size of the sample.")
    tolerance: Annotated[Number, Field(gt=0, le=1)] = Field(
        default=0.03, description="A larger relative difference is reported, and makes the exit code 1."
    )


class ProgramSettings(Section):
    """How an external solver is started."""

    command: str | None = Field(default=None, description="The program's name or path.")


class AbaqusSettings(ProgramSettings):
    """How ABAQUS is started."""

    cpus: Annotated[Count, Field(le=1024)] = Field(default=1, description="Cores for each job.")
    tokens: Annotated[Count, Field(ge=0)] | None = Field(
        default=None, description="Licence tokens for each job; usually floor(5 cpus^0.422).", examples=[5]
    )


class Settings(Section):
    """A study, less the keys of its system."""

    name: Annotated[Name, AfterValidator(folder_name)] = Field(
        description="Results go to results/NAME. By default, the name of this file."
    )
    title: Heading | None = Field(default=None, description="The heading of the report.", examples=["Silo 3"])
    project: Heading | None = Field(default=None, description="Shown under it.", examples=["North yard"])
    solver: SolverName = Field(default="builtin", description="What solves the cells.")
    analyses: OneOrMore[Annotated[Analysis, choice(*Analysis)]] = Field(description="The analyses to run.")
    material: MaterialSettings = Field(description="An isotropic metal.")
    imperfection: ImperfectionSettings = Field(
        default=ImperfectionSettings(), description="Its form. The amplitude is in the grid."
    )
    grid: SharedGrid = Field(default=SharedGrid(), description="Every combination of these axes is solved.")
    analysis_grids: dict[Annotated[Analysis, choice(*Analysis)], dict[str, Any]] = Field(
        default={},
        description="For some analyses, geometric axes in place of those of the grid.",
        examples=[{"LBA": {"r_over_t": [100, 200]}}],
    )
    mesh: MeshSettings = Field(default=MeshSettings(), description="How fine the mesh is.")
    step_scale: Annotated[Number, Field(ge=0.05, le=1)] = Field(
        default=1.0, description="Below 1, load steps are smaller."
    )
    lba_modes: ModeNumber | None = Field(
        default=None,
        description="How many modes an LBA finds: 4, or 10 for a tower, or 100 to search strakes.",
        examples=[4],
    )
    follow: FollowKeys | None = Field(
        default=None, description="Take each path on past its critical point. The resistance stays."
    )
    monitors: dict[str, MonitorKeys] = Field(
        default={},
        max_length=MOST_MONITORS,
        description="Points whose movements are further fields of each path, by name.",
        examples=[{"tip": {"at": "wall.to", "theta": 0, "component": "radial"}}],
    )
    design_check: DesignCheck | None = Field(
        default=None, description="The GMNIA design check of prEN 1993-1-6."
    )
    cross_check: CrossCheck | None = Field(
        default=None, description="Solve a sample of the cells again on a second solver."
    )
    curves: CurveSettings = Field(
        default=CurveSettings(), description="How cells are gathered into capacity curves."
    )
    templates: dict[str, FilePath] = Field(
        default={},
        description="Your own files in place of shipped templates.",
        examples=[{"calculix/step.inp.j2": "my-step.inp.j2"}],
    )
    calculix: ProgramSettings = Field(default=ProgramSettings(), description="How CalculiX is started.")
    abaqus: AbaqusSettings = Field(default=AbaqusSettings(), description="How ABAQUS is started.")
    time_limit: Positive | None = Field(
        default=None, description="Seconds after which a cell counts as hung.", examples=[3600]
    )
    keep_scratch: bool = Field(default=False, description="Keep the solver's bulky files.")
