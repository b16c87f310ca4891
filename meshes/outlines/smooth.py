"""Following a smooth curve by circular arcs that meet without corners.

The sides of the elements are arcs. A corner between two of them would have an infinite stress.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...model.schema import Array
from .arcs import between, half_angles, located

_STEEPEST = 0.8  # in rad, between a tangent and the chord of one arc or one pair
# A wave of height d and length L changes the stress at an edge by 4 pi d / L. So an arc must also
# stay within this fraction of its length, which is under 0.4% of the stress.
_OF_LENGTH = 3e-4
_FINEST = 0.03  # That limit is never below this fraction of the tolerance, as at a cusp.
_STEP = 1e-4  # the fraction of a piece over which its tangent is measured
_NO_CORNER = 1e-5  # in rad; a single arc is used if it meets both tangents within this angle


class Smooth(NamedTuple):
    at: Callable[[Array], Array]  # from parameters to points, as x + iy
    knots: Array  # the parameters between which it is one simple function
    breaks: Array  # the ends, and the parameters at which it may have a corner


class Fit(NamedTuple):
    arcs: Array
    distance: float  # the largest distance of the curve from the arcs


def tangent(first: Array, second: Array, third: Array) -> Array:
    """The direction at `first` of the circle through three points, as a vector of any length."""
    return (second - first) * (third - first) * np.conj(third - second)


def fit(points: Array, start: complex, end: complex, corner: float) -> Fit | None:
    """One arc or a pair of arcs between the outer points, with the directions `start` and `end`.

    One arc is used if it misses those directions by less than the angle `corner`.
    """
    first, last = points[0], points[-1]
    a, b = np.angle(start * np.conj(last - first)), -np.angle(end * np.conj(last - first))
    if first == last or max(abs(a), abs(b)) > _STEEPEST:
        return None
    arcs = between(first, last, (a + b) / 2)
    if abs(a - b) > 2 * corner:
        # A pair with equal chords has its joint in the middle of that single arc.
        arcs = between(arcs[0, :2], arcs[0, 1:], np.array([a, b]) - (a + b) / 4)
    rows = ((points - first) / (last - first)).real > 0.5
    shares, distances = located(arcs[rows * (len(arcs) - 1)], points)
    return Fit(arcs, float(distances.max())) if np.abs(shares - 0.5).max() < 0.7 else None


def followed(curve: Smooth, tolerance: float) -> Fit:
    """Arcs that follow the curve within `tolerance`. A curve that is a line or an arc stays so."""
    fits = [own for a, b in pairwise(curve.breaks) for own in _halved(curve, a, b, tolerance)]
    arcs = np.concatenate([np.zeros((0, 3), dtype=complex), *(own.arcs for own in fits)])
    is_straight = np.abs(half_angles(arcs)) < 1e-7
    arcs[is_straight, 1] = arcs[is_straight][:, ::2].mean(axis=1)
    return Fit(arcs, max((own.distance for own in fits), default=0.0))


def _halved(curve: Smooth, a: float, b: float, tolerance: float) -> Iterator[Fit]:
    inner = curve.knots[(curve.knots > a) & (curve.knots < b)]
    edges, step = np.r_[a, inner, b], _STEP * (b - a) * np.arange(3)
    samples = np.linspace(edges[:-1], edges[1:], 5 if len(inner) > 3 else 17).T.ravel()
    z = curve.at(np.r_[a + step, b - step, samples])
    points, length = z[6:], float(np.abs(np.diff(z[6:])).sum())
    if length < _FINEST * tolerance or b - a < 1e-12 * np.ptp(curve.knots):
        if points[0] != points[-1]:
            yield Fit(between(points[0], points[-1], 0.0), length / 2)
        return
    own = fit(points, complex(tangent(*z[:3])), -complex(tangent(*z[3:6])), _NO_CORNER)
    if own and own.distance <= np.clip(_OF_LENGTH * length, _FINEST * tolerance, tolerance):
        yield own
        return
    # The curvature may jump at a knot, so a knot near the middle is the best place to cut.
    near = inner[np.abs(inner - (a + b) / 2) < (b - a) / 4]
    middle = near[np.abs(near - (a + b) / 2).argmin()] if len(near) else (a + b) / 2
    yield from _halved(curve, a, middle, tolerance)
    yield from _halved(curve, middle, b, tolerance)
