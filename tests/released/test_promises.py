"""What was released keeps working. surface.py recorded each folder at the commit that names it."""

import json
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest
from meshing import gmsh
from other_solvers import off_the_arbor
from platecheck.model import Band, load_case
from platecheck.model.io.casefile import case_tables
from reference.limits import lowest_limits
from released import surface

HERE = Path(__file__).parent
RELEASES = ("70e6617", "8d2051f")


def stored(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text())


def every(name):
    """Each entry of one record, in each release."""
    return [
        pytest.param(key, then, id=f"{release}-{key}")
        for release in RELEASES
        for key, then in stored(release, name).items()
    ]


RUNS = [
    (r, name) for r in RELEASES for name in surface.RUNS if (HERE / r / f"{name}.json").exists()
]
# Values that are the problem's own, whatever finds them. The loosest, a point load's, holds 2e-3.
KEPT_VALUES = (
    *("frequency_hz", "reference_hz", "hoop_pa", "thinning", "rpm", "factor", "verdict", "status"),
    *("critical_speed_rpm", "critical_rim_temperature_c", "rim_stiffness_n_per_m"),
)


# Defaults that are now None, for "not asked". Leaving them out gives what it gave.
NOW_NONE = ("units", "required_stiffness")

# Runs whose stored values were wrong, each shown to be so by a test below. Their keys are kept.
CORRECTED = [("70e6617", "disc-tension"), ("8d2051f", "disc-tension")]


@pytest.mark.parametrize(("name", "then"), every("names"))
def test_a_public_name_takes_the_calls_that_it_took(name, then):
    now = surface.names()[name]
    assert set(then["members"]) <= set(now["members"])
    for by_position in (True, False):
        old, new = (
            [p for p in side["parameters"] if (p[1] != "KEYWORD_ONLY") == by_position]
            for side in (then, now)
        )
        was = {p[0]: p for p in old}
        new = [was.get(p[0], p) if p[0] in NOW_NONE and p[2] == "None" else p for p in new]
        kept = new[: len(old)] if by_position else [p for p in new if p in old]
        # An argument that was required may gain a default.
        required = {name for name, _, default in old if default == "required"}
        kept = [[*p[:2], "required"] if p[0] in required else p for p in kept]
        assert sorted(kept) == sorted(old)
        assert not by_position or kept == old
        assert all(default != "required" for _, _, default in (p for p in new if p not in old))


@pytest.mark.parametrize(("command", "flags"), every("flags"))
def test_a_command_takes_the_flags_that_it_took(command, flags):
    now = surface.flags()[command]
    for flag, then in flags.items():
        assert set(then["choices"]) <= set(now[flag]["choices"])
        free = {"choices": None} | ({"default": None} if flag.lstrip("-") in NOW_NONE else {})
        assert now[flag] | free == then | free


@pytest.mark.parametrize(
    "path", sorted(HERE.glob("*/*.toml")), ids=lambda path: f"{path.parent.name}-{path.stem}"
)
def test_a_stored_case_opens_whole(path):
    tables = tomllib.loads(path.read_text(encoding="utf-8"))
    case = load_case(path)
    assert tables.pop("format_version") == 1
    assert list(tables.pop("sweep", {})) == [axis for axis, _ in case.sweep]
    assert surface.key_paths(tables) <= surface.key_paths(case_tables(case))


def assert_values_kept(then, now, key=""):
    if isinstance(then, dict):
        for name in then.keys() - {"errors"}:  # Error bars are by the names of their limits.
            assert_values_kept(then[name], now[name], name)
    elif isinstance(then, list):
        for old, new in zip(then[:4], now):
            assert_values_kept(old, new, key)
    elif key in KEPT_VALUES:
        assert now == (pytest.approx(then, rel=3e-3) if isinstance(then, float) else then), key


@pytest.mark.parametrize(("release", "name"), RUNS)
def test_a_stored_run_gives_its_keys_and_values_again(cli, tmp_path, release, name):
    example, words = surface.RUNS[name]
    if example in ("slotted", "toothed") and gmsh is None:
        pytest.skip("Gmsh or one of its libraries is missing")
    surface.write_files(tmp_path)
    command, *options = words.split()
    now = cli(command, HERE / release / f"{example}.toml", *options, "--json").json
    then = stored(release, name)
    assert surface.key_paths(then) <= surface.key_paths(now)
    if (release, name) not in CORRECTED:
        assert_values_kept(then, now)


def test_the_stored_band_lacks_its_margin_to_dishing_off_the_arbor(cli):
    saw = HERE / "8d2051f" / "saw.toml"

    def dishing_factor(band):
        """By the tests' own solver, hung free."""
        rolled = Band(band["from_radius_m"], band["to_radius_m"], band["thinning"])
        hung = off_the_arbor(replace(load_case(saw), tensioning=(rolled,)))
        return lowest_limits(hung, 20)["critical_tensioning_factor"]

    then = stored("8d2051f", "disc-tension")
    now = cli("tension", saw, "--method", "galerkin-1", "--json").json
    assert then["verdict"] == "pass" and then["best"]["flat_margin"] == pytest.approx(0.2)
    assert 1 - 1 / dishing_factor(then["best"]) < 0.13
    assert dishing_factor(now["best"]) == pytest.approx(1 / (1 - now["margin"]), rel=1e-3)


def test_the_stored_band_of_one_trial_function_dishes_the_blade(cli):
    saw = HERE / "70e6617" / "saw.toml"

    def dishing_factor(band):
        """By the tests' own solver, cold and at rest."""
        rolled = Band(band["from_radius_m"], band["to_radius_m"], band["thinning"])
        case = replace(load_case(saw), tensioning=(rolled,), heating=None)
        return lowest_limits(case.at_speed(0))["critical_tensioning_factor"]

    then = stored("70e6617", "disc-tension")
    now = cli("tension", saw, "--method", "galerkin-1", "--json").json
    assert then["best"]["feasible"] and dishing_factor(then["best"]) < 1
    assert dishing_factor(now["best"]) > 0.999 / (1 - now["margin"])
    assert now["untensioned_critical_speed_rpm"] == pytest.approx(
        then["untensioned_critical_speed_rpm"], rel=1e-6
    )
