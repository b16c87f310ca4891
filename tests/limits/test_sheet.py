"""A sheet's band does what the sheet says. The splines of tests/reference, or NGSolve, judge it."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest
import safe_states
from cases import INPUTS, vary
from meshing import needs_gmsh
from other_solvers import SplineSaw
from platecheck.compare import sweep, tension
from platecheck.limits.tensioning.sheet import Tone, clearest_tone
from platecheck.model import InputError, load_case, load_example, parse_case, with_values
from platecheck.model.io.casefile import case_tables
from platecheck.report import as_json, as_text, write_report


def stored(name):
    return load_case(INPUTS / "saws" / f"{name}.toml")


def faults(sheet):
    other = SplineSaw(sheet.limits.case)
    return list(safe_states.faults_of_sheet(sheet, other, safe_states.DISC_ERRORS))


@cache
def flat_sheet():
    return tension(stored("dishes-off-arbor"), width=0.024, required_stiffness=0)


def test_the_margin_to_dishing_is_kept_off_the_arbor():
    sheet, other = flat_sheet(), SplineSaw(flat_sheet().limits.case)
    assert (sheet.verdict, faults(sheet)) == ("pass", [])
    assert not other.is_stable(0, 0, 1.001 / 0.8, hung=True)
    assert sheet.window.above == "the blade dishes off its arbor"
    assert [tone.tap.state for tone in sheet.tones] == ["at rest", "hung free"]


@pytest.mark.slow
def test_a_large_saw_may_be_allowed_to_dish_and_is_then_not_tapped_hung_free(cli):
    words = "--width", "24 mm", "--stiffness", "0 N/mm", "--allow-dishing"
    path = INPUTS / "saws" / "dishes-off-arbor.toml"
    assert cli("tension", path, *words, "--json").json["limits"]["dishes_off_arbor"]
    sheet = tension(load_case(path), width=0.024, required_stiffness=0, allow_dishing=True)
    assert sheet.best.permitted_speed_rpm > flat_sheet().best.permitted_speed_rpm
    assert ([tone.tap.state for tone in sheet.tones], faults(sheet)) == (["at rest"], [])
    assert not any(tap.target_hz for tap in sheet.taps if tap.state == "hung free")


@pytest.mark.slow
def test_a_band_does_not_buy_critical_speed_with_strength():
    """A separate solver: no band permits 7793 rpm, and one band of this saw permits 8646 rpm."""
    sheet = tension(stored("band-lowers-speed"), width=0.02)
    assert sheet.untensioned_permitted_speed_rpm == pytest.approx(7793, abs=1)
    assert (sheet.verdict, sheet.best.permitted_speed_rpm >= 8646, faults(sheet)) == (
        "pass",
        True,
        [],
    )


@pytest.mark.slow
def test_a_speed_that_no_band_permits_fails_with_no_instruction():
    sheet = tension(vary(load_example("saw"), rotation__speed=380.0), required_stiffness=0)
    assert (sheet.verdict, sheet.unmet) == ("fail", ("the running speed is not permitted",))
    assert "allow_dishing" in as_text(sheet)
    assert not re.search("Thin the band|taps at|With more than", as_text(sheet))


@pytest.mark.slow
def test_a_blade_that_no_band_improves_is_left_alone():
    """A band from the bore to the rim only makes the blade larger, and leaves it without stress."""
    case = vary(stored("band-lowers-speed"), disc__bore_diameter=0.2)
    sheet = tension(case, "galerkin-1", width=0.15)
    assert (sheet.verdict, sheet.best.thinning) == ("pass", 0)
    assert "Do not tension" in as_text(sheet) and "taps at" not in as_text(sheet)


def test_a_value_that_was_not_found_gives_no_instruction():
    unknown = replace(flat_sheet().limits, critical_speed_rpm=None, permitted_speed_rpm=None)
    sheet = replace(flat_sheet(), limits=unknown)
    assert not re.search("Thin the band|taps at|With more than|Tap freq", as_text(sheet))
    assert "sheet" not in [figure.get_label() for figure in sheet.figures()]


@pytest.mark.slow
def test_a_tone_at_its_peak_is_not_named():
    """Hung free, n = 2 of this blade reads the same at two thinnings when its band is wide."""
    sheet = tension(replace(stored("flat-tap"), tips=None), width=0.02)
    named = {tone.tap.state: tone.tap.nodal_diameters for tone in sheet.tones}
    assert (named.keys(), faults(sheet)) == ({"at rest", "hung free"}, [])
    assert named["hung free"] != 2


STEPS = np.linspace(0, 1, 9)
PEAKED, FLAT = 1 + 0.5 * STEPS * (1.6 - STEPS), 1 + 0.003 * STEPS


@pytest.mark.parametrize(
    ("tones", "named"),
    [
        ((1 - 0.3 * STEPS, PEAKED, 1 + 0.02 * STEPS), (2,)),
        ((1 - 0.3 * STEPS, PEAKED, FLAT), (0,)),
        ((FLAT, 1 - 0.007 * STEPS, 1 + 0.007 * STEPS), (2, 1)),
        ((1 - STEPS, PEAKED, FLAT), (0,)),
        ((FLAT, FLAT, PEAKED), ()),
    ],
)
def test_a_tone_has_to_move_one_way_by_several_resolutions(tones, named):
    assert clearest_tone(100 * np.transpose(tones), [False, True, True]) == named


def test_two_tones_are_named_by_their_ratio_and_none_by_the_thinning():
    low, high = flat_sheet().taps[2:4]
    text = as_text(replace(flat_sheet(), tones=(Tone(high, low),)))
    assert f"n=3 over that of n=2 is {high.target_hz / low.target_hz:.3f}" in text
    assert "measure the thinning itself" in as_text(replace(flat_sheet(), tones=()))


def test_one_run_prints_one_permitted_speed():
    printed = re.findall(r"permitted speed(?: is| +) ([\d.]+) rpm", as_text(flat_sheet()))
    data = as_json(flat_sheet())
    assert printed == [f"{data['limits']['permitted_speed_rpm']:.0f}"] * 2
    assert data["best"]["permitted_speed_rpm"] == data["limits"]["permitted_speed_rpm"]


@pytest.mark.slow
def test_the_page_opens_with_the_band_its_dimensions_and_the_taps(tmp_path):
    sheet = flat_sheet()
    opening = write_report(sheet, tmp_path).read_text(encoding="utf-8").partition("<h2>")[0]
    assert all(
        words in opening for words in ("Thin the band", "With more than", "The band to roll")
    )
    plan, table = sheet.figures()[0].axes
    drawn = " ".join(text.get_text() for text in plan.texts)
    assert all(f"{1e3 * r:.4g} mm" in drawn for r in sheet.limits.case.band_edges)
    cells = [cell.get_text().get_text() for cell in table.tables[0].get_celld().values()]
    assert all(f"{tap.target_hz:.1f}" in cells for tap in sheet.taps)


def with_band(thinning, thickness="2.5 mm", **more):
    disc = {"outer_diameter": "350 mm", "inner_diameter": "110 mm", "thickness": thickness}
    band = {"from_radius": "90 mm", "to_radius": "110 mm", "thinning": thinning}
    return parse_case({"material": {"preset": "steel"}, "disc": disc, "tensioning": [band], **more})


@pytest.mark.parametrize(
    ("given", "fraction"),
    [
        ("14.8 um", 5.92e-3),
        ("14,8 µm", 5.92e-3),
        ("0.5 mil", 5.08e-3),
        ("0.5%", 5e-3),
        ("2e-3", 2e-3),
    ],
)
def test_a_thinning_may_be_a_length(given, fraction):
    case = with_band(given)
    assert case.tensioning[0].thinning == pytest.approx(fraction)
    assert parse_case(case_tables(case)) == case


@pytest.mark.parametrize("units", ["metric", "inch"])
def test_the_thinning_that_a_sheet_prints_can_be_put_into_a_case(units):
    printed = re.search(r" by (\S+ \S+) \(", as_text(flat_sheet(), units))[1]
    thinning = with_band(printed, "1.7 mm").tensioning[0].thinning
    assert thinning == pytest.approx(flat_sheet().best.thinning, rel=5e-3)


def test_a_length_is_kept_when_the_thickness_changes():
    tapered = with_band("10 um", [["50 mm", "3 mm"], ["150 mm", "1 mm"], ["175 mm", "1 mm"]])
    assert tapered.tensioning[0].thinning == pytest.approx(5e-3)  # It is 2 mm thick at 100 mm.
    assert with_values(tapered, {"disc.thickness": 4e-3}).tensioning[0].thinning == 2.5e-3
    axis = {"tensioning.thinning": {"from": "0 um", "to": "10 um", "step": "10 um"}}
    swept = [
        sweep(with_band(0, sweep=over), methods=["galerkin-1"], diameters=2, jobs=1).to_dataframe()
        for over in (axis, {"tensioning.thinning": [0, 4e-3]})
    ]
    assert list(swept[0]["frequency_hz"]) == pytest.approx(list(swept[1]["frequency_hz"]))


@pytest.mark.parametrize(("given", "words"), [("14.8 mm", "at most 250 um"), ("3 kg", "length")])
def test_an_impossible_thinning_is_refused(given, words):
    with pytest.raises(InputError, match=words) as caught:
        with_band(given)
    assert caught.value.key == "tensioning[0].thinning"


@pytest.mark.slow
@pytest.mark.parametrize("seed", [0, 3])
def test_a_random_saws_band_does_all_that_its_sheet_says(seed):
    assert safe_states.faults_of_a_saw(seed) == ("band", [])


@needs_gmsh
@pytest.mark.slow
def test_a_slotted_blades_band_does_all_that_its_sheet_says():
    pytest.importorskip("ngsolve")
    assert safe_states.faults_of_a_blade(0) == ("band", [])
