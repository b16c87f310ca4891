"""Shafts: Kholodar's table, closed forms, and the two sides against each other."""

import math
from dataclasses import replace

import numpy as np
import pytest
from accuracy import rotor_disagreement
from cases import first_quick, squares, vary
from platecheck.compare import campbell, limits, modes
from platecheck.model import (
    InputError,
    Material,
    Section,
    Shaft,
    ShaftCase,
    ShaftDisc,
    Support,
    load_example,
)
from platecheck.model.io.quantities import RPM

KHOLODAR, STEEL, BAR = load_example("kholodar"), Material(2e11, 0.3, 7800.0), Section(1.0, 0.05)
BEAM = math.sqrt(2e11 * BAR.second_moment / (7800 * BAR.area))
BOTH = pytest.mark.parametrize("method", ["exact", "fem"])


def bar(theory, *supports, section=BAR, discs=()):
    return ShaftCase(STEEL, Shaft((section,), discs, supports, theory, 0.9))


def pins(*positions):
    return [Support(x, math.inf) for x in positions]


@BOTH
@pytest.mark.parametrize(
    ("changes", "rest", "forward", "backward"),
    [
        (
            {"material__density": 0.0, "shaft__theory": "euler-bernoulli"},
            [63.92, 289.30],
            [79.84],
            [53.44, 199.77],
        ),
        (
            {"shaft__theory": "euler-bernoulli"},
            [63.58, 286.95, 3838.15, 10526.57, 20612.73, 34059.33, 50868.21],
            [79.15, 3820.57, 10520.16, 20609.46, 34057.35, 50866.89],
            [53.26, 198.14, 3832.27, 10524.43, 20611.64, 34058.67, 50867.77],
        ),
        (
            {},
            [63.31, 280.89, 3461.93, 8535.91, 14975.75, 22206.17, 29933.26],
            [78.36, 3478.63, 8761.91, 15594.16],
            [53.15, 193.50, 3424.31, 8311.85],
        ),
    ],
)
def test_kholodars_rows(method, changes, rest, forward, backward):
    """Printed, to one unit of the last digit; the Timoshenko rows are computed by another solver.

    The paper has 289.95 for 286.95, and 10524.42 where both our sides give 10524.432.
    """
    case = vary(KHOLODAR, **changes)
    assert np.sqrt(squares(case, method, count=7)) == pytest.approx(rest, abs=0.01)
    for whirl, printed in (("forward", forward), ("backward", backward)):
        found = [
            s.rpm * RPM for s in limits(case, method, count=7).critical_speeds if s.whirl == whirl
        ]
        assert found[: len(printed)] == pytest.approx(printed, abs=0.01)


def test_kholodars_scalar_row():
    case = vary(KHOLODAR, shaft__theory="timoshenko-scalar", shaft__shear_coefficient=0.9)
    printed = [63.60, 286.90, 3740.94, 9642.87, 17437.75, 26381.80, 36015.23]
    assert np.sqrt(squares(case, count=7)) == pytest.approx(printed, rel=5e-4)


@BOTH
def test_friswells_rotor(method):
    """Published from six elements, hence 0.5%."""
    found = modes(load_example("friswell"), method, count=6).modes
    published = [85.39, 87.80, 251.78, 294.71, 600.18, 827.08]
    assert [math.sqrt(mode.omega_squared) for mode in found] == pytest.approx(published, rel=5e-3)
    assert [mode.whirl for mode in found] == ["backward", "forward"] * 3


