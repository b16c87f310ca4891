"""A pinned beam by finite differences, whose eigenvalues are (4 / h^2 sin^2(k pi h / 2))^2."""

import numpy as np
import pytest
from platecheck.fem.accuracy import mesh_error
from platecheck.fem.eigen import EigenSolver
from platecheck.fem.sharpening import Problem, eigenpairs
from scipy.sparse import diags, identity


def beam(cells):
    second = (
        diags([1.0, -2.0, 1.0], [-1, 0, 1], (cells - 1, cells - 1)).tocsc() * (cells / 1.1) ** 2
    )
    problem = Problem(
        stiffness=(second @ second).tocsc(),
        mass=identity(cells - 1, format="csc"),
        energies=lambda x: np.sum((second @ x) ** 2, axis=0),
        forces=lambda x: second @ (second @ x),
        scale=1.0,
    )
    return problem, (2 * cells / 1.1 * np.sin(np.arange(1, 4) * np.pi / (2 * cells))) ** 4


def test_sharpening_restores_the_digits_that_the_matrix_loses():
    problem, exact = beam(3000)
    plain = EigenSolver(10.0).lowest(problem.stiffness, problem.mass, 3)[0]
    values, _, bound = eigenpairs(problem, EigenSolver(10.0), 3, allowed=1e-12)
    assert abs(plain[0] / exact[0] - 1) > 1e-6
    assert (np.abs(values - exact) <= bound).all()
    assert (bound < 1e-9 * exact).all()


def test_a_coarse_model_is_left_alone():
    problem, exact = beam(12)
    unused = problem._replace(energies=None, forces=None)
    assert eigenpairs(unused, EigenSolver(10.0), 3, allowed=1e-9).values == pytest.approx(exact)


@pytest.mark.parametrize("order", [1.5, 2, 4, 6])
def test_the_mesh_error_covers_a_power_law_without_waste(order):
    refinements = np.array([2.0, 3.0, 5.0])
    errors = refinements**-order
    (estimate,) = mesh_error(list(1 + errors[:, None]), refinements, order=6)
    assert errors[-1] < estimate < 3 * errors[-1]


def test_two_meshes_that_agree_by_chance_prove_nothing():
    assert mesh_error([np.array([v]) for v in (1.1, 1.0, 1.0)], [1, 2, 4], order=2)[0] > 0.1 / 12
