"""The Kirchhoff plate's weak forms on triangles, by continuous elements with interior penalty."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...meshes.triangles import COLLAR, RIM
from ...model import DiscCase
from ...model.schema import Array
from ..assembly import Form, Term, element_matrices, square
from .space import Shapes, Space

# The least penalty that keeps the energy positive is the most accurate, so the margins are small.
_PENALTY_MARGIN = 1.25  # over the trace inequality's constant
_CURVED_MARGIN = 1.3  # over a curved triangle's own constant
_STRAIGHT = 1e-3  # a side's half-angle in rad, below which the margin covers its curvature


class Piece(NamedTuple):
    """A form over triangles or sides, with the dofs of each and how many sectors on each lies."""

    form: Form
    dofs: Array
    sectors_ahead: Array
    triangles: Array  # those that each cell of the form belongs to


@dataclass(frozen=True, eq=False)
class Bending:
    w: Shapes
    area: Array
    pieces: list[Piece]  # the first is over the triangles; the rest penalise kinks
    constrained: Array


def bending_form(w: Shapes, rigidity: Array, nu: float) -> Form:
    """∫ D [(1 - nu) ∇∇w : ∇∇v + nu Δw Δv], as a sum of squares."""
    return [
        square(rigidity * (1 + nu) / 2, w.xx + w.yy),
        square(rigidity * (1 - nu) / 2, w.xx - w.yy),
        square(rigidity * (1 - nu) * 2, w.xy),
    ]


def prestress_form(w: Shapes, forces: Array) -> Form:
    """∫ ∇v · N ∇w, as a sum of squares."""
    n_xx, n_yy, n_xy = forces
    return [square(n_xx - n_xy, w.x), square(n_yy - n_xy, w.y), square(n_xy, w.x + w.y)]


def nitsche(jump: Array, mean: Array, penalty: Array, length: Array) -> Form:
    """∮ penalty [w_n] [v_n] - {M_nn(w)} [v_n] - [w_n] {M_nn(v)}: jumps [ ], and means { }."""
    return [
        square(penalty * length, jump),
        Term(-length, mean, jump),
        Term(-length, jump, mean),
    ]


def _restrained_sides(case: DiscCase, space: Space) -> tuple[Array, Array]:
    """Those with no deflection, and those with no slope."""
    (collar, rim), tags = case.disc.restraints("fem"), space.mesh.tags
    deflection, slope = ((tags == COLLAR) & a | (tags == RIM) & b for a, b in zip(collar, rim))
    return deflection, slope


def _over_triangles(case: DiscCase, space: Space, w: Shapes, area: Array) -> Piece:
    rigidity = case.rigidity(case.disc.thickness_at(np.abs(space.positions)))
    form = bending_form(w, rigidity * area, case.material.elasticity.isotropic("fem").poisson_ratio)
    return Piece(
        form=form,
        dofs=space.dofs,
        sectors_ahead=space.sectors_ahead[space.dofs],
        triangles=np.arange(len(area))[:, None],
    )


def interior_penalty(case: DiscCase, space: Space) -> Bending:
    """Continuous elements, whose slopes are joined across sides by Nitsche's terms."""
    mesh, nu = space.mesh, case.material.elasticity.isotropic("fem").poisson_ratio
    w, normals, ds, radii = space.along_sides()
    rigidity = case.rigidity(case.disc.thickness_at(radii))
    nx, ny = normals.real[..., None], normals.imag[..., None]
    slope = nx * w.x + ny * w.y
    normal_curvature = nx**2 * w.xx + 2 * nx * ny * w.xy + ny**2 * w.yy
    moment = rigidity[..., None] * ((1 - nu) * normal_curvature + nu * (w.xx + w.yy))
    # The trace inequality's constant for the curvatures; three sides share a triangle's energy.
    trace = space.degree * (space.degree - 1) / 2
    smallest_area = np.repeat(space.inside.jacobian.min(axis=1), 3) / 2
    bound = (3 * trace * rigidity.max(axis=1) * ds.sum(axis=1) / smallest_area)[:, None]
    inside = _over_triangles(case, space, space.inside.shapes, space.area)
    if not mesh.polar:
        bound *= np.repeat(_shortfall(space, inside.form, square(ds / bound, moment)), 3)[:, None]
    dofs, sectors_ahead = inside.dofs, inside.sectors_ahead

    supported, clamped = _restrained_sides(case, space)
    clamped = clamped.ravel()
    a, b = mesh.pairs[:, ~clamped[mesh.pairs[0]]]
    past_seam, chords = mesh.on_far_seam.ravel()[a], mesh.chords.ravel()
    reverse = ((chords[a] / chords[b] / mesh.sector_rotation**past_seam).real < 0)[:, None, None]
    slope_b, moment_b = (np.where(reverse, v[b, ::-1], v[b]) for v in (slope, moment))
    jump, mean = np.dstack([slope[a], slope_b]), np.dstack([moment[a], moment_b]) / 2
    between = Piece(
        form=nitsche(jump, mean, _PENALTY_MARGIN * (bound[a] + bound[b]) / 4, ds[a]),
        dofs=np.hstack([dofs[a // 3], dofs[b // 3]]),
        sectors_ahead=np.hstack(
            [sectors_ahead[a // 3], sectors_ahead[b // 3] + past_seam[:, None]]
        ),
        triangles=np.c_[a, b] // 3,
    )
    c = np.flatnonzero(clamped)
    form = nitsche(slope[c], moment[c], _PENALTY_MARGIN * bound[c], ds[c])
    clamp = Piece(
        form=form, dofs=dofs[c // 3], sectors_ahead=sectors_ahead[c // 3], triangles=c[:, None] // 3
    )
    pieces = [inside, between, clamp] if len(c) else [inside, between]
    constrained = space.on_sides(supported)
    return Bending(w=space.inside.shapes, area=space.area, pieces=pieces, constrained=constrained)


def _shortfall(space: Space, energy: Form, on_sides: Term) -> Array:
    """The factor by which each triangle's bound must grow. A strongly curved one exceeds the
    straight triangle's constant, and too small a penalty would give it a negative energy."""
    factors = np.ones(len(space.dofs))
    curved = np.flatnonzero(np.abs(space.mesh.half_angles).max(axis=1) > _STRAIGHT)
    sides = Term(*(a.reshape(len(factors), -1, *a.shape[2:]) for a in on_sides))
    inner, outer = (
        element_matrices([Term(*(a[curved] for a in term)) for term in form])
        for form in (energy, [sides])
    )
    floor = 1e-11 * np.einsum("eii->e", inner)[:, None, None] * np.eye(inner.shape[1])
    root = np.linalg.inv(np.linalg.cholesky(inner + floor))
    largest = np.linalg.eigvalsh(root @ outer @ root.swapaxes(1, 2))[:, -1]
    factors[curved] = np.maximum(1, _CURVED_MARGIN * largest)
    return factors
