"""Trials of a band on a plain disc."""

import math
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np

from ...methods.choice import AppliedMethod, choose
from ...model import DiscCase
from ...model.harmonics import Loads
from ...model.kinds import Task
from ...model.parts.states import State, in_state
from ...model.results import Settings
from ...model.schema import Array
from ..rim import harmonics_summed
from ..search.bounds import PlainBound
from ..search.lowest import Bound, last_to_recover, lowest_limit, unstable_harmonics
from ..search.paths import AT_REST, LoadPath, speed_path, tensioning_path
from ..search.pencils import Pencils, modes_of
from ..search.solver import LimitSolver
from .trial import UNIT, Accuracy, Range, Requirements, Trial


class DiscTrials:
    """Makes the trials of bands on one plain disc, by one radial method."""

    def __init__(self, chosen: AppliedMethod, requirements: Requirements) -> None:
        self.chosen, self.requirements = chosen, requirements
        bare = replace(chosen, case=replace(chosen.disc_case, tensioning=()))
        self.highest_n = LimitSolver(bare, Settings()).highest_n_for_critical_speed() + 3

    def trial(self, case: DiscCase, likely_thinning: float = 0.0) -> Trial:
        return DiscTrial(replace(self.chosen, case=case), self.requirements, self.highest_n)

    def rough_trial(self, case: DiscCase) -> Trial:
        """A quick trial, whose searches end at a low n. It only ranks the positions."""
        return _RoughDiscTrial(replace(self.chosen, case=case), self.requirements, self.highest_n)


class DiscTrial(Trial):
    """Its meshes are sized for harmonics up to `highest_n`."""

    accuracy = Accuracy(speed=1e-5, stress=1e-3, stiffness=1.25e-3, search=1e-4)

    def __init__(self, chosen: AppliedMethod, requirements: Requirements, highest_n: int) -> None:
        from ...fem.strength import ring_stresses

        super().__init__(chosen.disc_case, requirements)
        self._chosen, self._highest_n = chosen, highest_n
        self.level, self.bound = self._pencils(chosen), self._bound(self.case)
        self.series = chosen.method.solvers.point_load(harmonics_summed(0, highest_n), 10)
        self._hung = in_state(self.case, State.HUNG_FREE).case
        self.mounted_stresses = [ring_stresses(self.case)]
        self.hung_stresses = ring_stresses(self._hung)
        self._critical_n = 2  # The n that was critical last is likely to be critical again.

    def _bound(self, case: DiscCase) -> Bound:
        return PlainBound(case)

    def _pencils(self, chosen: AppliedMethod) -> Pencils:
        case, extent = chosen.disc_case, (2 * self._highest_n, 0)
        *_, harmonics = islice(chosen.method.solvers.harmonics(case, extent, Settings()), 2)
        return Pencils(case, harmonics)

    @cached_property
    def _at_rest_models(self) -> dict[State, tuple[Pencils, Bound]]:
        """A few trial functions can miss dishing by a large factor, so fem-ring is used for it."""
        mounted = self.level
        if self._chosen.name not in ("fem-ring", "galerkin"):
            mounted = self._pencils(choose(self.case, "fem-ring", Task.LIMITS))
        hung = self._pencils(choose(self._hung, "fem-ring", Task.LIMITS))
        return {
            State.AT_REST: (mounted, self.bound),
            State.HUNG_FREE: (hung, self._bound(self._hung)),
        }

    def flat_range(self, state: State, loads: Loads) -> Range | None:
        level, bound = self._at_rest_models[state]
        path = replace(tensioning_path(level.case), other_loads=loads)
        start, end = last_to_recover(level, bound, path).t, lowest_limit(level, bound, path).t
        return (start, end) if start < end else None

    def tap_squares(self, state: State, thinning: float, diameters: list[int]) -> list[float]:
        level, loads = self._at_rest_models[state][0], AT_REST | {"tensioning": thinning / UNIT}
        loads |= {"pressure": 1.0}  # The hanging blade's case has none.
        harmonics = map(level.harmonic, diameters)
        return [float(modes_of(h, h.stiffness(loads))[0][0]) for h in harmonics]

    def _speed_path(self, loads: Loads) -> LoadPath:
        return replace(speed_path(self.case), other_loads=loads)

    def critical_speed(self, loads: Loads) -> float:
        path = self._speed_path(loads)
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
    def _standing(self) -> tuple[Array, dict[str, Array], Array]:
        """By harmonic: the stiffness with no heat and no band, that of each, and the rim values."""
        harmonics = [self.level.harmonic(n) for n in self.series.orders]
        bare = self.states[-1] | {"heat": 0.0, "tensioning": 0.0}
        base = np.array([h.stiffness(bare, standing=True) for h in harmonics])
        names = harmonics[0].prestress.keys() & {"heat", "tensioning"}
        loads = {name: np.array([h.prestress[name] for h in harmonics]) for name in sorted(names)}
        return base, loads, np.array([h.rim for h in harmonics])

    def rim_stiffness(self, loads: Loads) -> float:
        if omega_squared := self._lowest_unstable(self._speed_path(loads), loads["spin"]):
            return float(omega_squared)
        base, each, rim = self._standing
        stiffness = base + sum(loads[name] * matrices for name, matrices in each.items())
        deflections = np.linalg.solve(stiffness, rim[..., None])[..., 0]
        return 1 / float(self.series.weights @ np.sum(rim * deflections, axis=1))


class _RoughDiscTrial(DiscTrial):
    accuracy = DiscTrial.accuracy._replace(search=1e-3)

    def _bound(self, case: DiscCase) -> Bound:
        return lambda loads, standing: self._highest_n if standing else 0

    def _pencils(self, chosen: AppliedMethod) -> Pencils:
        case, extent = chosen.disc_case, (self._highest_n, 0)
        return Pencils(case, next(chosen.method.solvers.harmonics(case, extent, Settings())))
