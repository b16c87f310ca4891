"""Documents of operating limits, Campbell diagrams and tensioning."""

from collections.abc import Iterator
from functools import partial

from ...compare import Campbell, Limits, Tensioning, TensioningFit
from ...limits.disc import NEVER_FLAT
from ...model.io.quantities import RPM
from ..display import Units
from ..document import Column, Document, Plot, Record, Table
from ..plots import fields as plot_fields
from ..plots import limits as plot_limits
from .comparisons import kind_of
from .solutions import LABELS, case_plots

_NAMES = {
    "critical_speed_rpm": "critical speed",
    "permitted_speed_rpm": "permitted speed",
    "minimum_speed_rpm": "minimum speed",
    "rim_speed_m_per_s": "rim speed, running",
    "permitted_rim_speed_m_per_s": "rim speed, permitted",
    "critical_rim_temperature_c": "rim temperature that buckles it",
    "supercritical_rim_temperature_c": "rim temperature that makes it critical",
    "critical_tensioning_factor": "multiple of the tensioning that buckles it",
    "rim_stiffness_n_per_m": "rim stiffness",
    "critical_radial_force_n": "critical radial force",
}
_SPEEDS = [
    *LABELS,
    Column("rpm", "speed", "rpm", error="error_rpm"),
    Column("error_rpm", "error", "rpm error"),
]
_STIFFNESS = Column("rim_stiffness_n_per_m", "rim stiffness", "stiffness")
_CURVE = [
    Column("rpm", "speed", "rpm"),
    _STIFFNESS,
    Column("critical_radial_force_n", "critical force", "force"),
]
_FACTORS = [
    LABELS[0],
    Column("factor", "factor", "number", error="error"),
    Column("thinning", "first band's thinning", "number"),
    Column("error", "error of factor", "error"),
]


def _fields(result: object, *left_out: str) -> Record:
    """A result's fields as JSON holds them."""
    skipped = ("case", "settings", "inputs", "checksums", "notes", *left_out)
    return {
        key: [vars(item) if hasattr(item, "__dict__") else item for item in value]
        if isinstance(value, tuple)
        else value
        for key, value in vars(result).items()
        if key not in skipped
    }


def _limits_table(result: Limits, units: Units) -> Table:
    remarks = dict(result.reasons)
    if result.rim_stiffness_n_per_m is not None and result.required_stiffness_n_per_m:
        required = units.with_unit(result.required_stiffness_n_per_m, "stiffness")
        words = {True: "meets", False: "is below", None: "is within its error of"}
        remarks["rim_stiffness_n_per_m"] = f"{words[result.stiff_enough]} the {required} required"
    if result.force_model:
        remarks.setdefault("critical_radial_force_n", f"{result.force_model} model")
    records = [
        {
            "quantity": key,
            "name": name,
            "value": getattr(result, key),
            "error": result.errors.get(key),
            "remark": remarks.get(key),
        }
        for key, name in _NAMES.items()
        if getattr(result, key) is not None or key in remarks
    ]
    for record in records:
        record["error"] = record["error"] and float(f"{record['error']:.1e}")
    columns = [
        Column("name", "limit"),
        Column("value", "value", kind_of, error="error"),
        Column("error", "error", lambda record: kind_of(record).replace("celsius", "rise")),
        Column("remark", "remark"),
    ]
    return Table("limits", f"Limits by {result.method}", columns, records)


def _left_out(result: Limits) -> tuple[str, ...]:
    lists = {"critical_speeds": "critical speeds", "tensioning_factors": "tensioning's multiples"}
    return tuple(
        f"Left out of the {name}: {result.reasons[key]}."
        for key, name in lists.items()
        if key in result.reasons
    )


def limits(result: Limits, units: Units) -> Document:
    data = _fields(result, "buckled_shape")
    thinning = next((band.thinning for band in getattr(result.case, "tensioning", ())), 0)
    data["tensioning_factors"] = [
        record | {"thinning": record["factor"] * thinning} for record in data["tensioning_factors"]
    ]
    factors = "Multiples of the tensioning that buckle the disc"
    tables = [
        _limits_table(result, units),
        Table("critical-speeds", "Critical speeds", _SPEEDS, data["critical_speeds"]),
        Table("tensioning", factors, _FACTORS, data["tensioning_factors"]),
        Table("curve", "The rim against speed", _CURVE, data["curve"]),
    ]
    return Document(
        analysis="limits",
        headline=_limits_headline(result, units),
        data=data,
        tables=[table for table in tables if table.records],
        plots=[*_limits_plots(result), *case_plots(result.case)],
        notes=result.notes + _left_out(result),
        tidy=[{key: value for key, value in data.items() if not isinstance(value, list | dict)}],
    )


def _limits_plots(result: Limits) -> Iterator[Plot]:
    if result.critical_speeds:
        caption = "Critical speeds, beside the running speed."
        yield Plot("critical-speeds", caption, partial(plot_limits.critical_speeds, result))
    if result.curve:
        caption = "Rim stiffness and critical radial force against speed."
        yield Plot("rim", caption, partial(plot_limits.rim_curve, result))
    if shape := result.buckled_shape:
        caption = "The shape in which the radial force buckles the disc, standing still in space."
        yield Plot("buckled-shape", caption, partial(plot_fields.buckled_shape, shape))


