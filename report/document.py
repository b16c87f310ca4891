"""A result laid out for any output: a verdict, tables, figures and its JSON."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import Any

from .display import Units

Record = dict[str, Any]


@dataclass(frozen=True)
class Column:
    """`kind` picks the unit and the format. It may depend on the record."""

    key: str
    title: str
    kind: str | Callable[[Record], str] = "text"
    group: str = ""  # a heading over it and its neighbours
    shown: bool = True  # to people; the CSV has it in any case

    def heading(self, units: Units) -> str:
        own = self.title if callable(self.kind) else units.label(self.title, self.kind)
        return f"{self.group} {own}" if self.group else own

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
    printed: bool = True  # in a terminal and a notebook, as well as in the files

    def filled(self) -> "Table":
        """Without the columns that have nothing in them."""
        columns = [
            c
            for c in self.columns
            if c.shown and any(r.get(c.key) not in (None, "") for r in self.records)
        ]
        return replace(self, columns=columns or self.columns)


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
    tidy: Iterable[Record] | None = None  # for a DataFrame, if not the first table's records


@dataclass(frozen=True)
class Stream:
    """Records that are made afresh on each reading, so that a long sweep is never all in memory."""

    make: Callable[[], Any]

    def __iter__(self) -> Any:
        return iter(self.make())
