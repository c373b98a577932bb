"""An ABAQUS deck, read back by meshio and by code that knows only keywords, and held against its model."""

import meshio
import numpy as np
import pytest
from scipy.linalg import null_space, orth

from shellcap.model.loads import RingLoad
from shellcap.model.statics import _point_loads, free_movements
from shellcap.model.supports import Freedom, Movement


def cylindrical_axes(point):
    cos, sin = point[:2] / np.hypot(*point[:2])
    return np.array([[cos, sin, 0], [-sin, cos, 0], [0, 0, 1]])


def rigid(lever):
    """The six movements of a point, by those of the point that it is tied to."""
    return np.block([[np.eye(3), np.cross(np.eye(3), lever).T], [np.zeros((3, 3)), np.eye(3)]])


def blocks_of(text):
    """Each keyword, with its options and its rows."""
    blocks = []
    for line in text.splitlines():
        fields = [field.strip() for field in line.rstrip(",").split(",")]
        if line.startswith("*") and not line.startswith("**"):
            blocks.append((fields[0][1:], dict((f + "=").split("=")[:2] for f in fields[1:]), []))
        elif not line.startswith("**"):
            blocks[-1][2].append(fields)
    return blocks


class Input:
    def __init__(self, path):
        self.text = path.read_bytes().decode("ascii")
        self.mesh = meshio.read(path, "abaqus")
        self.points, self.blocks = self.mesh.points, blocks_of(self.text)
        self.turned = set(self.mesh.point_sets["CYLINDRICAL"]) if "*TRANSFORM" in self.text else set()

    def rows(self, keyword):
        return [row for name, _, rows in self.blocks if name == keyword for row in rows]

    def nodes(self, name):
        return [int(name) - 1] if name.isdigit() else self.mesh.point_sets[name].tolist()

    def elements(self, name):
        return [int(name) - 1] if name.isdigit() else self.mesh.cell_sets[name][0]

    def axes(self, node):
        """The directions in which a node is held and loaded, as rows."""
        return np.kron(np.eye(2), cylindrical_axes(self.points[node])) if node in self.turned else np.eye(6)

    def areas(self):
        corners = self.points[self.mesh.cells_dict["quad"]]
        return np.cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]) / 2, corners.mean(
            axis=1
        )

    def sections(self):
        """The thickness and E of each element."""
        found, moduli = np.zeros((2, len(self.mesh.cells_dict["quad"]))), {}
        for (keyword, options, rows), (_, _, following) in zip(self.blocks, self.blocks[1:], strict=False):
            if keyword == "MATERIAL":
                moduli[options["NAME"]] = float(following[0][0])
            elif keyword == "SHELL SECTION":
                found.T[self.elements(options["ELSET"])] = float(rows[0][0]), moduli[options["MATERIAL"]]
        return found

    def held(self, pins=True):
        rows = [row for row in self.rows("BOUNDARY") if pins or not row[0].startswith("PIN")]
        return [(node, int(direction) - 1) for name, direction, _ in rows for node in self.nodes(name)]

    def couplings(self):
        return [
            (self.nodes(options["REF NODE"])[0], node, int(rows[0][2]))
            for keyword, options, rows in self.blocks
            if keyword == "KINEMATIC COUPLING"
            for node in self.nodes(rows[0][0])
        ]

    def on_circle(self, r, z):
        gap = np.hypot(np.hypot(*self.points.T[:2]) - r, self.points[:, 2] - z)
        return [node for node in np.flatnonzero(gap < 1e-6).tolist() if node < len(self.nodes("WALL"))]

    def steps(self):
        """The loads of each step, as positions and six components."""
        steps, (areas, centres), thickness = [], self.areas(), self.sections()[0]
        for keyword, _, rows in self.blocks:
            if keyword == "STEP":
                steps.append([])
            for name, kind, size, *direction in rows if keyword in ("CLOAD", "DLOAD") else ():
                if keyword == "CLOAD":
                    (node,) = self.nodes(name)
                    steps[-1].append([*self.points[node], *float(size) * self.axes(node)[int(kind) - 1]])
                    continue
                own = self.elements(name)
                forces = float(size) * areas[own]
                if kind == "GRAV":
                    mass = np.linalg.norm(forces, axis=1) * thickness[own] * float(self.rows("DENSITY")[0][0])
                    forces = np.outer(mass, np.array(direction, dtype=float))
                steps[-1] += np.hstack([centres[own], forces, 0 * forces]).tolist()
        return [np.array(step) for step in steps]


def check_movements(deck, model):
    """Each edge can move just as the model lets it, joints hold, and only rigid movements are pinned."""
    patched = check_patches(deck, model)
    joined = {frozenset(pair) for *pair, last in deck.couplings() if last == 6}
    for joint in model.joints:
        circles = [deck.on_circle(*model.point(end)) for end in joint.ends]
        for first, *others in zip(*circles, strict=True):
            assert all(node == first or {node, first} in joined for node in others)
    for end in model.ends:
        nodes = [node for node in deck.on_circle(*model.point(end)) if node not in patched]
        if model.is_pole(end):
            assert len(nodes) == 1
        elif end == model.joined(end)[0]:
            trials = trial_movements(deck.points[nodes])
            by_deck, by_model = (
                allowed_by_deck(deck, nodes, trials),
                allowed_by_model(model, end, trials, deck.points[nodes]),
            )
            assert by_deck @ by_deck.T == pytest.approx(by_model @ by_model.T, abs=1e-6)
    stops = [(deck.axes(node) @ rigid(deck.points[node]))[axis] for node, axis in deck.held()]
    assert np.linalg.matrix_rank(np.array(stops), 1e-6) == 6
    assert len(deck.held()) - len(deck.held(pins=False)) == len(free_movements(model))


