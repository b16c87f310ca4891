"""Finding the tables among the rows of a text file or a sheet, as people and programs save them."""

import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from ... import ceilings
from ...errors import InputError, require
from .alignment import aligned
from .cells import UNIT_WORDS, Cell, holds_number, is_blank
from .splitting import Layout, TextRow, split
from .table import Row, Table

# How likely some cells are to be the header that is wanted; 0 if they are not that header.
Rank = Callable[[list[str]], int]

_TEXT_LAYOUTS = (  # in order of preference
    Layout.SEMICOLONS,
    Layout.TABS,
    Layout.BARS,
    Layout.COMMAS,
    Layout.SPACES,
    Layout.ONE_COLUMN,
)
_LINES_UNDER_HEADER = 3
_SUMMARY = re.compile(r"(sum|total|mean|average|avg|min|max|std|итого|среднее)\b", re.IGNORECASE)


def tables_in_text(text: str, rank: Rank) -> list[Table]:
    """The tables in the layout whose header ranks highest, and then lies nearest to its rows."""
    most = ceilings.TABLE_ROWS
    require(len(re.findall(r"(?m)^.*\w", text)) <= 10 * most, "", "tables.too_many_rows", most=most)
    lines, found, errors = text.split("\n"), [], []
    for order, layout in enumerate(_TEXT_LAYOUTS):
        try:
            tables = list(_tables(split(text, layout), rank, layout, lines))
        except InputError as error:
            errors.append(error)
            continue
        if tables:
            first, is_delimited = tables[0], layout is not Layout.ONE_COLUMN
            score = is_delimited, bool(first.rows), rank(first.header), first.line, -order
            found.append((score, tables))
    (is_delimited, *_), best = max(found, key=lambda item: item[0], default=((False,), []))
    if errors and not (is_delimited or _is_clearly_one_column(best)):
        raise errors[0]
    return best


def tables_in_rows(rows: Sequence[Row], rank: Rank) -> list[Table]:
    """The tables of a workbook's sheet, whose cells are separate already."""
    return list(_tables(rows, rank, Layout.SHEET, []))


def lines_outside(rows: Sequence[Row], tables: Sequence[Table], layout: Layout) -> list[int]:
    """The lines that hold data, but belong to none of the tables."""
    inside = {line for table in tables for line, _ in table.rows}
    return [line for line, cells in rows if line not in inside and _is_data(cells, layout)]


def _is_clearly_one_column(tables: list[Table]) -> bool:
    return bool(tables) and not any(
        isinstance(cell, str) and re.search(r"\d\s+[-+.\d]", cell) for cell in tables[0].column(0)
    )


def _is_comment(first_cell: str) -> bool:
    """A spreadsheet's error value, such as #DIV/0! or #N/A, does not start a comment."""
    return bool(re.match(r"#(?![A-Z/0]+[!?]|N/A|##)|%|!|//", first_cell))


def _is_data(cells: Sequence[Cell], layout: Layout) -> bool:
    """A sentence may hold a number too, so a row that is split at spaces must start with one."""
    first, first_filled = cells[0], _filled(cells)[0]
    if not isinstance(first, str):
        return any(map(holds_number, cells))
    if _is_comment(first) or (isinstance(first_filled, str) and _SUMMARY.match(first_filled)):
        return False
    if layout is Layout.SPACES:
        cells = cells[:2] if first.lower() in ("mode", "forward", "backward") else cells[:1]
    return first.startswith("#") or any(map(holds_number, cells))


def _blocks(rows: Sequence[Row], layout: Layout) -> list[tuple[list[TextRow], list[Row]]]:
    """Each group of lines of text, with the rows of data that follow it."""
    blocks: list[tuple[list[TextRow], list[Row]]] = []
    for number, cells in rows:
        is_data = _is_data(cells, layout)
        if not blocks or (blocks[-1][1] and not is_data):
            blocks.append(([], []))
        text, body = blocks[-1]
        if is_data:
            body.append((number, cells))
        else:
            text.append((number, [str(cell) for cell in cells]))
    return blocks


def _tables(rows: Sequence[Row], rank: Rank, layout: Layout, lines: list[str]) -> Iterator[Table]:
    """Text between rows of data ends a table, unless the rows after it continue that table."""
    last: Table | None = None
    for text, body in _blocks(rows, layout):
        found = _with_header(text, body, rank, layout, lines) if body or not last else None
        if last and body and not found and all(_is_comment(cells[0]) for _, cells in text):
            last.rows.extend(_under_same_header(last, body, lines).rows)
            continue
        if last and not found:
            found = _after_remark(last, text, body, lines)
        if last and found and _continues(last, found):
            last.rows.extend(found.rows)
            continue
        if last:
            yield last
        last = found
    if last:
        yield last


def _under_same_header(table: Table, body: list[Row], lines: list[str]) -> Table:
    if table.layout is Layout.SPACES:
        body = list(aligned(lines, table.header_line, [], [number for number, _ in body]).rows)
    return replace(table, rows=body, line=body[0][0], name=f"line {body[0][0]}")


