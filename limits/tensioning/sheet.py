"""A tensioning sheet for the shop: the allowed range of thinning, and the tap frequencies."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

from ...methods.choice import choose_one
from ...methods.selection import solve_modes
from ...model import Band, DiscCase
from ...model.kinds import Task
from ...model.messages import Message, Sentence
from ...model.parts.states import AT_REST, HUNG_FREE, State, in_state
from ...model.results import Selection, Settings
from ..operating import PERMITTED_FRACTION
from .band import MOST_THINNING, BandTrial

_TAPPED = {AT_REST: [(n, 0) for n in range(6)], HUNG_FREE: [(0, 1), *((n, 0) for n in range(2, 6))]}
_TAP_RTOL = 1e-3  # A tap test is no more exact than this.


@dataclass(frozen=True)
class Window:
    """The range of thinning that meets the requirements, and what happens on each side of it."""

    too_little: float
    too_much: float
    below: str | None  # None if the blade meets the requirements without tensioning
    above: str


@dataclass(frozen=True)
class Tap:
    """One mode's frequency in Hz at each stage of the work; None where that mode has dished."""

    state: State
    nodal_diameters: int
    nodal_circles: int
    untensioned_hz: float | None
    too_little_hz: float | None
    target_hz: float | None
    too_much_hz: float | None


def window_of(trial: BandTrial, thinning: float, ceilings: dict[Message, float]) -> Window:
    """The window around a `thinning` that meets the requirements.

    `ceilings` holds thinnings that must not be exceeded, each under the reason for that. The speed
    and the stiffness each have one peak as the thinning grows, so each has one root on each side.
    """
    from scipy.optimize import brentq

    speed, required = trial.case.speed, max(trial.required, 1e-6)
    # If no stiffness is required, the rim fails only where it has none: at the critical speed.
    too_soft = Message.note("tension.rim_too_soft" if trial.required else "tension.supercritical")
    margins: dict[Message, Callable[[float], float]] = {
        too_soft: lambda t: trial.stiffness(t) - required
    }
    # If even the best band does not permit the running speed, the blade need only be subcritical.
    if PERMITTED_FRACTION * trial.critical_speed(thinning) > speed:
        margins[Message.note("tension.speed_not_permitted")] = lambda t: (
            PERMITTED_FRACTION * trial.critical_speed(t) - speed
        )
    above = {Message.note("tension.not_searched"): MOST_THINNING} | ceilings
    top, below = min(above.values()), dict[Message, float]()
    for why, margin in margins.items():
        for end, found in ((0.0, below), (top, above)):
            if margin(end) < 0 < margin(thinning):
                found[why] = brentq(margin, end, thinning, xtol=1e-4 * thinning + 1e-12)
    low, high = max(below, key=below.__getitem__, default=None), min(above, key=above.__getitem__)
    return Window(
        too_little=below[low] if low else 0.0,
        too_much=above[high],
        below=Sentence(low) if low else None,
        above=Sentence(high),
    )


def taps_of(case: DiscCase, band: Band, window: Window | None) -> Iterator[Tap]:
    """The tap frequencies of the real blade. Where a mode is split in two, the lower is given."""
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
            # At the thinning that dishes the blade, round-off decides the sign of omega^2.
            floor = 4 * _TAP_RTOL * tapped.eigenvalue_scale if tapped.is_plain else 0
            hertz[thinning] = [m.frequency_hz if m.omega_squared > floor else None for m in found]
        for i, label in enumerate(labels):
            yield Tap(state, *label, *(hertz[t][i] if t in hertz else None for t in stages))
