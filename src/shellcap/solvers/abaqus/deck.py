"""The values that fill ABAQUS's templates."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from shellcap.arrays import Floats, Ints
from shellcap.model.loads import GRAVITY
from shellcap.model.statics import work_scale
from shellcap.model.surface import to_cartesian, to_cylindrical
from shellcap.solvers.abaqus.mesh import ShellMesh
from shellcap.solvers.abaqus.springs import spring_cards
from shellcap.solvers.abaqus.supports import Supports
from shellcap.solvers.gauge import Gauge
from shellcap.solvers.job import Job
from shellcap.solvers.loading import Loading, check_loads, loading
from shellcap.solvers.local.sheet import BlockSheet
from shellcap.solvers.springs import check_springs, with_cards
from shellcap.solvers.templates import Templates
from shellcap.solvers.view import material_sets, model_view

MONITORED_ROWS, MONITORED_COLUMNS = 48, 13
"""The work of a surface load is sampled at so many nodes, since every increment prints them. The columns
are a prime number, so that they seldom keep step with a buckle."""
NEGLIGIBLE = 1e-12
"""A force under this share of the largest is round-off."""


@dataclass(frozen=True)
class ShellSection:
    """The elements of one segment, or of one kind of plate, that share a material and a thickness."""

    name: str
    material: str
    thickness: float
    elements: Ints


class Deck:
    """The meshed model of one job, from which its input file is written."""

    def __init__(self, job: Job, templates: Templates) -> None:
        self.problem, self.model, self.analysis = job.problem, job.problem.model, job.problem.analysis
        check_loads(self.model)
        check_springs(job.problem, "ABAQUS")
        self.cell = job.folder.name
        self.mesh = ShellMesh(job.problem, job.mode)
        self.supports = Supports(self.mesh)
        self._scaled, self._constant = (loading(self.mesh.sheet, constant=held) for held in (False, True))
        self.holds_loads = self.model.holds_loads
        self._templates = templates

    def render(self, template: str, **values: Any) -> str:
        """An input file."""
        shared = self._model_values
        turning = {load.follower for loads in (self._scaled, self._constant) for _, load in loads.rings}
        needs = {
            "constant_loads": self.holds_loads,
            "forces": self.holds_loads
            or (True in turning and len(self.model.loads) > 1 + bool(shared["model"].unit_weight)),
            "pressures": self._constant.pressures.any()
            or (self._scaled.pressures.any() and not shared["model"].band),
            "materials": len({material for material, _ in self.mesh.sheet.materials}) > 1,
        }
        self._templates.require(template, [name for name, needed in needs.items() if needed])
        text = self._templates.render(template, **shared, **values)
        return with_cards(text, spring_cards(self.mesh)) if self.model.springs else text

    @cached_property
    def monitor(self) -> tuple[Ints, Floats]:
        """Some nodes, and the weight of each of their six directions in the path's displacement.

        The shell's own weight is left out where there are loads on rings or edges.
        """
        model, mesh, scaled = self.model, self.mesh, self._scaled
        if model.watched_height is not None:
            weights = np.pad(mesh.nodal(mesh.sheet.inwards_at(model.watched_height)), ((0, 0), (0, 3)))
            return np.flatnonzero(weights.any(axis=1)) + 1, weights[weights.any(axis=1)]
        forces = self._on_nodes(scaled, scaled.edges)
        forces[np.array(self.supports.rings, dtype=int) - 1] += self._on_rings(scaled, {False, True})
        if scaled.pressures.any() or scaled.surface.any() or not forces.any():
            forces[: len(mesh.coordinates), :3] += mesh.nodal(
                self._lumped(scaled.surface + scaled.distributed)
            )
        nodes = np.flatnonzero(forces.any(axis=1))
        return nodes + 1, forces[nodes] / work_scale(model)

    @cached_property
    def gauge(self) -> Gauge | None:
        """That of the middle of a mirrored shell, unless it would span the whole."""
        gauge = Gauge(self.mesh.sheet)
        far = self.model.mirrored and len(gauge.rows) > 1 and gauge.rows[-1] < len(self.mesh.grid) - 1
        return gauge if far else None

    def _lumped(self, forces: Floats) -> Floats:
        """Forces at the points, each moved to the nearest of a few points with its cylindrical components."""
        sheet, lumped = self.mesh.sheet, np.zeros_like(forces)
        every = -(-len(sheet.grid) // MONITORED_ROWS)
        rows = np.concatenate(
            [
                own[np.minimum((own - own[0]) // every * every + every // 2, len(own) - 1)]
                for _, own in sheet.places.by_segment()
            ]
        )
        count = MONITORED_COLUMNS if self.mesh.symmetry.period else 1
        angles = np.rint(sheet.theta * count / (2 * np.pi)) % count * 2 * np.pi / count
        columns = np.abs(sheet.theta - (angles[:, None] - sheet.theta[0]) % (2 * np.pi) - sheet.theta[0])
        targets = sheet.grid[np.ix_(rows, columns.argmin(axis=1))].ravel()
        if isinstance(sheet, BlockSheet):
            targets = sheet.nearest_used(targets[sheet.nearest_on_grid])
        np.add.at(lumped, targets, to_cylindrical(forces, sheet.angles))
        return to_cartesian(lumped, sheet.angles)

    def _on_nodes(self, loads: Loading, forces: Floats) -> Floats:
        """Some forces and a loading's moments as six components on every node, the reference nodes too."""
        couples = to_cartesian(loads.moments[..., None] * [0.0, -1.0, 0.0], self.mesh.sheet.angles)
        on_wall = self.mesh.nodal(np.concatenate([forces, couples], axis=-1))
        return np.vstack([on_wall, np.zeros((len(self.supports.references), 6))])

    def _on_rings(self, loads: Loading, follower: set[bool]) -> Floats:
        forces = np.zeros((len(self.supports.rings), 6))
        for ring, load in loads.rings:
            forces[ring] += load.forces * (load.follower in follower)
        return forces

    def _forces(self, *, follower: bool) -> list[tuple[int, int, float, float]]:
        """Nodes and directions, each with its constant force and its scaled one."""
        both, turned = [], self.supports.node_sets.get("CYLINDRICAL", np.zeros(0, dtype=int)) - 1
        turned = turned[turned < len(self.mesh.theta)]  # The centre of a patch carries no load.
        for loads in (self._constant, self._scaled):
            forces = self._on_nodes(loads, loads.edges + loads.surface) * (not follower)
            for part in (slice(0, 3), slice(3, 6)):
                forces[turned, part] = to_cylindrical(forces[turned, part], self.mesh.theta[turned])
                forces[:, part] *= np.abs(forces[:, part]) > NEGLIGIBLE * np.abs(forces[:, part]).max()
            forces[np.array(self.supports.rings, dtype=int) - 1] += self._on_rings(loads, {follower})
            both.append(forces)
        nodes, directions = np.nonzero(np.any(both, axis=0))
        columns = nodes + 1, directions + 1, *(forces[nodes, directions] for forces in both)
        return list(zip(*(column.tolist() for column in columns), strict=True))

    def _sections(self, materials: dict[str, np.ndarray]) -> list[ShellSection]:
        """A tapered segment has one for each ring of elements."""
        sheet, sections = self.mesh.sheet, []
        places, on_wall = sheet.centres[0], np.ones(len(sheet.facets), dtype=bool)
        thickness, plates = self.model.wall(places).thickness, {}
        if isinstance(sheet, BlockSheet):
            thickness, on_wall, plates = sheet.thickness, sheet.on_wall, sheet.plates
        strakes = {f"STRAKE_{index + 1}": own[on_wall[own]] for index, own in places.by_segment()}
        for part, own in (strakes | plates).items():
            for material, chosen in materials.items():
                members = own[chosen[own]]
                steps = np.unique(thickness[members]).tolist()
                for step, value in enumerate(steps, start=1):
                    name = f"{part}_{material}" + (f"_T{step}" if len(steps) > 1 else "")
                    sections.append(
                        ShellSection(name, material, value, members[thickness[members] == value] + 1)
                    )
        return sections

    @cached_property
    def _model_values(self) -> dict[str, Any]:
        """What every template can use."""
        mesh, supports, scaled, constant = self.mesh, self.supports, self._scaled, self._constant
        materials, view = material_sets(mesh.sheet, self.analysis), model_view(mesh.sheet, scaled)
        sections = self._sections({name: chosen for name, (_, chosen) in materials.items()})
        node_sets = {"WALL": np.unique(mesh.elements), "MONITOR": self.monitor[0]} | supports.node_sets
        if self.gauge:
            node_sets["GAUGE"] = np.unique(mesh.grid[self.gauge.rows])
        element_sets = {section.name: section.elements for section in sections}
        pressed = np.flatnonzero(np.abs(scaled.pressures) + np.abs(constant.pressures))
        columns = pressed + 1, constant.pressures[pressed], scaled.pressures[pressed]
        pressures = list(zip(*(column.tolist() for column in columns), strict=True))
        if view.band:
            element_sets["BAND"] = np.flatnonzero(scaled.pressures) + 1
            pressures = pressures if constant.pressures.any() else [("BAND", 0.0, -view.band.pressure)]
        forces, followers = self._forces(follower=False), self._forces(follower=True)
        return {
            "cell": self.cell,
            "model": view,
            "analysis": self.analysis,
            "gravity": GRAVITY,
            "nodes": np.round(mesh.coordinates, 11).tolist() + supports.references,
            "elements": mesh.elements.tolist(),
            "node_sets": {name: nodes.tolist() for name, nodes in node_sets.items()},
            "element_sets": {name: members.tolist() for name, members in element_sets.items()},
            "materials": {name: material for name, (material, _) in materials.items()},
            "sections": sections,
            "couplings": supports.couplings,
            "restraints": supports.restraints,
            "point_loads": [
                (node, direction, value) for node, direction, _, value in forces + followers if value
            ],
            "forces": forces,
            "followers": followers,
            "pressures": pressures,
            "unsymmetric": self.analysis.large_displacements and bool(followers or pressures),
            "constant_loads": self.holds_loads,
            "constant": 1.0,
        }
