"""Telling a listing's modal analyses from its others, whose tables can look just the same."""

import re
from bisect import bisect
from functools import cached_property

from ...model.errors import require
from ...model.messages import Message
from .rows import Reader, abaqus_or_calculix_row, ansys_sets_row, nastran_row

# What CalculiX, Abaqus and ANSYS print above their buckling factors.
_FACTORS = (
    r"B U C K L I N G +F A C T O R +O U T P U T",
    r"BUCKLING LOAD ESTIMATE =",
    r"LOAD MULTIPLIERS FOR BUCKLING",
)
# Nastran prints load factors with columns in radians and cycles, as it does frequencies. Only the
# echo of its input, or an eigenvector with no frequency beside it, shows what they are.
_NASTRAN_BUCKLING = (
    r"(?mi)^[ \d]{0,40}(?:SOL +(?:10)?5\b|SOL +(?:SE)?BUCK|ANALYSIS *= *BUCK|"
    r"PARAM[ ,]+BUCKLE[ ,]+[12])",
    r"CRITICAL BUCKLING FACTOR",
    r"EIGENVALUE = *\S+ *\n +R E A L +E I G E N V E C T O R",
)
_NASTRAN_PAGE = r"(?mi)^1 .{0,120}NASTRAN.{0,30}PAGE +\d"
_ANSYS_ANALYSIS = r"ANALYSIS TYPE[ .]{9,}([A-Z]+)|LOAD MULTIPLIERS FOR (BUCKLING)|FREQUENCIES FROM "
_NOT_MODAL = ("BUCKLING", "STATIC", "TRANSIENT", "HARMONIC")
_HEADER = 400  # characters after a title, in which Abaqus says that it is of buckling factors


class Analyses:
    """Decides which titles of one listing stand above frequencies, and remembers the others."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.buckling = [m.start() for title in _FACTORS for m in re.finditer(title, text)]
        self.other = list[int]()  # where the tables of static and other analyses start

    def excludes(self, start: int, reader: Reader) -> bool:
        """Whether the table at `start` holds something other than natural frequencies."""
        if reader is abaqus_or_calculix_row:
            return "BUCKLING LOAD ESTIMATE" in self.text[start : start + _HEADER]
        analysis = "MODAL"
        if reader is nastran_row and self._is_nastran_buckling:
            analysis = "BUCKLING"
        elif reader is ansys_sets_row:  # The data sets are those of the last analysis before them.
            starts, names = self._ansys_analyses
            analysis = [analysis, *names][bisect(starts, start)]
        if analysis in _NOT_MODAL:
            (self.buckling if analysis == "BUCKLING" else self.other).append(start)
        return analysis in _NOT_MODAL

    def refuse_other_analysis(self) -> None:
        """For a file with no frequencies: raise the error that says what it holds instead."""
        require(not self.buckling, "", "parts_of_files.only_buckling")
        require(not self.other, "", "listings.not_modal")
        # Its other tables would otherwise be searched for a column of frequencies.
        require(not re.search(_NASTRAN_PAGE, self.text), "", "listings.no_nastran_table")

    def unread(self) -> list[Message]:
        """The names of the first table of buckling factors, and of the first of another kind."""
        names = []
        if self.buckling:
            line = self.text.count("\n", 0, min(self.buckling)) + 1
            names.append(Message.note("parts_of_files.buckling_table", line=line))
        if self.other:
            line = self.text.count("\n", 0, min(self.other)) + 1
            names.append(Message.note("parts_of_files.other_analysis", line=line))
        return names

    @cached_property
    def _is_nastran_buckling(self) -> bool:
        return any(re.search(pattern, self.text) for pattern in _NASTRAN_BUCKLING)

    @cached_property
    def _ansys_analyses(self) -> tuple[list[int], list[str]]:
        found = list(re.finditer(_ANSYS_ANALYSIS, self.text))
        return [m.start() for m in found], [m[1] or m[2] or "MODAL" for m in found]
