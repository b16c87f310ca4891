"""Solid discs, springs, foundations and other materials, by identities and manufactured solutions.

The published and computed tables are those of `compare/validation/plates.py`.
"""

import math
from dataclasses import replace

import numpy as np
import pytest
from cases import BARE, HEATED, TENSIONED, hertz, squares, vary
from meshing import needs_gmsh
from platecheck.compare import (
    compare,
    compare_limits,
    converge,
    export,
    fit_tension,
    limits,
    modes,
    stresses,
    sweep,
)
from platecheck.compare.validation import plates
from platecheck.galerkin import TrialFunctions
from platecheck.model import (
    Disc,
    DiscCase,
    Heating,
    Hole,
    InputError,
    Material,
    NotApplicableError,
    Pressure,
    load_case,
    parse_case,
)
from platecheck.model.io.casefile import case_tables
from random_cases import random_plate

THREE = pytest.mark.parametrize(
    ("method", "rel"), [("galerkin", 1e-7), ("fem-ring", 1e-7), ("fem", 3e-4)]
)
SOLID = vary(BARE, disc__inner_diameter=0.0)
COLLAR = {"disc__inner_edge": "elastic", "disc__inner_stiffness": math.inf}
FIBRES = {"material__hoop_modulus": 800e9, "material__shear_modulus": 20e9}
NEW = {
    "solid centre": vary(SOLID, disc__outer_edge="clamped"),
    "guided outer edge": vary(BARE, disc__outer_edge="guided"),
    "elastic inner edge": vary(BARE, **COLLAR, disc__inner_angular_stiffness=5e3),
    "foundation": vary(BARE, disc__foundation=1e6),
    "orthotropic": vary(BARE, **FIBRES),
    "varying modulus": vary(BARE, material__grading=0.7),
    "varying density": vary(BARE, material__density=((0, 3e3), (0.25, 8e3))),
}


@pytest.mark.parametrize(
    "group",
    [
        plates.solid_discs,
        plates.orthotropic_and_guided,
        plates.springs_and_materials,
        plates.nelson_and_mcvaugh,
    ],
)
def test_the_tables_are_met(group):
    missed = {check.theirs: check.verdict for check in group() if check.verdict != "pass"}
    assert missed == ({4.977: "known difference"} if group is plates.solid_discs else {})


@THREE
def test_a_foundation_adds_its_share_to_every_square(method, rel):
    for case in (HEATED, SOLID):
        lift = 3e5 / (case.material.density * case.disc.thickness)
        found = squares(vary(case, disc__foundation=3e5), method, diameters=range(3))
        assert found == pytest.approx(squares(case, "galerkin", diameters=range(3)) + lift, rel=rel)


@pytest.mark.parametrize(
    ("method", "rel"),
    [
        ("galerkin", 1e-10),
        ("exact", 1e-12),
        ("fem-ring", 1e-10),
        ("fem", 1e-9),
        ("fem-ring:mindlin", 1e-9),
    ],
)
@pytest.mark.parametrize("spring", [1e22, 1e30])
def test_stiff_springs_are_the_clamp_to_the_last_digits(method, rel, spring):
    keys = (
        f"disc__{side}_{key}stiffness" for side in ("inner", "outer") for key in ("", "angular_")
    )
    sprung = vary(
        BARE, disc__inner_edge="elastic", disc__outer_edge="elastic", **dict.fromkeys(keys, spring)
    )
    clamped = squares(vary(BARE, disc__outer_edge="clamped"), method, diameters=[0, 3])
    assert squares(sprung, method, diameters=[0, 3]) == pytest.approx(clamped, rel=rel)


@pytest.mark.parametrize("method", ["galerkin", "exact", "fem-ring", "fem", "fem-ring:mindlin"])
def test_on_soft_springs_a_solid_disc_bounces_and_rocks_as_a_rigid_body(method):
    k, b, mass = 0.5, 0.25, 7800 * 2e-3
    soft = vary(SOLID, disc__outer_edge="elastic", disc__outer_stiffness=k)
    assert squares(soft, method, diameters=[0, 1]) == pytest.approx(
        np.array([2, 4]) * k / (mass * b), rel=1e-4
    )


