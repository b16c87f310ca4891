"""The 2-D plate reduced to small dense matrices, for the operating limits."""

from collections.abc import Iterator
from copy import copy
from functools import cache, lru_cache
from itertools import tee
from typing import NamedTuple

import numpy as np

from ...model import AccuracyError, DiscCase, Mode
from ...model.harmonics import NO_LOADS, BladeExtent, BladeModel, Harmonic, Harmonics, Loads
from ...model.messages import Message
from ...model.results import Label, Selection, Settings, folded
from ...model.schema import Array
from ..eigen import EigenSolver, count_below
from ..reduction import ritz_basis
from ..ring.plain_modes import plain_spectrum, shapes_of
from .levels import plates
from .quartic import Plate
from .spectrum import PlateSpectrum, Search, labelled_mode

_MOST_REDUCED_MODES = 150  # for each phase; every mode adds up to ten vectors to a dense basis
# A level with more triangles takes minutes. Unless an accuracy is asked for, refinement stops here
# even if a limit has not converged.
_MOST_TRIANGLES = 4_000
# The full model is searched up to this fraction above the reduced model's omega^2. That value is an
# upper bound, so any margin would do.
_ABOVE_REDUCED = 0.05
# No limit of a blade is found more accurately than this, so it sets the round-off that is allowed.
_BLADE_RTOL = 1e-4


def harmonic_levels(case: DiscCase, extent: Label, settings: Settings) -> Iterator[Harmonics]:
    """Ever finer reduced models of a plain disc.

    The basis grows with the mesh, so the change between two levels shows the errors of both.
    """
    for level, plate in enumerate(plates(case, extent, settings)):
        yield _Reduction(plate, Search(Selection((extent,)))).harmonics(extent[1] + 4 + 2 * level)


def blade_levels(case: DiscCase, extent: BladeExtent, settings: Settings) -> Iterator[BladeModel]:
    for level, plate in enumerate(plates(case, extent.mesh, settings)):
        if level > 1 and len(plate.mesh.triangles) > _MOST_TRIANGLES * (4 if settings.rtol else 1):
            return
        yield _Blade(plate, extent, extra_modes=2 + level)


class _Reduction:
    def __init__(self, plate: Plate, search: Search) -> None:
        self.plate, self.search = plate, search
        self.unloaded = PlateSpectrum(plate, search, NO_LOADS)
        self.prestress = {k: plate.matrix(plate.prestress(load)) for k, load in plate.loads.items()}

    def block(self, index: int, count: int) -> tuple[Harmonic, Array]:
        """One phase's matrices and their basis, which grows from `count` unloaded modes."""
        modes = np.transpose([found.vector for found in self.unloaded.solve(index, count)])
        bending, mass = self.unloaded.stiffness(index), self.plate.mass.at(index)
        loads = {name: matrix.at(index) for name, matrix in self.prestress.items()}
        energy = bending + self.search.solvers[index].shift * mass
        basis = ritz_basis(modes, energy, mass, loads.values())
        return Harmonic(n=index, bending=bending, mass=mass, prestress=loads).in_basis(basis), basis

    def harmonics(self, count: int) -> Harmonics:
        def harmonic(n: int) -> Harmonic:
            if 2 * n >= self.plate.sectors:
                raise AccuracyError(Message.error("fem.too_few_sectors", n=n))
            return self.block(n, count)[0]

        return harmonic


class _Block(NamedTuple):
    """A blade's reduced model of one phase, and the data needed to label its modes."""

    matrices: Harmonic
    accurate_modes: int
    orders: Array
    parts: Array  # the basis, split into its harmonics
    kinetic: Array  # the Gram matrix of the basis, in the inner product that the split uses


