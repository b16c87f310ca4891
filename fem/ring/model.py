"""The prestressed plate on one radial mesh, one harmonic at a time."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, solve_triangular
from scipy.sparse import issparse

from ...meshes.radial import RadialGrading, has_rough_centre, merged, under_collar
from ...model import DiscCase, Mode
from ...model.errors import variant
from ...model.harmonics import Harmonic, Loads
from ...model.parts.theories import PlateTheory
from ...model.schema import Array
from ...model.shapes import radial_shape, sample_points
from ..assembly import Form, assemble, cell_energies, cell_forces, gather, numbering, summed
from ..eigen import EigenSolver
from ..matrices import Matrix, dense
from ..reduction import ritz_basis
from ..sharpening import Eigenpairs, Problem, eigenpairs
from .forms import KirchhoffRing, MindlinRing
from .stress import Field, disc_stresses, temperature_rise

_REDUCED_MODES = 12  # enough for the branches of a Campbell diagram; each level adds more
# In an element thinner than this fraction of the outer radius, round-off exceeds 1e-9 of a low
# omega^2.
_THIN_ELEMENT = 2e-3
_FORMS = {PlateTheory.KIRCHHOFF: KirchhoffRing, PlateTheory.MINDLIN: MindlinRing}


@dataclass(frozen=True, eq=False)
class _Numbered:
    """The matrices that all harmonics with the same constrained dofs share."""

    numbers: Array
    size: int
    dofs: Array
    mass: Matrix
    prestress: list[Matrix]
    bending: dict[int, Matrix]  # by the power of n


class Ring:
    """The plate on one mesh."""

    def __init__(self, case: DiscCase, grading: RadialGrading, refinement: int) -> None:
        self.case, self.grading, self.refinement = case, grading, refinement
        self.nodes = grading.nodes(refinement)
        gap = 1e-9 * self.nodes[-1]
        self.cells = merged(self.nodes, [*case.band_edges, *case.temperature_knots], gap)
        if has_rough_centre(case):  # The stress has powers of r there, though the modes are smooth.
            self.cells = merged(self.cells, self.nodes[1] / 3.0 ** np.arange(1, 6), gap)
        forms = variant(case.disc.plate_theory, _FORMS, "disc.theory")
        self.forms = forms(case, self.nodes, self.cells)
        self.rise = temperature_rise(case, self.cells)
        self._numbered: dict[int, _Numbered] = {}
        self._by_load: dict[_Numbered, dict[str, list[Matrix]]] = {}

    def stress_fields(self, together: bool) -> dict[str, Field]:
        inner = under_collar(self.case, self.refinement)
        return disc_stresses(self.case, self.cells, inner, self.rise, together)

    @cached_property
    def _total_stress(self) -> list[Field]:
        return list(self.stress_fields(together=True).values())

    def stress(self, r: Array) -> Array:
        if not self.case.is_loaded:
            return np.zeros((2, *r.shape))
        return np.sum([field(r) for field in self._total_stress], axis=0)

    @cached_property
    def _prestress(self) -> tuple[Form, ...]:
        return self.forms.prestress(self.stress(self.forms.radii)) if self.case.is_loaded else ()

    def _shared(self, n: int) -> _Numbered:
        # A solid disc's centre is held differently for n = 0, for n = 1, and for all higher n.
        key = min(n, 2 if self.case.disc.is_solid else self.forms.same_constraints_from)
        if key not in self._numbered:
            numbers, size = numbering(self.forms.constrained(n))
            dofs = numbers[self.forms.w.dofs]
            mass = assemble(self.forms.mass(), dofs, size)
            prestress = [assemble(form, dofs, size) for form in self._prestress]
            bending = {k: assemble(f, dofs, size) for k, f in self.forms.bending_by_power().items()}
            self._numbered[key] = _Numbered(
                numbers=numbers,
                size=size,
                dofs=dofs,
                mass=mass,
                prestress=prestress,
                bending=bending,
            )
        return self._numbered[key]

    def bending(self, n: int) -> Matrix:
        shared = self._shared(n)
        if not shared.bending:
            return assemble(self.forms.bending(n), shared.dofs, shared.size)
        return shared.bending[0] + n**2 * shared.bending[2] + n**4 * shared.bending[4]

    def solve(self, n: int, count: int, allowed: float = 1e-12, loaded: bool = True) -> Eigenpairs:
        """The lowest `count` eigenpairs of harmonic n, with relative round-off up to `allowed`."""
        shared, stiffness = self._shared(n), self.bending(n)
        if loaded := loaded and self.case.is_loaded:
            stiffness = stiffness + shared.prestress[0] + n**2 * shared.prestress[1]

        def apply(evaluate: Callable[[Form, Array], Array], vectors: Array) -> Array:
            form = self.forms.bending(n)
            if loaded:
                radial, (hoop,) = self._prestress
                form = [*form, *radial, hoop._replace(weight=n**2 * hoop.weight)]
            return evaluate(form, gather(vectors, shared.dofs))

        problem = Problem(
            stiffness=stiffness,
            mass=shared.mass,
            energies=lambda x: apply(cell_energies, x).sum(axis=0),
            forces=lambda x: summed(apply(cell_forces, x), shared.dofs, shared.size),
            scale=self.case.eigenvalue_scale,
        )
        return eigenpairs(problem, EigenSolver(self.case.span_scale), count, allowed)

    def probe(self, n: int, r: Array) -> Array:
        shared = self._shared(n)
        return self.forms.spaces[0].probe(r, shared.numbers, shared.size)

    @cached_property
    def _samples(self) -> tuple[Array, Array, Array]:
        r = sample_points(*self.nodes[[0, -1]])
        table = self.forms.spaces[0].at(r[:, None])
        return r, table.value[:, 0], table.dofs

    def modes(self, n: int, values: Array, vectors: Array) -> list[Mode]:
        r, table, dofs = self._samples
        shapes = np.einsum("qi,qik->kq", table, gather(vectors, self._shared(n).numbers[dofs]))
        mass = self.case.mass_per_area(r)
        return [
            Mode(
                omega_squared=float(value),
                omega_squared_error=None,
                nodal_diameters=n,
                nodal_circles=m,
                shape=radial_shape(r, w, mass),
            )
            for m, (value, w) in enumerate(zip(values, shapes))
        ]

    @cached_property
    def stress_of_each_load(self) -> dict[str, Array]:
        """Each load's radial and hoop stress at the integration points."""
        return {
            k: field(self.forms.radii) for k, field in self.stress_fields(together=False).items()
        }

    def matrices(self, n: int) -> Harmonic:
        """The matrices of harmonic n in the elements' own unknowns. Large ones are sparse.

        The unknowns are the same for every n from 2 on.
        """
        shared = self._shared(n)
        if (key := shared) not in self._by_load:
            self._by_load[key] = {
                load: [
                    assemble(part, shared.dofs, shared.size)
                    for part in self.forms.prestress(stress)
                ]
                for load, stress in self.stress_of_each_load.items()
            }
        return Harmonic(
            n=n,
            bending=self.bending(n),
            mass=shared.mass,
            prestress={
                load: radial + n**2 * hoop for load, (radial, hoop) in self._by_load[key].items()
            },
            rim=self.probe(n, self.nodes[-1:])[0],
            deflections=lambda r: self.probe(n, r),
        )

    def modes_under(self, loads: Loads, n: int, count: int) -> list[Mode]:
        """The lowest modes of harmonic n under the given load factors, without sharpening."""
        harmonic = self.matrices(n)
        solver = EigenSolver(self.case.span_scale)
        return self.modes(n, *solver.lowest(harmonic.stiffness(loads), harmonic.mass, count))

    def harmonic(self, n: int) -> Harmonic:
        """The matrices of harmonic n, dense and without the round-off of thin elements."""
        shared, own, shift = self._shared(n), self.matrices(n), 10 * self.case.span_scale
        energy = own.bending + shift * own.mass
        if self.forms.has_shear_layers and issparse(energy):
            # Shear layers need many unknowns, so the model is reduced to its low modes.
            count = _REDUCED_MODES + 2 * self.refinement
            modes = EigenSolver(shift).lowest(own.bending, own.mass, count)[1]
            basis = ritz_basis(modes, energy, own.mass, own.prestress.values())
        elif np.diff(self.nodes).min() > _THIN_ELEMENT * self.nodes[-1]:
            loads = {name: dense(matrix) for name, matrix in own.prestress.items()}
            return replace(own, bending=dense(own.bending), mass=dense(own.mass), prestress=loads)
        else:
            basis = solve_triangular(cholesky(dense(energy)), np.eye(shared.size))
        # Thin elements leave round-off in the matrix. So the bending matrix is computed again from
        # the weak form, in a basis that nearly diagonalises it.
        local = gather(basis, shared.dofs)
        rows = np.vstack(
            [
                (np.sqrt(w)[..., None] * (op @ local)).reshape(-1, basis.shape[1])
                for w, op, _ in self.forms.bending(n)
            ]
        )
        return replace(own.in_basis(basis), bending=rows.T @ rows)
