"""A sweep as papers print it: parameters down the side, and modes across."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ...compare import Sweep
from ...compare.verdicts import ModeRow
from ..display import Units
from ..document import Column, Record, Stream, Table
from ..words import key_in_words

_MOST_DIGITS = 7  # No paper prints more, though an error bar of 1e-8 would support one more.
_WITHOUT_BAR = 4  # digits, where the reference gives no error
_MOST_PRINTED = 100  # points, for a terminal


def last_place(value: float, error: float | None) -> int:
    """The power of ten of the last reliable digit, of which the error is at most half."""
    first = math.floor(math.log10(abs(value))) if value else 0
    if error is None:
        return first - _WITHOUT_BAR + 1
    finest = first - _MOST_DIGITS + 1
    return max(math.ceil(math.log10(2 * error)), finest) if error else finest


def to_place(value: float | None, place: int) -> str:
    if value is None:
        return "buckled"
    if place > 0:  # Trailing zeros would look like significant digits.
        return f"{round(value, -place):.{max(len(f'{value:.0f}') - place - 1, 0)}e}"
    return f"{value:.{-place}f}" if value else "0"


def _cells(row: ModeRow, units: Units) -> tuple[str, str]:
    """The method's value and the reference's."""
    value, reference, error = row.frequency_hz, row.reference_hz, row.reference_error_hz
    if units.is_nondimensional:
        value, reference = row.frequency_parameter, row.reference_parameter
        error = row.reference_parameter_error
    place = last_place(reference or value or 0.0, error if reference else None)
    printed = round(math.log10(2 * row.rounding * value)) if row.rounding and value else place
    return to_place(value, max(place, printed)), to_place(reference, place)


def _key(path: str, axes: list[Column]) -> str:
    """The last key of a path, in words, if no other axis ends in it."""
    keys = [axis.key.rpartition(".")[2] for axis in axes]
    own = path.rpartition(".")[2]
    return own.replace("_", " ") if keys.count(own) == 1 else key_in_words(path)


def _short(method: str, methods: Iterable[str]) -> str:
    """A user's method without its file's name, if no other method has the same function."""
    function = method.rpartition(".py:")[2]
    return function if sum(m.rpartition(".py:")[2] == function for m in methods) == 1 else method


def paper_table(result: Sweep, axes: list[Column], units: Units) -> Table:
    def records() -> Iterator[Record]:
        for point in result.points:
            record = dict(point.parameters)
            for row in reversed(point.rows):  # Of a mode that is listed twice, the lower stays.
                if isinstance(row, ModeRow):
                    keys = (f"{row.subject} {name}" for name in (row.method, reference))
                    record |= dict(zip(keys, _cells(row, units)))
            if point.verdict != "absent":
                yield record

    references = {point.reference for point in result.points} - {None}
    reference = references.pop() if len(references) == 1 else "reference"
    methods = dict.fromkeys(tally.method for tally in result.summary)
    columns = [
        Column(f"{subject} {name}", _short(name or "", methods), "digits", group=subject)
        for subject in dict.fromkeys(tally.subject for tally in result.summary)
        for name in (*methods, reference)
    ]
    quantity = "Frequency parameter" if units.is_nondimensional else "Frequency in Hz"
    return Table(
        name="table",
        caption=f"{quantity}, to the digits that the error bar of {reference} supports",
        columns=[*(replace(a, title=_key(a.key, axes)) for a in axes), *columns],
        records=Stream(records),
        printed=units.is_nondimensional and len(result.points) <= _MOST_PRINTED,
    )
