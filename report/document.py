"""A result laid out for any output: a verdict, tables, figures and its JSON."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import Any

from .display import Units

Record = dict[str, Any]


@dataclass(frozen=True)
class Column:
    """`kind` picks the unit and the format. It may depend on the record."""

    key: str
    title: str
    kind: str | Callable[[Record], str] = "text"

    def heading(self, units: Units) -> str:
        return self.title if callable(self.kind) else units.label(self.title, self.kind)

    def cell(self, record: Record, units: Units) -> str:
        if callable(self.kind):
            return units.with_unit(record.get(self.key), self.kind(record))
        return units.text(record.get(self.key), self.kind)


@dataclass(frozen=True)
class Table:
    """Records are in SI units, under the keys of the JSON. They may be read more than once."""

    name: str
    caption: str
    columns: list[Column]
    records: Iterable[Record]

    def filled(self) -> "Table":
        """Without the columns that have nothing in them."""
        columns = [
            c for c in self.columns if any(r.get(c.key) not in (None, "") for r in self.records)
        ]
        return Table(self.name, self.caption, columns or self.columns, self.records)


@dataclass(frozen=True)
class Plot:
    """`draw` fills a matplotlib figure; it is called only when the figure is wanted."""

    name: str
    caption: str
    draw: Callable[[Any, Units], None]


@dataclass(frozen=True)
class Document:
    analysis: str
    headline: str
    data: Record
    tables: list[Table]  # The first is results.csv.
    plots: list[Plot] = field(default_factory=list)
    verdict: str | None = None  # pass, fail or undecided; None where nothing is judged
    notes: tuple[str, ...] = ()


@dataclass(frozen=True)
class Stream:
    """Records that are made afresh on each reading, so that a long sweep is never all in memory."""

    make: Callable[[], Any]

    def __iter__(self) -> Any:
        return iter(self.make())
