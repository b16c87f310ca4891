"""The Kirchhoff plate's weak forms on triangles: interior penalty, and Morley's element."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...meshes.triangles import COLLAR, RIM, SIDES
from ...model import DiscCase
from ...model.schema import Array
from ..assembly import Form, Term, element_matrices, square
from ..elements import triangle_table
from .space import Shapes, Space, mapped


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
    to_nodes: Array | None = None  # from each triangle's dofs to values at its nodes


def bending_form(w: Shapes, rigidity: Array, nu: float) -> Form:
    return [
        square(rigidity * (1 + nu) / 2, w.xx + w.yy),
        square(rigidity * (1 - nu) / 2, w.xx - w.yy),
        square(rigidity * (1 - nu) * 2, w.xy),
    ]


def prestress_form(w: Shapes, forces: Array) -> Form:
    n_xx, n_yy, n_xy = forces
    return [square(n_xx - n_xy, w.x), square(n_yy - n_xy, w.y), square(n_xy, w.x + w.y)]


def _sides_with(case: DiscCase, space: Space, *edges: str) -> Array:
    tags, disc = space.mesh.tags, case.disc
    return (tags == COLLAR) & (disc.inner_edge in edges) | (tags == RIM) & (
        disc.outer_edge in edges
    )


def _over_triangles(case: DiscCase, space: Space, w: Shapes, area: Array) -> Piece:
    rigidity = case.rigidity(case.disc.thickness_at(np.abs(space.positions)))
    form = bending_form(w, rigidity * area, case.material.poisson_ratio)
    return Piece(form, space.dofs, space.sectors_ahead[space.dofs], np.arange(len(area))[:, None])


def interior_penalty(case: DiscCase, space: Space) -> Bending:
    """Continuous elements, whose slopes are joined across sides by Nitsche's terms."""
    mesh, nu = space.mesh, case.material.poisson_ratio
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

    def nitsche(jump: Array, mean: Array, penalty: Array, length: Array) -> Form:
        return [
            square(penalty * length, jump),
            Term(-length, mean, jump),
            Term(-length, jump, mean),
        ]

    clamped = _sides_with(case, space, "clamped").ravel()
    a, b = mesh.pairs[:, ~clamped[mesh.pairs[0]]]
    past_seam, chords = mesh.on_far_seam.ravel()[a], mesh.chords.ravel()
    reverse = ((chords[a] / chords[b] / mesh.sector_rotation**past_seam).real < 0)[:, None, None]
    slope_b, moment_b = (np.where(reverse, v[b, ::-1], v[b]) for v in (slope, moment))
    jump, mean = np.dstack([slope[a], slope_b]), np.dstack([moment[a], moment_b]) / 2
    between = Piece(
        nitsche(jump, mean, 1.25 * (bound[a] + bound[b]) / 4, ds[a]),
        np.hstack([dofs[a // 3], dofs[b // 3]]),
        np.hstack([sectors_ahead[a // 3], sectors_ahead[b // 3] + past_seam[:, None]]),
        np.c_[a, b] // 3,
    )
    c = np.flatnonzero(clamped)
    form = nitsche(slope[c], moment[c], 1.25 * bound[c], ds[c])
    clamps = [Piece(form, dofs[c // 3], sectors_ahead[c // 3], c[:, None] // 3)] if len(c) else []
    pieces = [inside, between, *clamps]
    constrained = space.on_sides(_sides_with(case, space, "clamped", "simply-supported"))
    return Bending(space.inside.shapes, space.area, pieces, constrained)


def _shortfall(space: Space, energy: Form, on_sides: Term) -> Array:
    """The factor by which each triangle's bound must grow. A strongly curved one exceeds the
    straight triangle's constant, and too small a penalty would give it a negative energy."""
    factors = np.ones(len(space.dofs))
    curved = np.flatnonzero(np.abs(space.mesh.half_angles).max(axis=1) > 1e-3)
    sides = Term(*(a.reshape(len(factors), -1, *a.shape[2:]) for a in on_sides))
    inner, outer = (
        element_matrices([Term(*(a[curved] for a in term)) for term in form])
        for form in (energy, [sides])
    )
    floor = 1e-11 * np.einsum("eii->e", inner)[:, None, None] * np.eye(inner.shape[1])
    root = np.linalg.inv(np.linalg.cholesky(inner + floor))
    largest = np.linalg.eigvalsh(root @ outer @ root.swapaxes(1, 2))[:, -1]
    factors[curved] = np.maximum(1, 1.3 * largest)
    return factors


def morley(case: DiscCase, space: Space) -> Bending:
    """Quadratics on straight triangles, joined at the corners and in mid-side normal slope."""
    mesh = space.mesh
    straight = mesh.points[mesh.triangles] @ space.nodes.T
    at_nodes = mapped(straight, triangle_table(2, space.nodes), hessian=False)
    side_of_node = space.nodes[3:].argmin(axis=1)
    sign = np.ones(mesh.triangles.size)
    sign[mesh.pairs[1]] = -1
    inward = at_nodes.gradients[:, 0, side_of_node] * sign.reshape(-1, 3)[:, side_of_node]
    normal = (inward / np.abs(inward))[..., None]
    slopes = normal.real * at_nodes.shapes.x[:, 3:] + normal.imag * at_nodes.shapes.y[:, 3:]
    to_nodes = np.linalg.inv(np.hstack([at_nodes.shapes.value[:, :3], slopes]))
    shapes, jacobian, _ = mapped(straight, triangle_table(2, space.points))
    w, area = Shapes._make(table @ to_nodes for table in shapes), jacobian * space.weights
    # Holding only the corners of a simply supported polygon avoids Babuska's paradox.
    supported = space.dofs[:, SIDES][_sides_with(case, space, "simply-supported")].ravel()
    constrained = np.r_[supported, space.on_sides(_sides_with(case, space, "clamped"))]
    return Bending(w, area, [_over_triangles(case, space, w, area)], constrained, to_nodes)
