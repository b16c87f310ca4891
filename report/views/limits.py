"""Documents of operating limits and Campbell diagrams."""

from collections.abc import Iterable, Iterator
from dataclasses import is_dataclass
from functools import partial

from ...compare import Campbell, Limits, Tensioning, TensioningFit
from ...limits.disc import NEVER_FLAT
from ...limits.operating import CUSTOMARY_NOTE
from ...limits.permitted import PERMITTED, SPEED_LIMITS, TOO_FAST
from ...limits.results import LIMIT_NAMES
from ...model import DiscCase
from ...model.messages import Message, Sentence, as_message
from ..display import Units
from ..document import Column, Document, Plot, Record, Table
from ..plots import fields as plot_fields
from ..plots import limits as plot_limits
from ..wording import sentence
from .comparisons import kind_of
from .solutions import LABELS, case_plots

_LISTS = ("critical_speeds", "tensioning_factors")  # Each has a table of its own.
_TABULATED = [key for key in LIMIT_NAMES if key not in ("status", *_LISTS)]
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


def fields_of(result: Limits | Campbell | Tensioning | TensioningFit, units: Units) -> Record:
    """A result's fields as the JSON holds them.

    Its sentences name flags if `units` do, but their quantities do not depend on those units.
    """
    is_nondimensional = isinstance(result.case, DiscCase) and result.case.nondimensional
    in_json = units if is_nondimensional else Units("metric", flags=units.flags)
    return _record(result, in_json)


def _record(item: object, units: Units) -> Record:
    skipped = ("case", "settings", "inputs", "checksums", "notes", "buckled_shape")
    return {key: _plain(value, units) for key, value in vars(item).items() if key not in skipped}


def _plain(value: object, units: Units) -> object:
    if isinstance(value, Sentence):
        return sentence(value, units)
    if isinstance(value, tuple):
        return [_plain(item, units) for item in value]
    if isinstance(value, dict):
        return {key: _plain(item, units) for key, item in value.items()}
    return _record(value, units) if is_dataclass(value) else value


def _error_of(units: Units, record: Record) -> float | None:
    """The error that sets a value's digits. A value with no error is shown to four digits."""
    if record["quantity"] == PERMITTED and record["value"]:  # It has the digits of its sentence.
        return record["value"] / 1e4 if units.scales else 1.0
    return record["error"] or (record["value"] and record["value"] / 1e3)


def _is_heated(result: Limits) -> bool:
    return isinstance(result.case, DiscCase) and result.case.heating is not None


def _shown(result: Limits, keys: Iterable[str]) -> list[str]:
    """The keys, without those of the cold disc if they only repeat the others."""
    return [key for key in keys if _is_heated(result) or not key.startswith("cold_")]


def _in_state(result: Limits) -> str:
    return f" when the disc is {result.governing_state}" if _is_heated(result) else ""


def permitted_sentence(result: Limits, units: Units) -> str:
    """The one sentence in which any report states the permitted speed."""
    if PERMITTED in result.reasons and result.permitted_speed_rpm == 0:
        return sentence(result.reasons[PERMITTED], units)
    has_rivals = result.yield_speed_rpm is not None or _is_heated(result)
    cause = f", and {result.governs} governs it{_in_state(result)}" if has_rivals else ""
    return f"The permitted speed is {units.speed(result.permitted_speed_rpm or 0.0)}{cause}."


def limits_table(result: Limits, units: Units) -> Table:
    remarks = {key: sentence(reason, units) for key, reason in result.reasons.items()}
    if result.rim_stiffness_n_per_m is not None and result.required_stiffness_n_per_m:
        required = units.with_unit(result.required_stiffness_n_per_m, "stiffness")
        asked = "customary" if CUSTOMARY_NOTE in result.messages else "required"
        words = {
            True: f"It meets the required {required}.",
            False: f"It is below the {asked} {required}.",
            None: f"The required {required} lies within its error bar.",
        }
        last = "cold_" if result.cold_rim_stiffness_n_per_m is not None else ""
        remarks[f"{last}rim_stiffness_n_per_m"] = words[result.stiff_enough]
    if result.yield_speed_rpm is not None:
        remarks["yield_speed_rpm"] = (
            f"Yield starts at the radius {units.with_unit(result.yield_radius_m, 'radius')}."
        )
    if result.governs:
        remarks.setdefault(PERMITTED, f"It is limited by {result.governs}{_in_state(result)}.")
    if result.force_model:
        remarks.setdefault("critical_radial_force_n", f"It is from the {result.force_model} model.")
    records = [
        {
            "quantity": key,
            "name": sentence(LIMIT_NAMES[key], units),
            "value": getattr(result, key),
            "error": result.errors.get(key),
            "remark": remarks.get(key),
        }
        for key in _shown(result, _TABULATED)
        if getattr(result, key) is not None or key in remarks
    ]
    columns = [
        Column("name", "limit"),
        Column("value", "value", kind_of, error=partial(_error_of, units)),
        Column(
            "error",
            "error",
            lambda record: kind_of(record).replace("celsius", "rise"),
            error=lambda record: record["error"] and record["error"] / 10,  # to two digits
        ),
        Column("remark", "remark"),
    ]
    return Table("limits", f"Limits by {result.method}", columns, records)


def _left_out(result: Limits) -> list[Message]:
    """A note for each list of limits that lacks some entries."""
    return [
        Message.note("limits.left_out", name=LIMIT_NAMES[key], reason=result.reasons[key])
        for key in _LISTS
        if key in result.reasons
    ]


