"""A point load on the rim as a series of cosines: 1 / (2 pi) + the sum of cos(n theta) / pi."""

import numpy as np

from ..model.harmonics import FourierSum

PAPERS_LAST_HARMONIC = 10
# Harmonics beyond this multiple of the last one make up less than 1e-3 of the tail.
_TAIL_SPAN = 60


def truncated_series(last: int, tail: int) -> FourierSum:
    """The papers' sum, which stops at n = 10 whatever is asked for."""
    return _up_to(PAPERS_LAST_HARMONIC)


def _up_to(last: int) -> FourierSum:
    return FourierSum(list(range(last + 1)), np.r_[0.5, np.ones(last)] / np.pi)


def whole_series(last: int, tail: int) -> FourierSum:
    """Each harmonic up to `last`, and `tail` more that represent all the rest.

    At large n a harmonic's compliance falls as 1 / n^3. The factor on 1 / n^3 varies slowly with ln
    n, so it is interpolated between the tail's harmonics and held constant beyond them.
    """
    from scipy.interpolate import CubicSpline

    far = np.unique(np.round((last + 1) * np.geomspace(1, _TAIL_SPAN, tail)))
    every = np.arange(last + 1, far[-1])
    shares = CubicSpline(np.log(far), np.eye(len(far)))(np.log(every))
    weights = every**-3.0 @ shares
    weights[-1] += 1 / (2 * (far[-1] - 0.5) ** 2)
    near = _up_to(last)
    return FourierSum([*near.orders, *map(int, far)], np.r_[near.weights, weights * far**3 / np.pi])
