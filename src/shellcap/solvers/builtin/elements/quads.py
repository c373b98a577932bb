"""The elements of a mesh: their points and sections, their strains, and their forces and stiffness."""

from collections.abc import Iterator

import numpy as np

from shellcap.arrays import Floats
from shellcap.meshing.blocks.mesh import THETA, BlockMesh, Role, U
from shellcap.model.segment import Places
from shellcap.solvers.builtin.elements import shapes
from shellcap.solvers.builtin.elements.geometry import unit
from shellcap.solvers.builtin.elements.shapes import ORDER, POINTS, SHAPES, WEIGHTS
from shellcap.solvers.builtin.kernels.lanes import LANES
from shellcap.solvers.builtin.wall import forms
from shellcap.solvers.builtin.wall.forms import BENDING, LENGTH, MEMBRANE, PRINCIPAL, SHEAR
from shellcap.solvers.builtin.wall.section import Section

AT_ONCE = 32
"""So many elements' terms fit a processor's cache."""
_PADDED = np.minimum(np.arange(-(-POINTS // LANES) * LANES), POINTS - 1)
"""A section takes points four at a time, so each element repeats its last."""
_TURNING = np.array([SHAPES[0][:, :, None] * slope[:, None] for slope in (SHAPES[2], -SHAPES[1])])
_TURNING = ((_TURNING - _TURNING.mT) / 2).reshape(2 * POINTS, -1)


class Quads:
    """Strains are in a Cartesian frame at each point. On the wall its first axis lies along the meridian.

    Args:
        mesh: The elements.
        vectors: Those of each, unloaded.
        layers: The points through a wall that can yield.
        large: Whether displacements are large.
    """

    def __init__(self, mesh: BlockMesh, vectors: Floats, layers: int, large: bool) -> None:
        self.mesh, self.count = mesh, len(vectors)
        self.centres = vectors[:, ::2].mean(axis=1, keepdims=True)
        self.reference = vectors.copy()
        """Positions count from each element's centre, so that rounding costs no strain."""
        self.reference[:, ::2] -= self.centres
        self.nodes = mesh.elements.reshape(self.count, -1)[:, ORDER]
        self.coordinates, *slopes = SHAPES[:, None] @ mesh.coordinates[self.nodes]
        self.sheet, self.on_wall = mesh.sheet[self.nodes[:, 0]], mesh.roles[self.nodes[:, 0]] == Role.WALL
        self.weights = np.outer(mesh.shares * mesh.lines.sector.copies, WEIGHTS)
        """Of each point in the whole shell, by the element's own coordinates."""
        self.patches = self.weights * (
            slopes[0][..., U] * slopes[1][..., THETA] - slopes[0][..., THETA] * slopes[1][..., U]
        )
        """du dtheta of the wall that each stands for."""
        tangents = np.moveaxis(self.tangents(self.reference), 0, 2)
        first, second = tangents[:, :, 0], tangents[:, :, 1]
        meridian = first * slopes[1][..., [THETA]] - second * slopes[0][..., [THETA]]
        along, normal = unit(np.where(self.on_wall[:, None, None], meridian, first)), np.cross(first, second)
        self.areas = self.weights * np.linalg.norm(normal, axis=2)
        self.spans = tangents @ np.stack([along, np.cross(unit(normal), along)], axis=-1)
        """The two tangents in the frame, shaped (elements, points, tangents, axes)."""
        self._frames = _frames(np.linalg.inv(self.spans).astype(float))
        self.places = self._places()
        self.section = self._section(layers, large)

    def _places(self) -> Places:
        runs = np.array([sheet.run for sheet in self.mesh.sheets])[self.sheet].repeat(POINTS)
        segment, s, u = np.zeros(len(runs), int), np.zeros(len(runs)), self.coordinates[..., U].ravel()
        for number, run in enumerate(self.mesh.lines.runs):
            own = run.places(u[runs == number])
            segment[runs == number], s[runs == number] = own.segment, own.s
        return Places(segment, s)

    def _section(self, layers: int, large: bool) -> Section:
        """An element that two strakes share is of the weaker one's material. A rigid patch never yields."""
        mesh, model = self.mesh, self.mesh.lines.model
        materials = [segment.material for segment in model.segments]
        t, own = (
            model.wall(self.places).thickness.reshape(-1, POINTS).copy(),
            self.places.segment.reshape(-1, POINTS),
        )
        own = own[
            np.arange(self.count), np.array([each.first_yield for each in materials])[own].argmin(axis=1)
        ]
        z = model.wall(self.places).z.reshape(t.shape)
        can_yield = ~np.any(
            [(z >= low) & (z <= high) for low, high in [(1, 0), *model.elastic_zones]], axis=0
        )
        for number, sheet in enumerate(mesh.sheets):
            if plate := sheet.plate:
                t[self.sheet == number] = (
                    plate.flange[1] if plate.flange and sheet.role is Role.FLANGE else plate.t
                )
                own[self.sheet == number] = len(materials)
                materials.append(plate.material)
        for _, extent, angle in mesh.patches():
            can_yield[mesh.on_patch(extent, angle, mesh.coordinates[self.nodes[:, -1]])] = False
        self.thickness: Floats = t
        return Section(
            t[:, _PADDED].ravel(),
            materials,
            own.repeat(len(_PADDED)),
            can_yield[:, _PADDED].ravel(),
            layers,
            large,
        )

    @staticmethod
    def tangents(vectors: Floats) -> Floats:
        """The slopes of the positions by each coordinate, shaped (2, elements, points, 3)."""
        return SHAPES[1:, None] @ vectors[:, ::2]

    def by_element(self, values: Floats) -> Floats:
        """Rows of values at a section's points, shaped (elements, points, rows)."""
        return np.moveaxis(values.reshape(-1, self.count, len(_PADDED))[..., :POINTS], 0, -1)

    def strains(self, vectors: Floats, change: Floats) -> Floats:
        """The rates in a shape times a change, as a section takes them."""
        local = np.einsum("epij,epj->iep", self._frames, shapes.strain_change(vectors, change))
        strains = np.zeros((forms.STRAINS, self.count, len(_PADDED)))
        strains[: len(local)] = local[..., _PADDED]
        return strains.reshape(forms.STRAINS, -1)

    def on_forms(self, resultants: Floats) -> Floats:
        """What does work on the forms, given a section's resultants."""
        own = self.by_element(resultants[: shapes.STRAINS])
        return np.einsum("epij,epi->epj", self._frames, own) * self.areas[..., None]

    def pressure_forces(self, pressure: Floats, vectors: Floats) -> Floats:
        """Those of a weighted outward pressure on the positions."""
        first, second = self.tangents(vectors)
        return SHAPES[0].T @ (pressure[..., None] * np.cross(second, first))

    def pressure_turning(self, pressure: Floats, vectors: Floats) -> Floats:
        """W, by component and two nodes. The symmetric part of the pressure's stiffness is W x the change."""
        weighted = (pressure[..., None] * self.tangents(vectors)).transpose(1, 3, 0, 2)
        return (weighted.reshape(-1, 2 * POINTS) @ _TURNING).reshape(-1, 3, POINTS, POINTS)

    def tangent_terms(
        self, vectors: Floats, moduli: Floats, resultants: Floats | None, pressure: Floats | None
    ) -> Iterator[tuple[slice, Floats, Floats, Floats, Floats]]:
        """What `Condensed` takes, for a few elements at a time. A term that vanishes is an empty array."""
        moduli = self.by_element(moduli)
        for start in range(0, self.count, AT_ONCE):
            part = slice(start, start + AT_ONCE)
            frames, stress, turning = self._frames[part], np.empty((0, 0, 0)), np.empty((0, 0, 0, 0))
            own = np.zeros_like(frames)
            own[..., :6, :6] = moduli[part, :, :36].reshape(*own.shape[:2], 6, 6)
            own[..., range(6, shapes.STRAINS), range(6, shapes.STRAINS)] = moduli[part, :, 36:-1]
            if resultants is not None:
                stress = shapes.stress_matrix(resultants[part])
            if pressure is not None and pressure[part].any():
                turning = self.pressure_turning(pressure[part], vectors[part])
            yield (
                part,
                vectors[part],
                frames.mT @ own @ frames * self.areas[part, :, None, None],
                stress,
                turning,
            )


def _frames(rates: Floats) -> Floats:
    """The strains in each frame by those in the element's coordinates, from the rates of these by that."""
    (a, b), (c, d) = np.moveaxis(rates, (2, 3), (0, 1))
    plane = np.array([[a * a, b * b, a * b], [c * c, d * d, c * d], [2 * a * c, 2 * b * d, a * d + b * c]])
    frames = np.zeros((*a.shape, shapes.STRAINS, shapes.STRAINS))
    frames[..., MEMBRANE, MEMBRANE] = frames[..., BENDING, BENDING] = PRINCIPAL @ np.moveaxis(
        plane, (0, 1), (2, 3)
    )
    frames[..., SHEAR, SHEAR], frames[..., LENGTH, LENGTH] = rates, 1.0
    return frames
