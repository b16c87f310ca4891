"""Documents of convergence studies and sweeps."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from ...compare import Convergence, GridConvergence, Sweep
from ...compare.convergence import Series
from ...compare.verdicts import ModeRow
from ...model.messages import Message
from ...model.variation import resolve
from ..display import Units
from ..document import Check, Column, Document, Finding, Plot, Record, Stream, Table
from ..plots import sweeps as plot_sweeps
from ..plots import verdicts as plot_verdicts
from ..wording import note_sentence, sentence
from ..words import key_in_words, some_of
from .comparisons import kind_of, percent, row_check, row_columns, row_record
from .paper import paper_table
from .solutions import case_plots, mode_record, solved_grid

_MOST_MAPS = 6  # figures; the tables have every mode


def _series_record(series: Series) -> Record:
    record = {key: value for key, value in vars(series).items() if key != "mode"}
    record |= {"subject": series.subject, "finest": series.values[-1]}
    if series.mode is None:
        return record
    stable, labels = series.quantity == "frequency_hz", mode_record(series.mode)
    return record | {
        **{
            key: labels[key]
            for key in (
                "nodal_diameters",
                "nodal_circles",
                "whirl",
                "rank",
                "state",
                "frequency_parameter",
            )
        },
        "values_hz": list(series.values) if stable else [None] * len(series.values),
        "extrapolated_hz": series.extrapolated if stable else None,
    }


def _band(record: Record) -> float | None:
    """A tenth of the GCI's band, so that the step to the extrapolated value shows."""
    return record["gci"] and abs(record["gci"] * record["finest"]) / 10


def _kind(record: Record) -> str:
    kinds = {"frequency_hz": "precise hertz", "omega_squared": "omega^2"}
    return kinds.get(record["quantity"]) or kind_of(record)


_SERIES = [
    Column("subject", "of"),
    Column("finest", "finest", _kind, error=_band),
    Column("extrapolated", "extrapolated", _kind, error=_band),
    Column("gci", "GCI", "error"),
    Column("observed_order", "observed order", "order"),
    Column("expected_order", "expected", "number"),
    Column("behaviour", "behaviour"),
]


def _levels(result: Convergence, records: list[Record]) -> Table:
    names = result.files or [f"{count} unknowns" for count in result.unknowns]
    columns = [Column(f"level_{i}", name, _kind, error=_band) for i, name in enumerate(names)]
    levels = [
        {key: r[key] for key in ("subject", "quantity", "gci", "finest")}
        | {f"level_{i}": value for i, value in enumerate(r["values"])}
        for r in records
    ]
    return Table("levels", "Values at each level", [_SERIES[0], *columns], levels)


def _convergence_headline(result: Convergence) -> str:
    counts = Counter(series.behaviour for series in result.series)
    behaviours = ", ".join(f"{count} {name}" for name, count in counts.items())
    headline = f"Over {len(result.sizes)} levels of {result.method}: {behaviours}."
    if orders := [s.observed_order for s in result.series if s.observed_order]:
        ends = dict.fromkeys(f"{f(orders):.1f}" for f in (min, max))
        headline += f" The observed order is {' to '.join(ends)}."
    if worst := max((series.gci or 0 for series in result.series), default=0):
        headline += f" The largest GCI is {worst:.1e}."
    if result.files:
        inside = Counter(series.reference_in_band for series in result.series)
        outside = dict.fromkeys(s.subject for s in result.series if s.reference_in_band is False)
        headline += (
            f" The reference, {result.reference}, lies within their band for {inside[True]} of "
            f"{len(result.series)} modes."
        )
        if outside:
            headline += f" It lies outside the band at {some_of(outside)}."
        if inside[None]:
            headline += f" For {inside[None]} of the modes this cannot be decided."
    return headline


