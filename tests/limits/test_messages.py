"""A result can be repeated from its settings, and its reasons and advice are typed messages."""

import json
from dataclasses import replace
from functools import cache

import pytest
from cases import BARE, SPINNING, hertz, vary
from platecheck.compare import campbell, compare_limits, fit_tension, limits, tension
from platecheck.fem import strength
from platecheck.limits.rim import RIM_KEYS
from platecheck.limits.search.bounds import BladeBound, PlainBound
from platecheck.model import Disc, InputError, Rotation, ceilings, load_example
from platecheck.model.harmonics import running_loads
from platecheck.model.io.quantities import RPM
from platecheck.report import as_json, as_text
from platecheck.report.display import Units
from platecheck.report.output import document_of

SAW = load_example("saw")
SOFT = load_example(
    "radial-force"
)  # Its rim has 19 N/mm, by a separate solver (test_operating.py).


def codes(result):
    return [message.code for message in result.messages]


def both_settings(result):
    """The settings as the result holds them, and as they are read back from its JSON."""
    return result.settings, json.loads(json.dumps(as_json(result)))["settings"]


@cache
def sheet():
    return tension(SAW, "galerkin-1")


@pytest.mark.parametrize(
    ("given", "verdict"), [(None, "pass"), (50e3, "fail"), (10e3, "pass"), (0, "pass")]
)
def test_limits_are_repeated_by_their_settings(given, verdict):
    """The customary 50 N/mm counts in the verdict only if it was asked for."""
    asked = {} if given is None else {"required_stiffness": given}
    first = limits(SOFT, "galerkin-1", strict=True, **asked)
    assert (first.verdict, first.settings["required_stiffness"]) == (verdict, given)
    assert first.required_stiffness_n_per_m == (50e3 if given is None else given)
    assert ("limits.customary_stiffness" in codes(first)) == (given is None)
    for settings in both_settings(first):
        assert as_json(limits(SOFT, **settings)) == as_json(first)


@pytest.mark.parametrize(("given", "verdict"), [(None, "fail"), (10e3, "pass")])
def test_a_band_is_repeated_by_its_settings(given, verdict):
    asked = {} if given is None else {"required_stiffness": given}
    first = tension(SOFT, "galerkin-1", **asked)
    assert (first.verdict, first.settings["required_stiffness"]) == (verdict, given)
    assert first.required_stiffness_n_per_m == (given or 50e3)
    assert ("limits.customary_stiffness" in codes(first)) == (given is None)
    own, from_json = both_settings(first)
    assert own == from_json  # So one more search shows both.
    assert as_json(tension(SOFT, **from_json)) == as_json(first)


@pytest.mark.parametrize("analysis", [limits, tension])
@pytest.mark.parametrize("stiffness", [-1.0, float("inf"), float("nan")])
def test_an_impossible_stiffness_is_refused(analysis, stiffness):
    with pytest.raises(InputError) as caught:
        analysis(SAW, required_stiffness=stiffness)
    assert caught.value.message.code == "limits.stiffness_out_of_range"


@pytest.mark.parametrize(("example", "more"), [("annulus", {}), ("kholodar", {"count": 1})])
def test_a_stiffness_that_cannot_be_checked_is_not_dropped_silently(example, more):
    case, method = load_example(example), None if more else "galerkin-1"
    assert "limits.stiffness_not_checked" not in codes(limits(case, method, **more))
    found = limits(case, method, required_stiffness=1e4, **more)
    assert "limits.stiffness_not_checked" in codes(found)


@pytest.mark.parametrize("analysis", [limits, compare_limits, campbell, tension])
def test_a_bushing_is_refused_and_not_documented(analysis):
    with pytest.raises(InputError):
        analysis(load_example("bushing"))
    assert "BushingCase" not in analysis.__doc__


def test_the_rim_is_unresolved_only_where_the_status_is():
    past = limits(SPINNING, "galerkin-1")
    assert past.reasons[RIM_KEYS[0]].message.code == "limits.disc_is_supercritical"
    assert past.unresolved == ()
    critical = limits(SPINNING).critical_speed_rpm
    at_limit = limits(SPINNING.at_speed(critical * RPM), strict=True)
    assert at_limit.unresolved == ("status", *RIM_KEYS)
    assert at_limit.exceeded[0].message.code == "limits.exceeded_status_unknown"
    assert "FAIL: At 842.0" in as_text(at_limit) and "error bar" in as_text(at_limit)


