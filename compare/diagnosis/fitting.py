"""A hypothesis: one cause or two, with the sizes that fit the outside frequencies best."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...model import InputError
from ...model.schema import Array
from .causes import Cause, Mistake, Model
from .misfit import Misfit, Observed

_STEP = 0.02  # in a cause's size, for its derivative: small, but far above the solver's error
_ITERATIONS = 8  # Gauss-Newton takes two or three, as each size acts almost linearly.
_SETTLED = 3e-4  # in ln f: a step that moves no frequency by more ends the fit


@dataclass(frozen=True)
class Hypothesis:
    causes: tuple[Cause, ...]
    sizes: tuple[float, ...]
    misfit: Misfit

    @property
    def freedoms(self) -> int:
        """How many numbers were fitted. A mesh's error has a level and a rise."""
        return sum(2 if c.mistake is Mistake.MESH else bool(c.bounds) for c in self.causes)


def model_of(base: Model, causes: Sequence[Cause], sizes: Sequence[float]) -> Model:
    for cause, size in zip(causes, sizes):
        base = cause.apply(base, size)
    return base


def fitted(
    observed: Observed, base: Model, causes: Sequence[Cause], start: Sequence[float] = ()
) -> Hypothesis | None:
    """By Gauss-Newton steps with Broyden's update. None if the causes give no model."""

    def misfit(sizes: Array) -> Misfit | None:
        try:
            return observed.misfit(model_of(base, causes, sizes.tolist()))
        except InputError:  # The case cannot have such a value.
            return None

    free = [i for i, cause in enumerate(causes) if cause.bounds]
    low, high = np.transpose([cause.bounds or (0.0, 0.0) for cause in causes])
    sizes = np.clip(start or np.zeros(len(causes)), low, high)
    if (best := misfit(sizes)) is None:
        return None
    slopes = np.zeros((len(best.gaps), len(causes)))
    for i in free:
        step = _STEP if sizes[i] + _STEP <= high[i] else -_STEP
        if (near := misfit(sizes + step * np.eye(len(causes))[i])) is not None:
            slopes[:, i] = (near.gaps - best.gaps) / step
    damping = 1.0
    for _ in range(_ITERATIONS if free else 0):
        move = np.clip(sizes - damping * np.linalg.lstsq(slopes, best.gaps)[0], low, high) - sizes
        if np.abs(slopes @ move).max() < _SETTLED:
            break
        if (trial := misfit(sizes + move)) is not None:
            slopes += np.outer(trial.gaps - best.gaps - slopes @ move, move) / (move @ move)
        if trial is None or math.hypot(*trial.gaps) >= math.hypot(*best.gaps):
            damping /= 2
        else:
            sizes, best, damping = sizes + move, trial, 1.0
    return Hypothesis(tuple(causes), tuple(sizes.tolist()), best)