def test_transfer_matrices_stay_exact_at_the_sixtieth_mode():
    expected = BEAM * (np.pi * np.arange(1, 61)) ** 2
    assert np.sqrt(
        squares(bar("euler-bernoulli", *pins(0, 1)), "exact", count=60)
    ) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize(
    ("method", "theory"),
    [("exact", "timoshenko"), ("fem", "timoshenko"), ("exact", "timoshenko-scalar")],
)
@pytest.mark.parametrize("diameter", [1e-4, 0.1])
def test_a_pinned_timoshenko_beam_has_its_closed_form_and_does_not_lock(method, theory, diameter):
    section, k = Section(1.0, diameter), np.pi * np.arange(1, 5)
    gyration, shear = section.second_moment / section.area, 0.9 * STEEL.shear_modulus
    a, b = 7800**2 * gyration / shear, 7800 * (1 + gyration * k**2 * (1 + 2e11 / shear))
    c = 2e11 * gyration * k**4
    expected = 2 * c / (b + np.sqrt(b**2 - 4 * a * c))
    assert squares(bar(theory, *pins(0, 1), section=section), method, count=4) == pytest.approx(
        expected, rel=1e-7
    )


@BOTH
def test_a_free_beam_has_two_rigid_modes(method):
    """The roots of cos x cosh x = 1."""
    expected = BEAM * np.array([0, 0, 4.730040745, 7.853204624]) ** 2
    assert np.sqrt(squares(bar("euler-bernoulli"), method, count=4)) == pytest.approx(
        expected, rel=1e-8
    )


@pytest.mark.parametrize("theory", ["euler-bernoulli", "timoshenko-scalar"])
@pytest.mark.parametrize("offset", [0, 1e-6])
def test_double_and_close_roots_are_not_skipped(theory, offset):
    """A clamp in the middle leaves two cantilevers that do not feel each other."""
    halves = [
        bar(theory, Support(0, math.inf, math.inf), section=Section(0.5 + d, 0.05))
        for d in (offset, -offset)
    ]
    expected = np.sort(np.concatenate([squares(half, "exact", count=3) for half in halves]))
    whole = bar(theory, Support(0.5 + offset, math.inf, math.inf))
    assert squares(whole, "exact", count=6) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize("seed", first_quick(4, range(12)))
def test_the_sides_agree_on_random_rotors(seed):
    assert rotor_disagreement(seed) < 1e-6


def test_very_soft_bearings_keep_an_honest_error_bar():
    case = bar("timoshenko", Support(0, 1e-2), Support(1, 1e-2))
    bounce = modes(case, count=3).modes[0]
    assert abs(bounce.omega_squared - 2e-2 / (7800 * BAR.area)) < bounce.omega_squared_error + 1e-10


def test_a_massless_mechanism_is_refused():
    with pytest.raises(InputError, match="material.density"):
        modes(
            replace(
                bar("timoshenko", discs=(ShaftDisc(0.5, 1.0),)),
                material=replace(STEEL, density=0.0),
            )
        )


@BOTH
def test_campbell_follows_branches_through_a_crossing(method):
    """A disc at mid-span: its bounce ignores the speed, and its backward tilt falls past it."""
    case = bar("euler-bernoulli", *pins(0, 1), discs=(ShaftDisc(0.5, 20.0, 2.0, 4.0),))
    diagram = campbell(case, method, max_speed=3000.0, speeds=7, count=2)
    tilt, bounce = (b.frequency_hz for b in diagram.branches if b.wave == "backward")
    assert bounce == pytest.approx([bounce[0]] * 7)
    assert tilt[0] > bounce[0] > tilt[-1]


def test_the_reduced_campbell_model_equals_solving_each_speed():
    free = replace(case := load_example("friswell"), shaft=replace(case.shaft, support=()))
    for rotor in (case, free):
        fast, plain = (
            campbell(rotor, m, max_speed=500.0, speeds=3, count=2).branches
            for m in ("fem", "exact")
        )
        assert np.array([b.frequency_hz for b in fast]) == pytest.approx(
            np.array([b.frequency_hz for b in plain]), rel=1e-7
        )


def test_theories_are_compared(cli, case_file):
    run = cli(
        "compare", case_file("kholodar"), "--theories", "euler-bernoulli", "--count", 3, "--json"
    )
    assert [row["verdict"] for row in run.json["rows"]] == ["pass", "pass", "fail"]
    assert run.json["rows"][2]["discrepancy"] == pytest.approx(3838.15 / 3461.93 - 1, abs=1e-5)
