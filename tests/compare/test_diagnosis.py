"""Explaining a gap, the user's own meshes, and validation uncertainty.

A mistaken model's frequencies come from the series, while the explanations come from elements.
"""

from dataclasses import replace

import numpy as np
import pytest
from cases import BARE, HEATED, SPINNING, TENSIONED, hertz, vary
from platecheck.compare import compare, converge, sweep
from platecheck.model import InputError, Measurement, load_case, load_example
from platecheck.model.io.quantities import RPM

N = np.arange(6)
THICK = vary(BARE, disc__thickness=0.025)
FAST = vary(SPINNING, disc__inner_diameter=0.4, disc__thickness=2e-3)


def series(case):
    return hertz(case, "galerkin")


MISTAKES = {
    "prestress was left out": (SPINNING, lambda: series(SPINNING.unloaded())),
    "of the heat was left out": (HEATED, lambda: series(SPINNING)),
    "in rad/s, not Hz": (TENSIONED, lambda: 2 * np.pi * series(TENSIONED)),
    "cycles a minute": (BARE, lambda: 60 * series(BARE)),
    "speed in rpm was entered as rad/s": (SPINNING, lambda: series(SPINNING.at_speed(1200.0))),
    "spins at about": (SPINNING.unloaded(), lambda: series(SPINNING.at_speed(900 * RPM))),
    "a modulus 1.21 times": (BARE, lambda: 1.1 * series(BARE)),
    "thickness is 1.2 times": (SPINNING, lambda: series(vary(SPINNING, disc__thickness=3.6e-3))),
    "hub is free": (FAST, lambda: series(vary(FAST, disc__hub="free"))),
    "inner edge is simply supported": (
        BARE,
        lambda: series(vary(BARE, disc__inner_edge="simply-supported")),
    ),
    "stationary frame": (SPINNING, lambda: np.abs(series(SPINNING) - 20 * N)),
    "plate is thick": (THICK, lambda: hertz(THICK, "fem-ring:mindlin")),
}


@pytest.mark.parametrize("labelled", [True, False], ids=["labelled", "bare"])
@pytest.mark.parametrize("words", MISTAKES)
def test_a_mistake_is_named(words, labelled):
    case, make = MISTAKES[words]
    values = make() * (1 + 1e-3 * np.cos(N))
    result = compare(
        case,
        reference="fem-ring",
        against=dict(enumerate(values)) if labelled else values,
        tolerance="1%",
    )
    assert result.verdict != "pass"
    assert any(words in explanation.text for explanation in result.explanations)
    assert len({explanation.mistake for explanation in result.explanations}) <= 2
    assert result.explanations[0].residual < 4e-3


def test_scatter_is_not_explained_and_a_pass_is_not_examined():
    scattered = dict(enumerate(series(TENSIONED) * [1.1, 0.9, 1.15, 1.0, 0.85, 1.2]))
    result = compare(TENSIONED, against=scattered)
    assert not result.explanations and "None of the usual mistakes" in " ".join(result.notes)
    assert not compare(TENSIONED, against=dict(enumerate(series(TENSIONED)))).explanations


def test_a_shaft_in_the_wrong_unit_is_explained():
    shaft = load_example("kholodar")  # Kholodar's printed values for it are in rad/s.
    result = compare(
        shaft.at_speed(0), reference="fem:euler-bernoulli", against=[63.58, 286.95, 3838.15]
    )
    assert "rad/s, not Hz" in result.explanations[0].text


EXACT = np.array([40.041272, 37.196763, 49.825465, 97.490650])  # computed; see test_published


def meshes(tmp_path, bias=1.0, errors=(0.16, 0.04, 0.01)):
    for name, error in zip("abc", errors):
        rows = (f"{n},{f * bias * (1 + error * (n + 1) / 4):.8f}" for n, f in enumerate(EXACT))
        (tmp_path / f"{name}.csv").write_text("\n".join(["nd,frequency", *rows]))


@pytest.mark.parametrize(
    "words",
    [
        "a.csv,b.csv,c.csv --sizes 4,2,1",
        "c.csv,a.csv,b.csv --cells 1600,100,400",
        "a.csv,b.csv,c.csv --cells 1,8,64 --dimension 3",
    ],
)
def test_the_users_meshes_get_their_order_limit_and_band(cli, case_file, tmp_path, words):
    meshes(tmp_path)
    path = case_file("zhodzishsky", ("2e-4", "0"))
    found = cli("converge", path, "--against", *words.split(), "--json").json["modes"]
    found.sort(key=lambda mode: mode["nodal_diameters"])
    assert [m["observed_order"] for m in found] == pytest.approx([2] * 4, abs=1e-4)
    assert [m["extrapolated_hz"] for m in found] == pytest.approx(EXACT, rel=1e-6)
    assert found[3]["gci"] == pytest.approx(1.25 * 0.01 / 1.01, rel=1e-4)
    assert all(m["reference_in_band"] for m in found)


def test_meshes_that_tend_elsewhere_or_nowhere_do_not_hold_the_reference(tmp_path):
    files = [tmp_path / f"{name}.csv" for name in "abc"]
    meshes(tmp_path, bias=1.03)
    assert {s.reference_in_band for s in converge(BARE, against=files, sizes=[4, 2, 1]).series} == {
        False
    }
    wrong_way = converge(BARE, against=files, sizes=[1, 2, 4]).series
    assert {(s.behaviour, s.reference_in_band) for s in wrong_way} == {("divergent", None)}


