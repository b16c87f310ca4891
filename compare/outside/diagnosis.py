"""Why outside frequencies fail: each usual mistake is made on purpose, to see if it gives them."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import product
from typing import Any

import numpy as np

from ...methods.choice import AppliedMethod, choose_one, plain_disc
from ...methods.selection import solve_modes
from ...model import Mode, PlatecheckError
from ...model.io.quantities import RPM
from ...model.kinds import Task
from ...model.results import Selection, Settings, disc_label
from ...model.schema import Array
from .listed_modes import members_by_label
from .lists import Matched
from .mistakes import SCALED, UNIT_FACTORS, Mistake, mistakes, scaled, states

_CLOSES = 0.25  # of the gap: the most that an explanation may leave
_MODEL_ERROR = 0.015  # It may leave this, as a user's mesh does, or else the tolerance.
_AS_GOOD = 2.0, 2e-3  # times the best one's residual, plus this: another that is named too
_NOTICEABLE, _TAP_ERROR = 0.01, 0.04  # of a frequency: a gap worth a look, and a rough test's
_COVERS = {
    "state": ("speed unit", "speed"),
    "prestress": ("speed unit", "speed"),
    "speed unit": ("speed",),
    "frequency unit": ("common factor", "speed"),
}
_MOST_BARE = 16  # values without labels that are looked at; higher ones' order is too unsure
_FEWEST_TO_FIT = 3  # distinct frequencies; a free factor always explains fewer
_RIGID = 0.02  # of the median frequency
_RTOL = 1e-3
_SETTINGS = Settings(_RTOL)
_TRIED = (
    "None of the usual mistakes explains the gap. Tried, where they apply: prestress left out, "
    "units of frequency and speed, a common factor, the hub, the edges, the stationary frame and "
    "the theory."
)


@dataclass(frozen=True)
class Explanation:
    """A mistake that gives the outside frequencies, each to within the relative `residual`."""

    mistake: str
    text: str
    residual: float


def explained(
    case: Any, running: Any, matched: Matched, tolerance: float, has_failed: bool
) -> tuple[list[Explanation], list[str]]:
    """Those that close the gap, the best first; and a note if none does.

    `running` is the case before it was put at rest. Values that have not failed are only tried
    in its other states.
    """
    others = list(states(case, running))
    gaps = [
        abs(a.omega_squared / b.omega_squared - 1) / 2 for a, b in matched.pairs if b.omega_squared
    ]
    if not (has_failed or (others and max(gaps, default=0) > _NOTICEABLE)):
        return [], []
    trials = _Trials(case, matched)
    if not trials.values:
        return [], []
    # A tap test is rougher than a solver, so another state need only fit much better.
    in_states = [
        e for e in map(trials.tried, others) if e.residual <= min(trials.gap / 3, _TAP_ERROR)
    ]
    if not has_failed or trials.gap <= tolerance:
        return sorted(in_states, key=lambda e: e.residual)[:1], []
    allowed = min(_CLOSES * trials.gap, max(tolerance, _MODEL_ERROR))
    fixed = [e for e in (*trials.of_units(), *trials.of_mistakes()) if e.residual <= allowed]
    fixed += in_states
    fitted = [e for e in trials.of_factors() if e.residual <= allowed]
    # A speed that is far too low is no prestress at all, and a unit is a common factor.
    names = {e.mistake for e in fixed}
    hidden = {lesser for name, lessers in _COVERS.items() if name in names for lesser in lessers}
    found = [e for e in (*fixed, *fitted) if e.mistake not in hidden]
    best = min((e.residual for e in found), default=0.0)
    best_fixed = min((e.residual for e in found if e in fixed), default=0.0)
    # A fitted value has a freedom that the others lack, so it does not put them out.
    close = [
        e
        for e in found
        if e.residual <= _AS_GOOD[0] * (best_fixed if e in fixed else best) + _AS_GOOD[1]
    ]
    close.sort(key=lambda e: (e in fitted, round(e.residual, 6), e.mistake == "state"))
    return close, [_TRIED] * (not close)


class _Trials:
    def __init__(self, case: Any, matched: Matched) -> None:
        self.case, self.is_disc = case, case.kind.by_harmonic
        values = sorted((v for v in matched.values if v.omega_squared > 0), key=_omega)
        middle = _omega(values[len(values) // 2]) if values else 0.0
        values = [v for v in values if _omega(v) > _RIGID * middle or v.nodal_diameters]
        labelled = [value for value in values if value.nodal_circles is not None and self.is_disc]
        self.is_labelled = bool(labelled)
        self.values = labelled or values[:_MOST_BARE]
        self.observed = np.array(list(map(_omega, self.values)))
        paired = {value.omega_squared: mode.label for value, mode in matched.pairs}
        self.labels = [v.label if labelled else paired.get(v.omega_squared) for v in self.values]
        if self.values:
            self.own = self._spectrum(case)
            self._plain = self._spectrum(plain_disc(case)) if case.is_blade else self.own
            self.gap = self._residual(self.own)

    def _spectrum(self, case: Any) -> list[Mode]:
        """Both members of each mode that the values could be. Empty if it cannot be solved."""
        count = len(self.values)
        with suppress(PlatecheckError):
            method = choose_one(case, None, Task.MODES, Settings())
            if self.is_labelled:
                return self._by_label(method)
            if self.is_disc and not case.is_blade:
                grid = product(range(count + 3), range(2 + count // 6))
                return members_by_label(method, _SETTINGS, list(grid))
            modes = solve_modes(method, Selection(count=2 * count + 4), _SETTINGS).modes
            return [mode for mode in modes for _ in range(1 if self.is_disc or case.speed else 2)]
        return []

    def _by_label(self, method: AppliedMethod) -> list[Mode]:
        """Readings count m from the lowest that vibrates, where a free disc has a rigid mode."""
        labels = list(map(disc_label, self.values))
        rigid = [n for n in method.case.rigid_harmonics if (n, 0) in labels]
        found = members_by_label(method, _SETTINGS, [(n, m + (n in rigid)) for n, m in labels])
        return [
            replace(x, nodal_circles=disc_label(x)[1] - (x.nodal_diameters in rigid)) for x in found
        ]

    def _estimate(self, case: Any) -> list[Mode]:
        """A blade's modes are taken to move as the plain disc's do, which is quick."""
        if not self.case.is_blade:
            return self._spectrum(case)
        before, after = (
            {mode.label: mode.omega_squared for mode in modes}
            for modes in (self._plain, self._spectrum(plain_disc(case)))
        )
        return [
            replace(m, omega_squared=m.omega_squared * after[m.label] / before[m.label])
            for m in self.own
            if m.label in after and before.get(m.label, 0) > 0
        ]

    def _ratios(self, modes: Sequence[Mode], factor: float = 1.0) -> Iterator[Array]:
        """ln(observed / predicted), for each way in which the values may stand for the modes."""
        stable = [mode for mode in modes if mode.state == "stable" and mode.omega_squared > 0]
        options = [[factor * _omega(m) for m in stable if m.label == x] for x in self.labels]
        if all(options):
            nearest = [min(o, key=lambda w: abs(w - v)) for o, v in zip(options, self.observed)]
            yield np.log(self.observed / nearest)
        once = list({mode.label: mode for mode in reversed(stable)}.values())
        for listed, circles in product(() if self.is_labelled else (stable, once), (True, False)):
            omegas = sorted(factor * _omega(m) for m in listed if circles or not m.nodal_circles)
            if len(omegas) >= len(self.values):
                yield np.log(self.observed / omegas[: len(self.values)])

    def _residual(self, modes: Sequence[Mode], factor: float = 1.0) -> float:
        worst = (float(np.abs(np.expm1(r)).max()) for r in self._ratios(modes, factor))
        return min(worst, default=math.inf)

    def _common_factor(self, modes: Sequence[Mode]) -> float:
        """That of the arrangement whose ratios spread least; NaN if there is none."""
        factor = 1.0
        for _ in range(2):  # The second pass picks a split pair's members by the first's factor.
            ratios = min(self._ratios(modes, factor), key=np.ptp, default=np.array([math.nan]))
            factor *= math.exp((ratios.max() + ratios.min()) / 2)
        return factor

    def of_units(self) -> Iterator[Explanation]:
        for factor, words in UNIT_FACTORS.items():
            yield Explanation("frequency unit", words, self._residual(self.own, factor))
        if self.is_disc and self.case.speed:
            words = (
                "the frequencies are those of the stationary frame: they hold n times the speed, "
                "which the disc's own do not"
            )
            waves = (_waves(self.own, sign * self.case.speed) for sign in (-1, 1))
            yield Explanation("stationary frame", words, min(map(self._residual, waves)))

    def of_mistakes(self) -> Iterator[Explanation]:
        return map(self.tried, mistakes(self.case))

    def tried(self, mistake: Mistake) -> Explanation:
        name, words, case = mistake
        residual = self._residual(self._estimate(case))
        if self.case.is_blade and residual < self.gap / 2:
            if modes := self._spectrum(case):
                residual = self._residual(modes)
            else:
                words += " (estimated from the plain disc)"
        return Explanation(name, words, residual)

    def of_factors(self) -> Iterator[Explanation]:
        distinct = 1 + np.count_nonzero(np.diff(np.log(self.observed)) > 0.01)
        k = self._common_factor(self.own)
        if distinct < _FEWEST_TO_FIT or math.isnan(k):
            return
        words = f"every frequency is {k:.4g} times ours"
        is_loaded = self.is_disc and self.case.is_loaded
        if not is_loaded:
            causes = [f"a modulus {k**2:.3g} times", f"a density {k**-2:.3g} times"]
            causes += [f"a thickness {k:.3g} times"] * self.is_disc
            words += f": a common factor, as from {' or '.join(causes)} the case's"
        yield Explanation("common factor", words, self._residual(self.own, k))
        # Prestress does not scale as bending does, so each value is fitted by solving again.
        for path, name in SCALED.items() if is_loaded else ():
            if factor := self._fitted(make := partial(scaled, self.case, path)):
                words = f"a common factor: the {name} is {factor:.3g} times the case's"
                yield self.tried(Mistake("common factor", words, make(factor)))
        speed = self.case.speed or float(self.observed[0])
        if self.is_disc and (factor := self._fitted(lambda x: self.case.at_speed(x * speed))):
            words = (
                f"it spins at about {factor * speed / RPM:.0f} rpm, not {self.case.speed / RPM:.0f}"
            )
            yield self.tried(Mistake("speed", words, self.case.at_speed(factor * speed)))

    def _fitted(self, make: Callable[[float], Any]) -> float | None:
        """The multiple of a value that leaves no common factor, by the secant method in logs."""

        def excess(x: float) -> float:
            return math.log(self._common_factor(self._estimate(make(math.exp(x)))))

        with suppress(PlatecheckError):
            (x0, y0), x1 = (0.0, excess(0.0)), 0.1
            for _ in range(6):
                if abs(y1 := excess(x1)) < _RTOL:
                    return math.exp(x1)
                if math.isnan(y1 - y0) or y1 == y0:
                    break
                (x0, y0), x1 = (x1, y1), float(np.clip(x1 - y1 * (x1 - x0) / (y1 - y0), -3, 3))
        return None


def _omega(mode: Mode) -> float:
    return math.sqrt(mode.omega_squared)


def _waves(modes: Sequence[Mode], speed: float) -> list[Mode]:
    """As seen at rest: a pair's first member at omega + n speed, and its second the other way."""
    waves: list[Mode] = []
    for mode in (mode for mode in modes if mode.omega_squared > 0):
        sign = -1 if any(wave.label == mode.label for wave in waves) else 1
        omega = _omega(mode) + sign * (mode.nodal_diameters or 0) * speed
        waves.append(replace(mode, omega_squared=omega**2))
    return waves
