"""The fast plate model: on a whole mesh, or on one sector with a phase between sectors."""

from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy.sparse import diags, issparse

from ...meshes.triangles import PlateMesh
from ...model import DiscCase
from ...model.harmonics import Loads
from ...model.io.progress import tell_step
from ...model.schema import Array
from ...model.shapes import Grid
from ..assembly import (
    Form,
    cell_energies,
    cell_forces,
    element_matrices,
    gather,
    scatter,
    square,
    summed,
)
from ..matrices import Matrix
from .bending import Bending, Piece, interior_penalty, prestress_form
from .interface import Stiffness, phase
from .membrane import Field, Membrane, Stressed, temperature_rise
from .space import Shapes, Space


class Cyclic:
    """A matrix of the whole disc, stored as a sector's couplings to itself and the next two."""

    def __init__(
        self, pieces: list[Piece], numbers: Array, size: int, sectors: int, centre: Array
    ) -> None:
        """`centre` holds the unknown at a solid disc's centre, if there is one."""
        self.sectors, self.centre = sectors, centre
        self.parts: dict[int, Matrix] = {}
        for form, dofs, sectors_ahead, *_ in pieces:
            matrices, crosses = element_matrices(form), np.ptp(sectors_ahead, axis=1) > 0
            steps = sectors_ahead[crosses, None, :] - sectors_ahead[crosses, :, None]
            across = matrices[crosses]
            matrices[crosses] *= steps == 0
            for step in range(int(steps.max(initial=0)) + 1):
                own = (across * (steps == step), dofs[crosses]) if step else (matrices, dofs)
                part = scatter(own[0], numbers[own[1]], size)
                self.parts[step] = self.parts[step] + part if step in self.parts else part
        if not issparse(self.parts[0]):  # One product then sums the couplings in both directions.
            both = {
                k: part if k >= 0 else part.T for s, part in self.parts.items() for k in {s, -s}
            }
            self._steps, self._stack = np.array(list(both)), np.stack(list(both.values()), axis=-1)

    def at(self, index: int) -> Matrix:
        matrix = self._with_phase(index)
        if not (index and len(self.centre)):
            return matrix
        # The centre does not move. Only its diagonal entry stays, which adds one very high mode.
        moving = np.ones(matrix.shape[0])
        moving[self.centre] = 0
        rest = diags((1 - moving) * self.parts[0].diagonal())
        kept = diags(moving) @ matrix @ diags(moving)
        return (kept + rest).tocsc() if issparse(matrix) else kept + rest.toarray()

    def _with_phase(self, index: int) -> Matrix:
        matrix, factor = self.parts[0], phase(index, self.sectors)
        if not issparse(matrix):
            factors = (factor**self._steps)[:, None]
            product = self._stack.reshape(-1, len(factors)) @ factors.view(float)
            return product.view(factors.dtype).reshape(matrix.shape)
        for step in range(1, len(self.parts)):
            coupling = self.parts[step] * factor**step
            matrix = matrix + coupling + coupling.conj().T
        return matrix


