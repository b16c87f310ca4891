"""Functions of the radius as piecewise Chebyshev series, accurate to round-off."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.polynomial import chebyshev

from ..model.schema import Array

_ORDER = 18  # This many terms reach round-off on the panels that `Panels.between` makes.
_NODES = chebyshev.chebpts1(_ORDER)  # Interior points only, so that a jump is never sampled.
_TO_SERIES = np.linalg.inv(chebyshev.chebvander(_NODES, _ORDER - 1))
_ANTIDERIVATIVE = chebyshev.chebint(_TO_SERIES, lbnd=-1)
_RUNNING = chebyshev.chebvander(_NODES, _ORDER) @ _ANTIDERIVATIVE
_TOTAL = _ANTIDERIVATIVE.sum(axis=0)


def break_points(start: float, end: float, candidates: Iterable[float]) -> list[float]:
    """The ends and the distinct candidates between them."""
    gap, points = 1e-9 * end, [start]
    for r in sorted(candidates):
        if points[-1] + gap < r < end - gap:
            points.append(r)
    return [*points, end]


@dataclass(frozen=True, eq=False)
class Panels:
    """Intervals of the radius. Values on them are arrays of panels x nodes."""

    edges: Array

    @classmethod
    def between(cls, breaks: list[float], rate: float = 0.0) -> "Panels":
        """Panels short enough for log r, and for functions that vary like exp(rate r)."""
        edges = [breaks[0]]
        for start, end in pairwise(breaks):
            steps = np.geomspace(start, end, 1 + math.ceil(math.log(end / start) / 0.5))
            for low, high in pairwise(steps):
                edges.extend(np.linspace(low, high, 2 + int(rate * (high - low) / 4))[1:])
        return cls(np.array(edges))

    @property
    def half_widths(self) -> Array:
        return np.diff(self.edges)[:, None] / 2

    @property
    def nodes(self) -> Array:
        return self.edges[:-1, None] + self.half_widths * (_NODES + 1)

    def series(self, values: Array) -> Array:
        return values @ _TO_SERIES.T

    def evaluate(self, values: Array, r: Array, derivative: int = 0) -> Array:
        """Interpolate the values, or a derivative of them, at the radii r.

        A radius on an edge belongs to the outer panel. Inside the first edge, the value there is
        used.
        """
        panel = np.searchsorted(self.edges[1:-1], r * (1 + 1e-12), side="right")
        half, r = self.half_widths[panel, 0], np.maximum(r, self.edges[0])
        series = chebyshev.chebder(self.series(values), derivative, axis=-1)
        basis = chebyshev.chebvander((r - self.edges[panel]) / half - 1, _ORDER - 1 - derivative)
        return np.einsum("...qk,qk->...q", series[..., panel, :], basis) / half**derivative

    def integral(self, values: Array) -> tuple[Array, float]:
        """The integral from the first edge to each node, and to the last edge."""
        scaled = values * self.half_widths
        ends = np.cumsum(scaled @ _TOTAL)
        return scaled @ _RUNNING.T + np.r_[0, ends[:-1]][:, None], float(ends[-1])

    def propagators(self, matrix: Array) -> tuple[Array, Array]:
        """For y' = matrix y: the maps from y at a panel's start to y at its nodes and its end."""
        count, _, size, _ = matrix.shape
        scaled = matrix * self.half_widths[:, :, None, None]
        kernel = np.einsum("ij,pjab->piajb", _RUNNING, scaled).reshape(count, _ORDER * size, -1)
        start = np.tile(np.eye(size), (count, _ORDER, 1))
        inside = np.linalg.solve(np.eye(_ORDER * size) - kernel, start).reshape(matrix.shape)
        return inside, np.eye(size) + np.einsum("j,pjab,pjbc->pac", _TOTAL, scaled, inside)
