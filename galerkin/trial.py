"""Trial functions: the papers' own, and a series that converges."""

import math
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise
from typing import Protocol

import numpy as np
from numpy.polynomial import legendre
from scipy.linalg import null_space

from ..model import DiscCase
from ..model.schema import Array
from .panels import break_points
from .properties import isotropic


class Trial(Protocol):
    @property
    def cuts(self) -> Array:
        """Radii between which 16 Gauss points integrate products of the functions."""

    @property
    def depends_on_n(self) -> bool: ...

    def at(self, n: int, r: Array) -> Array:
        """w, w' and w'' as an array of 3 x radii x functions."""


ZHODZISHSKY = ((0, 1, 2),)
VLASOV = ((0, 1, 2), (0, 2, 3))
_DERIVATIVE = np.diag(np.arange(1.0, 6), 1)  # of a quintic's coefficients


@dataclass(frozen=True, eq=False)
class PaperFunctions:
    """(r - a)^2 times three powers of r, mixed so that the rim has no moment and no shear."""

    case: DiscCase
    powers: tuple[tuple[int, ...], ...]
    cuts = np.zeros(0)
    depends_on_n = True

    def at(self, n: int, r: Array) -> Array:
        b, nu = self.case.disc.outer_radius, isotropic(self.case).poisson_ratio
        c = self.case.disc.inner_radius / b
        terms, (w, w1, w2, w3) = _shifted_powers(c)
        moment = w2 + nu * (w1 - n**2 * w)
        shear = w3 + w2 - (1 + (2 - nu) * n**2) * w1 + (3 - nu) * n**2 * w
        mixed = np.array(
            [_cross(moment[list(p)], shear[list(p)]) @ terms[list(p)] for p in self.powers]
        ).T
        slope = _DERIVATIVE @ mixed / b
        return np.vander(r / b - c, 6, increasing=True) @ np.array(
            [mixed, slope, _DERIVATIVE @ slope / b]
        )


@lru_cache(maxsize=1)
def _shifted_powers(c: float) -> tuple[Array, Array]:
    """Row j is (x - c)^2 x^j in powers of x - c, which stay apart on a narrow ring.

    Also returns each row's value and first three derivatives at the rim.
    """
    terms = np.array(
        [[0, 0, *(math.comb(j, k) * c ** (j - k) for k in range(4))] for j in range(4)]
    )
    rim = [(1 - c) ** np.arange(6) @ np.linalg.matrix_power(_DERIVATIVE, d) for d in range(4)]
    return terms, np.array(rim) @ terms.T


def _cross(a: Array, b: Array) -> Array:
    return a[[1, 2, 0]] * b[[2, 0, 1]] - a[[2, 0, 1]] * b[[1, 2, 0]]


def segments(case: DiscCase) -> Array:
    """The radii between which the deflection is smooth."""
    disc = case.disc
    knots = [*disc.thickness_knots, *case.band_edges]
    return np.array(break_points(disc.inner_radius, disc.outer_radius, knots))


@dataclass(frozen=True, eq=False)
class LegendreSeries:
    """Functions whose second derivative in s = ln r is a Legendre polynomial on one segment.

    Value and slope are continuous by construction, and the curvature is free to jump. In ln r
    the singularity at the centre is infinitely far away, so a small bore costs few terms.
    """

    case: DiscCase
    terms: tuple[int, ...]  # for each segment
    depends_on_n = False

    @property
    def cuts(self) -> Array:
        angles = [np.linspace(0, np.pi, 2 + count // 4) for count in self.terms]
        spans = pairwise(segments(self.case))
        return np.concatenate(
            [a * (b / a) ** ((1 - np.cos(angle)) / 2) for (a, b), angle in zip(spans, angles)]
        )

    def at(self, n: int, r: Array) -> Array:
        disc = self.case.disc
        inner, outer = map(sum, disc.restraints("galerkin"))  # how many of w and w' are zero
        edges = np.log(segments(self.case) / disc.inner_radius)
        s = np.append(np.log(r / disc.inner_radius), edges[-1])
        line = np.array([[1 + 0 * s, s], [0 * s, 1 + 0 * s], [0 * s, 0 * s]]).transpose(0, 2, 1)
        counts = np.array(self.terms)
        counts[np.diff(edges).argmax()] += outer  # what the rim's conditions take away
        pieces = [_segment(s, *span, count) for span, count in zip(pairwise(edges), counts)]
        table = np.concatenate([line[:, :, inner:], *pieces], axis=2)
        w, ws, wss = (table @ null_space(table[:outer, -1]) if outer else table)[:, :-1]
        return np.array([w, ws / r[:, None], (wss - ws) / r[:, None] ** 2])


def _segment(s: Array, start: float, end: float, count: int) -> Array:
    half = (end - start) / 2
    series = np.diag(np.sqrt((np.arange(count) + 0.5) / half))
    basis = legendre.legvander(np.clip((s - start) / half - 1, -1, 1), count + 1)
    started = (s > start)[:, None]
    slope = started * (basis[:, :-1] @ legendre.legint(series, 1, lbnd=-1, scl=half))
    value = started * (basis @ legendre.legint(series, 2, lbnd=-1, scl=half))
    value += slope * np.maximum(s - end, 0)[:, None]
    return np.array([value, slope, (started & (s <= end)[:, None]) * (basis[:, :-2] @ series)])
