"""Blades with slots, holes and teeth."""

import sys
from dataclasses import replace

import meshio
import numpy as np
import pytest
from blades import random_saw
from cases import first_quick, hertz, squares, vary
from meshing import needs_gmsh
from platecheck.compare import compare, converge, export, limits, modes, stresses
from platecheck.fem.plate import spectrum
from platecheck.fem.plate.quartic import Plate
from platecheck.meshes.blade import blade_mesh
from platecheck.model import Band, Heating, Hole, InputError, MeshFile, Slot, Teeth, load_example
from platecheck.model.io.quantities import RPM

SLOTTED = load_example("slotted")
LOADED = replace(
    vary(SLOTTED, disc__bore_diameter=0.04),
    slot=(Slot(3, 0.04, 0.004, 0.01),),
    heating=Heating(293, 320),
    tensioning=(Band(0.1, 0.17, 2e-4),),
)


def test_a_missing_gmsh_says_how_to_install_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    with pytest.raises(InputError, match="pip install gmsh"):
        modes(SLOTTED)


@needs_gmsh
@pytest.mark.parametrize(
    ("rpm", "ngsolve"),
    [
        (0, [76.7874, 76.7874, 79.6064, 94.0767, 96.4584, 166.591, 166.591, 273.859, 280.235]),
        (
            3000,
            [96.1818, 97.0473, 97.0473, 118.8225, 121.0323, 188.916, 188.916, 292.6728, 299.6225],
        ),
    ],
)
def test_the_slotted_blade_meets_ngsolve_within_its_error_bar(rpm, ngsolve):
    """NGSolve's values are good to 2e-5."""
    found = modes(SLOTTED.at_speed(rpm * RPM), count=9).modes
    for mode, value in zip(found, ngsolve):
        assert abs(mode.frequency_hz - value) < min(
            mode.frequency_error_hz + 2e-5 * value, 2e-4 * value
        )
        assert mode.share > 0.95
    assert [m.nodal_diameters for m in found if m.partner_omega_squared] == [2, 2, 4, 4]


@needs_gmsh
def test_a_sector_gives_what_the_whole_blade_gives():
    options = {"count": 7, "rtol": 1e-2}
    assert squares(LOADED, **options) == pytest.approx(
        squares(LOADED, whole=True, **options), rel=1e-8
    )


# omega^2 by NGSolve 6.2 at order 6, from `ngsolve_truth` in benchmarks/accuracy.py
NGSOLVE = {
    5: [
        83043.083,
        88483.37,
        89596.188,
        132984.73,
        135268.36,
        288217.93,
        294762.85,
        626749.0,
        697207.98,
    ],
    11: [
        687034.71,
        723791.66,
        723791.69,
        959537.36,
        959537.39,
        1739785.0,
        1739785.0,
        3401342.9,
        3401342.9,
    ],
    18: [
        526792.02,
        526792.33,
        541022.71,
        763684.07,
        763684.31,
        1916323.0,
        1962812.9,
        4847212.0,
        4847212.7,
    ],
    27: [
        234600.96,
        234600.97,
        243795.37,
        371085.85,
        371085.86,
        1004670.6,
        1045505.3,
        2548358.6,
        2548358.6,
    ],
}


@needs_gmsh
@pytest.mark.parametrize("seed", NGSOLVE)
def test_the_error_bars_of_random_blades_hold_and_are_not_loose(seed):
    found = modes(random_saw(seed), count=9).modes
    ratios = [
        abs(m.omega_squared - true) / m.omega_squared_error for m, true in zip(found, NGSOLVE[seed])
    ]
    assert 0.2 < max(ratios) < 1


@needs_gmsh
def test_a_band_may_touch_a_hole():
    """Its frequencies lie midway between those of a slightly narrower and a slightly wider band."""
    pierced = replace(SLOTTED, slot=(), hole=(Hole(4, 0.02, 0.2),))
    narrower, touching, wider = (
        hertz(replace(pierced, tensioning=(Band(0.09 - d, 0.11 + d, 3e-4),)), diameters=(0, 2))
        for d in (-1e-3, 0, 1e-3)
    )
    assert touching == pytest.approx((narrower + wider) / 2, rel=1e-4)


@needs_gmsh
def test_turning_the_cutouts_changes_nothing():
    assert hertz(vary(LOADED, slot__angle=0.4), count=5) == pytest.approx(
        hertz(LOADED, count=5), rel=1e-4
    )


