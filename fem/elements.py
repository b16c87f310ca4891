"""scikit-fem's reference elements as polynomials, so that any derivative can be tabulated."""

import math
from functools import cache
from itertools import product

import numpy as np
from numpy.polynomial.polynomial import polyder, polyval
from skfem import DiscreteField, Element, ElementLinePp, ElementTriP2, ElementTriP3, ElementTriP4
from skfem.mapping import Mapping
from skfem.refdom import RefLine

from ..model.schema import Array

TRIANGLES = {2: ElementTriP2(), 3: ElementTriP3(), 4: ElementTriP4()}


class ElementLineQuintic(Element):  # type: ignore[misc]
    """Hermite's cubic with two bubbles: degree five, with a continuous slope."""

    nodal_dofs, interior_dofs, maxdeg, refdom = 2, 2, 5, RefLine
    dofnames = ["u", "u_x", "u", "u"]
    doflocs = np.array([[0.0], [0.0], [1.0], [1.0], [np.nan], [np.nan]])
    slopes = [1, 3]
    coefficients = np.array(
        [
            [1, 0, -3, 2, 0, 0],
            [0, 1, -2, 1, 0, 0],
            [0, 0, 3, -2, 0, 0],
            [0, 0, -1, 1, 0, 0],
            [0, 0, 1, -2, 1, 0],
            [0, 0, -1, 4, -5, 2],
        ],
        dtype=float,
    ).T

    def gbasis(
        self, mapping: Mapping, X: Array, i: int, tind: Array | None = None
    ) -> tuple[DiscreteField]:
        length = mapping.DF(X, tind)[0, 0]
        w, slope, curvature = (
            polyval(X[0], polyder(self.coefficients[:, i], d)) * length ** ((i in self.slopes) - d)
            for d in range(3)
        )
        return (DiscreteField(w, grad=slope[None], hess=curvature[None, None]),)


QUINTIC = ElementLineQuintic()


@cache
def continuous_line(degree: int) -> Element:
    return ElementLinePp(degree)


@cache
def line_coefficients(element: Element) -> Array:
    """The coefficients of the powers of 2x - 1, as derivatives (0 to 2) x powers x functions."""
    x = (1 - np.cos(np.linspace(0, np.pi, element.maxdeg + 1))) / 2
    if element is QUINTIC:
        values = polyval(x, element.coefficients)
    else:
        values = np.array([element.lbasis(x[None], i)[0] for i in range(len(x))])
    series = np.linalg.solve(np.vander(2 * x - 1, increasing=True), values.T)
    return np.array([np.pad(polyder(series, d, scl=2), ((0, d), (0, 0))) for d in range(3)])


def triangle_nodes(degree: int) -> Array:
    """The barycentric coordinates of an element's nodes."""
    x, y = np.round(TRIANGLES[degree].doflocs.T * degree)
    return np.transpose([degree - x - y, x, y]) / degree


def triangle_table(degree: int, barycentric: Array) -> Array:
    """Value, x, y, xx, xy and yy derivatives on the reference triangle: points x 6 x functions."""
    return _triangle_table(degree, np.ascontiguousarray(barycentric).tobytes())


@cache
def _triangle_table(degree: int, points: bytes) -> Array:
    return tabulate_triangle(degree, np.frombuffer(points).reshape(-1, 3))


def tabulate_triangle(degree: int, barycentric: Array) -> Array:
    orders = ((0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2))
    monomials = np.stack([_monomials(degree, barycentric, *order) for order in orders], axis=1)
    return monomials @ _triangle_coefficients(degree)


@cache
def _triangle_coefficients(degree: int) -> Array:
    # The elements are nodal: each function is one at its own node and zero at the others.
    return np.linalg.inv(_monomials(degree, triangle_nodes(degree), 0, 0))


def _monomials(degree: int, barycentric: Array, dx: int, dy: int) -> Array:
    x, y = barycentric[:, 1] - 1 / 3, barycentric[:, 2] - 1 / 3
    return np.transpose(
        [
            math.perm(i, dx) * math.perm(j, dy) * x ** max(i - dx, 0) * y ** max(j - dy, 0)
            for i, j in product(range(degree + 1), repeat=2)
            if i + j <= degree
        ]
    )
