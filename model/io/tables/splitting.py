"""Splitting text into rows of cells, at a delimiter or at spaces."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from enum import Enum
from typing import NamedTuple

from ...errors import InputError
from ...messages import Message
from ..numerals import tidy

TextRow = tuple[int, list[str]]  # the line's number, and its cells


class Layout(Enum):
    """How the cells of a table are separated. The value of a delimited layout is its delimiter."""

    SEMICOLONS = ";"
    TABS = "\t"
    BARS = "|"
    COMMAS = ","
    SPACES = " "
    ONE_COLUMN = "one column"
    SHEET = "sheet"
    MEMORY = "memory"


CSV_LAYOUTS = (Layout.SEMICOLONS, Layout.TABS, Layout.COMMAS)


class Word(NamedTuple):
    """Text with its position in a line."""

    text: str
    start: int
    end: int

    def joined(self, following: "Word") -> "Word":
        return Word(f"{self.text} {following.text}", self.start, following.end)


def words_of(line: str) -> list[Word]:
    """The pieces of a line between its spaces. A tab counts as the spaces that it shows."""
    return [Word(match[0], *match.span()) for match in re.finditer(r"\S+", line.expandtabs())]


def split(text: str, layout: Layout) -> list[TextRow]:
    """The rows that are not empty. A quoted cell may run over several lines."""
    rows = []
    for number, cells in _raw_rows(text, layout):
        cells = [tidy(cell).lstrip("'") for cell in cells]
        cells = [re.sub(r'^="(.*)"$', r"\1", cell) for cell in cells]  # Excel's way to keep text
        while cells and not cells[-1]:
            cells.pop()
        if any(re.search(r"\w", cell) for cell in cells) and not cells[0].startswith("sep="):
            rows.append((number, cells))
    return rows


def rows_of_equal_width(
    text: str, layouts: Iterable[Layout], is_data: Callable[[list[str]], bool]
) -> Iterator[tuple[Layout, list[TextRow]]]:
    """For a table with no header: the layouts that give each row of data equally many cells."""
    for layout in layouts:
        rows = [(number, cells) for number, cells in split(text, layout) if is_data(cells)]
        if len({len(cells) for _, cells in rows}) == 1:
            yield layout, rows


def _raw_rows(text: str, layout: Layout) -> list[TextRow]:
    if layout not in (Layout.SPACES, Layout.ONE_COLUMN):
        return _csv_rows(text, layout.value)
    lines = enumerate((line.strip(' \t",;') for line in text.split("\n")), 1)
    if layout is Layout.ONE_COLUMN:
        return [(number, [line]) for number, line in lines]
    return [(number, [word.text for word in words_of(line)]) for number, line in lines]


def _csv_rows(text: str, delimiter: str) -> list[TextRow]:
    with suppress(csv.Error):
        reader = csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        rows, start = [], 1
        for cells in reader:
            rows.append((start, cells))
            start = reader.line_num + 1
        return rows
    try:  # Read line by line, so that a stray quotation mark does not take in the lines after it.
        return [
            (i, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
            for i, line in enumerate(text.split("\n"), 1)
        ]
    except csv.Error as error:
        raise InputError("", Message.error("tables.unreadable", detail=str(error))) from None
