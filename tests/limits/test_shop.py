"""Strength, tips, tap tests and the tensioning sheet."""

import math
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from cases import BARE, HEATED, INPUTS, ROOT, SPINNING, TENSIONED, hertz, squares, vary
from meshing import needs_gmsh
from platecheck.compare import (
    campbell,
    compare,
    converge,
    export,
    fit_tension,
    limits,
    modes,
    stresses,
    sweep,
    tension,
)
from platecheck.model import (
    Band,
    Disc,
    DiscCase,
    Hole,
    InputError,
    Material,
    Rotation,
    Teeth,
    Tips,
    load_case,
    load_example,
    parse_case,
)
from platecheck.model.io.quantities import RPM
from platecheck.report import as_json, as_text

SAW = load_example("saw")
STOUT = DiscCase(
    Material(210e9, 0.3, 7850.0, yield_strength=600e6), Disc(0.2, 0.08, 8e-3, hub="free")
)


def test_first_yield_is_at_the_bore_at_lames_speed_and_governs():
    """Timoshenko and Goodier, article 32: the hoop stress at a free bore."""
    exact = math.sqrt(600e6 / (7850 / 4 * (3.3 * 0.1**2 + 0.7 * 0.04**2))) / RPM
    found = limits(STOUT)
    assert (found.yield_speed_rpm, found.yield_radius_m) == pytest.approx((exact, 0.04), rel=1e-6)
    assert (found.governs, found.permitted_speed_rpm) == ("strength", pytest.approx(0.85 * exact))
    assert "strength governs" in as_text(found) and "maximum speed marked" in as_text(found)


def test_the_other_loads_are_held():
    found = limits(SAW)
    at_yield = stresses(SAW.at_speed(found.yield_speed_rpm * RPM), "galerkin", points=4001)
    radial, hoop = at_yield.radial_pa, at_yield.hoop_pa
    assert np.sqrt(radial**2 + hoop**2 - radial * hoop).max() == pytest.approx(1000e6, rel=1e-3)
    assert found.governs == "stability"


@needs_gmsh
def test_a_hole_doubles_the_stress_at_a_solid_discs_centre():
    """Article 32 again: a small hole near the centre, in equal stress of (3 + nu) rho v^2 / 8."""
    holed = replace(STOUT, disc=Disc(0.2, 0.0, 8e-3), hole=(Hole(1, 0.002, 0.003),))
    from platecheck.fem.strength import settled_peak

    peak = settled_peak(holed, lambda s: (s.first_yield("spin", {}, 600e6), {"spin": 1.0}))
    assert peak.value == pytest.approx(600e6 / (2 * 3.3 / 8 * 7850 * 0.1**2), rel=0.02)


def test_without_a_strength_it_says_that_none_was_checked():
    case = vary(STOUT, material__yield_strength=None, rotation__speed=100.0)
    for result in (limits(case), stresses(case), modes(case)):
        assert "No strength was checked" in as_text(result)
    assert limits(case).yield_speed_rpm is None


def test_every_analysis_warns_past_yield(tmp_path):
    over = replace(SAW, tensioning=(Band(0.15, 0.152, 0.02),))
    runs = [
        modes,
        stresses,
        compare,
        converge,
        limits,
        lambda c: campbell(c, speeds=2),
        lambda c: export(c, tmp_path, diameters=2),
    ]
    for run in (*runs, lambda c: sweep(c, over={"disc.thickness": [4e-3]}, diameters=2)):
        assert any("yield strength" in warning for warning in as_json(run(over))["warnings"])
    assert not as_json(modes(SAW))["warnings"]


@pytest.mark.parametrize(
    ("speed", "more", "status"),
    [
        ("1800 rpm", [], 0),
        ("3000 rpm", [], 1),
        ("4000 rpm", [], 1),
        ("1800 rpm", ["--stiffness", "500 N/mm"], 1),
    ],
)
def test_strict_exits_1_beyond_a_limit(cli, case_file, speed, more, status):
    path = case_file("saw", ('"1800 rpm"', f'"{speed}"'))
    assert (cli("limits", path, *more).status, cli("limits", path, *more, "--strict").status) == (
        0,
        status,
    )


def test_the_customary_stiffness_is_explained_where_it_is_missed_and_does_not_fail(cli, case_file):
    run = cli("limits", case_file("radial-force"), "--strict")
    assert (run.status, "rule of thumb" in run.out, "36 in" in run.out) == (0, True, True)


