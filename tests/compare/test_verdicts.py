"""A pass is earned, and a right list gets one. The lists are from tests/reference or NGSolve."""

from functools import cache

import numpy as np
import pytest
from cases import BARE, INPUTS, TENSIONED, first_quick, hertz, vary
from meshing import needs_gmsh
from platecheck.compare import compare, converge, sweep
from platecheck.model import Measurement, load_case, load_example
from reference.plate import Plate


@cache
def spectrum(case, highest=7):
    """(Hz, n, m) of all modes up to that with the highest n, ascending."""
    plate = Plate(case)
    every = sorted((plate.hertz(n, m), n, m) for n in range(highest + 1) for m in range(3))
    return [mode for mode in every if mode[0] <= plate.hertz(highest)]


def judge(values, case=TENSIONED, **options):
    listed = [v if isinstance(v, Measurement) else Measurement(v) for v in values]
    return compare(case, reference="fem-ring", against=listed, **options)


@pytest.mark.parametrize(
    ("words", "verdict", "line"),
    [
        ("tensioned.toml --against right.csv", "pass", "6 of 6"),
        pytest.param("split.toml --against split.csv", "pass", "4 of 4", marks=needs_gmsh),
        ("tensioned.toml --against no-first-three.csv", "undecided", "5 of 8"),
        ("dished.toml --against dished.csv", "undecided", "3 of 4"),
        ("spinning.toml --against wrong-index.csv", "fail", "of 4"),
        (
            "tensioned.toml --methods galerkin-1 --diameters 0-2 --circles 0-3",
            "undecided",
            "3 of 12",
        ),
        ("tensioned.toml --methods galerkin-1 --count 10 --tolerance 20%", "undecided", "9 of 10"),
        ("tensioned.toml --against right.csv --diameters 0-6", "undecided", "6 of 7"),
        ("tensioned.toml --against right.csv --count 9", "pass", "9 of 9"),
        ("tensioned.toml --against right.csv --count 10", "undecided", "9 of 10"),
        ("tensioned.toml --against right.csv --diameters 0-2", "pass", "3 of 3"),
    ],
)
def test_the_verdicts_line_says_how_many_were_judged(cli, words, verdict, line):
    run = cli("compare", *(INPUTS / "verdicts" / w if "." in w else w for w in words.split()))
    last = run.out.splitlines()[-1]
    assert (last.split(":")[0], run.status) == (verdict.upper(), int(verdict != "pass"))
    assert f"{line} modes" in last


def random_list(rng):
    """A right list by any habit, with errors of up to 2%; and each value's n and m."""
    case = (BARE, TENSIONED, vary(BARE, disc__inner_diameter=0.2, rotation__speed=300.0))[
        rng.integers(3)
    ]
    twice, circles = rng.integers(2, size=2)
    modes = [m for m in spectrum(case) if circles or not m[2]]
    modes = [m for m in modes for _ in range(2 if twice and m[1] else 1)][: rng.integers(5, 18)]
    size = rng.choice([1e-4, 3e-3, 1e-2])
    errors = size * (rng.uniform(-1, 1) + rng.uniform(-1, 1, 30))
    return case, [(f * (1 + errors[n + 8 * m]), n, m) for f, n, m in modes]


@pytest.mark.parametrize("seed", first_quick(8, range(25)))
def test_a_right_list_passes_and_a_spoilt_one_does_not(seed):
    rng = np.random.default_rng(seed)
    case, modes = random_list(rng)
    assert judge([f for f, _, _ in modes], case).verdict == "pass"
    assert judge([1.09 * f for f, _, _ in modes], case).verdict == "fail"
    top = max(f for f, _, _ in modes)
    # A mode that lies within the tolerance of a neighbour cannot be shown to be missing.
    apart = [
        (n, m)
        for f, n, m in modes
        if not m and f < 0.9 * top and all(abs(g / f - 1) > 0.07 or x == [n, m] for g, *x in modes)
    ]
    for label in apart[:2]:
        assert judge([f for f, *own in modes if tuple(own) != label], case).verdict != "pass"


def test_a_mode_missing_beside_a_double_one_is_seen():
    """n = 0 lies 1.6% above the pair n = 1, whose second value could be taken for it."""
    case = vary(BARE, disc__inner_diameter=0.15)
    values = [f for f, n, _ in spectrum(case, 3) if n for _ in range(2)]
    assert judge(values, case).verdict == "undecided"


def test_two_pairings_that_end_differently_are_both_shown():
    """The last value is n = 3 far too high, or else no bending mode at all."""
    result = judge([37.2, 40.0, 49.8, 165.0], BARE)
    assert result.verdict == "undecided"
    assert [(row.nodal_diameters, row.verdict) for row in result.alternative] == [(3, "fail")]
    assert [item.frequency_hz for item in result.unpaired] == pytest.approx([165])
    assert any("Two pairings" in note for note in result.notes)


