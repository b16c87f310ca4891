"""Lagrange elements on curved triangles, tabulated for all triangles at once."""

from collections.abc import Callable
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from skfem import MeshTri1
from skfem.assembly import Dofs
from skfem.quadrature import get_quadrature_tri

from ...meshes.triangles import RIM, SIDES, PlateMesh, nearest_points
from ...model.schema import Array
from ...model.shapes import Grid, cross
from ..elements import TRIANGLES, tabulate_triangle, triangle_nodes, triangle_table

_MOST_SAMPLES = 1e5  # sub-triangles in the whole mesh; a projection then takes under a second


class Shapes(NamedTuple):
    """The functions and their derivatives, each as triangles x points x functions."""

    value: Array
    x: Array
    y: Array
    xx: Array
    xy: Array
    yy: Array


class Mapped(NamedTuple):
    shapes: Shapes
    jacobian: Array  # |det|, as triangles x points
    gradients: Array  # of the barycentric coordinates, complex, as triangles x points x 3


@cache
def area_rule(degree: int) -> tuple[Array, Array]:
    """Barycentric points and weights."""
    (x, y), weights = get_quadrature_tri(2 * degree + (degree == 4))
    return np.transpose([1 - x - y, x, y]), weights


@cache
def side_rule(degree: int) -> tuple[Array, Array]:
    """Barycentric points of the three sides in turn, and one side's weights."""
    t, weights = leggauss(degree + 1)
    ends = np.eye(3)[SIDES]
    points = ends[:, :1] + (t[:, None] + 1) / 2 * (ends[:, 1:] - ends[:, :1])
    return points.reshape(-1, 3), weights / 2


def mapped(geometry: Array, table: Array, hessian: bool = True) -> Mapped:
    """Map a reference table by the elements' own functions, so that tilts are exact."""
    local = geometry - geometry[:, :1]
    if table.ndim == 3:  # the same points in every triangle
        z = np.tensordot(local, table[:, 1:], axes=(1, 2)).transpose(2, 0, 1)
    else:
        z = np.einsum("ei,eqdi->deq", local, table[:, :, 1:])
    determinant = cross(z[0], z[1])
    du, dv = -1j * z[1] / determinant, 1j * z[0] / determinant
    orders = 5 if hessian else 2
    chain = np.zeros((*du.shape, orders, orders))
    for row, part in enumerate((np.real, np.imag)):
        chain[..., row, 0], chain[..., row, 1] = part(du), part(dv)
    for row, (p, q) in enumerate([(0, 0), (0, 1), (1, 1)] if hessian else [], 2):
        (up, vp), (uq, vq) = (np.moveaxis(chain[..., k, :2], -1, 0) for k in (p, q))
        second = up * uq, up * vq + vp * uq, vp * vq
        bend = second[0] * z[2] + second[1] * z[3] + second[2] * z[4]
        chain[..., row, :] = np.stack(
            [-(bend.conj() * du).real, -(bend.conj() * dv).real, *second], -1
        )
    derivatives = list(np.moveaxis(chain @ table[..., 1 : 1 + orders, :], 2, 0))
    value = np.broadcast_to(table[..., 0, :], derivatives[0].shape)
    shapes = Shapes._make([value, *derivatives, *[np.zeros(0)] * (5 - len(derivatives))])
    return Mapped(shapes, np.abs(determinant), np.stack([-du - dv, du, dv], axis=-1))


