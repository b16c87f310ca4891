"""Documents of comparisons."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from itertools import groupby

from ...compare import Comparison
from ...compare.accounting.record import Fate, notes_of, outcome, sources_without_elastic_mode
from ...compare.verdicts import ModeRow, QuantityRow
from ...model.messages import Message, as_message, warnings_among
from ..display import Units
from ..document import Check, Column, Document, Finding, Plot, Record, Table
from ..plots import verdicts as plot_verdicts
from ..wording import sentence
from ..words import some_of
from .accounts import record_data, record_table
from .outside import outside_data, outside_tables, shape_plots
from .solutions import LABELS, case_plots, solved_grid

_SUFFIXES = {
    "_pa": "stress",
    "_rpm": "rpm",
    "_n_per_m": "stiffness",
    "_n": "force",
    "_k": "rise",
    "_c": "celsius",
    "_m_per_s": "velocity",
}
_PARAMETERS = [
    Column(
        "frequency_parameter", "frequency parameter", "parameter", error="reference_parameter_error"
    ),
    Column("reference_parameter", "reference", "parameter", error="reference_parameter_error"),
    Column("reference_parameter_error", "error", "error"),
]


def kind_of(record: Record) -> str:
    """The kind of a quantity, from the unit that ends its name."""
    return next(
        (kind for end, kind in _SUFFIXES.items() if record["quantity"].endswith(end)), "number"
    )


def _relative_error(record: Record) -> float | None:
    error, reference = (
        record.get(key) or record.get(f"{key}_hz") for key in ("reference_error", "reference")
    )
    return error / abs(reference) if error and reference else None


def row_columns(row: ModeRow | QuantityRow | None, in_hertz: bool = True) -> list[Column]:
    discrepancy = Column("discrepancy", "discrepancy", "percent", error=_relative_error)
    verdict = Column("verdict", "verdict")
    if isinstance(row, QuantityRow):
        values = [
            Column(key, key, kind_of, error="reference_error") for key in ("value", "reference")
        ]
        error = Column("reference_error", "reference error", kind_of, error="reference_error")
        return [
            Column("method", "method"),
            Column("subject", "quantity"),
            *values,
            error,
            discrepancy,
            verdict,
        ]
    return [
        Column("method", "method"),
        *LABELS,
        Column("file_mode", "mode in file", "number"),
        Column("frequency_hz", "frequency", "hertz", shown=in_hertz, error="reference_error_hz"),
        Column("reference_hz", "reference", "hertz", shown=in_hertz, error="reference_error_hz"),
        Column("reference_error_hz", "error", "hertz error", shown=in_hertz),
        *(() if in_hertz else _PARAMETERS),
        discrepancy,
        Column("theory_discrepancy", "of the theory", "percent"),
        Column("method_discrepancy", "of the method", "percent"),
        Column("relative_uncertainty", "uncertainty", "size"),
        Column("resolution", "discrepancy is"),
        Column("mac", "MAC", "share"),
        Column("label", "label"),
        verdict,
    ]


def row_record(row: ModeRow | QuantityRow) -> Record:
    record = vars(row) | {"subject": row.subject}
    if isinstance(row, QuantityRow):
        return record
    uncertainty = row.validation_uncertainty_hz
    return record | {
        "label": "doubtful" if row.doubtful else None,
        "relative_uncertainty": uncertainty and row.reference_hz and uncertainty / row.reference_hz,
        "resolution": {True: "resolvable", False: "not resolvable", None: None}[row.resolvable],
    }


def row_check(row: ModeRow | QuantityRow, where: str = "") -> Check:
    """Its message has the values in Hz, or in the unit that ends the quantity's name."""
    if isinstance(row, ModeRow):
        hertz = row.frequency_hz, row.reference_hz
        values = ["zero or buckled" if f is None else f"{f:.6g} Hz" for f in hertz]
    else:
        values = ["no value" if x is None else f"{x:.6g}" for x in (row.value, row.reference)]
    gap = "" if row.discrepancy is None else f", a discrepancy of {100 * row.discrepancy:+.3g}%"
    message = f"{values[0]} against the reference's {values[1]}{gap}"
    return Check(row.method, f"{row.subject}{where}", row.verdict, message)


def percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"


def _subjects(rows: Iterable[ModeRow | QuantityRow]) -> str:
    return some_of(dict.fromkeys(row.subject for row in rows))


def _finding(result: Comparison, source: str) -> Finding:
    record = [entry for entry in result.record if entry.source == source]
    rows, verdict = [entry.row for entry in record if entry.row], outcome(record).verdict
    if sources_without_elastic_mode(record):
        text = f"No value of {source} could be paired with an elastic mode of {result.reference}."
        return Finding(text, verdict)
    limit = percent(result.tolerance)
    parts = [
        f"{words} {names}"
        for own, words in (
            ("fail", f"misses {limit} at"),
            ("undecided", f"cannot be judged to {limit} at"),
        )
        if (names := _subjects(row for row in rows if row.verdict == own))
    ]
    said = ", and ".join(parts) or f"is within {limit} of {result.reference}"
    if not parts and verdict != "pass":
        said += " where it could be judged"
    worst = max(rows, key=lambda row: abs(row.discrepancy or 0))
    one_sided = [row for row in rows if row.verdict == "fail" and row.discrepancy is None]
    if (gap := worst.discrepancy) and (worst.verdict == "fail" or not one_sided):
        said += (
            f" (worst {100 * abs(gap):.3g}%, too {'high' if gap > 0 else 'low'} at {worst.subject})"
        )
    text = " ".join([f"{source} {said}.", *_on_uncertainty(rows, result.tolerance)])
    if names := _subjects(row for row in one_sided if isinstance(row, ModeRow)):
        text += f" At {names}, one side vibrates and the other is at zero or has buckled."
    if verdict == "undecided" and not parts:
        text += " It cannot pass; the notes say why."
    if left := sum(
        e.fate is Fate.EXCLUDED and bool(e.reason and warnings_among([e.reason])) for e in record
    ):
        text += f" Another {left} of its frequencies were not judged; see the warning."
    return Finding(text, verdict)


