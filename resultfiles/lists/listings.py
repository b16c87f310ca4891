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


class Entry(NamedTuple):
    """A row. A negative frequency stands for a negative eigenvalue."""

    number: int
    frequency: float
    harmonic_index: int | None = None
    step: int = 0


@dataclass(frozen=True)
class Listing:
    name: str
    column: str
    entries: list[Entry]
    checked: bool  # against a column in rad/s


# From a row's whole numbers and the fields after them, and the header; None if it is no row.
Reader = Callable[[list[int], list[str], str], Entry | None]

_REAL = re.compile(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=[ED]))([ED]?[-+]\d+)?", re.IGNORECASE)
_LONGEST_GAP = 30  # lines without a row, as a page's heading makes, after which a table has ended
_LONGEST_TABLE = 2_000_000  # characters
_ANOTHER_TABLE = re.compile(r"(?:[A-Z] ){5}|\*\*\* [A-Z]")
_PAGE = re.compile(r"\bPAGE +\d|\bRELEASE\b|VERSION=|\f")


class _Damage(Exception):
    pass


def _value(field: str) -> float:
    """Fortran may write D for E, or drop it before an exponent of three digits."""
    return float(re.sub(r"[ED]?([-+]\d+)$", r"e\1", field.upper()))


def _hertz(radians: str, cycles: str) -> float:
    allowed = last_digit(radians) / (2 * math.pi) + last_digit(cycles) + 1e-6 * abs(_value(cycles))
    if abs(abs(_value(radians)) / (2 * math.pi) - abs(_value(cycles))) > allowed:
        raise _Damage(f"its columns disagree, as {radians} rad/s is not {cycles} Hz")
    return abs(_value(cycles))


def _signed(eigenvalue: str, radians: str, cycles: str) -> float:
    square = _value(eigenvalue)
    return -math.sqrt(-square) / (2 * math.pi) if square < 0 else _hertz(radians, cycles)


def _abaqus(whole: list[int], fields: list[str], header: str) -> Entry | None:
    """CalculiX's too. A cyclic model's index stands before the mode's number, or after it."""
    cyclic, has_eigenvalue = "NODAL" in header or "CYCLIC" in header, "EIGENVALUE" in header
    if "CYCLES" not in header or len(whole) != 1 + cyclic or len(fields) < 2 + has_eigenvalue:
        return None
    number, *index = whole[::-1] if header.lstrip().startswith("NODAL") else whole
    if has_eigenvalue and not re.search(r"REAL PART\s+(OF|FREQ)|DAMP\w* RATIO", header):
        return Entry(number, _signed(*fields[:3]), *index)
    return Entry(number, _hertz(*fields[has_eigenvalue:][:2]), *index)


def _nastran(whole: list[int], fields: list[str], header: str) -> Entry | None:
    if len(whole) != 2 or len(fields) < 3 or "CYCLES" not in header:
        return None
    if "(IMAG)" not in header:
        return Entry(whole[0], _signed(*fields[:3]))
    # Of a conjugate pair one root counts. The other keeps the numbering, and is dropped later.
    return Entry(whole[0], _hertz(*fields[1:3]) if _value(fields[1]) > 0 else math.nan)


def _ansys(whole: list[int], fields: list[str], header: str) -> Entry | None:
    """A damped mode is a complex number in Hz, whose imaginary part is marked by a j."""
    if len(whole) != 1 or not fields:
        return None
    if "J" in fields:
        return Entry(whole[0], abs(_value(fields[fields.index("J") - 1])))
    if re.search("COMPLEX|STABILITY", header) and len(fields) > 1:
        first = 0 <= header.find("FREQUENCY") < header.find("STABILITY")
        return Entry(whole[0], abs(_value(fields[0 if first else 1])))
    return Entry(whole[0], _value(fields[0]))


def _ansys_sets(whole: list[int], fields: list[str], header: str) -> Entry | None:
    counts = [int(field) for field in fields if field.isdigit()]
    entry = _ansys(whole, [field for field in fields if not field.isdigit()], header)
    if entry is None or len(counts) < 2:
        return None
    if re.search(r"HRM|HARM", header):
        return entry._replace(harmonic_index=counts[-1])
    return entry._replace(step=counts[0])


_KINDS: tuple[tuple[str, str, str, Reader], ...] = (
    ("E I G E N V A L U E +O U T P U T", "eigenvalue output", "CYCLES/TIME", _abaqus),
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


def listings_in(text: str) -> list[Listing]:
    """In the order of the file. One that goes on over pages or harmonic indices is one table."""
    starts = sorted((m.start(), kind) for kind in _KINDS for m in re.finditer(kind[0], text))
    found: list[Listing] = []
    line, position = 1, 0
    for start, (_, title, column, reader) in starts:
        line, position = line + text.count("\n", position, start), start
        try:
            entries = list(_entries(text[start : start + _LONGEST_TABLE], reader))
        except _Damage as error:
            problem = f"{error}. The listing may be damaged; write it again"
            raise InputError(f"the table at line {line}", problem) from None
        if reader is _ansys:
            entries = _with_harmonic_index(entries, text[max(start - 4000, 0) : start + 300])
        for step in dict.fromkeys(entry.step for entry in entries):
            own = [entry for entry in entries if entry.step == step]
            name = f"{title} at line {line}" + f", load step {step}" * (len(own) < len(entries))
            _add(
                found,
                Listing(
                    name=name, column=column, entries=own, checked=reader in (_abaqus, _nastran)
                ),
            )
    for listing in found:
        listing.entries[:] = [e for e in listing.entries if not math.isnan(e.frequency)]
    found = [listing for listing in found if listing.entries]
    require(
        found or not starts, "", "has an eigenvalue table with no frequencies; did the run end?"
    )
    return found


def _with_harmonic_index(entries: list[Entry], nearby: str) -> list[Entry]:
    indices = re.findall(r"HARMONIC INDEX\s*=?\s*(\d+)", nearby)
    return (
        [entry._replace(harmonic_index=int(indices[-1])) for entry in entries]
        if indices
        else entries
    )


def _add(found: list[Listing], new: Listing) -> None:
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
    """ANSYS prints one solution's frequencies again, to five digits."""
    return len(new.entries) == len(earlier.entries) and all(
        math.isclose(a.frequency, b.frequency, rel_tol=1e-4)
        and a.harmonic_index == b.harmonic_index
        for a, b in zip(new.entries, earlier.entries)
    )


def _entries(text: str, reader: Reader) -> Iterator[Entry]:
    """The rows under a title, for as long as their numbers run on. Only a page's heading or a
    conjugate root may stand between two."""
    lines, header, between = io.StringIO(text), "", list[str]()
    last: Entry | None = None
    next(lines)
    for line in map(str.upper, lines):
        fields = re.sub(r"(?<=\d)J\b", " J", line).split()
        whole = [int(field) for field in takewhile(str.isdecimal, fields)]
        rest = fields[len(whole) :]
        numeric = all(_REAL.fullmatch(f) or f.isdecimal() or f == "J" for f in rest)
        in_header = last is None and re.search("[A-Z]{4}", line)  # It may start with a printer's 0.
        if not whole or in_header or _PAGE.search(line) or line.rstrip() == "1":
            between.append(line)
            header += line if last is None else ""
            # Nastran's second table adds residual vectors, which are no modes.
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
            raise _Damage(f"the row {line.strip()[:60]!r} cannot be read")
        if entry is None:
            return
        last, between = entry, []
        yield entry
