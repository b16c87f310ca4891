"""Confirming a limit by plain modal solves, which share nothing with the search for it."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ...methods.choice import AppliedMethod, choose
from ...model import DiscCase, Mode, NotApplicableError, PlatecheckError
from ...model.harmonics import Loads
from ...model.kinds import Task
from ...model.results import Selection, Settings
from .bounds import BladeBound
from .branches import Branches
from .paths import AT_REST, Crossing, LoadPath, loaded_case, neutral_harmonics
from .settling import as_reason

# By how much each of a harmonic's lowest modes is clear of the limit at t, and the error of that.
Margins = Callable[[Crossing, LoadPath, float], list[tuple[float, float]]]
_NOT_THERE = "a modal solve on either side of it finds no such limit"
_WIDENINGS = (1, 10, 100)  # of the step, while the modal solve's own error hides the sign
# Of a critical speed: to either side of it, ten times the beam's default tolerance.
_SHAFT_STEP = 1e-3


def refutation(margins: Margins, crossing: Crossing, path: LoadPath, step: float) -> str | None:
    """Why a limit is not to be believed, or None if a mode does cross within `step` of it.

    A limit at zero says that the harmonic starts out unstable, and is checked for that.
    """
    try:
        for width in (step * factor for factor in _WIDENINGS):
            low = crossing.t - width if path.load != "spin" else max(crossing.t - width, 0.0)
            places = (low, crossing.t + width) if crossing.t else (width,)
            sides = [margins(crossing, path, t)[crossing.rank] for t in places]
            wanted = ((-1, 1) if crossing.rising else (1, -1)) if crossing.t else (-1,)
            if any(sign * margin < -error for sign, (margin, error) in zip(wanted, sides)):
                return _NOT_THERE
            if all(abs(margin) > error for margin, error in sides):
                return None
    except PlatecheckError as error:
        return f"it could not be confirmed by a modal solve ({as_reason(error)})"
    return "it could not be confirmed: the modal solve is too coarse to show the change of sign"


def plain_margins(chosen: AppliedMethod, settings: Settings, measured: dict[int, float]) -> Margins:
    """From the method's `modes`, on a case of its own for each load."""
    case: DiscCase = chosen.case

    def elastic(n: int, count: int, loads: Loads) -> list[Mode]:
        rigid = n in neutral_harmonics(case)
        labels = Selection(tuple((n, m) for m in range(count + rigid)))
        modes = list(chosen.method.solvers.modes(loaded_case(case, loads), labels, settings).modes)
        if rigid:
            modes.remove(min(modes, key=lambda m: abs(m.omega_squared - n**2 * loads["spin"])))
        return modes

    def margins(crossing: Crossing, path: LoadPath, t: float) -> list[tuple[float, float]]:
        n = crossing.n
        shift = measured[n] - elastic(n, 1, AT_REST)[0].omega_squared if n in measured else 0.0
        return [
            (mode.omega_squared + shift - path.swept(n, t), mode.omega_squared_error or 0.0)
            for mode in elastic(n, crossing.rank + 1, path.at(t))
        ]

    return margins


def blade_margins(level: Branches) -> Margins:
    """From the whole finite-element model, of which the search saw only a reduction."""

    def margins(crossing: Crossing, path: LoadPath, t: float) -> list[tuple[float, float]]:
        label = crossing.n, crossing.rank + level.rigid(crossing.n)
        modes = level.elastic(level.model.modes(label, path.at(t)))
        lower_members = {mode.label: mode for mode in reversed(modes)}
        return sorted((level.margin_of(mode, path, t), 0.0) for mode in lower_members.values())

    return margins


def unstable_blade_modes(
    level: Branches, bound: BladeBound, path: LoadPath, t: float
) -> list[Mode]:
    """Those of the whole model that are past the limit, of all up to the bound."""
    loads, lowered = path.at(t), -min([0.0, *level.shifts.values()])
    highest = path.swept(bound(loads), t) if path.standing else 0.0
    modes = level.elastic(level.model.modes_below(highest + lowered, loads))
    return [mode for mode in modes if level.margin_of(mode, path, t) <= 0]


def blade_refutation(
    level: Branches, bound: BladeBound, crossing: Crossing, path: LoadPath, step: float
) -> str | None:
    """The same of a blade's lowest limit. Its reduced model may lack a mode, so the whole model is
    asked for all that are past the limit on either side."""
    sign = 1 if crossing.rising else -1
    inside, outside = (max(crossing.t + side * step, 0.0) for side in (sign, -sign))
    try:
        beyond = unstable_blade_modes(level, bound, path, outside)
        within = unstable_blade_modes(level, bound, path, inside) if crossing.t else []
    except PlatecheckError as error:
        return f"it cannot be shown to be the lowest: {as_reason(error)}"
    for n in {mode.nodal_diameters or 0 for mode in within}:
        # One that the search knows to be unstable has yet to enter its stable range.
        if level.is_stable(n, path, inside):
            return f"it cannot be shown to be the lowest: a mode of n = {n} is past it already"
    return None if len(beyond) > len(within) else _NOT_THERE


def shaft_refutation(chosen: AppliedMethod, critical: Mode, settings: Settings) -> str | None:
    """The same for a shaft. Beam elements are the quickest witness, where they have the theory."""
    with suppress(NotApplicableError):
        if not _whirl_refutation(choose(chosen.case, "fem", Task.MODES), critical, settings):
            return None
    return _whirl_refutation(chosen, critical, settings)


def _whirl_refutation(chosen: AppliedMethod, critical: Mode, settings: Settings) -> str | None:
    """One more whirl has to be slower than the shaft just above the speed."""
    speed = math.sqrt(critical.omega_squared)
    step = max(_SHAFT_STEP, 2 * (critical.omega_squared_error or 0) / critical.omega_squared)
    # A nutation or a rigid mode may stand below, and a second root may lie within the step.
    selection, slower = Selection(count=(critical.rank or 0) + 3), []
    try:
        for trial in (speed * (1 - step), speed * (1 + step)):
            case, coarse = chosen.case.at_speed(trial), replace(settings, rtol=step / 30)
            modes = chosen.method.solvers.modes(case, selection, coarse).modes
            slower.append(
                sum(m.whirl == critical.whirl and m.omega_squared < trial**2 for m in modes)
            )
    except PlatecheckError as error:
        return f"it could not be confirmed by a modal solve ({as_reason(error)})"
    return None if slower[0] != slower[1] else _NOT_THERE
