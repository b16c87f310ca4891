"""Frequencies and their labels from the columns of a table."""

import math
import re
from dataclasses import replace
from itertools import groupby, pairwise
from typing import Any

from ...model import ceilings
from ...model.errors import Argument, InputError, require
from ...model.io.numerals import is_number, last_digit, split_number
from ...model.io.quantities import parse_quantity
from ...model.io.tables.text import BLANKS, Table, check_rows, uses_decimal_comma
from ...model.measurements import FrequencyFile, Measurement
from .headings import (
    BY_UNIT,
    PARAMETER,
    SQUARED,
    Heading,
    frequency_heading,
    frequency_unit,
    label_of,
    plain,
)
from .uncertainties import uncertainties

_COMPLEX = re.compile(
    r"(?:(.*?[\d.])\s*(?=[-+]))?(?<![eE])([-+]?\s*[\d.,]+(?:[eE][-+]?\d+)?)\s*[ij]"
)
_MOST = {
    "nodal_diameters": ceilings.NODAL_DIAMETERS,
    "nodal_circles": ceilings.NODAL_CIRCLES,
    "harmonic_index": ceilings.CUTOUTS,
}


def place_of(table: Table, column: str | int, flag: str) -> int:
    """A column that the user names by its heading, or by its place from 1."""
    wanted = plain(str(column))
    headings = [plain(heading) for heading in table.header]
    found = [i for i, heading in enumerate(headings) if heading == wanted]
    if not found and wanted.isdigit():
        found = [i for i in range(len(headings)) if i + 1 == int(wanted)]
    found = found or [
        i for i, heading in enumerate(headings) if wanted and heading.startswith(wanted)
    ]
    require(len(found) == 1, flag, f'"{column}" is not one column; there are {_listed(table)}')
    return found[0]


def _listed(table: Table, places: list[int] | None = None) -> str:
    every = range(len(table.header))
    return ", ".join(f'{i + 1} "{table.header[i]}"' for i in places or every)