@pytest.mark.parametrize("edge", ["clamped", "simply-supported", "free", "guided", "elastic"])
def test_bessel_functions_elements_and_a_thin_mindlin_plate_agree_on_a_solid_disc(edge):
    case = vary(
        SOLID, disc__outer_edge=edge, disc__outer_stiffness=2e4, disc__outer_angular_stiffness=1e3
    )
    options = {"diameters": range(4), "circles": [0, 2]}
    exact = squares(case, "exact", **options)
    assert squares(case, "fem-ring", **options) == pytest.approx(exact, rel=3e-8)
    # With a tenth of the thickness and a thousand times the modulus, D is the same.
    thin = vary(
        case, disc__thickness=2e-4, material__youngs_modulus=1e3 * case.material.youngs_modulus
    )
    assert squares(thin, "fem-ring:mindlin", rtol=1e-6, **options) == pytest.approx(
        10 * exact, rel=2e-3
    )


def test_a_fast_solid_disc_tends_to_lamb_and_southwells_membrane():
    fast = vary(SOLID, rotation__speed_parameter=2000)
    found = squares(fast, diameters=[0, 2], circles=[0, 1])[[1, 2]] / fast.speed**2
    assert found == pytest.approx([2.35, 3.3], rel=1e-3)


@THREE
def test_a_solid_discs_stress_is_timoshenkos(method, rel):
    """Theory of Elasticity, articles 32 and 150: spin, and a rise that goes as r^2."""
    heated = replace(SOLID, material=HEATED.material, heating=Heating(300, 320, "power", 2))
    found, nu = stresses(heated.at_speed(300.0), method, points=5), 0.27
    x, spin, heat = found.radius_m / 0.25, 7850 * 75**2 / 8, 210e9 * 11.5e-6 * 20 / 4
    radial, hoop = (
        (spin * (3 + nu) + heat) * (1 - x**2),
        spin * (3 + nu - (1 + 3 * nu) * x**2) + heat * (1 - 3 * x**2),
    )
    assert [found.radial_pa, found.hoop_pa] == pytest.approx(
        np.array([radial, hoop]), abs=rel * hoop[0]
    )


@THREE
def test_an_orthotropic_graded_spinning_ring_has_a_manufactured_stress(method, rel):
    """u = A r^3 is in equilibrium with these edge loads, if moduli and density share a grading."""
    g, nu, radial, hoop, density, speed, b = 0.8, 0.25, 100e9, 300e9, 2000.0, 500.0, 0.25
    c_rr, c_rt, c_tt = np.array([radial, nu * hoop, hoop]) / (1 - nu**2 * hoop / radial)
    of_radial, of_hoop = 3 * c_rr + c_rt, 3 * c_rt + c_tt
    amplitude = -density * speed**2 / ((3 + g) * of_radial - of_hoop)

    def exact(r):
        return np.outer([of_radial, of_hoop], amplitude * r**2 * (r / b) ** g)

    material = Material(radial, nu, density, None, None, hoop, 20e9, g, g)
    pressure = Pressure(*-exact(np.array([b, 0.05]))[0])
    case = replace(vary(BARE, disc__hub="free"), material=material, pressure=pressure).at_speed(
        speed
    )
    found = stresses(case, method, points=7)
    assert [found.radial_pa, found.hoop_pa] == pytest.approx(
        exact(found.radius_m), abs=rel * abs(pressure.outer)
    )


@THREE
def test_a_step_in_the_material_is_a_step_in_the_thickness(method, rel):
    """At rest, eight times the modulus and twice the density are twice the thickness."""

    def step(value, factor):
        return ((0, factor * value), (0.12, factor * value), (0.12, value), (0.25, value))

    by_material = vary(
        BARE,
        material__youngs_modulus=step(BARE.material.youngs_modulus, 8),
        material__density=step(7800.0, 2),
    )
    expected = squares(vary(BARE, disc__thickness=step(2e-3, 2)), "galerkin")
    assert squares(by_material, method) == pytest.approx(expected, rel=rel)


@pytest.mark.parametrize("seed", range(10))
def test_the_sides_agree_on_random_plates_within_their_error_bars(seed):
    case = random_plate(seed)
    ours, *others = (
        modes(case, m, diameters=range(3)).modes for m in ("galerkin", "fem-ring", "fem")
    )
    for a, b in (pair for theirs in others for pair in zip(ours, theirs)):
        assert abs(a.omega_squared - b.omega_squared) <= 2 * (
            a.omega_squared_error + b.omega_squared_error
        )


@pytest.mark.parametrize("feature", NEW)
def test_a_method_that_cannot_treat_one_declines_by_name(feature, tmp_path):
    for method in ("galerkin-1", "galerkin-2", "calculix"):
        with pytest.raises(NotApplicableError, match=f"{method} cannot.*{feature}"):
            modes(NEW[feature], method)
    with pytest.raises(NotApplicableError, match=f"morley does not take.*{feature}"):
        modes(NEW[feature], element="morley")
    assert [file.name for file in export(NEW[feature], tmp_path, diameters=2).files] == [
        "fields.vtu",
        "plate.msh",
    ]
    assert parse_case(case_tables(NEW[feature])) == NEW[feature]


