"""The loop that refines a model until its error is small enough. The method estimates the error."""

import math
from collections.abc import Iterable
from typing import Generic, NamedTuple, TypeVar

from .errors import AccuracyError

T = TypeVar("T")
# Each refinement of our elements brings the error below this fraction of the best so far, until
# round-off takes over.
_LEAST_GAIN = 0.8
_PATIENCE = 3  # levels; an estimate may stand still for two while a mode changes its shape


class Refined(NamedTuple, Generic[T]):
    result: T | None  # the result of the last level that was tried
    error: float  # the smallest error that any level reached


def refine(
    attempts: Iterable[tuple[float, T]], tolerance: float, patience: float = _PATIENCE
) -> Refined[T]:
    """Take (error, result) from ever finer levels, and solve no more levels than are needed.

    The loop stops when the error is within `tolerance`, at the last level, or after `patience`
    levels that did not reduce the error. A level whose error cannot be estimated yet has the
    error infinity.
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
