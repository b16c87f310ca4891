"""One method's limits of one disc: searched for, refined until settled, and confirmed."""

import math
from collections.abc import Callable, Hashable, Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from itertools import tee
from typing import Any

from ...methods.choice import AppliedMethod, with_diameters
from ...model import AccuracyError, DiscCase, ceilings
from ...model.harmonics import NO_LOADS, BladeExtent, Loads, running_loads
from ...model.io.quantities import RPM
from ...model.results import Label, Settings
from .bounds import BladeBound, PlainBound
from .branches import Branches
from .confirming import (
    blade_margins,
    blade_refutation,
    plain_margins,
    refutation,
    unstable_blade_modes,
)
from .lowest import Level, lowest_limit, unstable_harmonics
from .paths import Crossing, LoadPath, speed_path
from .pencils import Pencils, modes_of
from .settling import Settled, as_reason, settle

LOWEST = "lowest"  # the key of a limit over all harmonics, beside those of single ones
Search = Callable[[Level, Any], dict[Any, Crossing]]  # from a level and its bound, limits by key

# Meshes are sized for this n, or a doubling of it, so that limits share them.
_LEAST_HIGHEST_N = 24
_ZERO = 1e-6  # of a path's typical factor; a smaller root is the round-off of zero
_FAR = 3  # times the lowest limit, or the case's own load: past any factor of safety in use
_BLADE_LOOSER = 10  # which is about what one more refinement would gain
_LOOSEST = 0.05  # A limit that is less sure than this is not given.
_NEAR_ZERO = 0.1  # of a path's typical factor
_BLADE_RTOL = 2e-3  # What each kind of model reaches in a few levels: a blade,
_RADIAL_RTOL = 1e-6  # a radial method,
_PLATE_RTOL = 3e-4  # and the 2-D plain disc.
_HEADROOM = 1.2  # on a plain disc's omega^2, for the same mode of the blade
_RADIAL_STEP = 1e-4  # of a limit: far enough to either side that a modal solve shows the sign,
_PLATE_STEP = 2e-3  # and the same for a 2-D one


