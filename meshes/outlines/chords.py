"""Tidying a loop: pieces of one arc are merged, and a run of many short chords becomes a curve.

All other lines and arcs stay exactly as they were drawn.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ...model.schema import Array
from .arcs import between, circle_of, half_angles, lengths, located, turns, with_ends
from .smooth import fit, tangent
from .topology import ROUND_OFF, SAME_WITHIN

_MANY = 6  # the fewest chords that may stand for a curve
_GENTLE = math.radians(12.1)  # the largest turn between two; OpenSCAD's circles turn by 12 deg
_ALIKE = 3  # A side this many times as long as its neighbour is a real line, and ends the run.
# The next lengths are fractions of the drawing's width. Chords that lie on one circle may move this
# far. So a rim of 72 sides is a circle, and a rim of 60 sides is a polygon.
_MOVED_TO_CIRCLE = 5e-4
_MOVED_TO_CURVE = 1.5e-4  # Other chords move less, because their curve is less certain.
_ON_CURVE = 2e-5  # A corner is on a curve within this. It allows for rounded coordinates.
_NO_CORNER = 2e-3  # in rad; a corner this flat changes the stress by 0.1% for each refinement
_STRAIGHT = 1e-6  # in rad
_CONTINUES = 1e-4  # in rad; sides that meet within this angle may be pieces of one line or arc
_QUARTER = math.pi / 4 + 1e-6  # the largest half-angle of an arc of the result

Replacement = Callable[[Array], Array | None]


def merged(loop: Array, width: float) -> Array:
    """The loop with the pieces of each line merged, and each arc in equal parts of up to 90 deg.

    So the result does not depend on how a CAD program cut the curves.
    """
    size = lengths(loop)
    curvature = 2 * half_angles(loop) / size
    jump = np.abs(curvature - np.roll(curvature, 1)) * np.minimum(size, np.roll(size, 1))
    continues = (np.abs(turns(loop)) < _CONTINUES) & (jump < _CONTINUES)
    return _with_runs(loop, continues, 2, lambda run: _one_circle(run, ROUND_OFF * width))


def rounded(loop: Array, width: float) -> Array:
    """The loop with each run of many short chords replaced by the curve through its corners."""
    tolerance = _ON_CURVE * width

    def circle(run: Array) -> Array | None:
        return _one_circle(run, tolerance, through_middles=False)

    loop = _with_runs(loop, _gentle_joints(loop, _MOVED_TO_CIRCLE * width), _MANY, circle)
    joints = _gentle_joints(loop, _MOVED_TO_CURVE * width)
    return _with_runs(loop, joints, _MANY, lambda run: _curve_through(run, tolerance))


def without_specks(loop: Array, width: float) -> Array:
    """The loop without sides that are too short to mesh. Their neighbours close the gaps."""
    kept = loop[lengths(loop) > SAME_WITHIN * width]
    if len(kept) in (0, 1, len(loop)):
        return loop
    # The longer neighbour takes up more of a gap, because that turns it less.
    size = lengths(kept)
    share = size / (size + np.roll(size, 1))
    starts = kept[:, 0] + share * (np.roll(kept[:, 2], 1) - kept[:, 0])
    return with_ends(kept, starts, np.roll(starts, -1))


def _gentle_joints(loop: Array, most_moved: float) -> Array:
    """Whether each side and the one before it could be chords of one curve."""
    size, turn = lengths(loop), np.abs(turns(loop))
    is_chord = np.abs(half_angles(loop)) < _STRAIGHT
    longer, shorter = np.maximum(size, np.roll(size, 1)), np.minimum(size, np.roll(size, 1))
    rise = longer**2 * turn / (4 * (longer + shorter))  # of the curve over the longer chord
    is_gentle = (turn < _GENTLE) & (longer < _ALIKE * shorter) & (rise < most_moved)
    return is_chord & np.roll(is_chord, 1) & is_gentle


def _with_runs(loop: Array, continues: Array, fewest: int, replacement: Replacement) -> Array:
    """The loop with its runs replaced. `continues` marks the sides that do not begin a run."""
    if not continues.any():
        return loop
    first = int(np.argmin(continues))
    loop, continues = np.roll(loop, -first, axis=0), np.roll(continues, -first)
    runs = np.split(loop, 1 + np.flatnonzero(~continues[1:]))
    new = [replacement(run) if len(run) >= fewest else None for run in runs]
    return np.concatenate([run if own is None else own for run, own in zip(runs, new)])


def _is_closed(run: Array) -> bool:
    return bool(abs(run[0, 0] - run[-1, 2]) < 1e-9 * lengths(run).sum())


def _one_circle(run: Array, tolerance: float, through_middles: bool = True) -> Array | None:
    """One line, or equal arcs of one circle, if that passes the run's points within `tolerance`."""
    start, end, is_closed = run[0, 0], run[-1, 2], _is_closed(run)
    points = np.r_[run[:, :2].ravel() if through_middles else run[:, 0], end]
    if not is_closed:
        line = between(start, end, 0.0)
        if located(line, points)[1].max() <= tolerance:
            return line
    centre, radius = circle_of(points)
    if np.abs(np.abs(points - centre) - radius).max() > tolerance:
        return None
    sweep = np.angle((points[1:] - centre) / (points[:-1] - centre)).sum()
    count = math.ceil(abs(sweep) / 2 / _QUARTER)
    z = centre + radius * np.exp(1j * (np.angle(start - centre) + np.linspace(0, sweep, count + 1)))
    z[0], z[-1] = (z[0], z[0]) if is_closed else (start, end)
    return between(z[:-1], z[1:], -sweep / (2 * count))


def _curve_through(run: Array, tolerance: float) -> Array:
    """Arcs that meet without corners, and pass the run's corners within `tolerance`."""
    z = np.r_[run[:, 0], run[-1, 2]]
    # The direction at a corner is that of the circle through the corner and its two neighbours.
    before, after = np.r_[z[-2], z[:-1]], np.r_[z[1:], z[1]]
    directions = tangent(z, after, before)
    if not _is_closed(run) or abs(turns(run)[0]) > _GENTLE:
        directions[0], directions[-1] = tangent(*z[:3]), -tangent(*z[:-4:-1])

    def halved(a: int, b: int) -> Iterator[Array]:
        own = fit(z[a : b + 1], directions[a], directions[b], _NO_CORNER)
        if own and (own.distance <= tolerance or b == a + 1):
            yield own.arcs
        elif b == a + 1:
            yield run[a:b]
        else:
            yield from halved(a, (a + b) // 2)
            yield from halved((a + b) // 2, b)

    return np.concatenate(list(halved(0, len(run))))
