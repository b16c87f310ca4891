"""Operating limits compared between methods."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Unpack

from ..limits.operating import LimitOptions, limits_by, tapped_case
from ..limits.results import LIMIT_NAMES, Limits
from ..limits.rim import RIM_KEYS
from ..methods.analysis import analysis
from ..methods.choice import MethodSpec, choose_sides
from ..methods.options import Options
from ..methods.strength import strength_warning
from ..model import Case, DiscCase, ceilings
from ..model.io.quantities import ZERO_CELSIUS
from ..model.measurements import Frequencies
from ..model.messages import Message, sentences
from .result import Comparison, concluded, entries_of
from .shared import uncovered
from .verdicts import QuantityRow, quantity_row, read_tolerance

_COMPARED = ("critical_speed_rpm", "minimum_speed_rpm", "critical_tensioning_factor", *RIM_KEYS)
_QUANTITIES = {  # the rows' names for the limits, where they differ
    "critical_speeds": "critical_rpm",
    "tensioning_factors": "tensioning_factor",
    "critical_rim_temperature_c": "critical_rim_rise_k",
    "supercritical_rim_temperature_c": "supercritical_rim_rise_k",
}


class _Subject(NamedTuple):
    """What one row of the comparison is about."""

    quantity: str
    nodal_diameters: int | None = None
    whirl: str | None = None
    rank: int | None = None


@analysis
def compare_limits(
    case: Case,
    methods: Sequence[MethodSpec] | None = None,
    reference: MethodSpec | None = None,
    *,
    tolerance: float | str = 0.05,
    measured: Frequencies | None = None,
    **options: Unpack[LimitOptions],
) -> Comparison:
    """Judge each method's operating limits against a reference's, as `compare` does frequencies.

    Parameters
    ----------
    case : DiscCase or ShaftCase
        From `load_case` or `load_example`, or built in SI units.
    methods : sequence of str or TrialFunctions, optional
        The methods to judge. By default galerkin-2 and galerkin, or those that apply.
    reference : str or TrialFunctions, optional
        The method that they are judged by. By default fem where it applies.
    tolerance : float or str
        The relative difference that passes, such as 0.05 or "5%".
    measured : str, Path, FrequencyFile or sequence of Measurement, optional
        A disc's frequencies in Hz, measured at rest and cold. They give its initial stress.
    count : int, optional
        For a shaft, the number of critical speeds of each whirl. The default is 8.
    at_rest, hung_free : bool
        How the blade was held for `measured`: on its arbor, which is the default, or off it.

    Returns
    -------
    Comparison
        With a row for each limit, in the unit that ends its name.

    Examples
    --------
    >>> compare_limits(load_example("radial-force"), ["galerkin"], "fem-ring").verdict
    'pass'
    """
    limit, asked = read_tolerance(tolerance), Options(**options)
    settings, count = asked.settings, asked.count
    every = [*(methods or ()), reference]
    tapped = tapped_case(case, measured, asked.at_rest, asked.hung_free, every)
    sides, judge = choose_sides(
        tapped.case, methods, reference, case.kind.limits, settings=settings
    )
    target = limits_by(judge, replace(settings, terms=None), tapped, count)
    notes = [*_unresolved(target), *strength_warning(tapped.case)]
    if tapped.thinning is not None:
        notes.append(Message.note("compare.same_fitted_band"))
    rows = []
    listed = min(max(_last_listed(target).values(), default=5), ceilings.NODAL_DIAMETERS)
    for side in sides:
        found = limits_by(side, settings, tapped, count, listed=listed)
        rows += _rows(found, target, limit)
        notes += [*found.messages, *_unresolved(found)]
        if found.force_model and target.force_model and found.force_model != target.force_model:
            notes.append(Message.note("limits.force_models_differ"))
        if found.status != target.status or found.status == "undecided":
            notes.append(_statuses(found, target))
            verdict = "undecided" if "undecided" in (found.status, target.status) else "fail"
            rows.append(_row_without_values("status", side.name, verdict))
    return concluded(
        Comparison(
            case=case,
            reference=judge.name,
            tolerance=limit,
            verdict="",
            rows=(),
            notes=sentences((*target.messages, *uncovered(sides, judge, limits=True), *notes)),
        ),
        entries_of(rows),
    )


def _row_without_values(quantity: str, method: str, verdict: str) -> QuantityRow:
    blank = dict.fromkeys(("value", "reference", "reference_error", "discrepancy"))
    return QuantityRow(quantity=quantity, method=method, verdict=verdict, **blank)


def _statuses(found: Limits, target: Limits) -> Message:
    return Message.note(
        "limits.statuses",
        method=found.method,
        status=found.status,
        reference=target.method,
        reference_status=target.status,
    )


def _unresolved(result: Limits) -> list[Message]:
    """A note for each limit that a method could not establish."""
    return [
        Message.note(
            "limits.not_established",
            method=result.method,
            name=LIMIT_NAMES[key],
            reason=result.reasons[key],
        )
        for key in result.unresolved
    ]


def _last_listed(result: Limits) -> dict[str, int]:
    """The highest n in each list of limits of single harmonics."""
    speeds = [speed.nodal_diameters or 0 for speed in result.critical_speeds]
    factors = [factor.nodal_diameters for factor in result.tensioning_factors]
    return {"critical_rpm": max(speeds, default=0), "tensioning_factor": max(factors, default=0)}


def _quantities(result: Limits) -> dict[_Subject, tuple[float | None, float | None]]:
    """The value and the error of each limit that is compared."""
    found = {_Subject(key): (getattr(result, key), result.errors.get(key)) for key in _COMPARED}
    heating = result.case.heating if isinstance(result.case, DiscCase) else None
    for key in ("critical_rim_temperature_c", "supercritical_rim_temperature_c"):
        celsius = getattr(result, key)
        # A ratio of temperatures means something only for the rise above ambient.
        rise = None if celsius is None or not heating else celsius + ZERO_CELSIUS - heating.ambient
        found[_Subject(_QUANTITIES[key])] = rise, result.errors.get(key)
    for speed in result.critical_speeds:
        subject = _Subject("critical_rpm", speed.nodal_diameters, speed.whirl, speed.rank)
        found[subject] = speed.rpm, speed.error_rpm
    for factor in result.tensioning_factors:
        found[_Subject("tensioning_factor", factor.nodal_diameters)] = factor.factor, factor.error
    return found


def _rows(found: Limits, target: Limits, tolerance: float) -> list[QuantityRow]:
    """A row for each limit that either method has. It is undecided if one could not resolve it."""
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
            continue  # One method's list ends below this n. The lowest limit has its own row.
        rows.append(replace(row, nodal_diameters=n, whirl=whirl, rank=rank))
    for name in sorted(unresolved & {"critical_rpm", "tensioning_factor"}):
        if not any(row.quantity == name and row.verdict == "undecided" for row in rows):
            rows.append(_row_without_values(name, found.method, "undecided"))
    return rows
