"""Tables whose columns are parted by spaces: which words of the header stand over which column."""

import re
from typing import NamedTuple

from ...errors import InputError
from ..numerals import is_number, tidy

# Words that belong to the heading before them, wherever they stand.
_CONTINUES = re.compile(
    r"[(\[].*|no\.?|nr\.?|num(ber)?|#|№|index|diameters?|circles?|ratio|factor|shape|"
    r"диаметры|окружности|моды",
    re.IGNORECASE,
)
_QUALIFIER = re.compile(
    r"natural|measured|(un)?damped|angular|circular|resonan(t|ce)|modal|eigen|собственная",
    re.IGNORECASE,
)
_QUANTITY = re.compile(
    r"(.* )?(\w*freq\w*\.?|f|omega|ω|частота|radius|r|temp\w*|t|period),?( in)?", re.I
)
_UNIT = re.compile(r"k?hz|hertz|к?гц|rad/s(ec)?|рад/с|rpm|c?m?m|in|deg[cf]|°[cf]|k|s|sec", re.I)


class Word(NamedTuple):
    text: str
    start: int
    end: int

    def __or__(self, other: "Word") -> "Word":
        return Word(f"{self.text} {other.text}", self.start, other.end)


def aligned(
    lines: list[str], header: int, under: list[int], body: list[int]
) -> tuple[list[str], list[list[str]], list[tuple[int, list[str]]]]:
    """The headings, the lines under them and the rows, as cells. Lines are given by number."""
    rows = [_cells(lines[number - 1]) for number in body]
    width, columns = max(map(len, rows)), _columns(rows)
    names = _words(re.sub(r"^\s*[%#!]", lambda m: " " * len(m[0]), lines[header - 1]))
    headings = _headings(names, rows, width, columns)
    if headings is None:
        raise InputError(
            f"line {header}",
            f"its words cannot be matched with the {width} columns under it; part the headings "
            "by two spaces or more, or give the frequencies' place with `column`",
        )
    cells = []
    for number, row in zip(body, rows):
        placed = [word.text for word in row] if len(row) == width else _by_place(row, columns)
        # A short row that ends in numbers only could have lost any of its cells.
        if placed is None and any(
            all(is_number(w.text) for w in r[len(row) :][:1]) for r in rows if len(r) > len(row)
        ):
            raise InputError(
                f"line {number}", "lacks a cell, and it is not clear which; write - there"
            )
        cells.append((number, [word.text for word in row] if placed is None else placed))
    below = [_words(lines[number - 1]) for number in under]
    return headings, [_under(words, width, columns, headings) for words in below], cells


def _words(line: str) -> list[Word]:
    """A bracket keeps its spaces."""
    found = re.finditer(r"[^\s(\[]*[(\[][^)\]]*[)\]]\S*|\S+", line.expandtabs())
    return [Word(tidy(match[0]).strip('"'), *match.span()) for match in found]


def _cells(line: str) -> list[Word]:
    """A number keeps its unit, and words of text stay together."""
    cells: list[Word] = []
    for word in _words(line):
        if cells and not is_number(word.text) and word.text != "-":
            prose = not is_number(cells[-1].text) and cells[-1].text != "-"
            if (prose and word.start == cells[-1].end + 1) or _UNIT.fullmatch(word.text):
                cells[-1] |= word
                continue
        if cells and cells[-1].text.lower() == "mode":
            cells[-1] |= word
            continue
        cells.append(word)
    return cells


def _columns(rows: list[list[Word]]) -> list[Word] | None:
    """The stretches that the cells fill, if they stand in columns."""
    columns: list[Word] = []
    for word in sorted((word for row in rows for word in row), key=lambda word: word.start):
        if columns and word.start <= columns[-1].end:
            columns[-1] = columns[-1]._replace(end=max(word.end, columns[-1].end))
        else:
            columns.append(word)
    return columns if len(columns) == max(map(len, rows)) else None


def _by_place(words: list[Word], columns: list[Word] | None) -> list[str] | None:
    """Each word in the one column that it overlaps; None if a word overlaps none, or two."""
    if not columns:
        return None
    cells = [""] * len(columns)
    for word in words:
        over = [i for i, c in enumerate(columns) if word.start < c.end and c.start < word.end]
        if len(over) != 1:
            return None
        cells[over[0]] = f"{cells[over[0]]} {word.text}".strip()
    return cells


def _joined(words: list[Word], by_gap: bool) -> list[Word]:
    """Headings of several words: those one space apart, or else those that read as one."""
    names: list[Word] = []
    for word in words:
        last = names[-1].text if names else ""
        of_quantity = _QUANTITY.fullmatch(last) and _UNIT.fullmatch(word.text)
        reads_on = _CONTINUES.fullmatch(word.text) or _QUALIFIER.fullmatch(last) or of_quantity
        if names and (word.start == names[-1].end + 1 if by_gap else reads_on):
            names[-1] |= word
        else:
            names.append(word)
    return names


def _headings(
    words: list[Word], rows: list[list[Word]], width: int, columns: list[Word] | None
) -> list[str] | None:
    by_gap, by_sense = _joined(words, by_gap=True), _joined(words, by_gap=False)
    options = [by_gap, by_sense, _joined(by_gap, by_gap=False)]
    for names in options:
        if len(names) == width:
            return [name.text for name in names]
    for names in options:  # A column may have no heading, or a last heading no cells.
        placed = _by_place(names, columns)
        if placed and sum(map(bool, placed)) == len(names) > 1:
            return placed
        if columns and len(names) > width and names[width].start > columns[-1].end + 1:
            placed = _by_place(names[:width], columns)
            if placed and all(placed):
                return [*placed, *(name.text for name in names[width:])]
    counted = [row[0].text for row in rows] == [str(i + 1) for i in range(len(rows))]
    if counted and len(by_gap) == len(by_sense) == width - 1 > 1:
        return ["", *(name.text for name in by_gap)]
    return None


def _under(
    words: list[Word], width: int, columns: list[Word] | None, headings: list[str]
) -> list[str]:
    """A line of units under the headings. A lone unit belongs to the lone quantity."""
    if len(words) == width:
        return [word.text for word in words]
    quantities = [bool(_QUANTITY.fullmatch(heading)) for heading in headings]
    if len(words) == sum(quantities) == 1:
        return [words[0].text * is_quantity for is_quantity in quantities]
    return _by_place(words, columns) or []
