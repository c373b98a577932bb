"""The symmetry classes of a sector's modes, and the unknowns of each.

A mode of a shell that repeats N times is one or two fields on a sector. Going on by one period multiplies
them by a matrix, as in Bloch's theorem: by 1, by -1, or by a turn of 2 pi k / N. Where the sector ends in
planes of symmetry, the fields are symmetric or antisymmetric about the first.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy import linalg, sparse

from shellcap.arrays import Floats, Ints
from shellcap.meshing.blocks.boxes import Sector
from shellcap.meshing.blocks.mesh import BESIDE, THETA, BlockMesh, Role
from shellcap.model.statics import free_movements
from shellcap.model.surface import to_cartesian
from shellcap.solvers.builtin.elements.elimination import null_space
from shellcap.solvers.builtin.elements.ties import Ties

BODIES_FIRST = 1e-4
"""The rank of a body's vectors: they are kept, and the nodes that they carry are eliminated."""


@dataclass(frozen=True)
class Class:
    """Modes of `shift` waves, and of that many more or less than any multiple of the period."""

    sector: Sector
    shift: int = 0
    parity: int = 1
    """That of a single field about the sector's first plane."""

    @property
    def fields(self) -> int:
        """How many it has."""
        return 1 if 2 * self.shift % self.sector.period == 0 else 2

    def turn(self, periods: int = 1) -> Floats:
        """What multiplies the fields, so many periods further on."""
        angle = math.tau * self.shift * periods / self.sector.period
        cos, sin = math.cos(angle), math.sin(angle)
        return np.array([[cos, sin], [-sin, cos]] if self.fields == 2 else [[round(cos)]], float)

    @property
    def mirror(self) -> Floats:
        """What multiplies them in a reflection in the first plane."""
        return np.diag([1.0, -1.0] if self.fields == 2 else [float(self.parity)])


