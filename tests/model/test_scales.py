"""Nondimensional cases. The parameters are the Bessel solution's, unless a test names a source."""

import math
import pickle

import numpy as np
import pytest
from cases import BARE, TENSIONED, vary
from meshing import needs_gmsh
from platecheck.compare import modes, sweep
from platecheck.model import InputError, load_example, parse_case, with_values
from platecheck.report import as_json, as_text


def plate(material=(), rotation=None, **disc):
    tables = {
        "material": {"poisson_ratio": 0.3, **dict(material)},
        "disc": {"radius_ratio": 0.5, **disc},
    }
    return parse_case(tables | ({"rotation": rotation} if rotation else {}))


def parameters(case, method=None, **options):
    return [mode.frequency_parameter for mode in modes(case, method, **options).modes]


def test_a_case_with_no_dimension_and_any_disc_of_its_ratio_agree():
    steel = plate({"preset": "steel"}, outer_diameter="20 in", thickness="2 mm")
    for case in (plate(), steel, with_values(BARE, {"disc.radius_ratio": 0.5})):
        assert parameters(case, diameters=[0, 1]) == pytest.approx([13.024, 13.290], abs=5e-4)
    assert not modes(plate(), circles=9).notes


def test_a_thick_plate_meets_dozio():
    case = plate(radius_ratio=0.3, thickness_ratio=0.2, theory="mindlin", outer_edge="clamped")
    assert parameters(case, diameters=[0, 3]) == pytest.approx([30.146, 39.638], rel=1e-4)


def test_a_free_discs_tilt_has_the_speed_parameter_whatever_else_is_swept():
    spin = {"rotation": {"speed_parameter": 10}, "inner_edge": "free"}
    steel = plate({"preset": "steel"}, outer_diameter="1 m", thickness_ratio=0.01, **spin)
    for case, changes in (
        (plate(**spin), {"material.poisson_ratio": 0.1, "disc.thickness_ratio": 0.02}),
        (steel, {"disc.outer_diameter": 0.3, "material.density": 2000.0}),
    ):
        changed = with_values(case, changes)
        assert parameters(changed, diameters=1) == pytest.approx([10])
        assert changed.disc.radius_ratio == 0.5
    assert with_values(steel, {"disc.inner_diameter": 0.2, "rotation.speed": 3.0}).speed == 3
    assert with_values(steel.at_speed(5), {"disc.inner_diameter": 0.2}).disc.radius_ratio == 0.2


def test_a_swept_ratio_overrides_its_dimension():
    result = sweep(
        BARE, ["galerkin"], over={"disc.radius_ratio": np.array([0.3, 0.5])}, diameters=0
    )
    assert list(result.to_dataframe().reference_parameter) == pytest.approx(
        [6.660, 13.024], abs=5e-4
    )


def test_a_taper_is_scaled_at_its_rim():
    case = vary(BARE, disc__thickness=((0, 5e-3), (0.25, 2e-3)))
    (mode,) = (result := modes(case, diameters=0)).modes
    scale = math.sqrt(BARE.rigidity(2e-3) / (7800 * 2e-3)) / 0.25**2
    assert mode.frequency_parameter == pytest.approx(2 * math.pi * mode.frequency_hz / scale)
    assert "outer edge" in as_text(result, "nondimensional")


@pytest.mark.parametrize(
    "case",
    [
        plate(rotation={"speed_parameter": 3}),
        plate({"preset": "steel"}, outer_diameter="1 m", thickness="3 mm"),
    ],
)
def test_the_case_is_reported_as_it_was_given(case):
    tables = as_json(modes(case))["case"]
    assert (tables["disc"]["radius_ratio"], "inner_diameter" in tables["disc"]) == (0.5, False)
    assert parse_case(tables) == case


@pytest.mark.parametrize(
    ("build", "key"),
    [
        (lambda: plate(theory="mindlin"), "disc.thickness_ratio"),
        (lambda: plate(radius_ratio=1.2), "disc.radius_ratio"),
        (lambda: plate(thickness="2 mm"), "needs disc.outer_diameter"),
        (lambda: plate(outer_diameter="1 m", thickness="2 mm"), "material.youngs_modulus"),
        (
            lambda: plate(outer_diameter="1 m", inner_diameter="0.2 m"),
            "together with disc.inner_diameter",
        ),
        (lambda: plate(thicknes_ratio=0.1), 'Did you mean "thickness_ratio"'),
        (lambda: sweep(plate(), over={"disc.thickness": [1e-3]}), "has a dimension"),
        (lambda: as_text(modes(load_example("kholodar")), "nondimensional"), "Only a disc"),
    ],
)
def test_what_mixes_the_two_is_refused(build, key):
    with pytest.raises(InputError, match=key):
        build()


def test_limits_are_shown_in_the_discs_scales(cli, case_file):
    """Dugdale's disc is critical at 2650 rpm, and any of its radius ratio at the same parameter."""
    scale = math.sqrt(203e9 * (0.12 * 0.0254) ** 2 / (12 * 0.91 * 7850)) / (12 * 0.0254) ** 2
    said = cli("limits", case_file("annulus", ("radius_ratio = 0.5 ", "radius_ratio = 0.25"))).out
    shown = float(said.split("The critical speed is ")[1].split(" w0")[0])
    assert (shown, "rpm" in said) == (pytest.approx(2650 * math.pi / 30 / scale, rel=0.01), False)


@pytest.mark.parametrize(
    ("method", "options"),
    [
        ("galerkin", {}),
        ("fem", {}),
        ("fem", {"whole": True, "rtol": 1e-3}),
        ("fem", {"element": "morley", "rtol": 1e-3}),
    ],
)
def test_every_method_gives_the_same_deflection(method, options):
    r, theta = np.meshgrid(np.linspace(TENSIONED.disc.inner_radius, 0.25, 9), np.linspace(0, 6, 14))
    for found, true in zip(
        modes(TENSIONED, method, count=5, **options).modes, modes(TENSIONED, count=5).modes
    ):
        assert found.shape(r, theta) == pytest.approx(true.shape(r, theta), abs=2e-3)


def test_a_deflection_peaks_at_one_and_a_pair_is_cosine_and_sine():
    first, second = [m for m in modes(TENSIONED, count=5).modes if m.nodal_diameters == 2]
    assert (first.shape(0.25, 0.3), second.shape(0.25, 0.3)) == pytest.approx(
        (math.cos(0.6), math.sin(0.6))
    )
    assert pickle.loads(pickle.dumps(first)).shape(0.25) == pytest.approx(1)
    assert np.isnan(first.shape([0.01, 0.26], 0)).all()
    inner_peak = modes(vary(BARE, disc__outer_edge="clamped"), "exact", diameters=0).modes[0].shape
    assert inner_peak(np.linspace(0.07, 0.25, 4001)).max() == pytest.approx(1, abs=1e-6)
    assert np.abs(modes(load_example("kholodar")).modes[0].shape(np.linspace(0, 0.2, 5))).max() <= 1


@needs_gmsh
def test_a_blades_deflection_is_near_the_plain_discs_and_absent_in_a_slot():
    blade = load_example("slotted")
    found, plain = (
        modes(c, diameters=0, rtol=1e-2).modes[0].shape for c in (blade, blade.without_cutouts())
    )
    r, between = (
        np.linspace(blade.disc.inner_radius, blade.disc.outer_radius, 12),
        np.pi / blade.slot[0].count,
    )
    assert found(r, between) == pytest.approx(plain(r), abs=0.02)
    assert np.isnan(found(r[-1] - blade.slot[0].length / 2, 0))
