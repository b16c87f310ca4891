"""The factors t at which a plain disc's harmonic, of stiffness A + t B, reaches a limit.

Its lowest eigenvalue is concave in t, so it is stable over one range of t at most. From any point
in that range the roots are those of a symmetric, definite problem, and so are real.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.linalg import LinAlgError, eigh, eigvals, eigvalsh, get_lapack_funcs

from ...model import AccuracyError, DiscCase
from ...model.harmonics import Harmonic, Harmonics
from ...model.messages import Message
from ...model.schema import Array
from .paths import AT_REST, Crossing, LoadPath, neutral_harmonics

# The size of one level's cache. All the matrices of a search to n = 1000 would fill the memory.
_KEPT_BYTES = 40e6
# A tilt that is rigid only while unloaded is given this share of a low omega^2, so that
# round-off does not decide whether the unloaded disc is stable.
_TILT_STIFFNESS = 1e-8


class Pencils:
    """The matrix pencils A + t B of a plain disc's harmonics, at one level of refinement.

    `measured` holds the measured omega^2 of the disc at rest and cold, for each n.
    """

    def __init__(
        self, case: DiscCase, harmonics: Harmonics, measured: dict[int, float] | None = None
    ) -> None:
        self.case, self._harmonics, self._measured = case, harmonics, measured or {}
        self._kept: dict[int, Harmonic] = {}

    def harmonic(self, n: int) -> Harmonic:
        if n not in self._kept:
            harmonic = self.prepared(n)
            if len(self._kept) * harmonic.mass.nbytes * (2 + len(harmonic.prestress)) > _KEPT_BYTES:
                self._kept.popitem()
            self._kept[n] = harmonic
        return self._kept[n]

    def prepared(self, n: int) -> Harmonic:
        """A harmonic without its rigid-body mode, shifted to its measured frequency if any."""
        harmonic, case, shift = self._harmonics(n), self.case, 0.0
        if n in neutral_harmonics(case):  # A rigid mode would make every t a root.
            harmonic = harmonic.in_basis(modes_of(harmonic, harmonic.bending)[1][:, 1:])
        elif n == 1 and case.disc.tilts:
            shift = _TILT_STIFFNESS * case.eigenvalue_scale
        if n in self._measured:
            shift = self._measured[n] - modes_of(harmonic, harmonic.stiffness(AT_REST))[0][0]
        return replace(harmonic, bending=harmonic.bending + shift * harmonic.mass)

    def is_stable(self, n: int, path: LoadPath, t: float) -> bool:
        return is_definite(self.harmonic(n).stiffness(path.at(t), path.standing))

    def may_end_before(self, n: int, path: LoadPath, t: float) -> bool:
        """Whether the harmonic's stable range may end before t."""
        return not self.is_stable(n, path, t)

    def limit_at(self, n: int, path: LoadPath, t: float) -> Crossing:
        return Crossing(t, n)

    def _pencil(self, n: int, path: LoadPath) -> tuple[Array, Array]:
        """A and B, scaled so that the unloaded matrix has a diagonal of about one."""
        harmonic = self.harmonic(n)
        a, b = harmonic.stiffness(path.at(0), path.standing), harmonic.prestress[path.load]
        if path.standing and path.load == "spin":
            b = b - n**2 * harmonic.mass
        diagonal = np.abs(np.diag(harmonic.bending + self.case.eigenvalue_scale * harmonic.mass))
        scale = np.outer(diagonal, diagonal) ** -0.5
        return a * scale, path.sign * b * scale

    def stable_range(self, n: int, path: LoadPath) -> tuple[float, float] | None:
        """The range of t in which no mode of the harmonic is past the limit. It may be endless."""
        a, b = self._pencil(n, path)
        if (start := stable_point(a, b, path.typical, path.largest)) is None:
            return None
        below, above = roots_about(a, b, start)
        end = float(above.min(initial=math.inf))
        return float(below.max(initial=0.0)), end if end <= path.largest else math.inf

    def crossings(self, n: int, path: LoadPath, ranks: float = math.inf) -> Iterator[Crossing]:
        """The crossings of the harmonic's lowest `ranks` modes, in ascending t."""
        a, b = self._pencil(n, path)
        if (start := stable_point(a, b, path.typical, path.largest)) is None:
            yield from _crossings_by_inertia(a, b, n, path.largest, ranks)
            return
        below, above = roots_about(a, b, start)
        rising = [Crossing(t=float(t), n=n, rank=rank, rising=True) for rank, t in enumerate(below)]
        falling = [Crossing(float(t), n, rank) for rank, t in enumerate(above)]
        every = (*reversed(rising), *falling)
        yield from (c for c in every if 0 < c.t <= path.largest and c.rank < ranks)


