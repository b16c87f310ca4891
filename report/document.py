"""A result laid out for any output: a verdict, tables, figures and its JSON."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, Generic, NamedTuple, TypeVar

from ..model import Case
from ..model.messages import Message
from ..model.shapes import Grid
from .display import Units

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Record = dict[str, Any]  # one row of a table, as the JSON holds it
Item = TypeVar("Item")


@dataclass(frozen=True)
class Column:
    """`kind` picks the unit and the format. It may depend on the record."""

    key: str
    title: str
    kind: str | Callable[[Record], str] = "text"
    group: str = ""  # a heading over it and its neighbours
    shown: bool = True  # to people; the CSV has it in any case
    # The key of its error, or that as a function of the record. Its digits follow that.
    error: str | Callable[[Record], float | None] | None = None

    def heading(self, units: Units) -> str:
        own = self.title if callable(self.kind) else units.label(self.title, self.kind)
        return f"{self.group} {own}" if self.group else own

    def cell(self, record: Record, units: Units) -> str:
        error = self.error(record) if callable(self.error) else record.get(self.error or "")
        if callable(self.kind):
            return units.with_unit(record.get(self.key), self.kind(record), error)
        return units.text(record.get(self.key), self.kind, error)


@dataclass(frozen=True)
class Table:
    """Records are in SI units, under the keys of the JSON. They may be read more than once."""

    name: str
    caption: str
    columns: list[Column]
    records: Iterable[Record]
    printed: bool = True  # in a terminal and a notebook, as well as in the files
    leads: bool = False  # whether it stands before the others, however long it is

    def filled(self) -> Table:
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
    draw: Callable[[Figure, Units], None]


class Finding(NamedTuple):
    """One sentence or a few, on one method."""

    text: str
    verdict: str | None = None


class Check(NamedTuple):
    """One thing that was judged, as a test's report has it."""

    group: str
    subject: str
    verdict: str | None
    message: str


@dataclass(frozen=True)
class Document:
    analysis: str
    headline: str
    data: Record
    tables: list[Table]  # The first is results.csv.
    plots: list[Plot] = field(default_factory=list)
    verdict: str | None = None  # pass, fail or undecided; None where nothing is judged
    notes: tuple[Message, ...] = ()  # the analysis's own
    remarks: tuple[str, ...] = ()  # all notes and warnings, as sentences in the reader's units
    tidy: Iterable[Record] | None = None  # for a DataFrame, if not the first table's records
    findings: tuple[Finding, ...] = ()  # the headline's parts, with which a page opens
    tally: str = ""  # how much was judged
    checks: Iterable[Check] = ()
    methods: tuple[str, ...] = ()  # by name, the reference too
    reference: str | None = None
    grid: Grid | None = None  # the 2-D mesh that was solved on, if there was one
    states_verdict: bool = True
    case: Case | None = None  # the case to draw, if it is not the result's own

    @property
    def stated_verdict(self) -> str | None:
        return self.verdict if self.states_verdict else None


@dataclass(frozen=True)
class Stream(Generic[Item]):
    """Records that are made again on each reading, so that a long sweep is never all in memory."""

    make: Callable[[], Iterable[Item]]

    def __iter__(self) -> Iterator[Item]:
        return iter(self.make())
