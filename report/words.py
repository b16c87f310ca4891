"""Keys, arguments and their values, as a reader would say them."""

import re
from collections.abc import Iterable, Mapping
from pathlib import PurePath

_KEYS = {
    "material.youngs_modulus": "Young's modulus",
    "poisson_ratio": "Poisson's ratio",
    "disc.inner_diameter": "inner (collar) diameter",
    "disc.inner_stiffness": "inner edge's stiffness",
    "disc.outer_stiffness": "outer edge's stiffness",
    "disc.inner_angular_stiffness": "inner edge's angular stiffness",
    "disc.outer_angular_stiffness": "outer edge's angular stiffness",
    "material.grading": "power of the moduli's grading",
    "material.density_grading": "power of the density's grading",
    "disc.hub": "hub, in its plane",
    "disc.theory": "plate theory",
    "shaft.theory": "beam theory",
    "heating.ambient": "ambient temperature",
    "heating.rim": "rim temperature",
    "heating.model": "temperature model",
    "heating.points": "temperatures",
    "heating.exponent": "temperature's exponent",
    "material.conductivity": "thermal conductivity",
    "pressure.outer": "pressure on the outer edge",
    "pressure.inner": "pressure on the inner edge",
    "mesh.file": "mesh file",
    "mesh.unit": "mesh's unit",
    "mesh.clamp": "mesh's clamped group",
    "thinning_outer": "thinning at the outer radius",
    "numerical": "the reference's error",
    "measured": "the measurement",
}
_PARTS = {"tensioning": "band", "slot": "slots", "hole": "holes", "teeth": "teeth", "tips": "tips"}
_ARGUMENTS = {
    "rtol": "relative accuracy asked for",
    "diameters": "nodal diameters",
    "circles": "nodal circles",
    "count": "number of modes",
    "whole": "whole disc, not a sector",
    "against": "results judged",
    "measured": "frequencies measured",
    "permitted_fraction": "permitted fraction of the critical speed",
    "required_stiffness": "rim stiffness required (N/m)",
    "max_speed": "highest speed (rad/s)",
    "width": "width of the band (m)",
    "margin": "margin to dishing",
    "curve": "stiffness against speed",
    "speeds": "number of speeds",
    "sizes": "element sizes",
    "cells": "numbers of elements",
    "element": "plate element",
}
_MOST_VALUES = 40  # of a list that is written out


def key_in_words(path: str) -> str:
    """A path such as tensioning[0].from_radius, as "band 1, from radius"."""
    *tables, key = path.split(".")
    name = _KEYS.get(path) or _KEYS.get(key) or key.replace("_", " ")
    part = re.fullmatch(r"(\w+)(?:\[(\d+)\])?", tables[-1]) if tables else None
    if not part or not (part[2] or part[1] in _PARTS):
        return name
    number = f" {int(part[2]) + 1}" if part[2] else ""
    return f"{_PARTS.get(part[1], part[1])}{number}, {name}"


def argument_in_words(name: str) -> str:
    return _ARGUMENTS.get(name, name.replace("_", " "))


def value_in_words(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{value:.10g}"
    if isinstance(value, Mapping):
        given = ((key, item) for key, item in value.items() if item not in (None, False))
        return some_of(
            (f"{argument_in_words(k)} {value_in_words(v)}" for k, v in given), _MOST_VALUES, ", "
        )
    if isinstance(value, list | tuple):
        is_flat = not any(isinstance(item, Mapping | list | tuple) for item in value)
        return (
            some_of(map(value_in_words, value), _MOST_VALUES, ", " if is_flat else "; ") or "none"
        )
    return value.name if isinstance(value, PurePath) else str(value)


def some_of(names: Iterable[str], most: int = 6, separator: str = "; ") -> str:
    items = list(names)
    shown = separator.join(items[:most])
    return f"{shown} and {len(items) - most} more" if len(items) > most else shown
