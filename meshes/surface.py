"""A mesh file's cells as checked, curved triangles."""

from dataclasses import replace
from typing import Any

import numpy as np

from ..model import ceilings
from ..model.errors import require
from ..model.schema import Array
from ..model.shapes import cross
from .placing import bore_centre, in_plane, refuse_dropped_part, refuse_sector
from .readers.raw import RawMesh
from .triangles import SIDES, PlateMesh, mesh_of, nearest_points

_MANY_UNUSED = 0.05  # of the nodes; fewer are usually points of construction


def surface_of(raw: RawMesh, scale: float) -> tuple[PlateMesh, Array, list[str]]:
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
    # A node that was joined to its twin is not missed.
    unused[unused] = (
        nearest_points(points[used], points[unused])[0] > 1e-4 * np.abs(mesh.chords).max()
    )
    notes = [
        "The mesh is not at constant z, so the disc's axis is taken normal to its plane."
    ] * tilted
    if unused.sum() > _MANY_UNUSED * len(points):
        notes.append(
            f"{unused.sum()} of the mesh's {len(points)} nodes are in no cell; is it whole?"
        )
    centre = bore_centre(mesh) if tilted or raw.moved else 0j
    if centre:
        mesh = replace(mesh, points=mesh.points - centre, middles=mesh.middles - centre)
        notes.append("The axis is taken through the centre of the bore, which is off the origin.")
    refuse_sector(mesh)
    refuse_dropped_part(points[unused] - centre, mesh)
    return mesh, np.unique(triangles), notes


def _require_size(count: float) -> None:
    most = ceilings.FILE_TRIANGLES
    require(count <= most, "", f"has more than the limit of {most} triangles; use a coarser mesh")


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

    def refuse(bad: Any, problem: str, mend: str = "mesh it again") -> None:
        where = corners[bad.argmax()].mean() / scale
        require(not bad.any(), "", f"has {problem}, near ({where.real:g}, {where.imag:g}); {mend}")

    refuse(
        np.abs(_twice_area(*corners.T)) <= 1e-7 * np.abs(mesh.chords).max(axis=1) ** 2,
        "degenerate cells",
    )
    refuse((np.bincount(mesh.edges.ravel())[mesh.edges] > 2).any(axis=1), "three cells on one edge")
    side = np.sign(((corners - mesh.chord_middles) / mesh.chords).imag).ravel()
    overlapping = np.zeros(mesh.triangles.size, dtype=bool)
    overlapping[mesh.pairs[0]] = side[mesh.pairs[0]] == side[mesh.pairs[1]]
    refuse(overlapping.reshape(-1, 3).any(axis=1), "degenerate cells that overlap their neighbours")
    pieces = mesh.pieces()
    refuse(
        pieces != np.bincount(pieces).argmax(),
        "loose pieces",
        "merge coincident nodes, or remove them",
    )
    touches = np.bincount(mesh.ends[mesh.on_boundary].ravel(), minlength=len(mesh.points))
    refuse(
        (touches[mesh.triangles] > 2).any(axis=1),
        "cells that touch at a point only (is it truncated?)",
    )
