"""The harness: one function and one result type for each analysis."""

from ..limits.campbell import Campbell, campbell
from ..limits.operating import limits
from ..limits.results import Limits
from ..limits.tensioning.design import Tensioning, tension
from ..limits.tensioning.fitting import TensioningFit, fit_tension
from ..methods.exporting import Export, export
from ..methods.matrices import Matrices, matrices
from ..methods.single import Modes, Stresses, modes, stresses
from .benchmark.run import Benchmark, benchmark
from .comparison import compare
from .convergence import Convergence, converge
from .operating import compare_limits
from .result import Comparison
from .richardson import GridConvergence, gci
from .sweep.run import Sweep, sweep
from .validation.run import Validation, validate

__all__ = [
    "Benchmark",
    "Campbell",
    "Comparison",
    "Convergence",
    "Export",
    "GridConvergence",
    "Limits",
    "Matrices",
    "Modes",
    "Stresses",
    "Sweep",
    "Tensioning",
    "TensioningFit",
    "Validation",
    "benchmark",
    "campbell",
    "compare",
    "compare_limits",
    "converge",
    "export",
    "fit_tension",
    "gci",
    "limits",
    "matrices",
    "modes",
    "stresses",
    "sweep",
    "tension",
    "validate",
]
