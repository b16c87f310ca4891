"""The harness: one function and one result type for each analysis."""

from .comparison import Comparison, compare
from .convergence import Convergence, converge
from .exporting import Export, export
from .fitting import TensioningFit, fit_tension
from .limit_types import Limits
from .operating import compare_limits, limits
from .richardson import GridConvergence, gci
from .single import Modes, Stresses, modes, stresses
from .sweeps import Sweep, sweep
from .tensioning import Tensioning, tension
from .validation import Validation, validate
from .waves import Campbell, campbell

__all__ = [
    "Campbell",
    "Comparison",
    "Convergence",
    "Export",
    "GridConvergence",
    "Limits",
    "Modes",
    "Stresses",
    "Sweep",
    "Tensioning",
    "TensioningFit",
    "Validation",
    "campbell",
    "compare",
    "compare_limits",
    "converge",
    "export",
    "fit_tension",
    "gci",
    "limits",
    "modes",
    "stresses",
    "sweep",
    "tension",
    "validate",
]
