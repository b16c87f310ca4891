"""The Kirchhoff plate's weak forms on triangles, by continuous elements with interior penalty."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...meshes.triangles import COLLAR, RIM
from ...model import DiscCase, NotApplicableError
from ...model.messages import Message
from ...model.parts.edges import Edge
from ...model.schema import Array
from ..assembly import Form, Term, element_matrices, square
from ..moduli import Stiffnesses, rigidities
from .space import Shapes, Space

# The least penalty that keeps the energy positive is the most accurate, so the margins are small.
_PENALTY_MARGIN = 1.25  # a factor on the constant of the trace inequality
_TRIANGLE_MARGIN = 1.1  # a factor on the constant that is computed for each triangle


class Piece(NamedTuple):
    """A form over triangles or sides, with each cell's dofs and the sector that each dof is in."""

    form: Form
    dofs: Array
    sectors_ahead: Array
    triangles: Array  # those that each cell of the form belongs to
    # The energy by which a side violates its condition. None stands for form[0].
    misfit: Form | None = None


@dataclass(frozen=True, eq=False)
class Bending:
    w: Shapes
    area: Array
    pieces: list[Piece]  # the first is over the triangles; the rest penalise slope jumps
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


def polar_curvatures(w: Shapes, z: Array) -> tuple[Array, Array, Array]:
    """k_r, k_t and k_rt at the points z."""
    twice = np.exp(2j * np.angle(z))[..., None]
    mean, half_difference = (w.xx + w.yy) / 2, (w.xx - w.yy) / 2
    deviator = half_difference * twice.real + w.xy * twice.imag
    return mean + deviator, mean - deviator, w.xy * twice.real - half_difference * twice.imag


def orthotropic_form(w: Shapes, z: Array, d: Stiffnesses, area: Array) -> Form:
    """∫ D_r k_r^2 + 2 D_rt k_r k_t + D_t k_t^2 + 4 D_k k_rt^2, as a sum of squares."""
    radial, hoop, twist = polar_curvatures(w, z)
    return [
        square(d.rr * area, radial + (d.rt / d.rr)[..., None] * hoop),
        square((d.tt - d.rt**2 / d.rr) * area, hoop),
        square(4 * d.shear * area, twist),
    ]


def _over_triangles(case: DiscCase, space: Space) -> Form:
    w, z, d = space.inside.shapes, space.positions, rigidities(case, np.abs(space.positions))
    if case.material.elasticity.is_orthotropic:
        return orthotropic_form(w, z, d, space.area)
    return bending_form(w, d.rr * space.area, case.material.poisson_ratio)


class Sides(NamedTuple):
    """Each function's values at the points of every triangle's sides, a row for each side."""

    value: Array
    slope: Array  # outwards
    moment: Array  # M_nn
    rigidity: Array  # M_nn for a unit curvature along the normal alone
    ds: Array


def _along_sides(case: DiscCase, space: Space) -> Sides:
    w, normals, ds, z = space.along_sides()
    d, nx, ny = rigidities(case, np.abs(z)), normals.real[..., None], normals.imag[..., None]
    if case.material.elasticity.is_orthotropic:
        local = normals * np.exp(-1j * np.angle(z))
        rr, tt, rt = local.real**2, local.imag**2, local.real * local.imag
        weights = d.rr * rr + d.rt * tt, d.rt * rr + d.tt * tt, 4 * d.shear * rt
        moment = sum(a[..., None] * k for a, k in zip(weights, polar_curvatures(w, z)))
        rigidity = weights[0] * rr + weights[1] * tt + weights[2] * rt
    else:
        rigidity, nu = d.rr, case.material.poisson_ratio
        normal_curvature = nx**2 * w.xx + 2 * nx * ny * w.xy + ny**2 * w.yy
        moment = rigidity[..., None] * ((1 - nu) * normal_curvature + nu * (w.xx + w.yy))
    return Sides(w.value, nx * w.x + ny * w.y, np.asarray(moment), rigidity, ds)