def is_definite(matrix: Array) -> bool:
    return bool(get_lapack_funcs("potrf", [matrix])(matrix)[1] == 0)


def modes_of(harmonic: Harmonic, stiffness: Array) -> tuple[Array, Array]:
    """The eigenpairs, lowest first. The inverse problem is solved, as it suits the low ones."""
    ratios = np.abs(np.diag(harmonic.bending) / np.diag(harmonic.mass))
    for shift in max(ratios.min(), 1e-9 * float(np.median(ratios))) * 4.0 ** np.arange(60):
        try:
            inverses, vectors = eigh(harmonic.mass, stiffness + shift * harmonic.mass)
        except LinAlgError:
            continue
        return 1 / np.maximum(inverses[::-1], 1e-16 * inverses[-1]) - shift, vectors[:, ::-1]
    raise AccuracyError(Message.error("limit_search.prestress_too_large"))


def stable_point(a: Array, b: Array, typical: float, largest: float) -> float | None:
    """A t from 0 to `largest` at which A + t B is positive definite, or None if there is none.

    A vector that has negative energy at one t has negative energy at every t on one side of it. So
    each trial rules out at least half of the range that is left.
    """
    t, low, high = 0.0, 0.0, largest
    while not is_definite(matrix := a + t * b):
        x = eigh(matrix, subset_by_index=(0, 0), check_finite=False)[1][:, 0]
        value, slope = (float((x.conj() @ part @ x).real) for part in (a, b))
        if slope > 0:
            low = max(t, -value / slope)
        else:
            high = min(t, -value / slope) if slope else low
        if high - low <= 1e-12 * max(low, typical):
            return None
        t = min((low + high) / 2, 2 * max(low, typical))
    return t


def roots_about(a: Array, b: Array, start: float) -> tuple[Array, Array]:
    """The roots below and above a stable point, each nearest first."""
    inverses = eigvalsh(-b, a + start * b, check_finite=False)
    inverses = inverses[np.abs(inverses) > 1e-200]
    return start + 1 / inverses[inverses < 0], start + 1 / inverses[inverses > 0][::-1]


def _crossings_by_inertia(
    a: Array, b: Array, n: int, largest: float, ranks: float
) -> Iterator[Crossing]:
    """The crossings of a pencil that has no stable point.

    Its roots may be complex, and round-off makes real roots look complex too. So the real part of
    every root is a candidate. The number of negative eigenvalues between the candidates decides
    which of them are real roots.
    """
    from scipy.optimize import brentq

    def eigenvalue(t: float, rank: int) -> float:
        return float(eigvalsh(a + t * b, subset_by_index=(rank, rank), check_finite=False)[0])

    def negatives(t: float) -> int:
        return int((eigvalsh(a + t * b, check_finite=False) < 0).sum())

    top, bottom = eigvals(a, -b, homogeneous_eigvals=True)
    finite = np.abs(bottom) > 1e-100 * np.abs(top)
    candidates = np.sort((top[finite] / bottom[finite]).real)
    candidates = candidates[(candidates > 0) & (candidates < largest)]
    start, before = 0.0, negatives(0.0)
    for end in (*np.sqrt(candidates[1:] * candidates[:-1]), largest):
        after = negatives(end)
        crossed = [k for k in range(min(before, after), max(before, after)) if k < ranks]
        roots = [(brentq(eigenvalue, start, end, (k,), 1e-14 * end, 1e-13), k) for k in crossed]
        yield from (
            Crossing(t=float(t), n=n, rank=rank, rising=after < before) for t, rank in sorted(roots)
        )
        start, before = end, after
