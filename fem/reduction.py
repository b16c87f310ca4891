"""A small basis in which a model's low modes stay accurate under any multiples of its loads."""

from collections.abc import Iterable

import numpy as np
from scipy.sparse import csc_matrix

from ..model.schema import Array
from .matrices import Matrix, factorise

_NEGLIGIBLE = 1e-9  # of a vector's energy: a new part that is smaller is round-off
_KEPT_TWICE = 0.1  # A second pass restores orthogonality, and drops what it shrinks below this.


def ritz_basis(modes: Array, energy: Matrix, mass: Matrix, loads: Iterable[Matrix]) -> Array:
    """The unloaded `modes`, and the first two changes that each load makes to them."""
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
    for least in (_NEGLIGIBLE, _KEPT_TWICE):
        new = new - basis @ (basis.conj().T @ (energy @ new))
        sizes, mix = np.linalg.eigh(new.conj().T @ (energy @ new))
        new = new @ (mix[:, sizes > least] / np.sqrt(sizes[sizes > least]))
    return np.c_[basis, new]
