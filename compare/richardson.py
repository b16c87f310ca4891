"""The grid convergence index, by the procedure of Celik et al. (2008)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from ..methods.analysis import Result
from ..model.errors import require

_LOWEST_ORDER = 1e-3  # Differences that shrink more slowly count as not shrinking.
_LARGEST_EXPONENT = 300  # keeps a power of the grid ratio below e^300, so it cannot overflow


@dataclass(frozen=True)
class GridConvergence(Result):
    """The result of `gci`. What does not exist is None.

    Attributes
    ----------
    behaviour : {"monotone", "oscillatory", "divergent", "round-off"}
        How the three finest values behave.
    order : float or None
        The apparent order.
    extrapolated : float or None
        In the values' unit.
    gci : float or None
        Relative to the finest value.

    Examples
    --------
    >>> round(gci([1.01, 1.04, 1.16], sizes=[1, 2, 4]).extrapolated, 9)
    1.0
    """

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
    """Apparent order, Richardson extrapolation and fine-grid convergence index.

    The grids may come in any order and with any ratios. The three finest are used.

    Parameters
    ----------
    values : sequence of float
        One for each grid, in any one unit.
    sizes : sequence of float, optional
        The grids' element sizes, in any one unit.
    cells : sequence of float, optional
        Their counts of cells, in place of `sizes`.
    dimension : int
        The dimension of the space that the cells fill.
    safety : float
        The index's factor of safety.
    round_off : float
        Values that differ by less than this, relative, have no order.

    Returns
    -------
    GridConvergence
        With no order if the values diverge.

    Examples
    --------
    >>> round(gci([6.063, 5.972, 5.863], cells=[18000, 8000, 4500]).order, 2)
    1.53
    """
    from scipy.optimize import brentq

    require(sizes is not None or cells is not None, "sizes", "converge.sizes_missing")
    require(sizes is None or cells is None, "sizes", "converge.sizes_and_cells")
    grids = list(cells if sizes is None else sizes)  # type: ignore[arg-type]
    require(len(values) == len(grids) >= 3, "values", "converge.three_values")
    require(all(map(math.isfinite, values)), "values", "converge.finite_values")
    require(all(0 < g < math.inf for g in grids), "sizes", "converge.sizes_positive")
    require(len(set(grids)) == len(grids), "sizes", "converge.sizes_distinct")
    steps = [count ** (-1 / dimension) for count in grids] if sizes is None else grids
    (h1, f1), (h2, f2), (h3, f3) = sorted(zip(steps, values))[:3]
    fine, coarse = f2 - f1, f3 - f2
    if abs(fine) <= round_off * abs(f1):
        return GridConvergence("round-off", extrapolated=f1)
    r21, r32, sign = h2 / h1, h3 / h2, math.copysign(1, coarse / fine)

    def excess(p: float) -> float:
        """The ratio of the two differences that the order p predicts, less the observed one."""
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
