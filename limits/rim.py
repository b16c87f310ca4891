"""The rim's stiffness and critical force under a point load that is fixed in space."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..model import AccuracyError
from ..model.errors import variant
from ..model.harmonics import RimModel, RimResponse, running_loads
from ..model.io.quantities import RPM
from ..model.messages import Message, Sentence, sentences
from ..model.parts.theories import PlateTheory
from .line_load import line_model
from .results import CurvePoint, Limits, Status
from .search.pencils import Pencils
from .search.settling import Settled, settle
from .search.solver import LimitSolver

STIFFNESS, FORCE = RIM_KEYS = ("rim_stiffness_n_per_m", "critical_radial_force_n")
_COLD_STIFFNESS = "cold_rim_stiffness_n_per_m"
_Quantities = dict[str, Settled[RimModel, RimResponse]]  # the stiffness and the force, by key

# Why the rim has no stiffness and no critical force. None means that it has them.
_REASON_BY_STATUS: dict[Status, Message | None] = {
    "subcritical": None,
    "buckled": Message.note("limits.disc_is_buckled"),
    "supercritical": Message.note("limits.disc_is_supercritical"),
    "undecided": Message.note("limits.status_unknown"),
}
_REASON_BY_THEORY = {
    PlateTheory.KIRCHHOFF: None,
    PlateTheory.MINDLIN: Message.note("limits.mindlin_point_load"),
}
_RESONANT = Message.note("limits.resonant_load")
_NO_RESPONSE = RimResponse(math.nan, math.nan)

_LEAST_SUMMED = 24  # harmonics; past these the compliance falls smoothly, as 1 / n^3
_MOST_SUMMED = 100  # A bound on n above this is only loose: the compliance has no peak so far out.
# A point load converges slowly, so these tolerances are looser than those of the modes.
_BLADE_RTOL = 1e-2
_PLAIN_RTOL = 1e-3
# A blade's third mesh takes minutes. So a stiffness that is clear of the required one may change by
# this much. Its error bar is still twice its change.
_BLADE_CLEAR_RTOL = 3e-2
_TAIL_POINTS = 10  # the harmonics that stand for the rest of the sum, at the first level
_SLOPE_TERMS = 24  # the polynomials along the loaded radius, at the first level
_CURVE_END = 1.52  # in rad; the curve ends at its sine, 0.9987, times the critical speed


def with_rim(result: Limits, solver: LimitSolver, required: float, curve: bool) -> Limits:
    """Add the rim's stiffness and critical force to a disc's other limits."""
    if solver.case.nondimensional:  # A stiffness in N/m has no meaning there.
        required = 0.0
    result = replace(result, required_stiffness_n_per_m=required)
    if reason := _why_no_response(solver):
        return _without_values(result, reason)
    model = None
    if reason := _REASON_BY_STATUS[result.status]:
        result = _without_values(result, reason)
        if result.status == "undecided":
            result = replace(result, unresolved=(*result.unresolved, *RIM_KEYS))
    else:
        found = _settled(solver, result, solver.case.speed)
        result, model = _with_values(result, solver, found, required), _model_of(found)
    if curve and result.critical_speed_rpm:
        result = replace(result, curve=_curve(solver, result, model))
    return result


def with_cold_rim(result: Limits, solver: LimitSolver) -> Limits:
    """Check the required stiffness on the cold blade too. Heat can stiffen a tensioned blade."""
    if not (solver.case.heating and result.stiff_enough):
        return result
    chosen = replace(solver.chosen, case=replace(solver.chosen.disc_case, heating=None))
    cold = LimitSolver(chosen, solver.settings, solver.measured)
    required = result.required_stiffness_n_per_m or 0.0
    found = _with_values(result, cold, _settled(cold, result, cold.case.speed), required)
    result = replace(result, stiff_enough=found.stiff_enough)
    if (stiffness := found.rim_stiffness_n_per_m) is None:
        reasons = result.reasons | {_COLD_STIFFNESS: found.reasons[STIFFNESS]}
        return replace(result, reasons=reasons, unresolved=(*result.unresolved, _COLD_STIFFNESS))
    errors = {_COLD_STIFFNESS: found.errors[STIFFNESS]} if STIFFNESS in found.errors else {}
    return replace(result, cold_rim_stiffness_n_per_m=stiffness, errors=result.errors | errors)


def _without_values(result: Limits, reason: Message) -> Limits:
    return replace(result, reasons=result.reasons | dict.fromkeys(RIM_KEYS, Sentence(reason)))


def _with_values(
    result: Limits, solver: LimitSolver, found: _Quantities, required: float
) -> Limits:
    """Add the quantities that were found. The others are marked as unresolved."""
    values = {key: item.value for key, item in found.items() if item.exists}
    reasons = {
        k: Sentence(item.reason or _RESONANT) for k, item in found.items() if k not in values
    }
    errors = {}
    for key, value in values.items():
        if (change := found[key].error) is not None:
            own = found[key].detail
            # A point load converges slowly, so the error is larger than the last change. Two
            # levels may also agree by chance, so the error is at least half the tolerance.
            errors[key] = max(2 * change, _rtol(solver) / 2 * value)
            errors[key] += own.force_model_error if key == FORCE else own.stiffness_model_error
    result = replace(
        result,
        rim_stiffness_n_per_m=values.get(STIFFNESS),
        stiff_enough=_is_enough(values.get(STIFFNESS), errors.get(STIFFNESS, 0.0), required),
        critical_radial_force_n=values.get(FORCE),
        errors=result.errors | errors,
        reasons=result.reasons | reasons,
        unresolved=(*result.unresolved, *reasons),
    )
    if not values:
        return result
    chosen, response = solver.chosen, found[FORCE if FORCE in values else STIFFNESS].detail
    result = replace(
        result,
        force_model="line" if chosen.method.radial else "plane-stress",
        notes=sentences((*result.messages, *response.notes)),
        buckled_shape=response.shape if FORCE in values else None,
    )
    if last_n := chosen.method.last_n:
        note = Message.note("limits.partial_sum", method=chosen.name, last_n=last_n)
        return result.with_messages(note)
    return result


def _is_enough(stiffness: float | None, error: float, required: float) -> bool | None:
    """Whether the rim is stiff enough. None if it has no stiffness, or the error hides that."""
    if stiffness is None or stiffness - error < required <= stiffness + error:
        return None
    return stiffness >= required


def _why_no_response(solver: LimitSolver) -> Message | None:
    """Why a point load on the rim cannot be solved for at any speed, or None if it can."""
    disc = solver.case.disc
    if disc.outer_support.bears_load:
        return Message.note("limits.rim_is_supported")
    if disc.floats:
        return Message.note("limits.disc_floats")
    if disc.is_solid:
        return Message.note("limits.disc_is_solid")
    if reason := variant(disc.plate_theory, _REASON_BY_THEORY, "disc.theory"):
        return reason
    if solver.measured and not solver.chosen.method.radial:
        return Message.note("limits.readings_give_no_stress_field")
    return None


def _models(solver: LimitSolver, result: Limits) -> Iterator[RimModel]:
    """Ever finer models of the rim under a point load."""
    method, case, settings = solver.chosen.method, solver.chosen.disc_case, solver.settings
    lowest = min(result.critical_speeds, key=lambda speed: speed.rpm, default=None)
    highest_n = max(5, (lowest.nodal_diameters or 0) + 3 if lowest else 0)
    if not method.radial:
        yield from method.solvers.rim(case, highest_n, settings)
        return
    first = harmonics_summed(highest_n, solver.plain_bound(running_loads(case), True))
    # The tail reaches far past the last harmonic that is summed by itself.
    for level, harmonics in enumerate(method.solvers.harmonics(case, (3 * first, 0), settings)):
        if settings.terms:  # There is only one level then, so its sums have to be fine ones.
            level += 3
        series = method.solvers.point_load(first + level * first // 4, _TAIL_POINTS + 2 * level)
        shifted = Pencils(case, harmonics, solver.measured).prepared
        yield line_model(case, shifted, series, _SLOPE_TERMS + 8 * level)


def harmonics_summed(highest_n: int, bound: int) -> int:
    """How many harmonics are summed one by one: all that can be near a limit, and some more."""
    return max(_LEAST_SUMMED, 2 * highest_n, min(bound, _MOST_SUMMED))


def _rtol(solver: LimitSolver) -> float:
    return max(solver.settings.rtol or 0, _BLADE_RTOL if solver.is_blade else _PLAIN_RTOL)


def _settled(solver: LimitSolver, result: Limits, speed: float) -> _Quantities:
    """The stiffness and the force at one speed in rad/s, each refined until it settles."""
    case = solver.case
    rtol = _rtol(solver)
    force = case.rigidity(case.disc.thickness_range[0]) / case.disc.outer_radius
    # Both quantities are zero at a limit, so below these sizes the tolerance is absolute.
    floors = {STIFFNESS: force / case.disc.outer_radius, FORCE: force}

    # These changes are allowed in any case. A finer mesh does not improve the force's model.
    least = {STIFFNESS: 0.0, FORCE: 0.0}

    def allowed(key: str, now: dict[str, float]) -> float:
        return max(rtol * max(now[key], floors[key]), least[key])

    def evaluate(model: RimModel) -> dict[str, tuple[float, RimResponse]]:
        response = model(speed) or _NO_RESPONSE
        least[FORCE] = response.force_model_error / 4
        if solver.is_blade and not solver.settings.rtol:
            distance = abs(response.stiffness - (result.required_stiffness_n_per_m or 0.0))
            least[STIFFNESS] = min(_BLADE_CLEAR_RTOL * response.stiffness, distance / 4)
        values = (response.smoothed_stiffness or response.stiffness, response.force)
        return {k: (math.inf if math.isnan(v) else v, response) for k, v in zip(RIM_KEYS, values)}

    try:
        found = settle(_models(solver, result), evaluate, allowed)
    except AccuracyError as error:
        return dict.fromkeys(RIM_KEYS, Settled(reason=error.full_message))
    if found[STIFFNESS].exists:
        found[STIFFNESS] = replace(found[STIFFNESS], value=found[STIFFNESS].detail.stiffness)
    return found


def _model_of(found: _Quantities) -> RimModel | None:
    """The model on which the stiffness settled, if it did."""
    return None if found[STIFFNESS].reason else found[STIFFNESS].level


def _curve(solver: LimitSolver, result: Limits, model: RimModel | None) -> tuple[CurvePoint, ...]:
    """The stiffness and the force from rest to just below the critical speed.

    If there is no `model` from the running speed, one is refined in the middle of the stable range.
    """
    top, bottom = result.critical_speed_rpm or 0.0, result.minimum_speed_rpm or 0.0
    model = model or _model_of(_settled(solver, result, (bottom + top) / 2 * RPM))
    if model is None:
        return ()
    steps = 6 if solver.is_blade else 25 if solver.chosen.method.radial else 12
    points = []
    # The points lie closer together towards the critical speed, where the curves fall fastest.
    for rpm in map(float, top * np.sin(np.linspace(0, _CURVE_END, steps))):
        response = (model(rpm * RPM) if rpm >= bottom else None) or _NO_RESPONSE
        values = response.stiffness, response.force
        points.append(CurvePoint(rpm, *(None if math.isnan(v) else v for v in values)))
    return tuple(points)
