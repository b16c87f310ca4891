"""Numbers as the solvers print them, in the formats of Fortran."""

import math
import re

from ...model.messages import Message

REAL = re.compile(r"[-+]?(\d+\.\d*|\.\d+|\d+(?=[ED]))([ED]?[-+]\d+)?", re.IGNORECASE)
_COMPLETE = re.compile(r"-?\d\.\d+(?:E[-+]\d{2,3}|[-+]\d{3})", re.ASCII)


class DamagedTableError(Exception):
    """A solver's table cannot be right. The caller decides how to report that."""

    def __init__(self, reason: Message) -> None:
        super().__init__(reason)
        self.reason = reason

    @classmethod
    def at_row(cls, line: str) -> "DamagedTableError":
        return cls(Message.note("listings.unreadable_row", row=line.strip()[:60]))


def real(field: str) -> float:
    """Fortran may write D for E, and it drops the E before an exponent of three digits."""
    try:
        return float(field)
    except ValueError:
        return float(re.sub(r"[ED]?([-+]\d+)$", r"e\1", field.upper()))


def calculix_values(fields: list[str], count: int) -> list[float] | None:
    """The numbers in a row of CalculiX. None unless there are `count`, all complete and finite."""
    if len(fields) != count or not all(map(_COMPLETE.fullmatch, fields)):
        return None
    values = [real(field) for field in fields]
    return values if all(map(math.isfinite, values)) else None
