"""Eigenpairs without the round-off that thin elements leave in an assembled stiffness.

A fourth-order matrix has entries of order 1 / h^3 that should cancel on smooth vectors. The weak
form, applied to the vectors cell by cell, differentiates first and so keeps those digits.
Correcting eigenpairs with the weak form is called sharpening here.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh
from scipy.sparse import csc_matrix

from ..model.schema import Array
from .accuracy import ROUND_OFF
from .eigen import EigenSolver, orthonormal, rounding
from .matrices import Matrix, factorise

_SECOND_ORDER = 30  # a safety factor on the square of the round-off's first-order effect
# Rayleigh quotients are cheap, so they are always used if the relative round-off exceeds this.
_WITHOUT_QUOTIENTS = 1e-7


class Eigenpairs(NamedTuple):
    values: Array
    vectors: Array
    round_off: Array


class Problem(NamedTuple):
    stiffness: Matrix
    mass: Matrix
    energies: Callable[[Array], Array]  # x^H K x of each column, by the weak form
    forces: Callable[[Array], Array]  # K x of each column, by the weak form
    scale: float  # the typical size of a low eigenvalue

    def quotients(self, vectors: Array) -> Array:
        return self.energies(vectors) / np.sum(vectors.conj() * (self.mass @ vectors), axis=0).real


def eigenpairs(
    problem: Problem, solver: EigenSolver, count: int, allowed: float, counted: bool = True
) -> Eigenpairs:
    """The lowest `count` eigenpairs, sharpened if their relative round-off exceeds `allowed`."""
    solved, vectors = solver.lowest(problem.stiffness, problem.mass, count, counted)
    size, shifted = np.maximum(np.abs(solved), problem.scale), solved + solver.shift
    bound = rounding(problem.stiffness, vectors) + 1e-15 * shifted**2 / shifted[0]
    if (bound <= min(allowed, _WITHOUT_QUOTIENTS) * size).all():
        return Eigenpairs(solved, vectors, bound + ROUND_OFF * size)
    return _by_quotients(problem, solver, solved, vectors, allowed)


def eigenpairs_below(
    problem: Problem, solver: EigenSolver, level: float, allowed: float, most: int
) -> Eigenpairs:
    """All eigenpairs below `level`, sharpened if their relative round-off exceeds `allowed`.

    More than `most` of them is an error.
    """
    solved, vectors = solver.below(problem.stiffness, problem.mass, level, most)
    if not len(solved):
        return Eigenpairs(solved, vectors, solved)
    return _by_quotients(problem, solver, solved, vectors, allowed)


def _by_quotients(
    problem: Problem, solver: EigenSolver, solved: Array, vectors: Array, allowed: float
) -> Eigenpairs:
    values = problem.quotients(vectors)
    size = np.maximum(np.abs(values), problem.scale)
    # The difference is the first-order effect of round-off. A quotient has only the second-order
    # effect left.
    errors = _SECOND_ORDER * (solved - values) ** 2 / size
    if (errors > max(allowed, 1e-10) * size).any():
        vectors, errors = _sharpened(problem, solver, len(solved))
        values = problem.quotients(vectors)
    return Eigenpairs(values, vectors, errors + ROUND_OFF * size)


def _sharpened(problem: Problem, solver: EigenSolver, count: int) -> tuple[Array, Array]:
    """Inverse iteration on a larger block, with exact residuals. Also returns the last change."""
    stiffness, mass, _, forces, _ = problem
    values, vectors = solver.lowest(stiffness, mass, count + 6)
    solve = factorise(csc_matrix(stiffness + solver.shift * mass)).solve
    history = []
    for _ in range(4):
        basis = orthonormal(vectors - solve(forces(vectors) - (mass @ vectors) * values), mass)
        values, mix = eigh(basis.conj().T @ forces(basis))
        vectors = basis @ mix
        history.append(problem.quotients(vectors[:, :count]))
    return vectors[:, :count], 3 * np.ptp(history[1:], axis=0)