def interior_penalty(case: DiscCase, space: Space) -> Bending:
    """Continuous elements, whose slopes are joined across sides by Nitsche's terms."""
    mesh, sides, form = space.mesh, _along_sides(case, space), _over_triangles(case, space)
    _, slope, moment, rigidity, ds = sides
    # The trace inequality's constant for the curvatures; three sides share a triangle's energy.
    trace = space.degree * (space.degree - 1) / 2
    smallest_area = np.repeat(space.inside.jacobian.min(axis=1), 3) / 2
    bound = (3 * trace * rigidity.max(axis=1) * ds.sum(axis=1) / smallest_area)[:, None]
    bound *= _PENALTY_MARGIN
    elasticity = case.material.elasticity
    if elasticity.is_orthotropic or elasticity.varies or not mesh.polar:
        own = _TRIANGLE_MARGIN * _triangle_constant(form, square(ds / bound, moment))
        # A polar mesh's error is read from its rate of convergence, which needs a steady penalty.
        bound *= np.repeat(np.maximum(own, mesh.polar), 3)[:, None]
    if case.disc.foundation:  # ∫ k_f w v
        form = [*form, square(case.disc.foundation * space.area, space.inside.shapes.value)]
    dofs, sectors_ahead = space.dofs, space.sectors_ahead[space.dofs]
    inside = Piece(form, dofs, sectors_ahead, np.arange(len(dofs))[:, None])

    edges = dict(zip((COLLAR, RIM), case.disc.supports))
    supported, clamped = (
        np.isin(mesh.tags, [tag for tag, edge in edges.items() if edge.rigid[order]])
        for order in (0, 1)
    )
    a, b = mesh.pairs[:, ~clamped.ravel()[mesh.pairs[0]]]
    past_seam, chords = mesh.on_far_seam.ravel()[a], mesh.chords.ravel()
    reverse = ((chords[a] / chords[b] / mesh.sector_rotation**past_seam).real < 0)[:, None, None]
    slope_b, moment_b = (np.where(reverse, v[b, ::-1], v[b]) for v in (slope, moment))
    # The mean favours the better triangle, so that a sliver does not stiffen its neighbours.
    weight_a = np.full((len(a), 1), 0.5) if mesh.polar else bound[b] / (bound[a] + bound[b])
    jump = np.dstack([slope[a], slope_b])
    mean = np.dstack([weight_a[..., None] * moment[a], (1 - weight_a)[..., None] * moment_b])
    between = Piece(
        form=nitsche(jump, mean, weight_a**2 * bound[a] + (1 - weight_a) ** 2 * bound[b], ds[a]),
        dofs=np.hstack([dofs[a // 3], dofs[b // 3]]),
        sectors_ahead=np.hstack(
            [sectors_ahead[a // 3], sectors_ahead[b // 3] + past_seam[:, None]]
        ),
        triangles=np.c_[a, b] // 3,
    )
    pieces = [inside, between]
    for tag, edge in edges.items():
        pieces += _support(edge, mesh.tags == tag, space, sides, bound)
    constrained = space.on_sides(supported)
    return Bending(w=space.inside.shapes, area=space.area, pieces=pieces, constrained=constrained)


def _support(edge: Edge, on_edge: Array, space: Space, sides: Sides, penalty: Array) -> list[Piece]:
    """The piece for an edge's springs and for its clamping against rotation, if it has any."""
    c, (linear, angular) = np.flatnonzero(on_edge), edge.springs
    if not (len(c) and (edge.angular_stiffness or linear)):
        return []
    if (linear or angular) and (on_edge & ~space.mesh.on_boundary).any():
        raise NotApplicableError("mesh.clamp", Message.error("fem.springs_inside_plate"))
    value, slope, moment, _, ds = (part[c] for part in sides)
    form = nitsche(slope, moment, penalty[c], ds) if edge.rigid.slope else []
    misfit = form[:1]
    if angular:
        # Juntunen and Stenberg's terms for M_nn + k w_n = 0. They tend to Nitsche's as k grows,
        # whereas k w_n^2 by itself would lock.
        share = angular / (angular + penalty[c])
        form = [
            *nitsche(slope, moment, penalty[c], share * ds),
            square(-ds / (angular + penalty[c]), moment),
        ]
        misfit = [
            square(
                ds / penalty[c], share[..., None] * penalty[c, :, None] * (slope + moment / angular)
            )
        ]
    if linear:  # ∮ k w v. Functions of the other nodes are zero there, apart from round-off.
        form.append(square(linear * ds, value * (space.nodes.T[c % 3] == 0)[:, None, :]))
    dofs = space.dofs[c // 3]
    return [Piece(form, dofs, space.sectors_ahead[dofs], c[:, None] // 3, misfit)]


def _triangle_constant(energy: Form, on_sides: Term) -> Array:
    """For each triangle, the largest ratio of a form on its sides to its energy.

    A penalty with that factor keeps the energy positive, however the triangle is curved and however
    its material axes turn. On most triangles the factor is well below that of the trace inequality,
    which halves the error.
    """
    sides = Term(*(a.reshape(len(energy[0].weight), -1, *a.shape[2:]) for a in on_sides))
    inner, outer = element_matrices(energy), element_matrices([sides])
    floor = 1e-11 * np.einsum("eii->e", inner)[:, None, None] * np.eye(inner.shape[1])
    root = np.linalg.inv(np.linalg.cholesky(inner + floor))
    return np.linalg.eigvalsh(root @ outer @ root.swapaxes(1, 2))[:, -1]
