"""The papers' saws and published plates.

Values called computed are from a separate spectral-element solver, which agrees with the Bessel
solution to 1e-12. They have eight digits, hence the tolerance of 1e-6.
"""

import sys
from dataclasses import replace

import pytest
from cases import BARE, BUCKLED, HEATED, SPINNING, TENSIONED, hertz, squares, vary
from platecheck.compare import gci
from platecheck.compare.validation import run as validation
from platecheck.compare.validation import saws as validation_saws
from platecheck.compare.validation.checks import checks
from platecheck.compare.validation.saws import buckling_parameter
from reference.computed import computed_values

CONVERGING = [("galerkin", 1e-6), ("fem-ring", 1e-6), ("fem", 1e-4)]
TAPERED = vary(SPINNING, disc__thickness=((0.08, 4e-3), (0.5, 2.5e-3)))


@pytest.mark.parametrize(("method", "tolerance"), CONVERGING)
@pytest.mark.parametrize(
    ("case", "computed"),
    [
        (BARE, [40.041272, 37.196763, 49.825465, 97.490650, 168.93433, 258.88297]),
        (TENSIONED, [29.165988, 34.249664, 62.277574, 116.97386, 191.68684, 283.55592]),
        (SPINNING, [22.620183, 25.161592, 35.487335, 54.899906, 82.045620]),
        (TAPERED, [26.459260, 28.273085, 37.308454, 55.625043, 80.940423]),
        (HEATED, [27.037529, 25.980914, 23.662188, 24.376874, 36.742182]),
    ],
)
def test_converged_frequencies(case, computed, method, tolerance):
    assert hertz(case, method)[: len(computed)] == pytest.approx(computed, rel=tolerance)


@pytest.mark.parametrize(
    ("case", "method", "computed"),
    [
        (BARE, "galerkin-1", [40.583533, 38.141675, 50.490768, 98.417771, 176.74362, 287.01914]),
        (
            TENSIONED,
            "galerkin-1",
            [29.286054, 34.707196, 62.784358, 117.67304, 198.07003, 308.35675],
        ),
        (HEATED, "galerkin-2", [27.235426, 26.217338, 24.206609, 26.811134, 43.318242]),
    ],
)
def test_the_papers_trial_functions(case, method, computed):
    assert hertz(case, method)[: len(computed)] == pytest.approx(computed, rel=1e-6)


@pytest.mark.parametrize(("method", "tolerance"), CONVERGING)
@pytest.mark.parametrize(
    ("case", "computed"),
    [
        (vary(HEATED, heating__model="fin"), [31093.437, 27092.283, 15005.890, -412.719, 2105.007]),
        (BUCKLED, [16342.770, 11653.719, -7907.5108, -50186.072, -111281.82]),
    ],
)
def test_buckled_saws(case, computed, method, tolerance):
    allowed = tolerance * max(map(abs, computed))
    assert squares(case, method, diameters=range(5)) == pytest.approx(computed, abs=allowed)


@pytest.mark.parametrize("method", ["exact", "galerkin", "fem-ring", "fem"])
def test_code_aster_sdls04(method):
    """Published, with its own tolerance of 0.5%."""
    plate = vary(BARE, disc__outer_diameter=0.4, disc__inner_diameter=0.2, disc__thickness=1e-3)
    plate = replace(plate, material=replace(plate.material, youngs_modulus=200e9))
    published = [79.26, 81.09, 89.63, 112.79, 518.85, 528.61, 559.09, 609.70]
    assert hertz(plate, method, diameters=range(4), circles=(0, 1)) == pytest.approx(
        published, rel=5e-3
    )


@pytest.mark.parametrize("method", ["galerkin", "fem"])
@pytest.mark.parametrize(("ratio", "published"), [(0.3, 2.18), (0.5, 3.14)])
def test_yamaki_buckling(method, ratio, published):
    """Yamaki 1958 gives three digits, hence 1%."""
    assert buckling_parameter(ratio, method) == pytest.approx(published, rel=0.01)


@pytest.mark.parametrize(
    ("cells", "values", "behaviour", "published"),
    [
        ((18000, 8000, 4500), (6.063, 5.972, 5.863), "monotone", (1.53, 6.1685, 2.2)),
        ((18000, 4500, 980), (6.0042, 5.9624, 6.0909), "oscillatory", (1.51, 6.0269, 0.5)),
    ],
)
def test_celik_table_1(cells, values, behaviour, published):
    found = gci(values, cells=cells)
    assert found.behaviour == behaviour
    assert (
        round(found.order, 2),
        round(found.extrapolated, 4),
        round(100 * found.gci, 1),
    ) == published


@pytest.mark.slow
def test_validate_meets_every_value_or_its_correction(cli):
    run = cli("validate", "--json")
    assert (run.status, run.json["verdict"]) == (0, "pass")
    known = {
        check["theirs"] for check in run.json["checks"] if check["verdict"] == "known difference"
    }
    assert known >= {289.95, 98.15, 735.05, 1.33, 33.6, 117, -0.03575, 119}
    regenerated = computed_values()
    for check in (c for c in run.json["checks"] if c["kind"] == "computed"):
        is_ours = check["source"] in {source for source, _ in regenerated}
        if is_ours and "plane-stress" not in check["quantity"]:
            again = regenerated[check["source"], check["quantity"]]
            assert again == pytest.approx(check["theirs"], rel=check["tolerance"]), check


def test_a_skipped_check_leaves_the_validation_undecided(monkeypatch):
    monkeypatch.setitem(sys.modules, "gmsh", None)
    for name in (
        "zhodzishsky_printed",
        "zhodzishsky_computed",
        "vlasov",
        "radial_force",
        "tensioned_radial_force",
        "published_plates",
    ):
        monkeypatch.setattr(validation_saws, name, list)
    monkeypatch.setattr(validation, "_shafts", list)
    assert validation.validate().verdict == "undecided"


def test_an_erratum_excuses_only_its_correction():
    found = checks("", "", "", "{}", [1, 1, 1], [1.0, 2.0, 3.0], 0.01, {1: (2, "a misprint")})
    assert [check.verdict for check in found] == ["pass", "known difference", "fail"]
