"""Making a given mesh follow circles: the collar, band edges and thickness steps."""

from dataclasses import replace

import numpy as np

from ..model import ceilings
from ..model.schema import Array
from ..model.shapes import cross
from .refine import refined, split_sides
from .triangles import SIDES, PlateMesh, nearest_points, on_circle

ON_CIRCLE = 2e-4  # a relative tolerance, which allows for coordinates written with few digits
# A side longer than this fraction of a circle's radius could cross the circle twice.
_LONGEST_CUT = 0.25
# Sides are not refined below this fraction of the radius. Two very close circles then get slivers
# instead of thousands of triangles.
_SHORTEST_CUT = 0.02
# A corner that moves less than this fraction of its triangle's height cannot invert the triangle.
_SNAP = 0.3
_CURVED = 0.05  # in rad; beside a side that bulges more, moving a corner could fold the triangle


def following(mesh: PlateMesh, radii: list[float]) -> PlateMesh:
    """The mesh, cut so that its sides follow the circles of the given radii."""
    for i, radius in enumerate(radii):
        if _crossing(mesh, radius).any():
            gap = min((abs(radius - other) for other in radii if other != radius), default=radius)
            mesh = _refined_near(
                mesh, radius, min(_LONGEST_CUT * radius, max(3 * gap, _SHORTEST_CUT * radius))
            )
            mesh = _cut(_snapped(mesh, radius, radii[:i]), radius)
        sides = on_circle(mesh, radius, ON_CIRCLE) & ~mesh.on_boundary
        folding = mesh.links[as_arcs(mesh, sides, radius).folded]
        mesh = as_arcs(mesh, sides & ~np.isin(mesh.links, folding), radius)
    return mesh.unfolded()


def as_arcs(mesh: PlateMesh, sides: Array, radius: float) -> PlateMesh:
    """The mesh with the given sides laid exactly on a circle."""
    points, moved = mesh.points.copy(), mesh.ends[sides]
    points[moved] *= radius / np.abs(points[moved])
    mesh = _moved(mesh, points)
    middles = mesh.middles.copy()
    middles[sides] = radius * np.exp(1j * np.angle(mesh.chord_middles[sides]))
    return replace(mesh, middles=middles)


def _moved(mesh: PlateMesh, points: Array) -> PlateMesh:
    shift = (points - mesh.points)[mesh.ends].mean(axis=-1)
    return replace(mesh, points=points, middles=mesh.middles + shift)


def _crossing(mesh: PlateMesh, radius: float) -> Array:
    offsets = np.abs(mesh.points[mesh.ends]) / radius - 1
    return (offsets.min(axis=-1) < -ON_CIRCLE) & (offsets.max(axis=-1) > ON_CIRCLE)


def _refined_near(mesh: PlateMesh, radius: float, size: float) -> PlateMesh:
    while len(mesh.triangles) < ceilings.TRIANGLES:
        near = (mesh.radii.min(axis=1) < radius) & (mesh.radii.max(axis=1) > radius)
        coarse = near & (np.abs(mesh.chords).max(axis=1) > size)
        if not coarse.any():
            break
        mesh = refined(mesh, coarse)
    return mesh


def _snapped(mesh: PlateMesh, radius: float, earlier: list[float]) -> PlateMesh:
    """Move inner points that lie near the circle onto it, so that the cut leaves no slivers."""
    lengths = np.abs(mesh.chords)
    heights = np.abs(cross(mesh.chords[:, 0], mesh.chords[:, 1])) / lengths.max(axis=1)
    room = np.full(len(mesh.points), np.inf)
    np.minimum.at(room, mesh.triangles, _SNAP * heights[:, None])
    on_outline_or_seam = np.bincount(mesh.edges.ravel())[mesh.edges] == 1
    room[mesh.ends[on_outline_or_seam | (mesh.tags > 0)]] = 0
    room[
        mesh.triangles[(on_outline_or_seam & (np.abs(mesh.half_angles) > _CURVED)).any(axis=1)]
    ] = 0
    for other in earlier:
        room[mesh.ends[on_circle(mesh, other, ON_CIRCLE)]] = 0
    near = np.abs(np.abs(mesh.points) - radius) < room
    return _moved(mesh, np.where(near, radius * np.exp(1j * np.angle(mesh.points)), mesh.points))


def _cut(mesh: PlateMesh, radius: float) -> PlateMesh:
    from scipy.optimize.elementwise import find_root

    split = _crossing(mesh, radius)
    start, end = np.eye(3)[SIDES.T]

    def offset(share: Array, cell: Array, side: Array) -> Array:
        along = start[side] + share[:, None] * (end - start)[side]
        return np.abs(mesh.rows(cell).at(along[:, None]))[:, 0] - radius

    shares = np.full(split.shape, 0.5)
    if split.any():
        shares[split] = find_root(offset, (0.0, 1.0), args=np.nonzero(split)).x
    places = mesh.at(start + shares[..., None] * (end - start))
    for _ in range(4):
        cut = split_sides(mesh, split, shares)
        folded = cut.folded
        if not folded.any():
            break
        # Where the circle grazes a curved outline, the cusp between them is left uncut.
        distance = nearest_points(cut.points[cut.triangles[folded]].ravel(), places.ravel())[0]
        split = split & (distance.reshape(-1, 3) > 1e-9 * radius)
    return cut
