"""Verdicts, pairing and exit statuses."""

from dataclasses import replace

import numpy as np
import pytest
from cases import BARE, BUCKLED, HEATED, TENSIONED, hertz, vary
from platecheck.compare import compare, modes
from platecheck.compare.mac import mac
from platecheck.compare.verdicts import mode_row
from platecheck.galerkin import TrialFunctions
from platecheck.model import InputError, Measurement, Mode


def test_one_term_fails_at_five_diameters(cli, case_file):
    path = case_file("zhodzishsky", ("2e-4", "0"))
    run = cli("compare", path, "--methods", "galerkin-1", "--json")
    assert (run.status, run.json["verdict"], run.json["format_version"]) == (1, "fail", 1)
    assert [row["verdict"] for row in run.json["rows"]] == ["pass"] * 5 + ["fail"]
    assert run.json["rows"][5]["discrepancy"] == pytest.approx(287.01914 / 258.88297 - 1, abs=1e-4)
    assert cli("compare", path, "--methods", "galerkin-1", "--tolerance", "12%").status == 0


def test_both_sides_buckled_is_agreement():
    result = compare(BUCKLED, diameters=range(5))
    assert [row.verdict for row in result.rows] == (["pass"] * 2 + ["buckled"] * 3) * 2
    assert result.verdict == "pass"


def test_calling_a_buckled_mode_stable_fails():
    (row,) = compare(vary(HEATED, heating__model="fin"), ["galerkin-2"], diameters=3).rows
    assert (row.frequency_hz > 0, row.reference_hz, row.verdict) == (True, None, "fail")


@pytest.mark.parametrize(
    ("value", "reference", "error", "verdict"),
    [
        (1.04**2, 1, 0.01, "pass"),
        (1.04**2, 1, 0.03, "undecided"),
        (1.06**2, 1, 0.03, "undecided"),
        (1.06**2, 1, 0.01, "fail"),
        (0.94**2, 1, 0.01, "fail"),
        (-1, 1, 0.1, "fail"),
        (-1, -2, 0.1, "buckled"),
        (-1, -0.01, 0.1, "undecided"),
        (1, -0.01, 0.1, "fail"),
    ],
)
def test_the_four_verdicts(value, reference, error, verdict):
    assert mode_row("", Mode(value), Mode(reference, error), 0.05, None).verdict == verdict


def test_a_count_pairs_each_member_of_a_double_mode_once():
    rows = compare(BARE, ["exact"], count=9).rows
    assert [row.nodal_diameters for row in rows] == [1, 1, 0, 2, 2, 3, 3, 4, 4]
    assert min(row.mac for row in rows) > 0.9999


def test_modes_that_a_method_lacks_are_listed():
    result = compare(BARE, ["galerkin-1"], diameters=0, circles=(0, 1))
    assert [(u.nodal_diameters, u.nodal_circles) for u in result.unpaired] == [(0, 1)]


def test_mac_tells_modes_apart_and_ignores_orientation():
    """Distinct modes are orthogonal in the mass, here that of a steep taper."""
    case = vary(BARE, disc__thickness=((0.05, 4e-3), (0.25, 1e-3)))
    options = {"diameters": (1, 2), "circles": (0, 1), "rtol": 3e-3}
    sector, ring = (modes(case, method, **options).modes for method in ("fem", "fem-ring"))
    whole = modes(case, "fem", whole=True, **options).modes
    for first, second in ((sector, ring), (whole, ring), (whole, sector)):
        assert np.array([[mac(case, a, b) for a in first] for b in second]) == pytest.approx(
            np.eye(4), abs=5e-3
        )
    assert mac(case, ring[0], ring[2]) < 1e-6


def test_own_trial_functions_are_benchmarked():
    def powers(count):
        return TrialFunctions(
            "mine", lambda case, n: [lambda r, k=k: (r - 0.05) ** (2 + k) for k in range(count)]
        )

    few, many = (compare(TENSIONED, [powers(count)], "fem-ring") for count in (1, 8))
    assert (few.verdict, many.verdict) == ("fail", "pass")
    assert all(a.discrepancy > b.discrepancy > 0 for a, b in zip(few.rows, many.rows))


@pytest.mark.parametrize(
    ("function", "said"),
    [
        (lambda r: r - 0.05, "slope must be zero"),
        (lambda r: np.maximum(r - 0.123, 0), "jump in its value or its slope"),
    ],
)
def test_inadmissible_trial_functions_are_refused(function, said):
    with pytest.raises(InputError, match=said):
        compare(BARE, [TrialFunctions("mine", lambda case, n: [function])])


def test_labelled_outside_frequencies(cli, case_file, tmp_path):
    (tmp_path / "tap.csv").write_text("nodal_diameters,frequency_hz\n3,125\n2,62\n2,62.5\n0,29.4\n")
    run = cli("compare", case_file("zhodzishsky"), "--against", "tap.csv", "--json")
    rows = [(row["nodal_diameters"], row["method"], row["verdict"]) for row in run.json["rows"]]
    assert rows == [(0, "tap.csv", "pass"), *[(2, "tap.csv", "pass")] * 2, (3, "tap.csv", "fail")]
    assert (run.status, "nodal diameters" in run.json["pairing"]) == (1, True)


@pytest.mark.parametrize("doubled", [True, False])
@pytest.mark.parametrize(("factor", "verdict"), [(1.01, "pass"), (1.08, "fail")])
def test_a_bare_list_is_paired_in_order(doubled, factor, verdict):
    values = hertz(BARE, count=9)
    result = compare(
        BARE, against=[Measurement(factor * f) for f in (values if doubled else np.unique(values))]
    )
    assert [row.discrepancy for row in result.rows] == pytest.approx(
        [factor - 1] * (9 if doubled else 5), abs=1e-4
    )
    assert (result.verdict, result.unpaired) == (verdict, ())


def test_what_stays_unpaired_is_listed_and_prevents_a_pass():
    result = compare(BARE, against=[Measurement(f) for f in (3.0, 37.2, 40.0, 97.5)])
    assert [(u.source, round(u.frequency_hz)) for u in result.unpaired] == [
        ("measured", 3),
        ("fem", 50),
    ]
    assert result.verdict == "undecided"


def test_default_methods_are_those_that_apply():
    supported = replace(BARE, disc=replace(BARE.disc, outer_edge="clamped"))
    assert {row.method for row in compare(supported, diameters=0).rows} == {"galerkin"}
