"""One tensioning band in one place, and its best thinning."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from ...methods.choice import AppliedMethod, choose
from ...model import Band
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
# The search stops at half the thinning that a case may have. Only a blade that never dishes gets
# that far.
MOST_THINNING = 0.05
# The fraction of the yielding thinning that may be used. A shop cannot roll a band more exactly.
YIELD_FRACTION = 0.9
_STIFFNESS_MARGIN = 2.5e-3  # keeps the chosen band clear of the stiffness's error bar


@dataclass(frozen=True)
class Candidate:
    """A band at one position and thinning, with what it does for the blade.

    It is `feasible` if the rim is as stiff as required and the stress is below the yield strength.
    """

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
    """The plain disc with a band at one position, which can be solved for any thinning.

    Its mesh is sized for harmonics up to `highest_n`. `required` is the rim's stiffness in N/m.
    """

    def __init__(
        self, chosen: AppliedMethod, start: float, width: float, highest_n: int, required: float
    ) -> None:
        self.band, self.required = Band(start, start + width, _UNIT), required
        self.case = replace(chosen.disc_case, tensioning=(self.band,))
        *_, harmonics = islice(
            chosen.method.solvers.harmonics(self.case, (2 * highest_n, 0), Settings()), 2
        )
        self.level, self.bound = Pencils(self.case, harmonics), PlainBound(self.case)
        self.series = chosen.method.solvers.point_load(harmonics_summed(0, highest_n), 10)
        self._chosen, self._highest_n = chosen, highest_n
        self._critical_n = 2  # The n that was critical last is likely to be critical again.

    @cached_property
    def dishing(self) -> float:
        """The least thinning that buckles the cold blade at rest.

        A method with only a few trial functions can be wrong here by a large factor, so fem-ring is
        used in its place.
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
        """The largest von Mises stress, at rest and cold or running."""
        states = (
            loads | {"tensioning": thinning / _UNIT}
            for loads in (AT_REST, running_loads(self.case))
        )
        return max(float(self._stresses.von_mises(loads).max()) for loads in states)

    @cached_property
    def yielding(self) -> float:
        """The least thinning at which the blade yields, at rest or running."""
        if not (strength := self.case.material.yield_strength):
            return math.inf
        states = AT_REST, running_loads(self.case)
        return _UNIT * min(
            self._stresses.first_yield("tensioning", loads, strength) for loads in states
        )

    def _speed_path(self, thinning: float) -> LoadPath:
        path = speed_path(self.case)
        return replace(path, other_loads=path.other_loads | {"tensioning": thinning / _UNIT})

    def critical_speed(self, thinning: float) -> float:
        """The lowest critical speed in rad/s.

        If the blade is buckled at rest, this is -sqrt(-omega^2) of the buckled mode. That value
        rises as the blade comes closer to being flat, which shows a search which way to go.
        """
        path = self._speed_path(thinning)
        lowest = lowest_limit(self.level, self.bound, path, first=1, guess=self._critical_n)
        self._critical_n = lowest.n
        if lowest.t:
            return math.sqrt(min(lowest.t, path.largest))
        return -math.sqrt(-self._lowest_unstable(path, 0.0))

    def _lowest_unstable(self, path: LoadPath, t: float) -> float:
        """The lowest omega^2 of the backward waves that are unstable, or zero if none is."""
        harmonics = map(self.level.harmonic, unstable_harmonics(self.level, self.bound, path, t))
        return min([0.0, *(modes_of(h, h.stiffness(path.at(t), True))[0][0] for h in harmonics)])

    @cached_property
    def _standing(self) -> tuple[Array, Array, Array]:
        """By harmonic: the stiffness with no band and per unit thinning, and the rim's values."""
        harmonics = [self.level.harmonic(n) for n in self.series.orders]
        loads = running_loads(self.case) | {"tensioning": 0.0}
        base = np.array([h.stiffness(loads, standing=True) for h in harmonics])
        per_thinning = np.array([h.prestress["tensioning"] / _UNIT for h in harmonics])
        return base, per_thinning, np.array([h.rim for h in harmonics])

    def stiffness(self, thinning: float) -> float:
        """The rim's stiffness at the running speed, in N/m.

        If the blade is unstable, this is the negative omega^2 of its lowest wave, which shows a
        search which way to go.
        """
        path, square = self._speed_path(thinning), self.case.speed**2
        if omega_squared := self._lowest_unstable(path, square):
            return float(omega_squared)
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
        """The thinning with the highest critical speed that keeps the rim stiff enough.

        It stays `margin` below the thinning that dishes the blade. The speed and the stiffness each
        have one peak as the thinning grows, so the optimum can be bracketed.
        """
        from scipy.optimize import brentq

        most = min((1 - margin) * self.dishing, YIELD_FRACTION * self.yielding, MOST_THINNING)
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
