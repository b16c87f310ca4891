"""Graded orthotropic bushings."""

import numpy as np
import pytest
from cases import vary
from platecheck.compare import compare, converge, stresses, sweep
from platecheck.galerkin.bushing import unit_edge_stress
from platecheck.model import InputError, load_example
from scipy.integrate import solve_ivp

BUSHING = load_example("bushing")


@pytest.mark.parametrize("method", ["exact", "fem-ring"])
@pytest.mark.parametrize(
    ("ratio", "grading", "table"),
    [
        (0.5, 0, (2.26667, 2.13333)),
        (0.5, 1, (2.58693, 1.61573)),
        (0.5, -2, (1.84852, 3.38012)),
        (0.9, 2.3, (10.73105, 9.29826)),
    ],
)
def test_the_papers_formulas_to_their_digits(method, ratio, grading, table):
    case = vary(BUSHING, bushing__inner_diameter=0.1 * ratio, bushing__grading=float(grading))
    assert stresses(case, method, points=2).hoop_pa[::-1] / -1e6 == pytest.approx(table, abs=5e-6)


@pytest.mark.parametrize("seed", range(10))
def test_the_sides_agree_under_both_pressures(seed):
    rng = np.random.default_rng(seed)
    anisotropy = rng.uniform(0.3, 4)
    case = vary(
        BUSHING,
        bushing__inner_diameter=rng.uniform(0.005, 0.095),
        bushing__anisotropy=anisotropy,
        bushing__poisson_ratio=rng.uniform(-0.99, 0.99) / anisotropy,
        bushing__grading=rng.uniform(-6, 6),
        pressure__inner=rng.uniform(0, 3e6),
    )
    exact, fem = (stresses(case, method) for method in ("exact", "fem-ring"))
    assert exact.radial_pa[[0, -1]] == pytest.approx([-case.pressure.inner, -1e6])
    assert fem.hoop_pa == pytest.approx(exact.hoop_pa, abs=fem.error_pa + 1e-6)


@pytest.mark.parametrize("spread", [0, 1e-9, 1.5j])
def test_equal_and_complex_exponents_solve_the_equation(spread):
    """No positive definite material has them, so the closed form is tested by itself."""
    mean, s = 0.7, np.linspace(0, np.log(2), 9)

    def equation(_, y):
        return [y[1], 2 * mean * y[1] - (mean**2 - (spread**2).real) * y[0]]

    force, hoop = solve_ivp(equation, s[[0, -1]], [0, 1], t_eval=s, rtol=1e-11, atol=1e-13).y
    expected = np.array([force, hoop]) / np.exp(s) * 2 / force[-1]
    assert unit_edge_stress(np.exp(s), 2.0, 1.0, mean, complex(spread)) == pytest.approx(
        expected, abs=1e-8
    )


def test_a_material_that_is_not_positive_definite_is_refused():
    with pytest.raises(InputError, match="bushing.poisson_ratio.*positive definite"):
        vary(BUSHING, bushing__poisson_ratio=0.5)


@pytest.mark.parametrize("c", [0.5, 0.7, 0.9])
def test_the_uniform_assumption_errs_by_ten_percent_at_the_ends_of_its_range(c):
    def faces(grading):
        """The paper's equations 4 and 6."""
        a = grading / 2
        b = np.sqrt(a**2 + (1 - 0.3 * grading) * 4)
        return np.array(
            [
                a + b * (1 + c ** (2 * b)) / (1 - c ** (2 * b)),
                2 * b * c ** (a + b - 1) / (1 - c ** (2 * b)),
            ]
        )

    for end in compare(
        vary(BUSHING, bushing__inner_diameter=0.1 * c), tolerance="10%"
    ).uniform_grading_range:
        assert np.abs(faces(0) / faces(end) - 1).max() == pytest.approx(0.1)


def test_the_papers_study_is_one_sweep():
    study = sweep(BUSHING, ["exact:uniform"], tolerance="10%")
    holds = [p.parameters["bushing.grading"] for p in study.points[-33:] if p.verdict == "pass"]
    assert (min(holds), max(holds)) == (-1.75, 1.75)


def test_the_stress_converges_at_the_elements_degree():
    outer, inner, _ = converge(BUSHING).series
    assert 6.3 < inner.observed_order < 7.5
    assert outer.extrapolated == pytest.approx(-2.58693e6, rel=2e-6)