class Columns:
    """Reads one table. `notes` then says what was read, and how."""

    def __init__(self, table: Table, source: FrequencyFile, rounded: bool = False) -> None:
        """A `rounded` table's values carry their last digit, as frequency parameters always do."""
        check_rows(table)
        self.rounded, self.is_parameter = rounded, False
        self.table, self.source, self.notes = table, source, list[str]()
        self.headings = {
            i: h for i, text in enumerate(table.header) if (h := frequency_heading(text))
        }

    def measurements(self) -> tuple[Measurement, ...]:
        place = self.frequency_place()
        values, unit = self.hertz(place, self.source.unit), self._unit(place, self.source.unit)
        name = f'"{self.table.header[place]}"' if self.table.header[place] else place + 1
        in_cells = any(
            split_number(c, True)[1] for c in self.table.column(place) if not _COMPLEX.fullmatch(c)
        )
        said = f"in {unit}" if unit else "in its cells' units" if in_cells else "taken to be in Hz"
        self.is_parameter = unit == PARAMETER
        said = {PARAMETER: "as omega R^2 sqrt(rho h / D)", SQUARED: "as omega^2"}.get(unit, said)
        self.notes.insert(0, f"column {name}, {said}")
        labels = self._labels(values)
        if (self.rounded or self.is_parameter) and self.table.delimiter != "memory":
            labels["rounding"] = self._roundings(place, unit)
        if found := uncertainties(self.table, self.source, values, unit):
            labels["uncertainty_hz"] = found.hertz
            self.notes.append(found.how)
        return tuple(
            Measurement(
                abs(value), buckled=value < 0, **{key: own[i] for key, own in labels.items()}
            )
            for i, value in enumerate(values)
        )

    def _roundings(self, place: int, unit: str) -> list[float]:
        """Half of each last digit, relative. A sheet drops final zeros, so its finest counts."""
        cells = [re.sub(r"(?<=\d)[ '](?=\d)", "", cell) for cell in self.table.column(place)]
        digits = list(map(last_digit, cells))
        digits = [min(digits)] * len(digits) if self.table.delimiter == "sheet" else digits
        # Where marks are mixed, one groups digits. Such a value is taken as it stands.
        sizes = [
            0 if len(re.findall("[.,]", c)) > 1 else abs(split_number(c, True)[0]) for c in cells
        ]
        power = 2 if unit == SQUARED else 1
        return [digit / (2 * power * size) if size else 0.0 for digit, size in zip(digits, sizes)]

    def frequency_place(self) -> int:
        if self.source.column is not None:
            return place_of(self.table, self.source.column, Argument("column"))
        if len(self.table.header) == 1:
            return 0
        surest = max(heading.sureness for heading in self.headings.values())
        places = [i for i, heading in self.headings.items() if heading.sureness == surest]
        places = [i for i in places if any(map(is_number, self.table.column(i)))] or places
        special = [i for i in places if self.headings[i].unit in (PARAMETER, SQUARED)]
        if special and len(places) > 1:
            mend = f"choose with `column` among {_listed(self.table, places)}"
            raise InputError("header", f"several columns hold frequencies; {mend}")
        places.sort(key=lambda i: self.headings[i].unit != "Hz")
        if any(self.headings[i].name.startswith(("undamped", "natural")) for i in places):
            places = [i for i in places if not self.headings[i].name.startswith("damped")]
        for other in places[1:]:
            self._check_against(places[0], other, places)
        return places[0]

    def _check_against(self, place: int, other: int, places: list[int]) -> None:
        """Two columns have to agree to their printed digits."""
        units = [self._unit(i, None) or "Hz" for i in (place, other)]
        scales = [parse_quantity(f"1 {unit}", "frequency") for unit in units]
        for (line, cells), a, b in zip(self.table.rows, self.hertz(place), self.hertz(other)):
            digits = [scale * last_digit(cells[i]) for scale, i in zip(scales, (place, other))]
            rounding = (max(digits) if units[0] == units[1] else sum(digits)) / 2
            if abs(a - b) > rounding + 1e-4 * abs(a):
                problem = (
                    f"{cells[place]} {units[0]} and {cells[other]} {units[1]} disagree"
                    if units[0] != units[1]
                    else "several columns hold frequencies"
                )
                mend = f"choose with `column` among {_listed(self.table, sorted(places))}"
                raise InputError(f"line {line}", f"{problem}; {mend}")
        self.notes.append(f'checked against "{self.table.header[other]}"')

    def _unit(self, place: int, given: str | None) -> str:
        """That of the whole column; empty if nothing names one."""
        if given:
            require(frequency_unit(given), Argument("unit"), "must be like Hz, kHz, rad/s or rpm")
            return frequency_unit(given) or ""
        unit = self.headings.get(place, Heading(BY_UNIT, "")).unit
        mend = "give it with `unit`, like Hz or rad/s"
        require(unit is not None, self.table.header[place], f"its unit is not clear; {mend}")
        said = re.search(
            r"(?<![\d ]) *\b(rad/s|kHz|in rpm)", " ".join(["", *self.table.text]), re.I
        )
        others = " ".join(self.table.header).lower()
        if not unit and said and said[1].lower() not in others:
            problem = f'has no unit, and the text beside it says "{said[1]}"'
            raise InputError(self.table.header[place], f"{problem}; {mend}")
        return unit or ""

    def hertz(self, place: int, unit: str | None = None) -> list[float]:
        """A negative one stands for a negative omega^2."""
        cells, unit = self.table.column(place), self._unit(place, unit) or "Hz"
        decimal = self.source.decimal
        comma = decimal == "comma" if decimal else uses_decimal_comma(cells, self.table.delimiter)
        values = []
        for (line, _), cell in zip(self.table.rows, cells):
            if decimal:  # The other mark then only groups digits.
                cell = cell.replace("." if comma else ",", "")
            try:
                values.append(
                    _from_square(cell, comma)
                    if unit == SQUARED
                    else _frequency(cell, "Hz" if unit == PARAMETER else unit, comma)
                )
            except InputError as error:
                flag = "; or set `decimal` to comma or point" * ("ambiguous" in error.problem)
                raise InputError(f"line {line}, frequency", error.problem + flag) from None
        return values

    def _labels(self, hertz: list[float]) -> dict[str, list[Any]]:
        places: dict[str, int] = {}
        # A name in words goes before a letter.
        for i, heading in sorted(enumerate(self.table.header), key=lambda item: len(item[1])):
            if key := label_of(heading):
                places[key] = i
        named = self.source.diameters_column
        if named is not None:
            places.pop("nodal_diameters", None)
            if plain(str(named)) != "none":
                places["nodal_diameters"] = place_of(
                    self.table, named, Argument("diameters_column")
                )
        labels = {}
        for key, place in places.items():
            lettered = len(self.table.header[place]) == 1 and not (
                named and key == "nodal_diameters"
            )
            if not (lettered and self._counts_rows(place, hertz, key, len(places))):
                labels[key] = [
                    _label(key, *row) for row in zip(self.table.rows, self.table.column(place))
                ]
                self.notes.append(f'{key.replace("_", " ")} from "{self.table.header[place]}"')
        return labels

    def _counts_rows(self, place: int, hertz: list[float], key: str, labels: int) -> bool:
        """Whether a column headed by one letter only numbers the rows."""
        heading, cells = self.table.header[place], [c.rstrip(".") for c in self.table.column(place)]
        numbers = [int(cell) for cell in cells if cell.isdecimal()]
        if len(numbers) < max(len(cells), 2) or any(b != a + 1 for a, b in pairwise(numbers)):
            return False
        # Modes of different n do not share a frequency.
        if any(math.isclose(a, b, rel_tol=1e-4) for a, b in pairwise(hertz)) or (
            key == "nodal_circles" and labels == 1
        ):
            self.notes.append(f'"{heading}" only counts the rows')
            return True
        if numbers[0] != 1 or key != "nodal_diameters" or labels > 1 or hertz != sorted(hertz):
            return False
        mend = f'give `diameters_column="{heading}"` if it is nodal diameters, or none if not'
        require(heading.islower(), heading, f"runs 1, 2, ... and may only count the rows; {mend}")
        self.notes.append(f'if "{heading}" only counts the rows, give `diameters_column="none"`')
        return False


