"""The speed of first yield, and the speed that stability and strength together permit."""

import math
from dataclasses import replace

from ..methods.choice import with_diameters
from ..methods.strength import UNCHECKED, is_unchecked, strength_warning
from ..model import DiscCase, PlatecheckError
from ..model.harmonics import Loads, running_loads
from ..model.io.progress import tell_stage
from ..model.io.quantities import RPM
from ..model.messages import sentences
from .results import Limits
from .search.settling import as_reason

YIELD = "yield_speed_rpm"
MAKERS_MARK = (
    "The maker's marked maximum speed stands above this report: never run faster than is marked, "
    "whatever speed is permitted here."
)
_CORNERS = "The outline has sharp corners. Their stress has no finite peak, so is not covered."


def with_strength(result: Limits, case: DiscCase, fraction: float) -> Limits:
    """`fraction` of the lower of the critical speed and that of first yield is permitted."""
    if not case.material.yield_strength:
        reasons = result.reasons | {YIELD: "no yield strength is given"}
        governs = "stability" if result.permitted_speed_rpm is not None else None
        notes = result.notes + sentences([UNCHECKED] if is_unchecked(case) else [])
        return replace(result, reasons=reasons, governs=governs, notes=notes)
    tell_stage("first yield")
    result = _with_yield(result, case, case.material.yield_strength)
    if {"critical_speed_rpm", YIELD} & set(result.unresolved):
        reason = {"permitted_speed_rpm": "the speed of first yield is not known"}
        return replace(
            result,
            permitted_speed_rpm=None,
            permitted_rim_speed_m_per_s=None,
            reasons=reason | result.reasons,
            unresolved=tuple(dict.fromkeys([*result.unresolved, *reason])),
        )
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
        return _unresolved(result, as_reason(error))
    running = float(peak.stresses.von_mises(loads).max())
    notes = (
        *result.notes,
        *sentences(strength_warning(case, running)),
        *[_CORNERS] * peak.has_corners,
    )
    result = replace(result, peak_stress_pa=running, notes=notes)
    if math.isinf(peak.error):
        where = f"the radius {1e3 * abs(peak.place):.4g} mm"
        return _unresolved(result, f"the stress at {where} does not settle; round any corner there")
    errors = result.errors | {YIELD: peak.error}
    return replace(
        result, yield_speed_rpm=peak.value, yield_radius_m=abs(peak.place), errors=errors
    )


def _unresolved(result: Limits, reason: str) -> Limits:
    reasons = result.reasons | {YIELD: reason}
    return replace(result, reasons=reasons, unresolved=(*result.unresolved, YIELD))


def exceeded(result: Limits, holds_stiffness: bool) -> tuple[str, ...]:
    """Each way in which the case runs beyond a limit, or cannot be shown not to."""
    rpm, permitted = getattr(result.case, "speed", 0.0) / RPM, result.permitted_speed_rpm
    strength = getattr(getattr(result.case, "material", None), "yield_strength", None)
    found = {
        f"it is {result.status}": result.status != "subcritical",
        "it runs faster than is permitted": permitted is not None and rpm > permitted,
        "no permitted speed could be established": "permitted_speed_rpm" in result.unresolved,
        "its stress passes the yield strength": (result.peak_stress_pa or 0)
        > (strength or math.inf),
        "its rim is not shown to be as stiff as required": holds_stiffness
        and not result.stiff_enough,
    }
    return tuple(words for words, applies in found.items() if applies)
