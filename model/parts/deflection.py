"""A mode's deflection anywhere on the disc, normalised the same way for every method."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np

from ..schema import Array

if TYPE_CHECKING:
    from ..shapes import Grid

Deflection = Callable[[Array, Array], Array]
# A radius that is typed for an edge may miss it by round-off, up to this fraction of the span.
_ON_EDGE = 1e-9
# A curved outline may lie outside a straight-sided triangle by this fraction of its height.
_BULGE = 0.25
# The number of nearest triangles that are searched for a point; enough for the strongest grading.
_CANDIDATES = 24


def radial(radii: Array, values: Array, n: int, second: bool) -> Deflection:
    """w(r) cos(n theta), or for the `second` member of a double mode w(r) sin(n theta)."""
    from scipy.interpolate import CubicSpline

    spline = CubicSpline(radii, values)
    turning_points = spline.derivative().roots(extrapolate=False)
    extremes = spline(np.r_[radii[[0, -1]], turning_points[np.isfinite(turning_points)]])
    peak, slack = extremes[np.abs(extremes).argmax()], _ON_EDGE * np.ptp(radii)

    def deflection(r: Array, theta: Array) -> Array:
        on_plate = (radii[0] - slack <= r) & (r <= radii[-1] + slack)
        wave = np.sin(n * theta) if second else np.cos(n * theta)
        return np.where(on_plate, spline(r) / peak * wave, np.nan)

    return deflection


def along_shaft(positions: Array, values: Array) -> Deflection:
    """The deflection of a shaft's mode, linear between the given positions."""
    x, first = np.unique(positions, return_index=True)
    unit = values[first] / values[np.abs(values).argmax()]
    return lambda at, _: np.interp(at, x, unit, left=np.nan, right=np.nan)


def on_circles(points: Array, values: Array, n: int, second: bool) -> Deflection:
    """The harmonic n of a plain disc's 2-D mode, whose nodes are evenly spaced on circles."""
    radii = np.abs(points)
    order = np.argsort(radii)
    starts = np.r_[0, 1 + np.flatnonzero(np.diff(radii[order]) > 1e-10 * radii.max())]
    # The nodes between two sectors appear twice, so each circle's wave is fitted, not summed.
    waves = np.c_[np.cos(n * np.angle(points)), np.sin(n * np.angle(points))]
    fits = [np.linalg.lstsq(waves[own], values[own])[0] for own in np.split(order, starts[1:])]
    amplitudes = np.array(fits) @ [1, 1j]
    in_phase = (amplitudes / amplitudes[np.abs(amplitudes).argmax()]).real
    return radial(radii[order][starts], in_phase, n, second)


def on_triangles(grid: "Grid", values: Array) -> Deflection:
    """The deflection of a blade's mode, linear between the nodes of the grid."""
    unit, locate = values / values[np.abs(values).argmax()], locator(grid)

    def deflection(r: Array, theta: Array) -> Array:
        corners, weights = locate((r * np.exp(1j * theta)).ravel())
        return np.sum(weights * unit[corners], axis=1).reshape(r.shape)

    return deflection


def locator(grid: "Grid") -> Callable[[Array], tuple[Array, Array]]:
    """A function that finds the triangle of each point x + iy.

    It returns the triangle's corners and their weights. The weights are NaN outside the plate.
    """
    from scipy.spatial import KDTree

    corners = grid.points[grid.triangles]
    centres = corners.mean(axis=1)
    tree = KDTree(np.c_[centres.real, centres.imag])

    def locate(z: Array) -> tuple[Array, Array]:
        near = tree.query(np.c_[z.real, z.imag], k=min(_CANDIDATES, len(centres)))[1]
        offsets = corners[near] - z[:, None, None]
        areas = (np.roll(offsets, -1, axis=2).conj() * np.roll(offsets, -2, axis=2)).imag
        weights = areas / areas.sum(axis=2, keepdims=True)
        each, best = np.arange(len(z)), weights.min(axis=2).argmax(axis=1)
        own = weights[each, best]
        on_plate = own.min(axis=1, keepdims=True) > -_BULGE
        return grid.triangles[near[each, best]], np.where(on_plate, own, np.nan)

    return locate
