"""A disc's limits gathered into one result, with a reason for each that is missing."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace

from ..model import ceilings, with_values
from ..model.io.progress import tell_stage
from ..model.io.quantities import RPM, ZERO_CELSIUS
from ..model.messages import Message, Sentence, sentences
from ..model.parts.loads import largest_thinning
from .results import CriticalSpeed, Limits, Status, TensioningFactor
from .rim import with_rim
from .search.lowest import (
    Bound,
    Level,
    last_to_recover,
    lowest_limit,
    nearest_crossing,
    nearest_of_all,
)
from .search.paths import Crossing, heat_path, speed_path, tensioning_path
from .search.solver import LOWEST, Crossings, Limit, LimitSolver

NEVER_FLAT = Message.note("limits.never_flat")
_PAST_THE_LOWEST = 3  # Harmonics are listed this far past the one that has the lowest limit.


@dataclass
class _Findings:
    """The fields of `Limits`, collected as they are found. The keys are the fields' names."""

    values: dict[str, float] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    reasons: dict[str, Message] = field(default_factory=dict)
    unresolved: list[str] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)
    critical_speeds: tuple[CriticalSpeed, ...] = ()
    tensioning_factors: tuple[TensioningFactor, ...] = ()
    lists: bool = True  # whether the limits of single harmonics are wanted

    def add(
        self, key: str, found: Limit, convert: Callable[[float], float], if_absent: Message
    ) -> None:
        """Record a limit, whose factor t `convert` turns into the value that is reported.

        `if_absent` is the reason to give if the limit does not exist.
        """
        if found.reason:
            self.add_unresolved(key, found.reason)
        elif not found.exists:
            self.reasons[key] = if_absent
        else:
            self.values[key] = convert(found.value)
            if (error := converted_error(found, convert)) is not None:
                self.errors[key] = error

    def add_unresolved(self, key: str, reason: Message) -> None:
        """Record that a limit may exist, but could not be established."""
        self.reasons[key] = reason
        self.unresolved.append(key)

    def listed(self, key: str, found: dict[Hashable, Limit]) -> dict[int, Limit]:
        """The limits of single harmonics that can be given. A reason is recorded for the others."""
        by_n = {n: item for n, item in found.items() if isinstance(n, int)}
        if failed := [
            Message.note("limits.for_harmonic", n=n, reason=item.reason)
            for n, item in by_n.items()
            if item.reason
        ]:
            self.add_unresolved(key, Message.note("limits.several_reasons", reasons=failed))
        elif (reason := found[LOWEST].reason) and not by_n:
            self.add_unresolved(key, reason)
        return {n: item for n, item in sorted(by_n.items()) if item.exists}


def converted_error(found: Limit, convert: Callable[[float], float]) -> float | None:
    """The error of a limit, in the unit into which `convert` turns its factor t."""
    if found.error is None:
        return None
    return abs(convert(found.value + found.error) - convert(found.value))


def rpm_of(speed_squared: float) -> float:
    return math.sqrt(speed_squared) / RPM


def disc_limits(solver: LimitSolver, required: float, curve: bool, lists: bool = True) -> Limits:
    """A disc's limits of stability with the case's own heating. No speed is permitted yet.

    `required` is the rim's stiffness in N/m. With no `lists`, only the lowest limits are found.
    """
    case, found = solver.case, _Findings(lists=lists)
    if solver.is_blade:
        found.notes.append(Message.note("limits.blade_waves"))
    for stage, find in (
        ("critical speeds", _critical_speeds),
        ("minimum speed", _minimum_speed),
        ("critical temperatures", _temperatures),
        ("critical tensioning", _tensioning_factors),
    ):
        tell_stage(stage)
        find(solver, found)
    status, critical = _status(solver, found), found.values.get("critical_speed_rpm")
    if measured := sorted(solver.measured):
        found.notes.append(Message.note("limits.stress_from_readings", diameters=measured))
    result = Limits(
        case=solver.chosen.disc_case,
        method=solver.chosen.name,
        status=status,
        critical_speeds=found.critical_speeds,
        critical_speed_rpm=critical,
        permitted_speed_rpm=None,
        minimum_speed_rpm=found.values.get("minimum_speed_rpm"),
        rim_speed_m_per_s=case.speed * case.disc.outer_radius,
        critical_rim_temperature_c=found.values.get("critical_rim_temperature_c"),
        supercritical_rim_temperature_c=found.values.get("supercritical_rim_temperature_c"),
        tensioning_factors=found.tensioning_factors,
        critical_tensioning_factor=found.values.get("critical_tensioning_factor"),
        errors=found.errors,
        reasons={key: Sentence(reason) for key, reason in found.reasons.items()},
        notes=sentences((*solver.chosen.notes, *found.notes)),
        unresolved=tuple(found.unresolved),
    )
    tell_stage("rim stiffness")
    return with_rim(result, solver, required, curve)


def _listed(solver: LimitSolver, lowest: Crossing, first: int) -> list[int]:
    """The n to list: all up to a little past that of the lowest limit.

    Above the usual highest n, only the neighbours of the lowest limit are listed.
    """
    last = max(solver.wanted[0], lowest.n + _PAST_THE_LOWEST)
    near = range(max(first, lowest.n - _PAST_THE_LOWEST), last + 1)
    return sorted({*range(first, min(last, ceilings.NODAL_DIAMETERS) + 1), *near})


