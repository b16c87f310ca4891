"""The states of a mounted blade, and its stability in each of them.

A blade runs at any speed from zero up, and with any heat from none to the case's. The stress is
convex and the lowest eigenvalue is concave in those load factors. So whatever holds at the corners
of that range holds all through it.
"""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..methods.choice import choose_one, with_diameters
from ..methods.selection import solve_modes
from ..methods.strength import YIELD_CODES, strength_warning
from ..model import DiscCase, PlatecheckError
from ..model.harmonics import Loads, running_loads
from ..model.io.progress import tell_stage
from ..model.kinds import Task
from ..model.messages import Message, Sentence, sentences
from ..model.parts.states import HUNG_FREE, in_state
from ..model.results import Selection, Settings
from .disc import converted_error, rpm_of
from .results import COLD, HOT, HeatState, Limits
from .search.lowest import last_to_recover
from .search.paths import LoadPath, speed_path
from .search.solver import LOWEST, LimitSolver

COLD_CRITICAL, LEAST_SPEED = "cold_critical_speed_rpm", "least_safe_speed_rpm"
_LOWEST_MODES = 4  # A hanging blade has three rigid-body modes, so one of these is elastic.
_SIGN_RTOL = 2e-3  # Only the sign of the lowest omega^2 is needed.


def heat_states(case: DiscCase) -> dict[HeatState, Loads]:
    """The load factors at the running speed, in each state. The case's own state comes first."""
    loads = running_loads(case)
    return {HOT: loads, COLD: loads | {"heat": 0.0}} if case.heating else {COLD: loads}


def with_unresolved(result: Limits, key: str, reason: Message) -> Limits:
    """Record that a limit may exist, but could not be established."""
    reasons = result.reasons | {key: Sentence(reason)}
    unresolved = tuple(dict.fromkeys((*result.unresolved, key)))
    return replace(result, reasons=reasons, unresolved=unresolved)


def with_finding(result: Limits, finding: Message, below_rpm: float = 0.0) -> Limits:
    """Record what goes wrong at rest, and at any speed below `below_rpm`."""
    least = max(result.least_safe_speed_rpm or 0.0, below_rpm) or None
    return replace(result, at_rest=(*result.at_rest, Sentence(finding)), least_safe_speed_rpm=least)


def with_stability_in_every_state(result: Limits, solver: LimitSolver) -> Limits:
    """Add the critical speed of the cold blade, and what happens to the blade when it stops."""
    tell_stage("the cold blade, and the blade at rest")
    paths = {
        state: replace(speed_path(solver.case), other_loads=loads)
        for state, loads in heat_states(solver.case).items()
    }
    if HOT in paths:
        result = _with_cold_critical_speed(result, solver, paths[COLD])
    else:
        result = replace(result, cold_critical_speed_rpm=result.critical_speed_rpm)
    for state, path in paths.items():
        result = _with_buckling_at_rest(result, solver, state, path)
    return result


def _with_cold_critical_speed(result: Limits, solver: LimitSolver, path: LoadPath) -> Limits:
    found = solver.lowest(path, first=1)
    if found.reason:
        return with_unresolved(result, COLD_CRITICAL, found.reason)
    if not found.exists:
        reason = Sentence(Message.note("limits.no_critical_speed"))
        return replace(result, reasons=result.reasons | {COLD_CRITICAL: reason})
    error = converted_error(found, rpm_of)
    errors = result.errors | ({} if error is None else {COLD_CRITICAL: error})
    return replace(result, cold_critical_speed_rpm=rpm_of(found.value), errors=errors)


def _with_buckling_at_rest(
    result: Limits, solver: LimitSolver, state: HeatState, path: LoadPath
) -> Limits:
    found = solver.solve(path, lambda level, bound: {LOWEST: last_to_recover(level, bound, path)})
    last = found[LOWEST]
    if last.reason:
        return with_unresolved(result, LEAST_SPEED, last.reason)
    if last.value == 0:
        return result
    if math.isinf(last.value):
        finding = Message.warning("limits.never_stable", state=state)
        key = "critical_speed_rpm" if state == HOT else COLD_CRITICAL
        # A mode with nodal diameters that is never stable has already made that speed zero.
        return with_finding(result, finding, getattr(result, key) or 0.0)
    rpm = rpm_of(last.value)
    finding = Message.warning("limits.buckles_at_rest", state=state, speed_rpm=rpm)
    return with_finding(result, finding, rpm)


def with_state_off_the_arbor(result: Limits, case: DiscCase) -> Limits:
    """Add whether the tensioning dishes or yields the cold blade when no collar holds it."""
    if not case.tensioning or case.disc.inner_support.is_free or case.disc.is_solid:
        return result
    tell_stage("the blade off its arbor")
    try:
        hung = in_state(case, HUNG_FREE).case
        dishes, rough_peak = _solved_hung(hung, with_diameters(case).disc.inner_radius)
    except PlatecheckError as error:
        unknown = Message.warning("limits.off_arbor_unknown", error=error.full_message)
        return result.with_messages(unknown)
    for finding in _yield_off_the_arbor(hung, rough_peak):
        result = with_finding(result, finding)
    notes = [Message.warning("limits.dishes_off_arbor")] if dishes else []
    return replace(result, dishes_off_arbor=dishes, notes=sentences((*result.messages, *notes)))


def _solved_hung(hung: DiscCase, collar_radius: float) -> tuple[bool, float | None]:
    """Whether the hanging blade has dished, and its rough peak stress.

    Outside the collar a blade has the stress that it has on the arbor, which is checked there.
    """
    if hung.is_blade:
        from ..fem.plate.rolled import hanging_blade

        dishes, stresses = hanging_blade(hung)
        under_collar = abs(stresses.places) < collar_radius
        return dishes, float(stresses.von_mises(running_loads(hung))[under_collar].max(initial=0))
    chosen = choose_one(hung, None, Task.MODES, Settings())
    spectrum = solve_modes(chosen, Selection(count=_LOWEST_MODES), Settings(_SIGN_RTOL))
    return any(mode.state == "buckled" for mode in spectrum.modes), spectrum.peak_stress


def _yield_off_the_arbor(hung: DiscCase, rough_peak: float | None) -> Iterator[Message]:
    """The tensioning also stresses the metal under the collar, and most of all at the bore."""
    for warning in strength_warning(hung, rough_peak):
        if warning.code in YIELD_CODES:
            stress, radius = warning.values["stress_pa"], warning.values["radius_m"]
            yield Message.warning("limits.yields_off_arbor", stress_pa=stress, radius_m=radius)
        else:
            yield warning
