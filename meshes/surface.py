"""A mesh file's cells as checked, curved triangles."""

from dataclasses import replace

import numpy as np

from ..model import ceilings
from ..model.errors import require
from ..model.messages import Message
from ..model.schema import Array
from ..model.shapes import cross
from .placing import bore_centre, in_plane, refuse_dropped_part, refuse_sector
from .readers.raw import RawMesh
from .triangles import SIDES, PlateMesh, mesh_of, nearest_points

# Unused nodes below this fraction of all nodes are usually construction points.
_MANY_UNUSED = 0.05


def surface_of(raw: RawMesh, scale: float) -> tuple[PlateMesh, Array, list[Message]]:
    """The mesh in metres in the x-y plane, the file's number of each of its points, and notes."""
    count = sum(len(cells) * (1 if cells.shape[1] in (3, 6) else 2) for cells in raw.cells)
    _require_size(count / 2)  # Gmsh 2.2 repeats a cell for each group that holds it.
    points, unused, tilted = in_plane(raw)
    points = scale * points
    triangles, middles = map(np.concatenate, zip(*(_triangles(points, c) for c in raw.cells)))
    first = np.sort(np.unique(np.sort(triangles, axis=1), axis=0, return_index=True)[1])
    _require_size(len(first))
    mesh = mesh_of(points, triangles[first], middles[first])
    _check(mesh, scale)
    used = np.unique(np.concatenate([cells.ravel() for cells in raw.cells]))
    unused[used] = False
    # A node that was merged with a coincident node does not count as unused.
    unused[unused] = (
        nearest_points(points[used], points[unused])[0] > 1e-4 * np.abs(mesh.chords).max()
    )
    notes = [Message.note("mesh_file.tilted")] if tilted else []
    if unused.sum() > _MANY_UNUSED * len(points):
        notes.append(Message.note("mesh_file.unused_nodes", unused=unused.sum(), nodes=len(points)))
    centre = bore_centre(mesh) if tilted or raw.moved else 0j
    if centre:
        mesh = replace(mesh, points=mesh.points - centre, middles=mesh.middles - centre)
        notes.append(Message.note("mesh_file.axis_off_origin"))
    refuse_sector(mesh)
    refuse_dropped_part(points[unused] - centre, mesh)
    return mesh, np.unique(triangles), notes


def _require_size(count: float) -> None:
    most = ceilings.FILE_TRIANGLES
    require(count <= most, "", "mesh_file.too_many_triangles", most=most)


def _twice_area(a: Array, b: Array, c: Array) -> Array:
    return cross(b - a, c - a)


def _triangles(points: Array, cells: Array) -> tuple[Array, Array]:
    """Corner numbers and side middles. A quadrilateral is halved along its better diagonal."""
    size = 3 if cells.shape[1] in (3, 6) else 4
    corners, z = cells[:, :size], points[cells[:, :size]]
    straight = (z + np.roll(z, -1, axis=1)) / 2
    middles = points[cells[:, size : 2 * size]] if cells.shape[1] > 4 else straight
    if size == 3:
        return corners, middles[:, [1, 2, 0]]
    areas = _twice_area(np.roll(z, 1, axis=1), z, np.roll(z, -1, axis=1))
    other_diagonal = (areas[:, 0] * areas[:, 2] > areas[:, 1] * areas[:, 3])[:, None]
    order = (np.arange(4) + other_diagonal) % 4
    corners, z, middles = (np.take_along_axis(a, order, axis=1) for a in (corners, z, middles))
    diagonal = (z[:, 0] + z[:, 2]) / 2 + (middles.sum(axis=1) - z.sum(axis=1)) / 2
    middles = np.c_[middles, diagonal]
    halves = (
        corners[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3),
        middles[:, [1, 4, 0, 2, 3, 4]].reshape(-1, 3),
    )
    # Some programs write a triangle as a quadrilateral with a repeated node.
    collapsed = (np.diff(halves[0][:, SIDES]) == 0).any(axis=(1, 2)).reshape(-1, 2)
    keep = ~(collapsed & ~collapsed[:, ::-1]).ravel()
    return halves[0][keep], halves[1][keep]


def _check(mesh: PlateMesh, scale: float) -> None:
    corners = mesh.points[mesh.triangles]

    def first_of(bad: Array | np.bool) -> Message:
        """The place of the first bad triangle, in the file's own coordinates."""
        where = corners[bad.argmax()].mean() / scale
        return Message.note("mesh_file.place", x=where.real, y=where.imag)

    flat = np.abs(_twice_area(*corners.T)) <= 1e-7 * np.abs(mesh.chords).max(axis=1) ** 2
    require(not flat.any(), "", "mesh_file.degenerate_cells", place=first_of(flat))
    crowded = (np.bincount(mesh.edges.ravel())[mesh.edges] > 2).any(axis=1)
    require(not crowded.any(), "", "mesh_file.three_cells_on_edge", place=first_of(crowded))
    side = np.sign(((corners - mesh.chord_middles) / mesh.chords).imag).ravel()
    overlapping = np.zeros(mesh.triangles.size, dtype=bool)
    overlapping[mesh.pairs[0]] = side[mesh.pairs[0]] == side[mesh.pairs[1]]
    overlaps = overlapping.reshape(-1, 3).any(axis=1)
    require(not overlaps.any(), "", "mesh_file.overlapping_cells", place=first_of(overlaps))
    pieces = mesh.pieces()
    loose = pieces != np.bincount(pieces).argmax()
    require(not loose.any(), "", "mesh_file.loose_pieces", place=first_of(loose))
    touches = np.bincount(mesh.ends[mesh.on_boundary].ravel(), minlength=len(mesh.points))
    pinched = (touches[mesh.triangles] > 2).any(axis=1)
    require(not pinched.any(), "", "mesh_file.cells_touch_at_point", place=first_of(pinched))
