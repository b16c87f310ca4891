"""Trial functions that a user supplies, to benchmark a new approximate method."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from ..model import DiscCase
from ..model.errors import require
from ..model.schema import Array
from .panels import Panels
from .trial import segments

# Of a function's largest value. Each is well above the round-off of the series that measures it.
_RESOLVED = 1e-9  # its last Chebyshev coefficients on a panel
_JOINED = 1e-5  # its jump, or its slope's, between panels
_ZERO = 1e-7  # what it leaves on a supported edge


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

    Examples
    --------
    >>> def powers(case, n):
    ...     return [lambda r, k=k: (r - case.disc.inner_radius) ** k for k in (2, 3, 4)]
    >>> mine = TrialFunctions("powers", powers)
    >>> compare(load_example("zhodzishsky"), [mine], diameters=2).verdict
    'pass'
    """

    name: str
    functions: Callable[[DiscCase, int], Sequence[Callable[[Array], Array]]]


@dataclass(frozen=True, eq=False)
class SuppliedFunctions:
    case: DiscCase
    supplied: TrialFunctions
    depends_on_n = True

    @property
    def cuts(self) -> Array:
        breaks = segments(self.case)
        return Panels.between(list(breaks), 60 / (breaks[-1] - breaks[0])).edges

    def at(self, n: int, r: Array) -> Array:
        panels, key = Panels(self.cuts), f"{self.supplied.name}, n = {n}"
        functions = self.supplied.functions(self.case, n)
        require(len(functions), key, "has no trial functions; return one or more")
        nodes = panels.nodes
        values = np.array([(f(nodes.ravel()) + 0 * nodes.ravel()) for f in functions], dtype=float)
        sizes = np.abs(values).max(axis=1, keepdims=True)
        require(np.isfinite(sizes).all() and sizes.all(), key, "a function is zero or not finite")
        values = (values / sizes).reshape(-1, *nodes.shape)
        self._check(panels, values, key)
        return np.array([panels.evaluate(values, r, d).T for d in range(3)])

    def _check(self, panels: Panels, values: Array, key: str) -> None:
        """Inadmissible functions would give frequencies that are too low, and look good."""
        disc, joints = self.case.disc, panels.edges[1:-1]
        span = disc.outer_radius - disc.inner_radius
        smooth = np.abs(panels.series(values)[..., -2:]).max() < _RESOLVED
        for order, name in enumerate(("deflection", "slope")):
            inner, outer = (panels.evaluate(values, joints * f, order) for f in (1 - 1e-11, 1))
            smooth &= np.abs(inner - outer).max() * span**order < _JOINED
            radii = disc.inner_radius, disc.outer_radius
            for edge, r in zip((disc.inner_support, disc.outer_support), radii):
                if edge.restraint(self.supplied.name)[order]:
                    left = np.abs(panels.evaluate(values, np.array([r]), order)).max() * span**order
                    require(left < _ZERO, key, f"the {name} must be zero on the {edge.name} edge")
        require(smooth, key, "a function has a kink or varies too fast; make it smooth")
