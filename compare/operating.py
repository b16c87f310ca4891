"""Operating limits compared between methods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from ..limits.operating import limits_by, tapped_case
from ..limits.results import Limits
from ..limits.rim import RIM_KEYS
from ..methods.analysis import analysis
from ..methods.choice import MethodSpec, choose_sides
from ..methods.strength import strength_warning
from ..model import Case, ceilings
from ..model.io.quantities import ZERO_CELSIUS
from ..model.measurements import Frequencies
from ..model.messages import sentences
from ..model.results import Settings
from .comparison import Comparison, concluded
from .shared import uncovered
from .verdicts import QuantityRow, in_words, quantity_row, read_tolerance

_COMPARED = ("critical_speed_rpm", "minimum_speed_rpm", "critical_tensioning_factor", *RIM_KEYS)
_QUANTITIES = {  # the rows' names for the limits, where they differ
    "critical_speeds": "critical_rpm",
    "tensioning_factors": "tensioning_factor",
    "critical_rim_temperature_c": "critical_rim_rise_k",
    "supercritical_rim_temperature_c": "supercritical_rim_rise_k",
}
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
    at_rest: bool = False,
    hung_free: bool = False,
) -> Comparison:
    """Judge each method's operating limits against a reference's, as `compare` does frequencies.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    methods : sequence of str or TrialFunctions, optional
        Those to judge. By default galerkin-2 and galerkin, or those that apply.
    reference : str or TrialFunctions, optional
        What they are judged by. By default fem where it applies.
    tolerance : float or str
        Relative: 0.05, or "5%".
    measured : str, Path, FrequencyFile or sequence of Measurement, optional
        Frequencies in Hz, at rest and cold, that give the initial stress.
    count : int, optional
        Of a shaft: how many critical speeds of each whirl (default 8).
    rtol : float, optional
        The relative error to refine to. Each method has its default.
    terms : int, optional
        A fixed number of terms for galerkin, on each smooth segment.
    at_rest, hung_free : bool
        How the blade was tapped: mounted, which is the default, or off its arbor.

    Returns
    -------
    Comparison
        With a row for each limit, in the unit that ends its name.

    Examples
    --------
    >>> compare_limits(load_example("radial-force"), ["galerkin"], "fem-ring").verdict
    'pass'
    """
    limit, settings = read_tolerance(tolerance), Settings(rtol, terms)
    tapped = tapped_case(case, measured, at_rest, hung_free, [*(methods or ()), reference])
    sides, judge = choose_sides(tapped.case, methods, reference, case.kind.limits)
    target = limits_by(judge, replace(settings, terms=None), tapped, count)
    notes = [*target.notes, *uncovered(sides, judge, limits=True), *_unresolved(target)]
    notes += sentences(strength_warning(tapped.case))
    rows = []
    listed = min(max(_last_listed(target).values(), default=5), ceilings.NODAL_DIAMETERS)
    for side in sides:
        found = limits_by(side, settings, tapped, count, listed=listed)
        rows += _rows(found, target, limit)
        notes += [*found.notes, *_unresolved(found)]
        if found.force_model and target.force_model and found.force_model != target.force_model:
            notes.append(_MODELS_DIFFER)
        if found.status != target.status or found.status == "undecided":
            notes.append(
                f"{side.name} finds the case {found.status}, and {judge.name} {target.status}."
            )
            verdict = "undecided" if "undecided" in (found.status, target.status) else "fail"
            rows.append(_status_row(side.name, verdict))
    return concluded(
        Comparison(
            case=case,
            reference=judge.name,
            tolerance=limit,
            verdict="",
            rows=tuple(rows),
            notes=tuple(dict.fromkeys(notes)),
        )
    )


def _status_row(method: str, verdict: str) -> QuantityRow:
    blank = dict.fromkeys(("value", "reference", "reference_error", "discrepancy"))
    return QuantityRow(quantity="status", method=method, verdict=verdict, **blank)


def _unresolved(result: Limits) -> list[str]:
    return [
        f"{result.method} gives no {in_words(key)}: {result.reasons[key]}."
        for key in result.unresolved
    ]


def _last_listed(result: Limits) -> dict[str, int]:
    speeds = [speed.nodal_diameters or 0 for speed in result.critical_speeds]
    factors = [factor.nodal_diameters for factor in result.tensioning_factors]
    return {"critical_rpm": max(speeds, default=0), "tensioning_factor": max(factors, default=0)}


def _quantities(result: Limits) -> dict[tuple[Any, ...], tuple[float | None, float | None]]:
    """Value and error by (quantity, nodal diameters, whirl, rank)."""
    found: dict[tuple[Any, ...], tuple[float | None, float | None]] = {}
    for key in _COMPARED:
        found[key, None, None, None] = getattr(result, key), result.errors.get(key)
    heating = getattr(result.case, "heating", None)
    for name in ("critical", "supercritical"):
        celsius = getattr(result, key := f"{name}_rim_temperature_c")
        # A ratio of temperatures means something only for the rise above ambient.
        rise = None if celsius is None or not heating else celsius + ZERO_CELSIUS - heating.ambient
        found[f"{name}_rim_rise_k", None, None, None] = rise, result.errors.get(key)
    for speed in result.critical_speeds:
        found["critical_rpm", speed.nodal_diameters, speed.whirl, speed.rank] = (
            speed.rpm,
            speed.error_rpm,
        )
    for factor in result.tensioning_factors:
        found["tensioning_factor", factor.nodal_diameters, None, None] = factor.factor, factor.error
    return found


def _rows(found: Limits, target: Limits, tolerance: float) -> list[QuantityRow]:
    """A limit that neither side has is no row; one that a side could not resolve is undecided."""
    ours, theirs = _quantities(found), _quantities(target)
    unresolved = {_QUANTITIES.get(key, key) for key in (*found.unresolved, *target.unresolved)}
    last = [_last_listed(side) for side in (found, target)]
    rows = []
    for key in theirs | ours:
        name, n, whirl, rank = key
        (value, _), (reference, error) = (side.get(key, (None, None)) for side in (ours, theirs))
        row = quantity_row(name, found.method, value, reference, error, tolerance)
        if None in (value, reference) and name in unresolved:
            row = replace(row, verdict="undecided")
        elif value is reference is None:
            continue
        elif (
            None in (value, reference)
            and n
            and (n > ceilings.NODAL_DIAMETERS or any(n > x[name] for x in last))
        ):
            continue  # One side's list stops short of this n; the lowest of all has its own row.
        rows.append(replace(row, nodal_diameters=n, whirl=whirl, rank=rank))
    for name in sorted(unresolved & {"critical_rpm", "tensioning_factor"}):
        if not any(row.quantity == name and row.verdict == "undecided" for row in rows):
            rows.append(
                QuantityRow(
                    quantity=name,
                    method=found.method,
                    value=None,
                    reference=None,
                    reference_error=None,
                    discrepancy=None,
                    verdict="undecided",
                )
            )
    return rows