def limits(result: Limits, units: Units) -> Document:
    data, case = fields_of(result, units), result.case
    thinning = case.tensioning[0].thinning if isinstance(case, DiscCase) and case.tensioning else 0
    if result.fitted_thinning is not None:
        thinning = result.fitted_thinning
    data["tensioning_factors"] = [
        record | {"thinning": record["factor"] * thinning} for record in data["tensioning_factors"]
    ]
    factors = "Multiples of the tensioning that buckle the disc"
    tables = [
        limits_table(result, units),
        Table("critical-speeds", "Critical speeds", _SPEEDS, data["critical_speeds"]),
        Table("tensioning", factors, _FACTORS, data["tensioning_factors"]),
        Table("curve", "Rim stiffness and critical force against speed", _CURVE, data["curve"]),
    ]
    return Document(
        analysis="limits",
        headline=" ".join(_limits_headline(result, units)),
        data=data,
        tables=[table for table in tables if table.records],
        plots=[*_limits_plots(result), *case_plots(result.case)],
        verdict=result.verdict,
        notes=(*result.messages, *map(as_message, result.at_rest), *_left_out(result)),
        tidy=[{key: value for key, value in data.items() if not isinstance(value, list | dict)}],
    )


def _limits_plots(result: Limits) -> Iterator[Plot]:
    if result.critical_speeds:
        caption = "The critical speeds, compared with the running speed."
        yield Plot("critical-speeds", caption, partial(plot_limits.critical_speeds, result))
    if result.curve:
        caption = "Rim stiffness and critical radial force against speed."
        yield Plot("rim", caption, partial(plot_limits.rim_curve, result))
    if shape := result.buckled_shape:
        caption = "The shape in which the radial force buckles the disc. It stands still in space."
        yield Plot("buckled-shape", caption, partial(plot_fields.buckled_shape, shape))


def _limits_headline(result: Limits, units: Units) -> Iterator[str]:
    """The sentences that sum up the limits."""
    running, thing = units.with_unit(result.case.speed, "speed"), result.case.kind.name
    if result.status == "undecided":
        yield f"At {running} it is undecided whether the {thing} is subcritical."
        yield sentence(result.reasons["status"], units)
    else:
        yield f"At {running} the {thing} is {result.status}."
    yield from _speed_sentences(result, units)
    if CUSTOMARY_NOTE in result.messages and result.verdict:
        yield "The rim is less stiff than a rule of thumb asks, which this verdict does not count."
    elif CUSTOMARY_NOTE in result.messages:
        yield "The rim is less stiff than a rule of thumb asks."
    elif result.stiff_enough is False:
        yield "The rim is less stiff than required."
    if result.verdict == "undecided":
        yield "The strength is not confirmed, because no band in the case explains the readings."
    if result.verdict == "fail":
        yield "Why it fails:"
        yield from (sentence(reason, units) for reason in result.exceeded)
        return
    if result.status == "subcritical" and TOO_FAST in map(as_message, result.exceeded):
        yield sentence(TOO_FAST, units)
    yield from (sentence(finding, units) for finding in result.at_rest)


def _speed_sentences(result: Limits, units: Units) -> Iterator[str]:
    for key in _shown(result, SPEED_LIMITS):
        name, rpm = sentence(LIMIT_NAMES[key], units), getattr(result, key)
        if key in result.unresolved:
            yield f"The {name} could not be established, so no speed is permitted."
        elif rpm is not None and result.permitted_speed_rpm is not None:
            yield f"The {name} is {units.speed(rpm)}."
    if result.permitted_speed_rpm is not None:
        yield permitted_sentence(result, units)
    if result.minimum_speed_rpm:
        yield f"The disc is flat only above {units.speed(result.minimum_speed_rpm)}."
    elif (reason := result.reasons.get("minimum_speed_rpm")) and as_message(reason) == NEVER_FLAT:
        yield sentence(NEVER_FLAT, units)


def campbell(result: Campbell, units: Units) -> Document:
    data = fields_of(result, units)
    columns = [
        Column("rpm", "speed", "rpm"),
        *(Column(f"{b.subject} (Hz)", b.subject, "wave") for b in result.branches),
    ]
    rows = zip(result.speeds_rpm, *(branch.frequency_hz for branch in result.branches))
    records = [dict(zip((column.key for column in columns), row)) for row in rows]
    tables = [
        Table(
            "campbell",
            f"Frequencies seen by an observer at rest, by {result.method}",
            columns,
            records,
        )
    ]
    caption = (
        "Campbell diagram. Forward waves are solid, backward waves are dashed, and critical speeds "
        "are circled."
    )
    if result.crossings:
        tables.append(Table("crossings", "Critical speeds", _SPEEDS, data["crossings"]))
        caption += " The lower panel shows the critical speeds enlarged."
        first = min(crossing.rpm for crossing in result.crossings)
        headline = f"The lowest critical speed of these branches is {units.speed(first)}."
    else:
        headline = (
            f"The diagram shows no critical speed up to {units.speed(result.speeds_rpm[-1])}."
        )
    plots = [Plot("campbell", caption, partial(plot_limits.campbell, result))]
    return Document(
        analysis="campbell",
        headline=f"{headline} The running speed is {units.speed(result.running_speed_rpm)}.",
        data=data,
        tables=tables,
        plots=plots,
        notes=result.messages,
        tidy=[
            branch | {"rpm": rpm, "frequency_hz": hertz}
            for branch in data["branches"]
            for rpm, hertz in zip(result.speeds_rpm, branch["frequency_hz"])
        ],
    )
