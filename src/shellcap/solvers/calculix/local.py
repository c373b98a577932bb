"""The equations of a block mesh: its seams, the roots and the held ends of its plates, and its patches."""

from collections.abc import Iterator

import numpy as np

from shellcap.arrays import Floats
from shellcap.model.supports import COMPONENT, Freedom
from shellcap.model.surface import to_cartesian
from shellcap.solvers.calculix.constraints import Equation, terms
from shellcap.solvers.calculix.fibres import Fibres
from shellcap.solvers.local.sheet import BlockSheet, Patch


class LocalTies:
    """Iterating gives the equations. An arm is a sum of fibres, so it turns with them through any angle."""

    def __init__(self, fibres: Fibres, sheet: BlockSheet) -> None:
        self._fibres, self._sheet = fibres, sheet

    def __iter__(self) -> Iterator[Equation]:
        fibres, sheet = self._fibres, self._sheet
        seams = [(a, b) for a, b in sheet.seams.tolist() if fibres.faces(a) != fibres.faces(b)]
        tied = np.concatenate([np.ravel(seams), sheet.folds.ravel(), sheet.plane_ends.ravel()])
        for point in np.unique(tied).astype(int).tolist():
            yield from fibres.straight(point, *np.linalg.svd(fibres.vector(point)[None])[2][1:])
        for first, other in seams:
            yield from self._seam(first, other)
        for host, root in sheet.folds.tolist():
            yield from self._fold(host, root)
        for host, point, root in sheet.plane_ends.tolist():
            if point != root:
                yield from self._plane_end(host, point, root)
        for patch in sheet.patches:
            yield from self._patch(patch)

    def _unit(self, point: int) -> tuple[Floats, float]:
        vector = self._fibres.vector(point)
        return vector / np.linalg.norm(vector), float(np.linalg.norm(vector))

    def _seam(self, first: int, other: int) -> Iterator[Equation]:
        """A joint that may run in any direction, so both rotations are tied."""
        fibres = self._fibres
        yield from fibres.joined(first, other)
        around = [np.cross(fibres.mesh.turning(point), self._unit(point)[0]) for point in (first, other)]
        yield fibres.across(other, around[1]) + fibres.across(first, -around[0])

    def _on_arm(self, point: int, host: int, spanning: tuple[int, int], direction: Floats) -> Equation:
        """A fibre's middle moves with that of its host, on an arm along two fibres that are square."""
        fibres, arm = self._fibres, self._sheet.points[point] - self._sheet.points[host]
        found = fibres.middle(point, direction) + fibres.middle(host, -direction)
        for each in spanning:
            vector = fibres.vector(each)
            if abs(share := (arm @ vector) / (vector @ vector)) > 1e-3:
                found += fibres.across(each, -share * direction)
        return found

    def _fold(self, host: int, root: int) -> Iterator[Equation]:
        """A plate's root keeps its angle to its host. It may shear along the root, and so twists as a bar."""
        (a, own), (n, hosts) = self._unit(root), self._unit(host)
        yield from (self._on_arm(root, host, (host, root), axis) for axis in np.eye(3))
        # Any part of one fibre that lies along the other is round-off, or the kink of a joint.
        yield self._fibres.across(root, (n - (n @ a) * a) / own) + self._fibres.across(
            host, (a - (n @ a) * n) / hosts
        )

    def _plane_end(self, host: int, point: int, root: int) -> Iterator[Equation]:
        """The section stays plane, and its web turns with the wall. It is free to change its size."""
        beside, normal = self._unit(root)[0], self._unit(host)[0]
        is_web = abs(self._unit(point)[0] @ beside) > 0.5
        for direction in [np.cross(beside, normal), beside][: 1 + is_web]:
            yield self._on_arm(point, host, (host, root), direction)

    def _patch(self, patch: Patch) -> Iterator[Equation]:
        """One that cannot turn moves as its first node does. Any other is of very stiff bricks."""
        fibres, axes = self._fibres, to_cartesian(np.eye(3), np.array(patch.angle))
        if Freedom.ROTATION in patch.held:
            first, *others = fibres.mesh.nodes_at(self._sheet.facets[patch.facets]).tolist()
            yield from (
                terms(first, axes[COMPONENT[each]].tolist()) for each in patch.held if each in COMPONENT
            )
            yield from (
                [(3 * node + axis, 1.0), (3 * first + axis, -1.0)] for node in others for axis in range(3)
            )
            return
        for direction in (axes[COMPONENT[each]] for each in patch.held):
            pairs = zip(patch.points.tolist(), patch.weights.tolist(), strict=True)
            yield [term for point, weight in pairs for term in fibres.middle(point, weight * direction)]
