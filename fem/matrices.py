"""Linear algebra on matrices that are stored dense when small, and sparse when large."""

from typing import Any

import numpy as np
from scipy.sparse import issparse
from scipy.sparse.linalg import SuperLU, splu

from ..model.schema import Array

Matrix = Any  # a numpy array or a scipy sparse matrix, for which scipy has no types
DENSE_UP_TO = 260  # unknowns; up to here LAPACK is faster than a sparse factorisation and Lanczos


def factorise(matrix: Matrix) -> SuperLU:
    """LU without row exchanges, so that the pivots' signs are those of the eigenvalues."""
    options = {"SymmetricMode": True}
    return splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options)


def solve(matrix: Matrix, load: Array) -> Array:
    return factorise(matrix).solve(load) if issparse(matrix) else np.linalg.solve(matrix, load)


def dense(matrix: Matrix) -> Array:
    return matrix.toarray() if issparse(matrix) else matrix
