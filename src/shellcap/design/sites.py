"""The parts of a wall at which its local features may make it fail."""

from dataclasses import dataclass

import numpy as np

from shellcap.arrays import Floats
from shellcap.design.regions import Profile, rounded_outwards
from shellcap.model.local import Arcs, Opening, Plate, RigidPatches, Stringers
from shellcap.model.material import Material
from shellcap.model.outline import extents
from shellcap.model.segment import Wall
from shellcap.model.shell import Model

REACH = 3.0
"""In bending half-wavelengths: how far from an opening or a support its buckles are sought."""
PITCH, FIRST = 1 / 3, 2
"""The levels of a weld or a ripple lie so many half-wavelengths apart. The search starts so many of them away
from a support."""
AT_A_CORNER = 2.0
"""In thicknesses. Nearer to a local support or the end of a stringer, a stress depends on the mesh."""
STOCKY = 0.5
"""A plate cannot buckle before it yields if sqrt(f_y / sigma_cr) is under this."""
OUTSTAND, INTERNAL = 0.43, 4.0
"""The buckling factors of a long plate that is hinged at one side, and at both."""


@dataclass(frozen=True)
class Site:
    """The level of some equal features."""

    feature: Opening | Stringers | RigidPatches | Arcs
    segments: frozenset[int]
    """Those that they lie on."""
    edges: tuple[float, float]
    """Their lowest and their highest z."""
    heights: tuple[float, float]
    """The same, with the wall that they disturb."""
    r: float
    t: float
    half_wave: float
    """The wall's bending half-wavelength."""

    @property
    def is_support(self) -> bool:
        """Whether they are arcs or patches."""
        return isinstance(self.feature, Arcs | RigidPatches)

    def levels(self, crest: float | None) -> list[float]:
        """Evenly spaced, with the likeliest first. At a support they lie on the side of a mode's crest."""
        (low, high), pitch = self.edges, PITCH * self.half_wave
        if isinstance(self.feature, Stringers):
            return []
        if self.is_support:
            edge, side = (low, -1) if crest is not None and crest < low else (high, 1)
            z, first = edge + side * pitch * np.arange(round(REACH / PITCH)), FIRST
        else:
            z = (low + high) / 2 + max(pitch, (high - low) / 4) * np.arange(-3, 4)
            first = int(np.abs(z - (z.mean() if crest is None else crest)).argmin())
        inside = (self.heights[0] + self.t < z) & (z < self.heights[1] - self.t)
        order = np.argsort(np.abs(np.arange(len(z)) - first), kind="stable")
        return [float(z[index]) for index in order if inside[index]]


def sites_of(model: Model) -> list[Site]:
    """Those of the openings and the supports, and then those of the stringers."""
    found = [
        _site(model, arcs, {end.segment for end in model.joined(arcs.at)}, model.wall(model.place(arcs.at)))
        for arcs in model.arcs
    ]
    for extent in extents(model):
        run, hair = extent.run, 1e-6 * extent.run.length
        places = run.places(np.linspace(extent.low, extent.high, 33).clip(0, run.length))
        met = (run.starts[:-1] < extent.high - hair) & (run.starts[1:] > extent.low + hair)
        found.append(
            _site(model, extent.feature, set(np.array(run.segments)[met].tolist()), model.wall(places))
        )
    return sorted(found, key=lambda site: isinstance(site.feature, Stringers))


def _site(
    model: Model, feature: Opening | Stringers | RigidPatches | Arcs, segments: set[int], wall: Wall
) -> Site:
    """The wall is taken as it is at the upper edge."""
    top, (_, lowest, highest) = int(wall.z.argmax()), model.bounds
    low, high, half_wave = (
        float(wall.z.min()),
        float(wall.z[top]),
        float(min(wall.half_wavelength[top], model.size)),
    )
    reach = 0.0 if isinstance(feature, Stringers) else REACH * half_wave
    heights = rounded_outwards(model, max(low - reach, lowest), min(high + reach, highest))
    r, t = float(wall.r[top]), float(wall.thickness[top])
    return Site(feature, frozenset(segments), (low, high), heights, r, t, half_wave)


def has_slender_plates(model: Model) -> bool:
    """Whether a stringer or a frame could buckle by itself. A T may always twist."""
    plates: list[Plate] = [each.plate for each in model.stringers]
    plates += [opening.frame for opening in model.openings if opening.frame]
    return any(
        each.flange or _is_slender(each.material, each.t / each.depth * (1 if each.side else 2), OUTSTAND)
        for each in plates
    )


def has_slender_panels(model: Model, stringers: Stringers) -> bool:
    """Whether the wall between some stringers could, were it flat."""
    wall = model.wall(model.sampled(3).within(stringers.over))
    thinnest = float((wall.thickness / wall.r.clip(model.thinnest)).min()) * stringers.count / (2 * np.pi)
    return any(_is_slender(model.segments[index].material, thinnest, INTERNAL) for index in stringers.over)


def _is_slender(material: Material, t_over_b: float, factor: float) -> bool:
    critical = factor * np.pi**2 * material.E / (12 * (1 - material.nu**2)) * t_over_b**2
    return bool(material.first_yield > STOCKY**2 * critical)


def without_corners(model: Model, profile: Profile) -> dict[str, np.ndarray]:
    """The rows of an LA that do not depend on the mesh, as those at a support or a stringer's end do."""
    columns = {name: np.asarray(column) for name, column in profile.items()}
    for site in sites_of(model) if columns else ():
        if isinstance(feature := site.feature, Opening):
            continue
        clear, (low, high), z = AT_A_CORNER * site.t, site.edges, columns["z"]
        around: Floats = np.abs(feature.off_centre(np.radians(columns["theta"])))
        near = (low - clear < z) & (z < high + clear) & (np.abs(columns["r"] - site.r) < clear + high - low)
        if isinstance(feature, Stringers):
            near &= (around * site.r < clear) & ((z < low + clear) | (z > high - clear))
        else:
            near &= (around - feature.half_angle) * site.r < clear
        columns = {name: column[~near] for name, column in columns.items()}
    return columns
