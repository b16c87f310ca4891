"""The rim's stiffness and critical force under a point load that is fixed in space."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ..model import AccuracyError
from ..model.harmonics import RimModel, RimResponse, running_loads
from ..model.io.quantities import RPM
from ..model.messages import sentences
from .line_load import line_model
from .results import CurvePoint, Limits
from .search.pencils import Pencils
from .search.settling import Settled, as_reason, settle
from .search.solver import LimitSolver

STIFFNESS, FORCE = RIM_KEYS = ("rim_stiffness_n_per_m", "critical_radial_force_n")
_RESONANT = "a harmonic of the load is at or past a resonance of the blade, which has no damping"
_LEAST_SUMMED = 24  # harmonics; past these the compliance falls smoothly, as 1 / n^3
_MOST_SUMMED = 100  # A looser bound than this is no sign of a peak so far out.
_BLADE_RTOL = 1e-2  # A point load converges at low order, so less is asked than of the modes.
_PLAIN_RTOL = 1e-3  # likewise
_TAIL_POINTS = 10  # that stand for the rest of the sum, at the first level
_SLOPE_TERMS = 24  # along the loaded radius, at the first level
_CURVE_END = 1.52  # in rad; its sine is 0.9987, where the curve stops short of the critical speed


def with_rim(result: Limits, solver: LimitSolver, required: float, curve: bool) -> Limits:
    """Add the point load's quantities to a disc's other limits."""
    method, result = solver.chosen.method, replace(result, required_stiffness_n_per_m=required)
    states = {
        "buckled": "the disc is buckled",
        "supercritical": "the disc is at or above a critical speed",
        "undecided": "the disc cannot be shown to be subcritical",
    }
    impossible = _no_response(solver)
    reason = impossible or states.get(result.status)
    found = (
        dict.fromkeys(RIM_KEYS, Settled(reason=reason))
        if reason
        else _settled(solver, result, solver.case.speed)
    )
    values = {key: item.value for key, item in found.items() if item.exists}
    reasons = {key: item.reason or _RESONANT for key, item in found.items() if not item.exists}
    # A point load converges slowly, so that the last change is not all that remains; and two
    # levels may agree by chance.
    least = {key: _rtol(solver) / 2 * value for key, value in values.items()}
    errors = {k: max(2 * e, least[k]) for k in values if (e := found[k].error) is not None}
    response: RimResponse | None = next((found[k].detail for k in reversed(values)), None)
    for key in errors:
        own: RimResponse = found[key].detail
        errors[key] += own.force_model_error if key == FORCE else own.stiffness_model_error
    result = replace(
        result,
        rim_stiffness_n_per_m=values.get(STIFFNESS),
        stiff_enough=_is_enough(values.get(STIFFNESS), errors.get(STIFFNESS, 0.0), required),
        critical_radial_force_n=values.get(FORCE),
        errors=result.errors | errors,
        reasons=result.reasons | reasons,
        unresolved=result.unresolved
        + tuple(k for k in reasons if not reason or reason == states["undecided"]),
    )
    if response:
        summed = f"{solver.chosen.name} sums n = 0 to {method.last_n} under the point load, as the "
        result = replace(
            result,
            force_model="line" if method.radial else "plane-stress",
            notes=result.notes
            + sentences(response.notes)
            + (summed + "paper does.",) * bool(method.last_n),
            buckled_shape=response.shape if FORCE in values else None,
        )
    if curve and result.critical_speed_rpm and not impossible:
        result = replace(result, curve=_curve(solver, result, found[STIFFNESS].level))
    return result


def _is_enough(stiffness: float | None, error: float, required: float) -> bool | None:
    """None where there is no stiffness, or its error bar straddles what is required."""
    if stiffness is None or stiffness - error < required <= stiffness + error:
        return None
    return stiffness >= required


def _no_response(solver: LimitSolver) -> str | None:
    disc = solver.case.disc
    if disc.outer_support.bears_load:
        return "the rim is supported"
    if disc.floats:
        return "nothing holds the disc against a point load"
    if disc.is_solid:
        return "a solid disc has no hub to bear a point load"
    if disc.is_thick:
        return "a point load deflects a Mindlin plate without bound"
    if solver.measured and not solver.chosen.method.radial:
        return "measured frequencies give no 2-D stress field; use fem-ring on the plain disc"
    return None


def _models(solver: LimitSolver, result: Limits) -> Iterator[RimModel]:
    method, case, settings = solver.chosen.method, solver.chosen.case, solver.settings
    lowest = min(result.critical_speeds, key=lambda speed: speed.rpm, default=None)
    highest_n = max(5, (lowest.nodal_diameters or 0) + 3 if lowest else 0)
    if not method.radial:
        yield from method.solvers.rim(case, highest_n, settings)
        return
    first = harmonics_summed(highest_n, solver.plain_bound(running_loads(case), True))
    # The tail reaches far past the last harmonic that is summed by itself.
    for level, harmonics in enumerate(method.solvers.harmonics(case, (3 * first, 0), settings)):
        level += 3 * bool(settings.terms)  # With one level only, it has to be a fine one.
        series = method.solvers.point_load(first + level * first // 4, _TAIL_POINTS + 2 * level)
        shifted = Pencils(case, harmonics, solver.measured).prepared
        yield line_model(case, shifted, series, _SLOPE_TERMS + 8 * level)


def harmonics_summed(highest_n: int, bound: int) -> int:
    """How many are summed one by one: past all that can be near a limit, and so past any peak."""
    return max(_LEAST_SUMMED, 2 * highest_n, min(bound, _MOST_SUMMED))


def _rtol(solver: LimitSolver) -> float:
    return max(solver.settings.rtol or 0, _BLADE_RTOL if solver.is_blade else _PLAIN_RTOL)


def _settled(solver: LimitSolver, result: Limits, speed: float) -> dict[Any, Settled]:
    case = solver.case
    rtol = _rtol(solver)
    force = case.rigidity(case.disc.thickness_range[0]) / case.disc.outer_radius
    floors = {STIFFNESS: force / case.disc.outer_radius, FORCE: force}  # both vanish at a limit

    def evaluate(model: RimModel) -> dict[str, tuple[float, RimResponse | None]]:
        response = model(speed)
        values = (math.nan, math.nan)
        if response:
            values = (response.smoothed_stiffness or response.stiffness, response.force)
        return {k: (math.inf if math.isnan(v) else v, response) for k, v in zip(RIM_KEYS, values)}

    try:
        found = settle(
            _models(solver, result), evaluate, lambda k, now: rtol * max(now[k], floors[k])
        )
    except AccuracyError as error:
        return dict.fromkeys(RIM_KEYS, Settled(reason=as_reason(error)))
    if found[STIFFNESS].exists:
        found[STIFFNESS] = replace(found[STIFFNESS], value=found[STIFFNESS].detail.stiffness)
    return found


def _curve(solver: LimitSolver, result: Limits, model: RimModel | None) -> tuple[CurvePoint, ...]:
    top, bottom = result.critical_speed_rpm or 0.0, result.minimum_speed_rpm or 0.0
    model = model or _settled(solver, result, (bottom + top) / 2 * RPM)[STIFFNESS].level
    steps = 6 if solver.is_blade else 25 if solver.chosen.method.radial else 12
    points = []
    # The points close up towards the critical speed, where the curves fall fastest.
    for rpm in map(float, top * np.sin(np.linspace(0, _CURVE_END, steps)) if model else ()):
        response = model(rpm * RPM) if model and rpm >= bottom else None
        values = (response.stiffness, response.force) if response else (math.nan, math.nan)
        points.append(CurvePoint(rpm, *(None if math.isnan(v) else v for v in values)))
    return tuple(points)
