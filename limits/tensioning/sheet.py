"""A tensioning sheet for the shop: the allowed range of thinning, and the tap frequencies."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from ...model.messages import Message, Sentence
from ...model.parts.states import AT_REST, HUNG_FREE, State
from ...model.schema import Array
from .trial import MOST_THINNING, WORSE_THAN_NONE, Trial

_TAPPED = {AT_REST: [(n, 0) for n in range(6)], HUNG_FREE: [(0, 1), *((n, 0) for n in range(2, 6))]}
TAP_RESOLUTION = 2e-3  # No tap test, with the thickness that it needs, is more exact than this.
_SEVERAL = 4  # A tone is named only if it changes by this many resolutions across the window.
_STEPS = 8  # in which the window, and the way to it, are sampled
# Near dishing, a mode has less than this fraction of its untensioned omega^2 left. Its tone then
# depends more on the blade's flatness than on the thinning.
_ALMOST_DISHED = 0.01


@dataclass(frozen=True)
class Window:
    """The range of thinning that meets the requirements, and what happens on each side of it."""

    too_little: float
    too_much: float
    below: str | None  # None if the blade meets the requirements without tensioning
    above: str


@dataclass(frozen=True)
class Tap:
    """One mode's frequency in Hz at each stage of the work; None where the blade has dished."""

    state: State
    nodal_diameters: int
    nodal_circles: int
    untensioned_hz: float | None
    too_little_hz: float | None
    target_hz: float | None
    too_much_hz: float | None


@dataclass(frozen=True)
class Tone:
    """What shows the thinning in one state: one mode's frequency, or its ratio to another's."""

    tap: Tap
    divided_by: Tap | None = None


def window_of(trial: Trial, thinning: float) -> Window:
    """The window around a `thinning` that meets the requirements."""
    ranges = {why: own for why, own in trial.ranges.items() if own}
    below = {why: low for why, (low, _) in ranges.items() if low}
    above = {why: high for why, (_, high) in ranges.items()}
    above[Message.note("tension.not_searched")] = MOST_THINNING
    bottom, top = max(below.values(), default=0.0), min(above.values())
    for why, margin in trial.margins.items():
        if (root := _first_root(margin, thinning, top)) is not None:
            above[why] = top = root
        # The speed has one peak, so no thinning between none and a better one is worse than none.
        if why != WORSE_THAN_NONE and (root := _first_root(margin, thinning, bottom)) is not None:
            below[why] = bottom = root
    low, high = max(below, key=below.__getitem__, default=None), min(above, key=above.__getitem__)
    return Window(bottom, top, Sentence(low) if low else None, Sentence(high))


def _first_root(margin: Callable[[float], float], start: float, end: float) -> float | None:
    """Where a margin first turns negative on the way from `start` to `end`, if it does."""
    from scipy.optimize import brentq

    xtol = 1e-5 * max(start, end)
    for near, far in pairwise(np.linspace(start, end, 5).tolist()):
        if margin(far) < 0:
            # The result is moved to the safe side of the root, but not past the last safe point.
            root = brentq(margin, near, far, xtol=xtol) + math.copysign(2 * xtol, start - end)
            return float(np.clip(root, min(near, far), max(near, far)))
    return None


def _hertz(trial: Trial, state: State, thinnings: list[float]) -> Array:
    """The tap frequencies, as thinnings x modes. They are NaN where the blade has dished.

    A mode that has almost dished gets zero. Of a mode that is split, the lower frequency is given.
    """
    diameters = [n for n, _ in _TAPPED[state]]
    untensioned, rows = np.abs(trial.tap_squares(state, 0.0, diameters)), []
    for thinning in thinnings:
        if thinning <= trial.dishing[state]:
            rows.append(trial.tap_squares(state, thinning, diameters))
        else:
            rows.append([math.nan] * len(diameters))
    squares = np.array(rows)
    return np.sqrt(np.where(squares <= _ALMOST_DISHED * untensioned, 0.0, squares)) / (2 * np.pi)


def taps_of(trial: Trial, thinning: float, window: Window | None) -> Iterator[Tap]:
    ends = (window.too_little, window.too_much) if window else (math.nan, math.nan)
    for state, labels in _TAPPED.items():
        hertz = _hertz(trial, state, [0.0, ends[0], thinning, ends[1]])
        for label, stages in zip(labels, hertz.T.tolist()):
            yield Tap(state, *label, *(f if f > 0 else None for f in stages))


def tones_of(trial: Trial, window: Window, taps: tuple[Tap, ...]) -> Iterator[Tone]:
    """For each state, the tone that shows the thinning best, if any shows it well enough."""
    way = np.linspace(0, window.too_little, _STEPS if window.too_little else 0, endpoint=False)
    thinnings = [*way, *np.linspace(window.too_little, window.too_much, _STEPS + 1)]
    for state in _TAPPED:
        own = [tap for tap in taps if tap.state == state]
        hertz = _hertz(trial, state, list(map(float, thinnings)))
        hertz[:, [tap.target_hz is None for tap in own]] = math.nan
        rings_well = [tap.nodal_diameters >= 2 for tap in own]
        if chosen := clearest_tone(hertz, rings_well):
            yield Tone(*(own[i] for i in chosen))


def clearest_tone(hertz: Array, rings_well: list[bool]) -> tuple[int, ...]:
    """The column of `hertz` that shows the thinning best, or two whose ratio does, or none.

    The rows run from no thinning to too much, and the last of them sample the window evenly. A tone
    has to move one way all through. Its flattest step in the window is its measure, so that a tone
    near its peak is never named. The collar damps n = 0 and 1, so those are a second choice.
    """
    # One tone may fall to zero at the window's end, where the blade dishes. A ratio may not.
    ends_at_zero, columns = hertz[-1] == 0, range(hertz.shape[1])
    hertz = np.r_[hertz[:-1], [np.where(ends_at_zero, hertz[-2] / 2, hertz[-1])]]
    logs = np.log(np.where(hertz > 0, hertz, np.nan))

    def resolutions(chosen: tuple[int, ...]) -> float:
        """The change across the window at the least slope, as a multiple of the resolution."""
        steps = np.diff(logs[:, chosen[0]] - sum(logs[:, i] for i in chosen[1:]))
        if not ((steps > 0).all() or (steps < 0).all()):
            return 0.0
        change = _STEPS * float(np.abs(steps[-_STEPS:]).min())
        return change / (TAP_RESOLUTION * math.sqrt(len(chosen)))

    groups: list[list[tuple[int, ...]]] = [
        [(i,) for i in columns if rings_well[i] and not ends_at_zero[i]],
        [(i,) for i in columns],
        [(j, i) for i, j in combinations(columns, 2) if not ends_at_zero[[i, j]].any()],
    ]
    for group in filter(None, groups):
        if resolutions(best := max(group, key=resolutions)) >= _SEVERAL:
            return best
    return ()
