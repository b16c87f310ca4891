"""Documents of convergence studies and sweeps."""

from collections import Counter
from collections.abc import Iterator
from functools import partial
from itertools import islice

from ...compare import Convergence, Sweep
from ...compare.convergence import Series
from ...model import BushingCase
from ...model.variation import resolve
from ..display import Units
from ..document import Column, Document, Plot, Record, Stream, Table
from ..plots import sweeps as plot_sweeps
from ..plots import verdicts as plot_verdicts
from .comparisons import kind_of, percent, row_columns, row_record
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
            for key in ("nodal_diameters", "nodal_circles", "whirl", "rank", "state")
        },
        "values_hz": list(series.values) if stable else [None] * len(series.values),
        "extrapolated_hz": series.extrapolated if stable else None,
    }


def convergence(result: Convergence, units: Units) -> Document:
    def kind(record: Record) -> str:
        return {"frequency_hz": "precise hertz", "omega_squared": "omega^2"}.get(
            record["quantity"]
        ) or kind_of(record)

    records = list(map(_series_record, result.series))
    columns = [
        Column("subject", "of"),
        Column("finest", "finest", kind),
        Column("extrapolated", "extrapolated", kind),
        Column("gci", "GCI", "error"),
        Column("observed_order", "observed order", "order"),
        Column("expected_order", "expected", "number"),
        Column("behaviour", "behaviour"),
    ]
    levels = [
        {
            "subject": r["subject"],
            "quantity": r["quantity"],
            **{f"level_{i}": v for i, v in enumerate(r["values"])},
        }
        for r in records
    ]
    by_level = [
        Column(f"level_{i}", f"{count} unknowns", kind) for i, count in enumerate(result.unknowns)
    ]
    behaviours = ", ".join(
        f"{k} {name}" for name, k in Counter(r["behaviour"] for r in records).items()
    )
    worst = max((r["gci"] for r in records if r["gci"] is not None), default=None)
    key = "quantities" if isinstance(result.case, BushingCase) else "modes"
    caption = (
        "Error against the extrapolated value, or else the finest"
        + "; the dashed line has the expected slope." * any(r["expected_order"] for r in records)
    )
    return Document(
        "converge",
        f"Over {len(result.sizes)} levels of {result.method}: {behaviours}."
        + (f" The largest GCI is {worst:.1e}." if worst else ""),
        {"method": result.method, "sizes": result.sizes, "unknowns": result.unknowns, key: records},
        [
            Table("convergence", f"Convergence of {result.method}", columns, records),
            Table("levels", "Values at each level", [columns[0], *by_level], levels),
        ],
        [
            Plot("convergence", caption, partial(plot_verdicts.convergence, result)),
            *case_plots(result.case, [s.mode for s in result.series if s.mode]),
        ],
        notes=result.notes,
    )


def sweep(result: Sweep, units: Units) -> Document:
    def points() -> Iterator[Record]:
        return (
            vars(point) | {"rows": list(map(row_record, point.rows))} for point in result.points
        )

    def rows() -> Iterator[Record]:
        for point in points():
            for row in point["rows"] or [{"verdict": point["verdict"]}]:
                yield point["parameters"] | row | {"error": point["error"]}

    axes = [Column(path, path, resolve(result.case, path)[1].kind) for path, _ in result.axes]
    first = next((point.rows[0] for point in result.points if point.rows), None)
    tallies = [vars(tally) for tally in result.summary]
    summary = [
        Column("method", "method"),
        Column("subject", "of"),
        *(
            Column(key, key.replace("_", " "), "number")
            for key in ("passed", "failed", "undecided", "buckled", "buckling_missed")
        ),
        Column("worst_discrepancy", "worst", "percent"),
    ]
    tables = [
        Table(
            "points",
            "Every point",
            [*axes, *row_columns(first), Column("error", "error")],
            Stream(rows),
        ),
        Table(
            "summary",
            f"Points within {percent(result.tolerance)}, of {len(result.points)}",
            summary,
            tallies,
        ),
    ]
    notes = result.notes
    if result.counts.get("error"):
        failed = list(
            islice((p.parameters | {"error": p.error} for p in result.points if p.error), 20)
        )
        tables.append(
            Table(
                "errors",
                "Points that could not be solved (20 at most)",
                [*axes, Column("error", "error")],
                failed,
            )
        )
    if result.statuses:
        notes += (
            "Judged by these modes alone, "
            + " and ".join(f"{k} points are {name}" for name, k in result.statuses.items())
            + ".",
        )
    if result.resumed:
        notes += (f"{result.resumed} points were taken from an earlier run of the same case.",)
    caption = (
        "Size of the discrepancy. The line is the tolerance; hatching marks a buckled reference, "
        "and a cross a missed buckling or an error."
    )
    caption += " Each cell shows the worst over the other parameters." * (
        sum(len(v) > 1 for _, v in result.axes) > 2
    )
    data = {
        key: getattr(result, key)
        for key in ("verdict", "judged", "asked", "tolerance", "counts", "statuses")
    }
    return Document(
        "sweep",
        f"Of {len(result.points)} points: "
        + ", ".join(f"{k} {name}" for name, k in sorted(result.counts.items()))
        + f". Judged {result.judged} of {result.asked} rows.",
        data | {"axes": dict(result.axes), "summary": tallies, "points": Stream(points)},
        tables,
        [Plot("sweep", caption, partial(plot_sweeps.maps, result))] * bool(tallies),
        result.verdict,
        notes,
    )