@pytest.mark.parametrize("feature", NEW)
def test_each_has_its_limits_by_both_sides_and_its_order(feature):
    case = replace(NEW[feature], tensioning=TENSIONED.tensioning).at_speed(100.0)
    result = compare_limits(case, ["galerkin"], "fem-ring", tolerance=4e-3)
    assert result.verdict == "pass" and len(result.rows) > 5
    assert 7 < converge(case, diameters=2).series[0].observed_order < 9


@pytest.mark.slow
@pytest.mark.parametrize(
    "case",
    [SOLID, NEW["elastic inner edge"], NEW["orthotropic"]],
    ids=["solid", "elastic", "fibres"],
)
def test_the_2d_plate_has_the_same_limits(case):
    ring, plate = (limits(case, method) for method in ("fem-ring", "fem"))
    assert plate.critical_speed_rpm == pytest.approx(ring.critical_speed_rpm, rel=1e-3)
    stiffness = ring.rim_stiffness_n_per_m  # A solid disc has none.
    assert plate.rim_stiffness_n_per_m == (stiffness and pytest.approx(stiffness, rel=3e-3))


def test_a_solid_disc_is_the_same_whole_as_by_sector():
    case = SOLID.at_speed(200.0)
    assert squares(case, whole=True, count=6, rtol=1e-2) == pytest.approx(
        squares(case, "galerkin", count=6), rel=1e-3
    )


@needs_gmsh
@pytest.mark.parametrize("feature", ["solid centre", "elastic inner edge", "orthotropic"])
def test_pinholes_hardly_change_such_a_blade(feature):
    case = NEW[feature].at_speed(200.0)
    holed = replace(case, hole=(Hole(3, 0.002, 0.3),))
    assert hertz(holed, count=4, rtol=1e-3) == pytest.approx(
        hertz(case, "galerkin", count=4), rel=2e-3
    )


def test_trial_functions_have_to_be_regular_at_the_centre():
    def powers(case, n, first=0):
        return [lambda r, k=k: r ** (n + first + k) * (0.25**2 - r**2) ** 2 for k in (0, 2, 4)]

    assert (
        compare(
            NEW["solid centre"],
            [TrialFunctions("p", powers)],
            "exact",
            tolerance=1e-3,
            diameters=range(3),
        ).verdict
        == "pass"
    )
    with pytest.raises(InputError, match="zero at the centre"):
        modes(
            NEW["solid centre"], TrialFunctions("p", lambda case, n: powers(case, 0)), diameters=2
        )


def test_a_sweep_runs_from_a_solid_disc_to_an_annulus_and_over_springs():
    over = {"disc.radius_ratio": [0, 0.2], "disc.inner_angular_stiffness": [0, 1e4, math.inf]}
    assert sweep(NEW["elastic inner edge"], ["exact"], over=over, tolerance=1e-6).counts == {
        "pass": 6
    }


def test_an_implied_shear_modulus_follows_youngs():
    assert vary(BARE, material__youngs_modulus=260e9).material.shear_modulus == pytest.approx(100e9)


@pytest.mark.parametrize(
    ("material", "disc", "said"),
    [
        ('hoop_modulus = "100 GPa"', "", "shear_modulus: This key is missing"),
        ('hoop_modulus = "3000 GPa"\nshear_modulus = "9 GPa"', "", "not positive definite"),
        (
            'hoop_modulus = "100 GPa"\nshear_modulus = "9 GPa"',
            'theory = "mindlin"',
            "transverse shear",
        ),
        (
            'hoop_modulus = "100 GPa"\nshear_modulus = "9 GPa"',
            "solid",
            "hoop_modulus: .* is singular",
        ),
        ('shear_modulus = "9 GPa"', "solid", "shear_modulus: .* is singular"),
        ("grading = 0.5", "solid", "grading: .* is singular"),
        ("density_grading = -0.5", "solid", "density_grading: .* is singular"),
        (
            'density = [["60 mm", "8 g/cm^3"], ["1 m", "7 g/cm^3"]]',
            "",
            "density: The table must cover",
        ),
        (
            'density_grading = 1\ndensity = [["0 m", "8 g/cm^3"], ["1 m", "7 g/cm^3"]]',
            "",
            "together with a table",
        ),
        ("", 'inner_angular_stiffness = "2e4 N/rad"', 'Set inner_edge = "elastic"'),
        ("", 'solid\ninner_edge = "clamped"', "inner_edge: This key is not for a solid disc"),
        ("", 'outer_edge = "elastic"\nouter_stiffness = "5 N/mm"', "not a unit of edge stiffness"),
    ],
)
def test_what_cannot_be_right_is_refused(tmp_path, material, disc, said):
    inner = (
        'inner_diameter = "0 mm"' + disc[5:]
        if disc.startswith("solid")
        else f'inner_diameter = "100 mm"\n{disc}'
    )
    text = f'[material]\npreset = "steel"\n{material}\n[disc]\n{inner}\n'
    text += 'outer_diameter = "500 mm"\nthickness = "2 mm"'
    (tmp_path / "case.toml").write_text(text)
    with pytest.raises(InputError, match=said):
        load_case(tmp_path / "case.toml")


