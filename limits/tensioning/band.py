"""One tensioning band in one place, and its best thinning."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ...methods.choice import AppliedMethod, choose
from ...model import Band, DiscCase
from ...model.harmonics import running_loads
from ...model.io.quantities import RPM
from ...model.kinds import Task
from ...model.results import Settings
from ...model.schema import Array
from ..rim import harmonics_summed
from ..search.bounds import PlainBound
from ..search.lowest import lowest_limit, unstable_harmonics
from ..search.paths import AT_REST, LoadPath, speed_path, tensioning_path
from ..search.pencils import Pencils, modes_of

if TYPE_CHECKING:
    from ...fem.strength import Stresses

_UNIT = 1e-4  # the thinning at which a band's prestress stiffness is assembled
MOST_THINNING = 0.05  # half of what a case may have; it binds only where the blade never dishes
OF_YIELD = 0.9  # of the thinning that yields; a shop does not roll a band more exactly
_STIFFNESS_MARGIN = 2.5e-3  # keeps the chosen band clear of the stiffness's error bar


@dataclass(frozen=True)
class Candidate:
    """A band at its best thinning. It is `feasible` if the rim is as stiff as required, and
    the stress under the yield strength."""

    from_radius_m: float
    to_radius_m: float
    thinning: float
    critical_speed_rpm: float
    rim_stiffness_n_per_m: float | None
    flat_margin: float | None  # 1 - thinning / the thinning that dishes the cold blade at rest
    feasible: bool
    peak_stress_pa: float | None = None  # von Mises, at rest or running
    thinning_m: float | None = None  # the thickness that is lost


class BandTrial:
    """One band position, for any thinning. Meshes are sized for harmonics up to `highest_n`."""

    def __init__(
        self, chosen: AppliedMethod, start: float, width: float, highest_n: int, required: float
    ) -> None:
        self.band, self.required = Band(start, start + width, _UNIT), required
        self.case: DiscCase = replace(chosen.case, tensioning=(self.band,))
        *_, harmonics = islice(
            chosen.method.solvers.harmonics(self.case, (2 * highest_n, 0), Settings()), 2
        )
        self.level, self.bound = Pencils(self.case, harmonics), PlainBound(self.case)
        self.series = chosen.method.solvers.point_load(harmonics_summed(0, highest_n), 10)
        self._chosen, self._highest_n = chosen, highest_n
        self._first = 2  # the n that was critical last, and is the likeliest to be so again

    @cached_property
    def dishing(self) -> float:
        """The least thinning that buckles the cold blade at rest.

        A few trial functions can miss that several times over, so fem-ring then finds it.
        """
        if self._chosen.name not in ("fem-ring", "galerkin"):
            ring = choose(self.case, "fem-ring", Task.LIMITS)
            start, end = self.band.from_radius, self.band.to_radius
            return BandTrial(ring, start, end - start, self._highest_n, self.required).dishing
        cold = running_loads(self.case) | {"spin": 0.0, "heat": 0.0}
        path = replace(tensioning_path(self.case), other_loads=cold)
        return _UNIT * lowest_limit(self.level, self.bound, path).t

    @cached_property
    def _stresses(self) -> "Stresses":
        from ...fem.strength import ring_stresses

        return ring_stresses(self.case)

    def peak_stress(self, thinning: float) -> float:
        states = (
            loads | {"tensioning": thinning / _UNIT}
            for loads in (AT_REST, running_loads(self.case))
        )
        return max(float(self._stresses.von_mises(loads).max()) for loads in states)

    @cached_property
    def yielding(self) -> float:
        """The least thinning at which it yields, at rest or running."""
        if not (strength := self.case.material.yield_strength):
            return math.inf
        states = AT_REST, running_loads(self.case)
        return _UNIT * min(
            self._stresses.first_yield("tensioning", loads, strength) for loads in states
        )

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
        stiffness, peak = self.stiffness(thinning), self.peak_stress(thinning)
        middle = np.array((self.band.from_radius + self.band.to_radius) / 2)
        return Candidate(
            from_radius_m=self.band.from_radius,
            to_radius_m=self.band.to_radius,
            thinning=thinning,
            critical_speed_rpm=max(self.critical_speed(thinning), 0) / RPM,
            rim_stiffness_n_per_m=stiffness if stiffness > 0 else None,
            flat_margin=1 - thinning / self.dishing if self.dishing else None,
            feasible=stiffness >= self.required
            and stiffness > 0
            and peak <= (self.case.material.yield_strength or math.inf),
            peak_stress_pa=peak,
            thinning_m=thinning * float(self.case.disc.thickness_at(middle)),
        )

    def best(self, margin: float) -> Candidate:
        """Speed and stiffness each have one peak in the thinning, so brackets find the optimum."""
        from scipy.optimize import brentq

        most = min((1 - margin) * self.dishing, OF_YIELD * self.yielding, MOST_THINNING)
        fastest = _peak(self.critical_speed, 0, most)
        wanted = max(self.required * (1 + _STIFFNESS_MARGIN), 1e-6)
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
