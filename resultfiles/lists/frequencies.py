"""Frequencies from a file: a solver's listing, a workbook, or any other table."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from ...model import ceilings
from ...model.errors import Argument, InputError, require
from ...model.io.files import decode, read_bytes
from ...model.io.numerals import is_number
from ...model.io.quantities import parse_quantity
from ...model.io.tables.text import Rank, Row, Table, split, tables_in_rows, tables_in_text
from ...model.measurements import Frequencies, FrequencyFile, Measurement
from ...model.messages import Note
from ...model.scales import scales_of
from .columns import Columns, by_parameter
from .headings import NAMED, PARAMETER, SQUARED, frequency_heading, frequency_unit, label_of, plain
from .in_memory import table_of
from .listings import Listing, listings_in
from .workbooks import sheets_of

T = TypeVar("T", Listing, Table)


class FrequencyList(NamedTuple):
    """`notes` say which table, column and unit were read."""

    name: str
    measurements: tuple[Measurement, ...]
    notes: tuple[Note, ...] = ()


def frequencies_from(source: Frequencies, case: Any = None) -> FrequencyList:
    """In Hz. A column of frequency parameters needs the `case`, with its diameters known."""
    source = list(source) if isinstance(source, Iterator) else source
    if (
        isinstance(source, list | tuple)
        and source
        and all(isinstance(m, Measurement) for m in source)
    ):
        return FrequencyList("measured", tuple(source))
    options = _options(source)
    name = Path(options.path).name
    try:
        found = _listings_or_tables(source, options)
        if listings := [item for item in found if isinstance(item, Listing)]:
            # A run's last step is the one that stands on all the others.
            listing, others = _chosen(listings, options.table, default=-1)
            measurements, how = _of_listing(listing, options)
        else:
            tables = [t for whole in found if isinstance(whole, Table) for t in by_parameter(whole)]
            table, others = _chosen(tables, options.table, 0)
            columns = Columns(table, options)
            measurements = in_hertz(columns.measurements(), columns.is_parameter, case)
            how = [table.name] * (table.delimiter == "sheet") + columns.notes
    except InputError as error:
        raise error.in_file(options.path) from None
    count = f"{len(measurements)} frequenc{'y' if len(measurements) == 1 else 'ies'}"
    read = f"Read {count} from {name}: {'; '.join(how)}."
    return FrequencyList(name, measurements, (read, *others))


def one_table(source: Frequencies) -> tuple[str, Table, FrequencyFile, list[str]]:
    """Its name, the table whole, how it is to be read, and a note of any others."""
    options = _options(source)
    try:
        tables = [item for item in _listings_or_tables(source, options) if isinstance(item, Table)]
        require(tables, "", "is a solver's listing of one case; give a table with its parameters")
        table, others = _chosen(tables, options.table, 0)
    except InputError as error:
        raise error.in_file(options.path) from None
    return Path(options.path).name, table, options, others


def in_hertz(
    values: tuple[Measurement, ...], is_parameter: bool, case: Any
) -> tuple[Measurement, ...]:
    if not is_parameter:
        return values
    require(case and case.kind.by_harmonic, "frequency parameter", "is for discs; give frequencies")
    scale = scales_of(case).frequency / (2 * math.pi)
    return tuple(
        replace(
            value,
            frequency_hz=scale * value.frequency_hz,
            uncertainty_hz=value.uncertainty_hz and scale * value.uncertainty_hz,
        )
        for value in values
    )


def _options(source: Frequencies) -> FrequencyFile:
    if isinstance(source, FrequencyFile):
        return source
    return FrequencyFile(source if isinstance(source, str | Path) else "measured")


def _listings_or_tables(source: Frequencies, options: FrequencyFile) -> Sequence[Listing | Table]:
    if not isinstance(source, str | Path | FrequencyFile):
        table = table_of(source)
        require(_ranking(options)(table.header), "header", 'has no column "frequency_hz"; add one')
        return [table]
    data = read_bytes(path := Path(options.path), ceilings.LISTING_BYTES)
    require(not data.startswith(b"\xd0\xcf\x11\xe0"), "", "is an old Excel file; save it as .xlsx")
    if data.startswith(b"PK\x03\x04"):
        return _sheet_tables(data, options)
    if listings := listings_in(_listing_text(data, path)):
        return listings
    too_large = "holds no eigenvalue table of ANSYS, Abaqus, CalculiX or Nastran; did the run end?"
    require(len(data) <= ceilings.TEXT_FILE_BYTES, "", too_large)
    return _text_tables(decode(data, path), options)


def _listing_text(data: bytes, path: Path) -> str:
    """A listing's tables are ASCII, whatever else stands in it."""
    if data[:200].count(0) > 20 or data.startswith((b"\xff\xfe", b"\xfe\xff")):
        return decode(data, path)
    return data.replace(b"\r\n", b"\n").replace(b"\r", b"\n").decode("latin-1")


