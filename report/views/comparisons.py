"""Documents of comparisons and of the validation."""

from collections import Counter
from functools import partial

from ...compare import Comparison, Validation
from ...compare.verdicts import ModeRow, QuantityRow
from ..display import Units
from ..document import Column, Document, Plot, Record, Table
from ..plots import verdicts as plot_verdicts
from .solutions import LABELS, case_plots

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
    Column("frequency_parameter", "frequency parameter", "parameter"),
    Column("reference_parameter", "reference", "parameter"),
    Column("reference_parameter_error", "error", "error"),
]


def kind_of(record: Record) -> str:
    """A quantity's name ends in its unit."""
    return next(
        (kind for end, kind in _SUFFIXES.items() if record["quantity"].endswith(end)), "number"
    )


def row_columns(row: ModeRow | QuantityRow | None, in_hertz: bool = True) -> list[Column]:
    judged = [Column("discrepancy", "discrepancy", "percent"), Column("verdict", "verdict")]
    if isinstance(row, QuantityRow):
        values = [
            Column(key, key.replace("_", " "), kind_of)
            for key in ("value", "reference", "reference_error")
        ]
        return [Column("method", "method"), Column("subject", "quantity"), *values, *judged]
    return [
        Column("method", "method"),
        *LABELS,
        Column("frequency_hz", "frequency", "hertz", shown=in_hertz),
        Column("reference_hz", "reference", "hertz", shown=in_hertz),
        Column("reference_error_hz", "error", "hertz error", shown=in_hertz),
        *(() if in_hertz else _PARAMETERS),
        judged[0],
        Column("theory_discrepancy", "of the theory", "percent"),
        Column("method_discrepancy", "of the method", "percent"),
        Column("mac", "MAC", "share"),
        Column("label", "label"),
        judged[1],
    ]


def row_record(row: ModeRow | QuantityRow) -> Record:
    doubt = {"label": "doubtful" if row.doubtful else None} if isinstance(row, ModeRow) else {}
    return vars(row) | {"subject": row.subject} | doubt


def percent(fraction: float) -> str:
    return f"{100 * fraction:.4g}%"


def _summary(result: Comparison) -> str:
    sentences = []
    for method in dict.fromkeys(row.method for row in result.rows):
        rows = [row for row in result.rows if row.method == method]
        worst = max((abs(r.discrepancy) for r in rows if r.discrepancy is not None), default=None)
        parts = []
        for verdict, words in (
            ("fail", "misses {} at"),
            ("undecided", "cannot be judged to {} at"),
        ):
            if names := list(dict.fromkeys(row.subject for row in rows if row.verdict == verdict)):
                listed = "; ".join(names[:6]) + f" and {len(names) - 6} more" * (len(names) > 6)
                parts.append(f"{words.format(percent(result.tolerance))} {listed}")
        partial = any(method in (item.source, item.missing_from) for item in result.unpaired)
        within = f"is within {percent(result.tolerance)} of {result.reference}"
        said = ", and ".join(parts) or within + " where it could be paired" * partial
        sentences.append(
            f"{method} {said}" + (f" (worst {100 * worst:.3g}%)." if worst is not None else ".")
        )
    buckled = {m.nodal_diameters or 0 for m in result.reference_modes if m.state == "buckled"}
    if buckled:
        sentences.append(f"The disc has buckled at n = {', '.join(map(str, sorted(buckled)))}.")
    things = "values" if result.pairing is None else "modes"
    count = f"Judged {result.judged} of {result.asked} {things}."
    return " ".join([*(sentences or ["Nothing could be paired."]), count])


def comparison(result: Comparison, units: Units) -> Document:
    records, unpaired = list(map(row_record, result.rows)), [vars(item) for item in result.unpaired]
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
    if alternative := list(map(row_record, result.alternative)):
        caption = "Where another pairing, which fits about as well, differs"
        tables.append(Table("alternative", caption, tables[0].columns, alternative))
    keys = ("verdict", "judged", "asked", "reference", "tolerance", "pairing")
    data = {key: getattr(result, key) for key in keys}
    data |= {"rows": records, "unpaired": unpaired, "alternative": alternative}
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
        f"Discrepancy from {result.reference}; the shaded band is the tolerance.",
        partial(plot_verdicts.bars, result),
    )
    plots = [bars] * bool(records) + case_plots(result.case, result.reference_modes)
    return Document(
        analysis="compare",
        headline=_summary(result),
        data=data,
        tables=tables,
        plots=plots,
        verdict=result.verdict,
        notes=notes,
    )


def validation(result: Validation, units: Units) -> Document:
    columns = [
        *(Column(key, key) for key in ("source", "quantity", "kind", "method")),
        Column("theirs", "theirs", "precise"),
        Column("ours", "ours", "value"),
        Column("difference", "difference", "percent"),
        Column("tolerance", "allowed", "error"),
        Column("verdict", "verdict"),
        Column("note", "note"),
    ]
    records, counts = (
        [vars(check) for check in result.checks],
        Counter(c.verdict for c in result.checks),
    )
    headline = (
        f"Of {len(records)} values: "
        + ", ".join(f"{count} {name}" for name, count in counts.items())
        + "."
    )
    table = Table("validation", "Their values and ours", columns, records)
    return Document(
        analysis="validate",
        headline=headline,
        data={"verdict": result.verdict, "checks": records},
        tables=[table],
        verdict=result.verdict,
    )
