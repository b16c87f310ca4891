"""The public surface as plain data. Run at a release, this records it: surface.py FOLDER."""

import argparse
import contextlib
import functools
import importlib
import inspect
import io
import json
import os
import shutil
import sys
import tempfile
from pathlib import Path

from platecheck.cli import build_parser, main
from platecheck.model import new_case

PACKAGES = ("model", "galerkin", "compare", "report", "cli")
# The files that the runs read, by their names.
FILES = {
    "tap.csv": "nodal_diameters,frequency_hz\n0,29.2\n2,62.3\n3,117\n",
    "untensioned.csv": "nodal_diameters,frequency_hz\n0,40.04\n1,37.2\n2,49.83\n3,97.49\n",
    "coarse.csv": "nodal_diameters,frequency_hz\n2,63.88\n3,121.8\n",
    "medium.csv": "nodal_diameters,frequency_hz\n2,62.68\n3,118.2\n",
    "fine.csv": "nodal_diameters,frequency_hz\n2,62.38\n3,117.3\n",
}
# name: (example, command and options). Between them they give every kind of case and of result.
RUNS = {
    "disc-modes": ("saw", "modes --diameters 0-2"),
    "disc-stresses": ("saw", "stresses --points 3"),
    "disc-compare": ("vlasov", "compare --diameters 2-3"),
    "disc-against": ("zhodzishsky", "compare --against tap.csv --reference fem-ring"),
    "disc-converge": ("vlasov", "converge --diameters 1"),
    "disc-limits": ("saw", "limits --curve"),
    "disc-compare-limits": ("saw", "limits --methods galerkin --reference fem-ring"),
    "disc-campbell": ("saw", "campbell --diameters 2 --speeds 2"),
    "disc-tension": ("saw", "tension --method galerkin-1"),
    "disc-fit": ("zhodzishsky", "tension --measured tap.csv"),
    "disc-export": ("zhodzishsky", "export --diameters 0"),
    "thick-compare": ("thick-disc", "compare --methods galerkin-1 --diameters 2"),
    "blade-modes": ("slotted", "modes --diameters 2"),
    "shaft-modes": ("friswell", "modes --count 2"),
    "shaft-limits": ("kholodar", "limits --count 1"),
    "shaft-campbell": ("friswell", "campbell --count 1 --speeds 2"),
    "bushing-compare": ("bushing", "compare"),
    "bushing-converge": ("bushing", "converge"),
    "bushing-sweep": ("bushing", "sweep --methods exact:uniform"),
    "disc-explained": ("zhodzishsky", "compare --against untensioned.csv --reference fem-ring"),
    "disc-own-meshes": (
        "zhodzishsky",
        "converge --against coarse.csv,medium.csv,fine.csv --sizes 4,2,1",
    ),
    "disc-hung-free": ("saw", "modes --hung-free --diameters 2-3"),
    "disc-strict": ("saw", "limits --curve --strict --stiffness 20N/mm"),
    "disc-fit-collar": ("zhodzishsky", "tension --measured tap.csv --fit-collar"),
    "annulus-sweep": ("annulus", "sweep --methods galerkin --diameters 2"),
    "toothed-stresses": ("toothed", "stresses --points 3 --rtol 0.05"),
}


def parameters(function):
    """[name, kind, default] of each; a default that is not a plain value is only marked."""

    def default(value):
        if value is inspect.Parameter.empty:
            return "required"
        if isinstance(value, str):
            return repr(str(value))  # A member of a StrEnum is its text.
        return repr(value) if isinstance(value, int | float | None) else "given"

    try:
        found = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return []
    return [[p.name, p.kind.name, default(p.default)] for p in found]


@functools.cache
def names():
    found = {}
    for package in PACKAGES:
        module = importlib.import_module(f"platecheck.{package}")
        for name in module.__all__:
            item = getattr(module, name)
            members = dir(item) if inspect.isclass(item) else []
            found[f"{package}.{name}"] = {
                "parameters": parameters(item),
                "members": [member for member in members if not member.startswith("_")],
            }
    return found


def flags():
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    return {
        command: {
            (action.option_strings or [action.dest])[-1]: {
                "default": action.default,
                "takes_value": action.nargs != 0,
                "choices": list(action.choices or ()),
            }
            for action in parser._actions
        }
        for command, parser in commands.choices.items()
    }


def key_paths(value, prefix=""):
    """Every key of a JSON document, as a path; the entries of a list share one."""
    if isinstance(value, list):
        return {path for item in value for path in key_paths(item, f"{prefix}[]")}
    if not isinstance(value, dict):
        return set()
    paths = {key: f"{prefix}.{key}".lstrip(".") for key in value}
    return {*paths.values(), *(p for key in value for p in key_paths(value[key], paths[key]))}


def write_files(folder):
    for name, text in FILES.items():
        (folder / name).write_text(text)


def record(folder):
    def write(name, value):
        (folder / name).write_text(json.dumps(value, indent=0) + "\n")

    write("names.json", names())
    write("flags.json", flags())
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        write_files(Path())
        for name, (example, words) in RUNS.items():
            command, *options = words.split()
            with contextlib.redirect_stdout(io.StringIO()):
                main([command, str(new_case(f"{name}.toml", example)), *options, "--out", name])
            if "--hung-free" not in options:  # That run's case is no longer the example.
                shutil.copy(f"{name}/case-as-run.toml", folder / f"{example}.toml")
            result = json.loads(Path(name, "results.json").read_text())
            del result["versions"]
            # A few entries of each list show its keys and its values.
            write(
                f"{name}.json", {k: v[:4] if isinstance(v, list) else v for k, v in result.items()}
            )


if __name__ == "__main__":
    record(Path(sys.argv[1]).resolve())
