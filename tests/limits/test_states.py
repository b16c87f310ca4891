"""A limit holds in every state of the blade.

Expected values are from NGSolve for blades, and from the splines of tests/reference for discs.
"""

from dataclasses import replace

import numpy as np
import pytest
import safe_states
from cases import HEATED, INPUTS, TENSIONED, vary
from meshing import needs_gmsh
from other_solvers import SplineSaw
from platecheck.compare import limits
from platecheck.fem.strength import Stresses
from platecheck.limits.search.paths import speed_path
from platecheck.limits.search.solver import LimitSolver
from platecheck.limits.strength import elastic_range
from platecheck.methods.choice import choose
from platecheck.model import Band, Heating, InputError, load_case, load_example
from platecheck.model.io.quantities import RPM
from platecheck.model.kinds import Task
from platecheck.model.results import Settings
from platecheck.report import as_json, as_text

SAW = load_example("saw")


def stored(name):
    return load_case(INPUTS / "saws" / f"{name}.toml")


def findings(result):
    return [finding.message.code for finding in result.at_rest]


@needs_gmsh
@pytest.mark.slow
def test_rim_heat_does_not_hide_the_stress_of_the_cold_blade(cli):
    run = cli("limits", INPUTS / "saws" / "cold-yield.toml", "--strict", "--json")
    found = run.json
    assert (run.status, found["governs"], found["governing_state"]) == (1, "strength", "cold")
    error = found["errors"]["cold_yield_speed_rpm"]
    assert found["cold_yield_speed_rpm"] == pytest.approx(6377, abs=error)
    assert found["permitted_speed_rpm"] == pytest.approx(0.85 * 6377, abs=error)


@needs_gmsh
@pytest.mark.slow
def test_yielding_on_stopping_hot_is_a_finding_of_its_own():
    found = limits(stored("hot-stop"), strict=True)
    assert found.permitted_speed_rpm == pytest.approx(0.85 * 7717, rel=5e-3)
    assert (found.verdict, found.exceeded) == ("fail", found.at_rest)
    assert "yields if it stops while it is hot" in as_text(found)


def test_a_hot_disc_is_elastic_between_two_speeds():
    """A hot rim is compressed, and spin relieves that."""
    case = vary(SAW, material__yield_strength=1.9e8, disc__thickness=0.012)
    case = replace(case, heating=Heating(293.0, 393.0, "power", 10.0), tensioning=())
    found, other = limits(case, "galerkin-1"), SplineSaw(case)
    assert findings(found) == ["limits.yields_on_stopping"]
    for rpm in (found.least_safe_speed_rpm, found.yield_speed_rpm):
        assert other.peak_stress(rpm * RPM, 1, 0) == pytest.approx(1.9e8, rel=5e-3)
    assert found.permitted_speed_rpm > found.least_safe_speed_rpm


def test_the_cold_disc_governs_where_heat_stiffens_it():
    """A hub that is warmer than the rim acts as tensioning does."""
    case = replace(SAW, heating=Heating(313.0, 293.0, "power", 2.0))
    found, other = limits(case), SplineSaw(case)
    assert (found.governs, found.governing_state) == ("stability", "cold")
    cold = found.permitted_speed_rpm / 0.85 * RPM
    assert [other.is_stable(cold * side, 0, 1) for side in (0.9999, 1.0001)] == [True, False]
    assert "governs it when the disc is cold" in as_text(found)


def test_a_required_stiffness_has_to_hold_when_the_blade_is_cold():
    """Rim heat takes back some of this blade's tensioning, of which it has too much."""
    case = vary(SAW, tensioning__thinning=3.6e-3)
    other = SplineSaw(case)
    hot, cold = (other.rim_stiffness(case.speed, heat, 1) for heat in (1, 0))
    between = limits(case, required_stiffness=(hot + cold) / 2, strict=True)
    assert between.cold_rim_stiffness_n_per_m == pytest.approx(cold, rel=2e-3)
    assert (hot > cold, between.verdict) == (True, "fail")


