"""A tower of cylindrical and conical strakes, fixed at its base (Sadowski and Seidel, 2023) or in soil."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import cached_property
from itertools import accumulate, pairwise
from typing import Annotated, Any, Literal

from pydantic import Field, PlainValidator, ValidationInfo, model_validator

from shellcap.errors import InputError
from shellcap.model.curves import Line
from shellcap.model.loads import GRAVITY, RingLoad, SurfaceLoad, Traction
from shellcap.model.material import Material
from shellcap.model.segment import End, Joint, Segment
from shellcap.model.shell import Model
from shellcap.model.strake import Strake
from shellcap.model.supports import Freedom, Ring, Support
from shellcap.schema import Number, OneOrMore, Positive, Section, remark
from shellcap.systems.imperfections import imperfect
from shellcap.systems.load_cases import Entry, Factors, LoadCases
from shellcap.systems.local_features import check_fit, count_of, opening_of
from shellcap.systems.local_keys import OpeningKeys
from shellcap.systems.shell.keys import SupportKeys
from shellcap.systems.standing import check_supports, highest_support, odd_soil, stood
from shellcap.systems.strake_table import StrakeFile, read_strakes
from shellcap.systems.system import Case, Geometry, ImpossibleCase, Key, System, Terms
from shellcap.systems.terms import Scope, expressions_in

COMPRESSED_SIDE = math.radians(30)
"""Within this angle of theta = 0, an opening has at least 87% of the greatest bending stress."""
Force = Annotated[Number, Field(ge=-1e15, le=1e15)]


def _table(value: Any, info: ValidationInfo) -> tuple[Strake, ...]:
    if not isinstance(value, str | dict):
        raise ValueError("expected the path of a table with the columns id, h, r_top, r_bottom and t")
    try:
        strakes, remarks = read_strakes(StrakeFile.given(value, info.context))
    except InputError as error:
        raise ValueError(str(error)) from None
    remark(info, ("strakes",), remarks)
    return strakes


class Flange(Section):
    """A stiff tube on the top strake, of the same radius. The loads act at its top."""

    height: Annotated[Number, Field(ge=0, le=1e6)] = Field(description="Its height, mm.")
    thickness: Positive = Field(description="Its wall thickness, mm.")


class Loads(Section):
    """Loads at the top, and self-weight."""

    Q: Force = Field(default=0.0, description="The shear force, N.")
    M: Force = Field(default=0.0, description="The moment, N mm, positive in the sense of Q's.")
    V: Force = Field(default=0.0, description="The axial force, N, positive in compression.")
    T: Force = Field(default=0.0, description="The torque, N mm.")
    weight: Annotated[Number, Field(ge=0, le=1e15)] | None = Field(
        default=None, description="A factor on self-weight. A load case without any takes 1.", examples=[1.35]
    )

    @model_validator(mode="after")
    def _is_not_empty(self) -> "Loads":
        if not self.model_fields_set:
            raise ValueError("give at least one of Q, M, V, T and weight")
        return self


class LoadCase(Loads):
    """The design loads at the top. Self-weight is added if the material has a density."""

    @model_validator(mode="after")
    def _has_a_load(self) -> "LoadCase":
        if not (self.Q or self.M or self.V or self.T):
            raise ValueError("give at least one of Q, M, V and T")
        return self


class Tower(System):
    """A resistance is a factor on all the loads of a load case, self-weight included."""

    quantity = "load factor"
    unit = ""
    gauged = True

    strakes: Annotated[tuple[Strake, ...], PlainValidator(_table), StrakeFile.or_path()] = Field(
        description="A table of id, h, r_top, r_bottom and t from the top down; or of stations; or windIO."
    )
    top_flange: Flange | None = Field(default=None, description="A stiff tube on top, which takes the loads.")
    openings: OneOrMore[OpeningKeys] = Field(
        default=(),
        description="Doors and other holes. The side theta = 0 is the compressed one at the base.",
        examples=[{"z": 1500, "width": 800, "height": 2000}],
    )
    supports: OneOrMore[SupportKeys] = Field(
        default=(),
        description="Soil and foundations, in place of the fixed base. That edge is called `base`.",
        examples=[{"z": [0, 30000], "springs": {"normal": 0.05}}, {"at": "base", "hold": ["axial"]}],
    )
    load_cases: dict[str, LoadCase] = Field(default={}, description="The loads at the top, by name.")
    actions: dict[str, OneOrMore[Loads]] = Field(
        default={},
        description="Loads without their factors, by name.",
        examples=[{"G": [{"V": 3e6, "weight": 1}], "W": [{"Q": 1e6, "M": 2e10}]}],
    )
    combinations: dict[str, Factors] = Field(
        default={},
        description="Load cases, each as the factors on some actions.",
        examples=[{"storm": {"G": 1.35, "W": 1.5}}],
    )
    follower_loads: bool | Literal["both"] = Field(
        default=False, description="Let the loads turn with the top."
    )
    modes_from: str | None = Field(
        default=None, description="Take every eigenmode from this load case's LBA."
    )

    @model_validator(mode="after")
    def _has_no_expression(self) -> "Tower":
        for _, written in expressions_in((self.openings, self.combinations)):
            raise ValueError(f"a tower has no parameters, so `{written}` must be a number")
        return self

    @property
    def cases(self) -> LoadCases[Loads]:
        """Its load cases and its combinations."""
        listed = {name: [loads] for name, loads in self.load_cases.items()}
        return LoadCases[Loads](listed, self.actions, self.combinations)

    def entries(self, name: str) -> list[Entry[Loads]]:
        """The loads of one case, with their factors."""
        if name in self.load_cases:
            return [Entry(self.load_cases[name], self.cases.key(name))]
        return self.cases.entries(name, Scope(Geometry(())))

    def design_loads(self, name: str) -> Loads:
        """Their sums. `weight` is None if no entry gives it, not even one with a factor of zero."""
        entries = self.entries(name)
        sums = {key: sum(entry.factor * getattr(entry.keys, key) for entry in entries) for key in "QMVT"}
        weights = [entry.factor * entry.keys.weight for entry in entries if entry.keys.weight is not None]
        named = (keys for action in self.combinations.get(name, ()) for keys in self.actions[action])
        given = weights or any(keys.weight is not None for keys in named)
        return Loads.model_construct(None, **sums, weight=sum(weights, 0.0) if given else None)

    def check(self, weld_heights: Terms) -> None:
        """Every combination must load the top."""
        self.cases.check(self.modes_from)
        check_supports(self.supports)
        for name in self.combinations:
            loads = self.design_loads(name)
            if not (loads.Q or loads.M or loads.V or loads.T):
                raise ImpossibleCase(self.cases.key(name), "it leaves none of Q, M, V and T at the top")
        super().check(weld_heights)

    def unusual(
        self, geometries: Sequence[Geometry], welded: bool, density: float | None, design_load: float | None
    ) -> Iterator[tuple[Key, str]]:
        """Its openings, and in a design check its soil. The material has no say in either."""
        bare, scope = Model(self._segments(Material(1.0, 0.0))), Scope(Geometry(()))
        with suppress(ImpossibleCase):  # Planning refuses it.
            yield from self._uncompressed_openings(highest_support(bare, self.supports), scope)
            yield from odd_soil(bare, self.supports, scope) if design_load else ()

    def _uncompressed_openings(self, propped: float, scope: Scope) -> Iterator[tuple[Key, str]]:
        """Each load case is turned towards theta = 0, but a support can reverse the moment under it."""
        for number, keys in enumerate(self.openings):
            key: Key = "openings", number
            pitch = math.tau / count_of(keys.count, scope, (*key, "count"))
            if abs(math.remainder(scope.number(keys.theta, (*key, "theta")), pitch)) > COMPRESSED_SIDE:
                cause = "the loads are turned to compress the side theta = 0, whatever their sign"
                yield (*key, "theta"), f"{cause}, and this opening lies away from it"
            elif scope.number(keys.z, (*key, "z")) < propped:
                cause = f"the support at z = {propped:g} can reverse the moment under it"
                yield (*key, "theta"), f"{cause}, so the side theta = 0 may not be the compressed one here"

    def geometries(self) -> list[Geometry]:
        """One for each load case, and for each way of applying it."""
        if self.follower_loads == "both":
            return [
                Geometry((("load_case", name), ("loads", how))) for name in self.cases.names for how in _WAYS
            ]
        return [Geometry((("load_case", name),)) for name in self.cases.names]

    def corners(self) -> list[Geometry]:
        """Every load case has the same strakes."""
        return self.geometries()[:1]

    def strake_names(self) -> list[str]:
        """From the top down, as in the table."""
        return [strake.name for strake in reversed(self.strakes)]

    def has_junctions(self) -> bool:
        """Those between its strakes."""
        return len(self.strakes) > 1

    def mode_source(self, geometry: Geometry) -> Geometry:
        """The load case that `modes_from` names."""
        if self.modes_from is None:
            return geometry
        return Geometry((("load_case", self.modes_from), *geometry.given[1:]))

    def mass(self, density: float) -> float:
        """The strakes and the flange, in tonnes."""
        walls = sum(math.pi * (s.r_top + s.r_bottom) * s.slant_length * s.thickness for s in self.strakes)
        return density * (walls + self._flange_volume)

    @cached_property
    def _flange_volume(self) -> float:
        flange = self.top_flange
        return 2 * math.pi * self.strakes[-1].r_top * flange.thickness * flange.height if flange else 0.0

    @cached_property
    def _levels(self) -> list[float]:
        return [0.0, *accumulate(strake.height for strake in self.strakes)]

    def _segments(self, material: Material) -> tuple[Segment, ...]:
        return tuple(
            Segment(s.name, Line((s.r_bottom, low), (s.r_top, high)), (s.thickness,) * 2, material)
            for s, (low, high) in zip(self.strakes, pairwise(self._levels), strict=True)
        )

    def model(self, case: Case) -> Model:
        """One segment for each strake. Where the radius steps, the joint is eccentric."""
        heights = [float(z) for z in case.imperfection.at] if case.imperfection else []
        if case.imperfection and case.imperfection.is_weld and not (heights or self.has_junctions()):
            raise ImpossibleCase(("strakes",), "welds lie between strakes, so they need at least two")
        levels, segments = self._levels, self._segments(case.material)
        name = str(dict(case.geometry.given)["load_case"])
        every, unit_weight = tuple(range(len(segments))), self._unit_weight(name, case.density)
        top = self._top_load(case, self.design_loads(name), unit_weight, levels[-1])
        weight = [SurfaceLoad(Traction.WEIGHT, unit_weight, every)] if unit_weight else []
        model = Model(
            segments,
            joints=tuple(Joint((End(below, True), End(above, False))) for below, above in pairwise(every)),
            supports=(Support(End(0, False), tuple(Freedom)),),
            rings=(Ring(top.at, clamped=True, arm=self.top_flange.height if self.top_flange else 0.0),),
            loads=(top, *weight),
            work_scale=abs(top.shear or top.moment or top.axial or top.torque),
        )
        scope, keys = Scope(case.geometry), [("openings", number) for number in range(len(self.openings))]
        model = stood(model, self.supports, scope, self.cases.key(name)) if self.supports else model
        openings = (
            opening_of(each, model, every, scope, key) for each, key in zip(self.openings, keys, strict=True)
        )
        check_fit(model := replace(model, openings=tuple(openings)), keys, scope)
        return imperfect(model, case.imperfection, heights or levels[1:-1])

    def _unit_weight(self, name: str, density: float | None) -> float:
        """That of the metal under one load case, with its factor."""
        for entry in (entry for entry in self.entries(name) if entry.keys.weight and not density):
            cause = "self-weight needs `material.density`, which is 7.85e-9 for steel"
            raise ImpossibleCase((*entry.key, "weight"), cause)
        factor = self.design_loads(name).weight
        return GRAVITY * (density or 0.0) * (1.0 if factor is None else factor)

    def _top_load(self, case: Case, loads: Loads, unit_weight: float, height: float) -> RingLoad:
        """The axes are turned, if need be, so that the side theta = 0 is the compressed one at the base."""
        follower = dict(case.geometry.given).get("loads") == "follower" or self.follower_loads is True
        sense = math.copysign(1, loads.M + loads.Q * height)
        return RingLoad(
            End(len(self.strakes) - 1, True),
            moment=sense * loads.M + 0.0,
            axial=loads.V + unit_weight * self._flange_volume,
            shear=sense * loads.Q + 0.0,
            torque=loads.T,
            follower=follower and case.analysis.large_displacements,
        )


_WAYS = ("fixed", "follower")


SYSTEM = Tower
