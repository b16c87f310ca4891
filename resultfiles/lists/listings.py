"""The eigenvalue tables in the printed output of ANSYS, Abaqus, CalculiX and Nastran."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from ...model.errors import InputError, require
from ...model.messages import Message
from ..parts import Part, Place, grouped
from .analyses import Analyses
from .fortran import DamagedTableError
from .pages import TableScan
from .rows import (
    Entry,
    Reader,
    abaqus_or_calculix_row,
    ansys_row,
    ansys_sets_row,
    calculix_row,
    nastran_row,
)


@dataclass(frozen=True)
class Listing:
    name: str  # tells the user where the table is, such as "eigenvalue output at line 5"
    column: str
    entries: list[Entry]
    is_checked: bool  # whether the frequencies were checked against a column in rad/s

    @property
    def repeats_values(self) -> bool:
        """Whether this is CalculiX's table of a cyclic model, which has every eigenvalue twice."""
        first = self.entries[0]
        return first.harmonic_index is not None and not math.isnan(first.eigenvalue)


class _Kind(NamedTuple):
    title: str  # as a pattern
    name: str
    column: str  # the one in Hz
    reader: Reader


_EIGENVALUE_OUTPUT = "E I G E N V A L U E +O U T P U T"
_KINDS = (
    _Kind(_EIGENVALUE_OUTPUT, "eigenvalue output", "CYCLES/TIME", abaqus_or_calculix_row),
    _Kind("R E A L +E I G E N V A L U E S", "real eigenvalues", "CYCLES", nastran_row),
    _Kind(
        "C O M P L E X +E I G E N V A L U E +S U M M A R Y",
        "complex eigenvalues",
        "CYCLES",
        nastran_row,
    ),
    _Kind(
        r"FREQUENCIES FROM [A-Z ]+\*\*\*",
        "frequencies from the solver",
        "FREQUENCY (HERTZ)",
        ansys_row,
    ),
    _Kind("INDEX OF DATA SETS ON RESULTS FILE", "index of data sets", "TIME/FREQ", ansys_sets_row),
)
_LONGEST_TABLE = 2_000_000  # characters
_NEARBY = 4000  # ANSYS names a table's harmonic index within so many characters before it.


def calculix_eigenvalues(text: str) -> tuple[int, list[float]]:
    """Where the first eigenvalue table starts in a .dat file of CalculiX, and its omega^2."""
    starts = [title.start() for title in re.finditer(_EIGENVALUE_OUTPUT, text)]
    if not starts:
        return 0, []
    scan = _scan(text, starts[0], [*starts, len(text)][1], calculix_row)
    return starts[0], [entry.eigenvalue for entry in scan.entries]


def listings_in(text: str) -> tuple[list[Listing], list[Message]]:
    """The tables of frequencies in the file's order, and the names of the tables that are not read.

    One table may run over several pages, steps or harmonic indices.
    """
    analyses, unread = Analyses(text), list[Message]()
    pieces = list(_pieces(text, analyses, unread))
    parts = [_part(i, *piece) for i, piece in enumerate(pieces)]
    found: list[Listing] = []
    for group in grouped(parts):
        entries = _without_conjugates([e for part in group for e in pieces[part.key][0].entries])
        listing = replace(pieces[group[0].key][0], entries=entries)
        if any(_repeats(listing, earlier) for earlier in found):
            unread.append(Message.note("parts_of_files.repeated_table", name=listing.name))
        elif entries:
            found.append(listing)
    if not found:
        analyses.refuse_other_analysis()
        require(not (unread or pieces), "", "listings.no_frequencies")
    return found, [*unread, *analyses.unread()]


def _pieces(text: str, analyses: Analyses, unread: list[Message]) -> Iterator[tuple[Listing, str]]:
    """The rows under each title, by step, with their header. Other titles are added to `unread`."""
    titles = sorted((m.start(), kind) for kind in _KINDS for m in re.finditer(kind.title, text))
    ends = [start for start, _ in titles[1:]] + [len(text)]
    line, position, last = 1, 0, None
    for (start, kind), end in zip(titles, ends):
        line, position = line + text.count("\n", position, start), start
        if analyses.excludes(start, kind.reader):
            continue
        name, key = f"{kind.name} at line {line}", f"the table at line {line}"
        try:
            scan = _scan(text, start, end, kind.reader)
            if last and scan.reaches_end and not scan.entries:
                raise DamagedTableError(Message.note("listings.ends_in_heading"))
        except DamagedTableError as error:
            raise InputError(key, Message.error("listings.damaged", reason=error.reason)) from None
        except InputError as error:
            raise error.under(key) from None
        if "AFTER AUGMENTATION" in scan.header:  # Nastran adds vectors that are not modes.
            unread.append(Message.note("parts_of_files.residual_vectors", line=line))
            continue
        if not (entries := scan.entries):
            unread.append(Message.note("parts_of_files.unknown_table", name=name))
            continue
        if kind.reader is ansys_row:
            nearby = text[max(start - _NEARBY, 0) : start] + text[start:end].partition("\n")[0]
            entries = _with_harmonic_index(entries, nearby + scan.header, last)
        last, is_checked = entries[-1], kind.reader in (abaqus_or_calculix_row, nastran_row)
        steps = [list(rows) for _, rows in groupby(entries, lambda entry: entry.step)]
        for rows in steps:
            is_named = len(steps) > 1 and rows[0].harmonic_index is None
            place = f"{name}, load step {rows[0].step}" if is_named else name
            yield Listing(place, kind.column, rows, is_checked), _columns_of(kind, scan.header)


def _scan(text: str, start: int, end: int, reader: Reader) -> TableScan:
    stop = min(end, start + _LONGEST_TABLE)
    return TableScan(text[start:stop], reader, ends_file=stop == len(text))


def _columns_of(kind: _Kind, header: str) -> str:
    """What the pages of one table share. It tells real eigenvalues from complex ones."""
    words = re.findall(r"EIGENVALUE\b|REAL PART|COMPLEX FREQUENCY", header)
    return " ".join([kind.name, *sorted(set(words))])


def _part(key: int, piece: Listing, columns: str) -> Part:
    name = Message.note("parts_of_files.table", number=key + 1, name=piece.name)
    places = tuple(Place(entry.harmonic_index, entry.mode_number) for entry in piece.entries)
    return Part(key, name, tuple(entry.frequency for entry in piece.entries), places, columns)


def _with_harmonic_index(entries: list[Entry], nearby: str, above: Entry | None) -> list[Entry]:
    """The index is named near a table, and it also holds for the table's later pages."""
    if indices := re.findall(r"HARMONIC INDEX\s*=?\s*(\d{1,9})", nearby):
        index: int | None = int(indices[-1])
    else:
        index = above.harmonic_index if above and entries[0].number > above.number else None
    return [entry._replace(harmonic_index=index) for entry in entries]


def _without_conjugates(entries: list[Entry]) -> list[Entry]:
    """If a table counts both roots of a mode, its numbers are not those of the modes."""
    modes = [entry for entry in entries if not math.isnan(entry.frequency)]
    return modes if len(modes) == len(entries) else [mode._replace(number=0) for mode in modes]


def _repeats(new: Listing, earlier: Listing) -> bool:
    """Whether two tables hold one solution, which ANSYS prints a second time to five digits."""
    return len(new.entries) == len(earlier.entries) and all(
        math.isclose(a.frequency, b.frequency, rel_tol=1e-4)
        and a.harmonic_index == b.harmonic_index
        for a, b in zip(new.entries, earlier.entries)
    )
