"""A table of cells under a header, from a text file, a workbook or memory."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from ... import ceilings
from ...errors import require
from .cells import Cell, uses_decimal_comma
from .splitting import Layout

Row = tuple[int, Sequence[Cell]]  # the line's number, and its cells


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[Row]
    layout: Layout = Layout.COMMAS
    header_line: int = 0  # 0 if the file has no header
    line: int = 0  # where the table starts, which is later if it shares an earlier table's header
    nearby_text: list[str] = field(default_factory=list)  # the lines above and under the header
    sheet: str | None = None  # the name of the workbook's sheet that holds it
    name: str = ""  # tells the user which of a file's tables this is, such as "line 5"

    def column(self, index: int) -> list[Cell]:
        return [cells[index] if index < len(cells) else "" for _, cells in self.rows]

    def has_decimal_commas(self, *columns: int) -> bool:
        cells = [cell for index in columns for cell in self.column(index)]
        # ANSYS Workbench ends each whole number with its decimal mark, like "1,".
        has_final_commas = self.layout is Layout.TABS and any(
            all(re.fullmatch(r"\d+,", str(cell)) for cell in self.column(index))
            for index in range(len(self.header))
        )
        return uses_decimal_comma(cells, self.layout is Layout.SEMICOLONS or has_final_commas)

    def check_rows(self) -> None:
        """Refuse a table with no rows, with too many, or with a row wider than the header."""
        require(self.rows, "", "tables.no_rows")
        most, width = ceilings.TABLE_ROWS, len(self.header)
        require(len(self.rows) <= most, "", "tables.too_many_rows", most=most)
        for number, cells in self.rows:
            fits = len(cells) <= width or self.layout is Layout.SHEET
            require(fits, f"line {number}", "tables.extra_cells", cells=len(cells), headings=width)
