"""A fault in any piece that the two sides could share keeps a comparison from passing."""

from dataclasses import replace

import pytest
from cases import BARE, HEATED, TENSIONED
from platecheck.compare import compare, compare_limits, limits
from platecheck.fem import beam
from platecheck.fem.ring import solver as ring
from platecheck.galerkin import point_load, properties, ritz
from platecheck.limits.search import pencils
from platecheck.model import DiscCase, Section, ShaftDisc, load_example
from platecheck.model.schema import Implied

SAW = load_example("radial-force")


def scale(monkeypatch, owner, name, change=lambda result: 1.3 * result):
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
    scale(monkeypatch, owner, name, *[change] * bool(change))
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
    assert "one side" in said(compare(BARE, ["galerkin"], "exact", diameters=2))
    assert "line model's sum" in said(compare_limits(SAW, ["galerkin"], "fem-ring"))