def convergence(result: Convergence, units: Units) -> Document:
    records, columns = list(map(_series_record, result.series)), list(_SERIES)
    modes = [series.mode for series in result.series if series.mode]
    caption = "Error against the extrapolated value, or against the finest where there is none"
    if any(record["expected_order"] for record in records):
        caption += ". The dashed line has the expected slope"
    plots = [Plot("convergence", f"{caption}.", partial(plot_verdicts.convergence, result))]
    if result.files:
        for record, mode in zip(records, modes):
            record |= {
                "reference_hz": mode.frequency_hz,
                "reference_error_hz": mode.frequency_error_hz,
            }
        columns += [
            Column("reference_hz", "reference", "hertz", error="reference_error_hz"),
            Column("reference_in_band", "in the band"),
        ]
        caption = "Each mesh's frequencies, from coarse to fine, against the reference's."
        plots.insert(0, Plot("bands", caption, partial(plot_verdicts.bands, result)))
    data = {
        key: getattr(result, key) for key in ("method", "sizes", "unknowns", "reference", "files")
    }
    return Document(
        analysis="converge",
        headline=_convergence_headline(result),
        data=data | {result.case.kind.convergence_key: records},
        tables=[
            Table("convergence", f"Convergence of {result.method}", columns, records),
            _levels(result, records),
        ],
        plots=[*plots, *case_plots(result.case, modes)],
        notes=result.messages,
        methods=(result.reference or result.method,),
        reference=result.reference,
        grid=solved_grid(modes),
    )


def grid_convergence(result: GridConvergence, units: Units) -> Document:
    kinds = {"behaviour": "text", "order": "order", "extrapolated": "precise", "gci": "error"}
    record = {key: getattr(result, key) for key in kinds}
    table = Table(
        "gci", "Grid convergence", [Column(k, k, kind) for k, kind in kinds.items()], [record]
    )
    return Document(
        analysis="gci", headline=f"The values are {result.behaviour}.", data=record, tables=[table]
    )


def sweep(result: Sweep, units: Units) -> Document:
    tallies = [vars(tally) for tally in result.summary]
    caption = (
        "Size of the discrepancy. The black line bounds where it is within the tolerance; "
        "hatching marks a buckled reference, "
        "and a cross a missed buckling or an error."
    )
    if sum(len(values) > 1 for _, values in result.axes) > 2:
        caption += " Each cell shows the worst over the other parameters."
    keys = ("verdict", "judged", "asked", "tolerance", "counts", "statuses")
    data = {key: getattr(result, key) for key in keys}
    data |= {
        "axes": dict(result.axes),
        "summary": tallies,
        "points": Stream(partial(_points, result, units.for_data)),
    }
    counts = ", ".join(
        _counted(k, name) if name == "error" else f"{k} {name}"
        for name, k in sorted(result.counts.items())
    )
    points, rows = _counted(len(result.points), "point"), _counted(result.asked, "row")
    tally = f"Of {points}: {counts}. Judged {result.judged} of {rows}."
    findings = tuple(_sweep_findings(result))
    references = list(dict.fromkeys(p.reference for p in result.points if p.reference))
    pages = enumerate(range(0, len(tallies), plot_sweeps.MOST_PANELS), 1)
    return Document(
        analysis="sweep",
        headline=" ".join([*(finding.text for finding in findings), tally]),
        data=data,
        tables=list(_sweep_tables(result, tallies, units)),
        plots=[
            Plot(
                f"sweep-{page}" if page > 1 else "sweep",
                caption,
                partial(plot_sweeps.maps, result, first),
            )
            for page, first in islice(pages, _MOST_MAPS)
        ],
        verdict=result.verdict,
        notes=(*result.messages, *_sweep_notes(result)),
        findings=findings,
        tally=tally,
        checks=Stream(partial(_sweep_checks, result, units)),
        methods=tuple(dict.fromkeys([*(t.method for t in result.summary), *references])),
        reference=", ".join(references),
    )


