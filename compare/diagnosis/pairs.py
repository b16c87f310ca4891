"""Which two causes together are worth fitting, judged as if their effects on ln f added up."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from ...model import InputError, Mode
from ...model.schema import Array
from .causes import Cause, Mistake, Model
from .fitting import Hypothesis
from .misfit import Observed, mesh_terms

_STEP = 0.1  # in a fitted cause's size, over which its effect is measured
_MOST_FITTED = 8  # pairs; each takes about ten solves of the plain disc

Effect = dict[object, float]  # by label: the change in ln f, for a fitted cause per unit of size


def promising_pairs(
    observed: Observed, base: Model, singles: Sequence[Hypothesis]
) -> Iterator[tuple[tuple[Cause, ...], tuple[float, ...]]]:
    """The pairs that would fit best, each in the order of `singles`, with its first sizes."""
    order = [single.causes[0] for single in singles]
    effects = {cause: _effect(observed, base, cause) for cause in order}
    found: dict[tuple[Cause, ...], tuple[float, tuple[float, ...]]] = {}
    for first, second in product(singles, order):
        if first.causes[0].excludes(second) or first.causes[0].mistake is Mistake.MESH:
            continue
        left, sizes = _combined(first, second, effects)
        pair = tuple(sorted(sizes, key=order.index))
        if left < found.get(pair, (np.inf,))[0]:
            found[pair] = left, tuple(sizes[cause] for cause in pair)
    ranked = sorted(found, key=lambda pair: found[pair][0])
    with_shown = [pair for pair in ranked if any(cause.is_shown for cause in pair)]
    for pair in (with_shown or ranked)[:_MOST_FITTED]:
        yield pair, found[pair][1]


def _effect(observed: Observed, base: Model, cause: Cause) -> Effect:
    step = 1.0 if not cause.bounds else _STEP if cause.bounds[1] >= _STEP else -_STEP
    try:
        after = observed.predicted(cause.apply(base, step))
    except InputError:
        return {}
    before = {mode.label: mode.omega_squared for mode in reversed(observed.predicted(base))}
    return {
        mode.label: np.log(mode.omega_squared / before[mode.label]) / (2 * step)
        for mode in reversed(after)
        if min(mode.omega_squared, before.get(mode.label, 0.0)) > 0
    }


def _combined(
    first: Hypothesis, second: Cause, effects: dict[Cause, Effect]
) -> tuple[float, dict[Cause, float]]:
    """The norm of the gaps that the two would leave, and their sizes."""
    from scipy.optimize import nnls

    (gaps, modes), sizes = first.misfit, {first.causes[0]: first.sizes[0], second: 0.0}
    if not second.bounds:
        gaps = gaps - _at(effects[second], modes)
    free = [cause for cause in sizes if cause.bounds]
    columns = [sign * _at(effects[cause], modes) for cause in free for sign in (1, -1)]
    if second.mistake is Mistake.MESH:
        columns += list(mesh_terms(modes).T)
    if not columns:
        return float(np.linalg.norm(gaps)), sizes
    amounts = nnls(np.transpose(columns), gaps, maxiter=500)[0]
    for i, cause in enumerate(free):
        assert cause.bounds
        size = float(np.clip(sizes[cause] + amounts[2 * i] - amounts[2 * i + 1], *cause.bounds))
        amounts[2 * i : 2 * i + 2], sizes[cause] = (size - sizes[cause], 0.0), size
    # Each fitted number takes up a share of any misfit, which says nothing for the pair.
    freedoms = len(free) + (2 if second.mistake is Mistake.MESH else 0)
    return float(np.linalg.norm(gaps - amounts @ columns)) * 1.5**freedoms, sizes


def _at(effect: Effect, modes: Sequence[Mode]) -> Array:
    return np.array([effect.get(mode.label, 0.0) for mode in modes])
