"""Trial functions that a user supplies, to benchmark a new approximate method."""

import inspect
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..model import DiscCase
from ..model.errors import require
from ..model.messages import Message
from ..model.results import Selection
from ..model.schema import Array
from .panels import Panels
from .trial import segments

# The next three limits are fractions of a function's largest value. Each is well above the
# round-off of the series that measures it. This one limits the last Chebyshev coefficients on a
# panel.
_RESOLVED = 1e-9
_JOINED = 1e-5  # This limits the jump in the value or the slope between panels.
_ZERO = 1e-7  # This limits the value or the slope on an edge that holds it at zero.

_QUANTITIES = Message.note("galerkin.deflection"), Message.note("galerkin.slope")  # by derivative


@dataclass(frozen=True)
class TrialFunctions:
    """A Galerkin method of your own, accepted wherever a method's name is.

    Parameters
    ----------
    name : str
        For tables and messages.
    functions : callable
        `functions(case, n)` returns the radial trial functions for n nodal diameters. Each maps
        an array of radii in m to an array. They must meet the edges' conditions on deflection and
        slope, and be smooth between band edges and thickness points. They are differentiated for
        you.
        `converge` uses ever more of them. If `functions` has a keyword `size`, it increases that.

    Examples
    --------
    >>> def powers(case, n):
    ...     return [lambda r, k=k: (r - case.disc.inner_radius) ** k for k in (2, 3, 4)]
    >>> mine = TrialFunctions("powers", powers)
    >>> compare(load_example("zhodzishsky"), [mine], diameters=2).verdict
    'pass'
    """

    name: str
    functions: Callable[..., Sequence[Callable[[Array], Array]]]


def is_sized(supplied: TrialFunctions) -> bool:
    return "size" in inspect.signature(supplied.functions).parameters


def functions_of(
    supplied: TrialFunctions, case: DiscCase, n: int, terms: int | None
) -> Sequence[Callable[[Array], Array]]:
    """The first `terms` trial functions, or those of that `size` if the user's code takes one."""
    if terms and is_sized(supplied):
        return supplied.functions(case, n, size=terms)
    return supplied.functions(case, n)[:terms]


def term_counts(
    supplied: TrialFunctions, case: DiscCase, selection: Selection, levels: int
) -> list[int]:
    """The numbers of terms for a convergence study. A fixed set of functions ends with them all."""
    least = selection.extent[1] + 1
    if is_sized(supplied):
        return [least + more for more in (1, 2, 4, 7, 11, 17, 26, 39)[:levels]]
    most = min(len(supplied.functions(case, n)) for n in selection.per_harmonic)
    return sorted({round(count) for count in np.linspace(min(least, most), most, levels)})


@dataclass(frozen=True, eq=False)
class SuppliedFunctions:
    case: DiscCase
    supplied: TrialFunctions
    terms: int | None = None
    alike_from = np.inf

    @property
    def cuts(self) -> Array:
        breaks = segments(self.case)
        inner = Panels.between(list(breaks[breaks > 0]), 60 / (breaks[-1] - breaks[0])).edges
        return np.r_[breaks[breaks == 0], inner]

    def at(self, n: int, r: Array) -> Array:
        panels, key = Panels(self.cuts), f"{self.supplied.name}, n = {n}"
        functions = functions_of(self.supplied, self.case, n, self.terms)
        require(len(functions), key, "galerkin.no_functions")
        nodes = panels.nodes
        values = np.array([(f(nodes.ravel()) + 0 * nodes.ravel()) for f in functions], dtype=float)
        sizes = np.abs(values).max(axis=1, keepdims=True)
        require(
            np.isfinite(sizes).all() and sizes.all(), key, "galerkin.function_zero_or_not_finite"
        )
        values = (values / sizes).reshape(-1, *nodes.shape)
        self._check(panels, values, n, key)
        return np.array([panels.evaluate(values, r, d).T for d in range(3)])

    def _check(self, panels: Panels, values: Array, n: int, key: str) -> None:
        """Refuse inadmissible functions.

        Their frequencies would be too low, but could look right.
        """
        disc, joints = self.case.disc, panels.edges[1:-1]
        span = disc.outer_radius - disc.inner_radius
        smooth = np.abs(panels.series(values)[..., -2:]).max() < _RESOLVED
        for order, quantity in enumerate(_QUANTITIES):
            inner, outer = (panels.evaluate(values, joints * f, order) for f in (1 - 1e-11, 1))
            smooth &= np.abs(inner - outer).max() * span**order < _JOINED
            for edge, r in zip(disc.supports, (disc.inner_radius, disc.outer_radius)):
                # At a solid disc's centre, only n = 0 has a deflection and only n = 1 a slope.
                if edge.rigid[order] if r else n != order:
                    left = np.abs(panels.evaluate(values, np.array([r]), order)).max() * span**order
                    require(
                        left < _ZERO,
                        key,
                        "galerkin.not_zero_on_edge" if r else "galerkin.not_zero_at_centre",
                        quantity=quantity,
                        edge=edge.name,
                    )
        require(smooth, key, "galerkin.function_not_smooth")
