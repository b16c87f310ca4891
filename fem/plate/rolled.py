"""A small model of a blade, on and off its arbor, in which a tensioning band is one more load.

The unloaded modes and their first-order changes under the loads are found once. A band then costs
one in-plane solve, and any thinning of it costs one small eigenproblem.
"""

from collections.abc import Callable, Iterator, Sequence
from copy import copy
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.sparse import csc_matrix

from ...meshes.triangles import PlateMesh
from ...model import Band, DiscCase
from ...model.harmonics import NO_LOADS, Harmonic
from ...model.results import Selection, Settings, folded
from ...model.schema import Array
from ..eigen import EigenSolver, count_below, orthonormal
from ..matrices import factorise
from ..ring.plain_modes import plain_spectrum, shapes_of
from ..strength import Stresses, plate_stresses
from .bending import prestress_form
from .levels import levels
from .membrane import Membrane, Stressed
from .quartic import Cyclic, Plate
from .spectrum import PlateSpectrum, Search
from .turning_load import SMOOTHING_WIDTH, Rim

_HEADROOM = 1.25  # Gullets seldom raise an omega^2 above the plain disc's by more than this factor.
_MOST_MODES = 300  # of one phase
_ROUND_OFF = 1e-10  # A direction with less than this share of the largest mass is round-off.
# A band that the mesh does not follow is smoothed over this fraction of a triangle's size to either
# side. That is about the distance between the integration points.
_BLUR = 0.3
# A rigid-body mode's omega^2 is zero to within this many times D / (rho h R^4). That of the lowest
# elastic mode of an untensioned blade is about 28 times that.
_BELOW_RIGID = 0.02


@dataclass(frozen=True, eq=False)
class Phase:
    """The model of one phase between the sectors, in coordinates whose mass is the identity."""

    matrices: Harmonic
    basis: Array
    accurate_modes: int
    # From the eigenvectors in ascending order, to the number of nodal diameters of each.
    diameters: Callable[[Array], Iterator[int]]


