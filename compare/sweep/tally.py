"""How each method did on each mode over the points of a sweep."""

from collections.abc import Iterable
from dataclasses import dataclass

from ..verdicts import ModeRow, QuantityRow


@dataclass
class Tally:
    """Counts of rows. `buckled` counts those whose reference has buckled, whatever the verdict."""

    method: str
    subject: str
    passed: int = 0
    failed: int = 0
    undecided: int = 0
    buckled: int = 0
    buckling_missed: int = 0  # buckled modes that the method found stable
    worst_discrepancy: float | None = None


class Tallies:
    def __init__(self) -> None:
        self._by_key: dict[tuple[str, str], Tally] = {}

    def add(self, rows: Iterable[ModeRow | QuantityRow]) -> None:
        for row in rows:
            key = row.method, row.subject
            tally = self._by_key.setdefault(key, Tally(*key))
            if is_buckled(row):
                tally.buckled += 1
                tally.buckling_missed += row.verdict == "fail"
            else:
                tally.passed += row.verdict == "pass"
                tally.failed += row.verdict == "fail"
                tally.undecided += row.verdict == "undecided"
            known = [d for d in (tally.worst_discrepancy, row.discrepancy) if d is not None]
            tally.worst_discrepancy = max(known, key=abs, default=None)

    def all(self) -> tuple[Tally, ...]:
        return tuple(self._by_key.values())


def is_buckled(row: ModeRow | QuantityRow) -> bool:
    return isinstance(row, ModeRow) and row.reference_hz is None
