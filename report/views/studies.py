"""Documents of convergence studies and sweeps."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from ...compare import Convergence, GridConvergence, Sweep
from ...compare.convergence import Series
from ...compare.verdicts import ModeRow
from ...model.variation import resolve
from ..display import Units
from ..document import Column, Document, Plot, Record, Stream, Table
from ..plots import sweeps as plot_sweeps
from ..plots import verdicts as plot_verdicts
from .comparisons import kind_of, percent, row_columns, row_record
from .paper import paper_table
from .solutions import case_plots, mode_record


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


def _kind(record: Record) -> str:
    kinds = {"frequency_hz": "precise hertz", "omega_squared": "omega^2"}
    return kinds.get(record["quantity"]) or kind_of(record)


_SERIES = [
    Column("subject", "of"),
    Column("finest", "finest", _kind),
    Column("extrapolated", "extrapolated", _kind),
    Column("gci", "GCI", "error"),
    Column("observed_order", "observed order", "order"),
    Column("expected_order", "expected", "number"),
    Column("behaviour", "behaviour"),
]


def convergence(result: Convergence, units: Units) -> Document:
    records = list(map(_series_record, result.series))
    levels = [
        {
            "subject": r["subject"],
            "quantity": r["quantity"],
            **{f"level_{i}": v for i, v in enumerate(r["values"])},
        }
        for r in records
    ]
    by_level = [
        Column(f"level_{i}", f"{count} unknowns", _kind) for i, count in enumerate(result.unknowns)
    ]
    behaviours = ", ".join(
        f"{k} {name}" for name, k in Counter(r["behaviour"] for r in records).items()
    )
    worst = max((r["gci"] for r in records if r["gci"] is not None), default=None)
    key = result.case.kind.convergence_key
    caption = (
        "Error against the extrapolated value, or else the finest"
        + "; the dashed line has the expected slope." * any(r["expected_order"] for r in records)
    )
    return Document(
        analysis="converge",
        headline=f"Over {len(result.sizes)} levels of {result.method}: {behaviours}."
        + (f" The largest GCI is {worst:.1e}." if worst else ""),
        data={
            "method": result.method,
            "sizes": result.sizes,
            "unknowns": result.unknowns,
            key: records,
        },
        tables=[
            Table("convergence", f"Convergence of {result.method}", _SERIES, records),
            Table("levels", "Values at each level", [_SERIES[0], *by_level], levels),
        ],
        plots=[
            Plot("convergence", caption, partial(plot_verdicts.convergence, result)),
            *case_plots(result.case, [s.mode for s in result.series if s.mode]),
        ],
        notes=result.notes,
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
        "Size of the discrepancy. The line is the tolerance; hatching marks a buckled reference, "
        "and a cross a missed buckling or an error."
    )
    if sum(len(values) > 1 for _, values in result.axes) > 2:
        caption += " Each cell shows the worst over the other parameters."
    keys = ("verdict", "judged", "asked", "tolerance", "counts", "statuses")
    data = {key: getattr(result, key) for key in keys}
    data |= {
        "axes": dict(result.axes),
        "summary": tallies,
        "points": Stream(partial(_points, result)),
    }
    counts = ", ".join(f"{k} {name}" for name, k in sorted(result.counts.items()))
    judged = f"Judged {result.judged} of {result.asked} rows."
    return Document(
        analysis="sweep",
        headline=f"Of {len(result.points)} points: {counts}. {judged}",
        data=data,
        tables=list(_sweep_tables(result, tallies, units)),
        plots=[Plot("sweep", caption, partial(plot_sweeps.maps, result))] * bool(tallies),
        verdict=result.verdict,
        notes=(*result.notes, *_sweep_notes(result)),
    )


def _points(result: Sweep) -> Iterator[Record]:
    return (vars(point) | {"rows": list(map(row_record, point.rows))} for point in result.points)


def _sweep_tables(result: Sweep, tallies: list[Record], units: Units) -> Iterator[Table]:
    def rows() -> Iterator[Record]:
        for point in _points(result):
            for row in point["rows"] or [{"verdict": point["verdict"]}]:
                yield point["parameters"] | row | {"error": point["error"]}

    axes = [Column(path, path, resolve(result.case, path)[1].kind) for path, _ in result.axes]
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
        failed = (p.parameters | {"error": p.error} for p in result.points if p.error)
        caption = "Points that could not be solved (20 at most)"
        yield Table("errors", caption, [*axes, error], list(islice(failed, 20)))


def _sweep_notes(result: Sweep) -> Iterator[str]:
    if result.statuses:
        states = " and ".join(f"{k} points are {name}" for name, k in result.statuses.items())
        yield f"Judged by these modes alone, {states}."
    if result.resumed:
        yield f"{result.resumed} points were taken from an earlier run of the same case."
