"""The eigenvalue tables in the printed output of ANSYS, Abaqus, CalculiX and Nastran."""

import io
import math
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from ...model.errors import InputError, require
from ...model.io.numerals import last_digit
from ...model.messages import Message
from .fortran import REAL, DamagedTableError, calculix_values, real


class Entry(NamedTuple):
    """One row of a table. A negative frequency stands for a negative eigenvalue."""

    number: int
    frequency: float
    harmonic_index: int | None = None
    step: int = 0
    eigenvalue: float = math.nan  # omega^2 as it is printed, which is kept for CalculiX only


@dataclass(frozen=True)
class Listing:
    name: str  # tells the user where the table is, such as "eigenvalue output at line 5"
    column: str
    entries: list[Entry]
    is_checked: bool  # whether the frequencies were checked against a column in rad/s


# Makes an entry from a row's leading whole numbers, its other fields, and the table's header.
# It returns None if the line is not a row of that table.
Reader = Callable[[list[int], list[str], str], Entry | None]

_EIGENVALUE_OUTPUT = "E I G E N V A L U E +O U T P U T"
_LONGEST_GAP = 30  # lines between two rows; a page's heading takes fewer
_LONGEST_TABLE = 2_000_000  # characters
_ANOTHER_TABLE = re.compile(r"(?:[A-Z] ){5}|\*\*\* [A-Z]")
_PAGE = re.compile(r"\bPAGE +\d|\bRELEASE\b|VERSION=|\f")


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


def _calculix(whole: list[int], fields: list[str], header: str) -> Entry | None:
    """The fields are omega^2, the frequency in rad/s and in Hz, and its imaginary part."""
    labels, values = _number_and_index(whole, header), calculix_values(fields, 4)
    if labels is None:
        return None
    if values is None:
        raise DamagedTableError.at_row(" ".join([*map(str, whole), *fields]))
    return Entry(labels[0], _signed_hertz(*fields[:3]), labels[1], eigenvalue=values[0])


def _abaqus_or_calculix(whole: list[int], fields: list[str], header: str) -> Entry | None:
    """The two solvers give their tables the same title."""
    has_eigenvalue = "EIGENVALUE" in header
    is_complex = re.search(r"REAL PART\s+(OF|FREQ)|DAMP\w* RATIO", header)
    if has_eigenvalue and not is_complex and "IMAGINARY PART" in header:
        return _calculix(whole, fields, header)
    labels, frequencies = _number_and_index(whole, header), fields[1:] if has_eigenvalue else fields
    if "CYCLES" not in header or labels is None or len(frequencies) < 2:
        return None
    if has_eigenvalue and not is_complex:
        return Entry(labels[0], _signed_hertz(*fields[:3]), labels[1])
    return Entry(labels[0], _hertz(*frequencies[:2]), labels[1])


def _nastran(whole: list[int], fields: list[str], header: str) -> Entry | None:
    if len(whole) != 2 or len(fields) < 3 or "CYCLES" not in header:
        return None
    if "(IMAG)" not in header:
        return Entry(whole[0], _signed_hertz(*fields[:3]))
    # A conjugate pair is one mode. Its second root is kept for the numbering, and dropped later.
    return Entry(whole[0], _hertz(*fields[1:3]) if real(fields[1]) > 0 else math.nan)


def _ansys(whole: list[int], fields: list[str], header: str) -> Entry | None:
    """A damped mode is a complex number in Hz, whose imaginary part is marked by a j."""
    if len(whole) != 1 or not fields:
        return None
    if "J" in fields:
        return Entry(whole[0], abs(real(fields[fields.index("J") - 1])))
    if re.search("COMPLEX|STABILITY", header) and len(fields) > 1:
        first = 0 <= header.find("FREQUENCY") < header.find("STABILITY")
        return Entry(whole[0], abs(real(fields[0 if first else 1])))
    return Entry(whole[0], real(fields[0]))


def _ansys_sets(whole: list[int], fields: list[str], header: str) -> Entry | None:
    counts = [int(field) for field in fields if field.isdigit()]
    entry = _ansys(whole, [field for field in fields if not field.isdigit()], header)
    if entry is None or len(counts) < 2:
        return None
    if re.search(r"HRM|HARM", header):
        return entry._replace(harmonic_index=counts[-1])
    return entry._replace(step=counts[0])


# For each kind of table: the pattern of its title, its name, its column in Hz, and its reader.
_KINDS: tuple[tuple[str, str, str, Reader], ...] = (
    (_EIGENVALUE_OUTPUT, "eigenvalue output", "CYCLES/TIME", _abaqus_or_calculix),
    ("R E A L +E I G E N V A L U E S", "real eigenvalues", "CYCLES", _nastran),
    (
        "C O M P L E X +E I G E N V A L U E +S U M M A R Y",
        "complex eigenvalues",
        "CYCLES",
        _nastran,
    ),
    (r"FREQUENCIES FROM [A-Z ]+\*\*\*", "frequencies from the solver", "FREQUENCY (HERTZ)", _ansys),
    ("INDEX OF DATA SETS ON RESULTS FILE", "index of data sets", "TIME/FREQ", _ansys_sets),
)


