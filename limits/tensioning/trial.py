"""One band in one place: what each thinning does for the blade, and which thinning is best."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import TYPE_CHECKING, NamedTuple

from ...model import Band, DiscCase
from ...model.harmonics import Loads
from ...model.io.quantities import RPM
from ...model.messages import Message
from ...model.parts.loads import thickness_under
from ...model.parts.states import State
from ..operating import PERMITTED_FRACTION
from ..search.paths import AT_REST
from ..states import heat_states
from ..strength import elastic_range, last_elastic_square

if TYPE_CHECKING:
    from ...fem.strength import Stresses

UNIT = 1e-4  # the thinning at which a band's prestress stiffness is assembled
# The search stops at half the thinning that a case may have. Only a blade that never dishes gets
# that far.
MOST_THINNING = 0.05
# The fraction of the yielding thinning that may be used. A shop cannot roll a band more exactly.
YIELD_FRACTION = 0.9

DISHES, DISHES_OFF_ARBOR = Message.note("tension.dishes"), Message.note("tension.dishes_off_arbor")
YIELDS, TOO_SOFT = Message.note("tension.yields"), Message.note("tension.rim_too_soft")
NOT_PERMITTED = Message.note("tension.speed_not_permitted")
WORSE_THAN_NONE = Message.note("tension.worse_than_none")
Range = tuple[float, float]  # the least and the most thinning


@dataclass(frozen=True)
class Candidate:
    """A band at one position and thinning, with what it does for the blade.

    It is `feasible` if it meets every requirement in every state. A value that was not found is
    None.
    """

    from_radius_m: float
    to_radius_m: float
    thinning: float
    critical_speed_rpm: float | None  # with the case's heating
    rim_stiffness_n_per_m: float | None  # the lower of hot and cold
    flat_margin: float | None  # 1 - thinning / the least thinning that dishes the blade at rest
    feasible: bool
    peak_stress_pa: float | None = None  # von Mises, in any state
    thinning_m: float | None = None  # the thickness that is lost
    permitted_speed_rpm: float | None = None


class Requirements(NamedTuple):
    stiffness: float  # of the rim at the running speed, in N/m
    margin: float  # to dishing
    allow_dishing: bool  # off the arbor


class Accuracy(NamedTuple):
    """The relative errors of a trial's model, which it keeps clear of."""

    speed: float  # also of the thinning that dishes the blade
    stress: float
    stiffness: float
    search: float  # how closely the best thinning is located