def check_patches(deck, model):
    if not (patches := model.patches):
        return set()
    x, y, z = deck.points[deck.nodes("WALL")].T
    covered = set(np.flatnonzero(patches.covers(z, np.arctan2(y, x))).tolist())
    assert covered == {node for _, node, last in deck.couplings() if last == 6}
    centres = {centre for centre, _, _ in deck.couplings()}
    assert len(centres) == patches.count
    for centre in centres:
        assert [axis for node, axis in deck.held() if node == centre] == (
            list(range(6)) if patches.fixed else [2]
        )
        own = deck.points[[node for other, node, _ in deck.couplings() if other == centre]]
        middle = (own.min(axis=0) + own.max(axis=0)) / 2
        assert deck.points[centre] == pytest.approx(middle, abs=0.03 * model.bounds[0])
    return covered


def trial_movements(points):
    """Each freedom of an edge in none, one and two waves, shaped (nodes, 4 freedoms, trials)."""
    theta = np.arctan2(points[:, 1], points[:, 0])
    waves = np.array([1 + 0 * theta, np.cos(theta), np.sin(theta), np.cos(2 * theta), np.sin(2 * theta)])
    return np.einsum("wn,fg->nfgw", waves, np.eye(4)).reshape(len(points), 4, -1)


def freedoms(point):
    """Radial, circumferential, axial and the meridian's rotation, from the six movements of a node."""
    axes = np.kron(np.eye(2), cylindrical_axes(point))
    return np.array([*axes[:3], -axes[4]])


def allowed_by_deck(deck, nodes, trials):
    couplings = [each for each in deck.couplings() if each[1] in nodes]
    place = {node: 6 * i for i, node in enumerate([*nodes, *{centre for centre, _, _ in couplings}])}
    unit = np.eye(6 * len(place))
    own = {node: unit[start : start + 6] for node, start in place.items()}
    rows = [deck.axes(node)[axis] @ own[node] for node, axis in deck.held(pins=False) if node in own]
    for centre, node, last in couplings:
        rows += list((own[node] - rigid(deck.points[node] - deck.points[centre]) @ own[centre])[:last])
    free = null_space(np.array(rows)) if rows else unit
    return trials_within(
        np.vstack([freedoms(deck.points[node]) @ own[node] @ free for node in nodes]), trials
    )


def allowed_by_model(model, end, trials, points):
    ends = model.joined(end)
    held = {freedom for support in model.supports if support.at in ends for freedom in support.held}
    fields = [np.kron(np.eye(len(points)), np.eye(4)[:, [i]]) for i, f in enumerate(Freedom) if f not in held]
    for ring in (ring for ring in model.rings if ring.at in ends):
        centre = np.array([0, 0, model.point(ring.at)[1] + ring.arm])
        body = np.vstack([freedoms(point) @ rigid(point - centre) for point in points])
        fields = [body[:, [m for m in Movement if m not in ring.held]], *([] if ring.clamped else fields[3:])]
    return trials_within(np.hstack([np.zeros((4 * len(points), 1)), *fields]), trials)


def trials_within(fields, trials):
    """An orthonormal basis of the combinations of the trials that some fields can make."""
    span, trials = orth(fields * (np.abs(fields) > 1e-9), 1e-9), trials.reshape(len(fields), -1)
    _, sizes, vectors = np.linalg.svd(trials - span @ (span.T @ trials), full_matrices=False)
    return vectors[sizes < 1e-6].T


def virtual_works(loads, size):
    """The work of some loads in every quadratic movement, and in a few rotations."""
    at = np.column_stack([np.ones(len(loads)), loads[:, :3] / size])
    by_forces = np.einsum("ni,nj,nk->ijk", at, at, loads[:, 3:6])
    return np.append(by_forces, at.T @ loads[:, 6:] / size)


def check_loads(deck, model):
    """The last step has the scaled loads at the deck's reference load, and the first the constant ones."""
    works = {True: 0.0, False: 0.0}
    for load in model.loads:
        for part in _point_loads(model, load):
            works[load.constant] = works[load.constant] + virtual_works(np.hstack(part), model.size)
    *before, last = (virtual_works(step, model.size) for step in deck.steps())
    assert len(before) == any(load.constant for load in model.loads)
    last -= 0.0 if "*BUCKLE" in deck.text else sum(before)
    exact = all(isinstance(load, RingLoad) for load in model.loads)
    for found, wanted in [
        (last / float(deck.text.split()[-1]), works[False]),
        *((b, works[True]) for b in before),
    ]:
        assert found == pytest.approx(wanted, abs=(1e-9 if exact else 0.015) * np.abs(wanted).max())
