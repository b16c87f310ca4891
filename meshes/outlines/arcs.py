"""Closed loops of circular arcs. A loop is an array of rows (start, middle, end), as x + iy."""

import numpy as np

from ...model.schema import Array
from ...model.shapes import cross

_WIDEST = np.pi / 3  # the largest half-angle of an arc that replaces several


def half_angles(arcs: Array) -> Array:
    """Half of the angle that each arc spans: zero if straight, positive if it bulges left."""
    start, middle, end = arcs.T
    return np.angle((middle - start) / (end - middle))


def centres(arcs: Array) -> Array:
    """The centres of the arcs, none of which may be straight."""
    start, _, end = arcs.T
    return (start + end) / 2 - 0.5j * (end - start) / np.tan(half_angles(arcs))


def along(arcs: Array, shares: Array) -> Array:
    """The points at those shares of each arc's length, as arcs x shares."""
    start, end, angle = arcs[:, :1], arcs[:, 2:], half_angles(arcs)[:, None]
    chords = shares * np.sinc(shares * angle / np.pi) / np.sinc(angle / np.pi)
    return start + (end - start) * chords * np.exp(1j * angle * (1 - shares))


def polygon(loop: Array) -> Array:
    return along(loop, np.arange(8) / 8).ravel()


def area(loop: Array) -> float:
    z = polygon(loop)
    return abs(float(cross(z, np.roll(z, -1)).sum())) / 2


def anticlockwise(loop: Array) -> Array:
    z = polygon(loop)
    return loop if cross(z, np.roll(z, -1)).sum() > 0 else loop[::-1, ::-1]


def centroid(loop: Array) -> complex:
    z = polygon(loop) - loop[0, 0]
    weights = cross(z, np.roll(z, -1))
    return complex(loop[0, 0] + (z + np.roll(z, -1)) @ weights / (3 * weights.sum()))


def encloses(loop: Array, points: Array) -> Array:
    """Whether the loop encloses each point, by its winding number about that point."""
    rays = polygon(loop) - np.asarray(points)[:, None]
    return np.abs(np.angle(np.roll(rays, -1, axis=1) * rays.conj()).sum(axis=1)) > np.pi


def simplified(loop: Array, tolerance: float, breaks: Array | None = None) -> Array:
    """The loop with each run of arcs replaced by one arc, if that is within `tolerance`.

    `breaks` marks the arcs whose start point must stay.
    """
    corner_angles = np.abs(
        np.angle((loop[:, 1] - loop[:, 0]) / np.roll(loop[:, 2] - loop[:, 1], 1))
    )
    breaks = np.zeros(len(loop), dtype=bool) if breaks is None else breaks
    # Start at a break or the sharpest corner. A start within an arc would split that arc in two.
    first = int(np.argmax(corner_angles + 4 * breaks))
    loop, breaks = np.roll(loop, -first, axis=0), np.roll(breaks, -first)
    merged, start = [], 0
    while start < len(loop):
        last = start + 1 + int(np.argmax(np.r_[breaks[start + 1 :], True]))
        # The longest run that fits, by doubling and then halving.
        arc, end, step, grows = loop[start], start + 1, 1, True
        while step:
            longer = _one_arc(loop[start : end + step], tolerance) if end + step <= last else None
            arc, end = (arc, end) if longer is None else (longer, end + step)
            grows &= longer is not None
            step = 2 * step if grows else step // 2
        merged.append(arc)
        start = end
    return np.array(merged)


def _one_arc(run: Array, tolerance: float) -> Array | None:
    start, end, points = run[0, 0], run[-1, 2], run[:, :2].ravel()[1:]
    if abs(end - start) < tolerance:
        return None
    local = (points - (start + end) / 2) / ((end - start) / 2)  # The ends are then -1 and 1.
    # Circles through the ends are sin(a) (|z|^2 - 1) + 2 cos(a) y = 0, for the half-angle a.
    power = np.abs(local) ** 2 - 1
    angle = np.arctan2(-2 * local.imag @ power, power @ power)
    gaps = np.sin(angle) * power / 2 + np.cos(angle) * local.imag
    fits = (
        np.abs(gaps).max() * abs(end - start) / 2 <= tolerance and (np.diff(local.real) > 0).all()
    )
    if not fits or abs(angle) > _WIDEST:
        return None
    return np.array([start, (start + end) / 2 + 0.5j * (end - start) * np.tan(angle / 2), end])
