"""Error estimates from a sequence of meshes."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..model.refinement import first_within
from ..model.results import StressProfile
from ..model.schema import Array

ROUND_OFF = 1.5e-11  # relative round-off in omega^2
_NO_STRESS = 1e-2  # Pa; a change below this is round-off in a disc that has no stress
_SAFETY = 1.25  # Roache's factor for a study of three meshes
# Only this fraction of the observed order is used, because coarse meshes overstate the order.
_ORDER_TRUSTED = 0.8


def mesh_error(values: Sequence[Array], refinements: Sequence[float], order: float) -> Array:
    """The error of the last of three results, for an element of the given order.

    This is Richardson's estimate, at an order below both the observed and the theoretical one. The
    last two results may agree by chance, so the estimate is never less than the error that the
    first two results predict for the third.
    """
    first, second = np.abs(np.diff(values[-3:], axis=0))
    coarse, fine = refinements[-2] / refinements[-3], refinements[-1] / refinements[-2]
    orders = np.linspace(0.5, order, 40)
    shrinkage = fine**orders * (coarse**orders - 1) / (fine**orders - 1)
    observed = np.interp(first / (second + 1e-300), shrinkage, orders)
    from_last = second / (fine ** np.maximum(_ORDER_TRUSTED * observed, 1.0) - 1)
    return _SAFETY * np.maximum(from_last, first / ((coarse**order - 1) * fine**order))


def converged_profile(method: str, rtol: float, profiles: Iterable[StressProfile]) -> StressProfile:
    """The first profile whose change from the previous one is within `rtol` of its peak stress."""

    def attempts() -> Iterator[tuple[float, StressProfile]]:
        for coarse, fine in pairwise(profiles):
            before, now = (np.array([p.radial_pa, p.hoop_pa]) for p in (coarse, fine))
            change = float(np.nanmax(np.abs(now - before)))
            largest = max(float(np.nanmax(np.abs(now))), _NO_STRESS / rtol)
            yield change / largest, replace(fine, error_pa=change)

    return first_within(method, rtol, attempts())
