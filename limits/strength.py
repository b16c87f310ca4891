"""The speed of first yield, and the speed that stability and strength together permit."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..methods.choice import with_diameters
from ..methods.strength import UNCHECKED, is_unchecked, strength_warning
from ..model import DiscCase, PlatecheckError
from ..model.harmonics import Loads, running_loads
from ..model.io.progress import tell_stage
from ..model.io.quantities import RPM
from ..model.messages import Message, Sentence
from .results import Limits

YIELD = "yield_speed_rpm"
TOO_FAST = Message.note("limits.exceeded_speed")


def with_strength(result: Limits, case: DiscCase, fraction: float) -> Limits:
    """Add the speed of first yield, and permit `fraction` of it if the critical speed is higher."""
    if not case.material.yield_strength:
        reasons = result.reasons | {YIELD: Sentence(Message.note("limits.no_yield_strength"))}
        governs = "stability" if result.permitted_speed_rpm is not None else None
        result = replace(result, reasons=reasons, governs=governs)
        return result.with_messages(UNCHECKED) if is_unchecked(case) else result
    tell_stage("first yield")
    result = _with_yield(result, case, case.material.yield_strength)
    if YIELD in result.unresolved and "permitted_speed_rpm" not in result.unresolved:
        reason = Message.note("limits.yield_speed_unknown")
        result = _with_unresolved(result, "permitted_speed_rpm", reason)
    if "permitted_speed_rpm" in result.unresolved:
        return replace(result, permitted_speed_rpm=None, permitted_rim_speed_m_per_s=None)
    speeds = {"stability": result.critical_speed_rpm, "strength": result.yield_speed_rpm}
    rpm, governs = min((rpm, name) for name, rpm in speeds.items() if rpm is not None)
    return replace(
        result,
        governs=governs,
        permitted_speed_rpm=fraction * rpm,
        permitted_rim_speed_m_per_s=fraction * rpm * RPM * with_diameters(case).disc.outer_radius,
    )


def _with_yield(result: Limits, case: DiscCase, strength: float) -> Limits:
    from ..fem.strength import Stresses, settled_peak

    loads = running_loads(case)

    def speed(stresses: Stresses) -> tuple[float, Loads]:
        square = stresses.first_yield("spin", loads, strength)
        return math.sqrt(square) / RPM, loads | {"spin": square}

    try:
        peak = settled_peak(case, speed)
    except PlatecheckError as error:
        return _with_unresolved(result, YIELD, error.full_message)
    running = float(peak.stresses.von_mises(loads).max())
    result = replace(result, peak_stress_pa=running).with_messages(*strength_warning(case, running))
    if peak.has_corners:
        result = result.with_messages(Message.note("limits.sharp_corners"))
    if math.isinf(peak.error):
        reason = Message.note("limits.stress_does_not_settle", radius_m=abs(peak.place))
        return _with_unresolved(result, YIELD, reason)
    errors = result.errors | {YIELD: peak.error}
    return replace(
        result, yield_speed_rpm=peak.value, yield_radius_m=abs(peak.place), errors=errors
    )


def _with_unresolved(result: Limits, key: str, reason: Message) -> Limits:
    """Record that a limit may exist, but could not be established."""
    reasons = result.reasons | {key: Sentence(reason)}
    return replace(result, reasons=reasons, unresolved=(*result.unresolved, key))


def exceeded(result: Limits, checks_stiffness: bool) -> Iterator[Message]:
    """Each way in which the case is beyond a limit, or cannot be shown to be within it."""
    case, permitted = result.case, result.permitted_speed_rpm
    if result.status == "undecided":
        yield Message.note("limits.exceeded_status_unknown")
    elif result.status != "subcritical":
        yield Message.note("limits.exceeded_status", status=result.status)
    if permitted is not None and case.speed / RPM > permitted:
        yield TOO_FAST
    if "permitted_speed_rpm" in result.unresolved:
        yield Message.note("limits.exceeded_speed_unknown")
    if (result.peak_stress_pa or 0) > (case.material.yield_strength or math.inf):
        yield Message.note("limits.exceeded_strength")
    if checks_stiffness and not result.stiff_enough:
        yield Message.note("limits.exceeded_stiffness")
