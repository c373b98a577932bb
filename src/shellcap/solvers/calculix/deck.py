"""The values that fill CalculiX's templates. Nodes, elements and directions are numbered from 1 in them."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.meshing.part import Part
from shellcap.model.loads import GRAVITY
from shellcap.model.material import Material
from shellcap.model.supports import Freedom
from shellcap.solvers.calculix.classes import classes_of, constraints_of
from shellcap.solvers.calculix.control import VERSINE_Y, Control
from shellcap.solvers.calculix.drive import Drive
from shellcap.solvers.calculix.mesh import SolidMesh
from shellcap.solvers.calculix.springs import Springs
from shellcap.solvers.calculix.supports import Supports
from shellcap.solvers.job import Job
from shellcap.solvers.loading import check_loads, loading
from shellcap.solvers.local.sheet import BlockSheet
from shellcap.solvers.springs import check_springs, with_cards
from shellcap.solvers.templates import Templates
from shellcap.solvers.view import material_sets, model_view

RIGID = 1e4
"""How many times stiffer than the wall a bracket is."""
NEGLIGIBLE = 1e-12
"""A force under this share of the largest is round-off."""


def _numbered(movement: int, value: complex) -> tuple[int, int, float]:
    return movement // 3 + 1, movement % 3 + 1, value.real


class Deck:
    """The meshed model of one job, from which its input files are written."""

    def __init__(self, job: Job, templates: Templates, part: Part) -> None:
        self.problem, self.model, self.analysis = job.problem, job.problem.model, job.problem.analysis
        check_loads(self.model)
        check_springs(job.problem, "CalculiX")
        self.mesh = SolidMesh(job.problem, job.mode, part)
        self.control = Control(self.mesh)
        self.supports = Supports(self.mesh, self.control)
        self.springs = Springs(self.mesh, self.control.size) if self.model.springs else None
        self.scaled, self.constant = (loading(self.mesh.sheet, constant=held) for held in (False, True))
        self.holds_loads = self.model.holds_loads
        self._constraints = constraints_of(self.supports, classes_of(self.mesh.sheet, every=False)[0])
        self.drive = Drive(self.mesh, self.control, self.scaled, self._constraints, self.analysis)
        self._constraints.add(self.drive.equations)
        self._templates = templates

    def render(self, template: str, **values: Any) -> str:
        """An input file."""
        shared = self._model_values
        general = self.constant.pressures.any() or (self.scaled.pressures.any() and not shared["model"].band)
        needs = {
            "pressures": general,
            "materials": len({material for material, _ in self.mesh.sheet.materials}) > 1,
        }
        self._templates.require(template, [name for name, needed in needs.items() if needed])
        text = self._templates.render(template, **shared | values)
        return (
            with_cards(text, self.springs.cards(buckle=template == "buckle.inp.j2")) if self.springs else text
        )

    def loaded(
        self, load: float, constant: float = 1.0, state: Floats | None = None, work: float | None = None
    ) -> dict[str, Any]:
        """The values that load the shell.

        Args:
            load, constant: The factors on the scaled loads and on the constant ones.
            state: A forecast of the control's state, if displacements are large.
            work: If given, the loads on rings and edges are not applied, but made to do this work.
        """
        mesh, control, forces = self.mesh, self.control, np.zeros(self.control.size)
        for factor, loads in ((load, self.scaled), (constant, self.constant)):
            nodal = mesh.nodal(loads.edges + loads.surface, loads.moments)
            forces += factor * np.append(nodal, control.forces(loads.rings, state))
        least = NEGLIGIBLE * np.abs(forces).max()
        movement = {} if work is None else {control.work: self.drive.prescribed(work, state)}
        if work is not None:
            forces -= load * self.drive.forces
        if state is not None and control.rings:
            places = control.places[:, VERSINE_Y:-1].ravel()
            values = control.movements(state)[:, VERSINE_Y:-1]
            movement |= dict(zip(places.tolist(), values.ravel().tolist(), strict=True))
        forces[self.held] = 0.0
        loaded = np.flatnonzero(np.abs(forces) > least)
        return {
            "load": load,
            "point_loads": [
                _numbered(*pair) for pair in zip(loaded.tolist(), forces[loaded].tolist(), strict=True)
            ],
            "constant": constant,
            "movement": [_numbered(*pair) for pair in movement.items()],
        }

    def _on_faces(self) -> list[tuple[int, int, float, float]]:
        """Half a pressure pushes on one face and half pulls on the other. Their sum is the mid-surface's."""
        layers = self.mesh.layers
        halves = np.column_stack([self.constant.pressures, self.scaled.pressures]) / 2
        return [
            face
            for at, (held, scaled) in enumerate(halves.tolist())
            for face in ((at * layers + 1, 1, held, scaled), ((at + 1) * layers, 2, -held, -scaled))
            if held or scaled
        ]

    @cached_property
    def rigid(self) -> np.ndarray:
        """Which elements belong to a bracket."""
        sheet, patches = self.mesh.sheet, self.model.patches
        facets, (places, theta) = np.zeros(len(sheet.facets), dtype=bool), sheet.centres
        if patches and not patches.fixed:
            facets = patches.covers(self.model.wall(places).z, theta)
        for patch in sheet.patches if isinstance(sheet, BlockSheet) else ():
            facets[patch.facets] = Freedom.ROTATION not in patch.held
        return np.repeat(facets, self.mesh.layers)

    @cached_property
    def materials(self) -> dict[str, tuple[Material, np.ndarray]]:
        """Each material by the name of its set, and which elements are in that."""
        found = {
            name: (material, np.repeat(chosen, self.mesh.layers) & ~self.rigid)
            for name, (material, chosen) in material_sets(self.mesh.sheet, self.analysis).items()
        }
        wall = self.model.segments[0].material
        found["RIGID"] = replace(wall, E=RIGID * wall.E, flow=()), self.rigid
        return {name: pair for name, pair in found.items() if pair[1].any()}

    @cached_property
    def held(self) -> list[int]:
        """The movements that are zero, unless a step prescribes them."""
        spare = set(self.control.places[:, VERSINE_Y:].ravel().tolist())
        spare -= {self.control.work} if self.drive.equations else set()
        return sorted(
            spare | {movement for movement, terms in self._constraints.follows.items() if not terms}
        )

    def _held_sets(self) -> dict[str, tuple[Ints, tuple[int, ...]]]:
        """Sets of nodes, with the directions in which they are held."""
        mesh, sheet, part = self.mesh, self.mesh.sheet, self.mesh.sheet.part
        found: dict[str, tuple[Ints, tuple[int, ...]]] = {
            n: (s, (0, 1, 2)) for n, s in self.supports.fixed.items()
        }
        if part.upper_half:
            found["MIRROR"] = mesh.nodes_at(sheet.grid[0]), (2,)
        if part.reflected:
            points = np.concatenate(sheet.sides[: 1 + (part.count == 1)])
            found["SYMMETRY"] = np.unique(mesh.on_side(points)), (1,)
        return found

    @cached_property
    def _model_values(self) -> dict[str, Any]:
        """What every template can use."""
        mesh, sets, view = self.mesh, self._held_sets(), model_view(self.mesh.sheet, self.scaled)
        node_sets = {name: nodes for name, (nodes, _) in sets.items()} | {"DRIVEN": self.drive.nodes}
        element_sets = {name: np.flatnonzero(chosen) for name, (_, chosen) in self.materials.items()}
        if view.band:
            element_sets["BAND"] = (np.flatnonzero(self.scaled.pressures) + 1) * mesh.layers - 1
        in_sets = {
            3 * node + axis for nodes, axes in sets.values() for node in nodes.tolist() for axis in axes
        }
        held: list[tuple[str | int, int]] = [(n, axis + 1) for n, (_, axes) in sets.items() for axis in axes]
        held += [_numbered(movement, 0)[:2] for movement in self.held if movement not in in_sets]
        radius, thickness = mesh.sheet.wall.r.max(), mesh.sheet.wall.thickness[0]
        return {
            "model": view,
            "analysis": self.analysis,
            "gravity": GRAVITY,
            "outer_face_share": float(radius / (radius + thickness / 2)),
            "nodes": np.round(mesh.coordinates, 11).tolist(),
            "bricks": (mesh.bricks + 1).tolist(),
            "control": [node + 1 for node in self.control.nodes],
            "node_sets": {name: (nodes + 1).tolist() for name, nodes in node_sets.items()},
            "element_sets": {name: (members + 1).tolist() for name, members in element_sets.items()},
            "materials": {name: material for name, (material, _) in self.materials.items()},
            "moduli": {name: material.E for name, (material, _) in self.materials.items()},
            "pressures": self._on_faces(),
            "constant": 1.0,
            "held": held,
            "equations": [
                [_numbered(movement, 1.0), *(_numbered(other, -share) for other, share in terms.items())]
                for movement, terms in self._constraints.follows.items()
                if terms
            ],
        }
