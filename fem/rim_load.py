"""A point load on the rim of the whole 2-D plate, with the force's true plane-stress field."""

import math
from collections.abc import Iterator

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import LinearOperator, eigsh

from ..meshes.annulus import annulus_sector
from ..meshes.radial import RadialGrading, under_collar
from ..meshes.refine import refined
from ..meshes.triangles import RIM, PlateMesh
from ..model import AccuracyError, DiscCase, ceilings
from ..model.results import RimModel, RimResponse, Settings
from ..model.shapes import FieldShape
from .assembly import factorise, square
from .eigen import count_below
from .membrane import Membrane
from .plate import Plate
from .plate_meshes import levels


def rim_levels(case: DiscCase, reach: int, settings: Settings) -> Iterator[RimModel]:
    """Degrees 3 and 4 on a mesh graded towards the load, then degree 4 on ever finer ones."""
    if case.is_plain:
        disc = case.disc
        radii = np.r_[under_collar(case, 1), RadialGrading(case, (reach, 0), 3e-4, 20).nodes(1)]
        narrow = math.ceil(4 * disc.outer_radius / (disc.outer_radius - disc.inner_radius))
        mesh = annulus_sector(radii, max(20, 2 * reach, narrow), disc.inner_radius).whole()
        place = complex(disc.outer_radius)
    else:
        level = next(levels(case, (min(reach, 5), 0), settings))
        case, mesh = level.case, level.mesh.whole()
        place = _softest_point(Plate(case.unloaded(), mesh, 3), level.mesh)
    yield _rim_model(Plate(case, _graded(mesh, place, 3), 3), place)
    while len(mesh.triangles) <= ceilings.TRIANGLES / 2:
        yield _rim_model(Plate(case, _graded(mesh, place, 4), 4), place)
        mesh = refined(mesh)


def _graded(mesh: PlateMesh, place: complex, times: int) -> PlateMesh:
    for _ in range(times):
        distance = np.abs(mesh.points[mesh.triangles] - place).min(axis=1)
        mesh = refined(mesh, distance < 0.5 * np.abs(mesh.chords).min(axis=1))
    return mesh


def _node_at(plate: Plate, place: complex) -> int:
    return int(np.abs(plate.space.locations - place).argmin())


def _softest_point(plate: Plate, sector: PlateMesh) -> complex:
    """Of up to 120 corners along the rim, where the unloaded blade gives most."""
    places = sector.points[np.unique(sector.ends[sector.tags == RIM])]
    places = places[:: 1 + len(places) // 120]
    numbers, size = plate.unknowns
    solve = factorise(csc_matrix(plate.stiffness.at(0))).solve
    unknowns = [numbers[_node_at(plate, place)] for place in places]
    give = [solve(1.0 * (np.arange(size) == i))[i] if i >= 0 else 0 for i in unknowns]
    return complex(places[np.argmax(give)])


def _rim_model(plate: Plate, place: complex) -> RimModel:
    node, (numbers, size) = _node_at(plate, place), plate.unknowns
    w, z = plate.bending.w, plate.space.positions[..., None]
    loads = dict(plate.loads)
    spin = plate.prestress(loads.pop("spin")).form
    # A shape that stands in space is swept through by the material: w_t = Omega w_theta.
    swept = square(-plate.density, z.real * w.y - z.imag * w.x)
    force = Membrane(plate.case, plate.space, fixed_hub=True).under_rim_force(node)
    at_rest, per_speed, per_force = (
        csc_matrix(plate.matrix(*pieces).at(0))
        for pieces in (
            [*plate.bending.pieces, *map(plate.prestress, loads.values())],
            [plate.piece([*spin, swept])],
            [plate.prestress(force)],
        )
    )
    where = (
        f"The point load acts where the rim is softest, at {np.degrees(np.angle(place)):.1f} deg."
    )

    def response(speed: float) -> RimResponse | None:
        stiffness = at_rest + speed**2 * per_speed
        factors = factorise(stiffness)
        if (factors.U.diagonal() <= 0).any():
            return None
        deflection = factors.solve(1.0 * (np.arange(size) == numbers[node]))
        inverse = LinearOperator(stiffness.shape, factors.solve, dtype=float)
        start = np.random.default_rng(0).standard_normal(size)
        (largest,), shape = eigsh(
            -per_force, 1, stiffness, Minv=inverse, which="LA", v0=start, tol=1e-8
        )
        if count_below(stiffness, -per_force, 0.999 / largest):
            raise AccuracyError("A lower critical force was missed by the eigen-solver.")
        buckled = FieldShape(plate.space.grid, plate.at_nodes(shape, 0)[:, 0])
        notes = () if plate.case.is_plain else (where,)
        return RimResponse(1 / float(deflection[numbers[node]]), 1 / float(largest), buckled, notes)

    return response