def test_a_solid_discs_report_is_written(cli, tmp_path):
    text = 'material.poisson_ratio = 0.3\n[disc]\nradius_ratio = 0\nouter_edge = "clamped"'
    (tmp_path / "solid.toml").write_text(text)
    assert "10.2158" in cli("compare", "solid.toml", "--diameters", "0-1", "--out", "out").out
    assert load_case("out/case-as-run.toml") == load_case("solid.toml")


def test_rayleighs_pinned_beam_has_its_closed_form():
    """omega^2 = E I k^4 / (rho A + rho I k^2), with k = j pi / L."""
    pins = [{"position": x, "stiffness": "rigid"} for x in ("0 m", "0.5 m")]
    shaft = {
        "theory": "rayleigh",
        "section": [{"length": "0.5 m", "outer_diameter": "80 mm"}],
        "support": pins,
    }
    k, gyration = np.pi * np.arange(1, 4) / 0.5, 0.02**2
    for method in ("exact", "fem"):
        found = squares(
            parse_case({"material": {"preset": "steel"}, "shaft": shaft}), method, count=3
        )
        assert found == pytest.approx(
            210e9 / 7850 * gyration * k**4 / (1 + gyration * k**2), rel=1e-7
        )


def tapped(case, diameters):
    return dict(zip(diameters, hertz(case, "galerkin", diameters=diameters)))


def test_the_collar_is_fitted_with_the_thinning():
    real = vary(TENSIONED, **COLLAR, disc__inner_angular_stiffness=2e4, tensioning__thinning=1.5e-4)
    fit = fit_tension(TENSIONED, tapped(real, range(5)), fit_collar=True)
    assert (fit.thinning, fit.collar.angular_stiffness_n_per_rad) == pytest.approx(
        (1.5e-4, 2e4), rel=1e-3
    )
    assert fit.collar.separable and fit.collar.least_n_per_rad < 2e4 < fit.collar.most_n_per_rad
    clamped = fit_tension(TENSIONED, tapped(TENSIONED, range(5)), fit_collar=True)
    assert (clamped.thinning, clamped.collar.most_n_per_rad) == (
        pytest.approx(2e-4, rel=1e-3),
        None,
    )


@pytest.mark.parametrize("diameters", [[2], [4, 5, 6]])
def test_readings_that_cannot_tell_collar_from_thinning_say_so(cli, case_file, tmp_path, diameters):
    rows = (f"{n},{f}" for n, f in tapped(TENSIONED, diameters).items())
    (tmp_path / "tap.csv").write_text("\n".join(["nd,frequency", *rows]))
    run = cli("tension", case_file("zhodzishsky"), "--measured", "tap.csv", "--fit-collar")
    assert "cannot tell the thinning from the collar" in run.out


@pytest.mark.parametrize("inner_edge", ["clamped", "simply-supported", "free"])
@pytest.mark.parametrize(("ratio", "n", "m"), [(0.1, 20, 0), (0.3, 2, 0), (0.9, 5, 0), (0.6, 1, 2)])
def test_shear_is_under_a_per_cent_where_it_is_not_solved_for(inner_edge, ratio, n, m):
    """At a free rim, the thick-plate warning is skipped below a thickness x wavenumber of 0.16."""
    thickness = 0.16 / (n + math.pi * (m + 1) / (1 - ratio))
    disc = Disc(2, 2 * ratio, thickness, inner_edge=inner_edge)
    thin, thick = (
        modes(DiscCase(Material(2e11, 0.3, 7800), disc), name, diameters=n, circles=m, rtol=1e-4)
        for name in ("fem-ring", "fem-ring:mindlin")
    )
    assert 1 < thin.modes[0].frequency_hz / thick.modes[0].frequency_hz < 1.007
