"""From a method's rows on the suite to its scores."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import median

from ..verdicts import ModeRow

_ROUND_OFF = 1e-9  # of omega^2, by which an upper bound may fall short of its reference


@dataclass(frozen=True, kw_only=True)
class Trial:
    """One disc of the suite by one method. Its `outcome` is solved, declined or failed."""

    family: str
    case: str
    outcome: str
    message: str | None = None
    seconds: float | None = None
    rows: tuple[ModeRow, ...] = ()
    missing: int = 0  # modes that the method did not give
    below: int = 0  # modes that it puts below the reference's error bar


@dataclass(frozen=True, kw_only=True)
class Score:
    """A method's scores. An error is the size of a stable mode's discrepancy in frequency."""

    name: str  # of a family, or of a method
    cases: int
    declined: int
    failed: int
    modes: int  # of the discs that were solved, whether the method gave them or not
    worst_error: float | None
    median_error: float | None
    within_1_percent: int
    within_5_percent: int
    diameters_within_1_percent: tuple[int, ...]  # the n for which that holds on every such disc
    diameters_within_5_percent: tuple[int, ...]
    buckled: int
    missed_buckling: int
    false_buckling: int
    upper_bound: bool | None
    median_seconds: float | None


def is_below(omega_squared: float, reference: float, error: float, scale: float) -> bool:
    return omega_squared < reference - error - _ROUND_OFF * max(abs(reference), scale)


def _holds(row: ModeRow, tolerance: float) -> bool:
    """Whether a row is within the tolerance, or both sides find that the mode has buckled."""
    if row.frequency_hz is None or row.reference_hz is None:
        return row.frequency_hz is row.reference_hz
    return row.discrepancy is not None and abs(row.discrepancy) <= tolerance


def score(name: str, trials: Sequence[Trial]) -> Score:
    solved = [trial for trial in trials if trial.outcome == "solved"]
    rows = [row for trial in solved for row in trial.rows]
    errors = [
        abs(row.discrepancy) for row in rows if row.discrepancy is not None and row.reference_hz
    ]

    def diameters_within(tolerance: float) -> tuple[int, ...]:
        holding = [row.nodal_diameters or 0 for row in rows if _holds(row, tolerance)]
        return tuple(n for n in sorted(set(holding)) if holding.count(n) == len(solved))

    return Score(
        name=name,
        cases=len(trials),
        declined=sum(trial.outcome == "declined" for trial in trials),
        failed=sum(trial.outcome == "failed" for trial in trials),
        modes=len(rows) + sum(trial.missing for trial in solved),
        worst_error=max(errors, default=None),
        median_error=median(errors) if errors else None,
        within_1_percent=sum(_holds(row, 0.01) for row in rows),
        within_5_percent=sum(_holds(row, 0.05) for row in rows),
        diameters_within_1_percent=diameters_within(0.01),
        diameters_within_5_percent=diameters_within(0.05),
        buckled=sum(row.reference_hz is None for row in rows),
        missed_buckling=sum(r.reference_hz is None and r.frequency_hz is not None for r in rows),
        false_buckling=sum(r.reference_hz is not None and r.frequency_hz is None for r in rows),
        upper_bound=not any(trial.below for trial in solved) if rows else None,
        median_seconds=median(trial.seconds or 0 for trial in solved) if solved else None,
    )