def calculix_eigenvalues(text: str) -> tuple[int, list[float]]:
    """Where the first eigenvalue table starts in a .dat file of CalculiX, and its omega^2."""
    if not (title := re.search(_EIGENVALUE_OUTPUT, text)):
        return 0, []
    return title.start(), [entry.eigenvalue for entry in _entries(text, title.start(), _calculix)]


def listings_in(text: str) -> list[Listing]:
    """The tables in the file's order. A table may run over several pages or harmonic indices."""
    starts = sorted((m.start(), kind) for kind in _KINDS for m in re.finditer(kind[0], text))
    found: list[Listing] = []
    line, position = 1, 0
    for start, (_, title, column, reader) in starts:
        line, position = line + text.count("\n", position, start), start
        try:
            entries = list(_entries(text, start, reader))
        except DamagedTableError as error:
            problem = Message.error("listings.damaged", reason=error.reason)
            raise InputError(f"the table at line {line}", problem) from None
        if reader is _ansys:
            entries = _with_harmonic_index(entries, text[max(start - 4000, 0) : start + 300])
        is_checked = reader in (_abaqus_or_calculix, _nastran)
        for step in dict.fromkeys(entry.step for entry in entries):
            in_step = [entry for entry in entries if entry.step == step]
            name = f"{title} at line {line}"
            if len(in_step) < len(entries):
                name += f", load step {step}"
            _add(found, Listing(name, column, in_step, is_checked))
    for listing in found:
        listing.entries[:] = [e for e in listing.entries if not math.isnan(e.frequency)]
    found = [listing for listing in found if listing.entries]
    require(found or not starts, "", "listings.no_frequencies")
    return found


def _with_harmonic_index(entries: list[Entry], nearby: str) -> list[Entry]:
    indices = re.findall(r"HARMONIC INDEX\s*=?\s*(\d+)", nearby)
    return (
        [entry._replace(harmonic_index=int(indices[-1])) for entry in entries]
        if indices
        else entries
    )


def _add(found: list[Listing], new: Listing) -> None:
    """Join a table to the last one if it continues that, or else add it unless it is a repeat."""
    last = found[-1] if found and found[-1].column == new.column else None
    indices = {entry.harmonic_index for entry in new.entries}
    if last and (
        (new.entries[0].number == last.entries[-1].number + 1 and indices == {None})
        or (None not in indices and not indices & {e.harmonic_index for e in last.entries})
    ):
        last.entries.extend(new.entries)
    elif not any(_repeats(new, earlier) for earlier in found):
        found.append(new)


def _repeats(new: Listing, earlier: Listing) -> bool:
    """Whether two tables hold one solution, which ANSYS prints a second time to five digits."""
    return len(new.entries) == len(earlier.entries) and all(
        math.isclose(a.frequency, b.frequency, rel_tol=1e-4)
        and a.harmonic_index == b.harmonic_index
        for a, b in zip(new.entries, earlier.entries)
    )


def _entries(text: str, start: int, reader: Reader) -> Iterator[Entry]:
    """The rows under the title at `start`, for as long as their numbers are consecutive.

    Only a page's heading or a conjugate root may stand between two rows.
    """
    lines, header, between = io.StringIO(text[start : start + _LONGEST_TABLE]), "", list[str]()
    last: Entry | None = None
    next(lines)
    for line in map(str.upper, lines):
        fields = re.sub(r"(?<=\d)J\b", " J", line).split()
        whole = [int(field) for field in takewhile(str.isdecimal, fields)]
        rest = fields[len(whole) :]
        numeric = all(REAL.fullmatch(f) or f.isdecimal() or f == "J" for f in rest)
        # A line of the header may start with 0, which is a control character for a printer.
        in_header = last is None and re.search("[A-Z]{4}", line)
        if not whole or in_header or _PAGE.search(line) or line.rstrip() == "1":
            between.append(line)
            header += line if last is None else ""
            # Nastran's second table adds residual vectors, which are not modes.
            ended = _ANOTHER_TABLE.search(line) and not _PAGE.search(line)
            if ended or len(between) > _LONGEST_GAP or "AFTER AUGMENTATION" in line:
                return
            continue
        words = "".join(between)
        if last and re.search("[A-Z]{3}", words) and not _PAGE.search(words):
            return
        if last and last.harmonic_index is None and whole[0] != last.number + 1:
            return
        entry = reader(whole, rest, header) if numeric else None
        if entry is None and last and last.harmonic_index is None:
            raise DamagedTableError.at_row(line)
        if entry is None:
            return
        last, between = entry, []
        yield entry
