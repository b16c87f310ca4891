"""Replacing a user's fine mesh by a coarser one within the same outline, to save time."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...model import DiscCase, PlatecheckError
from ...model.schema import Array
from ...model.shapes import cross
from ..triangles import COLLAR, PlateMesh, nearest_points, on_circle
from .arcs import along, area, simplified
from .meshing import outline_mesh

# Sides are joined into one arc or line only if it passes their nodes within this fraction of the
# radius. So a polygon stays a polygon.
KEPT_WITHIN = 5e-7
_WORTH_TRYING = 3000  # triangles; a mesh that Gmsh makes of a blade has about half as many
_WORTH_KEEPING = 0.7  # The new mesh is used only if it has at most this fraction of the triangles.
_ALONG_SIDE = np.linspace(0.02, 0.98, 7)


def remeshed(case: DiscCase, mesh: PlateMesh) -> PlateMesh | None:
    """A coarser mesh with the same outline, clamp and rim.

    It is None if remeshing gains little, or cannot be done.
    """
    if len(mesh.triangles) < _WORTH_TRYING:
        return None
    collar = _round_collar(mesh)
    if collar:
        case = replace(case, disc=replace(case.disc, inner_diameter=2 * collar, bore_diameter=None))
    elif not case.tensioning:  # Nothing else reaches under the collar.
        mesh = mesh.outside_collar()
    if not collar and (mesh.under_collar.any() or (mesh.tags[~mesh.on_boundary] == COLLAR).any()):
        return None
    tolerance = KEPT_WITHIN * np.abs(mesh.points).max()
    loops = [simplified(arcs, tolerance, held != np.roll(held, 1)) for arcs, held in _loops(mesh)]
    try:
        new = outline_mesh(case, sorted(loops, key=area, reverse=True))
    except PlatecheckError:  # Gmsh is missing, or fails on this outline.
        return None
    if len(new.triangles) > _WORTH_KEEPING * len(mesh.triangles):
        return None
    if collar:
        inside = np.abs(new.points[new.triangles]).max(axis=1) < collar * (1 + 1e-6)
        new = replace(new, tags=COLLAR * on_circle(new, collar), under_collar=inside)
        if not _round_collar(new):
            return None
    tags, old, own = new.tags.copy(), mesh.on_boundary, new.on_boundary
    samples = along(_arcs(mesh, old), _ALONG_SIDE)
    tags[own] = mesh.tags[old][
        nearest_points(samples.ravel(), new.middles[own])[1] // len(_ALONG_SIDE)
    ]
    new = replace(new, tags=tags)
    is_same = np.abs(_tagged_lengths(new) - _tagged_lengths(mesh)).max() < 100 * tolerance
    return new if is_same else None


def _arcs(mesh: PlateMesh, sides: Array) -> Array:
    start, end = mesh.points[mesh.ends[sides]].T
    return np.c_[start, mesh.middles[sides], end]


def _tagged_lengths(mesh: PlateMesh) -> Array:
    """The total lengths of the outline's free, clamped and rim edges."""
    own = mesh.on_boundary
    lengths = np.abs(mesh.chords[own]) / np.sinc(mesh.half_angles[own] / np.pi)
    return np.bincount(mesh.tags[own], lengths, 3)


def _round_collar(mesh: PlateMesh) -> float | None:
    """The clamp's radius, if it is one whole circle within the mesh."""
    sides = (mesh.tags == COLLAR) & ~mesh.under_collar[:, None]
    if not (sides.any() and mesh.under_collar.any()):
        return None
    ends = mesh.points[mesh.ends[sides]]
    radii, turn = np.abs(np.c_[ends, mesh.middles[sides]]), np.angle(ends[:, 0] / ends[:, 1])
    is_circle = np.ptp(radii) < 2 * KEPT_WITHIN * np.abs(mesh.points).max()
    return float(radii.mean()) if is_circle and np.isclose(np.abs(turn).sum(), 2 * np.pi) else None


def _loops(mesh: PlateMesh) -> Iterator[tuple[Array, Array]]:
    """Each closed run of the outline's sides as arcs, with their tags."""
    free = mesh.on_boundary
    ends, middles, tags = mesh.ends[free], mesh.middles[free], mesh.tags[free]
    start, end = mesh.points[ends].T
    on_left = cross(end - start, mesh.points[mesh.triangles[free]] - start) > 0
    ends = np.where(on_left[:, None], ends, ends[:, ::-1])
    side_from = dict(zip(ends[:, 0].tolist(), range(len(ends))))
    while side_from:
        run, node = [], next(iter(side_from))
        while node in side_from:
            run.append(side_from.pop(node))
            node = int(ends[run[-1], 1])
        start, end = mesh.points[ends[run]].T
        yield np.c_[start, middles[run], end], tags[run]
