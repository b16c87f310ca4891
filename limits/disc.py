"""A disc's limits gathered into one result, with a reason for each that is missing."""

import math
from collections.abc import Callable, Hashable
from dataclasses import dataclass, field, replace
from typing import Any

from ..model import DiscCase, ceilings, with_values
from ..model.io.progress import tell_stage
from ..model.io.quantities import RPM, ZERO_CELSIUS
from ..model.messages import sentences
from ..model.parts.loads import largest_thinning
from .results import CriticalSpeed, Limits, TensioningFactor
from .rim import with_rim
from .search.lowest import (
    Bound,
    Level,
    last_to_recover,
    lowest_limit,
    nearest_crossing,
    nearest_of_all,
)
from .search.paths import Crossing, LoadPath, heat_path, speed_path, tensioning_path
from .search.settling import Settled
from .search.solver import LOWEST, LimitSolver

NEVER_FLAT = "no speed flattens the disc"
_BLADE_NOTE = (
    "Wave theory assumes axial symmetry. A mode of this blade counts as the plain disc's mode that "
    "it grows from, and is critical when its frequency on the blade is n times the speed; of a "
    "split pair the lower counts."
)
_PAST_THE_LOWEST = 3  # harmonics are listed this far past the one that has the lowest limit


@dataclass
class _Findings:
    """The fields of `Limits`, as they are found."""

    values: dict[str, Any] = field(default_factory=dict)
    errors: dict[str, float] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    unresolved: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, key: str, found: Settled, convert: Callable[[float], float], absent: str) -> None:
        """`convert` turns the factor t into the limit; `absent` is why there may be none."""
        self.values[key] = convert(found.value) if found.exists else None
        if found.reason:
            self.refuse(key, found.reason)
        elif not found.exists:
            self.reasons[key] = absent
        elif (error := converted_error(found, convert)) is not None:
            self.errors[key] = error

    def refuse(self, key: str, reason: str) -> None:
        self.reasons[key] = reason
        self.unresolved.append(key)

    def listed(self, key: str, found: dict[Hashable, Settled]) -> dict[int, Settled]:
        """The limits of single harmonics that can be given; the rest are named in a reason."""
        own = {n: item for n, item in found.items() if isinstance(n, int)}
        if failed := [f"n = {n}: {item.reason}" for n, item in own.items() if item.reason]:
            self.refuse(key, "; ".join(failed))
        elif found[LOWEST].reason and not own:
            self.refuse(key, found[LOWEST].reason or "")
        return {n: item for n, item in sorted(own.items()) if item.exists}


def converted_error(found: Settled, convert: Callable[[float], float]) -> float | None:
    if found.error is None:
        return None
    return abs(convert(found.value + found.error) - convert(found.value))


def rpm_of(speed_squared: float) -> float:
    return math.sqrt(speed_squared) / RPM


def disc_limits(solver: LimitSolver, fraction: float, required: float, curve: bool) -> Limits:
    """`fraction` of the critical speed is permitted, and the rim is `required` to be so stiff."""
    case, found = solver.case, _Findings()
    found.notes += [*sentences(solver.chosen.notes), *[_BLADE_NOTE] * solver.is_blade]
    for words, find in (
        ("critical speeds", _critical_speeds),
        ("minimum speed", _minimum_speed),
        ("critical temperatures", _temperatures),
        ("critical tensioning", _tensioning_factors),
    ):
        tell_stage(words)
        find(solver, found)
    status, critical = _status(solver, found), found.values["critical_speed_rpm"]
    permitted = None if critical is None else fraction * critical
    if "critical_speed_rpm" in found.unresolved:
        found.refuse("permitted_speed_rpm", "the critical speed is not known")
    if measured := ", ".join(map(str, sorted(solver.measured))):
        found.notes.append(
            f"The initial stress is from the frequencies measured for n = {measured}, "
            "at rest and cold. Other harmonics, and all shapes, are those of the case's own "
            "tensioning; if that is far from the blade's, the limits can be a few per cent out."
        )
    result = Limits(
        case=solver.chosen.case,
        method=solver.chosen.name,
        status=status,
        permitted_speed_rpm=permitted,
        rim_speed_m_per_s=case.speed * case.disc.outer_radius,
        permitted_rim_speed_m_per_s=permitted and permitted * RPM * case.disc.outer_radius,
        errors=found.errors,
        reasons=found.reasons,
        notes=tuple(found.notes),
        unresolved=tuple(found.unresolved),
        **found.values,
    )
    tell_stage("rim stiffness")
    return with_rim(result, solver, required, curve)


def _listed(solver: LimitSolver, lowest: Crossing, first: int) -> list[int]:
    """Every n up to a little past the lowest limit's; of very high ones, just its neighbours."""
    last = max(solver.wanted[0], lowest.n + _PAST_THE_LOWEST)
    near = range(max(first, lowest.n - _PAST_THE_LOWEST), last + 1)
    return sorted({*range(first, min(last, ceilings.NODAL_DIAMETERS) + 1), *near})


