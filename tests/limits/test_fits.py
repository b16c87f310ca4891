"""Fitting a tap test. The readings come from the splines of tests/reference."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from cases import INPUTS, vary
from other_solvers import SplineSaw
from platecheck.compare import fit_tension
from platecheck.limits.tensioning.fitting import least_misfit
from platecheck.limits.tensioning.weights import Weights
from platecheck.model import Measurement, load_case, load_example
from platecheck.report import as_text

FOLDER, SAW = INPUTS / "saws", load_example("saw")


@cache
def other():
    return SplineSaw(SAW)


def tapped(factor, hung=False):
    return {n: f for n, f in other().taps(factor, hung).items() if n >= 2}


def test_the_standard_error_includes_the_stated_uncertainties():
    """Two readings of 0.5%, which fit almost exactly. A separate solver's slopes give 2.7e-5."""
    fit = fit_tension(load_case(FOLDER / "fit.toml"), FOLDER / "fit.csv")
    assert fit.thinning_error == pytest.approx(2.7e-5, rel=0.02)
    assert abs(fit.thinning - 1.2e-3) < fit.thinning_error
    assert "tap_test.customary_stiffness_left_out" in [message.code for message in fit.messages]


def test_a_doubtful_reading_counts_less():
    readings = [Measurement(f, n, uncertainty_hz=2e-3 * f) for n, f in tapped(1).items()]
    readings[0] = replace(
        readings[0], frequency_hz=1.03 * readings[0].frequency_hz, uncertainty_hz=9
    )
    assert fit_tension(SAW, readings).thinning == pytest.approx(6e-4, rel=2e-3)


@pytest.mark.parametrize(
    ("noise", "are_stated"), [([2e-3, 1e-2, 5e-3, 3e-3], True), ([1e-2] * 4, False)]
)
def test_two_standard_errors_cover_the_truth_in_95_per_cent_of_tests(noise, are_stated):
    """Over 600 tests, the share has a standard deviation of 0.9%."""
    rng, slopes = np.random.default_rng(0), np.array([60.0, 70, 50, 35])
    weights = Weights(np.array(noise if are_stated else [2e-3] * 4), are_stated)
    covered = []
    for errors in rng.normal(0, noise, (600, 4)):
        found = least_misfit(lambda t, e=errors: slopes * (t - 6e-4) - e, weights, 1e-5, 1e-7)
        covered.append(abs(found[0] - 6e-4) < 2 * found[1])
    assert 0.93 < np.mean(covered) < 0.98


@pytest.mark.slow
def test_noisy_tap_tests_of_a_saw_scatter_as_their_standard_error_says():
    """The root mean square of 30 normal values is within 0.7 to 1.3, in 98% of trials."""
    rng, true, scores = np.random.default_rng(0), tapped(1), []
    for _ in range(30):
        noisy = [
            Measurement(f * rng.normal(1, 2e-3 * n), n, uncertainty_hz=2e-3 * n * f)
            for n, f in true.items()
        ]
        fit = fit_tension(SAW, noisy)
        scores.append((fit.thinning - 6e-4) / fit.thinning_error)
    assert 0.7 < np.sqrt(np.mean(np.square(scores))) < 1.3


def test_mains_hum_is_named_and_does_not_stop_the_fit(cli):
    words = "tension", FOLDER / "finished.toml", "--measured", FOLDER / "finished-peaks.txt"
    found = cli(*words, "--hung-free", "--json").json
    assert found["thinning"] * 2.5e-3 == pytest.approx(9e-6, rel=2e-3)
    assert (found["unexplained_hz"], found["acceptance"]) == ([50], "within")
    assert "explains the peak at 50 Hz" in found["warnings"][0]


@pytest.mark.slow
@pytest.mark.parametrize("strays", [(100.0,), (60.0, 180.0), (740.0,)])
@pytest.mark.parametrize("is_labelled", [False, True])
def test_stray_peaks_anywhere_are_left_out(strays, is_labelled):
    peaks = [Measurement(f, n if is_labelled else None) for n, f in tapped(2).items()]
    fit = fit_tension(SAW, [*peaks, *map(Measurement, strays)])
    assert (fit.thinning, fit.unexplained_hz) == (pytest.approx(1.2e-3, rel=1e-3), strays)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("factor", "more", "word"),
    [
        (0.5, {"required_stiffness": 56e3}, "too little"),
        (3, {"required_stiffness": 56e3}, "within"),
        (5.5, {"required_stiffness": 3e4}, "too much"),
        (5.5, {"required_stiffness": 3e4, "allow_dishing": True}, "within"),
    ],
)
def test_a_fit_ends_with_its_acceptance(factor, more, word):
    stiffness = min(other().rim_stiffness(SAW.speed, heat, factor) for heat in (0, 1))
    assert (stiffness < more["required_stiffness"]) == (word == "too little")
    assert other().is_stable(0, 0, factor, hung=True) is (factor < 5.5)
    fit = fit_tension(SAW, tapped(factor), **more)
    assert fit.acceptance == word and word in as_text(fit).rpartition("The thinning is")[2]


def test_a_disc_that_is_no_saw_is_fitted_and_not_judged():
    thick = vary(SAW, disc__outer_edge="clamped")
    fit = fit_tension(thick, {n: SplineSaw(thick).taps(1, False)[n] for n in (0, 2)})
    assert fit.acceptance is None and "could not be accepted or rejected" in as_text(fit)
