"""Finding the tables in text as spreadsheets and people save it, and reading their cells."""

import csv
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace

from ... import ceilings
from ...errors import InputError, require
from ..numerals import is_number, tidy
from .alignment import aligned

Row = tuple[int, list[str]]  # line number, cells
Rank = Callable[[list[str]], int]  # how surely some cells are the header sought; 0 if they are not

BLANKS = ("", "-", "n/a", "na", "none", "null")
_SPACES, _ONE_COLUMN = " ", "\0"
_DELIMITERS = (";", "\t", "|", ",", _SPACES, _ONE_COLUMN)
_LINES_UNDER_HEADER = 3
_SUMMARY = re.compile(r"(sum|total|mean|average|avg|min|max|std|итого|среднее)\b", re.IGNORECASE)


@dataclass(frozen=True)
class Table:
    """A header and its rows. `text` holds the lines just above and under the header."""

    header: list[str]
    rows: list[Row]
    name: str = ""
    delimiter: str = ","
    text: list[str] = field(default_factory=list)

    def column(self, index: int) -> list[str]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]


def tables_in_text(text: str, rank: Rank) -> list[Table]:
    """Under the delimiter that gives the surest header, and of those the one nearest its rows."""
    require(
        len(re.findall(r"(?m)^.*\w", text)) <= 10 * ceilings.TABLE_ROWS,
        "",
        f"has more than the limit of {ceilings.TABLE_ROWS} rows; thin it out",
    )
    lines, found, refusals = text.split("\n"), [], []
    for order, delimiter in enumerate(_DELIMITERS):
        try:
            tables = list(_tables(split(text, delimiter), rank, delimiter, lines))
        except InputError as error:
            refusals.append(error)
            continue
        if tables:
            line, first = tables[0]
            merit = delimiter != _ONE_COLUMN, bool(first.rows), rank(first.header), line, -order
            found.append((merit, [table for _, table in tables]))
    (is_delimited, *_), best = max(found, key=lambda item: item[0], default=((False,), []))
    if refusals and not (is_delimited or _is_plainly_one_column(best)):
        raise refusals[0]
    return best


def tables_in_rows(rows: list[Row], rank: Rank) -> list[Table]:
    """Of a sheet, whose cells are parted already."""
    return [table for _, table in _tables(rows, rank, "sheet", [])]


def _is_plainly_one_column(tables: list[Table]) -> bool:
    return bool(tables) and not any(re.search(r"\d\s+[-+.\d]", c) for c in tables[0].column(0))


def split(text: str, delimiter: str) -> list[Row]:
    """The rows that hold something. A quoted cell may run over several lines."""
    if delimiter in (_SPACES, _ONE_COLUMN):
        lines = (line.strip(' \t",;') for line in text.split("\n"))
        raw = [
            (i, line.split() if delimiter == _SPACES else [line]) for i, line in enumerate(lines, 1)
        ]
    else:
        raw = _csv_rows(text, delimiter)
    rows = []
    for number, cells in raw:
        cells = [tidy(cell).lstrip("'") for cell in cells]
        cells = [re.sub(r'^="(.*)"$', r"\1", cell) for cell in cells]  # Excel's way to keep text
        while cells and not cells[-1]:
            cells.pop()
        if any(re.search(r"\w", cell) for cell in cells) and not cells[0].startswith("sep="):
            rows.append((number, cells))
    return rows


