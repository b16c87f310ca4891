"""Operating limits. Computed values are from a separate spectral-element solver, but for the
plane-stress force, which is from NGSolve."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from cases import BARE, BUCKLED, HEATED, SPINNING, TENSIONED, hertz, squares, vary
from platecheck.compare import campbell, compare_limits, fit_tension, limits, modes, tension
from platecheck.model import Band, Disc, DiscCase, Material, Measurement, load_example
from platecheck.model.io.quantities import RPM

SAW = load_example("radial-force")
CONVERGING = [("galerkin", 1e-5), ("fem-ring", 1e-5), ("fem", 2e-3)]


@pytest.mark.parametrize(("method", "tolerance"), CONVERGING)
def test_vlasovs_critical_speeds(method, tolerance):
    found = limits(SPINNING, method)
    computed = {2: 842.06265, 3: 1009.1977, 4: 1249.1005, 5: 1485.6934}
    assert {s.nodal_diameters: s.rpm for s in found.critical_speeds} == pytest.approx(
        computed, rel=tolerance
    )
    assert found.permitted_speed_rpm == pytest.approx(0.85 * computed[2], rel=tolerance)
    assert (found.status, found.rim_stiffness_n_per_m, found.critical_radial_force_n) == (
        "supercritical",
        None,
        None,
    )
    assert "critical speed" in found.reasons["rim_stiffness_n_per_m"]


@pytest.mark.parametrize(("method", "tolerance"), [*CONVERGING, ("galerkin-1", 1e-5)])
def test_zhodzishskys_critical_thinning(method, tolerance):
    computed = [0.4151036, 1.068752, -0.35550627, -0.45343291, -0.69231263, -0.99485993]
    if method == "galerkin-1":
        computed = [0.41731115, 1.1629091, -0.36613455, -0.46557673, -0.78159956, -1.2969242]
    found = [0.2 * item.factor for item in limits(TENSIONED, method).tensioning_factors]
    assert found[:6] == pytest.approx(computed, rel=tolerance)


@pytest.mark.parametrize(
    ("method", "rpm", "stiffness", "force"),
    [
        *((method, 0, 21983, 5962.6) for method in ("galerkin", "fem-ring")),
        *((method, 1000, 18925, 5151.4) for method in ("galerkin", "fem-ring")),
        ("fem", 0, 21983, 6004.5),
        ("fem", 1000, 18925, 4979.3),
    ],
)
def test_the_rim_under_a_point_load(method, rpm, stiffness, force):
    found = limits(SAW.at_speed(rpm * RPM), method)
    assert found.rim_stiffness_n_per_m == pytest.approx(
        stiffness, abs=found.errors["rim_stiffness_n_per_m"] + 0.5
    )
    assert (found.rim_stiffness_n_per_m, found.critical_radial_force_n) == pytest.approx(
        (stiffness, force), rel=2e-3
    )
    assert found.stiff_enough is False


@pytest.mark.parametrize(("hub", "computed"), [("fixed", 2630.15), ("free", 2931.69)])
def test_dugdales_disc(hub, computed):
    case = DiscCase(Material(203e9, 0.3, 7850), Disc(0.6096, 0.1524, 0.003048, hub=hub))
    assert limits(case).critical_speed_rpm == pytest.approx(computed, rel=1e-5)


def test_a_tensioned_saws_force_rises_and_falls():
    """Computed: 2366.5 N at rest, about 5.9 kN near 1500 rpm, and zero at 2104.649 rpm."""
    found = limits(replace(SAW, tensioning=(Band(0.08, 0.25, 3.84e-4),)), curve=True)
    forces = np.array([point.critical_radial_force_n for point in found.curve])
    peak = forces.argmax()
    assert (np.diff(forces[: peak + 1]) > 0).all() and (np.diff(forces[peak:]) < 0).all()
    assert (forces[0], forces[peak], found.curve[peak].rpm) == pytest.approx(
        (2400, 5900, 1500), rel=0.05
    )
    assert forces[0] == pytest.approx(2366.5, rel=5e-4)
    assert (found.critical_speed_rpm, forces[-1] < 200) == (pytest.approx(2104.649, abs=1e-3), True)


def test_each_limit_is_where_a_frequency_says_it_is():
    dished = vary(TENSIONED, tensioning__thinning=6e-4)
    found = limits(dished)
    assert (found.status, found.rim_stiffness_n_per_m) == ("buckled", None)
    assert abs(squares(dished.at_speed(found.minimum_speed_rpm * RPM), diameters=0)[0]) < 0.1

    warm = vary(HEATED, heating__rim=313.15)
    found = limits(warm)
    hot = vary(warm, heating__rim=found.critical_rim_temperature_c + 273.15)
    assert abs(squares(hot, count=1)[0]) < 0.1
    for speed in found.critical_speeds[:3]:
        n = speed.nodal_diameters
        assert hertz(warm.at_speed(speed.rpm * RPM), diameters=n)[0] == pytest.approx(
            n * speed.rpm / 60
        )
    unheated = limits(vary(warm, heating__rim=293.15))
    assert unheated.critical_rim_temperature_c == pytest.approx(found.critical_rim_temperature_c)


def test_the_search_goes_as_far_in_n_as_a_narrow_ring_needs():
    found = limits(vary(BARE, disc__inner_diameter=0.45))
    lowest = min(found.critical_speeds, key=lambda speed: speed.rpm)
    assert 10 < lowest.nodal_diameters < found.critical_speeds[-1].nodal_diameters - 2


def test_a_buckled_saw_gets_nulls_with_reasons(cli, case_file):
    run = cli("limits", case_file("vlasov", ("3 mm", "2 mm"), ("1200 rpm", "750 rpm")), "--json")
    assert (run.status, run.json["status"], run.json["critical_speed_rpm"]) == (0, "buckled", 0)
    assert run.json["critical_radial_force_n"] is None
    assert "buckled" in run.json["reasons"]["critical_radial_force_n"]


def test_compared_limits_say_that_the_force_models_differ():
    result = compare_limits(SAW, ["galerkin"], tolerance="1%")
    assert [row.quantity for row in result.rows if row.verdict != "pass"] == [
        "critical_radial_force_n"
    ]
    assert any("different models" in note for note in result.notes)


def measured(case, method=None, highest=10):
    return [
        Measurement(m.frequency_hz, m.nodal_diameters)
        for m in modes(case, method, diameters=range(highest + 1)).modes
    ]


@pytest.mark.parametrize(("method", "tolerance"), [("galerkin-1", 1e-8), ("fem-ring", 0.04)])
def test_measured_frequencies_stand_in_for_the_tensioning(method, tolerance):
    """With one term this is the paper's identity. With more, the shapes are left untensioned."""
    true, found = (
        limits(TENSIONED, method),
        limits(BARE, method, measured=measured(TENSIONED, method)),
    )
    for key in ("critical_speed_rpm", "rim_stiffness_n_per_m", "critical_radial_force_n"):
        assert getattr(found, key) == pytest.approx(getattr(true, key), rel=tolerance)
    assert found.critical_speed_rpm > 1.1 * limits(BARE, method).critical_speed_rpm


