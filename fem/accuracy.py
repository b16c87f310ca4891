"""Error estimates from a sequence of meshes, and the loop that refines until they are small."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

import numpy as np

from ..model import AccuracyError
from ..model.schema import Array

T = TypeVar("T")
ROUND_OFF = 1.5e-11  # of omega^2, relative


def mesh_error(values: Sequence[Array], refinements: Sequence[float], order: float) -> Array:
    """The error of the last of three results, for an element of the given order.

    It is Richardson's estimate at an order below both the observed and the theoretical one. Two
    results may agree by chance, so it is never less than the first two predict for the third.
    """
    first, second = np.abs(np.diff(values[-3:], axis=0))
    coarse, fine = refinements[-2] / refinements[-3], refinements[-1] / refinements[-2]
    orders = np.linspace(0.5, order, 40)
    shrinkage = fine**orders * (coarse**orders - 1) / (fine**orders - 1)
    observed = np.interp(first / (second + 1e-300), shrinkage, orders)
    from_last = second / (fine ** np.maximum(0.8 * observed, 1.0) - 1)
    return 1.25 * np.maximum(from_last, first / ((coarse**order - 1) * fine**order))


def first_within(method: str, rtol: float, attempts: Iterable[tuple[float, T]]) -> T:
    """The first attempt whose relative error is within `rtol`."""
    best, stalled = np.inf, 0
    for error, result in attempts:
        if error <= rtol:
            return result
        stalled = stalled + 1 if np.isfinite(best) and error > 0.8 * best else 0
        best = min(best, error)
        if stalled == 3:
            break
    raise AccuracyError.short_of(method, rtol, best)


def settled(
    method: str, rtol: float, results: Iterable[T], values: Callable[[T], Array]
) -> tuple[T, float]:
    """The first field that differs from the one before by under `rtol` of its largest value."""

    def attempts() -> Iterable[tuple[float, tuple[T, float]]]:
        before = None
        for result in results:
            now = values(result)
            if before is not None:
                change = float(np.nanmax(np.abs(now - before)))
                # Stress below a pascal is round-off in a disc that has none.
                yield change / max(float(np.nanmax(np.abs(now))), 1e-2 / rtol), (result, change)
            before = now

    return first_within(method, rtol, attempts())
