"""Refining a method until each of several quantities has settled, each by itself."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from ...model import AccuracyError
from ...model.refinement import refine

T = TypeVar("T")
_MOST_LEVELS = 7  # A ring then has 27 times its first elements; what still moves is singular.
_ROUND_OFF = 2e-9  # of a root, relative


@dataclass(frozen=True)
class Settled:
    """A quantity and the level that gave it; or, with a `reason`, one that cannot be given.

    An infinite value is a limit that does not exist. A method with one level has no error.
    """

    value: float = math.nan
    error: float | None = None
    level: Any = None
    detail: Any = None
    reason: str | None = None

    @property
    def exists(self) -> bool:
        return self.reason is None and math.isfinite(self.value)


def settle(
    levels: Iterable[T],
    evaluate: Callable[[T], Mapping[Any, tuple[float, Any]]],
    allowed: Callable[[Any, dict[Any, float]], float],
    essential: Callable[[Any], bool] = lambda key: True,
) -> dict[Hashable, Settled]:
    """Each quantity from the first level at which it changed by no more than is `allowed`.

    `evaluate` gives each key's value and any detail. Refinement goes on for the `essential` keys
    only. An AccuracyError on the first level is raised; on a later one it ends the refinement.
    """

    def attempts() -> Iterator[tuple[float, dict[Hashable, Settled]]]:
        found: dict[Hashable, Settled] | None = None
        before: dict[Any, float] = {}
        try:
            for level in islice(levels, _MOST_LEVELS):
                results = evaluate(level)
                now = {key: value for key, (value, _) in results.items()}
                if found is None:
                    found = {k: Settled(now[k], level=level, detail=results[k][1]) for k in now}
                    yield math.inf, found
                else:
                    done = {key: found[key] for key in found if _is_done(found[key])}
                    found = {
                        key: done.get(key)
                        or _judged(
                            Settled(now[key], level=level, detail=results[key][1]),
                            before.get(key, math.nan),
                            partial(allowed, key, now),
                        )
                        for key in now
                    }
                    is_over = all(_is_done(found[key]) for key in now if essential(key))
                    yield 0.0 if is_over else math.inf, found
                before = now
        except AccuracyError as error:
            if found is None:
                raise
            stopped = Settled(reason=as_reason(error))
            yield math.inf, {key: s if _is_done(s) else stopped for key, s in found.items()}

    return refine(attempts(), tolerance=0.0).result or {}


def _judged(found: Settled, before: float, allowed: Callable[[], float]) -> Settled:
    value, change = found.value, _change(found.value, before)
    if not change <= (allowed() if math.isfinite(value) else 0):
        return Settled(reason=_unsettled(value, change))
    return replace(found, error=change + _ROUND_OFF * abs(value) if math.isfinite(value) else 0.0)


def _is_done(settled: Settled) -> bool:
    return settled.error is not None


def _change(value: float, before: float) -> float:
    return 0.0 if value == before else abs(value - before)


def _unsettled(value: float, change: float) -> str:
    if not (math.isfinite(change) and value):
        return "it does not settle: it comes and goes as the model is refined"
    return (
        f"it does not settle: the last refinement moved it by {change / abs(value):.1e} of itself"
    )


def as_reason(error: Exception) -> str:
    text = str(error).rstrip(".")
    return text[:1].lower() + text[1:]
