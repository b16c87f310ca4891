"""Weak forms as sums of weighted products, evaluated for all elements at once."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csc_matrix, csr_matrix

from ..model.schema import Array
from .matrices import DENSE_UP_TO, Matrix

_CELLS_AT_ONCE = 128  # The products of this many cells fit in the processor's cache.


class Term(NamedTuple):
    """The integral of weight (test v) (trial u). Operators are cells x points x functions."""

    weight: Array
    test: Array
    trial: Array


Form = list[Term]


def square(weight: Array, operator: Array) -> Term:
    return Term(weight, operator, operator)


def element_matrices(form: Form) -> Array:
    first = form[0]
    total = np.zeros((len(first.test), first.test.shape[2], first.trial.shape[2]))
    for start in range(0, len(total), _CELLS_AT_ONCE):
        cells = slice(start, start + _CELLS_AT_ONCE)
        for weight, test, trial in form:
            total[cells] += (test[cells] * weight[cells, :, None]).swapaxes(1, 2) @ trial[cells]
    return total


def cell_energies(form: Form, local: Array) -> Array:
    """The form's value in each cell, for vectors given as cells x functions x vectors.

    Differentiating before squaring keeps the digits that x^T K x loses on a fine mesh.
    """
    parts = np.ascontiguousarray(local).view(float)
    total = np.zeros((len(parts), parts.shape[2]))
    for weight, test, trial in form:
        left = test @ parts
        total += (weight[:, None, :] @ (left * (left if trial is test else trial @ parts)))[:, 0]
    return total.reshape(len(local), local.shape[2], -1).sum(axis=2)


def cell_forces(form: Form, local: Array) -> Array:
    """Each cell's matrix times its vectors, computed without forming the matrix."""
    return np.sum(
        [test.swapaxes(1, 2) @ (w[..., None] * (trial @ local)) for w, test, trial in form], axis=0
    )


def scatter(matrices: Array, dofs: Array, size: int) -> Matrix:
    """Sum element matrices. A dof numbered -1 is constrained to zero and left out."""
    shifted = dofs + 1
    if size <= DENSE_UP_TO:
        places = (shifted[:, :, None] * (size + 1) + shifted[:, None, :]).ravel()
        return np.bincount(places, matrices.ravel(), (size + 1) ** 2).reshape(size + 1, -1)[1:, 1:]
    # The rows of all cells are stacked, and a sparse product adds up the rows of each dof.
    count, width = dofs.size, dofs.shape[1]
    kept, numbers = (dofs >= 0), np.maximum(dofs, 0).astype(np.int32)
    values = matrices if kept.all() else matrices * kept[:, None, :]
    columns, starts = np.repeat(numbers, width, axis=0).ravel(), np.arange(count + 1)
    stacked = csr_matrix((values.ravel(), columns, width * starts), (count, size))
    adding = csc_matrix((1.0 * kept.ravel(), numbers.ravel(), starts), (size, count))
    return (adding.tocsr() @ stacked).tocsc()


def assemble(form: Form, dofs: Array, size: int) -> Matrix:
    return scatter(element_matrices(form), dofs, size)


def load_vector(weight: Array, operator: Array, dofs: Array, size: int) -> Array:
    local = (weight[:, None, :] @ operator)[:, 0]
    return np.bincount(dofs.ravel() + 1, local.ravel(), size + 1)[1:]


def summed(local: Array, dofs: Array, size: int) -> Array:
    """Add up the entries of all cells by dof. This is the transpose of `gather`."""
    total = np.zeros((size + 1, local.shape[2]), dtype=local.dtype)
    np.add.at(total, dofs, local)
    return total[:-1]


def numbering(constrained: Array) -> tuple[Array, int]:
    """New numbers for the free dofs, with -1 for constrained ones, and the count of free dofs."""
    return np.where(constrained, -1, np.cumsum(~constrained) - 1), int((~constrained).sum())


def gather(vectors: Array, dofs: Array) -> Array:
    """The entries of the vectors at `dofs`, with zeros for constrained dofs."""
    return np.concatenate([vectors, np.zeros_like(vectors[:1])])[dofs]
