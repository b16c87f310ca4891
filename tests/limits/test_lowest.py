"""No limit is overstated. Expected values for plain discs are from a separate spectral-element
solver or from tests/reference, and for blades from NGSolve."""

import math
from dataclasses import replace

import numpy as np
import pytest
from cases import HEATED, INPUTS, SPINNING, TENSIONED, first_quick, squares, vary
from lowest_limits import faults_of_a_blade, faults_of_a_disc
from meshing import needs_gmsh
from platecheck.compare import campbell, limits, tension
from platecheck.limits import rim
from platecheck.limits.search import pencils
from platecheck.limits.search.bounds import PlainBound
from platecheck.limits.search.settling import settle
from platecheck.model import AccuracyError, Band, ceilings, load_case
from platecheck.model.harmonics import running_loads
from platecheck.model.io.quantities import RPM
from random_cases import random_saw
from reference.limits import lowest_limits
from reference.plate import Plate, is_definite


def stored(name):
    return load_case(INPUTS / "limits" / f"{name}.toml")


@pytest.mark.parametrize("method", ["galerkin", "fem-ring", "fem"])
def test_a_thin_rims_wave_is_found_past_the_bodys(method):
    found = limits(stored("stepped-rim"), method)
    lowest = min(found.critical_speeds, key=lambda speed: speed.rpm)
    assert (lowest.nodal_diameters, found.status) == (14, "supercritical")
    assert found.critical_speed_rpm == pytest.approx(4640.916, abs=lowest.error_rpm + 1e-3)


@pytest.mark.parametrize("seed", first_quick(3, [1, 7, 28, 2, 3, 38]))
def test_random_discs_against_brute_force(seed):
    faults = faults_of_a_disc(seed)
    assert (faults["wrong"], faults["declined"]) == ([], [])


@pytest.mark.parametrize("seed", range(12))
def test_every_harmonic_past_the_bound_is_stable(seed):
    case = random_saw(seed)
    case = case.at_speed(3 * case.speed + 5 * math.sqrt(case.eigenvalue_scale))
    first, plate = PlainBound(case)(running_loads(case), True), Plate(case)
    assert all(is_definite(plate.stiffness(n, standing=True)) for n in range(first, 2 * first + 9))
    assert first < ceilings.HARMONICS_SEARCHED


@pytest.mark.slow
def test_a_thick_plates_bound_is_the_last_unstable_harmonic():
    case = vary(stored("stepped-rim"), disc__theory="mindlin")
    n = np.arange(40)
    slow = n[squares(case, diameters=n.tolist(), rtol=1e-5) < (n * case.speed) ** 2]
    assert PlainBound(case)(running_loads(case), True) == slow.max() + 1
    assert limits(case).critical_speed_rpm == pytest.approx(4640.916, rel=0.02)


def test_a_limit_that_cannot_be_shown_lowest_permits_no_speed(cli, monkeypatch):
    monkeypatch.setattr(ceilings, "HARMONICS_SEARCHED", 8)
    run = cli("limits", INPUTS / "limits" / "stepped-rim.toml", "--json")
    assert (run.json["critical_speed_rpm"], run.json["permitted_speed_rpm"]) == (None, None)
    assert "lowest" in run.json["reasons"]["critical_speed_rpm"]
    assert run.json["status"] != "subcritical"
    assert "no speed is permitted" in cli("limits", INPUTS / "limits" / "stepped-rim.toml").out


def test_a_disc_that_stands_up_has_its_minimum_speed_by_the_2d_plate():
    found = limits(stored("hot-rim"), "fem")
    assert found.minimum_speed_rpm == pytest.approx(668.488, abs=found.errors["minimum_speed_rpm"])