def test_a_disc_that_is_flat_only_at_speed_fails_and_gets_no_speed_below_that():
    dished = vary(TENSIONED, tensioning__thinning=6e-4, rotation__speed=1500 * RPM)
    found, other = limits(dished, strict=True), SplineSaw(dished)
    assert (findings(found), found.verdict) == (["limits.buckles_at_rest"], "fail")
    least = found.least_safe_speed_rpm * RPM
    assert [other.is_stable(least * side, 0, 1) for side in (0.999, 1.001)] == [False, True]
    assert limits(dished, permitted_fraction=0.2).permitted_speed_rpm == 0


@pytest.mark.parametrize(("thinning", "dishes"), [(1e-3, False), (3.6e-3, True)])
def test_dishing_off_the_arbor_is_said_and_does_not_fail(thinning, dishes):
    case = vary(SAW, tensioning__thinning=thinning)
    assert SplineSaw(case).is_stable(0, 0, 1, hung=True) is not dishes
    found = limits(case, "galerkin-1", strict=True)
    assert (found.dishes_off_arbor, found.verdict) == (dishes, "pass")
    assert bool(as_json(found)["warnings"]) is dishes


def test_the_bore_under_the_collar_is_checked_for_yield():
    case = replace(SAW, tensioning=(Band(0.08, 0.3, 5e-4),), heating=None).at_speed(0)
    other = SplineSaw(case)
    mounted, hung = other.peak_stress(0, 0, 1), other.peak_stress(0, 0, 1, hung=True)
    assert hung > 1.05 * mounted
    case = vary(case, material__yield_strength=(mounted + hung) / 2)
    found = limits(case, "galerkin-1", strict=True)
    assert (findings(found), found.verdict) == (["limits.yields_off_arbor"], "fail")


def test_the_elastic_range_is_what_all_places_share():
    """The stresses are -3 + t and 1 + t / 4 along one axis, so |stress| <= 2 from t = 1 to 4."""
    along = np.array([1.0, 0, 0])[:, None, None]
    loads = {"heat": along * [[-3, 1]], "spin": along * [[1, 0.25]]}
    stresses, others = Stresses(np.zeros((1, 2)), loads), {"heat": 1.0, "spin": 0.0}
    assert elastic_range(stresses, "spin", others, 2.0) == pytest.approx((1, 4))
    assert elastic_range(stresses, "spin", others, 1.2) is None


@pytest.mark.parametrize("seed", range(4))
def test_no_state_of_a_random_saw_is_beyond_a_limit_that_was_called_safe(seed):
    case = safe_states.with_random_band(safe_states.shop_saw(seed), seed)
    found = limits(case)
    assert list(safe_states.faults_of_limits(found, SplineSaw(case), safe_states.DISC_ERRORS)) == []


def test_that_check_finds_a_speed_that_is_too_high():
    case = vary(HEATED, heating__rim=303.15, material__yield_strength=1e9)
    found = limits(case)
    raised = replace(found, permitted_speed_rpm=1.2 * found.permitted_speed_rpm)
    faults = safe_states.faults_of_limits(raised, SplineSaw(case), safe_states.DISC_ERRORS)
    assert any(fault.startswith("unstable") for fault in faults)


@needs_gmsh
@pytest.mark.slow
def test_a_tensioned_catalogue_blade_has_its_critical_speed():
    """Its 54 gullets alone would allow modes of some 80 nodal diameters."""
    case = replace(stored("catalogue"), tensioning=(Band(0.0875, 0.1085, 4e-3),))
    solver = LimitSolver(choose(case, "fem", Task.LIMITS), Settings())
    path = speed_path(solver.case)
    found = solver.lowest(path, first=1)
    assert found.value**0.5 / RPM == pytest.approx(7040.8, rel=5e-4)
    assert solver.bound.counted(path.at(found.value), found.level.model) < 30


def test_a_shaft_has_no_curve():
    with pytest.raises(InputError) as caught:
        limits(load_example("kholodar"), curve=True)
    assert caught.value.message.code == "limits.curve_is_for_discs"


@pytest.mark.parametrize(("example", "more"), [("annulus", {}), ("kholodar", {"count": 1})])
def test_a_requirement_that_was_not_checked_never_passes(example, more):
    case, method = load_example(example).at_speed(0), None if more else "galerkin-1"
    assert limits(case, method, strict=True, **more).verdict == "pass"
    assert limits(case, method, strict=True, required_stiffness=1e-9, **more).verdict == "fail"