class _Blade:
    def __init__(self, plate: Plate, extent: BladeExtent, extra_modes: int) -> None:
        self.plate, self.extent, self.extra_modes = plate, extent, extra_modes
        self.search = Search(Selection((extent.mesh,)), extent.diameters, _BLADE_RTOL)
        self.reduction = _Reduction(plate, self.search)
        self._block = cache(self._new_block)
        self._solved = lru_cache(maxsize=4096)(self._solve_reduced)

    def _new_block(self, index: int) -> _Block:
        unloaded, mass = self.reduction.unloaded, self.plate.mass.at(index)
        count = (
            count_below(unloaded.stiffness(index), mass, self.extent.omega_squared)
            + self.extra_modes
        )
        if count > _MOST_REDUCED_MODES:
            raise AccuracyError(
                Message.error("fem.too_many_modes_to_follow", count=count, most=_MOST_REDUCED_MODES)
            )
        matrices, basis = self.reduction.block(index, count)
        shapes = self.plate.at_nodes(basis, index)
        weighted = shapes * unloaded.split.root_mass[:, None]
        orders, parts = unloaded.split.parts(shapes, index)
        return _Block(
            matrices=matrices,
            accurate_modes=count,
            orders=orders,
            parts=parts,
            kinetic=weighted.conj().T @ weighted,
        )

    def _solve_reduced(self, index: int, factors: tuple[tuple[str, float], ...]) -> Iterator[Mode]:
        """The modes of one phase, as a cached iterator that each caller must copy before use.

        Labelling costs more than solving, so a mode is labelled only when it is first reached.
        """
        block, loads, case = self._block(index), dict(factors), self.plate.case
        values, vectors = EigenSolver(case.span_scale).lowest(
            block.matrices.stiffness(loads), block.matrices.mass, block.accurate_modes
        )
        vectors = vectors / np.sqrt(np.sum(vectors.conj() * (block.kinetic @ vectors), axis=0).real)
        plain = shapes_of(plain_spectrum(case, loads))
        names = self.reduction.unloaded.split.labels(
            block.orders,
            (block.parts @ vector for vector in vectors.T),
            np.isrealobj(vectors),
            plain,
        )
        modes = (labelled_mode(float(value), None, name) for value, name in zip(values, names))
        return tee(modes, 1)[0]

    def reduced_modes(self, n: int, loads: Loads) -> Iterator[Mode]:
        index = folded(n, self.plate.sectors)
        modes = copy(self._solved(index, tuple(loads.items())))
        for _ in range(self._block(index).accurate_modes):
            if (mode := next(modes, None)) is None:  # An error ended the shared iterator.
                raise AccuracyError(Message.error("fem.mode_not_labelled"))
            yield mode

    def _whole(self, loads: Loads, diameters: int = 0) -> PlateSpectrum:
        search = Search(self.search.selection, diameters, _BLADE_RTOL)
        spectrum = PlateSpectrum(self.plate, search, loads)
        if diameters <= self.reduction.unloaded.split.highest:
            spectrum.split = self.reduction.unloaded.split
        return spectrum

    @property
    def metal_fraction(self) -> float:
        disc, area = self.plate.case.disc, self.plate.sectors * float(self.plate.space.area.sum())
        return min(area / (np.pi * (disc.outer_radius**2 - disc.inner_radius**2)), 1.0)

    def count_below(self, omega_squared: float, loads: Loads) -> int:
        stiffness, sectors = self.plate.stiffness_under(loads).at, self.plate.sectors
        return sum(
            (2 if 2 * index % sectors else 1)
            * count_below(stiffness(index), self.plate.mass.at(index), omega_squared)
            for index in range(sectors // 2 + 1)
        )

    def modes(self, label: Label, loads: Loads) -> list[Mode]:
        index = folded(label[0], self.plate.sectors)
        # The reduced model tells how far up to look; `with_labels` looks further if need be.
        own = next(
            (m.omega_squared for m in self.reduced_modes(index, loads) if m.label == label), 0
        )
        level = own + _ABOVE_REDUCED * max(abs(own), self.plate.case.span_scale)
        found = self._whole(loads).with_labels(index, [label], both_members=False, level=level)
        return [item.mode for item in found if item.mode.nodal_diameters == label[0]]

    def modes_below(self, omega_squared: float, loads: Loads, diameters: int) -> list[Mode]:
        return [item.mode for item in self._whole(loads, diameters).below(omega_squared)]