def _after_remark(
    last: Table, text: list[TextRow], body: list[Row], lines: list[str]
) -> Table | None:
    """The rows after a remark, under the last header. None if they belong to another table."""
    for number, cells in text:
        is_mistyped_number = (
            len(cells) == len(last.header) == 1
            and not re.search(r"[^\W\d]{4}", cells[0])
            and not (_is_comment(cells[0]) or _SUMMARY.match(cells[0]))
        )
        require(not is_mistyped_number, f"line {number}", "tables.not_a_number", cell=cells[0])
    if not body or len(body[0][1]) != len(last.rows[-1][1]):
        return None
    table = _under_same_header(last, body, lines)
    return table if len(text[-1][1]) == 1 or _continues(last, table) else None


def _continues(table: Table, more: Table) -> bool:
    """Whether the first column keeps rising under the same header, as over a page break."""
    with suppress(ValueError, IndexError):
        before, after = (
            float(cell.replace(",", ".")) if isinstance(cell, str) else cell
            for cell in (table.column(0)[-1], more.column(0)[0])
        )
        return table.header == more.header and after > before
    return False


def _with_header(
    text: list[TextRow], body: list[Row], rank: Rank, layout: Layout, lines: list[str]
) -> Table | None:
    """The table whose header is among the last lines of `text`, or None if there is none."""
    found, failure = list[Table](), None
    for i in range(max(len(text) - _LINES_UNDER_HEADER - 1, 0), len(text)):
        (line, header), under, rows = text[i], [cells for _, cells in text[i + 1 :]], list(body)
        if layout is Layout.SPACES and body:
            try:
                parts = aligned(lines, line, [n for n, _ in text[i + 1 :]], [n for n, _ in body])
            except InputError as error:
                failure = error if rank(header) else failure
                continue
            header, under, rows = parts.header, parts.under_header, list(parts.rows)
        header = [header[0].lstrip("#%!/ "), *header[1:]]
        if layout is Layout.TABS and rows and len(rows[0][1]) > len(header):
            # The extra tabs only align the columns.
            header = [heading for heading in header if heading]
            rows = [(number, _filled(cells)) for number, cells in rows]
        if under and layout is not Layout.SPACES:
            header = _with_subheadings(header, under[0], rank)
        if not _can_be_header(header, bool(under), rows, layout):
            continue
        header = _with_lines_under(header, under, rank)
        if rank(header):
            table = Table(
                header=header,
                rows=rows,
                layout=layout,
                line=line,
                header_line=line,
                nearby_text=[" ".join(cells) for _, cells in text[max(i - 3, 0) :]],
                name=f"line {line}",
            )
            found.append(table)
    if failure and not found:
        raise failure
    # Of two lines that rank equally, the lower one is the header, unless it holds only units.
    found = [table for table in found if not _only_units(table.header)] or found
    return max(found, key=lambda table: (rank(table.header), table.line), default=None)


def _can_be_header(cells: list[str], has_text_under: bool, rows: list[Row], layout: Layout) -> bool:
    if len(cells) < 2:
        return layout in (Layout.ONE_COLUMN, Layout.SHEET)
    if has_text_under and rows and all(len(row) < 2 for _, row in rows):
        return False  # It is a title above a table of one column.
    # "Frequency, Hz" is one heading.
    name_and_unit = re.fullmatch(r"\w+,(k?hz|к?гц|rad/s|рад/с)", ",".join(cells).lower())
    return not (layout is Layout.COMMAS and name_and_unit)


def _filled(cells: Sequence[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def _only_units(cells: Sequence[str]) -> bool:
    pattern = rf"[(\[].*[)\]]|%|{UNIT_WORDS}"
    return all(is_blank(cell) or re.fullmatch(pattern, cell.lower()) for cell in cells)


def _with_subheadings(header: list[str], under: list[str], rank: Rank) -> list[str]:
    """Give a wanted heading to each of its columns, if it stands over several subheadings.

    It may be repeated above them, or be written only above the first.
    """
    result = header + [""] * (len(under) - len(header))
    for start, heading in enumerate(header[: len(under)]):
        if result[start] != heading or not (heading and under[start] and rank([heading])):
            continue
        end = start + 1
        while end < len(under) and result[end] in ("", heading) and under[end]:
            end += 1
        if end > start + 1:
            result[start:end] = [
                heading if cell == heading or _only_units([cell]) else f"{cell}: {heading}"
                for cell in under[start:end]
            ]
    while len(result) > len(header) and not result[-1]:
        result.pop()
    return result


def _with_lines_under(header: list[str], under: list[list[str]], rank: Rank) -> list[str]:
    """A cell under a heading joins it if it is a unit, or completes a name of two lines."""
    for cells in (cells for cells in under if len(cells) <= len(header)):
        for i, cell in enumerate(cells):
            joins = _only_units([cell]) or re.fullmatch(r"(diameter|circle|index)s?", cell.lower())
            joined = [*header[:i], f"{header[i]} {cell}".strip(), *header[i + 1 :]]
            if joins and not is_blank(cell) and rank(joined) >= rank(header):
                header = joined
    return header
