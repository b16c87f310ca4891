"""The harness: one function and one result type for each analysis."""

from .comparison import Comparison, compare
from .convergence import Convergence, converge
from .fitting import TensioningFit, fit_tension
from .limit_types import Limits
from .operating import compare_limits, limits
from .richardson import GridConvergence, gci
from .single import Modes, Stresses, modes, stresses
from .sweeps import Sweep, sweep
from .tensioning import Tensioning, tension
from .waves import Campbell, campbell

__all__ = [
    "Campbell",
    "Comparison",
    "Convergence",
    "GridConvergence",
    "Limits",
    "Modes",
    "Stresses",
    "Sweep",
    "Tensioning",
    "TensioningFit",
    "campbell",
    "compare",
    "compare_limits",
    "converge",
    "fit_tension",
    "gci",
    "limits",
    "modes",
    "stresses",
    "sweep",
    "tension",
]
