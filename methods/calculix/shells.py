"""A disc as eight-node shells, with the loads that have to be given at its nodes."""

import math
from dataclasses import dataclass

import numpy as np

from ...fem.elements import triangle_table
from ...fem.plate.levels import levels
from ...fem.plate.quartic import Plate
from ...fem.ring.solver import rings
from ...fem.ring.stress import Load, disc_membrane
from ...meshes.radial import RadialGrading, merged, under_collar
from ...meshes.refine import refined, split_sides
from ...meshes.triangles import COLLAR, RIM, PlateMesh, nearest_points, on_circle
from ...model import DiscCase
from ...model.results import Label, Settings
from ...model.schema import Array
from ...model.shapes import Grid
from .quads import LATTICE, quadrilaterals

# The corners anticlockwise, then the middles of the sides that follow them.
_QUAD = np.array([(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)])
_FLAT = [(0, 4, 7), (1, 5, 4), (2, 6, 5), (3, 7, 6), (4, 5, 6), (4, 6, 7)]
SIDES = [(0, 4, 1), (1, 5, 2), (2, 6, 3), (3, 7, 0)]
# With this many shells around the disc and in each wave, CalculiX is within 0.3% in the tests.
_LEAST_AROUND = 64
_PER_WAVE = 16
_WIDEST = 25  # thicknesses; a wider shell locks
_WIDTH_PER_RADIUS = 0.45  # Shells are smaller near the collar, where stress varies as 1 / r^2.


@dataclass(frozen=True, eq=False)
class Shells:
    case: DiscCase
    points: Array
    quads: Array
    tags: Array  # of each point: COLLAR, RIM or 0
    rise: Array  # the temperature above ambient at each point
    # Tensioning is done before mounting. It leaves this displacement and stress at the collar.
    collar_shift: Array
    collar_pull: float

    @property
    def grid(self) -> Grid:
        triangles, sides = (self.quads[:, k].reshape(-1, 3) for k in (_FLAT, SIDES))
        return Grid(self.points, triangles, sides=sides)


def shells_of(case: DiscCase, extent: Label, divisions: tuple[int, int] | None = None) -> Shells:
    """The mesh. For a plain disc, `divisions` asks for a uniform one: (radial, circumferential)."""
    return _annulus(case, extent, divisions) if case.is_plain else _blade(case, extent)


def _annulus(case: DiscCase, extent: Label, divisions: tuple[int, int] | None) -> Shells:
    a, b = case.disc.inner_radius, case.disc.outer_radius
    edges = RadialGrading(case, extent, 1e-4, 20).nodes(4)
    # A clamp or a step stops the thickness from changing, which stiffens the whole next element.
    h = case.disc.thickness_range[0]
    places = [a, *case.disc.thickness_knots]
    if case.disc.restraints("calculix")[1].slope:
        places.append(b)
    for place in places:
        for distance in (3 * h, 0.6 * h):
            edges = merged(edges, [place - distance, place + distance], distance / 2)
    around = 4 * math.ceil(max(_LEAST_AROUND, _PER_WAVE * extent[0], 4 * b / (b - a)) / 4)
    if divisions:
        edges, around = np.linspace(a, b, divisions[0] + 1), divisions[1]
    r = np.interp(np.arange(2 * len(edges) - 1) / 2, np.arange(len(edges)), edges)
    i, j = (k.reshape(-1, 1) for k in np.meshgrid(np.arange(len(edges) - 1), np.arange(around)))
    keys = (2 * j + _QUAD[:, 1]) % (2 * around) * len(r) + 2 * i + _QUAD[:, 0]
    used, quads = np.unique(keys, return_inverse=True)
    column, row = np.divmod(used, len(r))
    outward = np.exp(1j * np.pi * column / around)
    rise = next(rings(case, extent, first=2)).rise(r[:, None])[:, 0]
    shift, pull = _unmounted(case)
    tags = COLLAR * (row == 0) + RIM * (row == len(r) - 1)
    return Shells(
        case=case,
        points=r[row] * outward,
        quads=quads.reshape(-1, 8),
        tags=tags,
        rise=rise[row],
        collar_shift=shift * outward,
        collar_pull=pull,
    )


def _unmounted(case: DiscCase) -> tuple[float, float]:
    """The radial displacement and stress that tensioning leaves at a plain disc's collar."""
    nodes = np.r_[under_collar(case, 3), RadialGrading(case, (0, 0), 1e-7, 0).nodes(3)]
    membrane, load = disc_membrane(case, nodes, fixed_hub=False), Load(case.tensioning_strain)
    collar = np.array([[case.disc.inner_radius]])
    shift = membrane.space.evaluate(membrane.displacement(load), collar)[0]
    return shift.item(), membrane.stress(load)(collar)[0].item()


def _fit_for_shells(case: DiscCase, mesh: PlateMesh) -> PlateMesh:
    """Refine a mesh for shells, which lock if too wide, and need a thin row at the clamp."""
    h, rim = case.disc.thickness_range[0], case.disc.outer_radius
    widest = float(np.clip(_WIDEST * h, 0.06 * rim, 0.2 * rim))
    for _ in range(3):
        coarse = np.abs(mesh.chords).max(axis=1) > np.minimum(
            _WIDTH_PER_RADIUS * mesh.radii.mean(axis=1), widest
        )
        mesh = refined(mesh, coarse) if coarse.any() else mesh
    at_clamp = np.isin(mesh.ends, mesh.ends[mesh.tags == COLLAR])
    share = np.clip(2 * h / np.abs(mesh.chords), 0.25, 0.5)
    leaving = at_clamp[..., 0] != at_clamp[..., 1]
    layered = split_sides(mesh, leaving, np.where(at_clamp[..., 0], share, 1 - share))
    return mesh if layered.folded.any() else layered


def _blade(case: DiscCase, extent: Label) -> Shells:
    level = next(levels(case, extent, Settings()))
    case = level.case
    plate = Plate(case, _fit_for_shells(case, level.mesh).whole(), 4)
    mesh = plate.space.mesh
    kept = mesh.tags > 0
    for radius in filter(None, (*case.band_edges, *case.disc.thickness_knots)):
        kept |= on_circle(mesh, radius, 1e-3)
    quads, nodes = quadrilaterals(mesh, kept)
    z, tags = mesh.at(LATTICE), np.zeros(len(nodes), dtype=int)
    for tag in (RIM, COLLAR):
        on_edge = z[((LATTICE == 0) & (mesh.tags == tag)[:, None, :]).any(axis=2)]
        if len(on_edge):
            tags[nearest_points(on_edge, z.ravel()[nodes])[0] < 1e-9 * case.disc.outer_radius] = tag
    rise = plate.rise(plate.space.at(LATTICE, hessian=False).shapes, z, slice(None))
    shift = np.zeros_like(z)
    if case.tensioning:
        shift = plate.loads["tensioning"].displacement @ triangle_table(4, LATTICE)[:, 0].T
    points, rise, shift = (values.ravel()[nodes] for values in (z, rise, shift))
    return Shells(
        case=case,
        points=points,
        quads=quads,
        tags=tags,
        rise=rise,
        collar_shift=shift,
        collar_pull=_unmounted(case)[1],
    )