def _on_uncertainty(rows: list[ModeRow | QuantityRow], tolerance: float) -> Iterator[str]:
    modes = [row for row in rows if isinstance(row, ModeRow)]
    if names := _subjects(row for row in modes if row.resolvable is False):
        yield f"At {names}, the discrepancy is within the uncertainty: it is not resolvable."
    wide = (
        r for r in modes if (r.validation_uncertainty_hz or 0) > tolerance * (r.reference_hz or 0)
    )
    if names := _subjects(wide):
        yield f"The uncertainty exceeds the tolerance at {names}."


def _findings(result: Comparison, units: Units) -> Iterator[Finding]:
    if result.finding:
        yield Finding(result.finding)
    for source in dict.fromkeys(entry.source for entry in result.record):
        yield _finding(result, source)
    for group, items in groupby(result.explanations, lambda item: item.group):
        together = list(items)
        causes = ", and ".join(sentence(item.text, units) for item in together)
        opening = "It is explained equally well" if group else "The gap is explained"
        left = 100 * max(together[0].residual, 1e-3)
        yield Finding(f"{opening} if {causes}. Every frequency then agrees within {left:.2g}%.")
    buckled = {m.nodal_diameters or 0 for m in result.reference_modes if m.state == "buckled"}
    if buckled:
        yield Finding(f"The disc has buckled at n = {', '.join(map(str, sorted(buckled)))}.")


def _checks(result: Comparison, units: Units) -> Iterator[Check]:
    seen = Counter[tuple[str, str]]()
    for check in map(row_check, result.rows):
        seen[check[:2]] += 1  # Each test needs a name of its own.
        if seen[check[:2]] > 1:
            check = check._replace(subject=f"{check.subject} ({seen[check[:2]]})")
        yield check._replace(
            message=f"{check.message}; the tolerance is {percent(result.tolerance)}"
        )
    for message in notes_of([entry for entry in result.record if entry.fate is Fate.UNEXPLAINED]):
        if message.code != "record.no_elastic_mode":
            source = str(message.values["source"])
            seen[source, ""] += 1
            yield Check(
                source, f"unexplained {seen[source, '']}", "undecided", sentence(message, units)
            )


def _tables(result: Comparison, data: Record, units: Units) -> list[Table]:
    records, alternative = data["rows"], data["alternative"]
    caption = f"Against {result.reference}, with a tolerance of {percent(result.tolerance)}"
    tables = [
        Table(
            "comparison",
            caption,
            row_columns(next(iter(result.rows), None), not units.is_nondimensional),
            records,
        )
    ]
    if result.pairing:
        tables.append(record_table(result, units))
    if alternative:
        caption = "Where another pairing, which fits about as well, differs"
        tables.append(Table("alternative", caption, tables[0].columns, alternative))
    return [*tables, *outside_tables(result, records)]


def _notes(result: Comparison) -> Iterator[Message]:
    yield from result.messages
    if result.pairing:
        yield Message.note("compare.paired", how=as_message(result.pairing))
    if ends := result.uniform_grading_range:
        low, high = (Message.note("compare.any_grading") if end is None else end for end in ends)
        limit = 100 * result.tolerance
        yield Message.note("compare.uniform_material", tolerance_percent=limit, low=low, high=high)


def comparison(result: Comparison, units: Units) -> Document:
    records = list(map(row_record, result.rows))
    keys = ("verdict", "judged", "asked", "reference", "tolerance", "pairing")
    data = {key: getattr(result, key) for key in keys}
    data |= {"rows": records, "unpaired": [vars(item) for item in result.unpaired]}
    data |= {"record": record_data(result, units.for_data)}
    data |= {"alternative": list(map(row_record, result.alternative))} | outside_data(result, units)
    if result.uniform_grading_range:
        data["uniform_grading_range"] = result.uniform_grading_range
    caption = f"Discrepancy from {result.reference}. The shaded band is the tolerance"
    if any(record.get("validation_uncertainty_hz") for record in records):
        caption += ", and the whiskers are the validation uncertainty"
    bars = (
        [Plot("discrepancy", f"{caption}.", partial(plot_verdicts.bars, result))] if records else []
    )
    shown = () if result.shapes else result.reference_modes  # The file's plots show them already.
    things, findings = (
        "values" if result.pairing is None else "modes",
        tuple(_findings(result, units)),
    )
    tally = f"Judged {result.judged} of {result.asked} {things}."
    return Document(
        analysis="compare",
        headline=" ".join([*(finding.text for finding in findings), tally]),
        data=data,
        tables=_tables(result, data, units),
        plots=[*bars, *shape_plots(result), *case_plots(result.case, shown)],
        verdict=result.verdict,
        notes=tuple(_notes(result)),
        findings=findings,
        tally=tally,
        checks=list(_checks(result, units)),
        methods=tuple(dict.fromkeys([*(row.method for row in result.rows), result.reference])),
        reference=result.reference,
        grid=solved_grid(result.reference_modes),
        states_verdict=not result.finding,
    )