class Plate:
    def __init__(self, case: DiscCase, mesh: PlateMesh, degree: int) -> None:
        """Results use degree 4. A lower degree serves to estimate their error."""
        self.case, self.mesh, self.sectors = case, mesh, mesh.sectors
        self.degree = degree
        tell_step(f"{len(mesh.triangles):,} triangles of degree {degree}")
        self.space = Space(mesh.outside_collar(), degree)
        self.thickness = case.disc.thickness_at(np.abs(self.space.positions))

    @cached_property
    def rise(self) -> Field:
        return temperature_rise(self.case, self.space)

    @cached_property
    def loads(self) -> dict[str, Stressed]:
        """The in-plane solution of each load that the case has. That of spin is at unit speed."""
        case, space = self.case, self.space
        loads = {}
        if case.tensioning:
            blade = Space(self.mesh, space.degree) if self.mesh.under_collar.any() else space
            worked = Membrane(case, blade, fixed_hub=False).under_strain(
                lambda shapes, z, cells: case.tensioning_strain(np.abs(z))
            )
            loads["tensioning"] = Stressed(
                case, worked.displacement[~self.mesh.under_collar], worked.strain
            )
        mounted, rise = Membrane(case, space, case.disc.hub_is_fixed), self.rise
        loads["spin"] = mounted.under_spin()
        if case.heating:
            expansion = case.material.thermal_expansion or 0.0
            loads["heat"] = mounted.under_strain(lambda *points: expansion * rise(*points))
        if case.pressure.acts:
            loads["pressure"] = mounted.under_pressure()
        return loads

    def stress(self, shapes: Shapes, z: Array, cells: Array | slice) -> Array:
        """The stress of all loads together, at the case's speed."""
        total = np.zeros((3, *z.shape))
        for name, load in self.loads.items() if self.case.is_loaded else ():
            total += load.stress(shapes, z, cells) * (self.case.speed**2 if name == "spin" else 1)
        return total

    @cached_property
    def bending(self) -> Bending:
        return interior_penalty(self.case, self.space)

    @cached_property
    def unknowns(self) -> tuple[Array, int]:
        return self.space.unknowns(self.bending.constrained)

    def piece(self, form: Form) -> Piece:
        return self.bending.pieces[0]._replace(form=form)

    def prestress(self, load: Stressed | None = None) -> Piece:
        """The prestress form of one load, or of all loads if none is given."""
        points = self.space.inside.shapes, self.space.positions, slice(None)
        return self._of_stress(load.stress(*points) if load else self._own_stress)

    @cached_property
    def _own_stress(self) -> Array:
        return self.stress(self.space.inside.shapes, self.space.positions, slice(None))

    def _of_stress(self, stress: Array) -> Piece:
        forces = stress * self.thickness * self.bending.area
        return self.piece(prestress_form(self.bending.w, forces))

    def prestress_lost(self, degree: int) -> Piece:
        """What the prestress would change by if the in-plane problems had a lower degree."""
        lower = Plate(self.case, self.mesh, degree)
        shapes = lower.space.at(self.space.points, hessian=False).shapes
        stress = lower.stress(shapes, self.space.positions, slice(None))
        return self._of_stress(stress - self._own_stress)

    @cached_property
    def _stress_of_each_load(self) -> dict[str, Array]:
        points = self.space.inside.shapes, self.space.positions, slice(None)
        return {name: load.stress(*points) for name, load in self.loads.items()}

    def prestress_under(self, loads: Loads) -> Piece:
        """The prestress form under the given load factors."""
        stress = sum(loads[name] * field for name, field in self._stress_of_each_load.items())
        return self._of_stress(np.asarray(stress))

    @cached_property
    def bending_stiffness(self) -> Cyclic:
        return self.matrix(*self.bending.pieces)

    def matrix(self, *pieces: Piece) -> Cyclic:
        return Cyclic(
            list(pieces), *self.unknowns, self.sectors, self.unknowns[0][self.space.centre]
        )

    @cached_property
    def density(self) -> Array:
        """The mass at each integration point."""
        return (
            self.case.density_at(np.abs(self.space.positions)) * self.thickness * self.bending.area
        )

    @cached_property
    def mass(self) -> Cyclic:
        """∫ rho h w v"""
        return self.matrix(*self.inertia(lambda w, z: w.value))

    def inertia(self, operator: Callable[[Shapes, Array], Array], sign: float = 1.0) -> list[Piece]:
        """∫ rho h (operator w) (operator v), and the matching term for the mass of the tips."""
        pieces = [
            self.piece(
                [square(sign * self.density, operator(self.bending.w, self.space.positions))]
            )
        ]
        if self.case.tips:
            cells, w, z, masses = self.space.along_rim(self.case.tip_mass)
            dofs, form = self.space.dofs[cells], [square(sign * masses, operator(w, z))]
            pieces.append(Piece(form, dofs, self.space.sectors_ahead[dofs], cells[:, None]))
        return pieces

    @cached_property
    def energy(self) -> list[Piece]:
        """Bending and prestress."""
        inside, *sides = self.bending.pieces
        prestress = self.prestress().form if self.case.is_loaded else []
        return [self.piece(inside.form + prestress), *sides]

    @cached_property
    def stiffness(self) -> Cyclic:
        return self.matrix(*self.energy)

    @property
    def size(self) -> int:
        return self.unknowns[1]

    @property
    def grid(self) -> Grid:
        return self.space.grid

    def mass_at(self, index: int) -> Matrix:
        return self.mass.at(index)

    def stiffness_under(self, loads: Loads | None) -> Stiffness:
        """The stiffness under the given load factors. None stands for the case's own loads.

        The matrices are assembled on first use.
        """
        prestress = [self.prestress_under(loads)] if loads and any(loads.values()) else []
        pieces = self.energy if loads is None else [*self.bending.pieces, *prestress]
        added = [self.matrix(piece) for piece in prestress]

        def at(index: int) -> Matrix:
            first = self.stiffness if loads is None else self.bending_stiffness
            return sum((matrix.at(index) for matrix in added), first.at(index))

        energies, forces = (partial(f, pieces=pieces) for f in (self.energies, self.forces))
        return Stiffness(at, energies, forces)

    def local(self, vectors: Array, index: int, piece: Piece) -> Array:
        factors = phase(index, self.sectors) ** piece.sectors_ahead
        return gather(vectors, self.unknowns[0][piece.dofs]) * factors[..., None]

    def energies(self, vectors: Array, index: int, pieces: list[Piece]) -> Array:
        return np.sum(
            [cell_energies(p.form, self.local(vectors, index, p)).sum(axis=0) for p in pieces],
            axis=0,
        )

    def forces(self, vectors: Array, index: int, pieces: list[Piece]) -> Array:
        total, (numbers, size) = np.zeros_like(vectors), self.unknowns
        for piece in pieces:
            local = cell_forces(piece.form, self.local(vectors, index, piece))
            local = local / (phase(index, self.sectors) ** piece.sectors_ahead)[..., None]
            total += summed(local, numbers[piece.dofs], size)
        if index:  # A solid disc's centre moves only in phase 0.
            total[numbers[self.space.centre]] = 0
        return total

    def slope_jump_energies(self, vectors: Array, index: int) -> Array:
        """The energy of the slope jumps round each triangle. It shows where to refine."""
        energies = np.zeros((len(self.space.dofs), vectors.shape[1]))
        for piece in self.bending.pieces[1:]:
            energy = cell_energies(
                piece.form[:1] if piece.misfit is None else piece.misfit,
                self.local(vectors, index, piece),
            )
            for triangles in piece.triangles.T:
                np.add.at(energies, triangles, energy / piece.triangles.shape[1])
        return energies

    def at_nodes(self, vectors: Array, index: int) -> Array:
        """Deflections at the points of the space's grid."""
        local = self.local(vectors, index, self.bending.pieces[0])
        values = np.zeros((self.space.size, local.shape[2]), dtype=local.dtype)
        values[self.space.dofs] = local
        return values
