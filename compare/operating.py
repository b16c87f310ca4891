"""Operating limits by one method, and compared between methods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..model import BushingCase, Case, ShaftCase
from ..model.errors import require
from ..model.quantities import RPM, ZERO_CELSIUS
from ..model.results import Settings
from .analysis import analysis
from .choice import Chosen, MethodSpec, choose_one, choose_sides
from .comparison import Comparison
from .disc_limits import disc_limits
from .limit_solver import RIM_KEYS
from .limit_types import CriticalSpeed, Limits
from .outside import Frequencies
from .selection import select
from .verdicts import QuantityRow, overall, quantity_row, read_tolerance

CUSTOMARY_STIFFNESS = 50e3  # N/m
_COMPARED = ("critical_speed_rpm", "minimum_speed_rpm", *RIM_KEYS)
_MODELS_DIFFER = (
    "The two sides use different models of the radial force: the radial methods put its work "
    "along the loaded radius (the line model), and fem uses its plane-stress field. A few per "
    "cent between the forces is the models' difference, not an error of either solver."
)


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
    chosen = choose_one(case, method, _task(case), settings)
    result = _solve(
        chosen, settings, measured, count, permitted_fraction, required_stiffness, curve
    )
    return replace(result, case=case)


def _task(case: Case) -> str:
    require(
        not isinstance(case, BushingCase), "", "a bushing has no limits; use stresses or compare"
    )
    return "critical" if isinstance(case, ShaftCase) else "harmonics"


def _solve(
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


@analysis
def compare_limits(
    case: Case,
    methods: Sequence[MethodSpec] | None = None,
    reference: MethodSpec | None = None,
    *,
    tolerance: float | str = 0.05,
    measured: Frequencies | None = None,
    count: int | None = None,
    rtol: float | None = None,
    terms: int | None = None,
) -> Comparison:
    """Judge each method's limits against the reference's, as `compare` does frequencies."""
    limit, settings = read_tolerance(tolerance), Settings(rtol, terms)
    sides, judge = choose_sides(case, methods, reference, _task(case))
    target = _solve(judge, replace(settings, terms=None), measured, count)
    rows, notes = [], list(target.notes)
    for side in sides:
        found = _solve(side, settings, measured, count)
        rows += _rows(found, target, limit)
        notes += found.notes
        if found.force_model and target.force_model and found.force_model != target.force_model:
            notes.append(_MODELS_DIFFER)
        if found.status != target.status:
            notes.append(
                f"{side.name} finds the case {found.status}, and {judge.name} {target.status}."
            )
            rows.append(QuantityRow("status", side.name, None, None, None, None, "fail"))
    verdict = overall(row.verdict for row in rows)
    return Comparison(case, judge.name, limit, verdict, tuple(rows), tuple(dict.fromkeys(notes)))


def _quantities(result: Limits) -> dict[tuple[Any, ...], tuple[float | None, float | None]]:
    """Value and error by (quantity, nodal diameters, whirl, rank)."""
    found: dict[tuple[Any, ...], tuple[float | None, float | None]] = {}
    for key in _COMPARED:
        found[key, None, None, None] = getattr(result, key), result.errors.get(key)
    heating = getattr(result.case, "heating", None)
    if heating and result.critical_rim_temperature_c is not None:
        # A ratio of temperatures means something only for the rise above ambient.
        rise = result.critical_rim_temperature_c + ZERO_CELSIUS - heating.ambient
        found["critical_rim_rise_k", None, None, None] = (
            rise,
            result.errors.get("critical_rim_temperature_c"),
        )
    for speed in result.critical_speeds:
        found["critical_rpm", speed.nodal_diameters, speed.whirl, speed.rank] = (
            speed.rpm,
            speed.error_rpm,
        )
    for factor in result.tensioning_factors:
        found["tensioning_factor", factor.nodal_diameters, None, None] = factor.factor, factor.error
    return found


def _rows(found: Limits, target: Limits, tolerance: float) -> list[QuantityRow]:
    ours, theirs = _quantities(found), _quantities(target)
    rows = []
    for key in theirs | ours:
        (value, _), (reference, error) = (side.get(key, (None, None)) for side in (ours, theirs))
        if value is not None or reference is not None:
            row = quantity_row(key[0], found.method, value, reference, error, tolerance)
            rows.append(replace(row, nodal_diameters=key[1], whirl=key[2], rank=key[3]))
    return rows
