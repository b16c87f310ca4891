"""Thick plates."""

import numpy as np
import pytest
from cases import BARE, TENSIONED, hertz, needs_ccx, squares, vary
from platecheck.compare import compare, converge, limits, modes

THICK = vary(BARE, disc__theory="mindlin", disc__thickness=0.0125, rotation__speed=1500.0)


def test_dozio():
    """Dozio 2015, published to five digits."""
    case = vary(
        THICK.unloaded(),
        disc__outer_edge="clamped",
        disc__inner_diameter=0.15,
        disc__thickness=0.05,
    )
    found = np.sqrt(squares(case, diameters=range(4)) / case.eigenvalue_scale)
    assert found == pytest.approx([30.146, 30.878, 33.775, 39.638], rel=1e-4)


@pytest.mark.parametrize("rim", ["free", "simply-supported", "clamped"])
def test_a_thin_prestressed_plate_does_not_lock(rim):
    """At h / r = 1e-3, shear lowers a frequency by about that much at most, and never raises it."""
    thin = vary(
        TENSIONED,
        disc__thickness=2.5e-4,
        tensioning__thinning=3e-6,
        rotation__speed=30.0,
        disc__outer_edge=rim,
    )
    ratios = hertz(vary(thin, disc__theory="mindlin")) / hertz(thin)
    assert ((ratios > 1 - 1e-3) & (ratios < 1)).all()


def test_the_rate_is_eight():
    study = converge(THICK, diameters=8)
    errors = np.array(study.series[0].values[:3]) - study.series[0].values[3]
    assert 7 < np.log(errors[1] / errors[2]) / np.log(study.sizes[1] / study.sizes[2]) < 8.5


def test_a_comparison_parts_the_methods_error_from_the_theorys():
    (row,) = compare(THICK, ["galerkin-1"], diameters=5).rows
    thin = hertz(vary(THICK, disc__theory="kirchhoff"), diameters=5)[0]
    assert row.theory_discrepancy == pytest.approx(thin / row.reference_hz - 1)
    assert (1 + row.method_discrepancy) * (1 + row.theory_discrepancy) == pytest.approx(
        1 + row.discrepancy
    )
    assert min(row.method_discrepancy, row.theory_discrepancy) > 0.01


def test_a_thick_kirchhoff_case_gets_a_warning():
    assert "mindlin" in modes(vary(THICK, disc__theory="kirchhoff")).notes[0]
    assert modes(BARE).notes == ()


def test_a_point_load_has_no_stiffness():
    found = limits(THICK)
    assert (found.rim_stiffness_n_per_m, "Mindlin" in found.reasons["rim_stiffness_n_per_m"]) == (
        None,
        True,
    )


@needs_ccx
@pytest.mark.slow
def test_calculix_sides_with_mindlin_on_a_thick_disc():
    """Its solids are not quite Mindlin's plate, hence 1%; Kirchhoff's is much further off."""
    result = compare(THICK, ["calculix", "galerkin"], tolerance="1%", diameters=range(4))
    assert [row.verdict for row in result.rows[:4]] == ["pass"] * 4
    assert result.rows[-1].discrepancy > 3 * abs(result.rows[3].discrepancy)
