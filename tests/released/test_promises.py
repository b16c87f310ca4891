"""What was released keeps working. v1/ was recorded by surface.py at commit 70e6617."""

import json
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from meshing import gmsh
from platecheck.model import Band, load_case
from platecheck.model.io.casefile import case_tables
from reference.limits import lowest_limits

from released import surface

V1 = Path(__file__).parent / "v1"
NAMES, FLAGS = (json.loads((V1 / name).read_text()) for name in ("names.json", "flags.json"))
# Values that are the problem's own, whatever finds them. The loosest, a point load's, holds 2e-3.
KEPT_VALUES = (
    *("frequency_hz", "reference_hz", "hoop_pa", "thinning", "rpm", "factor", "verdict", "status"),
    *("critical_speed_rpm", "critical_rim_temperature_c", "rim_stiffness_n_per_m"),
)


# Runs whose stored values were wrong, each shown to be so by a test below. Their keys are kept.
CORRECTED = ("disc-tension",)


@pytest.mark.parametrize("name", NAMES)
def test_a_public_name_takes_the_calls_that_it_took(name):
    then, now = NAMES[name], surface.names()[name]
    assert set(then["members"]) <= set(now["members"])
    for by_position in (True, False):
        old, new = (
            [p for p in side["parameters"] if (p[1] != "KEYWORD_ONLY") == by_position]
            for side in (then, now)
        )
        kept = new[: len(old)] if by_position else [p for p in new if p in old]
        # An argument that was required may gain a default.
        required = {name for name, _, default in old if default == "required"}
        kept = [[*p[:2], "required"] if p[0] in required else p for p in kept]
        assert sorted(kept) == sorted(old)
        assert not by_position or kept == old
        assert all(default != "required" for _, _, default in (p for p in new if p not in old))


@pytest.mark.parametrize("command", FLAGS)
def test_a_command_takes_the_flags_that_it_took(command):
    now = surface.flags()[command]
    for flag, then in FLAGS[command].items():
        assert set(then["choices"]) <= set(now[flag]["choices"])
        assert now[flag] | {"choices": None} == then | {"choices": None}


@pytest.mark.parametrize("path", sorted(V1.glob("*.toml")), ids=lambda path: path.stem)
def test_a_stored_case_opens_whole(path):
    stored = tomllib.loads(path.read_text(encoding="utf-8"))
    case = load_case(path)
    assert stored.pop("format_version") == 1
    assert list(stored.pop("sweep", {})) == [axis for axis, _ in case.sweep]
    assert surface.key_paths(stored) <= surface.key_paths(case_tables(case))


def assert_values_kept(then, now, key=""):
    if isinstance(then, dict):
        for name in then.keys() - {"errors"}:  # Error bars are by the names of their limits.
            assert_values_kept(then[name], now[name], name)
    elif isinstance(then, list):
        for old, new in zip(then[:4], now):
            assert_values_kept(old, new, key)
    elif key in KEPT_VALUES:
        assert now == (pytest.approx(then, rel=3e-3) if isinstance(then, float) else then), key


@pytest.mark.parametrize("name", surface.RUNS)
def test_a_stored_run_gives_its_keys_and_values_again(cli, tmp_path, name):
    example, words = surface.RUNS[name]
    if example == "slotted" and gmsh is None:
        pytest.skip("Gmsh or one of its libraries is missing")
    (tmp_path / "tap.csv").write_text(surface.TAP_TEST)
    command, *options = words.split()
    now = cli(command, V1 / f"{example}.toml", *options, "--json").json
    then = json.loads((V1 / f"{name}.json").read_text())
    assert surface.key_paths(then) <= surface.key_paths(now)
    if name not in CORRECTED:
        assert_values_kept(then, now)


def test_the_stored_band_of_one_trial_function_dishes_the_blade(cli):
    def dishing_factor(band):
        """By the tests' own solver, cold and at rest."""
        rolled = Band(band["from_radius_m"], band["to_radius_m"], band["thinning"])
        case = replace(load_case(V1 / "saw.toml"), tensioning=(rolled,), heating=None)
        return lowest_limits(case.at_speed(0))["critical_tensioning_factor"]

    then = json.loads((V1 / "disc-tension.json").read_text())
    now = cli("tension", V1 / "saw.toml", "--method", "galerkin-1", "--json").json
    assert then["best"]["feasible"] and dishing_factor(then["best"]) < 1
    assert dishing_factor(now["best"]) == pytest.approx(1 / (1 - now["margin"]), rel=1e-3)
    assert now["untensioned_critical_speed_rpm"] == pytest.approx(
        then["untensioned_critical_speed_rpm"], rel=1e-6
    )
