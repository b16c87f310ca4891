"""Documents of comparisons."""

from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial

from ...compare import Comparison
from ...compare.verdicts import ModeRow, QuantityRow, overall
from ..display import Units
from ..document import Check, Column, Document, Finding, Plot, Record, Table
from ..plots import verdicts as plot_verdicts
from ..words import some_of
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
    """A quantity's name ends in its unit."""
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
    gap = "no value on one side" if row.discrepancy is None else f"{100 * row.discrepancy:+.3g}%"
    return Check(row.method, f"{row.subject}{where}", row.verdict, f"discrepancy: {gap}")


def percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"


def _subjects(rows: Iterable[ModeRow | QuantityRow]) -> str:
    return some_of(dict.fromkeys(row.subject for row in rows))


def _finding(result: Comparison, method: str) -> Finding:
    rows, limit = [row for row in result.rows if row.method == method], percent(result.tolerance)
    parts = [
        f"{words} {names}"
        for verdict, words in (
            ("fail", f"misses {limit} at"),
            ("undecided", f"cannot be judged to {limit} at"),
        )
        if (names := _subjects(row for row in rows if row.verdict == verdict))
    ]
    partial = any(method in (item.source, item.missing_from) for item in result.unpaired)
    said = ", and ".join(parts) or f"is within {limit} of {result.reference}"
    said += " where it could be paired" * (partial and not parts)
    worst = max(rows, key=lambda row: abs(row.discrepancy or 0))
    if gap := worst.discrepancy:
        said += (
            f" (worst {100 * abs(gap):.3g}%, too {'high' if gap > 0 else 'low'} at {worst.subject})"
        )
    text, modes = f"{method} {said}.", [row for row in rows if isinstance(row, ModeRow)]
    if names := _subjects(row for row in modes if row.resolvable is False):
        text += f" Its discrepancy is within the uncertainty, so not resolvable, at {names}."
    wide = (
        r
        for r in modes
        if (r.validation_uncertainty_hz or 0) > result.tolerance * (r.reference_hz or 0)
    )
    if names := _subjects(wide):
        text += f" The uncertainty exceeds the tolerance at {names}."
    verdict = overall([row.verdict for row in rows] + ["undecided"] * partial)
    # A file may have been barred from passing by a doubt that none of its rows carries.
    is_barred = result.verdict == "undecided" and method == result.rows[-1].method
    is_barred &= not result.unpaired and all(row.verdict != "undecided" for row in result.rows)
    return Finding(text + " But see the notes." * is_barred, "undecided" if is_barred else verdict)


def _findings(result: Comparison) -> Iterator[Finding]:
    if result.finding:
        yield Finding(result.finding)
    for method in dict.fromkeys(row.method for row in result.rows):
        yield _finding(result, method)
    if not result.rows:
        yield Finding("Nothing could be paired.", "undecided")
    for i, item in enumerate(result.explanations):
        yield Finding(
            f"{'It is as well' if i else 'The gap is'} explained if {item.text}: every frequency "
            f"then agrees within {100 * max(item.residual, 1e-3):.2g}%."
        )
    buckled = {m.nodal_diameters or 0 for m in result.reference_modes if m.state == "buckled"}
    if buckled:
        yield Finding(f"The disc has buckled at n = {', '.join(map(str, sorted(buckled)))}.")


def _checks(result: Comparison) -> Iterator[Check]:
    seen = Counter[tuple[str, str]]()
    for check in map(row_check, result.rows):
        seen[check[:2]] += 1  # A test's name has to be its own.
        yield check._replace(
            subject=check.subject + f" ({seen[check[:2]]})" * (seen[check[:2]] > 1)
        )


def _tables(result: Comparison, data: Record, units: Units) -> list[Table]:
    records, unpaired, alternative = data["rows"], data["unpaired"], data["alternative"]
    caption = f"Against {result.reference}, with a tolerance of {percent(result.tolerance)}"
    tables = [
        Table(
            "comparison",
            caption,
            row_columns(next(iter(result.rows), None), not units.is_nondimensional),
            records,
        )
    ]
    if unpaired:
        columns = [
            Column("source", "found by"),
            Column("missing_from", "missing from"),
            *LABELS[:2],
            Column("frequency_hz", "frequency", "hertz"),
        ]
        tables.append(Table("unpaired", "Unpaired", columns, unpaired))
    if alternative:
        caption = "Where another pairing, which fits about as well, differs"
        tables.append(Table("alternative", caption, tables[0].columns, alternative))
    return [*tables, *outside_tables(result, records)]


def comparison(result: Comparison, units: Units) -> Document:
    records = list(map(row_record, result.rows))
    keys = ("verdict", "judged", "asked", "reference", "tolerance", "pairing")
    data = {key: getattr(result, key) for key in keys}
    data |= {"rows": records, "unpaired": [vars(item) for item in result.unpaired]}
    data |= {"alternative": list(map(row_record, result.alternative))} | outside_data(result)
    notes = result.notes + (f"Modes are paired {result.pairing}.",) * bool(result.pairing)
    if ends := result.uniform_grading_range:
        data["uniform_grading_range"] = ends
        low, high = ("any" if end is None else f"{end:.3g}" for end in ends)
        notes += (
            f"A uniform material gives the hoop stress within {percent(result.tolerance)} for "
            f"gradings from {low} to {high}.",
        )
    bars = Plot(
        "discrepancy",
        f"Discrepancy from {result.reference}; the shaded band is the tolerance"
        + ", and the whiskers are the validation uncertainty"
        * any(r.get("validation_uncertainty_hz") for r in records)
        + ".",
        partial(plot_verdicts.bars, result),
    )
    shown = () if result.shapes else result.reference_modes  # Those stand beside the file's.
    things, findings = "values" if result.pairing is None else "modes", tuple(_findings(result))
    tally = f"Judged {result.judged} of {result.asked} {things}."
    return Document(
        analysis="compare",
        headline=" ".join([*(finding.text for finding in findings), tally]),
        data=data,
        tables=_tables(result, data, units),
        plots=[*[bars] * bool(records), *shape_plots(result), *case_plots(result.case, shown)],
        verdict=result.verdict,
        notes=notes,
        findings=findings,
        tally=tally,
        checks=list(_checks(result)),
        methods=tuple(dict.fromkeys([*(row.method for row in result.rows), result.reference])),
        reference=result.reference,
        grid=solved_grid(result.reference_modes),
        states_verdict=not result.finding,
    )
