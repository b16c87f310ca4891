"""The 2-D plate reduced to small dense matrices for each harmonic, for the operating limits."""

from collections.abc import Iterator
from functools import cache

import numpy as np
from scipy.sparse import csc_matrix

from ..model import DiscCase
from ..model.results import Harmonic, Harmonics, Selection, Settings
from ..model.schema import Array
from .assembly import factorise
from .plate import Plate
from .plate_meshes import plates
from .plate_spectrum import PlateSpectrum, Search, folded


def harmonic_levels(case: DiscCase, reach: int, settings: Settings) -> Iterator[Harmonics]:
    """The reduction is enriched along with the mesh, so a change of level shows both errors."""
    for level, plate in enumerate(plates(case, (reach, 0), settings)):
        yield _reduced(plate, reach, spare=3 + 2 * level)


def _reduced(plate: Plate, reach: int, spare: int) -> Harmonics:
    labels = tuple((n, 0) for n in range(reach + 1))
    search = Search(Selection(labels))
    spectrum = PlateSpectrum(plate, search, loaded=False)
    prestresses = {name: plate.matrix(plate.prestress(load)) for name, load in plate.loads.items()}

    @cache
    def block(index: int) -> tuple[Array, Array, dict[str, Array], Array]:
        """On the unloaded modes, and the first two changes that each load makes to them."""
        own = [label for label in labels if folded(label[0], plate.sectors) == index]
        count = len(spectrum.holding(index, own)) + spare
        modes = np.transpose([found.vector for found in spectrum.solve(index, count)])
        bending, mass = spectrum.stiffness.at(index), plate.mass.at(index)
        loads = {name: matrix.at(index) for name, matrix in prestresses.items()}
        energy = bending + search.solvers[index].shift * mass
        solve = factorise(csc_matrix(energy)).solve
        basis = _extended(modes[:, :0], modes, energy)
        for load in loads.values():
            first = solve(load @ modes)
            for new in (first, solve(load @ first), solve(mass @ first)):
                basis = _extended(basis, new, energy)

        def reduce(matrix: Array) -> Array:
            return basis.conj().T @ (matrix @ basis)

        nodal = plate.at_nodes(basis, index)
        return reduce(bending), reduce(mass), {k: reduce(g) for k, g in loads.items()}, nodal

    def harmonic(n: int) -> Harmonic:
        index = folded(n, plate.sectors)
        bending, mass, prestress, nodal = block(index)

        def belongs(vectors: Array) -> Array:
            return spectrum.split.dominant(nodal @ vectors, index)[0] == n

        return Harmonic(n, bending, mass, prestress, belongs=belongs)

    return harmonic


def _extended(basis: Array, new: Array, energy: Array) -> Array:
    """Append the part of `new` that the basis lacks, orthonormal in the energy."""
    sizes = np.sqrt(np.abs(np.sum(new.conj() * (energy @ new), axis=0)))
    new = new[:, sizes > 0] / sizes[sizes > 0]
    for least in (1e-9, 0.1):
        new = new - basis @ (basis.conj().T @ (energy @ new))
        sizes, mix = np.linalg.eigh(new.conj().T @ (energy @ new))
        new = new @ (mix[:, sizes > least] / np.sqrt(sizes[sizes > least]))
    return np.c_[basis, new]