def classes_of(sector: Sector) -> list[Class]:
    """All of them, with that of the loaded shell first."""
    plain = [Class(sector, shift) for shift in range(sector.period // 2 + 1)]
    odd = [Class(sector, each.shift, -1) for each in plain if sector.reflected and each.fields == 1]
    return plain + odd


@dataclass(frozen=True)
class Border:
    """The nodes on a side of the sector, and those whose images they are."""

    nodes: Ints
    sources: Ints
    motion: Floats
    """The reflection or the turn."""
    angle: float


def borders_of(mesh: BlockMesh) -> list[Border]:
    """Each plane of symmetry, or else the last meridian."""
    sector, at, found = mesh.lines.sector, mesh.coordinates, []
    for angle in (sector.start, sector.end) if sector.reflected else (sector.end,):
        nodes = np.flatnonzero((np.abs(at[:, THETA] - angle) < 1e-9) & (at[:, BESIDE] == 0))
        if sector.reflected:
            normal = to_cartesian(np.eye(3)[1], np.array(angle))
            found.append(Border(nodes, nodes, np.eye(3) - 2 * np.outer(normal, normal), angle))
        else:
            pitch = sector.end - sector.start
            sources = mesh.nodes_at(at[nodes] - pitch * np.eye(5)[THETA])
            found.append(Border(nodes, sources, to_cartesian(np.eye(3), np.array(pitch)).T, angle))
    return found


def made_symmetric(mesh: BlockMesh, nodal: Floats) -> Floats:
    """Nodal vectors without the noise by which a shape misses its symmetry. It would act as a support."""
    nodal = nodal.copy()
    for border in borders_of(mesh):
        images = nodal[border.sources] @ border.motion.T
        images[:, 1] *= _senses(mesh, border)[:, None]
        nodal[border.nodes] = (images + nodal[border.nodes]) / 2 if mesh.lines.sector.reflected else images
    return nodal


def _senses(mesh: BlockMesh, border: Border) -> Floats:
    """A reflection reverses the director of a web that lies in its plane."""
    return np.where(mesh.lines.sector.reflected & (mesh.roles[border.nodes] == Role.WEB), -1.0, 1.0)


class Freedoms:
    """The movements that the ties and the supports leave to a sector, before its sides are joined."""

    def __init__(self, ties: Ties) -> None:
        self.ties, self._borders = ties, borders_of(ties.mesh)
        size, of_bodies = (
            ties.mesh.lines.model.size,
            [body.first + k for body in ties.bodies for k in range(4)],
        )
        sizes = np.where(ties.is_point[: ties.count], 1.0, 1 / size).repeat(3)
        ranks = np.where(np.isin(np.arange(ties.count), of_bodies), BODIES_FIRST, 1.0).repeat(3)
        self._free, kept = null_space(ties.equations, sizes, ranks)
        self._kept, self._sizes, self._ranks = kept, sizes[kept], ranks[kept]

    @cached_property
    def _images(self) -> list[tuple[Any, Any]]:
        """For each border, the matrices that give its vectors, and the images of their sources."""
        ties, found = self.ties, []
        for border in self._borders:
            outer = ties.position[border.nodes] < ties.count
            own, source = (ties.position[each[outer]] for each in (border.nodes, border.sources))
            pairs = [
                (own, source, np.ones(len(own))),
                (own + 1, source + 1, _senses(ties.mesh, border)[outer]),
            ]
            for brace in ties.braces:
                braced = brace[border.nodes] >= 0
                pairs.append(
                    (brace[border.nodes[braced]], brace[border.sources[braced]], np.ones(braced.sum()))
                )
            for body in (b for b in ties.bodies if b.angle is None or abs(b.angle - border.angle) < 1e-9):
                rows, columns = np.indices((4, 4)).reshape(2, -1)
                pairs.append(
                    (body.first + rows, body.first + columns, linalg.block_diag(1.0, border.motion).ravel())
                )
            rows, columns, weights = (np.concatenate(part) for part in zip(*pairs, strict=True))
            rows, numbers = np.unique(rows, return_inverse=True)
            image = sparse.csr_array((weights, (numbers, columns)), (len(rows), ties.count))
            taken = sparse.eye_array(ties.count, format="csr")[rows]
            found.append((sparse.kron(taken, np.eye(3)), sparse.kron(image, border.motion)))
        return found

    def of(self, kind: Class) -> Any:
        """The matrix that gives the vectors of each field of a class from its unknowns."""
        each = np.eye(kind.fields)
        factors = [kind.mirror, kind.turn() @ kind.mirror] if kind.sector.reflected else [kind.turn()]
        pairs = zip(self._images, factors, strict=True)
        sides = sparse.vstack(
            [sparse.kron(each, own) - sparse.kron(factor, image) for (own, image), factor in pairs]
        )
        free = sparse.kron(each, self._free, format="csr")
        equations = sparse.vstack([sides @ free, self._pins(sparse.csr_array(sides), kind.fields)])
        sizes, ranks = np.tile(self._sizes, kind.fields), np.tile(self._ranks, kind.fields)
        found = sparse.csr_array(free @ null_space(equations, sizes, ranks)[0])
        found.eliminate_zeros()
        return found

    def _pins(self, sides: Any, fields: int) -> Any:
        """Hold one unknown against each rigid movement that the class has. No force acts there."""
        ties, count = self.ties, fields * len(self._kept)
        movements = free_movements(ties.mesh.lines.model)
        if not len(movements):
            return sparse.csr_array((0, count))
        vectors, is_point = ties.reference[: ties.count], ties.is_point[: ties.count, None]
        moved = np.array([(row[:3] * is_point + np.cross(row[3:], vectors)).ravel() for row in movements])
        rigid = np.kron(np.eye(fields), (moved / np.abs(moved).max(axis=1, keepdims=True)).T)
        _, misfits, mixtures = np.linalg.svd(sides @ rigid, full_matrices=False)
        own = (rigid @ mixtures[misfits < 1e-7].T).reshape(fields, 3 * ties.count, -1)[:, self._kept]
        own = (own * ties.is_point[self._kept // 3, None]).reshape(count, -1)
        pinned = linalg.qr(own.T, mode="r", pivoting=True)[1][: own.shape[1]] if own.size else []
        return sparse.eye_array(count, format="csr")[np.array(pinned, int)]