@pytest.mark.parametrize(
    ("words", "said"),
    [
        ("--against a.csv,b.csv,c.csv", "--sizes: The sizes of the meshes are missing"),
        ("--against a.csv,b.csv --sizes 2,1", "three meshes"),
        ("--against a.csv,b.csv,c.csv --sizes 2,1", "2 values for 3 files"),
        ("--against a.csv,b.csv,c.csv --sizes 2,1,1", "must have a different value"),
        ("--against a.csv,b.csv,d.csv --sizes 4,2,1", "d.csv"),
        ("--sizes 4,2,1", "--against"),
    ],
)
def test_a_study_that_cannot_be_made_is_refused(cli, case_file, tmp_path, words, said):
    meshes(tmp_path)
    run = cli("converge", case_file("zhodzishsky"), *words.split())
    assert (run.status, said in run.err) == (2, True)


UNCERTAIN = '[uncertainty]\n"disc.thickness" = "0.02 mm"\nmaterial.youngs_modulus = "2%"\n'


def test_uncertainties_combine_as_the_closed_form_has_it(case_file):
    """Unloaded, f goes as h sqrt(E): 1% from each, and then 2% from the measurement."""
    case = load_case(case_file("zhodzishsky", ("2e-4", "0"), add=UNCERTAIN))
    taps = [
        Measurement(f * k, n, uncertainty_hz=0.02 * f)
        for n, (f, k) in enumerate(zip(EXACT, (1.005, 1.02, 1.03)))
    ]
    result = compare(case, against=taps, tolerance="1%")
    assert [r.validation_uncertainty_hz for r in result.rows] == pytest.approx(
        EXACT[:3] * 6**0.5 / 100, rel=1e-3
    )
    shares = {
        "disc.thickness": 1 / 6,
        "material.youngs_modulus": 1 / 6,
        "numerical": 0,
        "measured": 4 / 6,
    }
    assert result.rows[0].uncertainty_shares == pytest.approx(shares, abs=1e-3)
    assert [(r.resolvable, r.verdict) for r in result.rows] == [
        (False, "pass"),
        (False, "undecided"),
        (True, "fail"),
    ]


def test_a_methods_rows_get_the_uncertainty_and_keep_their_verdict(case_file):
    case = load_case(case_file("zhodzishsky", ("2e-4", "0"), add=UNCERTAIN))
    (row,) = compare(case, ["galerkin-1"], diameters=0, tolerance="1%").rows  # It is 1.35% high.
    assert (row.resolvable, row.verdict) == (False, "fail")
    swept = sweep(replace(case, sweep=(("disc.thickness", (4e-3,)),)), ["galerkin"], diameters=0)
    assert swept.points[0].rows[0].input_uncertainty_hz == pytest.approx(
        2 * EXACT[0] * 1.25**0.5 / 100, rel=1e-3
    )


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("uncertainty", "0.5"),
        ("u (kHz)", "0.0005"),
        ("std (%)", "1"),
        ("± Hz", "±0.5"),
        ("Frequency uncertainty (Hz)", "0.5"),
        ("U (k=2)", "1"),
        ("uncertainty", "1%"),
    ],
)
def test_an_uncertainty_column_is_read(cli, case_file, tmp_path, heading, cell):
    (tmp_path / "tap.csv").write_text(
        f"nd,frequency (Hz),{heading}\n2,50,{cell}\n3,97.4,\n", encoding="utf-8"
    )
    run = cli("compare", case_file("zhodzishsky", ("2e-4", "0")), "--against", "tap.csv", "--json")
    assert [row["measured_uncertainty_hz"] for row in run.json["rows"]] == [
        pytest.approx(0.5),
        None,
    ]
    assert run.json["rows"][0]["resolution"] == "not resolvable"


def test_a_temperatures_uncertainty_is_a_difference_and_the_saved_case_keeps_it(cli, case_file):
    path = case_file(
        "vlasov", add='[uncertainty]\n"heating.rim" = "9 degF"\n"disc.thickness" = "1%"'
    )
    cli("compare", path, "--diameters", 2, "--out", "out")
    saved = load_case("out/case-as-run.toml").uncertainty
    assert [tuple(item) for item in saved] == [
        ("heating.rim", pytest.approx(5), False),
        ("disc.thickness", 0.01, True),
    ]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ('"disc.thicknes" = "1%"', 'Did you mean "thickness"'),
        ('"disc.thickness" = 0.02', "has no unit"),
        ('"disc.thickness" = "-1%"', "zero or greater"),
        ('"disc.inner_edge" = "1%"', "not a quantity"),
        ('"disc.bore_diameter" = "1 mm"', "no finite value"),
        ('"heating.rim" = "2%"', "cannot be given in per cent"),
    ],
)
def test_a_wrong_uncertainty_is_refused(case_file, line, said):
    with pytest.raises(InputError, match=f"uncertainty.*{said}"):
        load_case(case_file("vlasov", add=f"[uncertainty]\n{line}"))
