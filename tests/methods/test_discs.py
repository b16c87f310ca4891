"""The plate against closed forms, and the two sides against each other."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from accuracy import disagreement, error_ratios
from cases import (
    BARE,
    BUCKLED,
    EDGES,
    HEATED,
    SPINNING,
    TENSIONED,
    first_quick,
    hertz,
    squares,
    vary,
)
from platecheck.compare import compare, modes, stresses
from platecheck.galerkin.heat import closed_form_fin, marched_fin
from platecheck.galerkin.stress import prestress
from platecheck.model import Band, Heating, Pressure
from random_cases import random_disc
from scipy.optimize import brentq

METHODS = ["galerkin", "fem-ring", "fem"]


@pytest.mark.parametrize(("inner", "outer"), list(product(EDGES, EDGES)))
@pytest.mark.parametrize("ratio", first_quick(1, [0.4, 0.01, 0.95]))
def test_every_edge_pair_against_bessel_functions(ratio, inner, outer):
    case = vary(
        BARE, disc__inner_diameter=0.5 * ratio, disc__inner_edge=inner, disc__outer_edge=outer
    )
    far, near = (
        {"diameters": (0, 1, 2, 60), "circles": (0, 10)},
        {"diameters": range(4), "circles": (0, 1)},
    )
    assert hertz(case, "fem-ring", **far) == pytest.approx(hertz(case, "exact", **far), rel=1e-8)
    assert hertz(case, "fem", **near) == pytest.approx(hertz(case, "exact", **near), rel=1e-4)


def test_the_plate_reaches_sixty_diameters_and_ten_circles():
    far = {"diameters": (0, 60), "circles": (0, 10)}
    assert hertz(BARE, "fem", **far) == pytest.approx(hertz(BARE, "exact", **far), rel=1e-4)


def test_exact_parts_two_roots_that_nearly_cross():
    """With a free bore, a mode that clings to it passes through the rim's as the bore grows."""

    def spectrum(ratio, method):
        case = vary(BARE, disc__inner_diameter=0.5 * ratio, disc__inner_edge="free")
        return hertz(case, method, diameters=60, circles=(1, 2))

    ratio = min(np.linspace(0.8, 0.9, 21), key=lambda ratio: np.ptp(spectrum(ratio, "fem-ring")))
    assert spectrum(ratio, "exact") == pytest.approx(spectrum(ratio, "fem-ring"), rel=1e-8)


@pytest.mark.parametrize("method", METHODS)
def test_a_free_spinning_ring_has_the_textbook_stresses(method):
    """Timoshenko and Goodier's rotating disc with a hole."""
    found = stresses(vary(SPINNING, disc__hub="free"), method, points=9)
    r, a, b, nu = found.radius_m, 0.08, 0.5, 0.27
    size = (3 + nu) / 8 * 7850 * SPINNING.speed**2
    radial = size * (a**2 + b**2 - (a * b / r) ** 2 - r**2)
    hoop = size * (a**2 + b**2 + (a * b / r) ** 2 - (1 + 3 * nu) / (3 + nu) * r**2)
    assert np.r_[found.radial_pa, found.hoop_pa] == pytest.approx(
        np.r_[radial, hoop], abs=1e-4 * hoop.max()
    )


@pytest.mark.parametrize("method", METHODS)
def test_edge_pressure_gives_lames_stresses(method):
    found = stresses(replace(vary(BARE, disc__hub="free"), pressure=Pressure(3e6, 1e6)), method)
    a, b = 0.05, 0.25
    hoop = (1e6 * a**2 - 3e6 * b**2 - 2e6 * (a * b / found.radius_m) ** 2) / (b**2 - a**2)
    assert found.hoop_pa == pytest.approx(hoop, rel=1e-4)


@pytest.mark.parametrize("method", METHODS)
def test_uniform_thinning_of_the_whole_blade_leaves_no_stress(method):
    case = replace(vary(BARE, disc__bore_diameter=0.04), tensioning=(Band(0.02, 0.25, 1e-3),))
    assert hertz(case, method) == pytest.approx(hertz(BARE, method), rel=1e-4)


@pytest.mark.parametrize("seed", range(6))
def test_the_sides_find_the_same_stress_and_temperature(seed):
    case = replace(random_disc(seed), heating=Heating(293, 330))
    ours = stresses(case, "galerkin")
    for method, tolerance in (("fem-ring", 1e-7), ("fem", 2e-4)):
        theirs = stresses(case, method)
        assert theirs.hoop_pa == pytest.approx(
            ours.hoop_pa, abs=tolerance * np.abs(ours.hoop_pa).max()
        )
        assert theirs.temperature_k == pytest.approx(ours.temperature_k, abs=37 * tolerance)


