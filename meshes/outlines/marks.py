"""Finding centre marks that are drawn as plain lines."""

import numpy as np

from ...model.schema import Array
from ...model.shapes import cross
from .arcs import centres, half_angles, width_of, xy

_ON_CENTRE = 1e-4  # a tolerance relative to the drawing's width
_MIDDLE = 0.05  # A cross within this fraction of the width from the middle may mark the axis.
_SQUARE = 1e-3  # a tolerance in rad
_DASH_GAP = 2  # The dashes that extend a cross begin within this many of its arms from the centre.


def centre_marks(lines: Array, others: Array) -> Array:
    """Which of the lines belong to a cross on the centre of an arc or of the whole drawing.

    No outline has such a cross. Any other open line may be a slit, so it is not passed over.
    """
    import shapely

    is_mark = np.zeros(len(lines), dtype=bool)
    if len(lines) < 2:
        return is_mark
    points = np.r_[lines, others].ravel()
    width = width_of(points)
    middle = complex(*(xy(points).min(axis=0) + xy(points).max(axis=0)) / 2)
    central = lines[np.abs(lines - middle) < _MIDDLE * width]
    places = np.r_[centres(others[np.abs(half_angles(others)) > 0.01]), central]
    tolerance = _ON_CENTRE * width
    places = places[np.unique(np.round(places / tolerance), return_index=True)[1]]
    tree = shapely.STRtree(shapely.linestrings(xy(lines[:, ::2])))
    place, line = tree.query(shapely.points(xy(places)), "dwithin", distance=tolerance)
    for index in np.flatnonzero(np.bincount(place) > 1):
        own = line[place == index]
        is_mark |= _cross_at(lines[:, ::2] - places[index], own, tolerance)
    return is_mark


def _cross_at(ends: Array, through: Array, tolerance: float) -> Array:
    """The lines of a cross at the origin, with its dashes. `through` are those that reach it."""
    arms = ends[through][np.abs(ends[through]) > tolerance]
    is_mark = np.zeros(len(ends), dtype=bool)
    if len(arms) < 4:
        return is_mark
    quarters = arms[:, None] * 1j ** np.arange(4)
    is_in_cross = (np.abs(np.angle(quarters[..., None] / arms)) < _SQUARE).any(axis=2).all(axis=1)
    for arm in arms[is_in_cross]:
        is_along = np.abs(cross(ends, arm / abs(arm))).max(axis=1) < tolerance
        is_mark |= is_along & (np.abs(ends).min(axis=1) < _DASH_GAP * abs(arm) + tolerance)
    return is_mark
