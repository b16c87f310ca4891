"""Hints in a saw shop's own words and units."""

import pytest
from platecheck.model import load_case, with_values

HEAD_SAW = """
[material]
preset = "saw-steel"
[disc]
outer_diameter = "36 in"
inner_diameter = "6 in"
thickness = "9 BWG"
[rotation]
rim_speed = "8000 sfpm"
"""


def saw(tmp_path, old="", new="", add=""):
    (tmp_path / "saw.toml").write_text(HEAD_SAW.replace(old, new) + add)
    return tmp_path / "saw.toml"


@pytest.mark.parametrize(
    ("old", "new", "said", "unsaid"),
    [
        ("inner_diameter", "collar_diameter", 'Did you mean "inner_diameter"', "bore"),
        ("inner_diameter", "Flange", 'Did you mean "inner_diameter"', "bore"),
        ("inner_diameter", "arbor_diameter", 'Did you mean "bore_diameter"', "inner"),
        ('"9 BWG"', '"3 furlongs"', "mm, cm", "rpm"),
        ('"9 BWG"', '"3 rpm"', "mm, cm", "psi"),
        ("sfpm", "knots", "ft/min", "mm"),
        ('"36 in"', '"36""', 'inch mark closes the quotes early. Write "36 in"', "comma"),
        (
            "[rotation]",
            '[[tensioning]]\nfrom_radius = "9 in"\nto_radius = "19 in"\nthinning = 0\n[rotation]',
            "Make it 18 in or less",
            "mm",
        ),
        ("[rotation]", '[rotation]\nspeed = "800 rpm"', "together with rotation.speed", "--"),
    ],
)
def test_a_mistake_gets_its_own_hint(cli, tmp_path, old, new, said, unsaid):
    run = cli("modes", saw(tmp_path, old, new).name)
    assert (run.status, said in run.err, unsaid in run.err) == (2, True, False)


def test_an_inch_case_is_answered_in_inches_unless_asked_otherwise(cli, tmp_path):
    path = saw(tmp_path)
    assert "radius (in)" in cli("stresses", path).out
    assert "radius (mm)" in cli("stresses", path, "--units", "metric").out
    assert " in to 15 in" in cli("tension", path, "--width", "20 in").err


@pytest.mark.parametrize("speed", ["8000 sfpm", "8000 ft/min", "40.64 m/s"])
def test_a_rim_speed_is_kept_as_the_diameter_changes(cli, tmp_path, speed):
    case = load_case(saw(tmp_path, "8000 sfpm", speed))
    assert case.speed == pytest.approx(40.64 / 0.4572)
    assert with_values(case, {"disc.outer_diameter": 0.8}).speed == pytest.approx(40.64 / 0.4)
    assert with_values(case, {"rotation.speed_parameter": 0}).speed == 0
    run = cli("sweep", saw(tmp_path, add='[sweep]\n"rotation.rim_speed" = ["30 m/s"]'), "--json")
    assert run.json["case"]["rotation"] == {"rim_speed": "40.64 m/s"}