@pytest.mark.parametrize("seed", range(5))
def test_the_roots_of_an_indefinite_pencil_are_all_found(seed):
    """Its roots are built in: real ones, a double one, and a complex pair that is none."""
    rng = np.random.default_rng(seed)
    roots, signs = (
        np.r_[np.sort(rng.uniform(1, 9, 5)), 9.5, 9.5],
        np.r_[rng.choice([-1, 1], 5), 1, 1],
    )
    a, b = (np.zeros((9, 9)) for _ in range(2))
    a[:7, :7], b[:7, :7] = np.diag(signs * roots), np.diag(-signs)
    a[7:, 7:], b[7:, 7:] = [[4, 1e-7], [1e-7, -4]], [[-1, 0], [0, 1]]
    mix = rng.standard_normal((9, 9)) + 1j * rng.standard_normal((9, 9))
    a, b = (mix.conj().T @ matrix @ mix for matrix in (a, b))
    assert pencils.stable_point(a, b, 1.0, 100.0) is None
    found = list(pencils._crossings_by_inertia(a, b, 0, 100.0, math.inf))
    assert [c.t for c in found] == pytest.approx(roots)
    assert [c.rising for c in found] == list(signs < 0)


def test_a_narrow_stable_range_is_found():
    a, b = np.diag([-7.0, 7.000001]), np.diag([1.0, -1.0])
    start = pencils.stable_point(a, b, 1.0, 1e6)
    assert np.concatenate(pencils.roots_about(a, b, start)) == pytest.approx(
        [7, 7.000001], abs=1e-12
    )


def test_a_knife_edge_settles():
    found = limits(stored("knife-edge"))
    assert found.critical_speed_rpm == pytest.approx(6075.75, abs=0.005)
    assert found.rim_stiffness_n_per_m == pytest.approx(167.0e3, abs=150)
    assert found.unresolved == ()


def test_each_quantity_settles_by_itself():
    def levels():
        for k in range(4):
            yield {
                "good": 1 + 10.0**-k,
                "noisy": (-1) ** k + 3.0,
                "fitful": math.inf if k % 2 else 1,
            }
        raise AccuracyError("Too large.")

    found = settle(levels(), lambda level: {k: (v, None) for k, v in level.items()}, lambda *_: 0.1)
    assert (found["good"].value, found["good"].error) == pytest.approx((1.01, 0.09))
    assert (found["noisy"].exists, str(found["fitful"].reason)) == (False, "Too large.")


@pytest.mark.slow
def test_a_limit_that_does_not_settle_leaves_the_others(cli, case_file, monkeypatch):
    def wandering(case, harmonics, series, terms):
        model = line_model(case, harmonics, series, terms)
        return lambda speed: replace(model(speed), force=terms)

    line_model = rim.line_model
    monkeypatch.setattr(rim, "line_model", wandering)
    run = cli("limits", case_file("radial-force"), "--method", "galerkin", "--json")
    assert (run.status, run.json["unresolved"]) == (0, ["critical_radial_force_n"])
    assert "does not settle" in run.json["reasons"]["critical_radial_force_n"]
    assert run.json["rim_stiffness_n_per_m"] == pytest.approx(18925, rel=1e-3)


def test_a_speed_within_the_error_bar_of_the_critical_one_is_undecided():
    critical = limits(SPINNING).critical_speed_rpm
    assert limits(SPINNING.at_speed(critical * RPM)).status == "undecided"


def test_the_tensioning_that_buckles_a_thin_rim():
    case = replace(stored("stepped-rim-tension"), tensioning=(Band(0.27, 0.3, 1e-4),))
    found, true = limits(case), lowest_limits(vary(case, rotation__speed=1e3), 60)
    plate = Plate(case)
    lowest = min(plate.stable_range(n, "tensioning", 1e4)[1] for n in range(60))
    assert found.critical_tensioning_factor == pytest.approx(lowest, rel=1e-5)
    assert min(f.factor for f in found.tensioning_factors if f.factor > 0) == pytest.approx(
        lowest, rel=1e-5
    )
    assert found.critical_speed_rpm == pytest.approx(true["critical_speed_rpm"], rel=1e-5)


@pytest.mark.slow
def test_tension_claims_what_its_band_gives():
    case = stored("stepped-rim-tension")
    result = tension(case, width=0.04, required_stiffness=0, allow_dishing=True)
    best = result.best
    plate = Plate(
        replace(case, tensioning=(Band(best.from_radius_m, best.to_radius_m, best.thinning),))
    )
    true = min(plate.stable_range(n, "spin", 1e8, standing=True)[1] for n in range(2, 60))
    assert best.critical_speed_rpm == pytest.approx(math.sqrt(true) / RPM, rel=1e-5)
    assert (best.critical_speed_rpm > 5935.25, result.verdict) == (True, "pass")
    assert (
        max(c.critical_speed_rpm for c in result.by_position) <= best.critical_speed_rpm * 1.00001
    )


