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


def between(start: Array | complex, end: Array | complex, half_angle: Array | float) -> Array:
    """The arcs with the given ends and half-angles."""
    middle = (start + end) / 2 + 0.5j * (end - start) * np.tan(half_angle / 2)
    return np.column_stack(np.broadcast_arrays(start, middle, end))


def lengths(arcs: Array) -> Array:
    return np.abs(arcs[:, 2] - arcs[:, 0]) / np.sinc(half_angles(arcs) / np.pi)


def turns(loop: Array) -> Array:
    """The angle by which the loop turns left at the start of each arc."""
    chords, bend = loop[:, 2] - loop[:, 0], np.exp(1j * half_angles(loop))
    return np.angle(chords * bend / np.roll(chords / bend, 1))


def located(arcs: Array, points: Array) -> tuple[Array, Array]:
    """Where each point lies beside its arc: the share of the length, and the distance.

    A share below 0 or above 1 is on the extension of the arc.
    """
    half_chord, angle = (arcs[:, 2] - arcs[:, 0]) / 2, half_angles(arcs)
    angle = np.where(np.abs(angle) < 1e-12, 1e-12, angle)
    z, sin, cos = (points - arcs[:, 0]) / half_chord - 1, np.sin(angle), np.cos(angle)
    power = sin * (np.abs(z) ** 2 - 1) + 2 * cos * z.imag
    distance = np.abs(power * half_chord) / (1 + np.sqrt(np.abs(1 + sin * power)))
    return 0.5 + np.arctan2(z.real * sin, z.imag * sin + cos) / (2 * angle), distance


def divided(arcs: Array, counts: Array) -> tuple[Array, Array]:
    """Each arc cut into its count of equal arcs, and the row that each of those came from."""
    rows = np.repeat(np.arange(len(arcs)), counts)
    steps = np.arange(len(rows)) - (np.cumsum(counts) - counts)[rows]
    return along(arcs[rows], (steps[:, None] + [0, 0.5, 1]) / counts[rows, None]), rows


def flattened(arcs: Array, tolerance: float) -> tuple[Array, Array]:
    """The arcs cut so that each chord is within `tolerance` of its arc, and their first rows."""
    rise = lengths(arcs) * np.abs(half_angles(arcs)) / 4
    return divided(arcs, 1 + np.sqrt(rise / tolerance).astype(int))


def circle_of(points: Array) -> tuple[complex, float]:
    """The centre and the radius of the circle that fits the points best."""
    z = points - points.mean()
    # |z|^2 = 2 Re(z conj(centre)) + constant
    x, y, _ = np.linalg.lstsq(np.c_[2 * z.real, 2 * z.imag, np.ones(len(z))], np.abs(z) ** 2)[0]
    return complex(points.mean() + x + 1j * y), float(np.abs(z - x - 1j * y).mean())


def xy(points: Array) -> Array:
    """Complex points as pairs of coordinates."""
    return np.stack([points.real, points.imag], axis=-1)


def width_of(points: Array) -> float:
    return float(max(np.ptp(points.real), np.ptp(points.imag)))


def signed_area(arcs: Array) -> float:
    """The area that closed loops of arcs enclose, which is positive if they run anticlockwise."""
    angle, (start, _, end) = half_angles(arcs), (arcs - arcs[0, 0]).T
    # A segment of a circle has the area r^2 (a - sin a cos a), which tends to 2/3 r^2 a^3.
    wide = np.where(np.abs(angle) < 1e-4, 1.0, angle)
    shape = np.where(np.abs(angle) < 1e-4, angle / 6, (wide - np.sin(2 * wide) / 2) / (4 * wide**2))
    return float((cross(start, end) / 2 - lengths(arcs) ** 2 * shape).sum())


def area(loop: Array) -> float:
    return abs(signed_area(loop))


def anticlockwise(loop: Array) -> Array:
    return loop if signed_area(loop) > 0 else loop[::-1, ::-1]


def with_ends(arcs: Array, starts: Array, ends: Array) -> Array:
    """The arcs with their ends moved a little. Each keeps its angle, so a line stays straight."""
    return between(starts, ends, half_angles(arcs))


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
