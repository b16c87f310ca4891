"""Documents of operating limits and Campbell diagrams."""

from collections.abc import Iterator
from functools import partial

from ...compare import Campbell, Limits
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
    "yield_speed_rpm": "speed of first yield",
    "permitted_speed_rpm": "permitted speed",
    "minimum_speed_rpm": "minimum speed",
    "rim_speed_m_per_s": "rim speed, running",
    "permitted_rim_speed_m_per_s": "rim speed, permitted",
    "critical_rim_temperature_c": "rim temperature that buckles it",
    "supercritical_rim_temperature_c": "rim temperature that makes it critical",
    "critical_tensioning_factor": "multiple of the tensioning that buckles it",
    "peak_stress_pa": "von Mises stress, running",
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


def fields_of(result: object, *left_out: str) -> Record:
    """A result's fields as JSON holds them."""
    skipped = ("case", "settings", "inputs", "checksums", "notes", *left_out)
    return {
        key: [vars(item) if hasattr(item, "__dict__") else item for item in value]
        if isinstance(value, tuple)
        else value
        for key, value in vars(result).items()
        if key not in skipped
    }


def _error_of(record: Record) -> float | None:
    """A value that is derived from the others is shown to four digits."""
    return record["error"] or (record["value"] and record["value"] / 1e3)


def limits_table(result: Limits, units: Units) -> Table:
    remarks = dict(result.reasons)
    if result.rim_stiffness_n_per_m is not None and result.required_stiffness_n_per_m:
        required = units.with_unit(result.required_stiffness_n_per_m, "stiffness")
        words = {True: "meets", False: "is below", None: "is within its error of"}
        remarks["rim_stiffness_n_per_m"] = f"{words[result.stiff_enough]} the {required} required"
    if result.governs and result.yield_speed_rpm is not None:
        remarks["yield_speed_rpm"] = (
            f"at the radius {units.with_unit(result.yield_radius_m, 'radius')}"
        )
        remarks["permitted_speed_rpm"] = f"{result.governs} governs"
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
    columns = [
        Column("name", "limit"),
        Column("value", "value", kind_of, error=_error_of),
        Column(
            "error",
            "error",
            lambda record: kind_of(record).replace("celsius", "rise"),
            error=lambda record: record["error"] and record["error"] / 10,  # to two digits
        ),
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
    data = fields_of(result, "buckled_shape")
    thinning = next((band.thinning for band in getattr(result.case, "tensioning", ())), 0)
    data["tensioning_factors"] = [
        record | {"thinning": record["factor"] * thinning} for record in data["tensioning_factors"]
    ]
    factors = "Multiples of the tensioning that buckle the disc"
    tables = [
        limits_table(result, units),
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
        verdict=result.verdict,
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
    for key in ("critical_speed_rpm", "yield_speed_rpm"):
        if key in result.unresolved:
            headline += f" Its {_NAMES[key]} could not be established, so no speed is permitted."
    if result.permitted_speed_rpm is not None:
        speeds = [
            f"the {_NAMES[key]} is {units.speed(rpm)}"
            for key in ("critical_speed_rpm", "yield_speed_rpm")
            if (rpm := getattr(result, key)) is not None
        ]
        headline += (
            f" T{', '.join(speeds)[1:]}, and {units.speed(result.permitted_speed_rpm)} is permitted"
        )
        headline += f": {result.governs} governs." if result.yield_speed_rpm is not None else "."
        over = result.status == "subcritical" and running / RPM > result.permitted_speed_rpm
        headline += " It runs faster than that." * over
    if result.minimum_speed_rpm:
        headline += f" It is flat only above {units.speed(result.minimum_speed_rpm)}."
    headline += " No speed makes it flat." * (result.reasons.get("minimum_speed_rpm") == NEVER_FLAT)
    if result.stiff_enough is False:
        headline += (
            " The rim is less stiff than a rule of thumb asks, which this verdict does not count."
            if result.verdict == "pass"
            else " The rim is less stiff than required."
        )
    return headline + f" Held to its limits: {'; '.join(result.exceeded)}." * (
        result.verdict == "fail"
    )


def campbell(result: Campbell, units: Units) -> Document:
    data = fields_of(result)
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
