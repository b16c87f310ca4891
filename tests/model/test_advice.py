"""The advice in an error is true, and it is accepted when it is followed."""

import re

import pytest
from platecheck.compare import modes
from platecheck.compare.verdicts import read_tolerance
from platecheck.model import AccuracyError, InputError, parse_case, parse_quantity
from platecheck.model.io.quantities import KINDS

DISC = {"outer_diameter": "12 in", "inner_diameter": "4 in", "thickness": "0.08 in"}


def case_with(**tables):
    return parse_case({"material": {"preset": "steel"}, "disc": DISC} | tables)


def problem_of(**tables):
    with pytest.raises(InputError) as caught:
        case_with(**tables)
    return caught.value.problem


def example_in(problem):
    return re.search('like (?:\\w+ = )?"(.*?)"', problem)[1]


def test_a_tolerance_of_five_asks_whether_five_per_cent_was_meant():
    with pytest.raises(InputError, match='Did you mean "5%"'):
        read_tolerance("5")
    with pytest.raises(InputError, match="greater than zero"):
        read_tolerance(0)


def test_the_accuracy_that_was_reached_can_be_asked_for():
    assert "accuracy of 1.6e-11," in str(AccuracyError.short_of("fem", 1e-14, 1.51e-11))
    with pytest.raises(AccuracyError) as caught:
        modes(case_with(), count=3, rtol=1e-14)
    shown = float(re.search(r"accuracy of (\S+),", str(caught.value))[1])
    assert len(modes(case_with(), count=3, rtol=shown).modes) == 3


@pytest.mark.parametrize("radii", [("7 in", "8 in"), ("6 in", "8 in"), ("1 in", "1.5 in")])
def test_a_band_wholly_off_the_disc_is_told_to_move_both_radii(radii):
    band = {"from_radius": radii[0], "to_radius": radii[1], "thinning": 2e-4}
    assert "both from_radius and to_radius between 2 in and 6 in" in problem_of(tensioning=[band])


def test_the_example_of_the_ambient_is_room_temperature():
    assert example_in(problem_of(heating={"rim": "140 F"})) == "68 degF"


def test_a_speed_of_the_rim_is_sent_to_its_key():
    assert "rim_speed" in problem_of(rotation={"speed": "10000 sfpm"})
    assert case_with(rotation={"rim_speed": "10000 sfpm"}).speed == pytest.approx(10000 / 60 / 0.5)


@pytest.mark.parametrize("key", DISC)
def test_the_example_of_a_missing_size_is_in_inches_and_is_accepted(key):
    example = example_in(problem_of(disc={k: v for k, v in DISC.items() if k != key}))
    assert example.endswith(" in") and case_with(disc=DISC | {key: example}).in_inches


@pytest.mark.parametrize("in_inches", [False, True])
@pytest.mark.parametrize("kind", [kind for kind in KINDS if kind != "number"])
def test_every_example_can_be_read(kind, in_inches):
    with pytest.raises(InputError) as caught:
        parse_quantity("1", kind)
    example = example_in(caught.value.shown_in_inches(in_inches).problem)
    metric = parse_quantity(KINDS[kind][1].strip('"'), kind)
    assert parse_quantity(example, kind) == pytest.approx(metric, rel=0.05)
