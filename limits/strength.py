"""The speeds between which a disc stays elastic, hot and cold."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from ..methods.strength import UNCHECKED, is_unchecked, strength_warning
from ..model import DiscCase, PlatecheckError
from ..model.harmonics import Loads, running_loads
from ..model.io.progress import tell_stage
from ..model.messages import Message, Sentence
from .disc import rpm_of
from .results import HOT, HeatState, Limits
from .states import LEAST_SPEED, heat_states, with_finding, with_unresolved

if TYPE_CHECKING:
    from ..fem.strength import Peak, Stresses

YIELD, COLD_YIELD = "yield_speed_rpm", "cold_yield_speed_rpm"
# A mesh that was refined for another state misses a notch's peak by less than a quarter. So a
# stress below this fraction of the strength needs no mesh of its own.
_NEAR = 0.7


def elastic_range(
    stresses: "Stresses", load: str, others: Loads, strength: float
) -> tuple[float, float] | None:
    """The multiples of one load, from zero up, between which no stress exceeds the strength.

    At each place the square of the von Mises stress is a t^2 + 2 b t + c, so it is elastic between
    two roots. The result is the part that all places share, or None if they share none.
    """
    alone = stresses.von_mises(dict.fromkeys(others, 0.0) | {load: 1.0}).ravel()
    unit = strength / (float(alone.max()) or 1.0)  # With t in this unit, a, b and c are near one.
    held, both = (stresses.von_mises(others | {load: t}).ravel() / strength for t in (0.0, unit))
    a = (alone * unit / strength) ** 2
    b, c = (both**2 - held**2 - a) / 2, held**2 - 1
    moves = a > 1e-12
    if (c[~moves] > 0).any() or (b**2 < a * c)[moves].any():
        return None
    a, b, root = a[moves], b[moves], np.sqrt((b**2 - a * c)[moves])
    start, end = ((-b - root) / a).max(initial=0.0), ((-b + root) / a).min(initial=math.inf)
    return (unit * float(start), unit * float(end)) if start <= end else None


def last_elastic_square(stresses: "Stresses", loads: Loads, strength: float) -> float:
    """The speed squared above which the disc yields. It is zero if it yields at every speed.

    Spin relieves the stress of a hot rim, so a hot disc may be elastic only above some speed. A
    cold disc that yields at rest has lost its tensioning before it ever runs.
    """
    start, end = elastic_range(stresses, "spin", loads, strength) or (0.0, 0.0)
    is_hot = loads["heat"] and "heat" in stresses.of_load
    return end if is_hot or not start else 0.0


def with_strength(result: Limits, case: DiscCase) -> Limits:
    """Add the speed of first yield in each state, and any yielding at rest."""
    strength = case.material.yield_strength
    if not strength:
        reason = Sentence(Message.note("limits.no_yield_strength"))
        reasons = result.reasons | dict.fromkeys((YIELD, COLD_YIELD), reason)
        result = replace(result, reasons=reasons)
        return result.with_messages(UNCHECKED) if is_unchecked(case) else result
    tell_stage("first yield")
    for key, (state, loads) in zip((YIELD, COLD_YIELD), heat_states(case).items()):
        try:
            peak = _settled_yield(case, loads, strength)
            result = _with_yield(result, case, key, peak)
            result = _with_yield_at_rest(result, case, state, peak.stresses, strength)
        except PlatecheckError as error:
            result = with_unresolved(result, key, error.full_message)
    if case.heating:
        return result
    return replace(result, cold_yield_speed_rpm=result.yield_speed_rpm)


def _settled_yield(case: DiscCase, loads: Loads, strength: float) -> "Peak":
    from ..fem.strength import settled_peak

    def speed(stresses: "Stresses") -> tuple[float, Loads]:
        square = last_elastic_square(stresses, loads, strength)
        return rpm_of(square), loads | {"spin": square}

    return settled_peak(case, speed)


def _with_yield(result: Limits, case: DiscCase, key: str, peak: "Peak") -> Limits:
    if key == YIELD:
        running = float(peak.stresses.von_mises(running_loads(case)).max())
        result = replace(result, peak_stress_pa=running)
        result = result.with_messages(*strength_warning(case, running))
        if peak.has_corners:
            result = result.with_messages(Message.note("limits.sharp_corners"))
    if math.isinf(peak.error):
        reason = Message.note("limits.stress_does_not_settle", radius_m=abs(peak.place))
        return with_unresolved(result, key, reason)
    result = replace(result, errors=result.errors | {key: peak.error})
    if key == COLD_YIELD:
        return replace(result, cold_yield_speed_rpm=peak.value)
    return replace(result, yield_speed_rpm=peak.value, yield_radius_m=abs(peak.place))


def _with_yield_at_rest(
    result: Limits, case: DiscCase, state: HeatState, rough: "Stresses", strength: float
) -> Limits:
    from ..fem.strength import settled_peak

    loads = heat_states(case)[state] | {"spin": 0.0}
    if rough.von_mises(loads).max() < _NEAR * strength:
        return result
    peak = settled_peak(case, lambda s: (float(s.von_mises(loads).max()), loads))
    stress, radius = peak.value, abs(peak.place)
    if stress <= strength:
        if math.isfinite(peak.error):
            return result
        reason = Message.note("limits.stress_does_not_settle", radius_m=radius)
        return with_unresolved(result, LEAST_SPEED, reason)
    elastic = elastic_range(peak.stresses, "spin", loads, strength)
    if state != HOT or elastic is None:
        finding = Message.warning(
            "limits.yields_at_rest", state=state, stress_pa=stress, radius_m=radius
        )
        return with_finding(result, finding)
    rpm = rpm_of(elastic[0])
    finding = Message.warning(
        "limits.yields_on_stopping", stress_pa=stress, radius_m=radius, speed_rpm=rpm
    )
    return with_finding(result, finding, rpm)
