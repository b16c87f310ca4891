"""The document of a benchmark: a scorecard."""

from functools import partial
from itertools import groupby

from ...compare import Benchmark
from ...compare.benchmark.scorecard import Score
from ..display import Units
from ..document import Column, Document, Plot, Record, Table
from ..plots import benchmarks as plot
from ..wording import sentence
from .comparisons import row_columns, row_record

_COUNTS = [Column(key, key, "number") for key in ("cases", "declined", "failed")]
_ERRORS = [Column(f"{key}_error", f"{key} error", "size") for key in ("worst", "median")]
_FAMILY = Column("name", "family")
_WHERE = [
    _FAMILY,
    Column("modes", "modes", "number"),
    Column("within_1_percent", "within 1%", "number"),
    Column("always_1", "always at n"),
    Column("within_5_percent", "within 5%", "number"),
    Column("always_5", "always at n"),
]
_BOUNDS = [
    Column("missed_buckling", "missed buckling", "number"),
    Column("false_buckling", "false buckling", "number"),
    Column("upper_bound", "from above"),
]


def _runs(numbers: tuple[int, ...]) -> str:
    """Whole numbers as ranges, such as "0-2, 5"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda x: x[1] - x[0])]
    return ", ".join("-".join(map(str, sorted({run[0], run[-1]}))) for run in runs) or "none"


def _record(score: Score) -> Record:
    always = score.diameters_within_1_percent, score.diameters_within_5_percent
    return vars(score) | dict(
        zip(("always_1", "always_5"), map(_runs, always) if score.modes else ())
    )


def _headline(result: Benchmark) -> str:
    total = result.total
    solved = total.cases - total.declined - total.failed
    failures = f", and failed on {total.failed}" if total.failed else ""
    sentences = [
        f"{result.method} solved {solved} of the {total.cases} discs of suite "
        f"{result.suite_version}{failures}",
        f"Of their {total.modes} modes, {total.within_1_percent} are within 1% and "
        f"{total.within_5_percent} within 5%",
    ]
    if total.buckled:
        sentences.append(f"It missed {total.missed_buckling} of {total.buckled} buckled modes")
    bound = "bounds every one from above" if total.upper_bound else "is no upper bound"
    return ". ".join([*sentences, f"It {bound}."])


def _tables(result: Benchmark, trials: list[Record], rows: list[Record]) -> list[Table]:
    families = [*map(_record, result.families), _record(result.total) | {"name": "all"}]
    methods = [_record(score) for score in (result.total, *result.peers)]
    timing = [
        Column("name", "method"),
        *_COUNTS[:2],
        *_ERRORS,
        Column("median_seconds", "seconds a disc", "rough"),
    ]
    disc = [Column("family", "family"), Column("case", "disc")]
    tables = [
        Table(
            "scorecard",
            f"Scorecard of {result.method}",
            [_FAMILY, *_COUNTS, *_ERRORS, *_BOUNDS],
            families,
        ),
        Table("tolerances", "Where 1% and 5% hold", _WHERE, families),
        Table("times", "Error and time, on the discs that it solved", timing, methods),
    ]
    for outcome, printed in (("failed", True), ("declined", False)):
        if left := [trial for trial in trials if trial["outcome"] == outcome]:
            columns = [*disc, Column("message", "why")]
            tables.append(
                Table(outcome, f"Discs that it {outcome}", columns, left, printed=printed)
            )
    tables.append(
        Table("modes", "Every mode", [*disc, *row_columns(None)[1:-1]], rows, printed=False)
    )
    return tables


def benchmark(result: Benchmark, units: Units) -> Document:
    rows = [
        {"family": trial.family, "case": trial.case} | row_record(row)
        for trial in result.trials
        for row in trial.rows
    ]
    trials = [
        {key: v for key, v in vars(trial).items() if key != "rows"}
        | {"message": trial.message and sentence(trial.message, units.for_data)}
        for trial in result.trials
    ]
    plots = [
        Plot(
            "errors",
            "Each mode's error by family. The lines are 1% and 5%.",
            partial(plot.errors, result),
        ),
        Plot(
            "error-time",
            "Median error against median time; a line runs up to the worst error.",
            partial(plot.error_time, result),
        ),
    ]
    data = {
        "method": result.method,
        "suite_version": result.suite_version,
        "total": vars(result.total),
    }
    data |= {key: [vars(score) for score in getattr(result, key)] for key in ("families", "peers")}
    return Document(
        analysis="benchmark",
        headline=_headline(result),
        data=data | {"cases": trials, "rows": rows},
        tables=_tables(result, trials, rows),
        plots=plots,
        notes=result.messages,
        tidy=rows,
    )
