"""The table of views: how each type of result becomes a document."""

from collections.abc import Callable
from typing import Any

from .. import compare
from . import view_comparisons, view_limits, view_solutions, view_studies
from .display import Units
from .document import Document

_VIEWS: dict[type, Callable[[Any, Units], Document]] = {
    compare.Modes: view_solutions.modes,
    compare.Stresses: view_solutions.stresses,
    compare.Export: view_solutions.export,
    compare.Comparison: view_comparisons.comparison,
    compare.Validation: view_comparisons.validation,
    compare.Convergence: view_studies.convergence,
    compare.Sweep: view_studies.sweep,
    compare.Limits: view_limits.limits,
    compare.Campbell: view_limits.campbell,
    compare.Tensioning: view_limits.tensioning,
    compare.TensioningFit: view_limits.fit,
}


def view(result: object, units: Units) -> Document:
    return _VIEWS[type(result)](result, units)