def _chosen(tables: Sequence[T], wanted: str | int | None, default: int) -> tuple[T, list[str]]:
    names = [table.name for table in tables]
    every = "; ".join(f"{i} ({name})" for i, name in enumerate(names[:20], 1))
    index = range(len(tables))[default]
    if wanted is not None:
        text = str(wanted).lower()
        found = [
            i for i, name in enumerate(names) if f'"{text}"' in name.lower() or text == name.lower()
        ]
        found = found or [i for i in range(len(names)) if text == str(i + 1)]
        require(
            len(found) == 1, Argument("table"), f'"{wanted}" is not one table; there are: {every}'
        )
        index = found[0]
    note = f"Table {index + 1} of {len(tables)} was taken, and `table` chooses another: {every}."
    return tables[index], [note] * (len(tables) > 1)


def _of_listing(
    listing: Listing, source: FrequencyFile
) -> tuple[tuple[Measurement, ...], list[str]]:
    for flag, given in (
        (Argument("column"), source.column),
        (Argument("diameters_column"), source.diameters_column),
    ):
        require(given is None, flag, "is not for a solver's listing, whose columns are known")
    unit = frequency_unit(source.unit or "Hz")
    require(unit, Argument("unit"), "must be like Hz, kHz, rad/s or rpm")
    scale, entries = parse_quantity(f"1 {unit}", "frequency"), listing.entries
    measurements = tuple(
        Measurement(
            scale * abs(e.frequency), harmonic_index=e.harmonic_index, buckled=e.frequency < 0
        )
        for e in entries
    )
    how = [listing.name, f'column "{listing.column}", in {unit}']
    how += ["checked against the column in rad/s"] * listing.checked
    return measurements, how + ["with harmonic indices"] * (entries[0].harmonic_index is not None)


def _ranking(source: FrequencyFile) -> Rank:
    wanted = plain(str(source.column or ""))

    def rank(cells: list[str]) -> int:
        # Or else parting "frequency parameter" at its space would give the surer heading.
        headings = filter(None, map(frequency_heading, cells))
        sureness = max(
            (NAMED if h.unit in (PARAMETER, SQUARED) else h.sureness for h in headings), default=0
        )
        if wanted and not wanted.isdigit():
            sureness += NAMED * any(plain(cell).startswith(wanted) for cell in cells)
        elif wanted:
            sureness += len(cells) >= int(wanted)
        return 2 * sureness + bool(sureness and any(map(label_of, cells)))

    return rank


def _sheet_tables(data: bytes, source: FrequencyFile) -> list[Table]:
    tables, sheets = [], sheets_of(data)
    for name, rows in sheets.items():
        own = [table for table in tables_in_rows(rows, _ranking(source)) if table.rows]
        bare = [(number, [cell for cell in cells if cell]) for number, cells in rows]
        if not own and bare and all(len(cells) == 1 and is_number(cells[0]) for _, cells in bare):
            own = [Table([""], bare, delimiter="sheet")]
        for table in own:
            where = f", row {table.name.split()[-1]}" if len(own) > 1 else ""
            tables.append(replace(table, name=f'sheet "{name}"{where}'))
    require(
        tables, "header", f"no sheet of {', '.join(sheets)} has a column of frequencies; {_MEND}"
    )
    return tables


_MEND = 'head it "frequency (Hz)", or name it with `column`'


def _text_tables(text: str, source: FrequencyFile) -> list[Table]:
    place = int(source.column) if str(source.column).isdecimal() else 0  # type: ignore[arg-type]
    try:
        tables = tables_in_text(text, _ranking(source))
    except InputError:
        if not place:
            raise
        tables = []
    if tables and place <= len(tables[0].header):
        if len(tables[0].header) == 1 and not place:
            _refuse_two_columns(tables[0].rows, headed=True)
        return tables
    for delimiter in (";", "\t", ",", " ") if place > 1 else ():
        rows = [row for row in split(text, delimiter) if is_number(row[1][0])]
        if rows and all(len(cells) == len(rows[0][1]) >= place for _, cells in rows):
            return [Table([""] * len(rows[0][1]), rows, delimiter=delimiter)]
    rows = [row for row in split(text, "\0") if not row[1][0].startswith(("#", "%", "!"))]
    numeric = (
        rows
        and place < 2
        and all(is_number(cells[0]) or re.fullmatch(r"[-+\d.,;\s]+", cells[0]) for _, cells in rows)
    )
    require(numeric, "header", f"found no column of frequencies; {_MEND}")
    if not place:
        _refuse_two_columns(rows, headed=False)
    return [Table([""], rows, delimiter=";" if place else ",")]


def _refuse_two_columns(rows: list[Row], headed: bool) -> None:
    """ "4 119" and "2,50" may each be one number, or a label and a number."""
    pattern = r"\d{1,3} \d[\d.,]*" if headed else r"[\d.]+([ ;,]+[\d.eE+-]+)+"
    doubtful = [cells[0] for _, cells in rows if re.fullmatch(pattern, cells[0])]
    by_comma = [cell for cell in doubtful if re.fullmatch(r"\d+,\d+", cell)]
    # Decimals such as 118,9 have no label as large, and labels do not skip about so.
    if by_comma == doubtful and any(int(cell.split(",")[0]) > 99 for cell in by_comma):
        return
    if doubtful and len(doubtful) == len(rows):
        raise InputError(
            f"line {rows[0][0]}",
            f'"{doubtful[0]}" is ambiguous: it may be one number, or several columns with no '
            "header. Give the frequencies' place with `column`, which is 1 if it is one number",
        )