def _frequency(cell: str, unit: str, comma: bool) -> float:
    """Of a complex one, the real part; if that is the smaller, the mode has buckled."""
    require(cell.lower() not in BLANKS, "", "is empty; fill it in or delete the row")
    require(not cell.startswith("="), "", "is a formula with no saved value; save it in Excel")
    require(len(cell) <= ceilings.QUANTITY_CHARACTERS, "", "is too long; shorten it")
    if parts := _COMPLEX.fullmatch(cell):
        real = _frequency((parts[1] or "0").lstrip("-"), unit, comma)
        imaginary = _frequency(parts[2].strip("+- "), unit, comma)
        return real if real >= imaginary else -imaginary
    value = parse_quantity(
        cell if split_number(cell, comma)[1] else f"{cell} {unit}", "frequency", comma
    )
    # A solver's rigid mode is round-off, of either sign.
    require(value > -0.1, "", "is negative; give it as a positive number")
    return value


def _from_square(cell: str, comma: bool) -> float:
    square = parse_quantity(cell, "number", comma)
    return math.copysign(math.sqrt(abs(square)), square) / (2 * math.pi)


def _label(key: str, row: tuple[int, list[str]], cell: str) -> int | str | None:
    where = f"line {row[0]}, {key}"
    if cell.lower() in BLANKS:
        return None
    if key == "whirl":
        whirl = {"fw": "forward", "bw": "backward"}.get(cell.lower(), cell.lower())
        require(whirl in ("forward", "backward"), where, "must be forward or backward")
        return whirl
    whole = re.fullmatch(r"\+?(\d{1,4})(?:[.,]0*)?(?:e\+?0+)?", cell.lower(), re.ASCII)
    require(whole and int(whole[1]) <= _MOST[key], where, f"must be 0, 1, ... {_MOST[key]}")
    return int(whole[1]) if whole else None


def by_parameter(table: Table) -> list[Table]:
    """A sweep's table, parted where a column's value changes and the frequencies start again."""
    places = [i for i, heading in enumerate(table.header) if frequency_heading(heading)]
    if any(label_of(heading) for heading in table.header) or not places:
        return [table]
    try:
        values = [split_number(cell, True)[0] for cell in table.column(places[0])]
    except InputError:
        return [table]
    falls = {i for i, (a, b) in enumerate(pairwise(values)) if b < 0.9 * a}
    for place, heading in enumerate(table.header):
        cells = table.column(place)
        if (
            falls
            and falls == {i for i, (a, b) in enumerate(pairwise(cells)) if a != b}
            and 2 * len(falls) < len(cells) - 1
        ):
            groups = groupby(zip(cells, table.rows), key=lambda item: item[0])
            return [
                replace(table, rows=[row for _, row in rows], name=f"{heading} = {value}")
                for value, rows in groups
            ]
    return [table]
