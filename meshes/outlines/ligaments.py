"""The element sizes in the thin strips of metal between a drawing's curves."""

from collections.abc import Iterator

import numpy as np

from ...model.schema import Array
from ...model.shapes import cross
from ..sizing import Spot
from .arcs import divided, flattened, half_angles, lengths, xy

_STEP = 0.05  # in rad; the half-angle of the pieces of an arc at which the width is measured
_THIN = 0.5  # A strip is thin if its width is below this fraction of the radius of its edge.
# A strip of width g beside an arc of radius r doubles its width over sqrt(2 r g). An element is
# this fraction of that length, so that its curved side cannot fold it.
_OF_NECK = 0.5
_OPPOSITE = 0.7  # the least cosine of the angle between the two edges of a strip
_NARROWEST = 1e-4  # A cusp is meshed as a strip of this fraction of the rim's radius.


def ligament_spots(loops: list[Array], collar: float) -> Iterator[Spot]:
    """The loops are anticlockwise, the rim first, in m from the axis. `collar` is a radius."""
    import shapely

    arcs = np.concatenate([loops[0], *(hole[::-1, ::-1] for hole in loops[1:])])
    rim = float(np.abs(arcs).max())
    arcs = arcs / rim
    # The metal is now on the left. Only an arc that bulges into the metal makes a neck.
    hollow = arcs[half_angles(arcs) > 1e-3]
    pieces = divided(hollow, 1 + (half_angles(hollow) / _STEP).astype(int))[0]
    radii = lengths(pieces) / (2 * half_angles(pieces))
    chords = pieces[:, 2] - pieces[:, 0]
    normals = 1j * chords / np.abs(chords)
    reach = np.c_[np.full(len(radii), _NARROWEST / 10), np.minimum(_THIN * radii, 0.1)]
    if collar:
        arcs = np.r_[arcs, collar / rim * np.array([[1, 1j, -1], [-1, -1j, 1]])]
    sides = flattened(arcs, _NARROWEST / 30)[0][:, ::2]
    rays = shapely.linestrings(xy(pieces[:, 1:2] + normals[:, None] * reach))
    ray, side = shapely.STRtree(shapely.linestrings(xy(sides))).query(rays, "intersects")
    steps = sides[side, 1] - sides[side, 0]
    facing = cross(normals[ray], steps)
    is_opposite = np.abs(facing) > _OPPOSITE * np.abs(steps)
    ray, side, steps, facing = (own[is_opposite] for own in (ray, side, steps, facing))
    hits = cross(sides[side, 0] - pieces[ray, 1], steps) / facing
    widths = np.full(len(pieces), np.inf)
    np.minimum.at(widths, ray, np.maximum(hits, _NARROWEST))
    sizes = _OF_NECK * np.sqrt(2 * radii * widths)
    for i in np.flatnonzero(np.isfinite(widths)):
        middle = pieces[i, 1] + normals[i] * widths[i] / 2
        radius = max(widths[i], abs(chords[i])) / 2
        yield complex(rim * middle), float(rim * radius), float(rim * sizes[i])
