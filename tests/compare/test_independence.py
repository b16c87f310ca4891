"""A fault in any piece that the two sides could share keeps a comparison from passing."""

from dataclasses import replace

import pytest
from cases import BARE, HEATED, TENSIONED, squares, vary
from platecheck.compare import compare, compare_limits, limits
from platecheck.fem import beam
from platecheck.fem.plate import membrane
from platecheck.fem.plate.morley import prestress as morley
from platecheck.fem.ring import solver as ring
from platecheck.fem.ring import stress as ring_stress
from platecheck.galerkin import heat, point_load, properties, ritz
from platecheck.limits.search import pencils
from platecheck.model import DiscCase, Section, ShaftDisc, load_example
from platecheck.model.parts import temperature
from platecheck.model.schema import Implied

SAW = load_example("radial-force")
FIN = vary(HEATED, heating__model="fin")
TAPERED_FIN = vary(FIN, disc__thickness=((0, 5e-3), (0.5, 3e-3)))


def times_1_3(result):
    return 1.3 * result


def scale(monkeypatch, owner, name, change=times_1_3):
    original = getattr(owner, name)
    if isinstance(original, property):
        monkeypatch.setattr(owner, name, property(lambda self: change(original.fget(self))))
    else:
        monkeypatch.setattr(owner, name, lambda *args: change(original(*args)))


@pytest.mark.parametrize("factor", [1.002, 0.998])
def test_wrong_roots_are_refuted_by_the_modal_solve(monkeypatch, factor):
    assert compare_limits(SAW, ["galerkin"], "fem-ring").verdict == "pass"
    scale(monkeypatch, pencils, "roots_about", lambda roots: [factor * side for side in roots])
    assert compare_limits(SAW, ["galerkin"], "fem-ring").verdict == "undecided"
    found = limits(replace(TENSIONED, heating=HEATED.heating, material=HEATED.material))
    assert (found.critical_speed_rpm, found.permitted_speed_rpm) == (None, None)
    assert (found.critical_tensioning_factor, found.tensioning_factors) == (None, ())
    assert "modal solve" in found.reasons["critical_rim_temperature_c"]


def test_a_shafts_wrong_critical_speed_is_refuted(monkeypatch):
    def raised(spectrum):
        modes = (replace(m, omega_squared=1.01 * m.omega_squared) for m in spectrum.modes)
        return replace(spectrum, modes=tuple(modes))

    scale(monkeypatch, beam, "critical_modes", raised)
    found = limits(load_example("kholodar"), count=1)
    assert (found.status, found.permitted_speed_rpm) == ("undecided", None)


@pytest.mark.parametrize(
    ("side", "name"), [(point_load, "whole_series"), (ring, "point_load_series")]
)
def test_the_line_loads_weights(monkeypatch, side, name):
    scale(monkeypatch, side, name, lambda series: series._replace(weights=1.3 * series.weights))
    rows = compare_limits(SAW, ["galerkin"], "fem-ring").rows
    failed = {row.quantity for row in rows if row.verdict == "fail"}
    assert failed == {"rim_stiffness_n_per_m", "critical_radial_force_n"}


@pytest.mark.parametrize(("owner", "name"), [(DiscCase, "rigidity"), (ritz, "flexural_rigidity")])
@pytest.mark.parametrize("reference", ["fem", "fem-ring"])
def test_the_rigidity(monkeypatch, owner, name, reference):
    scale(monkeypatch, owner, name)
    assert compare(BARE, ["galerkin"], reference, diameters=2).verdict == "fail"


@pytest.mark.parametrize(
    ("case", "reference", "owner", "name"),
    [
        (FIN, "fem-ring", heat, "decay_rate"),
        (TAPERED_FIN, "fem-ring", heat, "decay_rate"),
        (FIN, "fem-ring", ring_stress, "face_cooling"),
        (FIN, "fem", heat, "decay_rate"),
        (FIN, "fem", membrane, "face_cooling"),
    ],
)
def test_the_fin_temperature(monkeypatch, case, reference, owner, name):
    options = {"diameters": 2, "tolerance": 1e-3}
    assert compare(case, ["galerkin"], reference, **options).verdict == "pass"
    scale(monkeypatch, owner, name)
    assert compare(case, ["galerkin"], reference, **options).verdict == "fail"


def test_the_fin_temperature_of_morleys_element(monkeypatch):
    options = {"diameters": 2, "tolerance": 5e-3, "element": "morley", "rtol": 1e-3}
    assert compare(FIN, ["galerkin"], "fem", **options).verdict == "pass"
    scale(monkeypatch, morley, "face_cooling")
    assert compare(FIN, ["galerkin"], "fem", **options).verdict == "fail"


@pytest.mark.parametrize("method", ["galerkin", "fem-ring", "fem"])
def test_no_side_takes_its_fin_from_the_prescribed_formula(monkeypatch, method):
    """The fault must change the model local-bessel, and must not change the model fin."""
    cases = FIN, vary(FIN, heating__model="local-bessel")
    before = [squares(case, method, diameters=2) for case in cases]
    scale(monkeypatch, temperature, "_local_decay_rate")
    after = [squares(case, method, diameters=2) for case in cases]
    assert after[0] == pytest.approx(before[0], rel=1e-10)
    assert after[1] != pytest.approx(before[1], rel=1e-3)


@pytest.mark.parametrize(
    ("owner", "name", "change"),
    [
        (Section, "area", None),
        (Section, "second_moment", None),
        (Section, "cowper_coefficient", None),
        (ShaftDisc, "inertias", lambda values: [1.3 * value for value in values]),
        (properties, "_moment", None),
    ],
)
def test_a_shafts_section_properties(monkeypatch, owner, name, change):
    rotor = load_example("friswell")
    rotor = replace(rotor, shaft=replace(rotor.shaft, shear_coefficient=None))
    assert compare(rotor, count=4, tolerance=1e-5).verdict == "pass"
    scale(monkeypatch, owner, name, change or times_1_3)
    assert compare(rotor, count=4, tolerance=1e-5).verdict == "fail"


def test_a_shafts_shear_modulus():
    rotor = load_example("friswell")
    object.__setattr__(rotor.material, "shear_modulus", Implied(1.3 * rotor.material.shear_modulus))
    assert compare(rotor, count=4, tolerance=1e-5).verdict == "fail"


def test_the_report_says_what_is_not_covered():
    def said(result):
        return " ".join(result.notes)

    assert "cover" not in said(compare(BARE, diameters=2))
    assert "prescribed temperature field" in said(compare(HEATED, diameters=2))
    assert "not an independent check" in said(compare(BARE, ["galerkin"], "exact", diameters=2))
    assert "line model's sum" in said(compare_limits(SAW, ["galerkin"], "fem-ring"))