def _critical_speeds(solver: LimitSolver, found: _Findings) -> None:
    path = speed_path(solver.case)

    def search(level: Level, bound: Bound) -> dict[Any, Crossing]:
        lowest = lowest_limit(level, bound, path, first=1)
        limits: dict[Any, Crossing] = {LOWEST: lowest}
        for n in _listed(solver, lowest, first=1):
            start, end = level.stable_range(n, path) or (0.0, 0.0)
            limits[n] = lowest if n == lowest.n else Crossing(end, n)
            if start:
                limits["from", n] = Crossing(start, n, rising=True)
        return limits

    limits = solver.solve(path, search)
    lowest, key = limits[LOWEST], "critical_speed_rpm"
    found.add(key, lowest, rpm_of, "no backward wave stands still below the speed of sound")
    if lowest.exists:
        limits[lowest.detail.n] = lowest
    found.values["critical_speeds"] = tuple(
        CriticalSpeed(rpm_of(item.value), converted_error(item, rpm_of), n, nodal_circles=0)
        for n, item in found.listed("critical_speeds", limits).items()
    )
    if lowest.exists and lowest.value == 0:
        found.notes.append(
            f"With n = {lowest.detail.n} the disc is buckled at rest, and no speed is subcritical."
        )
    found.notes += [
        f"n = {item.detail.n} is buckled or supercritical below {rpm_of(item.value):.0f} rpm."
        for key, item in limits.items()
        if isinstance(key, tuple) and item.exists and item.value
    ]


def _minimum_speed(solver: LimitSolver, found: _Findings) -> None:
    path, key = speed_path(solver.case, standing=False), "minimum_speed_rpm"
    last = solver.solve(path, lambda level, bound: {LOWEST: last_to_recover(level, bound, path)})
    if last[LOWEST].exists and last[LOWEST].value == 0:
        found.reasons[key] = "the disc is flat at rest"
        return
    found.add(key, last[LOWEST], rpm_of, NEVER_FLAT)
    critical = found.values["critical_speed_rpm"]
    if critical and (found.values[key] or 0) >= critical:
        found.notes.append(
            "The disc is flat only above its critical speed: no speed is subcritical."
        )


def _lowest(solver: LimitSolver, path: LoadPath) -> Settled:
    return solver.solve(path, lambda level, bound: {LOWEST: lowest_limit(level, bound, path)})[
        LOWEST
    ]


def _temperatures(solver: LimitSolver, found: _Findings) -> None:
    keys = {"critical_rim_temperature_c": False, "supercritical_rim_temperature_c": True}
    heating = solver.case.heating
    if heating and solver.case.rim_rise == 0 and not heating.table:
        # A field of no strength still has a shape, and so a critical temperature.
        warm = with_values(solver.chosen.case, {"heating.rim": heating.ambient + 1})
        solver = LimitSolver(replace(solver.chosen, case=warm), solver.settings, solver.measured)
    case, never = solver.case, "this heating never brings the disc to it"
    if not (heating and case.rim_rise and case.thermal_strain):
        unscaled = "the table's rim is at ambient, so the rim's temperature does not scale it"
        absent = "the case has no [heating] to give the temperature its shape"
        reason = absent if not heating else never if case.rim_rise else unscaled
        found.reasons |= dict.fromkeys(keys, reason)
        return
    ambient = heating.ambient - ZERO_CELSIUS
    for key, standing in keys.items():
        lowest = _lowest(solver, heat_path(case, standing))
        if lowest.exists and lowest.value == 0:
            found.reasons[key] = "the disc is past this limit even unheated"
        else:
            found.add(key, lowest, lambda t: ambient + t * case.rim_rise, never)


def _tensioning_factors(solver: LimitSolver, found: _Findings) -> None:
    case: DiscCase = solver.case
    if not largest_thinning(case.tensioning):
        return
    path, key = tensioning_path(case), "critical_tensioning_factor"
    lowest = _lowest(solver, path)
    if lowest.exists and lowest.value == 0:
        found.reasons[key] = "the disc is buckled at every positive multiple of its tensioning"
    else:
        found.add(key, lowest, float, "no multiple of this tensioning buckles the disc")

    def search(level: Level, bound: Bound) -> dict[Any, Crossing]:
        nearest = nearest_of_all(level, bound, path)
        listed = {*_listed(solver, nearest, first=0), *([lowest.detail.n] if lowest.exists else [])}
        return {LOWEST: nearest} | {n: nearest_crossing(level, n, path) for n in sorted(listed)}

    found.values["tensioning_factors"] = tuple(
        TensioningFactor(n, item.value, item.error)
        for n, item in found.listed("tensioning_factors", solver.solve(path, search)).items()
    )


def _status(solver: LimitSolver, found: _Findings) -> str:
    status, rpm = solver.status(), solver.case.speed / RPM
    if status.reason:
        found.refuse("status", status.reason)
        return "undecided"
    critical, error = found.values["critical_speed_rpm"], found.errors.get("critical_speed_rpm", 0)
    if critical and status.detail != "buckled" and abs(rpm - critical) <= error:
        found.refuse("status", "the speed lies within the error bar of the critical speed")
        return "undecided"
    past = status.detail == "subcritical" and critical is not None and rpm > critical
    return "supercritical" if past else str(status.detail)
