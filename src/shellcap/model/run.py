"""A wall of several segments, walked by one distance from its start."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.segment import End, Joint, Places, Wall
from shellcap.model.shell import Model


@dataclass(frozen=True, eq=False)
class Run:
    """Segments of a model, each of which starts where the one before ends."""

    model: Model
    segments: tuple[int, ...]

    @cached_property
    def starts(self) -> Floats:
        """The distance to the start of each segment, and to the end of the last."""
        return np.append(0.0, self.model.lengths[list(self.segments)].cumsum())

    @property
    def length(self) -> float:
        """Along the meridian."""
        return float(self.starts[-1])

    @property
    def poles(self) -> tuple[bool, bool]:
        """Whether its start and its end close on the axis."""
        first, last = End(self.segments[0], False), End(self.segments[-1], True)
        return self.model.is_pole(first), self.model.is_pole(last)

    @property
    def alone(self) -> Model:
        """This wall as a shell of its own."""
        joints = (Joint((End(i, True), End(i + 1, False))) for i in range(len(self.segments) - 1))
        return Model(tuple(self.model.segments[index] for index in self.segments), tuple(joints))

    def wall(self, distance: Floats) -> Wall:
        """The perfect wall at some distances; at a joint, the later segment."""
        return self.model.wall(self.places(distance))

    def places(self, distance: Floats, lean: float = 0.0) -> Places:
        """The places at some distances. At a joint they lie on the side to which they `lean`."""
        position = np.searchsorted(self.starts[1:-1], distance + lean, side="right")
        return Places(np.array(self.segments)[position], distance - self.starts[position])

    def distances(self, places: Places) -> Floats:
        """The distance to each place, or NaN where it lies on another wall."""
        starts = np.full(len(self.model.segments), np.nan)
        starts[list(self.segments)] = self.starts[:-1]
        return starts[places.segment] + places.s


def turn(model: Model, before: int, after: int) -> float:
    """The angle by which the meridian turns from one segment into the next, positive where it is convex."""
    a, b = (model.wall(model.place(end)).tangent[0] for end in (End(before, True), End(after, False)))
    return math.atan2(a[0] * b[1] - a[1] * b[0], a @ b)


def bays_of(model: Model, sharpest: float) -> list[Run]:
    """The same walls as `runs_of`, cut also wherever a stiffener, a branch or a support holds them round."""
    held = {support.at for support in model.supports} | {ring.at for ring in model.rings}
    bays: list[list[int]] = []
    for run in runs_of(model, sharpest):
        bays.append(list(run.segments[:1]))
        for before, after in pairwise(run.segments):
            if len(ends := model.joined(End(before, True))) > 2 or held & set(ends):
                bays.append([])
            bays[-1].append(after)
    return [Run(model, tuple(bay)) for bay in bays]


def runs_of(model: Model, sharpest: float = math.pi) -> list[Run]:
    """The walls of a model, cut wherever they turn by more than `sharpest` at a joint."""
    pieces: list[list[int]] = []
    for run in model.runs:
        pieces.append(run[:1])
        for before, after in pairwise(run):
            if abs(turn(model, before, after)) > sharpest:
                pieces.append([])
            pieces[-1].append(after)
    return [Run(model, tuple(piece)) for piece in pieces]