def test_campbell_lists_the_crossings_of_branches_with_nodal_circles():
    case = stored("taper")
    diagram = campbell(case, diameters=range(6, 10), circles=1, max_speed=30000 * RPM, speeds=2)
    assert [(c.nodal_diameters, c.nodal_circles) for c in diagram.crossings] == [
        (n, 1) for n in range(6, 10)
    ]
    for crossing in diagram.crossings:
        n = crossing.nodal_diameters
        at_speed = Plate(case.at_speed(crossing.rpm * RPM)).hertz(n, 1)
        assert at_speed == pytest.approx(n * crossing.rpm / 60, rel=1e-5)
    assert "n=3, which is not drawn" in diagram.notes[0]


def test_the_lowest_modes_of_a_hot_thin_rim_are_those_at_high_n():
    thickness = (0.08, 8e-3), (0.47, 8e-3), (0.47, 5e-4), (0.5, 5e-4)
    case = vary(HEATED, disc__thickness=thickness)
    plate = Plate(case)
    every = sorted(plate.omega_squared(n) for n in range(1, 120))
    assert every[1] < min(map(plate.omega_squared, range(10)))
    assert squares(case, count=4) == pytest.approx(np.repeat(every[:2], 2), rel=1e-5)


@needs_gmsh
@pytest.mark.slow
def test_the_lower_member_of_a_split_pair_sets_a_blades_critical_speed():
    found = limits(stored("twelve-slots"))
    lowest = min(found.critical_speeds, key=lambda speed: speed.rpm)
    assert (lowest.nodal_diameters, found.status) == (6, "supercritical")
    assert lowest.rpm == pytest.approx(2199.6, abs=lowest.error_rpm + 0.05)


@needs_gmsh
@pytest.mark.slow
def test_a_blade_with_no_symmetry_settles():
    found = limits(stored("one-slot"))
    for key, ngsolve in (("critical_speed_rpm", 3066.27), ("critical_rim_temperature_c", 140.99)):
        assert getattr(found, key) == pytest.approx(ngsolve, abs=found.errors[key] + 0.005)


@needs_gmsh
@pytest.mark.parametrize(
    ("rpm", "ngsolve"), [pytest.param(2800, 7292, marks=pytest.mark.slow), (2400, 15698)]
)
def test_a_slotted_rims_stiffness_is_that_of_the_turning_blade(rpm, ngsolve):
    found = limits(stored("six-slots").at_speed(rpm * RPM))
    error = found.errors["rim_stiffness_n_per_m"]
    assert abs(found.rim_stiffness_n_per_m - ngsolve) < min(error, 0.01 * ngsolve)
    assert found.errors["critical_radial_force_n"] > 0.1 * found.critical_radial_force_n


@needs_gmsh
def test_labels_follow_the_plain_discs_modes_and_show_their_doubt(cli):
    words = "modes", INPUTS / "limits" / "one-slot.toml", "--diameters", "3,5"
    sure, mixed = cli(*words, "--json").json["modes"]
    assert (mixed["frequency_hz"], mixed["split_partner_hz"]) == pytest.approx(
        (352.57, 415.60), rel=1e-4
    )
    assert (sure["doubtful"], mixed["doubtful"], 4 in mixed["rival_diameters"]) == (
        False,
        True,
        True,
    )


@needs_gmsh
@pytest.mark.slow
def test_no_wave_of_a_random_blade_stands_still_below_its_critical_speed():
    faults = faults_of_a_blade(3, count=24)
    assert (faults["wrong"], faults["of"]) == ([], 24)


def test_a_free_discs_rigid_motions_are_no_limit():
    free = vary(TENSIONED, disc__inner_edge="free", rotation__speed=100.0)
    found, true = limits(free), lowest_limits(free, 20)
    assert (found.status, found.unresolved) == (true["status"], ())
    assert found.critical_speed_rpm == pytest.approx(true["critical_speed_rpm"], rel=1e-5)
