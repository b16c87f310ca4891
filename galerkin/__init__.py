"""The analytical side: Galerkin's method, Bessel functions, transfer matrices, closed forms."""

from .supplied import TrialFunctions

__all__ = ["TrialFunctions"]
