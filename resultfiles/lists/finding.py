"""Finding the listings or the tables of frequencies in a file or in memory."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ...model import ceilings
from ...model.errors import InputError, require
from ...model.io.files import decode, read_bytes
from ...model.io.numerals import is_number
from ...model.io.tables.alignment import UnmatchedHeaderError
from ...model.io.tables.cells import holds_number
from ...model.io.tables.splitting import CSV_LAYOUTS, Layout, rows_of_equal_width, split
from ...model.io.tables.table import Row, Table
from ...model.io.tables.text import Rank, lines_outside, tables_in_rows, tables_in_text
from ...model.measurements import Frequencies, FrequencyFile
from ...model.messages import Message
from .headings import NAMED, PARAMETER, SQUARED, frequency_heading, label_of, normalised
from .in_memory import table_of
from .listings import Listing, listings_in
from .workbooks import sheets_of

_OLD_EXCEL, _ZIP = b"\xd0\xcf\x11\xe0", b"PK\x03\x04"  # the first bytes of .xls and of .xlsx


class Found(NamedTuple):
    """What a source holds. It has listings or tables, but never both."""

    listings: Sequence[Listing] = ()
    tables: Sequence[Table] = ()
    unread: Sequence[Message] = ()  # the names of whatever else may hold results


def listings_or_tables(source: Frequencies, options: FrequencyFile) -> Found:
    if not isinstance(source, str | Path | FrequencyFile):
        table = table_of(source)
        require(_ranking(options)(table.header), "header", "lists.no_column_in_memory")
        return Found(tables=[table])
    data = read_bytes(path := Path(options.path), ceilings.LISTING_BYTES)
    require(not data.startswith(_OLD_EXCEL), "", "lists.old_excel")
    if data.startswith(_ZIP):
        return _sheet_tables(data, options)
    listings, unread = listings_in(_listing_text(data, path))
    if listings:
        return Found(listings=listings, unread=unread)
    require(len(data) <= ceilings.TEXT_FILE_BYTES, "", "lists.no_listing")
    tables = _text_tables(text := decode(data, path), options)
    if lines := lines_outside(split(text, tables[0].layout), tables, tables[0].layout):
        unread.append(Message.note("parts_of_files.lines", lines=lines))
    return Found(tables=tables, unread=unread)


def _listing_text(data: bytes, path: Path) -> str:
    """The tables of a listing are ASCII, so any other bytes in the file do not matter."""
    if data[:200].count(0) > 20 or data.startswith((b"\xff\xfe", b"\xfe\xff")):  # UTF-16
        text = decode(data, path)
    else:
        text = data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").decode("latin-1")
    # Text from a web page has no-break spaces, and text from a terminal has colour codes.
    return re.sub(r"\x1b\[[\d;]*m", "", text.replace("\xc2\xa0", " ").replace("\xa0", " "))


def _ranking(options: FrequencyFile) -> Rank:
    """Ranks a header by its best heading of frequencies, and then by whether it has labels."""
    wanted = normalised(str(options.column or ""))

    def rank(cells: list[str]) -> int:
        # "frequency parameter" counts as NAMED, or splitting it at its space would rank higher.
        headings = filter(None, map(frequency_heading, cells))
        confidence = max(
            (NAMED if h.unit in (PARAMETER, SQUARED) else h.confidence for h in headings), default=0
        )
        if wanted.isdigit():
            confidence += 1 if len(cells) >= int(wanted) else 0
        elif wanted and any(normalised(cell).startswith(wanted) for cell in cells):
            confidence += NAMED
        return 2 * confidence + (1 if confidence and any(map(label_of, cells)) else 0)

    return rank


def _sheet_tables(data: bytes, options: FrequencyFile) -> Found:
    tables, (sheets, hidden) = [], sheets_of(data)
    unread = [Message.note("parts_of_files.hidden_sheet", sheet=name) for name in hidden]
    for name, rows in sheets.items():
        found = [table for table in tables_in_rows(rows, _ranking(options)) if table.rows]
        filled: list[Row] = [(line, [c for c in cells if c != ""]) for line, cells in rows]
        if not found and filled and all(len(c) == 1 and holds_number(c[0]) for _, c in filled):
            found = [Table([""], filled, Layout.SHEET)]
        for table in found:
            place = f'sheet "{name}", row {table.line}' if len(found) > 1 else f'sheet "{name}"'
            tables.append(replace(table, sheet=name, name=place))
        outside = lines_outside(rows, found, Layout.SHEET)
        if found and outside:
            unread.append(Message.note("parts_of_files.rows_of_sheet", rows=outside, sheet=name))
        elif rows and not found:
            unread.append(Message.note("parts_of_files.sheet", sheet=name))
    require(tables, "header", "lists.no_column_in_sheets", sheets=list(sheets))
    return Found(tables=tables, unread=unread)


def _text_tables(text: str, options: FrequencyFile) -> list[Table]:
    # The number of the frequencies' column, or 0 if the user did not give it as a number.
    column = int(str(options.column)) if str(options.column).isdecimal() else 0
    try:
        tables = tables_in_text(text, _ranking(options))
    except InputError as error:
        if column:
            return [_table_without_header(text, column)]
        if isinstance(error, UnmatchedHeaderError):
            problem = Message.error("lists.unmatched_header", problem=error.message)
            raise InputError(error.key, problem) from None
        raise
    if not tables or column > len(tables[0].header):
        return [_table_without_header(text, column)]
    if len(tables[0].header) == 1 and not column:
        _require_single_numbers(tables[0].rows, has_header=True)
    return tables


def _table_without_header(text: str, column: int) -> Table:
    if column > 1:
        layouts = (*CSV_LAYOUTS, Layout.SPACES)
        for layout, rows in rows_of_equal_width(text, layouts, lambda cells: is_number(cells[0])):
            if (width := len(rows[0][1])) >= column:
                return Table([""] * width, list(rows), layout)
    rows = [r for r in split(text, Layout.ONE_COLUMN) if not r[1][0].startswith(("#", "%", "!"))]
    is_numeric = all(is_number(c[0]) or re.fullmatch(r"[-+\d.,;\s]+", c[0]) for _, c in rows)
    require(rows and is_numeric and column < 2, "header", "lists.no_column")
    if not column:
        _require_single_numbers(rows, has_header=False)
    # If the user says that each line is one number, a comma is its decimal mark.
    return Table([""], list(rows), Layout.SEMICOLONS if column else Layout.COMMAS)


def _require_single_numbers(rows: Sequence[Row], has_header: bool) -> None:
    """Refuse lines like "4 119" and "2,50", which may be one number, or a label and a number."""
    pattern = r"\d{1,3} \d[\d.,]*" if has_header else r"[\d.]+([ ;,]+[\d.eE+-]+)+"
    lines = [cells[0] for _, cells in rows]
    ambiguous = [line for line in lines if isinstance(line, str) and re.fullmatch(pattern, line)]
    with_comma = [line for line in ambiguous if re.fullmatch(r"\d+,\d+", line)]
    # No label is above 99, so "118,9" shows that the commas are decimal marks.
    if with_comma == ambiguous and any(int(line.split(",")[0]) > 99 for line in with_comma):
        return
    if ambiguous and len(ambiguous) == len(rows):
        problem = Message.error("lists.one_number_or_columns", cell=ambiguous[0])
        raise InputError(f"line {rows[0][0]}", problem)
