"""The textbook path, against the Galerkin side and against itself on the whole disc."""

import ast
from dataclasses import replace

import numpy as np
import pytest
from cases import HEATED, ROOT, TENSIONED, squares, vary
from meshing import needs_gmsh
from platecheck.compare import modes
from platecheck.fem.matrices import dense
from platecheck.fem.plate.morley.model import SUPPORTED_FEATURES, MorleyPlate
from platecheck.meshes.annulus import annulus_sector
from platecheck.model import DiscCase, NotApplicableError, Pressure, Rotation, load_example
from platecheck.model.features import Feature
from scipy.linalg import eigvalsh

PRESSED = replace(TENSIONED, pressure=Pressure(2e5, 3e6), rotation=Rotation(200.0))
CASES = {
    "the fin, and a bore under the collar": load_example("saw"),
    "prescribed heat on a taper": vary(HEATED, disc__thickness=((0, 5e-3), (0.5, 3e-3))),
    "pressure on a free hub": vary(PRESSED, disc__hub="free"),
    "a simply supported rim": vary(PRESSED, disc__outer_edge="simply-supported"),
}


@pytest.mark.parametrize("name", CASES)
def test_each_load_meets_the_series_within_the_error_bar(name):
    found = modes(CASES[name], element="morley", diameters=[0, 2], rtol=1e-3).modes
    for mode, true in zip(found, squares(CASES[name], "galerkin", diameters=[0, 2])):
        assert abs(mode.omega_squared - true) < mode.omega_squared_error < 4e-3 * abs(true)


@pytest.mark.parametrize("name", CASES)
def test_a_sectors_phases_hold_the_whole_discs_spectrum(name):
    disc = CASES[name].disc
    mesh = annulus_sector(
        np.linspace(disc.inner_radius, disc.outer_radius, 4), 7, disc.inner_radius
    )

    def spectrum(plate, index):
        return eigvalsh(dense(plate.stiffness_under(None).at(index)), dense(plate.mass_at(index)))

    sector = MorleyPlate(CASES[name], mesh)
    by_phase = np.sort(np.concatenate([spectrum(sector, index) for index in range(7)]))
    assert by_phase == pytest.approx(spectrum(MorleyPlate(CASES[name], mesh.whole()), 0), rel=1e-7)


@pytest.mark.parametrize("index", [0, 2])
def test_the_weak_form_applies_the_matrix(index):
    plate = MorleyPlate(HEATED, annulus_sector(np.linspace(0.08, 0.5, 5), 9, 0.08))
    stiffness, parts = (
        plate.stiffness_under(None),
        np.random.default_rng(0).normal(size=(2, plate.size, 3)),
    )
    x = parts[0] + 1j * parts[1] if index else parts[0]
    expected = stiffness.at(index) @ x
    assert np.abs(stiffness.forces(x, index) - expected).max() < 1e-10 * np.abs(expected).max()
    assert stiffness.energies(x, index) == pytest.approx(np.sum(x.conj() * expected, axis=0).real)


@needs_gmsh
def test_a_spinning_slotted_blade_meets_ngsolve():
    blade = load_example("slotted").at_speed(100 * np.pi)
    found = modes(blade, element="morley", count=2, rtol=1e-2).modes
    for mode, true in zip(found, (96.1818, 97.0473)):  # by benchmarks/peers.py
        assert abs(mode.frequency_hz - true) < mode.frequency_error_hz < 1e-2 * true


@pytest.mark.parametrize("feature", [*sorted(set(Feature) - SUPPORTED_FEATURES), "a new feature"])
def test_a_feature_that_it_does_not_declare_is_refused(monkeypatch, feature):
    monkeypatch.setattr(DiscCase, "features", (*HEATED.features, feature))
    with pytest.raises(NotApplicableError, match=f"morley does not take {feature}") as caught:
        MorleyPlate(HEATED, annulus_sector(np.linspace(0.08, 0.5, 3), 9, 0.08))
    assert caught.value.message.values == {"features": (feature,)}


def test_it_shares_no_assembly_with_the_tuned_path():
    trees = [ast.parse(p.read_text(encoding="utf-8")) for p in ROOT.glob("fem/plate/morley/*.py")]
    used = {n.module for tree in trees for n in ast.walk(tree) if isinstance(n, ast.ImportFrom)}
    assert "skfem" in used
    assert not used & {"assembly", "elements", "space", "bending", "membrane", "quartic"}
