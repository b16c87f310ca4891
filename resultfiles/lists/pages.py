"""Following a solver's table over its pages, and being sure of where it ends."""

import re
from itertools import takewhile

from ...model.errors import InputError
from ...model.messages import Message
from .fortran import REAL, DamagedTableError
from .rows import Entry, Reader

_LONGEST_HEADER = 30  # lines
_LINES_AFTER = 100  # So many lines after a row are searched for another; a page's heading has 15.
_PAGE = re.compile(r"\bPAGE +\d|\bRELEASE\b|VERSION=|VERIFICATION RUN|\f")
_TITLE = re.compile(r"(?:[A-Z] ){5}|\*\*\* [A-Z]")
_WORD = re.compile(r"\b(?!NAN\b|INF)[A-Z]{2}|(?:[A-Z] ){3}")


class TableScan:
    """Reads the rows under one title. The `text` runs from that title to the next table's title.

    The table goes on over a page's heading. It ends at any other text, and the lines after that
    text are searched for a row that could still belong to the table.
    """

    def __init__(self, text: str, reader: Reader, ends_file: bool) -> None:
        self.reader, self.header, self.entries = reader, "", list[Entry]()
        self.last_row = ""
        self.between = list[str]()  # the lines since the last row, or since the title
        self.has_other_rows = False  # whether one of those lines is a row of another table
        *lines, unfinished = text.upper().split("\n")
        self.reaches_end = False  # whether the file ends in the table, or just after it
        for line in lines[1:]:
            self._take(line)
            if len(self.between) > (_LINES_AFTER if self.entries else _LONGEST_HEADER):
                return
        if ends_file:
            self.reaches_end = not self.has_other_rows
            self._require_whole(unfinished)
            self._take(unfinished)

    def _take(self, line: str) -> None:
        if not _is_row(line) or self._is_title_of_numbers(line):
            self.header += "" if self.entries or self.has_other_rows else line + "\n"
        elif entry := self._first(line) if not self.entries else self._next(line):
            self.entries.append(entry)
            self.last_row, self.between, self.has_other_rows = line, [], False
            return
        else:
            self.has_other_rows = True
        self.between.append(line)

    def _first(self, line: str) -> Entry | None:
        entry = None if self.has_other_rows else self._entry(line)
        if entry is None and not self.has_other_rows and re.search(r"\*{4}|NAN|INF", line):
            raise DamagedTableError.at_row(line)
        return entry

    def _next(self, line: str) -> Entry | None:
        """The line's entry if it is the table's next row, or None if it is no part of the table."""
        last, is_adjacent = self.entries[-1], not any(map(_WORD.search, self.between))
        is_open = not self.has_other_rows and (is_adjacent or self._is_new_page())
        number, fault = int(line.split()[0]), DamagedTableError.at_row(line)
        try:
            entry = self._entry(line) if _width(line) == _width(self.last_row) else None
        except DamagedTableError as error:
            entry, fault = None, error
        if entry is None:
            is_later = number > last.number or last.harmonic_index is not None
            if is_open and (is_later if is_adjacent else number == last.number + 1):
                raise fault
            return None
        follows = entry.number > last.number or entry.harmonic_index != last.harmonic_index
        if is_open and follows:
            return entry
        if is_open and is_adjacent:
            raise DamagedTableError(Message.note("listings.out_of_order", row=_shown(line)))
        could_follow = entry.number == last.number + 1 or (follows and not self.has_other_rows)
        if could_follow and not entry.frequency < last.frequency:
            raise InputError("", Message.error("listings.unsure_end", row=_shown(line)))
        return None

    def _entry(self, line: str) -> Entry | None:
        fields = _fields(line)
        whole = [int(field) for field in takewhile(str.isdecimal, fields)]
        rest = fields[len(whole) :]
        is_numeric = all(REAL.fullmatch(f) or f.isdecimal() or f == "J" for f in rest)
        return self.reader(whole, rest, self.header) if is_numeric else None

    def _is_new_page(self) -> bool:
        """Whether the lines since the last row start a page, and no other table."""
        return any(map(_PAGE.search, self.between)) and not any(
            _TITLE.search(line) and not (_PAGE.search(line) or self._is_page_title(i))
            for i, line in enumerate(self.between)
        )

    def _is_page_title(self, place: int) -> bool:
        """ANSYS prints the user's title, which may be any text, two lines under its version."""
        return place >= 2 and "VERSION=" in self.between[place - 2]

    def _is_title_of_numbers(self, line: str) -> bool:
        """A line in the title's place is the title, unless it is just like the next row."""
        if not self._is_page_title(len(self.between)):
            return False
        is_due = bool(self.entries) and int(line.split()[0]) == self.entries[-1].number + 1
        return not (is_due and _width(line) == _width(self.last_row))

    def _require_whole(self, line: str) -> None:
        """Refuse a last line with no line break, unless it is as long as the row above it."""
        if self.has_other_rows or not _is_row(line):
            return
        if self.entries and any(map(_WORD.search, self.between)) and not self._is_new_page():
            return
        row, above = line.rstrip(), self.last_row.rstrip()
        if re.search(r"[1-9]\d*\.\d*$", row):  # Fortran's G format has spaces in place of E-03.
            above = re.sub(r"(\b0\.\d+)E[-+]\d+$", r"\1", above)
        if _width(row) != _width(above) or (len(row) < len(above) and row == line):
            raise DamagedTableError(Message.note("listings.cut_short", row=_shown(line)))


def _is_row(line: str) -> bool:
    """Whether a line starts with a whole number and has no words. A 0 or a 1 that stands alone at
    the start of a line is a control character for a printer."""
    starts_with_number = re.match(r"\s*\d{1,9}(\s|$)", line, re.ASCII)
    is_control = line.rstrip().lstrip("\f") in ("0", "1")
    return bool(starts_with_number) and not (is_control or _WORD.search(line))


def _fields(line: str) -> list[str]:
    return re.sub(r"(?<=\d)J\b", " J", line).split()


def _width(line: str) -> int:
    return len(_fields(line))


def _shown(line: str) -> str:
    return " ".join(line.split())[:60]
