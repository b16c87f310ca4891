"""One method's limits of one disc: searched for, refined until settled, and confirmed."""

import math
from collections.abc import Callable, Hashable, Iterator
from copy import copy
from dataclasses import replace
from functools import cached_property, partial
from itertools import tee

from ...methods.choice import AppliedMethod, with_diameters
from ...model import AccuracyError, ceilings
from ...model.harmonics import NO_LOADS, BladeExtent, Loads, running_loads
from ...model.messages import Message
from ...model.results import Label, Settings
from ..results import Status
from .bounds import BladeBound, PlainBound
from .branches import Branches
from .confirming import (
    blade_doubt,
    blade_margins,
    harmonic_doubt,
    plain_margins,
    unstable_blade_modes,
)
from .lowest import Bound, Level, lowest_limit, unstable_harmonics
from .paths import Crossing, LoadPath, speed_path
from .pencils import Pencils, modes_of
from .settling import Settled, settle

LOWEST = "lowest"  # the key of the lowest limit of all harmonics; a single harmonic has its n
Crossings = dict[Hashable, Crossing]
Search = Callable[[Level, Bound], Crossings]  # finds limits on one level of refinement
Limit = Settled[Level, Crossing]  # Its value is the factor t on the load.

# Meshes are sized for this n times a power of two, so that several limits can share them.
_LEAST_HIGHEST_N = 24
_ZERO = 1e-6  # A root below this fraction of a path's typical factor is zero with round-off.
_NEAR_ZERO = 0.1  # Below this fraction of a path's typical factor, tolerances are absolute.
# A limit is far if it is this many times the lowest limit, or the case's own load. That is more
# than any factor of safety in use.
_FAR = 3
_BLADE_LOOSER = 10  # times the tolerance, which is about what one more refinement would gain
_LOOSEST = 0.05  # A limit with a larger relative error than this is not given.
# The default tolerances, which each kind of model reaches in a few levels of refinement.
_BLADE_RTOL = 2e-3
_RADIAL_RTOL = 1e-6
_PLATE_RTOL = 3e-4  # a plain disc on a 2-D mesh
_HEADROOM = 1.2  # A blade's omega^2 is taken to be at most this many times the plain disc's.
# The relative steps to either side of a limit at which a modal solve can show the sign.
_RADIAL_STEP = 1e-4
_PLATE_STEP = 2e-3


