"""A finite-element space on a line."""

from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
from numpy.polynomial.legendre import leggauss
from skfem import Element, MeshLine1
from skfem.assembly import Dofs

from ..model.schema import Array
from .assembly import gather
from .elements import line_coefficients

_POINTS, _WEIGHTS = leggauss(9)


class Table(NamedTuple):
    """The functions at points, each array as cells x points x functions."""

    value: Array
    slope: Array
    curvature: Array
    dofs: Array


def gauss_points(edges: Array) -> tuple[Array, Array]:
    """Points and weights, as cells x points."""
    half = np.diff(edges)[:, None] / 2
    return edges[:-1, None] + half * (_POINTS + 1), half * _WEIGHTS


@lru_cache(maxsize=256)
def _numbering(count: int, element: Element) -> tuple[int, Array, Array]:
    """The number of dofs on `count` elements, the dofs of each element, and those of each node."""
    cells = np.arange(count, dtype=np.int32)
    mesh = MeshLine1(np.arange(count + 1.0)[None], np.array([cells, cells + 1]), validate=False)
    dofs = Dofs(mesh, element)
    return int(dofs.N), dofs.element_dofs.T.astype(int), dofs.nodal_dofs


class LineSpace:
    """The functions of one element on a line mesh. They are discontinuous unless `joined`."""

    def __init__(self, nodes: Array, element: Element, joined: bool = True) -> None:
        self.nodes, self.element = nodes, element
        self.size, self.dofs, self.nodal = _numbering(len(nodes) - 1, element)
        if not joined:
            self.size, self.dofs = (
                self.dofs.size,
                np.arange(self.dofs.size).reshape(self.dofs.shape),
            )

    def at(self, x: Array) -> Table:
        """The functions at the points `x`, each row of which must lie within one element.

        A point on a node belongs to the element after that node.
        """
        cell = np.searchsorted(self.nodes[1:-1], x[:, x.shape[1] // 2], side="right")
        start, length = self.nodes[cell, None], np.diff(self.nodes)[cell, None]
        powers = np.vander(
            (2 * (x - start) / length - 1).ravel(), self.element.maxdeg + 1, increasing=True
        )
        value, slope, curvature = (powers @ line_coefficients(self.element)).reshape(
            3, *x.shape, -1
        )
        length = length[..., None]
        scale = np.ones_like(value[:, :1])
        scale[..., getattr(self.element, "slopes", [])] = length
        return Table(
            value * scale,
            slope * (scale / length),
            curvature * (scale / length**2),
            self.dofs[cell],
        )

    @cached_property
    def points(self) -> Array:
        return gauss_points(self.nodes)[0]

    @cached_property
    def inside(self) -> Table:
        return self.at(self.points)

    def probe(self, x: Array, numbers: Array, size: int, derivative: int = 0) -> Array:
        """The matrix that takes the `size` unknowns to values at x.

        `numbers` maps dofs to unknowns.
        """
        table = self.at(x[:, None])
        matrix = np.zeros((len(x), size + 1))
        matrix[np.arange(len(x))[:, None], numbers[table.dofs]] = table[derivative][:, 0]
        return matrix[:, :-1]

    def evaluate(self, solution: Array, x: Array) -> tuple[Array, Array]:
        """A function's value and slope at points given as cells x points."""
        # Most calls ask for the integration points again.
        table = self.inside if np.array_equal(x, self.points) else self.at(x)
        local = gather(solution, table.dofs)[..., None]
        return (table.value @ local)[..., 0], (table.slope @ local)[..., 0]


def side_by_side(spaces: list[LineSpace], x: Array) -> list[Table]:
    """Each field's table, widened with zeros to act on the unknowns of all fields."""
    tables = [space.at(x) for space in spaces]
    if len(tables) == 1:
        return tables
    starts = np.cumsum([0, *(space.size for space in spaces)])
    dofs = np.hstack([table.dofs + start for table, start in zip(tables, starts)])
    return [
        Table._make([*(np.dstack([t[d] * (t is own) for t in tables]) for d in range(3)), dofs])
        for own in tables
    ]