@needs_gmsh
def test_the_mesh_has_the_area_of_the_drawing():
    """A radial cut of half-width w about a centre at c takes a half disc and a strip to the rim."""

    def cut(c, w, rim=0.2):
        return (
            np.pi * w**2 / 2 + w * np.sqrt(rim**2 - w**2) + rim**2 * np.arcsin(w / rim) - 2 * w * c
        )

    case = replace(
        SLOTTED,
        slot=(Slot(2, 0.04, 0.003, angle=np.pi / 12),),
        hole=(Hole(6, 0.012, 0.2),),
        teeth=Teeth(12, 0.012, 0.01),
    )
    drawn = (
        np.pi * (0.2**2 - 0.05**2 - 6 * 0.006**2) - 2 * cut(0.1615, 0.0015) - 12 * cut(0.193, 0.005)
    )
    mesh = blade_mesh(case, (2, 0))
    assert (mesh.sectors, 2 * Plate(case, mesh, 4).space.area.sum()) == (
        2,
        pytest.approx(drawn, rel=1e-7),
    )


@needs_gmsh
@pytest.mark.parametrize("count", first_quick(2, [3, 4, 1, 2]))
def test_pinholes_leave_the_plain_discs_stress_and_frequencies(count):
    plain = replace(LOADED, slot=())
    pierced = replace(plain, hole=(Hole(count, 4e-4, 0.16),))
    assert hertz(pierced) == pytest.approx(hertz(plain), rel=1e-4)
    expected = stresses(plain, points=6).hoop_pa
    assert stresses(pierced, points=6).hoop_pa == pytest.approx(
        expected, abs=3e-3 * np.abs(expected).max()
    )


@needs_gmsh
def test_compare_says_that_it_sets_the_plain_disc_beside_the_blade():
    result = compare(SLOTTED, ["galerkin"])
    assert [row.frequency_hz for row in result.rows] == pytest.approx(
        hertz(replace(SLOTTED, slot=()))
    )
    assert any("plain disc" in note for note in result.notes)
    assert result.rows[4].reference_hz == pytest.approx(292.6728, rel=2e-4)


@needs_gmsh
def test_a_blades_critical_speed_is_where_its_wave_stands_still():
    found = limits(SLOTTED)
    assert hertz(SLOTTED.at_speed(found.critical_speed_rpm * RPM), diameters=2)[0] == pytest.approx(
        found.critical_speed_rpm / 30, rel=1e-3
    )
    assert 0 < found.rim_stiffness_n_per_m < limits(replace(SLOTTED, slot=())).rim_stiffness_n_per_m
    assert "limits.blade_waves" in [message.code for message in found.messages]


@needs_gmsh
def test_a_blade_converges_as_its_corners_allow():
    """A free right-angled corner limits the order to about 3.5."""
    (series,) = converge(SLOTTED.unloaded(), diameters=4).series
    assert 3 < series.observed_order < 6
    assert series.extrapolated == pytest.approx(273.859, rel=2e-5)


@needs_gmsh
def test_exported_files_hold_the_fields_and_read_back(tmp_path):
    result = export(LOADED, tmp_path, diameters=(0, 2), rtol=1e-3)
    fields = meshio.vtu.read(tmp_path / "fields.vtu").point_data
    assert fields["temperature_k"].max() == pytest.approx(320, abs=0.01)
    assert np.abs(fields["mode_02_n2_m0"]).max() == 1
    again = replace(LOADED, slot=(), mesh=MeshFile(tmp_path / "plate.msh", "m", "collar"))
    assert hertz(again, diameters=(0, 2), rtol=1e-3) == pytest.approx(
        [m.frequency_hz for m in result.modes], rel=1e-5
    )
    with pytest.raises(InputError, match="which the run read"):
        export(again, tmp_path)


@needs_gmsh
@pytest.mark.parametrize("guess", [-0.9, 30.0])
def test_the_modes_do_not_depend_on_the_level_that_is_tried_first(monkeypatch, guess):
    """One guess lies under the modes that are wanted, and the other far above them."""
    case = random_saw(6)
    selections = {"count": 9}, {"diameters": (0, 3)}
    usual = [modes(case, **selection).modes for selection in selections]
    monkeypatch.setattr(spectrum, "_ABOVE_PLAIN", guess)
    for selection, expected in zip(selections, usual):
        found = modes(case, **selection).modes
        assert [m.label for m in found] == [m.label for m in expected]
        assert [m.omega_squared for m in found] == pytest.approx(
            [m.omega_squared for m in expected], rel=1e-6
        )


@needs_gmsh
@pytest.mark.parametrize("seed", [6, 12])
def test_a_hung_blades_rigid_modes_come_in_the_order_of_their_labels(seed):
    found = modes(random_saw(seed), count=4, hung_free=True).modes
    assert [m.label for m in found if m.rigid] == [(0, 0), (1, 0), (1, 0)]
