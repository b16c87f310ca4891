"""Operating limits compared between methods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..limits.operating import limits_by, limits_task
from ..limits.results import Limits
from ..limits.solver import RIM_KEYS
from ..methods.analysis import analysis
from ..methods.choice import MethodSpec, choose_sides
from ..model import Case
from ..model.measurements import Frequencies
from ..model.quantities import ZERO_CELSIUS
from ..model.results import Settings
from .comparison import Comparison
from .verdicts import QuantityRow, overall, quantity_row, read_tolerance

_COMPARED = ("critical_speed_rpm", "minimum_speed_rpm", *RIM_KEYS)
_MODELS_DIFFER = (
    "The two sides use different models of the radial force: the radial methods put its work "
    "along the loaded radius (the line model), and fem uses its plane-stress field. A few per "
    "cent between the forces is the models' difference, not an error of either solver."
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
    sides, judge = choose_sides(case, methods, reference, limits_task(case))
    target = limits_by(judge, replace(settings, terms=None), measured, count)
    rows, notes = [], list(target.notes)
    for side in sides:
        found = limits_by(side, settings, measured, count)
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