@pytest.mark.parametrize("start", [0, 1e-5, 9e-4])
def test_a_known_thinning_is_recovered(start):
    fit = fit_tension(
        vary(TENSIONED, tensioning__thinning=start), measured(TENSIONED, "galerkin", 4)
    )
    assert (fit.thinning, fit.rms_residual) == pytest.approx((2e-4, 0), abs=1e-8, rel=1e-6)


@pytest.mark.parametrize(
    "required",
    [pytest.param(15e3, marks=pytest.mark.slow), pytest.param(23e3, marks=pytest.mark.slow)],
)
def test_no_grid_point_beats_the_optimum(required):
    best = tension(
        SAW, width=0.04, margin=0.2, required_stiffness=required, allow_dishing=True
    ).best

    def speed_if_allowed(start, thinning):
        case = replace(SAW, tensioning=(Band(start, start + 0.04, thinning),))
        found = limits(case)
        dishing = limits(case.at_speed(0)).tensioning_factors[0].factor
        flat = dishing < 0 or dishing >= 1 / 0.8 - 1e-5
        return (
            found.critical_speed_rpm
            if flat and (found.rim_stiffness_n_per_m or 0) >= required
            else 0
        )

    assert speed_if_allowed(best.from_radius_m, best.thinning) == pytest.approx(
        best.critical_speed_rpm, rel=1e-5
    )
    grid = product(np.linspace(0.1, 0.26, 5), np.linspace(6e-4, 1.8e-3, 5))
    assert (
        0.93 * best.critical_speed_rpm
        < max(speed_if_allowed(*point) for point in grid)
        <= best.critical_speed_rpm
    )


def test_campbell_waves_are_the_disc_frequency_and_n_turns():
    diagram = campbell(SAW, max_speed=2000 * RPM, speeds=3, diameters=2)
    own = hertz(SAW, diameters=2)[0]
    assert [b.frequency_hz[1] for b in diagram.branches] == pytest.approx(
        [own + 2000 / 60, own - 2000 / 60]
    )
    assert [c.rpm for c in diagram.crossings] == pytest.approx([1479.0536])
    assert diagram.branches[1].frequency_hz[2] < 0


def test_campbell_leaves_a_gap_where_a_mode_has_buckled():
    (forward, _) = campbell(BUCKLED, max_speed=3000 * RPM, speeds=2, diameters=2).branches
    assert forward.frequency_hz[0] is None
    assert forward.frequency_hz[1] > 100