def _limits_headline(result: Limits, units: Units) -> str:
    running = getattr(result.case, "speed", 0.0)
    headline = f"At {units.with_unit(running, 'speed')} it is {result.status}"
    headline += f": {result.reasons['status']}." if "status" in result.reasons else "."
    if "critical_speed_rpm" in result.unresolved:
        headline += " Its critical speed could not be established, so no speed is permitted."
    if result.critical_speed_rpm is not None and result.permitted_speed_rpm is not None:
        headline += (
            f" The critical speed is {units.speed(result.critical_speed_rpm)}, and "
            f"{units.speed(result.permitted_speed_rpm)} is permitted."
        )
        over = result.status == "subcritical" and running / RPM > result.permitted_speed_rpm
        headline += " It runs faster than that." * over
    if result.minimum_speed_rpm:
        headline += f" It is flat only above {units.speed(result.minimum_speed_rpm)}."
    headline += " No speed makes it flat." * (result.reasons.get("minimum_speed_rpm") == NEVER_FLAT)
    headline += " The rim is less stiff than required." * (result.stiff_enough is False)
    return headline


def campbell(result: Campbell, units: Units) -> Document:
    data = _fields(result)
    columns = [
        Column("rpm", "speed", "rpm"),
        *(Column(f"{b.subject} (Hz)", b.subject, "wave") for b in result.branches),
    ]
    rows = zip(result.speeds_rpm, *(branch.frequency_hz for branch in result.branches))
    records = [dict(zip((column.key for column in columns), row)) for row in rows]
    tables = [Table("campbell", f"Frequencies seen at rest, by {result.method}", columns, records)]
    tables += [Table("crossings", "Critical speeds", _SPEEDS, data["crossings"])] * bool(
        result.crossings
    )
    first = min((crossing.rpm for crossing in result.crossings), default=None)
    headline = (
        f"The first crossing is at {units.speed(first)}"
        if first
        else f"No branch has a crossing up to {units.speed(result.speeds_rpm[-1])}"
    )
    caption = (
        "Campbell diagram: forward waves solid, backward waves dashed, critical speeds circled."
        + " Below, the crossings enlarged." * bool(result.crossings)
    )
    plots = [Plot("campbell", caption, partial(plot_limits.campbell, result))]
    return Document(
        analysis="campbell",
        headline=f"{headline}; the running speed is {units.speed(result.running_speed_rpm)}.",
        data=data,
        tables=tables,
        plots=plots,
        notes=result.notes,
        tidy=[
            branch | {"rpm": rpm, "frequency_hz": hertz}
            for branch in data["branches"]
            for rpm, hertz in zip(result.speeds_rpm, branch["frequency_hz"])
        ],
    )


def tensioning(result: Tensioning, units: Units) -> Document:
    data, best = _fields(result), result.best
    data |= {
        "verdict": result.verdict,
        "best": vars(best),
        "limits": _fields(result.limits, "buckled_shape"),
    }
    columns = [
        Column("from_radius_m", "from", "length"),
        Column("to_radius_m", "to", "length"),
        Column("thinning", "thinning", "number"),
        Column("critical_speed_rpm", "critical speed", "rpm"),
        _STIFFNESS,
        Column("flat_margin", "margin to dishing", "percent"),
        Column("feasible", "stiff enough"),
    ]
    start, end = (
        units.with_unit(round(r, 4), "length") for r in (best.from_radius_m, best.to_radius_m)
    )
    before = units.speed(result.untensioned_critical_speed_rpm).split()[0]
    opening = "Thin" if best.feasible else "No band is stiff enough. The stiffest thins"
    headline = (
        f"{opening} the band from radius {start} to {end} by {best.thinning:.3g}: "
        f"the critical speed goes from {before} to "
        f"{units.speed(best.critical_speed_rpm)}."
    )
    if result.verdict == "undecided":
        headline += " The limits of that band do not bear the search out; see their remarks."
    tables = [
        Table("positions", "The best thinning at each position", columns, data["by_position"]),
        Table("best", "The best band", columns, [data["best"]]),
        _limits_table(result.limits, units),
    ]
    caption = (
        "The trade-off: against the band's position, each at its best thinning, and against the "
        "thinning at the best position."
    )
    plots = [
        Plot("trade-off", caption, partial(plot_limits.trade_off, result)),
        *case_plots(result.limits.case),
    ]
    return Document(
        analysis="tension",
        headline=headline,
        data=data,
        tables=tables,
        plots=plots,
        verdict=result.verdict,
        notes=result.notes,
    )


def _collar(result: TensioningFit, units: Units) -> str:
    if not (collar := result.collar):
        return ""
    if not collar.separable:
        return " But these readings cannot tell the thinning from the collar's stiffness."
    best, least, most = (
        "rigid" if k is None else units.with_unit(float(f"{k:.3g}"), "edge angular stiffness")
        for k in (collar.angular_stiffness_n_per_rad, collar.least_n_per_rad, collar.most_n_per_rad)
    )
    return (
        f" The collar's angular stiffness is {best}, and within a standard error {least} to {most}."
    )


def fit(result: TensioningFit, units: Units) -> Document:
    data: Record = _fields(result) | {"collar": result.collar and vars(result.collar)}
    columns = [
        *LABELS[:2],
        Column("measured_hz", "measured", "hertz"),
        Column("fitted_hz", "fitted", "hertz"),
        Column("residual", "residual", "percent"),
    ]
    spread = f" +- {result.thinning_error:.1g}" if result.thinning_error is not None else ""
    return Document(
        analysis="tension",
        headline=f"The thinning that fits best is {result.thinning:.5g}{spread}; the "
        f"residuals' root mean square is {100 * result.rms_residual:.2g}%."
        + _collar(result, units),
        data=data,
        tables=[
            Table(
                "residuals",
                f"Frequencies at rest, fitted by {result.method}",
                columns,
                data["residuals"],
            )
        ],
        plots=[
            Plot(
                "residuals",
                "Fitted against measured frequency.",
                partial(plot_limits.residuals, result),
            )
        ],
        notes=result.notes,
    )
