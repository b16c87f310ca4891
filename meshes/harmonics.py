"""Reading nodal diameters and circles from 2-D shapes."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from functools import cache, cached_property, partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial.chebyshev import chebpts1, chebvander

from ..model.schema import Array
from ..model.shapes import Grid
from .triangles import COLLAR, PlateMesh

# A label is certain if its plain mode holds over half of the energy, and this many times as much as
# any other plain mode.
_CLEAR_MARGIN = 2


# A function from n to radii, and to the plain disc's lowest modes at those radii as columns.
PlainModes = Callable[[int], tuple[Array, Array]]


class Labelled(NamedTuple):
    """A 2-D mode's label. The fields are those of `Mode`, and `member` counts within a pair."""

    nodal_diameters: int
    nodal_circles: int
    member: int
    share: float
    doubtful: bool = False
    rival_diameters: tuple[int, ...] = ()


class HarmonicSplit:
    """Projects shapes on f(r) exp(i n theta), for each n, in the mass's inner product."""

    def __init__(self, grid: Grid, mass_per_area: Array, highest: int, radial_terms: int) -> None:
        self.sectors, self.highest, self._terms = grid.sectors, highest, radial_terms
        self.root_mass, self._angle = np.sqrt(grid.areas() * mass_per_area), np.angle(grid.points)
        r = np.abs(grid.points)
        self._ends = np.sqrt([r.min(), r.max()])
        radial = self._polynomials(r) * self.root_mass[:, None]
        sizes, mix = np.linalg.eigh(radial.T @ radial)
        kept = sizes > 1e-11 * sizes[-1]
        self._radial = (radial @ (mix[:, kept] / np.sqrt(sizes[kept]))).T
        self._from_polynomials = self._radial @ radial

    @cached_property
    def _sampling(self) -> tuple[Array, Array]:
        """Radii, and the matrix that turns a function's values at them into its radial terms."""
        r = np.interp(chebpts1(4 * self._terms), [-1, 1], self._ends) ** 2
        return r, self._from_polynomials @ np.linalg.pinv(self._polynomials(r))

    def _polynomials(self, r: Array) -> Array:
        return chebvander(np.interp(np.sqrt(r), self._ends, [-1, 1]), self._terms)

    def parts(self, shapes: Array, index: int) -> tuple[Array, Array]:
        """The n that a sector's phase allows, and the shapes' parts as n x radial terms x shapes.

        A part's squared length is the shape's kinetic energy in that harmonic.
        """
        weighted = np.ascontiguousarray(shapes * self.root_mass[:, None])
        orders = np.arange(-self.highest, self.highest + 1)
        orders = orders[(orders - index) % self.sectors == 0]
        real = np.isrealobj(shapes)
        orders = orders[orders >= 0] if real else orders
        parts, (wave, step) = [], np.exp(-1j * np.outer([orders[0], self.sectors], self._angle))
        for n in orders:
            # Real and imaginary parts lie side by side, so that one real product serves both.
            part = (self._radial @ (weighted * wave[:, None]).view(float)).view(complex)
            parts.append(part * np.sqrt(2 if real and n else 1))
            wave = wave * step
        return np.abs(orders), np.array(parts)

    def unit_parts(self, shapes: Array, index: int) -> tuple[Array, Array]:
        """The n and the parts of shapes scaled to unit kinetic energy, as shapes x n x radial
        terms.
        """
        orders, parts = self.parts(shapes, index)
        lengths = np.linalg.norm(shapes * self.root_mass[:, None], axis=0)
        return orders, np.moveaxis(parts / lengths, 2, 0)

    def unmixing(self, shapes: Array, index: int) -> Array:
        """The rotation that separates orthonormal shapes of one frequency into their harmonics."""
        orders, parts = self.unit_parts(shapes, index)
        gram = np.einsum("n,inr,jnr->ij", orders, parts.conj(), parts)
        return np.linalg.eigh(gram.real if np.isrealobj(shapes) else gram)[1]

    def radial_parts(self, r: Array, profiles: Array) -> Array:
        """Functions of the radius in the terms of `parts`, each of unit length."""
        even, to_terms = self._sampling
        parts = to_terms @ np.transpose([np.interp(even, r, profile) for profile in profiles.T])
        return parts / np.linalg.norm(parts, axis=0)

    def labels(
        self, orders: Array, parts: Iterable[Array], doubled: bool, plain: PlainModes | None
    ) -> Iterator[Labelled]:
        """The labels of modes in ascending order, from the `unit_parts` of each.

        `doubled` modes come in pairs. If `plain` is None, the disc is itself plain, and each mode
        has only one harmonic.
        """

        @cache
        def plain_parts(row: int) -> Array:
            assert plain
            return self.radial_parts(*plain(int(orders[row]))).T

        def overlaps(own: Array, row: int) -> Array:
            return np.abs(plain_parts(row) @ own[row]) ** 2

        members = [2 if doubled and n else 1 for n in orders]
        taken, before = Counter[tuple[int, int]](), Counter[int]()
        for own in parts:
            share = np.minimum(np.sum(np.abs(own) ** 2, axis=1), 1.0)
            row, origin, doubtful = int(share.argmax()), 0, False
            if plain:
                row, origin, doubtful = _origin(share, partial(overlaps, own), members, taken)
                taken[row, origin] += 1
            n = int(orders[row])
            m, member = divmod(before[n], members[row])
            before[n] += 1
            doubtful |= bool(plain) and m != origin
            rivals = orders[(share >= share[row] / _CLEAR_MARGIN) & (orders != n) & doubtful]
            yield Labelled(
                nodal_diameters=n,
                nodal_circles=m,
                member=member,
                share=float(share[row]),
                doubtful=doubtful,
                rival_diameters=tuple(map(int, rivals)),
            )


def _origin(
    shares: Array,
    overlaps: Callable[[int], Array],
    members: list[int],
    taken: Counter[tuple[int, int]],
) -> tuple[int, int, bool]:
    """The plain mode that is most like a blade's mode, among those that no lower mode has taken.

    Returns its harmonic's row, its m, and whether the choice is in doubt. Lower modes choose first,
    so a label does not depend on how many modes were solved for.
    """
    seen: dict[tuple[int, int], float] = {}
    best, origin = 0.0, (int(shares.argmax()), 0)
    for row in map(int, np.argsort(-shares)):
        if shares[row] < best / _CLEAR_MARGIN:  # No overlap exceeds its harmonic's share.
            break
        for m, overlap in enumerate(overlaps(row)):
            seen[row, m] = overlap
            if overlap > best and taken[row, m] < members[row]:
                best, origin = overlap, (row, m)
    rival = max((overlap for key, overlap in seen.items() if key != origin), default=0.0)
    return *origin, bool(best <= 0.5 or best < _CLEAR_MARGIN * rival)


def cuts_crossed(mesh: PlateMesh, r: Array) -> Array:
    """How many slots, holes and gullets the circle of each radius passes through."""
    mesh = mesh.outside_collar()
    ends = np.abs(mesh.points[mesh.ends[mesh.on_boundary & (mesh.tags != COLLAR)]])
    low, high = np.sort(ends.min(axis=1)), np.sort(ends.max(axis=1))
    return mesh.sectors * (np.searchsorted(low, r) - np.searchsorted(high, r)) // 2
