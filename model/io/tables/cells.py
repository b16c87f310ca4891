"""One cell of a table. A number from a workbook or from memory stays a number."""

import math
import re
from collections.abc import Iterable
from itertools import count
from numbers import Integral, Real
from typing import TypeAlias

from ... import ceilings
from ...errors import InputError, require
from ...messages import Message
from ..numerals import is_number, last_digit, split_number, tidy
from ..quantities import KINDS, check_magnitude, parse_quantity, to_si

Cell: TypeAlias = str | int | float

# The units that may stand alone in a cell, beside a number or under a heading.
UNIT_WORDS = r"k?hz|hertz|к?гц|rad/s(ec)?|рад/с|rpm|c?m?m|in|deg ?[cf]|°[cf]|k|s|sec"
_BLANKS = ("", "-", "n/a", "na", "none", "null")


def cell_of(value: object) -> Cell:
    """The cell that holds a program's value. A missing value gives an empty cell."""
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, Integral):
        # A larger integer cannot be converted to a float.
        return int(value) if abs(int(value)) < 1e308 else math.inf
    if isinstance(value, Real):
        return "" if math.isnan(value) else float(value)
    text = "" if value is None else str(value)
    return "" if text == "<NA>" else text  # That is the missing value of pandas.


def is_blank(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.lower() in _BLANKS


def holds_number(cell: Cell) -> bool:
    return is_number(cell) if isinstance(cell, str) else math.isfinite(cell)


def require_filled(cell: Cell) -> None:
    """Refuse a cell that is empty, or too long to be a quantity."""
    require(not is_blank(cell), "", "tables.empty_cell")
    most = ceilings.QUANTITY_CHARACTERS
    require(not isinstance(cell, str) or len(cell) <= most, "", "tables.long_cell", most=most)


def number_and_unit(cell: Cell, decimal_comma: bool) -> tuple[float, str]:
    """The cell's number, and the unit that is written after it, if there is one."""
    if isinstance(cell, str):
        return split_number(cell, decimal_comma)
    require(math.isfinite(cell), "", "tables.not_finite")
    return float(cell), ""


def quantity_in(cell: Cell, column_unit: str, kind: str, decimal_comma: bool) -> float:
    """The cell's value in SI units. A unit in the cell is used in place of the column's unit."""
    number, own_unit = number_and_unit(cell, decimal_comma)
    has_unit = own_unit or column_unit or kind == "number"
    require(has_unit, "", "tables.no_unit", unit=KINDS[kind][0])
    if isinstance(cell, str):
        return parse_quantity(cell if own_unit else f"{cell} {column_unit}", kind, decimal_comma)
    scale, unit = split_number(tidy(f"1 {column_unit}"))  # A heading may say "x10^-6 1/K".
    value = to_si(number * scale, unit, kind)
    check_magnitude(value)
    return value


def last_digit_of(cell: Cell) -> float:
    """The size of the last digit. A float has as few decimals as it needs, but at least one."""
    if isinstance(cell, str):
        return last_digit(cell)
    if isinstance(cell, int):
        return 1.0
    return 10.0 ** -next(decimals for decimals in count(1) if round(cell, decimals) == cell)


def uses_decimal_comma(cells: Iterable[Cell], is_likely: bool) -> bool:
    """Whether a comma in these cells is a decimal mark, which the layout may make likely."""
    texts = [cell for cell in cells if isinstance(cell, str)]
    # Such a comma cannot separate thousands.
    is_sure = any(re.search(r",(\d{1,2}|\d{4,})(?![\d.,])|^-?0,|\d{4},", text) for text in texts)
    with_point = [text for text in texts if "." in text]
    ambiguous = [text for text in with_point if re.match(r"[1-9]\d{0,2}\.\d{3}(?![\d.,])", text)]
    if is_sure and ambiguous:
        raise InputError("", Message.error("tables.point_among_commas", cell=ambiguous[0]))
    return (is_sure or is_likely) and all("," in text for text in with_point)
