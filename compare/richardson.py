"""The grid convergence index, by the procedure of Celik et al. (2008)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..model.errors import require

_LOWEST_ORDER = 1e-3  # Differences that shrink more slowly count as not shrinking.
_LARGEST_EXPONENT = 300  # of e, in a grid ratio's power, which then cannot overflow


@dataclass(frozen=True)
class GridConvergence:
    """`behaviour` is monotone, oscillatory, divergent or round-off. `gci` is relative."""

    behaviour: str
    order: float | None = None
    extrapolated: float | None = None
    gci: float | None = None


def gci(
    values: Sequence[float],
    sizes: Sequence[float] | None = None,
    *,
    cells: Sequence[float] | None = None,
    dimension: int = 2,
    safety: float = 1.25,
    round_off: float = 1e-12,
) -> GridConvergence:
    """Apparent order, Richardson extrapolation and fine-grid GCI of any solver's numbers.

    Give the grids' element `sizes`, or their counts of `cells` and the `dimension`, in any order
    and with any ratios. The three finest are used. No order is claimed for values that diverge,
    or that differ by less than `round_off` of their size.
    """
    from scipy.optimize import brentq

    require((sizes is None) != (cells is None), "sizes", "give either sizes or cells")
    grids = list(cells if sizes is None else sizes)  # type: ignore[arg-type]
    require(len(values) == len(grids) >= 3, "values", "give three or more, one for each grid")
    require(all(map(math.isfinite, values)), "values", "must be finite")
    require(
        all(0 < g < math.inf for g in grids) and len(set(grids)) == len(grids),
        "sizes",
        "must be positive and distinct",
    )
    steps = [count ** (-1 / dimension) for count in grids] if sizes is None else grids
    (h1, f1), (h2, f2), (h3, f3) = sorted(zip(steps, values))[:3]
    fine, coarse = f2 - f1, f3 - f2
    if abs(fine) <= round_off * abs(f1):
        return GridConvergence("round-off", extrapolated=f1)
    r21, r32, sign = h2 / h1, h3 / h2, math.copysign(1, coarse / fine)

    def excess(p: float) -> float:
        """By how much more order p shrinks the differences than they were seen to shrink."""
        return (r32**p - sign) / (1 - sign * r21**-p) - abs(coarse / fine)

    highest = _LARGEST_EXPONENT / math.log(max(r21, r32, 3))
    if excess(_LOWEST_ORDER) >= 0:
        return GridConvergence("divergent")
    order = highest if excess(highest) < 0 else brentq(excess, _LOWEST_ORDER, highest, xtol=1e-14)
    correction = -fine / (r21**order - 1)
    index = safety * abs(correction / f1) if f1 else None
    return GridConvergence(
        behaviour="monotone" if sign > 0 else "oscillatory",
        order=order,
        extrapolated=f1 + correction,
        gci=index,
    )
