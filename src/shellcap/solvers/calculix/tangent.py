"""The tangent stiffness of the bricks in a state that CalculiX has found, before any node is held.

CalculiX can export its own, but only with the restraints of the path and with a yielding wall taken as
elastic. This one is M - S: the stiffness of the material, less the softening by stresses and pressures.
"""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from shellcap.arrays import Floats
from shellcap.model.loads import RingLoad
from shellcap.model.material import Material
from shellcap.solvers.calculix import brick
from shellcap.solvers.calculix.control import RX, Control
from shellcap.solvers.calculix.mesh import SolidMesh
from shellcap.solvers.calculix.springs import Springs
from shellcap.solvers.loading import facet_functions
from shellcap.solvers.local.sheet import BlockSheet


@dataclass(frozen=True)
class WallState:
    """The loaded wall. Arrays of the elements are shaped (elements, 8, ...), by integration point."""

    stress: Floats
    """Cauchy stress tensors."""
    pressures: Floats
    """The outward pressure that follows each facet."""
    ring_loads: list[tuple[int, RingLoad, float]]
    """Each with its ring, and the factor on it."""
    displacements: Floats | float = 0.0
    control: Floats | None = None
    """The state of the control nodes, if displacements are large."""
    plastic_strain: Floats | None = None
    yielding: np.ndarray | None = None
    """Where the plastic strain grew in the last step."""
    stretching: Floats | float = 0.0
    """The displacements that stretch any springs. A linear state has them too, though it keeps its shape."""


def deviator(stress: Floats) -> Floats:
    """The deviatoric part of stress tensors."""
    return stress - np.trace(stress, axis1=-2, axis2=-1)[..., None, None] * np.eye(3) / 3


def von_mises(stress: Floats) -> Floats:
    """The equivalent stress of stress tensors."""
    return np.sqrt(1.5 * np.square(deviator(stress)).sum(axis=(-2, -1)))


def _outer(weights: Floats, vectors: Floats) -> Floats:
    """The weighted sum over an element's points of v v', from (elements, 8, 3, 20) to [e, a, b, i, j]."""
    flat = vectors.reshape(len(vectors), 8, 60)
    return ((weights[..., None] * flat).mT @ flat).reshape(-1, 3, 20, 3, 20).transpose(0, 2, 4, 1, 3)