class ReducedPlate:
    """The plate's modes up to `highest_n` nodal diameters, under any multiples of its loads.

    `probes` are the stresses of some bands. The model is accurate for bands that are like them.
    If it `is_rough`, a mode gets the n of its largest harmonic, which is quicker than its label.
    """

    def __init__(
        self, plate: Plate, highest_n: int, probes: Sequence[Array], is_rough: bool
    ) -> None:
        self.plate, self._is_rough, case = plate, is_rough, plate.case
        self._split = PlateSpectrum(plate, Search(Selection(((highest_n, 0),))), NO_LOADS).split
        plain = plain_spectrum(case, NO_LOADS)
        self._plain_shapes = cache(shapes_of(plain))
        level = _HEADROOM * max(plain(n)[0].omega_squared for n in (0, highest_n))
        own = (
            () if case.disc.inner_support.is_free else plate.loads.items()
        )  # A hung blade has none.
        loads = {name: plate.matrix(plate.prestress(load)) for name, load in own}
        bands = [self._prestress(stress) for stress in probes]
        indices = sorted({folded(n, plate.sectors) for n in range(2 * highest_n + 1)})
        phases = (self._phase(index, level, loads, bands) for index in indices)
        self.phases = [phase for phase in phases if phase]

    def _prestress(self, stress: Array) -> Cyclic:
        plate = self.plate
        forces = stress * plate.thickness * plate.bending.area
        return plate.matrix(plate.piece(prestress_form(plate.bending.w, forces)))

    def _phase(
        self, index: int, level: float, loads: dict[str, Cyclic], bands: list[Cyclic]
    ) -> Phase | None:
        plate, shift = self.plate, self.plate.case.span_scale
        bending, mass = plate.bending_stiffness.at(index), plate.mass.at(index)
        modes = EigenSolver(shift).below(bending, mass, level, _MOST_MODES)[1]
        rigid = sum(
            2 if n and 2 * index % plate.sectors == 0 else 1
            for n in plate.case.rigid_harmonics
            if folded(n, plate.sectors) == index
        )
        if modes.shape[1] <= rigid:
            return None
        energy, basis = bending + shift * mass, modes
        solve = factorise(csc_matrix(energy)).solve
        for load in (*loads.values(), *bands):
            basis = np.c_[basis, solve(load.at(index) @ modes[:, rigid:])]
        basis = orthonormal(basis, energy)
        inverses, mix = np.linalg.eigh(basis.conj().T @ (mass @ basis))
        kept = np.flatnonzero(inverses > _ROUND_OFF * inverses[-1])[::-1][rigid:]
        basis = basis @ (mix[:, kept] / np.sqrt(inverses[kept]))
        matrices = Harmonic(
            n=index,
            bending=np.diag(1 / inverses[kept] - shift),
            mass=np.eye(len(kept)),
            prestress={k: basis.conj().T @ (m.at(index) @ basis) for k, m in loads.items()},
        )
        return Phase(matrices, basis, modes.shape[1] - rigid, self._labeller(basis, index))

    def _labeller(self, basis: Array, index: int) -> Callable[[Array], Iterator[int]]:
        shapes = self.plate.at_nodes(basis, index)
        weighted = shapes * self._split.root_mass[:, None]
        kinetic, (orders, parts) = weighted.conj().T @ weighted, self._split.parts(shapes, index)

        def diameters(vectors: Array) -> Iterator[int]:
            if self._is_rough:
                return iter(orders[np.linalg.norm(parts @ vectors, axis=1).argmax(axis=0)])
            unit = vectors / np.sqrt(np.sum(vectors.conj() * (kinetic @ vectors), axis=0).real)
            own = np.moveaxis(parts @ unit, 2, 0)
            labels = self._split.labels(orders, own, np.isrealobj(basis), self._plain_shapes)
            return (label.nodal_diameters for label in labels)

        return diameters

    def with_band(self, stress: Array) -> list[Phase]:
        """The phases, with the load "tensioning" made of a stress at the integration points."""
        band, phases = self._prestress(stress), []
        for phase in self.phases:
            matrices, basis = phase.matrices, phase.basis
            own = {"tensioning": basis.conj().T @ (band.at(matrices.n) @ basis)}
            matrices = replace(matrices, prestress=matrices.prestress | own)
            phases.append(replace(phase, matrices=matrices))
        return phases


