"""How much each reading of a tap test counts in a fit, and how sure the fit's result is."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...model import Mode
from ...model.schema import Array
from .sheet import TAP_RESOLUTION

_BELOW_TWO_SIGMA = 0.97725  # the probability that a normal variable is below its mean plus 2 sigma
_SIGNIFICANT = 0.05  # A scatter that is less likely than this refutes the stated uncertainties.


class Weights(NamedTuple):
    uncertainties: Array  # the relative standard uncertainty of each reading
    are_stated: bool  # whether the user gave them all

    @classmethod
    def of(cls, readings: Sequence[Mode]) -> "Weights":
        """No reading counts as better than a tap test can be, or than its own digits."""
        stated = [(mode.uncertainty_hz or 0.0) / (mode.frequency_hz or 1.0) for mode in readings]
        rounded = [mode.rounding / math.sqrt(3) for mode in readings]
        return cls(np.maximum(np.maximum(stated, rounded), TAP_RESOLUTION), all(stated))

    def widening(self, residuals: Array, unknowns: int) -> float:
        """The factor on the standard errors for the scatter of the weighted `residuals`.

        Stated uncertainties are believed unless the scatter refutes them. A scatter from a few
        readings is itself uncertain, so Student's t widens it. Two standard errors then cover the
        truth in 95% of tests.
        """
        from scipy.special import chdtrc, stdtrit

        redundant, chi_squared = len(residuals) - unknowns, float(residuals @ residuals)
        if redundant < 1 or (self.are_stated and chdtrc(redundant, chi_squared) > _SIGNIFICANT):
            return 1.0
        student = float(stdtrit(redundant, _BELOW_TWO_SIGMA)) / 2
        return max(1.0, student * math.sqrt(chi_squared / redundant))
