"""Springs in CalculiX. Each acts on a node of its own, which an equation moves with a point of the wall.

That point is a Gauss point, since the corners of a quadratic face would get springs of negative stiffness.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from shellcap.arrays import Floats
from shellcap.model.surface import to_cartesian
from shellcap.solvers.calculix.mesh import SolidMesh
from shellcap.solvers.springs import spread_springs
from shellcap.solvers.templates import lines_of, number

ROUND_OFF = 1e-12
"""A coefficient under this share of an equation's largest is none."""
TALL = 1e5
"""A solid that stands for a spring is so many times the size of the shell, so that it stays linear."""


class Springs:
    """Those of one mesh.

    Args:
        mesh: The bricks.
        size: The number of all movements, with those of the control nodes.
    """

    def __init__(self, mesh: SolidMesh, size: int) -> None:
        self._mesh, self._size, parts = mesh, size, [sparse.csr_array((0, size))]
        for each in spread_springs(mesh.sheet):
            if each.turns:
                turning = np.array([[mesh.turning(point) for point in own] for own in each.points.tolist()])
                on_faces = turning[:, :, None] * [[-1.0], [1.0]]
            else:
                on_faces = to_cartesian(each.directions, each.theta)[:, None, None] * [[0.5], [0.5]]
            weights = (np.sqrt(each.stiffness)[:, None] * each.shares)[..., None, None] * on_faces
            weights *= np.abs(weights) > ROUND_OFF * np.abs(weights).max(axis=(1, 2, 3), keepdims=True)
            movements = 3 * mesh.lattice[each.points][..., [0, -1], None] + np.arange(3)
            rows = np.indices(weights.shape)[0].ravel()
            parts.append(sparse.csr_array((weights.ravel(), (rows, movements.ravel())), (len(weights), size)))
        self._rates = sparse.vstack(parts, format="csr")
        """Of each spring's stretch by the movements, times the root of its stiffness."""
        self._rates.eliminate_zeros()
        self.stiffness: sparse.csr_array = (self._rates.T @ self._rates).tocsr()
        self._cards: dict[bool, str] = {}

    def forces(self, displacements: Floats | float) -> Floats:
        """Those that they need at the wall's nodes, in order to follow them."""
        shape, moved = self._mesh.coordinates.shape, np.zeros(self._size)
        moved[: 3 * shape[0]] = np.broadcast_to(displacements, shape).ravel()
        return (self.stiffness @ moved)[: 3 * shape[0]].reshape(shape)

    def cards(self, *, buckle: bool) -> str:
        """Their nodes, elements and equations, numbered after all others, for a *BUCKLE or any other step."""
        if buckle not in self._cards:
            self._cards[buckle] = "".join(f"{line}\n" for line in self._lines(buckle))
        return self._cards[buckle]

    def _lines(self, buckle: bool) -> Iterator[str]:
        """A set of springs shares one stiffness, a power of ten. Each equation scales that to its own.

        In *BUCKLE, CalculiX 2.20 counts a SPRING1 twice. There each spring is a tetrahedron on a fixed base,
        whose stiffness is E h / 6 for the height h.
        """
        rates, first, height = self._rates, self._size // 3 + 1, TALL * self._mesh.sheet.model.size
        powers = np.rint(np.log10(rates.power(2).sum(axis=1))).astype(int)
        nodes, base = range(first, first + len(powers)), first + len(powers) + np.arange(3 * buckle)
        yield from (
            "** Springs. An equation gives each one's stretch, scaled to its set's stiffness.",
            "*NODE",
        )
        yield from (f"{node}, {number(height * buckle)}, 0, 0" for node in nodes)
        yield from (
            f"{n}, 0, {number(height * (k == 1))}, {number(height * (k == 2))}" for k, n in enumerate(base)
        )
        yield from ("*NSET, NSET=SPRUNG", lines_of(nodes), "*BOUNDARY", "SPRUNG, 2, 3")
        yield from (f"{node}, 1, 3" for node in base)
        for count, power in enumerate(np.unique(powers).tolist(), start=1):
            name = f"SPRINGS_{count}"
            yield f"*ELEMENT, TYPE={'C3D4' if buckle else 'SPRING1'}, ELSET={name}"
            for row in np.flatnonzero(powers == power).tolist():
                yield lines_of([len(self._mesh.bricks) + 1 + row, *base, first + row])
            if buckle:
                yield from (f"*MATERIAL, NAME={name}", "*ELASTIC", f"{number(6 * 10.0**power / height)}, 0")
                yield f"*SOLID SECTION, ELSET={name}, MATERIAL={name}"
            else:
                yield from (f"*SPRING, ELSET={name}", "1", f"1.0E{power}")
        yield "*EQUATION"
        for row, node in enumerate(nodes):
            span = slice(*rates.indptr[row : row + 2])
            pairs = zip(rates.indices[span].tolist(), rates.data[span] / 10 ** (powers[row] / 2), strict=True)
            terms = [
                f"{node}, 1, 1",
                *(f"{at // 3 + 1}, {at % 3 + 1}, {number(-value)}" for at, value in pairs),
            ]
            yield str(len(terms))
            yield from (", ".join(terms[start : start + 4]) for start in range(0, len(terms), 4))
