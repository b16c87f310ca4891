"""The sharp corners of a blade, and the small zone round each that a strength check leaves out.

The elastic stress at a sharp inner corner is infinite, so it grows with every refinement. The
stress at a fixed distance from the corner converges.
"""

from typing import NamedTuple

import numpy as np

from ..meshes.refine import refined
from ..meshes.triangles import PlateMesh, nearest_points
from ..model import DiscCase, ceilings
from ..model.schema import Array

# A corner is sharp if its inner angle exceeds 180 deg by this angle, in rad. At a flatter corner
# the stress grows by less than 0.8% with each refinement, so it counts as settled.
_SHARP = np.radians(1.0)
# Plane stress does not hold within a thickness of a corner, so that is the radius of its zone. A
# zone is smaller where it would hide the stress of a hole or a notch. It is at most these fractions
# of the distance to the next corner, of the radius of a curved edge, and of the distance to that.
_OF_NEIGHBOUR, _OF_RADIUS, _OF_DISTANCE = 0.25, 0.1, 0.5
_BISECTIONS = 14  # They place a point on the edge of a zone to 1e-4 of the triangle's size.


class Zones(NamedTuple):
    centres: Array
    radii: Array

    def depth(self, points: Array) -> Array:
        """The distance of each point from the nearest corner, in radii of that corner's zone."""
        if not len(self.centres):
            return np.full(points.shape, np.inf)
        distance, index = nearest_points(self.centres, points.ravel())
        return (distance / self.radii[index]).reshape(points.shape)

    def near(self, points: Array, depth: float) -> "Zones":
        """The zones that have one of the points within `depth` of their radii."""
        is_near = nearest_points(points.ravel(), self.centres)[0] < depth * self.radii
        return Zones(self.centres[is_near], self.radii[is_near])


def corner_zones(case: DiscCase, mesh: PlateMesh) -> Zones:
    from scipy.spatial import KDTree

    centres = mesh.singular_points(np.pi + _SHARP)
    if not len(centres):
        return Zones(centres, np.zeros(0))
    pairs = np.c_[centres.real, centres.imag]
    to_neighbour = KDTree(pairs).query(pairs, k=2)[0][:, 1]
    radii = np.minimum(case.disc.thickness_at(np.abs(centres)), _OF_NEIGHBOUR * to_neighbour)
    curved = mesh.on_boundary & (np.abs(mesh.half_angles) > 1e-3)
    chords, middles = np.abs(mesh.chords[curved]), mesh.middles[curved]
    edge_radii = chords / (2 * np.abs(np.sin(mesh.half_angles[curved])))
    for i, centre in enumerate(centres):
        gaps = np.maximum(np.abs(middles - centre) - chords / 2, 0)
        radii[i] = (_OF_RADIUS * edge_radii + _OF_DISTANCE * gaps).min(initial=radii[i])
    return Zones(centres, radii)


def graded(mesh: PlateMesh, zones: Zones) -> PlateMesh:
    """The mesh, refined until each triangle at a corner lies within about that corner's zone."""
    while True:
        depth = zones.depth(mesh.points[mesh.triangles])
        marked = (depth.min(axis=1) < 1e-6) & (depth.max(axis=1) > 1.5)
        if not marked.any() or len(mesh.triangles) > ceilings.TRIANGLES / 4:
            return mesh
        mesh = refined(mesh, marked)


def outside_zones(mesh: PlateMesh, zones: Zones, barycentric: Array) -> tuple[Array, Array]:
    """The given points of each triangle, with those in a zone moved to the zone's edge.

    The result is triangles x points x 3, with a flag for each triangle that lies wholly in a zone.
    A point on a side moves along that side if it can, because the stress peaks on the outline.
    """
    points = np.tile(barycentric, (len(mesh.triangles), 1, 1))
    at_corners = zones.depth(mesh.points[mesh.triangles])
    is_hidden = at_corners.max(axis=1) < 1
    cell, node = np.nonzero((zones.depth(mesh.at(barycentric)) < 1) & ~is_hidden[:, None])
    is_outside, is_on_side = at_corners[cell] >= 1, barycentric[node] > 1e-3
    target = (is_outside * (1 + is_on_side) + np.tanh(at_corners[cell] / 10)).argmax(axis=1)
    inner, outer = barycentric[node], np.eye(3)[target] * (1 - 3e-6) + 1e-6
    rows = mesh.rows(cell)
    for _ in range(_BISECTIONS if len(cell) else 0):
        middle = (inner + outer) / 2
        is_inner = zones.depth(rows.at(middle[:, None])) < 1
        inner, outer = np.where(is_inner, middle, inner), np.where(is_inner, outer, middle)
    points[cell, node] = outer
    return points, is_hidden
