"""Refining a method until each of several quantities has settled, each by itself."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from ...model import AccuracyError

T = TypeVar("T")
_MOST_LEVELS = 7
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
    found: dict[Hashable, Settled] = {}
    before: dict[Any, float] | None = None
    try:
        for level in islice(levels, _MOST_LEVELS):
            results = evaluate(level)
            now = {key: value for key, (value, _) in results.items()}
            found = {key: found[key] for key in now if key in found and _is_done(found[key])}
            for key in now.keys() - found.keys():
                value, detail = results[key]
                if before is None:
                    found[key] = Settled(value, None, level, detail)
                    continue
                change = _change(value, before.get(key, math.nan))
                if change <= (allowed(key, now) if math.isfinite(value) else 0):
                    error = change + _ROUND_OFF * abs(value) if math.isfinite(value) else 0.0
                    found[key] = Settled(value, error, level, detail)
                else:
                    found[key] = Settled(reason=_unsettled(value, change))
            if before is not None and all(_is_done(found[key]) for key in now if essential(key)):
                break
            before = now
    except AccuracyError as error:
        if before is None:
            raise
        found = {
            k: s if _is_done(s) else Settled(reason=as_reason(error)) for k, s in found.items()
        }
    return {key: found[key] for key in now}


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