def test_a_value_in_rad_per_s_does_not_pass_as_the_mode_with_a_nodal_circle():
    assert judge([Measurement(2 * np.pi * 40.041272, 0)], BARE).verdict == "undecided"


def test_a_labelled_tap_test_may_be_partial_unless_modes_are_named():
    tapped = [Measurement(62.3, 2), Measurement(240.0, 0, 1), Measurement(900.0, 7)]
    assert judge(tapped[:2]).verdict == "pass"
    assert judge(tapped).verdict == "fail"
    assert judge(tapped, diameters=(2, 3)).verdict == "undecided"
    result = judge(tapped, diameters=2)
    left = [e for e in result.record if e.value and e.reason and e.fate == "excluded"]
    assert (result.verdict, [e.reason.code for e in left]) == ("pass", ["record.not_selected"] * 2)


@pytest.mark.parametrize("rigid", [0, 3, 6, 7])
def test_rigid_modes_may_be_left_out_or_be_a_solids_six(rigid):
    free = vary(BARE, disc__inner_edge="free")
    elastic = [Plate(free).hertz(n, m) for n, m in ((2, 0), (0, 1), (3, 0))]
    verdict = judge([*np.linspace(0, 3e-3, rigid), *elastic], free).verdict
    assert verdict == ("pass" if rigid <= 6 else "undecided")


@pytest.mark.parametrize("sectors", [3, 8, 36])
def test_harmonic_indices_are_checked(sectors):
    def listed(shift):
        return [
            Measurement(f, harmonic_index=min((n + shift) % sectors, -(n + shift) % sectors))
            for f, n, _ in spectrum(TENSIONED, 5)
        ]

    assert judge(listed(0)).verdict == "pass"
    assert judge(listed(1)).verdict != "pass"


def test_a_buckled_mode_that_the_list_holds_too_is_agreement():
    dished = load_case(INPUTS / "verdicts" / "dished.toml")
    result = judge([Measurement(26.0, buckled=True), 26.43, 81.66], dished)
    assert [row.verdict for row in result.rows] == ["buckled", "pass", "pass"]
    assert result.verdict == "pass"


def test_a_shafts_list_may_have_both_planes_or_one_whirl_but_no_gap():
    """Kholodar's and Friswell's values, in rad/s."""

    def verdict(name, values, whirl=None):
        listed = [Measurement(omega / (2 * np.pi), whirl=whirl) for omega in values]
        return compare(load_example(name), against=listed).verdict

    assert verdict("kholodar", np.repeat([63.31, 280.89, 3461.93], 2)) == "pass"
    assert verdict("kholodar", [63.31, 3461.93]) == "undecided"
    assert verdict("friswell", [294.71, 827.08], "forward") == "pass"
    assert verdict("friswell", [294.71, 827.08], "backward") != "pass"


@needs_gmsh
def test_pairing_does_not_lean_on_a_doubtful_label():
    """The mode at 352.57 Hz grows from n = 5, though its largest harmonic is n = 4."""
    blade = load_case(INPUTS / "limits" / "one-slot.toml")
    for label, verdict in (((5,), "pass"), ((4, 1), "pass"), ((2, 0), "fail")):
        assert compare(blade, against=[Measurement(352.57, *label)], rtol=2e-3).verdict == verdict
    (row,) = compare(blade, ["galerkin"], diameters=5, tolerance="50%", rtol=2e-3).rows
    assert (row.doubtful, row.verdict) == (True, "undecided")


def test_a_sweep_does_not_pass_what_a_method_lacks():
    over = {"disc.thickness": ["2 mm", "3 mm"]}
    result = sweep(BARE, ["galerkin-1"], over=over, diameters=0, circles=(0, 1))
    assert (result.verdict, result.judged, result.asked) == ("undecided", 2, 4)


@pytest.mark.parametrize("levels", [3, 4, 5])
@pytest.mark.parametrize("method", ["galerkin", "fem-ring"])
def test_no_extrapolation_is_worse_than_the_finest_level(method, levels):
    truth = hertz(TENSIONED, "galerkin", rtol=1e-11)
    for series, true in zip(converge(TENSIONED, method, levels=levels).series, truth):
        error = abs(series.values[-1] - true)
        if method == "galerkin" and series.behaviour != "round-off":
            assert series.extrapolated is None
            assert series.gci is None or error <= series.gci * true
        elif series.extrapolated:
            assert abs(series.extrapolated - true) <= error + 1e-10 * true
