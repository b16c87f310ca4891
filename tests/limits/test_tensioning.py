"""The search for a band, and the fit, on problems whose answers are known."""

from dataclasses import replace

import numpy as np
import pytest
from cases import TENSIONED, hertz
from platecheck.compare import fit_tension, tension
from platecheck.limits.tensioning.fitting import least_misfit
from platecheck.limits.tensioning.positions import best_position
from platecheck.limits.tensioning.trial import Candidate
from platecheck.limits.tensioning.weights import Weights
from platecheck.model import AccuracyError, InputError, Measurement, load_example


def band(start, required):
    """Fastest at 0.8, and stiffest at 0.3."""
    stiffness = 10 - (start - 0.3) ** 2
    speed = 10 - (start - 0.8) ** 2
    return Candidate(start, 1, 0, 0, stiffness, 0, stiffness >= required, permitted_speed_rpm=speed)


@pytest.mark.parametrize(("required", "place"), [(0, 0.8), (10 - 0.21**2, 0.51), (11, 0.3)])
def test_the_best_band_is_the_fastest_feasible_one_or_else_the_stiffest(required, place):
    best, _ = best_position(lambda start: band(start, required), 0.0, 1.0, required)
    assert (best.from_radius_m, best.feasible) == (pytest.approx(place, abs=1e-3), required < 10)


def test_a_stiffness_that_no_band_gives_fails():
    found = tension(load_example("saw"), "galerkin-1", required_stiffness=1e9)
    assert (found.verdict, any(c.feasible for c in found.by_position)) == ("fail", False)
    stiffest = max(c.rim_stiffness_n_per_m or 0 for c in found.by_position)
    assert found.best.rim_stiffness_n_per_m >= stiffest


@pytest.mark.parametrize("seed", range(5))
def test_a_noisy_line_gives_the_regression_formulas(seed):
    rng = np.random.default_rng(seed)
    x = rng.normal(0, 500, 6)
    y = 2e-4 * x + rng.normal(0, 5e-3, 6)
    slope = x @ y / (x @ x)
    # Student's t for five degrees of freedom is 2.649 where the normal distribution has 2.
    error = 2.648654 / 2 * np.sqrt(np.sum((y - slope * x) ** 2) / 5 / (x @ x))
    weights = Weights(np.full(6, 1e-4), are_stated=False)
    assert least_misfit(lambda t: t * x - y, weights, 1e-5, 1e-7) == pytest.approx((slope, error))


def test_data_that_cannot_fix_the_thinning_are_refused():
    with pytest.raises(InputError, match="hardly moves"):
        least_misfit(lambda t: np.array([0.1, 0.2]), Weights(np.ones(2), True), 1e-5, 1e-7)
    with pytest.raises(AccuracyError, match="does not settle"):
        least_misfit(lambda t: np.array([t - 0.5]), Weights(np.ones(1), True), 1e-5, 1e-7)


@pytest.mark.parametrize("thinning", [0.0, 2e-4])
def test_a_noisy_tap_test_is_fitted_within_its_error_bar(thinning):
    case = replace(TENSIONED, tensioning=(replace(TENSIONED.tensioning[0], thinning=thinning),))
    noisy = hertz(case, "galerkin") * (1 + np.random.default_rng(1).normal(0, 3e-3, 6))
    fit = fit_tension(TENSIONED, [Measurement(float(f), n) for n, f in enumerate(noisy)])
    assert abs(fit.thinning - thinning) < 3 * fit.thinning_error < 1e-5