@cache
def table_saw():
    return tension(load_case(INPUTS / "limits" / "table-saw.toml").without_cutouts())


def test_a_band_stays_under_yield_by_being_widened():
    found = table_saw()
    best, case = found.best, found.limits.case
    cold = stresses(replace(case, heating=None, rotation=Rotation(0)), "galerkin", points=4001)
    peak = np.sqrt(cold.radial_pa**2 + cold.hoop_pa**2 - cold.radial_pa * cold.hoop_pa).max()
    assert peak <= 1.001 * best.peak_stress_pa < 1.03 * peak < 1000e6
    assert (found.verdict, found.tracks > 1) == ("pass", True)
    assert best.thinning_m == pytest.approx(best.thinning * 2.2e-3)


def test_the_sheet_has_its_taps_and_its_window():
    found = tension(SAW)
    window, band = found.window, found.limits.case.tensioning[0]
    assert window.too_little < found.best.thinning < window.too_much

    def with_thinning(thinning):
        return replace(SAW, tensioning=(replace(band, thinning=thinning),))

    cold = replace(with_thinning(band.thinning), rotation=Rotation(0), heating=None)
    free = replace(cold, disc=Disc(0.6, 0.05, 3.4e-3, "free"))
    taps = {tap.state: tap.target_hz for tap in found.taps if tap.nodal_diameters == 3}
    expected = [hertz(case, "galerkin", diameters=3)[0] for case in (cold, free)]
    assert [taps["at rest"], taps["hung free"]] == pytest.approx(expected, rel=1e-3)
    little = limits(with_thinning(window.too_little), "galerkin")
    assert (window.below, little.rim_stiffness_n_per_m) == (
        "the rim is too soft",
        pytest.approx(50e3, rel=3e-3),
    )
    assert " um " in as_text(found) and " thou " in as_text(found, "inch")


@needs_gmsh
@pytest.mark.slow
def test_the_table_saws_band_is_checked_on_its_teeth_and_slots():
    found = tension(load_case(INPUTS / "limits" / "table-saw.toml"))
    assert (found.verdict, found.limits.method) == ("pass", "fem")
    assert found.best.peak_stress_pa < 1000e6 and found.best.to_radius_m <= 0.0951
    assert found.best.critical_speed_rpm < table_saw().best.critical_speed_rpm


@pytest.mark.parametrize(("method", "rel"), [("galerkin", 1e-7), ("fem-ring", 1e-7), ("fem", 2e-4)])
def test_tips_are_a_narrow_heavy_rim(method, rel):
    width, tips = 2e-6, Tips(2e-3, 60)
    heavy = 7850 + 0.12 / (2 * np.pi * 0.5 * width * 3e-3)
    table = ((0, 7850.0), (0.5 - width, 7850.0), (0.5 - width, heavy), (0.5, heavy))
    expected = squares(vary(SPINNING, material__density=table), "galerkin")
    assert squares(replace(SPINNING, tips=tips), method) == pytest.approx(expected, rel=rel + 2e-6)


def test_heavy_tips_lower_the_critical_speed_for_every_method():
    from platecheck.compare import compare_limits

    tipped = replace(BARE, tips=Tips(0.02, 50))
    assert limits(tipped).critical_speed_rpm < 0.9 * limits(BARE).critical_speed_rpm
    assert compare_limits(tipped, ["galerkin"], "fem-ring", tolerance=4e-3).verdict == "pass"


@needs_gmsh
def test_a_blades_tips_stand_on_its_teeth():
    teeth = replace(BARE, teeth=Teeth(24, 0.004))
    ratio = hertz(replace(teeth, tips=Tips(2e-3)), diameters=2) / hertz(teeth, diameters=2)
    assert ratio == pytest.approx(
        hertz(replace(BARE, tips=Tips(2e-3, 24)), diameters=2) / hertz(BARE, diameters=2), rel=2e-3
    )


COLD = replace(SAW, rotation=Rotation(0), heating=None)
HUNG = replace(COLD, disc=Disc(0.6, 0.05, 3.4e-3, "free"))


def tapped(case, diameters=(2, 3, 4, 5)):
    return dict(zip(diameters, hertz(case, "galerkin", diameters=diameters)))


