"""The table of views: how each type of result becomes a document."""

from collections.abc import Callable

from ... import compare
from ..display import Units
from ..document import Document
from .benchmarks import benchmark
from .comparisons import comparison
from .limits import campbell, limits
from .solutions import export, modes, stresses
from .studies import convergence, grid_convergence, sweep
from .tensioning import fit, tensioning
from .validation import validation

_VIEWS: dict[type, Callable[..., Document]] = {
    compare.Modes: modes,
    compare.Stresses: stresses,
    compare.Export: export,
    compare.Comparison: comparison,
    compare.Validation: validation,
    compare.Convergence: convergence,
    compare.GridConvergence: grid_convergence,
    compare.Benchmark: benchmark,
    compare.Sweep: sweep,
    compare.Limits: limits,
    compare.Campbell: campbell,
    compare.Tensioning: tensioning,
    compare.TensioningFit: fit,
}


def view(result: object, units: Units) -> Document:
    return _VIEWS[type(result)](result, units)