class Trial(ABC):
    """A model of the blade that can be solved for any thinning of the case's bands.

    In `case` the largest thinning is UNIT, and the other thinnings keep their ratio to it.
    """

    accuracy: Accuracy
    mounted_stresses: "list[Stresses]"  # The peak stress is the largest in any of these.
    hung_stresses: "Stresses"
    is_stress_known = True  # False if it did not settle as the mesh was refined

    def __init__(self, case: DiscCase, requirements: Requirements) -> None:
        self.case, self.requirements = case, requirements
        self.states = list(heat_states(case).values())
        self.speed_limit = cache(self._speed_limit)
        self.stiffness = cache(self._least_stiffness)

    @abstractmethod
    def critical_speed(self, loads: Loads) -> float:
        """The lowest critical speed in rad/s.

        If the blade is buckled at rest, this is -sqrt(-omega^2) of the buckled mode. That value
        rises as the blade comes closer to being flat, which shows a search which way to go.
        """

    @abstractmethod
    def rim_stiffness(self, loads: Loads) -> float:
        """The rim's stiffness in N/m. If a wave is unstable, this is its negative omega^2."""

    @abstractmethod
    def flat_range(self, state: State, loads: Loads) -> Range | None:
        """The multiples of the tensioning between which the blade is flat at rest, if any."""

    @abstractmethod
    def tap_squares(self, state: State, thinning: float, diameters: list[int]) -> list[float]:
        """For each n, the omega^2 of the cold blade's lowest elastic mode. NaN if it has none."""

    def running(self, thinning: float) -> list[Loads]:
        """The loads at the running speed, with the case's heating first."""
        return [loads | {"tensioning": thinning / UNIT} for loads in self.states]

    def _at_rest(self) -> Iterator[tuple["Stresses", Loads]]:
        yield self.hung_stresses, AT_REST
        for stresses in self.mounted_stresses:
            yield from ((stresses, loads | {"spin": 0.0}) for loads in self.states)

    def yield_speed(self, thinning: float) -> float:
        """The lowest speed of first yield in rad/s, hot or cold."""
        if not (strength := self.case.material.yield_strength):
            return math.inf
        squares = (
            last_elastic_square(stresses, loads, strength * (1 - self.accuracy.stress))
            for stresses in self.mounted_stresses
            for loads in self.running(thinning)
        )
        return math.sqrt(min(squares))

    def _speed_limit(self, thinning: float) -> float:
        """The lowest critical speed or speed of first yield, hot or cold, in rad/s."""
        return min(self.yield_speed(thinning), *map(self.critical_speed, self.running(thinning)))

    def _least_stiffness(self, thinning: float) -> float:
        return min(map(self.rim_stiffness, self.running(thinning)))

    def peak_stress(self, thinning: float) -> float:
        """The largest von Mises stress in any state, up to the running speed."""
        running = ((s, loads) for s in self.mounted_stresses for loads in self.states)
        return max(
            float(stresses.von_mises(loads | {"tensioning": thinning / UNIT}).max())
            for stresses, loads in (*self._at_rest(), *running)
        )

    @cached_property
    def dishing(self) -> dict[State, float]:
        """The least thinning that dishes the cold blade at rest, on its arbor and off it."""
        cold = {State.AT_REST: self.states[-1] | {"spin": 0.0}, State.HUNG_FREE: AT_REST}
        share = UNIT * (1 - self.accuracy.speed)
        return {s: share * (self.flat_range(s, x) or (0.0, 0.0))[1] for s, x in cold.items()}

    @cached_property
    def ranges(self) -> dict[Message, Range | None]:
        """The thinnings that the blade can stand at rest, each under what happens beyond them."""
        ranges: dict[Message, Range | None] = {DISHES: (0.0, self.dishing[State.AT_REST])}
        if not self.requirements.allow_dishing:
            ranges[DISHES_OFF_ARBOR] = 0.0, self.dishing[State.HUNG_FREE]
        if self.case.heating:
            hot = self.flat_range(State.AT_REST, self.states[0] | {"spin": 0.0})
            low, high = (UNIT * (1 + side * self.accuracy.speed) for side in (1, -1))
            ranges[Message.note("tension.buckles_hot")] = hot and (low * hot[0], high * hot[1])
        if strength := self.case.material.yield_strength:
            allowed = strength * (1 - self.accuracy.stress)
            each = [elastic_range(s, "tensioning", x, allowed) for s, x in self._at_rest()]
            starts, ends = zip(*(own or (math.inf, 0.0) for own in each))
            is_empty = max(starts) > min(ends)
            ranges[YIELDS] = None if is_empty else (UNIT * max(starts), UNIT * min(ends))
        return ranges

    @cached_property
    def usable(self) -> dict[Message, Range]:
        """The `ranges` that exist, narrowed by the margins that a design has to keep."""
        narrowed = {}
        for why, own in self.ranges.items():
            share = YIELD_FRACTION if why == YIELDS else 1 - self.requirements.margin
            if own:
                narrowed[why] = own[0] / YIELD_FRACTION, share * own[1]
        return narrowed

    @property
    def margins(self) -> dict[Message, Callable[[float], float]]:
        """For each fault of the running blade, a function of the thinning that is negative then."""
        permitted = PERMITTED_FRACTION * (1 - self.accuracy.speed)
        required = self.requirements.stiffness * (1 + self.accuracy.stiffness)
        margins: dict[Message, Callable[[float], float]] = {
            NOT_PERMITTED: lambda t: permitted * self.speed_limit(t) - self.case.speed,
            WORSE_THAN_NONE: lambda t: self.speed_limit(t) - self.speed_limit(0.0),
        }
        if required:
            margins[TOO_SOFT] = lambda t: self.stiffness(t) - required
        return margins

    def faults(self, thinning: float) -> list[Message]:
        """The requirements that a thinning does not meet."""
        limits = {why: self.usable.get(why, (math.inf, 0.0)) for why in self.ranges}
        at_rest = [why for why, (low, high) in limits.items() if not low <= thinning <= high]
        return at_rest + [why for why, margin in self.margins.items() if margin(thinning) < 0]

    def candidate(self, thinning: float) -> Candidate:
        stiffness, band = self.stiffness(thinning), self.case.tensioning[0]
        dishing = min(own[1] for why, own in self.ranges.items() if own and why != YIELDS)
        return Candidate(
            from_radius_m=band.from_radius,
            to_radius_m=band.to_radius,
            thinning=thinning,
            critical_speed_rpm=max(self.critical_speed(self.running(thinning)[0]), 0) / RPM,
            rim_stiffness_n_per_m=stiffness if stiffness > 0 else None,
            flat_margin=1 - thinning / dishing if dishing else None,
            feasible=not self.faults(thinning),
            peak_stress_pa=self.peak_stress(thinning),
            thinning_m=thinning * thickness_under(band, self.case.disc),
            permitted_speed_rpm=PERMITTED_FRACTION * max(self.speed_limit(thinning), 0) / RPM,
        )

    def best_thinning(self) -> float:
        """The thinning that permits the highest speed and keeps the rim stiff enough.

        If none keeps it stiff enough, this is the one that makes it stiffest. The speed and the
        stiffness each have one peak as the thinning grows, so the optimum can be bracketed.
        """
        from scipy.optimize import brentq

        most = min(MOST_THINNING, *(high for _, high in self.usable.values()))
        least = min(most, max(low for low, _ in self.usable.values()))
        fastest = _peak(self.speed_limit, least, most, self.accuracy.search)
        # The design keeps twice the distance from the stiffness's error that the window keeps.
        wanted = self.requirements.stiffness * (1 + 2 * self.accuracy.stiffness)
        if not wanted or self.stiffness(fastest) >= wanted:
            return fastest
        stiffest = _peak(self.stiffness, least, most, self.accuracy.search)
        if self.stiffness(stiffest) < wanted:
            return stiffest
        xtol = 1e-2 * self.accuracy.search * most
        return float(brentq(lambda t: self.stiffness(t) - wanted, stiffest, fastest, xtol=xtol))

    def is_limited_by_strength(self, thinning: float) -> bool:
        is_at_cap = YIELDS in self.usable and self.usable[YIELDS][1] <= thinning * (1 + 1e-3)
        return is_at_cap or self.yield_speed(thinning) <= 1.01 * self.speed_limit(thinning)


def with_unit_band(case: DiscCase, start: float, width: float) -> DiscCase:
    """The case with one uniform band in place of its own, as a trial takes it."""
    return replace(case, tensioning=(Band(start, start + width, UNIT),))


def _peak(function: Callable[[float], float], low: float, high: float, rtol: float) -> float:
    """Where a function with one peak is largest."""
    from scipy.optimize import minimize_scalar

    step = rtol * (high - low)
    for end, inside in ((high, high - step), (low, low + step)):
        if not step or function(end) > function(inside):
            return end
    return float(
        minimize_scalar(lambda x: -function(x), bounds=(low, high), options={"xatol": step}).x
    )