def _sweep_findings(result: Sweep) -> Iterator[Finding]:
    limit = percent(result.tolerance)
    for method in dict.fromkeys(tally.method for tally in result.summary):
        own = [tally for tally in result.summary if tally.method == method]
        misses = {t.subject: t.failed + t.buckling_missed for t in own}
        clean = [t.subject for t in own if not (misses[t.subject] or t.undecided)]
        parts = []
        if clean:
            parts.append(f"is within {limit} at every point that was solved for {some_of(clean)}")
        if failed := [
            f"{subject} at {count} {'point' if count == 1 else 'points'}"
            for subject, count in misses.items()
            if count
        ]:
            parts.append(f"misses {limit} for {some_of(failed)}")
        if unsure := [tally.subject for tally in own if tally.undecided]:
            parts.append(f"cannot be judged at every point for {some_of(unsure)}")
        is_partial = result.judged < result.asked or result.verdict == "undecided"
        verdict = "fail" if failed else "undecided" if unsure or is_partial else "pass"
        yield Finding(f"{method} {'. It '.join(parts)}.", verdict)


def _sweep_checks(result: Sweep, units: Units) -> Iterator[Check]:
    kinds = {path: resolve(result.case, path)[1].kind for path, _ in result.axes}
    for point in (point for point in result.points if point.verdict != "absent"):
        values = (
            f"{key_in_words(p)} {units.with_unit(v, kinds[p])}" for p, v in point.parameters.items()
        )
        misses = (row_check(r) for r in point.rows if r.verdict in ("fail", "undecided"))
        missed = "; ".join(f"{c.group}, {c.subject}, {c.message}" for c in misses)
        message = sentence(point.error, units) if point.error else missed
        yield Check("sweep", ", ".join(values), point.verdict, message)


def _points(result: Sweep, units: Units) -> Iterator[Record]:
    for point in result.points:
        yield vars(point) | {
            "rows": list(map(row_record, point.rows)),
            "error": point.error and sentence(point.error, units),
            "notes": [note_sentence(note, units) for note in point.notes],
        }


def _sweep_tables(result: Sweep, tallies: list[Record], units: Units) -> Iterator[Table]:
    def rows() -> Iterator[Record]:
        for point in _points(result, units.for_data):
            for row in point["rows"] or [{"verdict": point["verdict"]}]:
                yield point["parameters"] | row | {"error": point["error"]}

    axes = [
        Column(path, key_in_words(path), resolve(result.case, path)[1].kind)
        for path, _ in result.axes
    ]
    first = next((point.rows[0] for point in result.points if point.rows), None)
    error = Column("error", "error")
    every = [*axes, *row_columns(first, not units.is_nondimensional), error]
    yield Table("points", "Every point", every, Stream(rows), printed=False)
    if isinstance(first, ModeRow):
        yield paper_table(result, axes, units)
    counts = ("passed", "failed", "undecided", "buckled", "buckling_missed")
    columns = [
        Column("method", "method"),
        Column("subject", "of"),
        *(Column(key, key.replace("_", " "), "number") for key in counts),
        Column("worst_discrepancy", "worst", "percent"),
    ]
    caption = f"Points within {percent(result.tolerance)}, of {len(result.points)}"
    yield Table("summary", caption, columns, tallies)
    if result.counts.get("error"):
        failed = (
            p.parameters | {"error": sentence(p.error, units)} for p in result.points if p.error
        )
        caption = "Points that could not be solved (20 at most)"
        yield Table("errors", caption, [*axes, error], list(islice(failed, 20)))


def _sweep_notes(result: Sweep) -> Iterator[Message]:
    if result.statuses:
        counts = [
            Message.note("sweep.status_count", count=count, status=status)
            for status, count in result.statuses.items()
        ]
        yield Message.note("sweep.statuses", counts=counts)
    if result.resumed:
        yield Message.note("sweep.resumed", count=result.resumed)


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"
