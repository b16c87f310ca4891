"""Tables whose columns are separated by spaces: which words form one cell or one heading."""

import re
from typing import NamedTuple

from ...errors import InputError, require
from ...messages import Message
from ..numerals import is_number, tidy
from .cells import UNIT_WORDS
from .splitting import TextRow, Word, words_of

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
_UNIT = re.compile(UNIT_WORDS, re.IGNORECASE)


class UnmatchedHeaderError(InputError):
    """The words of a header cannot be assigned to the columns under it."""


class AlignedTable(NamedTuple):
    header: list[str]
    under_header: list[list[str]]  # the lines between the header and the rows, such as units
    rows: list[TextRow]


def aligned(lines: list[str], header: int, under: list[int], body: list[int]) -> AlignedTable:
    """The cells of a table. Its header, the lines under that and its rows are given by number."""
    rows = [_cells(lines[number - 1]) for number in body]
    width, columns = max(map(len, rows)), _columns(rows)
    names = _terms(re.sub(r"^\s*[%#!]", lambda m: " " * len(m[0]), lines[header - 1]))
    headings = _headings(names, rows, width, columns)
    if headings is None:
        problem = Message.error("tables.unmatched_header", columns=width)
        raise UnmatchedHeaderError(f"line {header}", problem)
    cells = []
    for number, row in zip(body, rows):
        placed = [word.text for word in row] if len(row) == width else _by_position(row, columns)
        if placed is None:
            # A short row may omit a final remark. If it omits a number, that could be any cell.
            omits_number = any(is_number(r[len(row)].text) for r in rows if len(r) > len(row))
            require(not omits_number, f"line {number}", "tables.missing_cell")
            placed = [word.text for word in row]
        cells.append((number, placed))
    below = [_unit_cells(_terms(lines[number - 1]), width, columns, headings) for number in under]
    return AlignedTable(headings, below, cells)


def _terms(line: str) -> list[Word]:
    """The words of a line, with all the words between a pair of brackets joined into one."""
    words, terms, is_open = words_of(line), list[Word](), False
    closing = {i for i, word in enumerate(words) if re.search(r"[)\]]", word.text)}
    last_closing = max(closing, default=0)
    for i, word in enumerate(words):
        if is_open:
            terms[-1], is_open = terms[-1].joined(word), i not in closing
        else:
            terms.append(word)
            is_open = i < last_closing and bool(re.fullmatch(r"[^(\[]*[(\[][^)\]]*", word.text))
    return [term._replace(text=tidy(term.text).strip('"')) for term in terms]


def _cells(line: str) -> list[Word]:
    """The cells of a row. A number is joined with its unit, and a remark's words stay together."""
    cells: list[Word] = []
    for word in _terms(line):
        if cells and _belongs_to(word, cells[-1]):
            cells[-1] = cells[-1].joined(word)
        else:
            cells.append(word)
    return cells


def _belongs_to(word: Word, cell: Word) -> bool:
    if cell.text.lower() == "mode":
        return True
    continues_remark = _is_text(cell) and word.start == cell.end + 1
    return _is_text(word) and bool(continues_remark or _UNIT.fullmatch(word.text))


def _is_text(word: Word) -> bool:
    return not is_number(word.text) and word.text != "-"


def _columns(rows: list[list[Word]]) -> list[Word] | None:
    """The range of positions that each column fills, or None if the cells are not aligned."""
    columns: list[Word] = []
    for word in sorted((word for row in rows for word in row), key=lambda word: word.start):
        if columns and word.start <= columns[-1].end:
            columns[-1] = columns[-1]._replace(end=max(word.end, columns[-1].end))
        else:
            columns.append(word)
    return columns if len(columns) == max(map(len, rows)) else None


def _by_position(words: list[Word], columns: list[Word] | None) -> list[str] | None:
    """The words by the column that each overlaps. None if a word overlaps no column, or two."""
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
    """Join words into headings: `by_gap` if they are one space apart, or else by their meaning."""
    names: list[Word] = []
    for word in words:
        last = names[-1].text if names else ""
        is_its_unit = _QUANTITY.fullmatch(last) and _UNIT.fullmatch(word.text)
        continues = _CONTINUES.fullmatch(word.text) or _QUALIFIER.fullmatch(last) or is_its_unit
        if names and (word.start == names[-1].end + 1 if by_gap else continues):
            names[-1] = names[-1].joined(word)
        else:
            names.append(word)
    return names


def _headings(
    words: list[Word], rows: list[list[Word]], width: int, columns: list[Word] | None
) -> list[str] | None:
    """One heading for each column, or None if the words cannot be grouped in that way."""
    by_gap, by_meaning = _joined(words, by_gap=True), _joined(words, by_gap=False)
    options = [by_gap, by_meaning, _joined(by_gap, by_gap=False)]
    for names in options:
        if len(names) == width:
            return [name.text for name in names]
    for names in options:  # A column may have no heading, and the last heading may have no cells.
        placed = _by_position(names, columns)
        if placed and sum(map(bool, placed)) == len(names) > 1:
            return placed
        if columns and len(names) > width and names[width].start > columns[-1].end + 1:
            placed = _by_position(names[:width], columns)
            if placed and all(placed):
                return [*placed, *(name.text for name in names[width:])]
    # A first column that only numbers the rows may have no heading.
    counted = [row[0].text for row in rows] == [str(i + 1) for i in range(len(rows))]
    if counted and len(by_gap) == len(by_meaning) == width - 1 > 1:
        return ["", *(name.text for name in by_gap)]
    return None


def _unit_cells(
    words: list[Word], width: int, columns: list[Word] | None, headings: list[str]
) -> list[str]:
    """The cells of a line under the header. A single unit belongs to the single quantity."""
    if len(words) == width:
        return [word.text for word in words]
    quantities = [bool(_QUANTITY.fullmatch(heading)) for heading in headings]
    if len(words) == sum(quantities) == 1:
        return [words[0].text if is_quantity else "" for is_quantity in quantities]
    return _by_position(words, columns) or []
