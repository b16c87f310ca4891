"""Refining a model until each of several quantities has settled, which is to stop changing."""

import math
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass, replace
from itertools import islice
from typing import Generic, TypeVar

from ...model import AccuracyError
from ...model.messages import Message

Key = TypeVar("Key", bound=Hashable)
Model = TypeVar("Model")  # one level of refinement
Detail = TypeVar("Detail")  # whatever is found together with a value

# The last ring mesh has 27 times the elements of the first. What still changes there is singular.
_MOST_LEVELS = 7
_ROUND_OFF = 2e-9  # the relative round-off error of a root


@dataclass(frozen=True)
class Settled(Generic[Model, Detail]):
    """A quantity with its error, or else the `reason` why it cannot be given.

    An infinite value stands for a limit that does not exist. The error is None if the method has
    only one level of refinement.
    """

    value: float = math.nan
    error: float | None = None
    source: tuple[Model, Detail] | None = None  # None if there is no value
    reason: Message | None = None

    @property
    def exists(self) -> bool:
        return self.reason is None and math.isfinite(self.value)

    @property
    def level(self) -> Model:
        """The level of refinement that gave the value."""
        assert self.source
        return self.source[0]

    @property
    def detail(self) -> Detail:
        """What was found together with the value."""
        assert self.source
        return self.source[1]


def settle(
    levels: Iterable[Model],
    evaluate: Callable[[Model], Mapping[Key, tuple[float, Detail]]],
    allowed: Callable[[Key, dict[Key, float]], float],
    essential: Callable[[Key], bool] = lambda key: True,
) -> dict[Key, Settled[Model, Detail]]:
    """Take each quantity from the first level at which it changed by no more than is `allowed`.

    `evaluate` gives the value and the detail of each key. Refinement stops when all `essential`
    keys have settled. An AccuracyError on the first level is raised. On a later level it ends the
    refinement, and becomes the reason of each quantity that has not settled.
    """
    found: dict[Key, Settled[Model, Detail]] = {}
    before: dict[Key, float] | None = None
    try:
        for level in islice(levels, _MOST_LEVELS):
            done = {key: item for key, item in found.items() if _has_settled(item)}
            found = {
                key: Settled(value, source=(level, detail))
                for key, (value, detail) in evaluate(level).items()
            }
            now = {key: item.value for key, item in found.items()}
            if before is not None:
                for key, value in now.items():
                    most = allowed(key, now) if key not in done and math.isfinite(value) else 0.0
                    earlier = before.get(key, math.nan)
                    found[key] = done.get(key) or _judged(found[key], earlier, most)
                if all(_has_settled(found[key]) for key in found if essential(key)):
                    break
            before = now
    except AccuracyError as error:
        if before is None:
            raise
        stopped: Settled[Model, Detail] = Settled(reason=error.full_message)
        return {key: item if _has_settled(item) else stopped for key, item in found.items()}
    return found


def _judged(found: Settled[Model, Detail], before: float, allowed: float) -> Settled[Model, Detail]:
    """The quantity with its error if it has changed little enough, and otherwise a reason."""
    value = found.value
    change = 0.0 if value == before else abs(value - before)
    if change <= allowed:
        error = change + _ROUND_OFF * abs(value) if math.isfinite(value) else 0.0
        return replace(found, error=error)
    if math.isfinite(change) and value:
        relative = change / abs(value)
        return Settled(reason=Message.note("limit_search.still_changing", change=relative))
    return Settled(reason=Message.note("limit_search.comes_and_goes"))


def _has_settled(quantity: Settled[Model, Detail]) -> bool:
    return quantity.error is not None
