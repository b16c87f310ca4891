"""A tensioning in the shop's terms: how much is too little or too much, and what to tap it to."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ...methods.choice import choose_one
from ...methods.selection import solve_modes
from ...model import Band, DiscCase
from ...model.kinds import Task
from ...model.parts.states import AT_REST, HUNG_FREE, in_state
from ...model.results import Selection, Settings
from ..operating import PERMITTED_FRACTION
from .band import MOST_THINNING, BandTrial

_TAPPED = {AT_REST: [(n, 0) for n in range(6)], HUNG_FREE: [(0, 1), *((n, 0) for n in range(2, 6))]}
_TAP_RTOL = 1e-3  # A tap test reads no finer.


@dataclass(frozen=True)
class Window:
    """The thinnings between which the blade serves, and what happens beyond each."""

    too_little: float
    too_much: float
    below: str | None  # None if it serves with no tensioning at all
    above: str


@dataclass(frozen=True)
class Tap:
    """A frequency in Hz at each stage of the work; None where the blade has dished in that mode."""

    state: str
    nodal_diameters: int
    nodal_circles: int
    untensioned_hz: float | None
    too_little_hz: float | None
    target_hz: float | None
    too_much_hz: float | None


def window_of(trial: BandTrial, thinning: float, ceilings: dict[str, float]) -> Window:
    """About a `thinning` that serves. `ceilings` holds others that must not be passed, by why.

    The speed and the stiffness each have one peak in the thinning, so one root on each side.
    """
    from scipy.optimize import brentq

    speed, required = trial.case.speed, max(trial.required, 1e-6)
    margins: dict[str, Callable[[float], float]] = {}
    margins["the rim is too soft"] = lambda t: trial.stiffness(t) - required
    # If even the best band does not permit the running speed, it need only stay subcritical.
    if PERMITTED_FRACTION * trial.critical_speed(thinning) > speed:
        margins["the running speed is not permitted"] = lambda t: (
            PERMITTED_FRACTION * trial.critical_speed(t) - speed
        )
    if not trial.required:
        margins["it runs above its critical speed"] = margins.pop("the rim is too soft")
    above = {"the band is as thin as is tried": MOST_THINNING} | ceilings
    top, below = min(above.values()), dict[str, float]()
    for why, margin in margins.items():
        for end, found in ((0.0, below), (top, above)):
            if margin(end) < 0 < margin(thinning):
                found[why] = brentq(margin, end, thinning, xtol=1e-4 * thinning + 1e-12)
    low, high = max(below, key=below.__getitem__, default=None), min(above, key=above.__getitem__)
    return Window(below[low] if low else 0.0, above[high], low, high)


def taps_of(case: DiscCase, band: Band, window: Window | None) -> Iterator[Tap]:
    """On the real blade. Of a split pair, the lower."""
    ends = (window.too_little, window.too_much) if window else (math.nan, math.nan)
    stages = 0.0, ends[0], band.thinning, ends[1]
    for state, labels in _TAPPED.items():
        hertz = {}
        for thinning in {t for t in stages if not math.isnan(t)}:
            tapped = in_state(
                replace(case, tensioning=(replace(band, thinning=thinning),)), state
            ).case
            chosen = choose_one(tapped, None, Task.MODES, Settings())
            found = solve_modes(chosen, Selection(tuple(labels)), Settings(_TAP_RTOL)).modes
            # At the thinning that dishes it, round-off decides the sign.
            floor = 4 * _TAP_RTOL * tapped.eigenvalue_scale if tapped.is_plain else 0
            hertz[thinning] = [m.frequency_hz if m.omega_squared > floor else None for m in found]
        for i, label in enumerate(labels):
            yield Tap(state, *label, *(hertz[t][i] if t in hertz else None for t in stages))
