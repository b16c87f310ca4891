"""Tables as terminal text, CSV and Markdown. Users' text stays text in each."""

import csv
import re
from collections.abc import Iterator
from itertools import islice
from typing import TextIO

from .display import Units
from .document import Table

MOST_ROWS_SHOWN = 400


def one_line(text: str) -> str:
    """Without line breaks, or the control characters that a terminal would obey."""
    return re.sub(r"[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff]+", " ", text)


def every_row(table: Table, units: Units) -> Iterator[list[str]]:
    """The heading row and then the rows, as people read them."""
    yield [one_line(column.heading(units)) for column in table.columns]
    for record in table.records:
        yield [one_line(column.cell(record, units)) for column in table.columns]


def shown(table: Table, units: Units, most: int = MOST_ROWS_SHOWN) -> tuple[str, list[list[str]]]:
    """The caption, and no more rows than can be read in a terminal or a notebook."""
    rows = list(islice(every_row(table, units), most + 2))
    cut = f" (the first {most} rows; the report and JSON have all)" if len(rows) > most + 1 else ""
    return one_line(table.caption + cut), rows[: most + 1]


def is_text(table: Table) -> list[bool]:
    return [column.kind == "text" for column in table.columns]


def plain(table: Table, units: Units) -> str:
    caption, rows = shown(table, units)
    widths = [max(map(len, column)) for column in zip(*rows)]
    rows.insert(1, ["-" * width for width in widths])
    lines = (
        "  ".join(
            c.ljust(w) if left else c.rjust(w) for c, w, left in zip(row, widths, is_text(table))
        ).rstrip()
        for row in rows
    )
    return "\n".join([caption, *lines])


def markdown_text(text: str) -> str:
    return (
        re.sub(r"([\\`*_\[\]|$#~!])", r"\\\1", one_line(text))
        .replace("&", "&amp;")
        .replace("<", "&lt;")
    )


def markdown(table: Table, units: Units) -> str:
    caption = table.caption
    rows = [list(map(markdown_text, row)) for row in every_row(table, units)]
    rows.insert(1, ["---" if left else "--:" for left in is_text(table)])
    return "\n".join(
        [f"## {markdown_text(caption)}\n", *(f"| {' | '.join(row)} |" for row in rows)]
    )


def write_csv(table: Table, file: TextIO) -> None:
    """All rows, in SI units and full precision, under the keys of the JSON."""

    def cell(value: object) -> object:
        # A spreadsheet would run text that starts like a formula.
        is_formula = isinstance(value, str) and re.match(r"\s*[=+\-@]", value)
        return f"'{value}" if is_formula else value

    writer = csv.writer(file)
    writer.writerow(cell(column.key) for column in table.columns)
    writer.writerows([cell(record.get(c.key)) for c in table.columns] for record in table.records)