def test_the_marched_fin_meets_its_closed_form():
    case = vary(HEATED, heating__model="fin")
    panels = prestress(case).panels
    assert marched_fin(case, panels) == pytest.approx(
        closed_form_fin(case, panels.nodes, 0.8), rel=1e-11
    )


@pytest.mark.parametrize("method", [*METHODS, "exact"])
def test_a_free_disc_has_three_rigid_modes(method):
    found = modes(vary(BARE, disc__inner_edge="free"), method, count=5).modes
    assert [mode.state for mode in found] == ["rigid"] * 3 + ["stable"] * 2
    assert sorted(mode.nodal_diameters for mode in found) == [0, 1, 1, 2, 2]


@pytest.mark.parametrize("method", METHODS)
def test_a_free_spinning_disc_tilts_once_a_turn(method):
    """Its tilt is fixed in space, so on the disc it is seen at the speed."""
    case = vary(SPINNING, disc__inner_edge="free")
    assert hertz(case, method, diameters=1) == pytest.approx([20], rel=1e-6)


@pytest.mark.parametrize("method", METHODS)
def test_the_lowest_modes_include_those_buckled_at_high_n(method):
    every = squares(BUCKLED, "galerkin", diameters=range(1, 30))
    assert squares(BUCKLED, method, count=9) == pytest.approx(
        np.sort(np.repeat(every, 2))[:9], rel=2e-4
    )


def test_the_tolerance_means_something_at_the_point_of_buckling():
    def lowest(thinning, method="galerkin"):
        return squares(vary(TENSIONED, tensioning__thinning=thinning), method, diameters=0)[0]

    critical = brentq(lowest, 1e-4, 1e-3, xtol=1e-16)
    assert abs(lowest(critical, "fem")) < 2e-4 * squares(BARE, diameters=0)[0]
    assert (
        compare(vary(TENSIONED, tensioning__thinning=critical), ["galerkin"], diameters=0).verdict
        == "undecided"
    )


@pytest.mark.parametrize("seed", range(8))
def test_more_terms_bound_the_truth_ever_closer_from_above(seed):
    case = random_disc(seed)
    truth = squares(case, "fem-ring")
    slack = 1e-7 * np.abs(truth).max()
    steps = np.diff([*(squares(case, "galerkin", terms=n) for n in (1, 2, 4, 8)), truth], axis=0)
    assert (steps < slack).all()
    assert steps.min() < -slack


@pytest.mark.parametrize("method", ["galerkin-1", "galerkin-2", *METHODS])
def test_similar_discs_have_proportional_frequencies(method):
    """Twice the size at half the speed keeps every strain, and halves every frequency."""
    small = vary(TENSIONED, rotation__speed=200.0)
    large = vary(
        small,
        rotation__speed=100.0,
        disc__outer_diameter=1.0,
        disc__inner_diameter=0.2,
        disc__thickness=4e-3,
        tensioning__from_radius=0.1,
        tensioning__to_radius=1 / 3,
    )
    assert hertz(large, method) == pytest.approx(hertz(small, method) / 2, rel=1e-7)


def test_a_long_noisy_table_stays_within_the_error_bar():
    """As from a thermal camera: more points than the mesh can follow."""
    r, noise = np.linspace(0.08, 0.5, 300), np.random.default_rng(0).normal(0, 0.3, 300)
    points = tuple(zip(r, 293 + 10 * (r / 0.5) ** 6 + noise))
    case = replace(HEATED, heating=Heating(293, model="table", points=points))
    for mode, true in zip(modes(case, "fem").modes, squares(case)):
        assert abs(mode.omega_squared - true) < mode.omega_squared_error


def test_bands_add():
    halves = (Band(0.05, 0.1, 2e-4), Band(0.1, 0.5 / 3, 1e-4), Band(0.1, 0.5 / 3, 1e-4))
    assert hertz(replace(TENSIONED, tensioning=halves)) == pytest.approx(hertz(TENSIONED), rel=1e-8)


@pytest.mark.parametrize("seed", first_quick(8, [13, 15, 114, 153, *range(10), 420]))
def test_error_bars_hold_and_are_not_uselessly_wide(seed):
    """The later seeds have slivers, tapers, narrow rings and aliased harmonics."""
    ratios = error_ratios(seed)
    assert max(ratios["fem-ring"]) <= 1
    assert 0.05 < max(ratios["fem"]) <= 1


@pytest.mark.parametrize("seed", [28, 1994, *range(1000, 1024)])
def test_the_radial_methods_agree_within_their_error_bars(seed):
    assert disagreement(seed) <= 1
