"""The one loop that refines until an error is small enough. Each method estimates its own."""

import math
from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from .errors import AccuracyError

T = TypeVar("T")
# Any of our elements gains more than this at a level, until round-off sets in.
_LEAST_GAIN = 0.8
_PATIENCE = 3  # levels; an estimate may pause for two while a mode's make-up changes


class Refined(NamedTuple, Generic[T]):
    result: T | None  # of the last level that was tried
    error: float  # the least that was reached


def refine(
    attempts: Iterable[tuple[float, T]], tolerance: float, patience: float = _PATIENCE
) -> Refined[T]:
    """Take (error, result) from ever finer levels, and no more than are needed.

    It stops within `tolerance`, at the last level, or after `patience` levels without a gain. An
    infinite error is that of a level which cannot be judged yet.
    """
    best, stalled, result = math.inf, 0, None
    for error, result in attempts:
        if error <= tolerance:
            return Refined(result, error)
        stalled = stalled + 1 if math.isfinite(best) and error > _LEAST_GAIN * best else 0
        best = min(best, error)
        if stalled >= patience:
            break
    return Refined(result, best)


def first_within(
    method: str, rtol: float, attempts: Iterable[tuple[float, T]], patience: float = _PATIENCE
) -> T:
    """The first result whose relative error is within `rtol`, or else an AccuracyError."""
    result, error = refine(attempts, rtol, patience)
    if result is None or error > rtol:
        raise AccuracyError.short_of(method, rtol, error)
    return result
