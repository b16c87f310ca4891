"""A small basis in which a model's low modes stay accurate under any multiples of its loads."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import csc_matrix

from ..model.schema import Array
from .matrices import Matrix, factorise

# A new direction with less than this fraction of its vector's energy is round-off.
_NEGLIGIBLE = 1e-9
# A second pass restores orthogonality. It drops the directions whose energy falls below this.
_LEAST_AFTER_SECOND_PASS = 0.1


def ritz_basis(modes: Array, energy: Matrix, mass: Matrix, loads: Iterable[Matrix]) -> Array:
    """A basis of the unloaded `modes` and their first- and second-order changes under each load."""
    solve = factorise(csc_matrix(energy)).solve
    basis = _extended(modes[:, :0], modes, energy)
    for load in loads:
        first = solve(load @ modes)
        for new in (first, solve(load @ first), solve(mass @ first)):
            basis = _extended(basis, new, energy)
    return basis


def _extended(basis: Array, new: Array, energy: Array) -> Array:
    """Append the part of `new` that the basis lacks, orthonormal in the energy."""
    sizes = np.sqrt(np.abs(np.sum(new.conj() * (energy @ new), axis=0)))
    new = new[:, sizes > 0] / sizes[sizes > 0]
    for least in (_NEGLIGIBLE, _LEAST_AFTER_SECOND_PASS):
        new = new - basis @ (basis.conj().T @ (energy @ new))
        sizes, mix = np.linalg.eigh(new.conj().T @ (energy @ new))
        new = new @ (mix[:, sizes > least] / np.sqrt(sizes[sizes > least]))
    return np.c_[basis, new]