class LimitSolver:
    """`measured` holds omega^2 at rest and cold by n; `wanted` is a mode that has to be held."""

    def __init__(
        self,
        chosen: AppliedMethod,
        settings: Settings,
        measured: dict[int, float] | None = None,
        wanted: Label = (5, 0),
    ) -> None:
        self.chosen, self.settings, self.measured = chosen, settings, measured or {}
        self.case: DiscCase = with_diameters(chosen.case)
        self.is_blade = not self.case.is_plain
        self.wanted = max([wanted[0], *self.measured]), wanted[1]
        self.bound = BladeBound(self.case) if self.is_blade else PlainBound(self.case)
        self.plain_bound = self.bound.plain if isinstance(self.bound, BladeBound) else self.bound
        default = (
            _BLADE_RTOL if self.is_blade else _RADIAL_RTOL if chosen.method.radial else _PLATE_RTOL
        )
        self.rtol = settings.rtol or default
        self._levels: dict[int, Iterator[Level]] = {}

    @cached_property
    def scout(self) -> Pencils:
        """A coarse ring of the plain disc. It only sizes the method's own meshes."""
        from ...fem.ring.solver import rings

        plain = self.case.without_cutouts()
        ring = next(rings(plain, (_LEAST_HIGHEST_N, self.wanted[1]), first=1))
        return Pencils(plain, ring.harmonic, self.measured)

    def levels(self, highest_n: int) -> Iterator[Level]:
        """Ever finer models, fit for harmonics up to `highest_n`. Each is built once."""
        doublings = max(0, math.ceil(math.log2(max(highest_n, self.wanted[0]) / _LEAST_HIGHEST_N)))
        key = 0 if self.is_blade else _LEAST_HIGHEST_N * 2**doublings
        if key not in self._levels:
            self._levels[key] = tee(self._new_levels(key), 1)[0]
        return copy(self._levels[key])

    def _new_levels(self, highest_n: int) -> Iterator[Level]:
        method, case = self.chosen.method, self.chosen.case
        if self.is_blade:
            models = method.solvers.blades(case, self._blade_extent(), self.settings)
            return (Branches(self.case, model, self.measured) for model in models)
        levels = method.solvers.harmonics(case, (highest_n, self.wanted[1]), self.settings)
        return (Pencils(case, harmonics, self.measured) for harmonics in levels)

    def _blade_extent(self) -> BladeExtent:
        """All modes up to the bound at about the critical speed, and the one that is wanted."""
        path = speed_path(self.case)
        plain = lowest_limit(self.scout, self.plain_bound, path, first=1)
        # Cut-outs seldom raise a critical speed. If they raise it by more, confirming shows that.
        square = _HEADROOM * plain.t if 0 < plain.t < math.inf else 16 * path.typical
        diameters = self.bound(path.at(square), True)
        n, m = max(self.wanted[0], plain.n + 3), self.wanted[1]
        harmonic = self.scout.harmonic(n)
        highest = max(
            path.swept(diameters, square), _HEADROOM * modes_of(harmonic, harmonic.bending)[0][m]
        )
        smooth = self.plain_bound.thin(NO_LOADS, omega_squared=highest)
        return BladeExtent((max(n, min(smooth - 1, 2 * n)), m), highest, max(diameters, n))

    def _highest_n_searched(self, path: LoadPath, search: Search) -> int:
        """The highest n that the search will have to look at."""
        asked: list[tuple[float, int]] = []

        def recording(loads: Loads, standing: bool) -> int:
            asked.append((abs(loads[path.load]), self.plain_bound(loads, standing)))
            return asked[-1][1]

        found = search(self.scout, recording)
        # The bound was asked about ever lower limits, and only the last of them matters.
        last = min((t for t, _ in asked if t), default=0.0)
        needed = [n for t, n in asked if t <= last] + [c.n for c in found.values()]
        return min(max(needed, default=0), ceilings.HARMONICS_SEARCHED)

    def highest_n_for_critical_speed(self) -> int:
        """The same for the critical speed."""
        path = speed_path(self.case)
        return self._highest_n_searched(
            path, lambda level, bound: {LOWEST: lowest_limit(level, bound, path, 1)}
        )

    def critical_rpm(self) -> float | None:
        """The lowest critical speed alone, if it can be established."""
        path = speed_path(self.case)
        found = self.solve(path, lambda level, bound: {LOWEST: lowest_limit(level, bound, path, 1)})
        return math.sqrt(found[LOWEST].value) / RPM if found[LOWEST].exists else None

    def solve(self, path: LoadPath, search: Search) -> dict[Hashable, Settled]:
        """The limits that `search` finds, as values of t, each with its Crossing as its detail."""

        def evaluate(level: Level) -> dict[Any, tuple[float, Crossing]]:
            found = search(level, self.bound)
            found = {
                key: c._replace(t=0.0) if abs(c.t) < _ZERO * path.typical else c
                for key, c in found.items()
            }
            return {key: (crossing.t, crossing) for key, crossing in found.items()}

        try:
            levels = self.levels(0 if self.is_blade else self._highest_n_searched(path, search))
            allowed = partial(self._allowed_change, path)
            found = settle(levels, evaluate, allowed, lambda k: k == LOWEST or not self.is_blade)
        except AccuracyError as error:
            return {LOWEST: Settled(reason=as_reason(error))}
        reasons: dict[Crossing, str | None] = {}
        for key, settled in found.items():
            crossing = settled.detail
            if not settled.exists or (crossing.t == 0 and crossing.rising):  # no limit to confirm
                continue
            if crossing not in reasons:
                over_all = key == LOWEST and self.is_blade and crossing.t >= 0
                reasons[crossing] = (self._of_all_modes if over_all else self._of_one)(
                    settled, path
                )
            found[key] = replace(settled, reason=reasons[crossing])
        return found

    def _allowed_change(self, path: LoadPath, key: Any, now: dict[Any, float]) -> float:
        """By how much a limit may move at the last refinement. Its error bar shows what it did."""
        rtol = 2 * self.rtol if path.load == "spin" else self.rtol  # t is then the speed squared.
        # A limit near zero is judged against the others of its kind.
        lowest = min(abs(t) for t in now.values() if t or t == now[key])
        lowest = max(lowest, _NEAR_ZERO * path.typical)
        own = max(abs(now[key]), lowest)
        # One far above the lowest is never met in service, and its mode has thin boundary layers
        # that converge slowly. So its tolerance grows as the square of how far above it lies.
        looser = max(1, own / (_FAR * lowest)) ** 2
        # A blade is not refined for one harmonic's sake, or for a limit far from its own load.
        if self.is_blade and (key != LOWEST or (path.load != "spin" and own > _FAR)):
            looser *= _BLADE_LOOSER
        return own * min(rtol * looser, max(rtol, _LOOSEST))

    def _step(self, settled: Settled, path: LoadPath) -> float:
        """How far to either side a limit is confirmed: clear of its own error."""
        size = max(abs(settled.value), _NEAR_ZERO * path.typical)
        return max(
            3 * (settled.error or 0),
            size * (_RADIAL_STEP if self.chosen.method.radial else _PLATE_STEP),
        )

    def _of_one(self, settled: Settled, path: LoadPath) -> str | None:
        """Why a harmonic's limit is not to be believed, if it is not."""
        if self.is_blade:
            margins = blade_margins(settled.level)
        else:
            rtol = 1e-6 if self.chosen.method.radial else 1e-4  # well under the step
            margins = plain_margins(self.chosen, replace(self.settings, rtol=rtol), self.measured)
        return refutation(margins, settled.detail, path, self._step(settled, path))

    def _of_all_modes(self, settled: Settled, path: LoadPath) -> str | None:
        assert isinstance(self.bound, BladeBound)
        step = self._step(settled, path)
        return blade_refutation(settled.level, self.bound, settled.detail, path, step)

    def status(self) -> Settled:
        """As its detail: subcritical, supercritical or buckled, at the case's speed."""
        square, loads = self.case.speed**2, running_loads(self.case)
        states = ("buckled", False), ("supercritical", True)

        def evaluate(level: Level) -> dict[str, tuple[float, str]]:
            for number, (state, standing) in enumerate(states):
                path = speed_path(self.case, standing)
                if next(unstable_harmonics(level, self.bound, path, square), None) is not None:
                    return {LOWEST: (number, state)}
            return {LOWEST: (len(states), "subcritical")}

        try:
            highest_n = min(self.plain_bound(loads, True), ceilings.NODAL_DIAMETERS * 3)
            found = settle(self.levels(highest_n), evaluate, lambda key, now: 0.0)[LOWEST]
            if isinstance(self.bound, BladeBound) and found.detail == "subcritical":
                unstable = unstable_blade_modes(
                    found.level, self.bound, speed_path(self.case), square
                )
                buckled = any(mode.omega_squared < 0 for mode in unstable)
                found = replace(found, detail=states[not buckled][0]) if unstable else found
        except AccuracyError as error:
            return Settled(reason=as_reason(error))
        return found
