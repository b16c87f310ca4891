"""The document of the validation: a line for each source, and then every value."""

from collections import Counter

from ...compare import Validation
from ..display import Units
from ..document import Check, Column, Document, Record, Table

_KINDS = ("published", "printed", "computed")  # the most independent first
_METHODS = ("galerkin-1", "galerkin-2", "galerkin", "fem-ring")
_SOURCES = [
    Column("source", "source"),
    Column("kind", "its values are"),
    Column("values", "checks", "number"),
    Column("passed", "met", "number"),
    Column("known", "known differences", "number"),
    Column("worst", "largest difference of those met", "size"),
    Column("verdict", "verdict"),
]
_VALUES = [
    *(Column(key, key) for key in ("source", "quantity", "kind", "method")),
    Column("theirs", "theirs", "precise"),
    Column("ours", "ours", "value"),
    Column("difference", "difference", "percent"),
    Column("tolerance", "allowed", "error"),
    Column("verdict", "verdict"),
    Column("note", "note"),
]


def _source(records: list[Record]) -> Record:
    counts = Counter(record["verdict"] for record in records)
    met = (abs(record["difference"]) for record in records if record["verdict"] == "pass")
    return {
        "source": records[0]["source"],
        "kind": records[0]["kind"],
        "values": len(records),
        "passed": counts["pass"],
        "known": counts["known difference"],
        "worst": max(met, default=None),
        "verdict": "fail" if counts["fail"] else "undecided" if counts["skipped"] else "pass",
    }


def validation(result: Validation, units: Units) -> Document:
    groups: dict[tuple[str, str], list[Record]] = {}
    for check in sorted(result.checks, key=lambda check: _KINDS.index(check.kind)):
        groups.setdefault((check.kind, check.source), []).append(vars(check))
    sources, records = list(map(_source, groups.values())), sum(groups.values(), [])
    counts = Counter(check.verdict for check in result.checks)
    tally = ", ".join(f"{count} {name}" for name, count in counts.items())
    return Document(
        analysis="validate",
        headline=f"Of {len(records)} values: {tally}.",
        data={
            "verdict": result.verdict,
            "checks": [vars(c) for c in result.checks],
            "sources": sources,
        },
        tables=[
            Table("validation", "Their values and ours", _VALUES, records),
            Table("sources", "Each source in a line", _SOURCES, sources, leads=True),
        ],
        verdict=result.verdict,
        checks=[
            Check(c.source, f"{c.quantity} by {c.method}", c.verdict, f"{c.ours} for {c.theirs}")
            for c in result.checks
        ],
        methods=_METHODS,
    )