def _csv_rows(text: str, delimiter: str) -> list[Row]:
    with suppress(csv.Error):
        reader = csv.reader(
            io.StringIO(text), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        rows, start = [], 1
        for cells in reader:
            rows.append((start, cells))
            start = reader.line_num + 1
        return rows
    try:  # A stray quotation mark must not swallow the lines after it.
        return [
            (i, next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
            for i, line in enumerate(text.split("\n"), 1)
        ]
    except csv.Error as error:
        raise InputError("", f"cannot be read as a table ({error}); mend it") from None


def _is_comment(cells: list[str]) -> bool:
    """A spreadsheet's #DIV/0! or #N/A is none."""
    return bool(re.match(r"#(?![A-Z/0]+[!?]|N/A|##)|%|!|//", cells[0]))


def _is_data(cells: list[str], delimiter: str) -> bool:
    """Between spaces a line of prose may hold a number, so there a row has to start with one."""
    if _is_comment(cells) or _SUMMARY.match(next(filter(None, cells))):
        return False
    first = cells[: 1 + (cells[0].lower() in ("mode", "forward", "backward"))]
    looked_at = first if delimiter == _SPACES else cells
    return cells[0].startswith("#") or any(map(is_number, looked_at))


def _tables(
    rows: list[Row], rank: Rank, delimiter: str, lines: list[str]
) -> Iterator[tuple[int, Table]]:
    """Each with its header's line. Text between rows ends a table, unless the rows carry on."""
    runs: list[tuple[list[Row], list[Row]]] = []  # text, and the data that follow it
    for row in rows:
        is_data = _is_data(row[1], delimiter)
        if not runs or (runs[-1][1] and not is_data):
            runs.append(([], []))
        runs[-1][is_data].append(row)
    last: tuple[int, Table] | None = None
    for text, body in runs:
        found = _headed(text, body, rank, delimiter, lines) if body or not last else None
        if last and body and not found and all(map(_is_comment, (cells for _, cells in text))):
            last[1].rows.extend(_continued(last, body, lines).rows)
            continue
        if last and not found:
            found = _after_text(last, text, body, lines)
        if last and found and _carries_on(last[1], found[1]):
            last[1].rows.extend(found[1].rows)
            continue
        if last:
            yield last
        last = found
    if last:
        yield last


def _continued(last: tuple[int, Table], body: list[Row], lines: list[str]) -> Table:
    line, table = last
    if table.delimiter == _SPACES:
        body = aligned(lines, line, [], [number for number, _ in body])[2]
    return replace(table, rows=body, name=f"line {body[0][0]}")


def _after_text(
    last: tuple[int, Table], text: list[Row], body: list[Row], lines: list[str]
) -> tuple[int, Table] | None:
    """Rows after a remark belong under the last header, unlike those of another table."""
    for number, cells in (row for row in text if not _is_comment(row[1])):
        mistyped = len(cells) == len(last[1].header) == 1 and not re.search(r"[^\W\d]{4}", cells[0])
        require(
            not mistyped or _SUMMARY.match(cells[0]), f"line {number}", "is not a number; mend it"
        )
    if not body or len(body[0][1]) != len(last[1].rows[-1][1]):
        return None
    table = _continued(last, body, lines)
    return (last[0], table) if len(text[-1][1]) == 1 or _carries_on(last[1], table) else None


def _carries_on(table: Table, more: Table) -> bool:
    """Whether the first column goes on rising, as it does over a page break."""
    with suppress(ValueError, IndexError):
        before, after = (
            float(t.column(0)[i].replace(",", ".")) for t, i in ((table, -1), (more, 0))
        )
        return table.header == more.header and after > before
    return False


def _headed(
    text: list[Row], body: list[Row], rank: Rank, delimiter: str, lines: list[str]
) -> tuple[int, Table] | None:
    """The table whose header is among the last lines of `text`, if one is."""
    found, refusal = [], None
    for i in range(max(len(text) - _LINES_UNDER_HEADER - 1, 0), len(text)):
        (line, header), under, rows = text[i], [cells for _, cells in text[i + 1 :]], body
        if delimiter == _SPACES and body:
            try:
                numbers = ([number for number, _ in part] for part in (text[i + 1 :], body))
                header, under, rows = aligned(lines, line, *numbers)
            except InputError as error:
                refusal = error if rank(header) else refusal
                continue
        header = [header[0].lstrip("#%!/ "), *header[1:]]
        if delimiter == "\t" and rows and len(rows[0][1]) > len(header):  # tabs that only align
            header, rows = _filled(header), [(number, _filled(cells)) for number, cells in rows]
        if len(header) < 2 and delimiter not in (_ONE_COLUMN, "sheet"):
            continue
        if under and rows and len(header) > 1 and not any(len(r) > 1 for _, r in rows):
            continue  # a title above a table of one column
        if delimiter == "," and re.fullmatch(
            r"\w+,(k?hz|к?гц|rad/s|рад/с)", ",".join(header).lower()
        ):
            continue  # "Frequency, Hz" is one heading.
        header = _with_lines_under(header, under, rank)
        if merit := rank(header):
            nearby = [" ".join(cells) for _, cells in text[max(i - 3, 0) :]]
            found.append(
                (
                    merit,
                    -i,
                    line,
                    Table(
                        header=header,
                        rows=list(rows),
                        name=f"line {line}",
                        delimiter=delimiter,
                        text=nearby,
                    ),
                )
            )
    if refusal and not found:
        raise refusal
    # Of two lines that would do, the lower is the header, unless it only holds the upper's units.
    found = [item for item in found if not _only_units(item[3].header)] or found
    return max(found, key=lambda item: (item[0], item[2]))[2:] if found else None


def _filled(cells: list[str]) -> list[str]:
    return [cell for cell in cells if cell]


def _only_units(cells: Sequence[str]) -> bool:
    pattern = (
        r"[(\[].*[)\]]|k?hz|hertz|к?гц|rad/s(ec)?|рад/с|rpm|c?m?m|in|deg ?[cf]|°[cf]|[ks%]|sec"
    )
    return all(cell.lower() in BLANKS or re.fullmatch(pattern, cell.lower()) for cell in cells)


def _with_lines_under(header: list[str], under: list[list[str]], rank: Rank) -> list[str]:
    """A cell under a heading joins it if it is a unit, or completes a name of two lines."""
    for cells in (cells for cells in under if len(cells) <= len(header)):
        for i, cell in enumerate(cells):
            joins = _only_units([cell]) or re.fullmatch(r"(diameter|circle|index)s?", cell.lower())
            joined = [*header[:i], f"{header[i]} {cell}".strip(), *header[i + 1 :]]
            if joins and cell.lower() not in BLANKS and rank(joined) >= rank(header):
                header = joined
    return header


def uses_decimal_comma(cells: list[str], delimiter: str) -> bool:
    commas = [cell for cell in cells if "," in cell]
    plain = any(re.search(r",(\d{1,2}|\d{4,})(?![\d.,])|^-?0,|\d{4},", cell) for cell in commas)
    dotted = [cell for cell in cells if "." in cell]
    doubtful = [cell for cell in dotted if re.match(r"[1-9]\d{0,2}\.\d{3}(?![\d.,])", cell)]
    if plain and doubtful:
        problem = "is ambiguous among decimal commas; write it without the point"
        raise InputError("", f'"{doubtful[0]}" {problem}')
    return (plain or delimiter == ";") and all("," in cell for cell in dotted)


def check_rows(table: Table) -> None:
    require(table.rows, "", "has no rows of numbers; add them under the header")
    most = ceilings.TABLE_ROWS
    require(len(table.rows) <= most, "", f"has more than the limit of {most} rows; thin it out")
    for number, cells in table.rows:
        require(
            len(cells) <= len(table.header) or table.delimiter == "sheet",
            f"line {number}",
            f"has {len(cells)} cells under a header of {len(table.header)}, so a comma is "
            "ambiguous; use decimal points, or semicolons between the columns",
        )