class Tangents:
    """Assembles the matrices of one mesh, over the movements of its nodes and of its control nodes.

    Args:
        mesh, control: The nodes.
        materials: Each material, with the elements that are made of it.
        springs: Those under the wall, if it has any. They count as material.
    """

    def __init__(
        self,
        mesh: SolidMesh,
        control: Control,
        materials: list[tuple[Material, np.ndarray]],
        springs: Springs | None = None,
    ) -> None:
        self._springs = springs
        self._mesh, self._control, self.materials = mesh, control, materials
        self._slopes, self._volume = brick.gradients(mesh.coordinates[mesh.bricks])
        self.at_rest = WallState(np.zeros((*self._volume.shape, 3, 3)), np.zeros(0), [])
        self._nodes = nodes = control.size // 3
        pairs, which = np.unique(nodes * mesh.bricks[:, :, None] + mesh.bricks[:, None], return_inverse=True)
        self._sum = sparse.csr_array((np.ones(which.size), (which.ravel(), np.arange(which.size))))
        self._pattern = pairs % nodes, np.searchsorted(pairs // nodes, np.arange(nodes + 1))

    def material(self, state: WallState) -> sparse.csr_array:
        """M, as CalculiX has it: St Venant-Kirchhoff if elastic, and neo-Hookean if it can yield.

        With the gradients g of the shape functions at rest, G = F g and b = F F', the first is

            M[a i, b j] = lambda G_ai G_bj + mu G_aj G_bi + mu b_ij g_a . g_b.

        The second is the same about the deformed shape, with the mean stress p in lambda + 2 p and mu - p.
        """
        corners = (self._mesh.coordinates + state.displacements)[self._mesh.bricks]
        slopes, stretch = self._slopes.copy(), (self._slopes @ corners[:, None]).mT
        lame, shear = np.zeros((2, *self._volume.shape))
        for material, chosen in self.materials:
            shear[chosen] = material.E / (2 + 2 * material.nu)
            lame[chosen] = material.E * material.nu / (1 + material.nu) / (1 - 2 * material.nu)
            if material.flow:
                slopes[chosen], stretch[chosen] = brick.gradients(corners[chosen])[0], np.eye(3)
                mean = np.trace(state.stress[chosen], axis1=-2, axis2=-1) / 3
                lame[chosen] += 2 * mean
                shear[chosen] -= mean
        pushed, weight = stretch @ slopes, shear * self._volume
        cauchy_green = (weight[..., None, None] * (stretch @ stretch.mT)).reshape(-1, 8, 9)
        blocks = ((slopes.mT @ slopes).reshape(-1, 8, 400).mT @ cauchy_green).reshape(-1, 20, 20, 3, 3)
        blocks += _outer(lame * self._volume, pushed) + _outer(weight, pushed).mT
        if state.yielding is not None and state.yielding.any():
            blocks -= self._flow(state, slopes)
        matrix = self._assembled(blocks)
        return matrix + self._springs.stiffness if self._springs else matrix

    def softening(self, state: WallState, *, loads: bool = True) -> sparse.csr_array:
        """S: the negative of the stress stiffness, and the symmetric part of that of the `loads`."""
        mesh = self._mesh
        positions = mesh.coordinates + state.displacements
        slopes, volume = brick.gradients(positions[mesh.bricks])
        forces = (volume[..., None, None] * state.stress) @ slopes
        blocks = -(slopes.reshape(-1, 24, 20).mT @ forces.reshape(-1, 24, 20))[..., None, None] * np.eye(3)
        if not loads:
            return self._assembled(blocks)
        if state.pressures.any():
            for first, face in ((0, brick.INNER), (mesh.layers - 1, brick.OUTER)):
                elements = np.arange(first, len(mesh.bricks), mesh.layers)
                turning = _following(positions[mesh.bricks[elements][:, face]], state.pressures / 2)
                blocks[np.ix_(elements, face, face)] += turning
        internal = self._springs.forces(state.stretching) if self._springs else np.zeros_like(positions)
        np.add.at(internal, mesh.bricks, forces.sum(axis=1).mT)
        return self._assembled(blocks) + self._rings(state, positions, internal)

    def _assembled(self, blocks: Floats) -> sparse.csr_array:
        data, size = (self._sum @ blocks.reshape(-1, 9)).reshape(-1, 3, 3), 3 * self._nodes
        matrix = sparse.bsr_array((data, *self._pattern), shape=(size, size)).tocsr()
        matrix.eliminate_zeros()
        return matrix

    def _flow(self, state: WallState, slopes: Floats) -> Floats:
        """What Hill's (1958) comparison solid takes off: (B'a)(B'a)' / (n:a + 2H/3) at each yielding point.

        Here n is the direction of flow and a = C:n. What is left of the stiffness along n is only of the
        order of the stress, so C must be right to that order: a = 2 mu n + 2 dev(s n), s the stress deviator.
        """
        assert state.yielding is not None and state.plastic_strain is not None
        relaxed, weight = np.zeros_like(state.stress), np.zeros_like(self._volume)
        for material, chosen in self.materials:
            if (where := state.yielding & chosen[:, None]).any():
                stress = deviator(state.stress[where])
                flow = stress / np.linalg.norm(stress, axis=(1, 2), keepdims=True)
                relaxed[where] = material.E / (1 + material.nu) * flow + 2 * deviator(stress @ flow)
                hardening = material.hardening_modulus(state.plastic_strain[where])
                resisting = (flow * relaxed[where]).sum(axis=(1, 2)) + 2 * hardening / 3
                weight[where] = self._volume[where] / resisting
        return _outer(weight, relaxed @ slopes)

    def _rings(self, state: WallState, positions: Floats, internal: Floats) -> sparse.csr_array:
        """A small rotation w moves a ring's point p by a further w x (w x p) / 2, on which forces work."""
        mesh, control = self._mesh, self._control
        matrix = sparse.lil_array((control.size, control.size))
        for index, ring in control.rings.items():
            row, slot = mesh.sheet.rows[ring.at], control.slots[index]
            rows = [mesh.sheet.rows[end] for end in mesh.sheet.model.joined(ring.at)]
            points = mesh.sheet.grid[rows].ravel()
            if isinstance(mesh.sheet, BlockSheet):
                points = mesh.sheet.with_carried(points)
            nodes = mesh.nodes_at(points)
            centre = np.array([0.0, 0.0, mesh.sheet.wall.z[row]])
            centre += 0.0 if state.control is None else state.control[slot, :3]
            dyad = internal[nodes].T @ (positions[nodes] - centre)
            for loaded, load, factor in state.ring_loads:
                force, _, arm = control.acting(loaded, load, state.control)
                dyad -= (loaded == index) * factor * np.outer(force, arm)
            places = control.places[slot, RX : RX + 3]
            turning = np.trace(dyad) * np.eye(3) - (dyad + dyad.T) / 2
            matrix[np.ix_(places, places)] = turning / control.levers[slot, RX] ** 2
        return matrix.tocsr()


def _following(faces: Floats, pressures: Floats) -> Floats:
    """The change of f_a = integral of p N_a (x_1 x x_2) with the movement of node b, made symmetric."""
    values, slopes = facet_functions(2)
    crossed = np.cross(np.eye(3), (slopes @ faces[:, None])[..., None, :])
    weights = np.einsum("ga,gkb->abgk", values, slopes[:, ::-1] * [[1], [-1]]).reshape(64, 8)
    change = (weights @ crossed.reshape(-1, 8, 9)).reshape(-1, 8, 8, 3, 3)
    return pressures[:, None, None, None, None] * (change + change.transpose(0, 2, 1, 4, 3)) / 2
