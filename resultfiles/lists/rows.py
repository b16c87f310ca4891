"""One row of an eigenvalue table, as each solver prints it."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from ...model.io.numerals import last_digit
from ...model.messages import Message
from .fortran import DamagedTableError, calculix_values, real


class Entry(NamedTuple):
    """One row of a table. A negative frequency stands for a negative eigenvalue."""

    number: int  # counts the table's rows
    frequency: float
    harmonic_index: int | None = None
    step: int = 0
    eigenvalue: float = math.nan  # omega^2 as it is printed, which is kept for CalculiX only
    substep: int = 0  # the mode's number in an index of data sets, whose rows count all steps

    @property
    def mode_number(self) -> int | None:
        return self.substep or self.number or None


# Makes an entry from a row's leading whole numbers, its other fields, and the table's header.
# It returns None if the line is not a row of that table.
Reader = Callable[[list[int], list[str], str], Entry | None]


def _hertz(radians: str, cycles: str) -> float:
    """The frequency in Hz, after checking it against the one in rad/s to the printed digits."""
    allowed = last_digit(radians) / (2 * math.pi) + last_digit(cycles) + 1e-6 * abs(real(cycles))
    if abs(abs(real(radians)) / (2 * math.pi) - abs(real(cycles))) > allowed:
        reason = Message.note("listings.columns_disagree", radians=radians, cycles=cycles)
        raise DamagedTableError(reason)
    return abs(real(cycles))


def _signed_hertz(eigenvalue: str, radians: str, cycles: str) -> float:
    square = real(eigenvalue)
    return -math.sqrt(-square) / (2 * math.pi) if square < 0 else _hertz(radians, cycles)


def _number_and_index(whole: list[int], header: str) -> tuple[int, int | None] | None:
    """A row of a cyclic model has its harmonic index before or after the mode's number."""
    if "NODAL" not in header and "CYCLIC" not in header:
        return (whole[0], None) if len(whole) == 1 else None
    if len(whole) != 2:
        return None
    return (whole[1], whole[0]) if header.lstrip().startswith("NODAL") else (whole[0], whole[1])


def calculix_row(whole: list[int], fields: list[str], header: str) -> Entry | None:
    """The fields are omega^2, the frequency in rad/s and in Hz, and its imaginary part."""
    labels, values = _number_and_index(whole, header), calculix_values(fields, 4)
    if labels is None:
        return None
    if values is None:
        raise DamagedTableError.at_row(" ".join([*map(str, whole), *fields]))
    return Entry(labels[0], _signed_hertz(*fields[:3]), labels[1], eigenvalue=values[0])


def abaqus_or_calculix_row(whole: list[int], fields: list[str], header: str) -> Entry | None:
    """The two solvers give their tables the same title."""
    has_eigenvalue = "EIGENVALUE" in header
    is_complex = re.search(r"REAL PART\s+(OF|FREQ)|DAMP\w* RATIO", header)
    if has_eigenvalue and not is_complex and "IMAGINARY PART" in header:
        return calculix_row(whole, fields, header)
    labels, frequencies = _number_and_index(whole, header), fields[1:] if has_eigenvalue else fields
    if "CYCLES" not in header or labels is None or len(frequencies) < 2:
        return None
    if has_eigenvalue and not is_complex:
        return Entry(labels[0], _signed_hertz(*fields[:3]), labels[1])
    return Entry(labels[0], _hertz(*frequencies[:2]), labels[1])


def nastran_row(whole: list[int], fields: list[str], header: str) -> Entry | None:
    if len(whole) != 2 or len(fields) < 3 or "CYCLES" not in header:
        return None
    if "(IMAG)" not in header:
        return Entry(whole[0], _signed_hertz(*fields[:3]))
    # A root that only grows is a buckled mode. A root of zero has no conjugate, so it is kept too.
    if real(fields[1]) == 0 <= real(fields[0]):
        return Entry(whole[0], -real(fields[0]) / (2 * math.pi))
    # A conjugate pair is one mode. Its second root is kept for the numbering, and dropped later.
    return Entry(whole[0], _hertz(*fields[1:3]) if real(fields[1]) > 0 else math.nan)


def ansys_row(whole: list[int], fields: list[str], header: str) -> Entry | None:
    """A damped mode is a complex number in Hz, whose imaginary part is marked by a j."""
    if len(whole) != 1 or not fields:
        return None
    if "J" in fields:
        return Entry(whole[0], abs(real(fields[fields.index("J") - 1])))
    if re.search("COMPLEX|STABILITY", header) and len(fields) > 1:
        first = 0 <= header.find("FREQUENCY") < header.find("STABILITY")
        return Entry(whole[0], abs(real(fields[0 if first else 1])))
    return Entry(whole[0], real(fields[0]))


def ansys_sets_row(whole: list[int], fields: list[str], header: str) -> Entry | None:
    counts = [int(field) for field in fields if field.isdigit()]
    entry = ansys_row(whole, [field for field in fields if not field.isdigit()], header)
    if entry is None or len(counts) < 2:
        return None
    index = counts[-1] if re.search(r"HRM|HARM", header) else None
    return entry._replace(harmonic_index=index, step=counts[0], substep=counts[1])