class LimitSolver:
    """Finds the limits of one disc by one method.

    `measured` holds the measured omega^2 of the disc at rest and cold, for each n. `wanted` is the
    highest mode that the models must resolve, even if no limit depends on it.
    """

    def __init__(
        self,
        chosen: AppliedMethod,
        settings: Settings,
        measured: dict[int, float] | None = None,
        wanted: Label = (5, 0),
    ) -> None:
        self.chosen, self.settings, self.measured = chosen, settings, measured or {}
        self.case = with_diameters(chosen.disc_case)
        self.is_blade = not self.case.is_plain
        self.wanted = max([wanted[0], *self.measured]), wanted[1]
        self.bound = BladeBound(self.case) if self.is_blade else PlainBound(self.case)
        self.plain_bound = self.bound.plain if isinstance(self.bound, BladeBound) else self.bound
        default = (
            _BLADE_RTOL if self.is_blade else _RADIAL_RTOL if chosen.method.radial else _PLATE_RTOL
        )
        self.rtol = settings.rtol or default
        self._levels: dict[int, Iterator[Level]] = {}
        # A blade's reduced model starts small. It grows if it turns out to lack a mode.
        self._is_enlarged = False

    @cached_property
    def coarse_disc(self) -> Pencils:
        """A coarse ring model of the plain disc. It is used only to size the method's meshes."""
        from ...fem.ring.solver import rings

        plain = self.case.without_cutouts()
        ring = next(rings(plain, (_LEAST_HIGHEST_N, self.wanted[1]), first=1))
        return Pencils(plain, ring.harmonic, self.measured)

    def levels(self, highest_n: int) -> Iterator[Level]:
        """Ever finer models that resolve harmonics up to `highest_n`. Each is built only once."""
        doublings = max(0, math.ceil(math.log2(max(highest_n, self.wanted[0]) / _LEAST_HIGHEST_N)))
        key = 0 if self.is_blade else _LEAST_HIGHEST_N * 2**doublings
        if key not in self._levels:
            self._levels[key] = tee(self._new_levels(key), 1)[0]
        return copy(self._levels[key])

    def _new_levels(self, highest_n: int) -> Iterator[Level]:
        method, case = self.chosen.method, self.chosen.disc_case
        if self.is_blade:
            models = method.solvers.blades(case, self._blade_extent, self.settings)
            return (Branches(self.case, model, self.measured) for model in models)
        levels = method.solvers.harmonics(case, (highest_n, self.wanted[1]), self.settings)
        return (Pencils(case, harmonics, self.measured) for harmonics in levels)

    @cached_property
    def _blade_extent(self) -> BladeExtent:
        """The modes of a blade's reduced model: the wanted one, and those likely to be critical.

        The reduced model only has to find a limit. The whole model then shows that it is lowest.
        """
        path = speed_path(self.case)
        plain = lowest_limit(self.coarse_disc, self.plain_bound, path, first=1)
        square = _HEADROOM * plain.t if 0 < plain.t < math.inf else 16 * path.typical
        n, m = max(self.wanted[0], plain.n + 3), self.wanted[1]
        diameters = self.bound(path.at(square), True) if self._is_enlarged else n + 1
        harmonic = self.coarse_disc.harmonic(n)
        highest = max(
            path.swept(diameters, square), _HEADROOM * modes_of(harmonic, harmonic.bending)[0][m]
        )
        uncut = self.plain_bound.thin(NO_LOADS, omega_squared=highest)
        return BladeExtent((max(n, min(uncut - 1, 2 * n)), m), highest, max(diameters, n))

    def _searched(self, loads: Loads, standing: bool) -> int:
        """The n at which a search stops: the bound, or the end of a blade's first reduced model."""
        if not self.is_blade or self._is_enlarged or not standing:
            return self.bound(loads, standing)
        return 2 * self._blade_extent.diameters

    def _highest_n_searched(self, path: LoadPath, search: Search) -> int:
        """The highest n that the search will have to look at."""
        asked: list[tuple[float, int]] = []

        def recording(loads: Loads, standing: bool) -> int:
            asked.append((abs(loads[path.load]), self.plain_bound(loads, standing)))
            return asked[-1][1]

        found = search(self.coarse_disc, recording)
        # The bound was asked about ever lower limits, and only the last of them matters.
        last = min((t for t, _ in asked if t), default=0.0)
        needed = [n for t, n in asked if t <= last] + [c.n for c in found.values()]
        return min(max(needed, default=0), ceilings.HARMONICS_SEARCHED)

    def highest_n_for_critical_speed(self) -> int:
        """The highest n that the search for the critical speed will have to look at."""
        path = speed_path(self.case)
        return self._highest_n_searched(
            path, lambda level, bound: {LOWEST: lowest_limit(level, bound, path, 1)}
        )

    def lowest(self, path: LoadPath, first: int = 0) -> Limit:
        """The lowest limit on a path, of all harmonics from n = `first` on."""

        def search(level: Level, bound: Bound) -> Crossings:
            return {LOWEST: lowest_limit(level, bound, path, first)}

        return self.solve(path, search)[LOWEST]

    def solve(self, path: LoadPath, search: Search) -> dict[Hashable, Limit]:
        """The limits that `search` finds, refined until they settle and then confirmed."""
        found = self._solve(path, search)
        if self.is_blade and not self._is_enlarged and _may_lack_a_mode(found.get(LOWEST), path):
            self._is_enlarged = True
            self._levels.clear()
            del self._blade_extent
            return self._solve(path, search)
        return found

    def _solve(self, path: LoadPath, search: Search) -> dict[Hashable, Limit]:

        def evaluate(level: Level) -> dict[Hashable, tuple[float, Crossing]]:
            found = search(level, self._searched)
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
            return {LOWEST: Settled(reason=error.full_message)}
        doubts: dict[Crossing, Message | None] = {}
        for key, settled in found.items():
            if not settled.exists:
                continue
            crossing = settled.detail
            if crossing not in doubts:
                if key == LOWEST and self.is_blade and crossing.t >= 0:
                    doubts[crossing] = self._doubt_of_all_modes(settled, path)
                elif crossing.t == 0 and crossing.rising:  # It is stable from the start.
                    doubts[crossing] = None
                else:
                    doubts[crossing] = self._doubt_of_one_harmonic(settled, path)
            found[key] = replace(settled, reason=doubts[crossing])
        return found

    def _allowed_change(self, path: LoadPath, key: Hashable, now: dict[Hashable, float]) -> float:
        """How much a limit may change at the last refinement. Its error is its actual change."""
        rtol = 2 * self.rtol if path.load == "spin" else self.rtol  # t is then the speed squared.
        # A limit near zero is judged against the others of its kind.
        lowest = min(abs(t) for t in now.values() if t or t == now[key])
        lowest = max(lowest, _NEAR_ZERO * path.typical)
        own = max(abs(now[key]), lowest)
        # A limit far above the lowest is never met in service, and its mode has thin boundary
        # layers that converge slowly. So its tolerance grows as the square of its ratio to the
        # lowest limit.
        looser = max(1, own / (_FAR * lowest)) ** 2
        # A blade is slow to solve, so less is asked of single harmonics and of far limits.
        if self.is_blade and (key != LOWEST or (path.load != "spin" and own > _FAR)):
            looser *= _BLADE_LOOSER
        return own * min(rtol * looser, max(rtol, _LOOSEST))

    def _step(self, settled: Limit, path: LoadPath) -> float:
        """The distance to either side at which a limit is confirmed. It exceeds the error."""
        size = max(abs(settled.value), _NEAR_ZERO * path.typical)
        return max(
            3 * (settled.error or 0),
            size * (_RADIAL_STEP if self.chosen.method.radial else _PLATE_STEP),
        )

    def _doubt_of_one_harmonic(self, settled: Limit, path: LoadPath) -> Message | None:
        """Why the limit of one harmonic is not confirmed, or None if it is."""
        if isinstance(settled.level, Branches):
            margins = blade_margins(settled.level)
        else:
            rtol = 1e-6 if self.chosen.method.radial else 1e-4  # well below the step
            margins = plain_margins(self.chosen, replace(self.settings, rtol=rtol), self.measured)
        return harmonic_doubt(margins, settled.detail, path, self._step(settled, path))

    def _doubt_of_all_modes(self, settled: Limit, path: LoadPath) -> Message | None:
        """Why the lowest limit of a blade is not confirmed, or None if it is."""
        assert isinstance(self.bound, BladeBound) and isinstance(settled.level, Branches)
        step = self._step(settled, path)
        return blade_doubt(settled.level, self.bound, settled.detail, path, step)

    def status(self) -> tuple[Status, Message | None]:
        """The state of the disc at the case's speed, and the reason if that is undecided."""
        square, loads = self.case.speed**2, running_loads(self.case)

        def evaluate(level: Level) -> dict[str, tuple[float, Status]]:
            """The state is numbered, and has settled when two levels give the same number."""
            for standing in (False, True):
                path = speed_path(self.case, standing)
                if next(unstable_harmonics(level, self._searched, path, square), None) is not None:
                    return {LOWEST: (1, "supercritical") if standing else (0, "buckled")}
            return {LOWEST: (2, "subcritical")}

        try:
            highest_n = min(self.plain_bound(loads, True), ceilings.NODAL_DIAMETERS * 3)
            found = settle(self.levels(highest_n), evaluate, lambda key, now: 0.0)[LOWEST]
            if found.reason:
                return "undecided", found.reason
            if isinstance(self.bound, BladeBound) and found.detail == "subcritical":
                # The reduced model may lack an unstable mode, so the whole model is checked too.
                assert isinstance(found.level, Branches)
                path = speed_path(self.case)
                if unstable := unstable_blade_modes(found.level, self.bound, path, square):
                    is_buckled = any(mode.omega_squared < 0 for mode in unstable)
                    return ("buckled" if is_buckled else "supercritical"), None
        except AccuracyError as error:
            return "undecided", error.full_message
        return found.detail, None


def _may_lack_a_mode(lowest: Limit | None, path: LoadPath) -> bool:
    """Whether a blade's reduced model missed the lowest limit, or found no standing wave at all."""
    if lowest is None:
        return False
    if lowest.reason:
        return lowest.reason.code == "limit_search.not_the_lowest"
    return path.standing and not lowest.exists and not lowest.detail.rising
