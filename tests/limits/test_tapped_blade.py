"""Limits and sheets describe the blade that was tapped, and say what the operator has to know.

The readings are those of a blade with a known thinning. The truth is the same blade with that
thinning written in its case, which needs no fit.
"""

import re
from dataclasses import replace

import pytest
from platecheck.compare import compare_limits, fit_tension, limits, tension
from platecheck.model import Band, Measurement, load_case
from platecheck.report import as_json, as_text

ROLLED_TO_17_UM = {0: 15.9, 1: 54.7, 2: 112.5, 3: 196.6, 4: 316.4, 5: 463.8}
UNTENSIONED = {0: 64.2, 1: 62.0}


@pytest.fixture
def saw(tmp_path):
    def written(microns=None, rpm=2800, rim=45, strength=""):
        path = tmp_path / "saw.toml"
        text = f"""
material = {{preset="saw-steel"{strength and f', yield_strength="{strength}"'}}}
rotation = {{speed="{rpm} rpm"}}
heating = {{model="power", exponent=4, rim="{rim} degC", ambient="20 degC"}}
[disc]
outer_diameter = "500 mm"
inner_diameter = "125 mm"
thickness = "2.8 mm"
bore_diameter = "30 mm"
"""
        band = '[[tensioning]]\nfrom_radius="136.3 mm"\nto_radius="155.1 mm"\n'
        path.write_text(text + (f'{band}thinning="{microns} um"' if microns else ""))
        return load_case(path)

    return written


def codes(result):
    return [message.code for message in result.messages]


def test_a_blade_that_was_rolled_until_it_yields_fails(saw):
    found = limits(saw(13, strength="600 MPa"), measured=ROLLED_TO_17_UM, strict=True)
    assert found.fitted_thinning == pytest.approx(17e-6 / 2.8e-3, rel=5e-3)
    assert found.verdict == "fail" and "yields at rest" in " ".join(found.at_rest)
    row = as_json(found)["tensioning_factors"][0]
    assert row["thinning"] == pytest.approx(row["factor"] * 17e-6 / 2.8e-3, rel=5e-3)


@pytest.mark.slow
def test_the_modes_that_were_not_measured_follow_the_readings(saw):
    found, truth = limits(saw(13), measured=UNTENSIONED, strict=True), limits(saw())
    assert found.permitted_speed_rpm == pytest.approx(truth.permitted_speed_rpm, rel=0.01)
    assert found.verdict == "fail"


@pytest.mark.parametrize(
    ("readings", "verdict"), [(ROLLED_TO_17_UM, "undecided"), (UNTENSIONED, "pass")]
)
def test_a_tensioned_blade_does_not_pass_without_its_band(saw, readings, verdict):
    found = limits(saw(rpm=2000, rim=21), measured=readings, strict=True)
    assert found.verdict == verdict
    assert ("limits.readings_need_band" in codes(found)) == (verdict == "undecided")


@pytest.mark.slow
def test_a_comparison_says_that_both_sides_use_the_fitted_band(saw):
    found = compare_limits(saw(13), ["galerkin"], "fem-ring", measured=ROLLED_TO_17_UM)
    assert "compare.same_fitted_band" in codes(found)


def test_a_band_that_does_not_explain_the_readings_does_not_pass(saw):
    misplaced = replace(saw(rpm=2000, rim=21), tensioning=(Band(0.17, 0.19, 1e-3),))
    found = limits(misplaced, measured={0: 49.3, 2: 98.1, 3: 175.8, 4: 286.8}, strict=True)
    assert found.verdict == "undecided"
    assert "limits.bands_do_not_explain_readings" in codes(found)


@pytest.mark.slow
def test_the_printed_target_lies_inside_the_printed_window(saw):
    sheet = tension(saw(), required_stiffness=35e3, margin=0)
    for units in ("metric", "inch"):
        text = " ".join(as_text(sheet, units).split())
        little, target, much = (
            float(re.search(rf"{words} ([\d.]+) (um|thou)", text)[1])
            for words in ("less than", "by", "more than")
        )
        assert little < target <= much


@pytest.mark.parametrize(
    ("readings", "flags", "status"),
    [
        (ROLLED_TO_17_UM, [], 0),
        (ROLLED_TO_17_UM, ["--strict"], 1),
        (UNTENSIONED, ["--strict"], 1),
    ],
)
def test_a_strict_fit_fails_outside_the_window(cli, saw, tmp_path, readings, flags, status):
    taps, junit = tmp_path / "taps.csv", tmp_path / "junit.xml"
    rows = "".join(f"{n},{hertz}\n" for n, hertz in readings.items())
    taps.write_text(f"nodal_diameters,frequency_hz\n{rows}")
    run = cli("tension", saw(13).source, "--measured", taps, "--junit", junit, *flags)
    assert run.status == status
    assert ("<failure" in junit.read_text()) == bool(status)


def test_a_strict_fit_passes_within_the_window(saw):
    slow = saw(13, rpm=1000, rim=21)  # It needs no band, so a small thinning is within the window.
    fit = fit_tension(slow, {0: 62.0}, required_stiffness=20e3, strict=True)
    assert (fit.acceptance, fit.verdict, fit.settings["strict"]) == ("within", "pass", True)


@pytest.mark.slow
def test_the_sheet_opens_with_the_blade_and_explains_its_terms(saw):
    text = " ".join(as_text(tension(saw(), required_stiffness=35e3)).split())
    for words in (
        r"blade of diameter 500(\.0)? mm and thickness 2\.8 mm",
        r"collar of diameter 125(\.0)? mm, running at 2800 rpm",
        "total loss of thickness",
        "number of nodal diameters",
        "Before you roll, check",
    ):
        assert re.search(words, text)


@pytest.mark.parametrize(("stray", "competes"), [(48.7, True), (120.0, False)])
def test_a_stray_peak_beside_a_mode_is_said_to_compete_for_it(saw, stray, competes):
    peaks = [Measurement(hertz) for hertz in sorted((50.0, stray, 77.7, 178.3, 300.9, 446.9))]
    fit = fit_tension(saw(13), peaks, hung_free=True, required_stiffness=35e3)
    assert len(fit.unexplained_hz) == 1
    assert ("tap_test.peaks_compete" in codes(fit)) == competes


def test_a_failure_does_not_call_the_customary_stiffness_required(saw):
    text = " ".join(as_text(limits(saw(9, rpm=2400, rim=70), "galerkin", strict=True)).split())
    assert "Why it fails" in text and "which this verdict does not count" in text
    assert "than required" not in text and "below the required" not in text
    assert "at the running speed and heat" in text


@pytest.mark.slow
def test_a_sheet_says_first_that_no_tensioning_is_needed(saw):
    text = " ".join(as_text(tension(saw(rpm=1000, rim=21), required_stiffness=20e3)).split())
    assert text.index("needs no tensioning") < text.index("Thin the band")
