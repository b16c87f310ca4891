"""Operating limits by one method."""

from dataclasses import replace

from ..methods.analysis import analysis
from ..methods.choice import Chosen, MethodSpec, choose_one
from ..methods.selection import select
from ..model import BushingCase, Case, ShaftCase
from ..model.errors import require
from ..model.measurements import Frequencies
from ..model.quantities import RPM
from ..model.results import Settings
from .disc import disc_limits
from .results import CriticalSpeed, Limits

CUSTOMARY_STIFFNESS = 50e3  # N/m


@analysis
def limits(
    case: Case,
    method: MethodSpec | None = None,
    *,
    measured: Frequencies | None = None,
    permitted_fraction: float = 0.85,
    required_stiffness: float = CUSTOMARY_STIFFNESS,
    curve: bool = False,
    count: int | None = None,
    rtol: float | None = None,
    terms: int | None = None,
) -> Limits:
    """How fast, how hot, how much tension and how much force a disc can take.

    `measured` takes the initial stress from frequencies measured at rest. `curve` adds the rim's
    stiffness and critical force against speed. For a shaft, this gives the lowest `count`
    critical speeds of each whirl.
    """
    require(0 < permitted_fraction <= 1, "--permitted", "must be above 0 and at most 1")
    require(required_stiffness >= 0, "--stiffness", "must be zero or greater")
    settings = Settings(rtol, terms)
    chosen = choose_one(case, method, limits_task(case), settings)
    result = limits_by(
        chosen, settings, measured, count, permitted_fraction, required_stiffness, curve
    )
    return replace(result, case=case)


def limits_task(case: Case) -> str:
    require(
        not isinstance(case, BushingCase), "", "a bushing has no limits; use stresses or compare"
    )
    return "critical" if isinstance(case, ShaftCase) else "harmonics"


def limits_by(
    chosen: Chosen,
    settings: Settings,
    measured: Frequencies | None,
    count: int | None,
    fraction: float = 0.85,
    required: float = CUSTOMARY_STIFFNESS,
    curve: bool = False,
) -> Limits:
    case = chosen.case
    if not isinstance(case, ShaftCase):
        require(count is None, "--count", "is for shafts; a disc's harmonics are all searched")
        return disc_limits(chosen, settings, measured, fraction, required, curve)
    require(not measured, "--measured", "is for discs; for a shaft use compare --against")
    assert chosen.method.critical
    modes = chosen.method.critical(case, select(case, None, None, count).count, settings).modes
    speeds = tuple(sorted(map(CriticalSpeed.of_shaft, modes), key=lambda speed: speed.rpm))
    if not speeds:
        reasons = {"critical_speed_rpm": "no frequency ever equals the speed"}
        return Limits(case, chosen.name, "subcritical", (), None, None, reasons=reasons)
    lowest = speeds[0]
    return Limits(
        case,
        chosen.name,
        "supercritical" if case.speed / RPM >= lowest.rpm else "subcritical",
        speeds,
        lowest.rpm,
        fraction * lowest.rpm,
        errors={"critical_speed_rpm": lowest.error_rpm or 0.0},
        notes=(
            "The lowest of either whirl counts, though unbalance excites only the forward ones.",
        ),
    )