@pytest.mark.parametrize(("case", "flag"), [(COLD, "--at-rest"), (HUNG, "--hung-free")])
def test_a_tap_test_passes_in_its_own_state_and_is_recognised_in_another(
    cli, case_file, tmp_path, case, flag
):
    path, rows = case_file("saw"), (f"{n},{f * 1.004}" for n, f in tapped(case).items())
    (tmp_path / "tap.csv").write_text("\n".join(["nd,frequency", *rows]))
    words = "compare", path, "--against", "tap.csv", "--tolerance", "1%"
    wrong = cli(*words)
    assert (cli(*words, flag).status, wrong.status, flag in wrong.out) == (0, 1, True)
    assert flag in cli(*words[:-1], "50%").out  # It is said of a pass too.
    listed = cli("modes", path, flag, "--diameters", "2-5", "--json").json["modes"]
    assert [mode["frequency_hz"] for mode in listed] == pytest.approx(list(tapped(case).values()))


def test_readings_hung_free_give_the_thinning_and_the_mounted_limits():
    guess = vary(SAW, tensioning__thinning=1e-4)
    readings = tapped(HUNG) | {0: hertz(HUNG, "galerkin", diameters=0, circles=1)[0]}
    assert fit_tension(guess, readings, hung_free=True).thinning == pytest.approx(6e-4, rel=1e-5)
    found = limits(guess, measured=readings, hung_free=True).critical_speed_rpm
    assert found == pytest.approx(limits(SAW, "galerkin").critical_speed_rpm, rel=1e-5)


def test_readings_of_another_state_are_said_to_be():
    try:
        said = " ".join(fit_tension(SAW, tapped(HUNG)).notes)
    except InputError as error:
        said = str(error)
    assert "fit the blade hung free" in said


@pytest.mark.parametrize("factor", [2 * np.pi, 1.3, 0.7, np.array([1, 1.3, 1, 0.7, 1.2])], ids=str)
def test_readings_that_no_tensioning_gives_are_refused(factor):
    wrong = dict(enumerate(factor * hertz(COLD, diameters=range(5))))
    for run in (lambda: fit_tension(SAW, wrong), lambda: limits(SAW, measured=wrong)):
        with pytest.raises(InputError, match="no tensioning of this blade"):
            run()


@pytest.mark.parametrize("seed", range(6))
def test_readings_of_any_flat_tensioning_are_taken(seed):
    rng = np.random.default_rng(seed)
    start = rng.uniform(0.03, 0.27)
    real = replace(COLD, tensioning=(Band(start, start + 0.03, rng.uniform(2e-4, 6e-4)),))
    noisy = hertz(real, "galerkin") * (1 + rng.normal(0, 0.005, 6))
    assert len(fit_tension(SAW, dict(enumerate(noisy))).residuals) == 6


def test_unlabelled_readings_are_paired_only_where_one_pairing_fits():
    guess, readings = vary(TENSIONED, tensioning__thinning=5e-5), hertz(TENSIONED, "galerkin")
    fit = fit_tension(guess, list(readings[[0, 2, 3, 4]]))
    assert [r.nodal_diameters for r in fit.residuals] == [0, 2, 3, 4]
    assert fit.thinning == pytest.approx(2e-4, rel=1e-5)
    for unclear in (readings[2:4], readings[2:5] * [1, 1.2, 0.9]):
        with pytest.raises(InputError, match="label each"):
            fit_tension(guess, list(unclear))


def test_a_state_needs_readings_for_limits():
    with pytest.raises(InputError, match="hung_free"):
        limits(HEATED, hung_free=True)


@pytest.mark.parametrize(
    ("outer", "collar", "thickness", "meets"), [(600, 160, 3.4, True), (914.4, 150, 3.76, False)]
)
def test_the_manuals_two_saws_lie_either_side_of_the_customary_stiffness(
    outer, collar, thickness, meets
):
    sizes = {"outer_diameter": outer, "inner_diameter": collar, "thickness": thickness}
    tables = {"material": {"preset": "saw-steel"}, "disc": {k: f"{v} mm" for k, v in sizes.items()}}
    found = limits(parse_case(tables))
    assert found.stiff_enough is meets
    assert (
        f"has {found.rim_stiffness_n_per_m / 1e3:.0f} N/mm" in (ROOT / "docs/limits.md").read_text()
    )


def test_a_pass_says_that_it_left_the_customary_stiffness_out(cli, case_file):
    path = case_file("saw", ('"3.4 mm"', '"3 mm"'))
    passed = cli("limits", path, "--strict")
    assert passed.status == 0 and "which this verdict does not count" in passed.out
    held = cli("limits", path, "--strict", "--stiffness", "50 N/mm")
    assert held.status == 1 and "less stiff than required" in held.out