class ReducedRim:
    """The compliance of the turning blade's rim, as in `turning_load`, from the reduced model.

    A slot's nearer edge carries the load while it passes over the slot, which is the softer case.
    """

    def __init__(self, reduced: ReducedPlate) -> None:
        plate, rim = reduced.plate, Rim(reduced.plate)
        sectors, shares = plate.sectors, rim.transform(np.zeros(1))[0, :, 0].real
        self._rest = 0.0  # the static compliance of all that the reduced model lacks
        for index in range(sectors // 2 + 1):
            solve = factorise(csc_matrix(plate.bending_stiffness.at(index))).solve
            own = [solve(1.0 * (np.arange(plate.size) == i))[i].real for i in rim.unknowns]
            self._rest += (2 if 2 * index % sectors else 1) * float(shares @ own) / sectors
        self._waves: dict[int, tuple[Array, Array]] = {}
        for phase in reduced.phases:
            index, n = phase.matrices.n, np.arange(-rim.highest, rim.highest + 1)
            n = n[(n - index) % sectors == 0]
            weight = np.sqrt((2 if 2 * index % sectors else 1) / sectors)
            coefficients = weight * phase.basis[rim.unknowns].T @ rim.transform(n)[0]
            self._waves[index] = np.abs(n), coefficients
            unloaded = np.diag(phase.matrices.bending)[:, None]
            self._rest -= float(np.sum(np.abs(coefficients) ** 2 / unloaded))

    def compliance(self, modes: Sequence[tuple[Phase, Array, Array, Array]], speed: float) -> float:
        """`modes` holds each phase, its omega^2, its vectors, and the n of its accurate modes."""
        total = self._rest
        for phase, squares, vectors, diameters in modes:
            (n, coefficients), low = self._waves[phase.matrices.n], len(diameters)
            weights = np.abs(vectors.T @ coefficients) ** 2
            gaps = squares[:low, None] - (n * speed) ** 2
            widths = (n != diameters[:, None]) * SMOOTHING_WIDTH * squares[:low, None]
            total += float(np.sum(weights[:low] * gaps / (gaps**2 + widths**2)))
            total += float(np.sum(weights[low:] / squares[low:, None]))
        return total


class RolledBlade:
    """A blade on one mesh, with the in-plane problem of rolling a band into it.

    `hung` is the plain disc off its arbor, which gives the hanging blade its edges and its labels.
    """

    def __init__(self, case: DiscCase, hung: DiscCase, mesh: PlateMesh, degree: int) -> None:
        self._outside = ~mesh.under_collar
        self.mounted = Plate(replace(case, tensioning=()), mesh, degree)
        whole = replace(mesh, under_collar=np.zeros_like(mesh.under_collar))
        self.hung = Plate(hung.unloaded(), whole, degree)
        self._membrane = Membrane(case, self.hung.space, fixed_hub=False)

    @cached_property
    def _sizes(self) -> Array:
        return np.sqrt(2 * self.hung.space.area.sum(axis=1, keepdims=True))

    def followed(self, case: DiscCase) -> Stressed:
        """The in-plane solution for the case's bands, whose edges the mesh follows."""
        return self._membrane.under_strain(lambda _, z, cells: case.tensioning_strain(np.abs(z)))

    def blurred(self, band: Band) -> Stressed:
        """The in-plane solution for a uniform band whose edges cross the triangles."""

        def strain(shapes: object, z: Array, cells: Array | slice) -> Array:
            blur, edges = _BLUR * self._sizes[cells], (band.from_radius, band.to_radius)
            covered = np.clip(np.abs(z) + blur, *edges) - np.clip(np.abs(z) - blur, *edges)
            return band.thinning / 2 * covered / (2 * blur)

        return self._membrane.under_strain(strain)

    def at_points(self, rolled: Stressed) -> tuple[Array, Array]:
        """A band's stress at the integration points of the mounted blade and of the hanging one."""
        space = self.hung.space
        stress = rolled.stress(space.inside.shapes, space.positions, slice(None))
        return stress[:, self._outside], stress

    def hung_stresses(self, rolled: Stressed) -> Stresses:
        return _stresses_of(self.hung, {"tensioning": rolled})

    def stresses_beside(self, band: Band, rolled: Stressed) -> Stresses:
        """The mounted blade's stresses, with none from a blurred band where it is not resolved."""
        radii, blur = self.hung.mesh.radii, _BLUR * self._sizes
        touched = (radii + blur > band.from_radius) & (radii - blur < band.to_radius)
        is_coarse = self._sizes[:, 0] > (band.to_radius - band.from_radius) / 4
        kept = ~(touched.any(axis=1) & is_coarse)[self._outside, None]
        cells, strain = np.flatnonzero(self._outside), rolled.strain
        assert strain
        masked = Stressed(
            rolled.case,
            rolled.displacement[cells] * kept,
            lambda shapes, z, own: strain(shapes, z, cells[own]) * kept[own],
        )
        return _stresses_of(self.mounted, self.mounted.loads | {"tensioning": masked})


def hanging_blade(hung: DiscCase) -> tuple[bool, Stresses]:
    """Whether a blade that hangs free has dished, by a count of its modes, and its stresses."""
    level = next(levels(hung, (2, 0), Settings()))
    plate = Plate(level.case, level.mesh, 4)
    below_rigid = -_BELOW_RIGID * level.case.eigenvalue_scale
    counts = (
        count_below(plate.stiffness.at(index), plate.mass.at(index), below_rigid)
        for index in range(plate.sectors // 2 + 1)
    )
    return any(counts), plate_stresses(plate)


def _stresses_of(plate: Plate, loads: dict[str, Stressed]) -> Stresses:
    loaded = copy(plate)
    loaded.loads = loads
    return plate_stresses(loaded)