def test_a_reason_follows_the_units_in_the_report_but_not_in_the_json(monkeypatch):
    """One mesh cannot show that a stress has settled. The stress peaks at the bore, of 50.8 mm."""
    monkeypatch.setattr(strength, "_PASSES", 1)
    case = vary(BARE, material__yield_strength=6e8)
    found = limits(replace(case, disc=Disc(0.5, 0.1016, 2e-3, hub="free")), "galerkin-1")
    assert found.unresolved == ("yield_speed_rpm", "permitted_speed_rpm")
    assert "at the radius 2 in does not settle" in as_text(found, "inch")
    for system in ("metric", "inch"):
        reasons = document_of(found, Units(system)).data["reasons"]
        assert "at the radius 50.8 mm does not settle" in reasons["yield_speed_rpm"]


def test_a_failed_search_is_named_with_its_cause_in_every_analysis(monkeypatch):
    monkeypatch.setattr(ceilings, "HARMONICS_SEARCHED", 6)
    narrow, cause = vary(BARE, disc__inner_diameter=0.45), "The search stops at 6 nodal diameters"
    compared = as_text(compare_limits(narrow, ["galerkin-1"], "fem-ring"))
    assert f"fem-ring could not establish the critical speed. {cause}" in compared
    assert f"single modes are left out. {cause}" in as_text(limits(narrow, "galerkin-1"))
    diagram = campbell(narrow, diameters=2, speeds=2, max_speed=100.0)
    assert "campbell.lowest_unknown" in codes(diagram) and cause in as_text(diagram)


def test_a_band_that_is_not_confirmed_says_why():
    found = sheet()
    for changed, why in [
        (
            {"limits": replace(found.limits, critical_speed_rpm=None)},
            "critical speed was not found",
        ),
        ({"limits": replace(found.limits, critical_speed_rpm=0.0)}, "no speed is subcritical"),
        ({"limits": replace(found.limits, stiff_enough=None)}, "not shown to be stiff enough"),
        ({"best": replace(found.best, peak_stress_pa=None)}, "stress was not found"),
        ({"best": replace(found.best, flat_margin=None)}, "dishing was not found"),
        ({"window": None}, "range of thinning was not found"),
    ]:
        doubted = replace(found, **changed)
        assert doubted.verdict == "undecided"
        assert why in as_text(doubted).partition("The band could not be confirmed, because")[2]
    assert found.verdict == "pass" and "could not be confirmed" not in as_text(found)


def test_a_thick_disc_that_is_designed_as_a_thin_one_says_so():
    found = tension(vary(SAW, disc__theory="mindlin"), "galerkin-1")
    assert found.best == sheet().best
    assert "tension.solved_as_thin_plate" in set(codes(found)) - set(codes(sheet()))


def test_the_advice_for_readings_of_a_hanging_blade_can_be_followed():
    hung = replace(SAW, rotation=Rotation(0), heating=None, disc=Disc(0.6, 0.05, 3.4e-3, "free"))
    readings = dict(zip(range(2, 6), hertz(hung, "galerkin", diameters=range(2, 6))))

    def said(analysis, case, **options):
        try:
            return " ".join(analysis(case, measured=readings, **options).notes)
        except InputError as error:
            return str(error)

    assert "give `hung_free` and leave out `fit_collar`" in said(fit_tension, SAW, fit_collar=True)
    assert "give `hung_free`." in said(fit_tension, SAW)
    assert fit_tension(SAW, readings, hung_free=True).thinning == pytest.approx(6e-4, rel=1e-4)


@pytest.mark.parametrize("bound", [PlainBound, BladeBound])
def test_a_bound_refuses_a_theory_that_it_does_not_know(bound, monkeypatch):
    monkeypatch.setattr(Disc, "plate_theory", "reddy")
    with pytest.raises(InputError, match="reddy"):
        bound(BARE)


@pytest.mark.parametrize(
    ("values", "matters_from", "used", "error"),
    [
        ([10.0, 20.0, 20.0, 30.0], 0.0, 3, 1e-3),  # The least error is half the tolerance of 1e-4.
        ([10.0, 20.0], 15.0, 1, float("inf")),
        ([1.0, 2.0, 3.0, 4.0, 5.0, 6.0], 0.0, 5, float("inf")),
    ],
)
def test_a_peak_stress_is_refined_no_further_than_it_needs(values, matters_from, used, error):
    left = iter(values)
    peak = strength.settled_peak(
        SPINNING, lambda _: (next(left), running_loads(SPINNING)), matters_from
    )
    assert (peak.value, peak.error) == (values[used - 1], pytest.approx(error))
    assert list(left) == values[used:]
