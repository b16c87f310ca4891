"""Confirming a limit by plain modal solves, which share nothing with the search for it."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from ...methods.choice import AppliedMethod, choose
from ...model import Mode, NotApplicableError, PlatecheckError
from ...model.harmonics import Loads
from ...model.kinds import Task
from ...model.messages import Message
from ...model.results import Selection, Settings
from .bounds import BladeBound
from .branches import Branches
from .paths import AT_REST, Crossing, LoadPath, loaded_case, neutral_harmonics

# For each of a harmonic's lowest modes: how far its omega^2 is above the limit at t, and its error.
Margins = Callable[[Crossing, LoadPath, float], list[tuple[float, float]]]
_NOT_CONFIRMED = Message.note("limit_search.not_confirmed")
# The step is widened by these factors for as long as the modal solve's own error hides the sign.
_WIDENINGS = (1, 10, 100)
# The relative step to either side of a shaft's critical speed: ten times the default tolerance.
_SHAFT_STEP = 1e-3


def harmonic_doubt(
    margins: Margins, crossing: Crossing, path: LoadPath, step: float
) -> Message | None:
    """Why one harmonic's limit is not confirmed, or None if a mode crosses within `step` of it.

    A limit at zero means that the harmonic is unstable from the start, so that is what is checked.
    """
    try:
        for width in (step * factor for factor in _WIDENINGS):
            low = crossing.t - width if path.load != "spin" else max(crossing.t - width, 0.0)
            places = (low, crossing.t + width) if crossing.t else (width,)
            sides = [margins(crossing, path, t)[crossing.rank] for t in places]
            wanted = ((-1, 1) if crossing.rising else (1, -1)) if crossing.t else (-1,)
            if any(sign * margin < -error for sign, (margin, error) in zip(wanted, sides)):
                return _NOT_CONFIRMED
            if all(abs(margin) > error for margin, error in sides):
                return None
    except PlatecheckError as error:
        return Message.note("limit_search.modal_solve_failed", error=error.full_message)
    return Message.note("limit_search.modal_solve_too_coarse")


def plain_margins(chosen: AppliedMethod, settings: Settings, measured: dict[int, float]) -> Margins:
    """The margins of a plain disc. The method solves a new case for each value of the load."""
    case = chosen.disc_case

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
    """The margins of a blade, from its whole model. The search used only a reduced model."""

    def margins(crossing: Crossing, path: LoadPath, t: float) -> list[tuple[float, float]]:
        label = crossing.n, crossing.rank + level.rigid(crossing.n)
        modes = level.elastic(level.model.modes(label, path.at(t)))
        lower_members = {mode.label: mode for mode in reversed(modes)}
        return sorted((level.margin_of(mode, path, t), 0.0) for mode in lower_members.values())

    return margins


def unstable_blade_modes(
    level: Branches, bound: BladeBound, path: LoadPath, t: float, up_to: int | None = None
) -> list[Mode]:
    """The modes of a blade's whole model that are past the limit at t.

    They are sought up to the bound on n, unless the highest n is given as `up_to`.
    """
    loads, lowered = path.at(t), -min([0.0, *level.shifts.values()])
    if up_to is None:
        up_to = bound.counted(loads, level.model) if path.swept(1, t) else 0
    modes = level.model.modes_below(path.swept(up_to, t) + lowered, loads, up_to)
    return [mode for mode in level.elastic(modes) if level.margin_of(mode, path, t) <= 0]


def blade_doubt(
    level: Branches, bound: BladeBound, crossing: Crossing, path: LoadPath, step: float
) -> Message | None:
    """Why a blade's lowest limit is not confirmed, or None if it is.

    The reduced model may lack a mode. So the whole model is solved one step inside the limit, for
    all the modes that are past the limit. One step outside it, there has to be one more of them.
    """
    sign = 1 if crossing.rising else -1
    inside, outside = (max(crossing.t + side * step, 0.0) for side in (sign, -sign))
    is_always_stable = crossing.rising and not crossing.t
    try:
        if is_always_stable:
            inside, within = 0.0, unstable_blade_modes(level, bound, path, 0.0)
        else:
            within = unstable_blade_modes(level, bound, path, inside) if crossing.t else []
        unstable = {mode.nodal_diameters or 0 for mode in within}
        # A harmonic that the search too finds unstable has not yet entered its stable range.
        if missed := [n for n in unstable if level.is_stable(n, path, inside)]:
            return Message.note("limit_search.not_the_lowest", n=missed[0])
        if is_always_stable:
            return None
        beyond = unstable_blade_modes(level, bound, path, outside, max([crossing.n, *unstable]) + 1)
    except PlatecheckError as error:
        return Message.note("limit_search.lowest_not_checked", error=error.full_message)
    return None if len(beyond) > len(within) else _NOT_CONFIRMED


def shaft_doubt(chosen: AppliedMethod, critical: Mode, settings: Settings) -> Message | None:
    """Why a shaft's critical speed is not confirmed, or None if it is.

    Beam elements are tried first if they have the case's theory, because they are the fastest.
    """
    with suppress(NotApplicableError):
        if not _whirl_doubt(choose(chosen.case, "fem", Task.MODES), critical, settings):
            return None
    return _whirl_doubt(chosen, critical, settings)


def _whirl_doubt(chosen: AppliedMethod, critical: Mode, settings: Settings) -> Message | None:
    """Check that the number of whirls that are slower than the shaft changes at this speed."""
    speed = math.sqrt(critical.omega_squared)
    step = max(_SHAFT_STEP, 2 * (critical.omega_squared_error or 0) / critical.omega_squared)
    # A nutation or a rigid mode may lie below, and a second root may lie within the step.
    selection, slower = Selection(count=(critical.rank or 0) + 3), []
    try:
        for trial in (speed * (1 - step), speed * (1 + step)):
            case, coarse = chosen.shaft_case.at_speed(trial), replace(settings, rtol=step / 30)
            modes = chosen.method.solvers.modes(case, selection, coarse).modes
            slower.append(
                sum(m.whirl == critical.whirl and m.omega_squared < trial**2 for m in modes)
            )
    except PlatecheckError as error:
        return Message.note("limit_search.modal_solve_failed", error=error.full_message)
    return None if slower[0] != slower[1] else _NOT_CONFIRMED
