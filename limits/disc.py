"""A disc's limits, gathered from its harmonics, with a reason for each that is missing."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from ..methods.choice import Chosen
from ..model import with_values
from ..model.measurements import Frequencies
from ..model.quantities import RPM, ZERO_CELSIUS
from ..model.results import Settings
from .results import CriticalSpeed, CurvePoint, Limits, TensioningFactor
from .solver import RIM_KEYS, LimitSolver

NEVER_FLAT = "no speed flattens the disc"
_BLADE_NOTE = (
    "Wave theory assumes axial symmetry. For this blade a mode counts as its dominant n, and is "
    "critical when its frequency on the blade is n times the speed; of a split pair the lower "
    "counts. Under the point load the blade is frozen at one angle while its material sweeps by."
)


def disc_limits(
    chosen: Chosen,
    settings: Settings,
    measured: Frequencies | None,
    fraction: float,
    required: float,
    curve: bool,
) -> Limits:
    case = chosen.case
    if case.heating and case.rim_rise == 0 and not case.heating.table:
        # A field of no strength still has a shape, and so a critical temperature.
        cold = disc_limits(
            replace(chosen, case=replace(case, heating=None)),
            settings,
            measured,
            fraction,
            required,
            curve,
        )
        warm = replace(chosen, case=with_values(case, {"heating.rim": case.heating.ambient + 1}))
        probe = _eigenvalue_limits(LimitSolver(warm, settings, measured), fraction)
        keys = ("critical_rim_temperature_c", "supercritical_rim_temperature_c")
        reasons = {key: text for key, text in cold.reasons.items() if key not in keys}
        return replace(
            cold, case=case, reasons=reasons, **{key: getattr(probe, key) for key in keys}
        )
    solver = LimitSolver(chosen, settings, measured)
    return _with_rim(_eigenvalue_limits(solver, fraction), solver, required, curve)


def _eigenvalue_limits(solver: LimitSolver, fraction: float) -> Limits:
    case, (found, changes) = solver.case, solver.stabilities()
    errors: dict[str, float | None] = {}
    reasons, notes = {}, [*solver.chosen.notes, *[_BLADE_NOTE] * (not case.is_plain)]

    def change(kind: str, n: int | None, unit: float = 1.0) -> float | None:
        return changes[kind, n] / unit if (kind, n) in changes else None

    speeds = tuple(
        CriticalSpeed(s.critical_speed / RPM, change("critical_speed", s.n, RPM), s.n)
        for s in found
        if s.critical_speed is not None
    )
    lowest = min(speeds, key=lambda speed: speed.rpm, default=None)
    if lowest is None:
        reasons["critical_speed_rpm"] = f"no backward wave up to n = {solver.reach} stands still"
    else:
        errors["critical_speed_rpm"] = lowest.error_rpm
        if lowest.rpm == 0:
            notes.append(
                f"With n = {lowest.nodal_diameters} the disc is buckled at rest, and no speed is "
                "subcritical."
            )
    notes += [
        f"n = {s.n} is buckled or supercritical below {s.ends_supercritical / RPM:.0f} rpm."
        for s in found
        if s.ends_supercritical
    ]
    slowest = max(found, key=lambda s: s.minimum_speed or 0)
    minimum = slowest.minimum_speed
    if minimum is None or math.isinf(minimum):
        reasons["minimum_speed_rpm"] = NEVER_FLAT if minimum else "the disc is flat at rest"
        minimum = None
    errors["minimum_speed_rpm"] = change("minimum_speed", slowest.n, RPM)
    temperatures: dict[str, Any] = {}
    for key, kind in (
        ("critical_rim_temperature_c", "buckling_heat"),
        ("supercritical_rim_temperature_c", "supercritical_heat"),
    ):
        factor = min((f for s in found if (f := getattr(s, kind)) is not None), default=None)
        if case.heating and factor and case.rim_rise:
            temperatures[key] = case.heating.ambient - ZERO_CELSIUS + factor * case.rim_rise
            errors[key] = change(kind, None, 1 / abs(case.rim_rise))
        elif case.heating:
            reasons[key] = (
                "the disc is past this limit even unheated"
                if factor == 0
                else "this heating never brings the disc to it"
            )
        else:
            reasons[key] = "the case has no [heating] to give the temperature its shape"
    if measured := ", ".join(map(str, sorted(solver.measured))):
        notes.append(
            f"The initial stress is from the frequencies measured for n = {measured}, "
            "at rest and cold. Other harmonics, and all shapes, are those of the case's own "
            "tensioning; if that is far from the blade's, the limits can be a few per cent out."
        )
    states = {s.status for s in found}
    return Limits(
        solver.chosen.case,
        solver.chosen.name,
        next(state for state in ("buckled", "supercritical", "subcritical") if state in states),
        speeds,
        lowest.rpm if lowest else None,
        fraction * lowest.rpm if lowest else None,
        minimum and minimum / RPM,
        case.speed * case.disc.outer_radius,
        fraction * lowest.rpm * RPM * case.disc.outer_radius if lowest else None,
        tuple(
            TensioningFactor(s.n, s.tensioning_factor, change("tensioning_factor", s.n))
            for s in found
            if s.tensioning_factor is not None
        ),
        errors={key: value for key, value in errors.items() if value is not None},
        reasons=reasons,
        notes=tuple(notes),
        **temperatures,
    )


def _with_rim(result: Limits, solver: LimitSolver, required: float, curve: bool) -> Limits:
    method = solver.chosen.method
    impossible = solver.no_rim_response()
    state = "buckled" if result.status == "buckled" else "at or above a critical speed"
    result = replace(result, required_stiffness_n_per_m=required)
    model = response = None
    if not impossible and result.status == "subcritical":
        model, response, changes = solver.rim(solver.case.speed)
    if response is None:
        reasons = dict.fromkeys(RIM_KEYS, impossible or f"the disc is {state}")
        result = replace(result, reasons=result.reasons | reasons)
    else:
        summed = (
            f"{solver.chosen.name} sums n = 0 to {method.last_n} under the point load, as the "
            "paper does."
        )
        result = replace(
            result,
            rim_stiffness_n_per_m=response.stiffness,
            stiff_enough=response.stiffness >= required,
            critical_radial_force_n=response.force,
            force_model="plane-stress" if method.rim else "line",
            errors=result.errors | changes,
            notes=result.notes + response.notes + (summed,) * bool(method.last_n),
            buckled_shape=response.shape,
        )
    if not (curve and result.critical_speed_rpm) or impossible:
        return result
    top = result.critical_speed_rpm
    model = model or solver.rim(((result.minimum_speed_rpm or 0) + top) / 2 * RPM)[0]
    steps = 25 if not method.rim else 12 if solver.case.is_plain else 6
    responses = [
        (float(rpm), model(rpm * RPM)) for rpm in top * np.sin(np.linspace(0, 1.52, steps))
    ]
    points = (
        CurvePoint(rpm, r.stiffness if r else None, r.force if r else None) for rpm, r in responses
    )
    return replace(result, curve=tuple(points))
