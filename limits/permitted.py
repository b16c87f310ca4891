"""The speed that is permitted in every state, and the ways in which a case is beyond its limits."""

import math
from collections.abc import Iterator
from dataclasses import replace

from ..model import DiscCase
from ..model.io.quantities import RPM
from ..model.messages import Message, Sentence, as_message
from .results import COLD, HOT, LIMIT_NAMES, HeatState, Limits
from .states import COLD_CRITICAL, LEAST_SPEED, with_unresolved
from .strength import COLD_YIELD, YIELD

PERMITTED = "permitted_speed_rpm"
TOO_FAST = Message.note("limits.exceeded_speed")
# The limits that set the permitted speed, each with its cause and its state in a heated case.
SPEED_LIMITS: dict[str, tuple[str, HeatState]] = {
    "critical_speed_rpm": ("stability", HOT),
    COLD_CRITICAL: ("stability", COLD),
    YIELD: ("strength", HOT),
    COLD_YIELD: ("strength", COLD),
}


def with_permitted_speed(result: Limits, case: DiscCase, fraction: float) -> Limits:
    """Permit `fraction` of the lowest limit of any state. `case` has its diameters filled in."""
    if unknown := [key for key in (*SPEED_LIMITS, LEAST_SPEED) if key in result.unresolved]:
        reason = Message.note("limits.depends_on_unknown", name=LIMIT_NAMES[unknown[0]])
        return with_unresolved(result, PERMITTED, reason)
    speeds = {key: rpm for key in SPEED_LIMITS if (rpm := getattr(result, key)) is not None}
    if not speeds:
        return result
    key = min(speeds, key=speeds.__getitem__)
    (governs, state), rpm = SPEED_LIMITS[key], fraction * speeds[key]
    if 0 < rpm <= (result.least_safe_speed_rpm or 0.0):
        reason = Message.note("limits.no_safe_range")
        result, rpm = replace(result, reasons=result.reasons | {PERMITTED: Sentence(reason)}), 0.0
    return replace(
        result,
        governs=governs,
        governing_state=state if case.heating else COLD,
        permitted_speed_rpm=rpm,
        permitted_rim_speed_m_per_s=rpm * RPM * case.disc.outer_radius,
    )


def exceeded(result: Limits, checks_stiffness: bool) -> Iterator[Message]:
    """Each way in which the case is beyond a limit, or cannot be shown to be within it."""
    case, permitted = result.case, result.permitted_speed_rpm
    if result.status == "undecided":
        yield Message.note("limits.exceeded_status_unknown")
    elif result.status != "subcritical":
        yield Message.note("limits.exceeded_status", status=result.status)
    if permitted is not None and case.speed / RPM > permitted:
        yield TOO_FAST
    if PERMITTED in result.unresolved:
        yield Message.note("limits.exceeded_speed_unknown")
    if (result.peak_stress_pa or 0) > (case.material.yield_strength or math.inf):
        yield Message.note("limits.exceeded_strength")
    yield from map(as_message, result.at_rest)
    if checks_stiffness and not result.stiff_enough:
        yield Message.note("limits.exceeded_stiffness")
