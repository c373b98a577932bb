"""What every discretisation's solutions have in common, as the checks see them."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from shellcap.solvers.activity import doing
from shellcap.solvers.builtin.accuracy.protocol import LoadedWall
from shellcap.solvers.builtin.newton.following import Traced, follow, path_up_to
from shellcap.solvers.builtin.newton.proportional import Event, in_proportion
from shellcap.solvers.builtin.newton.protocol import Structure
from shellcap.solvers.builtin.newton.stepper import loading_state
from shellcap.solvers.job import Job
from shellcap.solvers.response import MOST_ERROR, PRECISION, Response

SHORTER_STEPS = 0.85
"""From one rung to the next, since plastic flow and a kink depend a little on the steps."""


class Solved:
    """A solution that can neither buckle nor yield. The methods are those of `Trial`."""

    def __init__(self, response: Response, elements: int, nodes: int) -> None:
        self.response = replace(response, elements=elements, nodes=nodes)

    def in_proportion(self, up_to: float) -> Event | None:
        """It has no path."""
        return None

    def deformation_buckling(self, up_to: float) -> float | None:
        """It has none."""
        return None

    def wall(self, load: float, *, hencky: bool) -> LoadedWall | None:
        """It cannot buckle."""
        return None

    def thinning(self, load: float) -> float | None:
        """It cannot yield."""
        return None

    def shearing(self, load: float) -> float:
        """Nor in shear."""
        return 0.0

    def crushing(self, up_to: float) -> float | None:
        """Nor can it be crushed."""
        return None

    def tail(self) -> float:
        """Only a series has one."""
        return 0.0

    def with_peak(self) -> Response:
        """The response as it is."""
        return self.response


class Path(Solved):
    """The path of a structure.

    Args:
        structure: The shell on one mesh.
        job: Its problem.
        number: The rung.
        sizes: The elements and the nodes of the mesh.
        earlier: Another mesh's path and resistance. They show where to expect the end, and in which classes.
    """

    def __init__(
        self,
        structure: Any,
        job: Job,
        number: int,
        sizes: tuple[int, int],
        earlier: tuple[Any, float | None] | None,
    ) -> None:
        self.structure, self._job = structure, job
        self._step_scale = job.problem.numerics.step_scale * SHORTER_STEPS ** max(number - 1, 0)
        traced = follow(
            structure,
            self._step_scale,
            job.answered,
            job.deadline,
            earlier[1] if earlier else None,
            suspects=earlier[0].traced.suspects if earlier else (),
            bracket=PRECISION if number else 2 * PRECISION,
        )
        self.traced: Traced = traced
        super().__init__(
            Response(traced.stop, traced.path, modes=(traced.mode,) if traced.mode else ()), *sizes
        )

    def in_proportion(self, up_to: float) -> Event | None:
        """The load and the criterion of a kink or a plateau that its held loads hide, under a given load."""
        with doing("all its loads in proportion"):
            return in_proportion(self.structure, up_to, self._event_of) if self.structure.large else None

    def _event_of(self, structure: Structure, reach: float) -> Event | None:
        job = self._job
        path = path_up_to(structure, reach, self._step_scale, job.answered, job.deadline)
        judged = job.resistance(Response(path=path)) if job.resistance else None
        found = judged and judged.criterion in ("kink", "plateau")
        return (judged.value, str(judged.criterion)) if found and judged and judged.value else None

    def deformation_buckling(self, up_to: float) -> float | None:
        """The load at which its yielded wall buckles by deformation theory, if that is under a given one."""
        return self.traced.deformation_buckling(up_to) if self.traced.deformation_buckling else None

    def wall(self, load: float, *, hencky: bool) -> LoadedWall | None:
        """The nearest state, with its stresses scaled to the load."""
        states: Sequence[Any] = self.traced.states
        if not (self.structure.large and states):
            return None
        index = int(np.abs([state.load - load for state in states]).argmin())
        nearest, before = states[index], states[index - 1].values if index else 0.0
        if hencky and nearest.section.flow is None:
            return None
        state = loading_state(self.structure, nearest, nearest.values - before)
        state = self.structure.by_deformation_theory(state) if hencky else state
        return self.loaded_wall(state, nearest, load / nearest.load)

    @abstractmethod
    def loaded_wall(self, state: Any, nearest: Any, factor: float) -> LoadedWall:
        """The shape and the material of a state, under a multiple of the stresses of another."""

    def thinning(self, load: float) -> float | None:
        """The largest share by which a wall that can yield has grown in area at a load."""
        states: Sequence[Any] = self.traced.states
        if not (self.structure.large and self.structure.shell.section.yields and states):
            return None
        state = next((each for each in states if each.load >= load), states[-1])
        return float(self.structure.area_changes(state).max(initial=0.0))

    def shearing(self, load: float) -> float:
        """The largest transverse shear on a circle of the wall at a load, over that which would yield it."""
        states: Sequence[Any] = self.traced.states
        if not states:
            return 0.0
        index = next((n for n, each in enumerate(states) if each.load >= load), len(states) - 1)
        return float(
            self.structure.shell.section.most_sheared(states[index].section, self.traced.path.stress[index])
        )

    def crushing(self, up_to: float) -> float | None:
        """The most that the path carries up to a load, less its gain from thickening. None if that is slight.

        Where the wall has been crushed by the share c, a load P counts as P / (1 + c). That is
        phased in as c grows from `MOST_ERROR` to twice that.
        """
        states: Sequence[Any] = self.traced.states
        if not (self.structure.large and self.structure.shell.section.yields and states):
            return None
        loads = np.array([0.0, *(state.load for state in states)])
        shrunk = np.maximum.accumulate([0.0, *map(self._crushed, states)])
        if np.interp(up_to, loads, shrunk) <= MOST_ERROR:
            return None
        tried = np.append(loads, np.interp(MOST_ERROR, shrunk, loads)).clip(max=up_to)
        c = np.interp(tried, loads, shrunk)
        return float((tried / (1 + np.clip(2 * (c - MOST_ERROR), 0.0, c))).max())

    def _crushed(self, state: Any) -> float:
        """Under one stress alone, the area shrinks by half the strain."""
        squashed = self.structure.shell.section.most_squashed(state.strains, state.section)
        return float(min(-2 * self.structure.area_changes(state).min(), squashed))

    def with_peak(self) -> Response:
        """The response, with a path that a kink has ended taken on to its peak."""
        return replace(self.response, path=self.traced.to_peak()) if self.traced.to_peak else self.response