class Space:
    """Continuous polynomials. A dof on a sector's far seam is a rotated copy of its `master`."""

    def __init__(self, mesh: PlateMesh, degree: int) -> None:
        self.mesh, self.degree = mesh, degree
        points = np.ascontiguousarray([mesh.points.real, mesh.points.imag])
        topology = MeshTri1(points, np.ascontiguousarray(mesh.triangles.T), validate=False)
        dofs = Dofs(topology, TRIANGLES[degree])
        self.size, self.dofs = int(dofs.N), dofs.element_dofs.T
        self.nodes = triangle_nodes(degree)
        self.geometry = mesh.at(self.nodes)
        self.locations = np.zeros(self.size, dtype=complex)
        self.locations[self.dofs] = self.geometry
        self.master, self.sectors_ahead = np.arange(self.size), np.zeros(self.size, dtype=int)
        # A solid disc's centre belongs to every sector, so it moves only if all sectors move alike.
        self.centre = np.flatnonzero((np.abs(self.locations) == 0) & (mesh.sectors > 1))
        if mesh.sectors > 1:
            far = np.setdiff1d(self.on_sides(mesh.on_far_seam), self.centre)
            near = self.on_sides(np.isin(mesh.edges, mesh.links[mesh.on_far_seam]))
            match = nearest_points(
                self.locations[near], self.locations[far] / mesh.sector_rotation
            )[1]
            self.master[far], self.sectors_ahead[far] = near[match], 1
        self.points, self.weights = area_rule(degree)
        self.positions = mesh.at(self.points)

    def on_sides(self, sides: Array) -> Array:
        """The dofs that lie on the marked sides."""
        return np.unique(self.dofs[(sides[:, None, :] & (self.nodes == 0)).any(axis=2)])

    def unknowns(self, constrained: Array) -> tuple[Array, int]:
        """The unknown of each dof's master, or -1 if that is constrained, and the count of
        unknowns.
        """
        free = self.sectors_ahead == 0
        free[self.master[constrained]] = False
        return np.where(free, np.cumsum(free) - 1, -1)[self.master], int(free.sum())

    def at(self, barycentric: Array, hessian: bool = True) -> Mapped:
        return mapped(self.geometry, triangle_table(self.degree, barycentric), hessian)

    @cached_property
    def inside(self) -> Mapped:
        return self.at(self.points)

    @property
    def area(self) -> Array:
        return self.inside.jacobian * self.weights

    def projected(self, function: Callable[[Array], Array], detail: int) -> Array:
        """Each triangle's best polynomial fit to a rough function, at the integration points.

        A measured table has slope jumps and noise between the integration points, which would
        sample them at random. `detail` is roughly the number of such features across the plate.
        """
        divisions = max(2, int(min(np.sqrt(_MOST_SAMPLES / len(self.dofs)), 3 + detail / 6, 70)))
        lattice = [
            (i, j, divisions - 1 - i - j) for i in range(divisions) for j in range(divisions - i)
        ]
        upright = [(np.array(place) + self.points) / divisions for place in lattice]
        inverted = [
            (np.add(place, (1, 1, 0)) - self.points) / divisions for place in lattice if place[2]
        ]
        points = np.concatenate(upright + inverted)
        basis = tabulate_triangle(self.degree, points)[:, 0]
        weighted = basis.T * np.tile(self.weights, divisions**2)
        fit = np.linalg.solve(weighted @ basis, weighted @ function(self.mesh.at(points)).T)
        return (triangle_table(self.degree, self.points)[:, 0] @ fit).T

    def along_sides(self) -> tuple[Shapes, Array, Array, Array]:
        """Functions, outward normals, lengths and places of the sides' points, a row for each side.

        The places are taken just inside the triangle, so that a step on a side has one value.
        """
        points, weights = side_rule(self.degree)
        shapes, jacobian, gradients = self.at(points)
        count = len(weights)
        inward = gradients[:, np.arange(3 * count), np.repeat(np.arange(3), count)].reshape(
            -1, count
        )
        lengths = jacobian.reshape(-1, count) * np.abs(inward) * weights
        inset = 1e-8 if self.mesh.polar else 1e-5
        places = self.mesh.at(points + inset * (1 / 3 - points)).reshape(-1, count)
        rows = Shapes._make(a.reshape(-1, count, a.shape[-1]) for a in shapes)
        return rows, -inward / np.abs(inward), lengths, places

    def along_rim(self, mass: float) -> tuple[Array, Shapes, Array, Array]:
        """Spread a mass evenly along the rim of all sectors.

        Returns the triangle of each side on the rim, and the functions, places and masses at the
        side's integration points.
        """
        sides = np.flatnonzero(self.mesh.tags == RIM)
        shapes, _, lengths, places = self.along_sides()
        masses = mass * lengths[sides] / (self.mesh.sectors * lengths[sides].sum())
        return sides // 3, Shapes._make(a[sides] for a in shapes), places[sides], masses

    @cached_property
    def grid(self) -> Grid:
        """The nodes, joined by flat triangles."""
        place = {(i, j): k for k, (_, i, j) in enumerate(np.round(self.nodes * self.degree))}
        steps = (((0, 0), (1, 0), (0, 1)), ((1, 0), (1, 1), (0, 1)))
        corners = [[(i + di, j + dj) for di, dj in step] for i, j in place for step in steps]
        pattern = [[place[c] for c in cell] for cell in corners if all(c in place for c in cell)]
        on_side = [np.flatnonzero(self.nodes[:, s] == 0) for s in range(3)]
        along = [own[np.argsort(self.nodes[own, s - 1])] for s, own in enumerate(on_side)]
        return Grid(
            points=self.locations,
            triangles=self.dofs[:, pattern].reshape(-1, 3),
            sectors=self.mesh.sectors,
            sides=self.dofs[:, along].reshape(-1, self.degree + 1),
        )
