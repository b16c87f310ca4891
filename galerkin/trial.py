"""Trial functions: the papers' own, and a series that converges."""

import math
from collections.abc import Sequence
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


class Trial(Protocol):
    @property
    def cuts(self) -> Array:
        """Radii between which 16 Gauss points integrate products of the functions."""

    @property
    def alike_from(self) -> float:
        """The n from which all harmonics have the same functions."""

    def at(self, n: int, r: Array) -> Array:
        """w, w' and w'' as an array of 3 x radii x functions."""


# The radius of a solid disc's core segment, as a fraction of the outer radius. A cone or a heated
# centre is not smooth there, but so small a core has too little energy to slow the series.
_CORE = 0.02
ZHODZISHSKY = ((0, 1, 2),)
VLASOV = ((0, 1, 2), (0, 2, 3))
# differentiates a quintic that is given by its coefficients
_DERIVATIVE = np.diag(np.arange(1.0, 6), 1)


@dataclass(frozen=True, eq=False)
class PaperFunctions:
    """(r - a)^2 times three powers of r, mixed so that the rim has no moment and no shear."""

    case: DiscCase
    powers: tuple[tuple[int, ...], ...]
    cuts = np.zeros(0)
    alike_from = math.inf

    def at(self, n: int, r: Array) -> Array:
        b, nu = self.case.disc.outer_radius, self.case.material.poisson_ratio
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
    knots = [*case.knots, *case.band_edges]
    if disc.is_solid:
        knots.append(min([_CORE * disc.outer_radius, *(r / 2 for r in knots if r)]))
    return np.array(break_points(disc.inner_radius, disc.outer_radius, knots))


@dataclass(frozen=True, eq=False)
class LegendreSeries:
    """Functions whose second derivative in s = ln r is a Legendre polynomial on one segment.

    Value and slope are continuous by construction, and the curvature is free to jump. In ln r
    the singularity at the centre is infinitely far away, so a small bore costs few terms.
    """

    case: DiscCase
    terms: tuple[int, ...]  # for each segment

    @property
    def alike_from(self) -> float:
        return 2 if self.case.disc.is_solid else 0

    @property
    def cuts(self) -> Array:
        shares = [(1 - np.cos(np.linspace(0, np.pi, 2 + count // 4))) / 2 for count in self.terms]
        spans = zip(pairwise(segments(self.case)), shares)
        return np.concatenate([a * (b / a) ** share if a else b * share for (a, b), share in spans])

    def at(self, n: int, r: Array) -> Array:
        """w, w' and w'' as an array of 3 x radii x functions.

        The rim's deflection and slope each belong to at most one function, so that a stiff spring
        there causes no round-off in the others.
        """
        disc, radii = self.case.disc, segments(self.case)
        r, rim, counts = np.append(r, radii[-1]), disc.outer_support, np.array(self.terms)
        held = [order for order in (0, 1) if rim.rigid[order] or rim.springs[order]]
        counts[log_lengths(self.case).argmax()] += len(held)  # Each rim condition removes one term.
        first = radii[int(disc.is_solid)]
        s, edges = np.log(np.maximum(r, first) / first), np.log(radii[radii >= first] / first)
        line = np.array([[1 + 0 * s, s], [0 * s, 1 + 0 * s], [0 * s, 0 * s]]).transpose(0, 2, 1)
        spans = zip(pairwise(edges), counts[int(disc.is_solid) :])
        table = np.concatenate(
            [line, *(_segment(s, *span, count) for span, count in spans)], axis=2
        )
        x = np.maximum(r, first)[:, None]
        table = np.array([table[0], table[1] / x, (table[2] - table[1]) / x**2])
        if disc.is_solid:
            table = np.concatenate(
                [_core(n, r, first, counts[0], table[..., :2]), table[..., 2:]], axis=2
            )
        else:
            table = np.delete(table, np.flatnonzero(disc.inner_support.rigid), axis=2)
        inner = disc.inner_support
        own = 2 - sum(inner.rigid) if any(inner.springs) else 0
        return _with_rim(table, held, rim.rigid, own)[:, :-1]


def log_lengths(case: DiscCase) -> Array:
    """The length of each segment in ln r. A solid disc's core counts as a short segment."""
    radii = segments(case)
    return np.diff(np.log(np.maximum(radii, radii[1] / 2 if case.disc.is_solid else 0)))


def _core(n: int, r: Array, radius: float, count: int, line: Array) -> Array:
    """Polynomials in r up to `radius`, continued beyond it by 1 and ln r, the columns of `line`.

    The energy is finite only if w(0) = 0 for n > 0, and w'(0) = 0 for n other than 1.
    """
    x, one = np.append(r, radius), np.ones(len(r) + 1)
    lowest = {0: [[one, 0 * x, 0 * x]], 1: [[x / radius, one / radius, 0 * x]]}.get(n, [])
    inside = np.dstack(
        [
            *np.array(lowest),
            _segment(x / radius, 0.0, 1.0, count) / radius ** np.arange(3)[:, None, None],
        ]
    )
    outside = line @ np.array([inside[0, -1], radius * inside[1, -1]])
    return np.where((r <= radius)[:, None], inside[:, :-1], outside)


def _with_rim(table: Array, held: list[int], rigid: Sequence[bool], own: int) -> Array:
    """Combine the functions so that they fit the rim, which is the last radius of the table.

    The derivatives of the `held` orders become zero at the rim. For each of those orders that is
    not `rigid`, one function is added that is not zero there. The first `own` functions move the
    inner edge's springs, and are not mixed into the others.
    """
    if not held:
        return table
    at_rim, size = table[held, -1], table.shape[2]
    lifts = np.vstack([np.zeros((own, len(held))), np.linalg.pinv(at_rim[:, own:])])
    inner = np.eye(size, own) - lifts @ at_rim[:, :own]
    rest = np.pad(null_space(at_rim[:, own:]), ((own, 0), (0, 0)))
    return table @ np.c_[inner, rest, lifts[:, [not rigid[order] for order in held]]]


def _segment(s: Array, start: float, end: float, count: int) -> Array:
    half = (end - start) / 2
    series = np.diag(np.sqrt((np.arange(count) + 0.5) / half))
    basis = legendre.legvander(np.clip((s - start) / half - 1, -1, 1), count + 1)
    started = (s > start)[:, None]
    slope = started * (basis[:, :-1] @ legendre.legint(series, 1, lbnd=-1, scl=half))
    value = started * (basis @ legendre.legint(series, 2, lbnd=-1, scl=half))
    value += slope * np.maximum(s - end, 0)[:, None]
    return np.array([value, slope, (started & (s <= end)[:, None]) * (basis[:, :-2] @ series)])