def _critical_speeds(solver: LimitSolver, found: _Findings) -> None:
    path = speed_path(solver.case)

    def search(level: Level, bound: Bound) -> Crossings:
        lowest = lowest_limit(level, bound, path, first=1)
        limits: Crossings = {LOWEST: lowest}
        for n in _listed(solver, lowest, first=1) if found.lists else ():
            start, end = level.stable_range(n, path) or (0.0, 0.0)
            limits[n] = lowest if n == lowest.n else Crossing(end, n)
            if start:
                limits["from", n] = Crossing(start, n, rising=True)
        return limits

    limits = solver.solve(path, search)
    lowest, key = limits[LOWEST], "critical_speed_rpm"
    found.add(key, lowest, rpm_of, Message.note("limits.no_critical_speed"))
    if lowest.exists:
        limits[lowest.detail.n] = lowest
    found.critical_speeds = tuple(
        CriticalSpeed(rpm_of(item.value), converted_error(item, rpm_of), n, nodal_circles=0)
        for n, item in found.listed("critical_speeds", limits).items()
    )
    if lowest.exists and lowest.value == 0:
        found.notes.append(Message.note("limits.buckled_at_rest", n=lowest.detail.n))
    found.notes += [
        Message.note("limits.unstable_below", n=item.detail.n, speed_rpm=rpm_of(item.value))
        for key, item in limits.items()
        if isinstance(key, tuple) and item.exists and item.value
    ]


def _minimum_speed(solver: LimitSolver, found: _Findings) -> None:
    path, key = speed_path(solver.case, standing=False), "minimum_speed_rpm"
    last = solver.solve(path, lambda level, bound: {LOWEST: last_to_recover(level, bound, path)})
    if last[LOWEST].exists and last[LOWEST].value == 0:
        found.reasons[key] = Message.note("limits.flat_at_rest")
        return
    found.add(key, last[LOWEST], rpm_of, NEVER_FLAT)
    critical = found.values.get("critical_speed_rpm")
    if critical and found.values.get(key, 0) >= critical:
        found.notes.append(Message.note("limits.flat_only_when_supercritical"))


def _temperatures(solver: LimitSolver, found: _Findings) -> None:
    is_standing = {"critical_rim_temperature_c": False, "supercritical_rim_temperature_c": True}
    heating = solver.case.heating
    if not heating:
        found.reasons |= dict.fromkeys(is_standing, Message.note("limits.no_heating"))
        return
    if solver.case.rim_rise == 0 and not heating.table:
        # A rim at ambient temperature still has a profile, and so a critical temperature.
        warm = with_values(solver.chosen.disc_case, {"heating.rim": heating.ambient + 1})
        solver = LimitSolver(replace(solver.chosen, case=warm), solver.settings, solver.measured)
    case, never = solver.case, Message.note("limits.heat_never_critical")
    if not (case.rim_rise and case.thermal_strain):
        reason = never if case.rim_rise else Message.note("limits.rim_at_ambient")
        found.reasons |= dict.fromkeys(is_standing, reason)
        return
    ambient = heating.ambient - ZERO_CELSIUS
    for key, standing in is_standing.items():
        lowest = solver.lowest(heat_path(case, standing))
        if lowest.exists and lowest.value == 0:
            found.reasons[key] = Message.note("limits.past_limit_unheated")
        else:
            found.add(key, lowest, lambda t: ambient + t * case.rim_rise, never)


def _tensioning_factors(solver: LimitSolver, found: _Findings) -> None:
    case = solver.case
    if not largest_thinning(case.tensioning):
        return
    path, key = tensioning_path(case), "critical_tensioning_factor"
    lowest = solver.lowest(path)
    if lowest.exists and lowest.value == 0:
        found.reasons[key] = Message.note("limits.buckled_at_any_tensioning")
    else:
        found.add(key, lowest, float, Message.note("limits.tensioning_never_buckles"))
    if not found.lists:
        return

    def search(level: Level, bound: Bound) -> Crossings:
        nearest = nearest_of_all(level, bound, path)
        listed = set(_listed(solver, nearest, first=0))
        if lowest.exists:
            listed.add(lowest.detail.n)
        crossings: Crossings = {LOWEST: nearest}
        return crossings | {n: nearest_crossing(level, n, path) for n in sorted(listed)}

    found.tensioning_factors = tuple(
        TensioningFactor(n, item.value, item.error)
        for n, item in found.listed("tensioning_factors", solver.solve(path, search)).items()
    )


def _status(solver: LimitSolver, found: _Findings) -> Status:
    """The state at the running speed, made consistent with the critical speed and its error."""
    (status, reason), rpm = solver.status(), solver.case.speed / RPM
    if reason:
        found.add_unresolved("status", reason)
        return "undecided"
    critical = found.values.get("critical_speed_rpm")
    error = found.errors.get("critical_speed_rpm", 0)
    if critical and status != "buckled" and abs(rpm - critical) <= error:
        found.add_unresolved("status", Message.note("limits.speed_within_error"))
        return "undecided"
    if status == "subcritical" and critical is not None and rpm > critical:
        return "supercritical"
    return status
