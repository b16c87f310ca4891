"""Mode shapes in a form that any method can give and any other can be compared with."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from .parts import deflection
from .schema import Array

# The relative distance between neighbouring `sample_points`.
_SPACING = np.abs(np.sin(np.linspace(0, np.pi, 161)))


@dataclass(frozen=True, eq=False, kw_only=True)
class _Shape:
    """Called with radii in m and angles in rad, it gives the deflection, and NaN off the plate.

    The largest deflection is +1. The shape of a plain disc varies as cos(n theta), or as sin(n
    theta) if it is the `second` listing of a double mode. The shape of a shaft is called with
    positions along the shaft.
    """

    n: int | None = None  # the nodal diameters, if the shape has only one harmonic
    second: bool = False

    def __call__(self, r: ArrayLike, theta: ArrayLike = 0.0) -> Array:
        return self._deflection(
            *np.broadcast_arrays(np.asarray(r, float), np.asarray(theta, float))
        )[()]

    def __getstate__(self) -> dict[str, object]:
        return {key: value for key, value in vars(self).items() if key != "_deflection"}

    @cached_property
    def _deflection(self) -> deflection.Deflection:
        raise NotImplementedError


@dataclass(frozen=True, eq=False)
class LineShape(_Shape):
    """Values along a radius or a shaft.

    The dot product of the `weighted` values of two shapes is their mass-weighted inner product.
    """

    positions: Array
    values: Array
    weighted: Array

    @cached_property
    def _deflection(self) -> deflection.Deflection:
        if self.n is None:
            return deflection.along_shaft(self.positions, self.values)
        return deflection.radial(self.positions, self.values, self.n, self.second)


@dataclass(frozen=True, eq=False)
class Grid:
    """Points (x + iy) of one sector, joined by flat triangles."""

    points: Array
    triangles: Array
    sectors: int = 1
    sides: Array | None = None  # a row of point numbers for each side of a finite element

    @classmethod
    def polar(cls, radii: Array, angles: Array) -> "Grid":
        """A polar grid. Its points are numbered along one radial line after another."""
        number = np.arange(len(radii) * len(angles)).reshape(len(angles), -1)
        a, b, c, d = number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]
        triangles = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
        return cls(np.outer(np.exp(1j * angles), radii).ravel(), triangles)

    def whole(self) -> "Grid":
        """The grid of all sectors."""
        copies = np.arange(self.sectors)
        points = np.outer(np.exp(2j * np.pi * copies / self.sectors), self.points).ravel()
        triangles = self.triangles + len(self.points) * copies[:, None, None]
        if self.sides is None:
            return Grid(points, triangles.reshape(-1, 3))
        sides = np.concatenate(self.sides + len(self.points) * copies[:, None, None])
        return Grid(points, triangles.reshape(-1, 3), sides=sides)

    def areas(self) -> Array:
        """Each point's share of the area."""
        a, b, c = self.points[self.triangles].T
        third = np.abs(cross(b - a, c - a)) / 6
        return np.bincount(self.triangles.ravel(), np.repeat(third, 3), len(self.points))


@dataclass(frozen=True, eq=False)
class FieldShape(_Shape):
    """Values on a grid. Each sector repeats the one before, with the phase shift of `index`."""

    grid: Grid
    values: Array
    index: int = 0

    def whole(self) -> Array:
        """Real values at the points of `grid.whole()`."""
        phases = np.exp(2j * np.pi * self.index * np.arange(self.grid.sectors) / self.grid.sectors)
        return np.outer(phases, self.values).real.ravel()

    @cached_property
    def _deflection(self) -> deflection.Deflection:
        if self.n is None:
            return deflection.on_triangles(self.grid.whole(), self.whole())
        return deflection.on_circles(self.grid.whole().points, self.whole(), self.n, self.second)


Shape = LineShape | FieldShape


def cross(a: Array, b: Array) -> Array:
    """The cross product of plane vectors given as x + iy; positive if b lies anticlockwise of a."""
    return (a.conj() * b).imag


def sample_points(start: float, end: float, count: int = len(_SPACING)) -> Array:
    """The points at which line shapes are sampled.

    They are closer together near the ends, where boundary layers lie.
    """
    return start + (end - start) * (1 - np.cos(np.linspace(0, np.pi, count))) / 2


def radial_shape(r: Array, values: Array, mass_per_area: Array | float = 1.0) -> LineShape:
    """The shape that has `values` at the radii `r`, which must come from `sample_points`."""
    return LineShape(r, values, values * np.sqrt(r * mass_per_area * _SPACING))
