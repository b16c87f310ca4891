"""Designing a saw's tensioning: where to put a band, and how much to thin it."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice

import numpy as np

from ...methods.analysis import Result, analysis
from ...methods.choice import AppliedMethod, MethodSpec, choose
from ...model import Band, Case, DiscCase, InputError
from ...model.errors import require
from ...model.harmonics import running_loads
from ...model.io.quantities import RPM
from ...model.results import Settings
from ...model.schema import Array
from ..operating import CUSTOMARY_STIFFNESS, limits
from ..results import Limits
from ..rim import harmonics_summed
from ..search.bounds import PlainBound
from ..search.lowest import lowest_limit, unstable_harmonics
from ..search.paths import LoadPath, speed_path, tensioning_path
from ..search.pencils import Pencils, modes_of
from ..search.solver import LimitSolver

_UNIT = 1e-4  # the thinning at which a band's prestress stiffness is assembled


@dataclass(frozen=True)
class Candidate:
    """A band at its best thinning. It is `feasible` if the rim is as stiff as required."""

    from_radius_m: float
    to_radius_m: float
    thinning: float
    critical_speed_rpm: float
    rim_stiffness_n_per_m: float | None
    flat_margin: float | None  # 1 - thinning / the thinning that dishes the cold blade at rest
    feasible: bool


@dataclass(frozen=True)
class Tensioning(Result):
    """The result of `tension`. If no band is feasible, `best` is the stiffest one.

    `by_position` and `by_thinning` show the trade-off; `limits` are those of the best band.
    """

    case: Case
    method: str
    best: Candidate
    margin: float
    required_stiffness_n_per_m: float
    untensioned_critical_speed_rpm: float
    by_position: tuple[Candidate, ...]
    by_thinning: tuple[Candidate, ...]
    limits: Limits
    notes: tuple[str, ...]

    @property
    def verdict(self) -> str:
        """A pass needs the band's own `limits` to bear the search out."""
        if not self.best.feasible:
            return "fail"
        shown = self.limits.critical_speed_rpm and self.limits.stiff_enough
        return "pass" if shown else "undecided"


class _Trial:
    """One band position, for any thinning. Meshes are sized for harmonics up to `highest_n`."""

    def __init__(
        self, chosen: AppliedMethod, start: float, width: float, highest_n: int, required: float
    ) -> None:
        self.band, self.required = Band(start, start + width, _UNIT), required
        self.case: DiscCase = replace(chosen.case, tensioning=(self.band,))
        assert chosen.method.harmonics and chosen.method.point_load
        *_, harmonics = islice(
            chosen.method.harmonics(self.case, (2 * highest_n, 0), Settings()), 2
        )
        self.level, self.bound = Pencils(self.case, harmonics), PlainBound(self.case)
        self.series = chosen.method.point_load(harmonics_summed(0, highest_n), 10)
        self._first = 2  # the n that was critical last, and is the likeliest to be so again

    @cached_property
    def dishing(self) -> float:
        """The least thinning that buckles the cold blade at rest."""
        cold = running_loads(self.case) | {"spin": 0.0, "heat": 0.0}
        path = replace(tensioning_path(self.case), other_loads=cold)
        return _UNIT * lowest_limit(self.level, self.bound, path).t

    def _speeds(self, thinning: float) -> LoadPath:
        path = speed_path(self.case)
        return replace(path, other_loads=path.other_loads | {"tensioning": thinning / _UNIT})

    def critical_speed(self, thinning: float) -> float:
        """In rad/s. Where there is none, it is minus the depth to which the harmonic has buckled
        at rest, so that a search can climb out."""
        path = self._speeds(thinning)
        lowest = lowest_limit(self.level, self.bound, path, first=1, guess=self._first)
        self._first = lowest.n
        if lowest.t:
            return math.sqrt(min(lowest.t, path.largest))
        return -math.sqrt(-self._depth(path, 0.0))

    def _depth(self, path: LoadPath, t: float) -> float:
        """The lowest omega^2 of the backward waves that are unstable, or zero if none is."""
        harmonics = map(self.level.harmonic, unstable_harmonics(self.level, self.bound, path, t))
        return min([0.0, *(modes_of(h, h.stiffness(path.at(t), True))[0][0] for h in harmonics)])

    @cached_property
    def _standing(self) -> tuple[Array, Array, Array]:
        harmonics = [self.level.harmonic(n) for n in self.series.orders]
        loads = running_loads(self.case) | {"tensioning": 0.0}
        base = np.array([h.stiffness(loads, standing=True) for h in harmonics])
        per_thinning = np.array([h.prestress["tensioning"] / _UNIT for h in harmonics])
        return base, per_thinning, np.array([h.rim for h in harmonics])

    def stiffness(self, thinning: float) -> float:
        """At the running speed. Past a limit it is minus the depth of the instability."""
        path, square = self._speeds(thinning), self.case.speed**2
        if depth := self._depth(path, square):
            return float(depth)
        base, per_thinning, rim = self._standing
        deflections = np.linalg.solve(base + thinning * per_thinning, rim[..., None])[..., 0]
        return 1 / float(self.series.weights @ np.sum(rim * deflections, axis=1))

    def candidate(self, thinning: float) -> Candidate:
        stiffness = self.stiffness(thinning)
        return Candidate(
            self.band.from_radius,
            self.band.to_radius,
            thinning,
            max(self.critical_speed(thinning), 0) / RPM,
            stiffness if stiffness > 0 else None,
            1 - thinning / self.dishing if self.dishing else None,
            stiffness >= self.required and stiffness > 0,
        )

    def best(self, margin: float) -> Candidate:
        """Speed and stiffness each have one peak in the thinning, so brackets find the optimum."""
        from scipy.optimize import brentq

        most = min((1 - margin) * self.dishing, 0.05)
        fastest = _peak(self.critical_speed, 0, most)
        wanted = max(self.required * (1 + 2.5e-3), 1e-6)  # clear of the stiffness's error bar
        if self.stiffness(fastest) >= wanted:
            return self.candidate(fastest)
        stiffest = _peak(self.stiffness, 0, most)
        if self.stiffness(stiffest) < wanted:
            return replace(self.candidate(stiffest), feasible=False)
        return self.candidate(
            brentq(lambda t: self.stiffness(t) - wanted, stiffest, fastest, xtol=1e-9 * most)
        )


