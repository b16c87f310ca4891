"""A point load on the rim of the whole 2-D plate, with the force's true plane-stress field."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import count

import numpy as np
from scipy.sparse import csc_matrix
from scipy.sparse.linalg import LinearOperator, eigsh

from ...meshes.annulus import annulus_sector
from ...meshes.radial import RadialGrading, under_collar
from ...meshes.refine import refined
from ...meshes.triangles import RIM, PlateMesh
from ...model import AccuracyError, DiscCase
from ...model.harmonics import RimModel, RimResponse
from ...model.messages import Message
from ...model.results import Settings
from ...model.shapes import FieldShape
from ..eigen import count_below
from ..matrices import factorise
from .levels import levels
from .membrane import Membrane
from .quartic import Plate
from .turning_load import turning_compliance

_MOST_SECTORS = 120  # in a plain disc's first mesh, so that its second refinement just fits
_MOST_TRIANGLES = 14_000  # The whole disc's factors then take about 1.5 GB.
_THINNEST_CELL = 3e-4  # as a fraction of the span, before the mesh is graded towards the load
# The most points of a temperature table that the mesh follows. Each costs a full ring of cells.
_TABLE_KNOTS = 20
_LEAST_SECTORS = 20  # so that a cell at the rim is no longer than the deflected zone is wide
# If weak resonances make up more than this fraction of the compliance, a note says so.
_NEAR_RESONANCE = 0.05
# At this fraction of the critical force, a count by inertia confirms that there is no lower one.
_JUST_BELOW = 0.999


def rim_levels(case: DiscCase, highest_n: int, settings: Settings) -> Iterator[RimModel]:
    """Degrees 3 and 4 on a mesh graded towards the load, then degree 4 on ever finer ones.

    `highest_n` is a little past the n of the lowest critical speed.
    """
    if case.is_plain:
        disc = case.disc
        radii = np.r_[
            under_collar(case, 1),
            RadialGrading(case, (highest_n, 0), _THINNEST_CELL, _TABLE_KNOTS).nodes(1),
        ]
        # The zone that the load deflects is about as wide as the ring. If the rim is far thinner
        # than the rest, the zone is as wide as that thin part.
        r = np.linspace(disc.inner_radius, disc.outer_radius * (1 - 1e-9), 200)
        h = disc.thickness_at(r)
        width = disc.outer_radius - r[h > 2 * h[-1]].max(initial=disc.inner_radius)
        narrow = min(math.ceil(4 * disc.outer_radius / width), _MOST_SECTORS)
        sector = annulus_sector(
            radii, max(_LEAST_SECTORS, 2 * highest_n, narrow), disc.inner_radius
        ).whole()
        place = complex(disc.outer_radius)
    else:
        first = next(levels(case, (highest_n, 0), settings))
        case, sector = first.case, first.mesh
        place = _softest_point(Plate(case.unloaded(), sector.whole(), 3), sector)
    for level in count():
        degree, sector = min(3 + level, 4), refined(sector) if level > 1 else sector
        if level > 1 and sector.sectors * len(sector.triangles) > _MOST_TRIANGLES:
            return
        frozen = _rim_model(Plate(case, _graded(sector.whole(), place, 3 + level), degree), place)
        # A mode whose frequency exceeds the speed by this factor responds almost statically.
        static_from = 4 * 1.5**level * max(highest_n, 6)
        yield (
            frozen if case.is_plain else _turning(frozen, Plate(case, sector, degree), static_from)
        )


def _turning(frozen: RimModel, plate: Plate, static_from: float) -> RimModel:
    """The model with the stiffness of the turning blade in place of that of the frozen one.

    The critical force is still that of the blade frozen at one angle. Its relative error is taken
    to equal that of the frozen blade's stiffness.
    """

    def response(speed: float) -> RimResponse | None:
        found = frozen(speed)
        if speed == 0:
            return found
        mean, bridged, smoothed, uncertainty = turning_compliance(plate, speed, static_from * speed)
        stiffness = 1 / mean if mean > 0 else math.nan
        notes = [Message.note("fem.stiffness_of_turning_blade")]
        if abs(mean - smoothed) + uncertainty > _NEAR_RESONANCE * smoothed:
            notes.append(Message.note("fem.load_near_resonance"))
        turning = RimResponse(
            stiffness,
            math.nan,
            notes=tuple(notes),
            stiffness_model_error=stiffness * (abs(mean / bridged - 1) + uncertainty / mean),
            smoothed_stiffness=1 / smoothed,
        )
        if found is None:
            return turning
        return replace(
            turning,
            force=found.force,
            shape=found.shape,
            notes=(*turning.notes, *found.notes, Message.note("fem.force_of_frozen_blade")),
            force_model_error=found.force
            * max(abs(c * found.stiffness - 1) for c in (mean, smoothed)),
        )

    return response


def _graded(mesh: PlateMesh, place: complex, times: int) -> PlateMesh:
    for _ in range(times):
        distance = np.abs(mesh.points[mesh.triangles] - place).min(axis=1)
        mesh = refined(mesh, distance < 0.5 * np.abs(mesh.chords).min(axis=1))
    return mesh


def _node_at(plate: Plate, place: complex) -> int:
    return int(np.abs(plate.space.locations - place).argmin())


def _softest_point(plate: Plate, sector: PlateMesh) -> complex:
    """The point at which the unloaded blade deflects most, among up to 120 corners on the rim."""
    places = sector.points[np.unique(sector.ends[sector.tags == RIM])]
    places = places[:: 1 + len(places) // 120]
    numbers, size = plate.unknowns
    solve = factorise(csc_matrix(plate.stiffness.at(0))).solve
    unknowns = [numbers[_node_at(plate, place)] for place in places]
    compliances = [solve(1.0 * (np.arange(size) == i))[i] if i >= 0 else 0 for i in unknowns]
    return complex(places[np.argmax(compliances)])


def _rim_model(plate: Plate, place: complex) -> RimModel:
    node, (numbers, size) = _node_at(plate, place), plate.unknowns
    loads = dict(plate.loads)
    spin = plate.prestress(loads.pop("spin")).form
    # The material moves through a shape that is fixed in space: w_t = Omega w_theta.
    # That adds -Omega^2 ∫ rho h w_theta v_theta to the stiffness.
    swept = plate.inertia(lambda w, z: z.real[..., None] * w.y - z.imag[..., None] * w.x, -1.0)
    force = Membrane(plate.case, plate.space, fixed_hub=True).under_rim_force(node)
    at_rest, per_speed, per_force = (
        csc_matrix(plate.matrix(*pieces).at(0))
        for pieces in (
            [*plate.bending.pieces, *map(plate.prestress, loads.values())],
            [plate.piece(spin), *swept],
            [plate.prestress(force)],
        )
    )
    where = Message.note("fem.softest_point", angle_rad=np.angle(place))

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
        if count_below(stiffness, -per_force, _JUST_BELOW / largest):
            raise AccuracyError(Message.error("fem.critical_force_missed"))
        buckled = FieldShape(plate.space.grid, plate.at_nodes(shape, 0)[:, 0])
        notes = () if plate.case.is_plain else (where,)
        return RimResponse(
            stiffness=1 / float(deflection[numbers[node]]),
            force=1 / float(largest),
            shape=buckled,
            notes=notes,
        )

    return response
