"""Reading the number of nodal diameters from a 2-D shape."""

import numpy as np
from numpy.polynomial.chebyshev import chebvander

from ..model.schema import Array
from ..model.shapes import Grid


class HarmonicSplit:
    """Projects shapes on f(r) exp(i n theta), for each n, in the mass's inner product."""

    def __init__(self, grid: Grid, thickness: Array, highest: int, radial_terms: int) -> None:
        self.sectors, self.highest = grid.sectors, highest
        self._root, self._angle = np.sqrt(grid.areas() * thickness), np.angle(grid.points)
        r = np.sqrt(np.abs(grid.points))
        radial = chebvander(2 * (r - r.min()) / np.ptp(r) - 1, radial_terms) * self._root[:, None]
        sizes, mix = np.linalg.eigh(radial.T @ radial)
        kept = sizes > 1e-11 * sizes[-1]
        self._radial = (radial @ (mix[:, kept] / np.sqrt(sizes[kept]))).T

    def overlaps(self, shapes: Array, index: int) -> tuple[Array, Array]:
        """The n that a sector's phase allows, and for each the Gram matrix of the projections."""
        weighted = shapes * self._root[:, None]
        weighted /= np.linalg.norm(weighted, axis=0)
        orders = np.arange(-self.highest, self.highest + 1)
        orders = orders[(orders - index) % self.sectors == 0]
        real = np.isrealobj(shapes)
        orders = orders[orders >= 0] if real else orders
        grams = []
        for n in orders:
            turned = np.exp(-1j * n * self._angle)[:, None] * weighted
            parts = (self._radial @ turned.view(float)).view(complex)
            gram = parts.conj().T @ parts
            grams.append(gram.real * (2 if n else 1) if real else gram)
        return np.abs(orders), np.array(grams)

    def dominant(self, shapes: Array, index: int = 0) -> tuple[Array, Array]:
        """Each shape's strongest n, and that harmonic's share of its kinetic energy."""
        orders, grams = self.overlaps(np.ascontiguousarray(shapes), index)
        shares = np.einsum("nii->ni", grams).real
        return orders[shares.argmax(axis=0)], np.minimum(shares.max(axis=0), 1.0)

    def unmixing(self, shapes: Array, index: int) -> Array:
        """The rotation that parts orthonormal shapes of one frequency into their harmonics."""
        orders, grams = self.overlaps(np.ascontiguousarray(shapes), index)
        return np.linalg.eigh(np.tensordot(orders, grams, 1))[1]


def circle_ranks(diameters: Array, doubled: bool) -> list[tuple[int, int]]:
    """For modes in ascending order: m, and which member of its pair each one is."""
    ranks = []
    for i, n in enumerate(diameters):
        before = int((diameters[:i] == n).sum())
        ranks.append(divmod(before, 2 if doubled and n else 1))
    return ranks