def _peak(function: Callable[[float], float], low: float, high: float) -> float:
    """Where a function with one peak is largest."""
    from scipy.optimize import minimize_scalar

    step = 1e-5 * (high - low)
    for end, inside in ((high, high - step), (low, low + step)):
        if function(end) > function(inside) or not step:
            return end
    return float(
        minimize_scalar(lambda x: -function(x), bounds=(low, high), options={"xatol": step}).x
    )


def _merit(candidate: Candidate) -> float:
    if candidate.feasible:
        return candidate.critical_speed_rpm
    return -1 / (
        candidate.rim_stiffness_n_per_m or 1e-3 * (1 + 1e-6 * candidate.critical_speed_rpm)
    )


@analysis
def tension(
    case: Case,
    method: MethodSpec | None = None,
    *,
    width: float | None = None,
    margin: float = 0.2,
    required_stiffness: float = CUSTOMARY_STIFFNESS,
) -> Tensioning:
    """The position and thinning of one uniform band that give the largest critical speed.

    The band, `width` wide (default: the case's first band's, or a tenth of the blade's width),
    replaces the case's. Its thinning stays `margin` below that which dishes the cold blade at
    rest, and the rim keeps `required_stiffness` at the case's speed and heating.
    """
    if not isinstance(case, DiscCase):
        raise InputError("", "tensioning is for discs; give a case with [disc]")
    chosen = choose(case, method or "fem-ring", "harmonics", simplify=True)
    require(
        not chosen.method.rim,
        "--method",
        "fem is too slow to search with; use fem-ring, then limits",
    )
    disc = chosen.case.disc
    require(
        disc.outer_edge == "free" != disc.inner_edge,
        "disc.outer_edge",
        "a saw needs a free rim and a held collar",
    )
    require(
        disc.theory == "kirchhoff", "disc.theory", 'must be "kirchhoff" for the rim\'s stiffness'
    )
    require(0 <= margin < 1, "--margin", "must be from 0 to under 1")
    require(required_stiffness >= 0, "--stiffness", "must be zero or greater")
    a, b = disc.inner_radius, disc.outer_radius
    if width is None:
        own = [band.to_radius - band.from_radius for band in case.tensioning]
        width = min(own[0], b - a) if own else (b - a) / 10
    require(
        0.005 * (b - a) <= width <= b - a,
        "--width",
        f"must be from {5 * (b - a):g} to {1e3 * (b - a):g} mm",
    )
    bare = replace(chosen.case, tensioning=())
    highest_n = (
        LimitSolver(replace(chosen, case=bare), Settings()).highest_n_for_critical_speed() + 3
    )

    def best_at(start: float) -> Candidate:
        return _Trial(chosen, float(start), width, highest_n, required_stiffness).best(margin)

    starts = np.unique(np.linspace(a, b - width, 17))
    scanned = [best_at(start) for start in starts]
    peak = int(np.argmax([_merit(candidate) for candidate in scanned]))
    best, step = scanned[peak], float(np.ptp(starts)) / 16
    for _ in range(7):  # Halving the step copes with the jump where feasibility ends.
        step /= 2
        near = [
            s for s in (best.from_radius_m - step, best.from_radius_m + step) if a < s < b - width
        ]
        best = max([best, *map(best_at, near)], key=_merit)
    trial = _Trial(chosen, best.from_radius_m, width, highest_n, required_stiffness)
    tensioned = replace(chosen.case, tensioning=(replace(trial.band, thinning=best.thinning),))
    checked = limits(tensioned, method, required_stiffness=required_stiffness)
    notes = list(chosen.notes)
    if checked.critical_speed_rpm is not None:
        best = replace(best, critical_speed_rpm=checked.critical_speed_rpm)
    if not best.feasible:
        notes.append(
            "No band keeps the rim stiff enough; the stiffest is shown. Lower --stiffness or the "
            "speed, or thicken the blade."
        )
    return Tensioning(
        case,
        chosen.name,
        best,
        margin,
        required_stiffness,
        max(trial.critical_speed(0), 0) / RPM,
        tuple(scanned),
        tuple(trial.candidate(float(t)) for t in np.linspace(0, min(trial.dishing, 0.05), 21)),
        checked,
        tuple(notes),
    )
