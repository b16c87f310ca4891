"""Excel workbooks, as rows of text."""

import io
import zipfile
from itertools import islice
from typing import Any

from ...model import ceilings
from ...model.errors import InputError, require
from ...model.io.numerals import tidy
from ...model.io.tables.text import Row

_MOST_COLUMNS = 200


def sheets_of(data: bytes) -> dict[str, list[Row]]:
    """The rows that hold something, by the sheet's name. A formula gives its saved value."""
    import openpyxl

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            size = sum(member.file_size for member in archive.infolist())
        require(
            size <= ceilings.LISTING_BYTES, "", "is too large; copy the table to a new workbook"
        )
        values, formulas = (
            openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=saved)
            for saved in (True, False)
        )
        shown = [sheet for sheet in values.worksheets if sheet.sheet_state == "visible"]
        return {sheet.title: _rows(sheet, formulas[sheet.title]) for sheet in shown}
    except InputError:
        raise
    except Exception as error:  # openpyxl raises whatever a damaged file leads it into.
        problem = f"is not a workbook that can be read ({type(error).__name__}); save it as .xlsx"
        raise InputError("", problem) from None


def _rows(values: Any, formulas: Any) -> list[Row]:
    rows = []
    for sheet in (values, formulas):
        sheet.reset_dimensions()  # Some programs record them wrongly.
    both = zip(
        *(sheet.iter_rows(max_col=_MOST_COLUMNS, values_only=True) for sheet in (values, formulas))
    )
    for number, (saved, typed) in enumerate(islice(both, 10 * ceilings.TABLE_ROWS), 1):
        cells = [
            _text(value if value is not None else formula) for value, formula in zip(saved, typed)
        ]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            rows.append((number, cells))
    return rows


def _text(value: object) -> str:
    return "" if value is None else tidy(str(value))
