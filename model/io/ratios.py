"""The ratios of a case file: in place of some dimensions, or of all."""

from dataclasses import replace
from typing import Any

from ..errors import InputError, require
from ..scales import (
    RATIOS,
    RIM_SPEED,
    THIN,
    given_ratios,
    kind_of_ratio,
    lengths_for,
    ratio_of,
    unit_material,
)
from ..variation import with_values
from .quantities import parse_quantity

Tables = dict[str, Any]
_DIMENSIONAL = {
    "material": (
        "preset",
        "youngs_modulus",
        "density",
        "thermal_expansion",
        "conductivity",
        "yield_strength",
        "hoop_modulus",
        "shear_modulus",
    ),
    "disc": ("outer_diameter", "inner_diameter", "thickness", "bore_diameter", "foundation"),
    "rotation": ("speed", "rim_speed"),
}
_SI = {"youngs_modulus": "Pa", "density": "kg/m^3"}


def without_ratios(tables: Tables) -> tuple[Tables, dict[str, float], bool]:
    """A disc's tables with dimensions in their place; the ratios; and whether it had none."""
    is_nondimensional = tables.keys() <= {*_DIMENSIONAL, "title"} and not any(
        key in tables.get(name, ()) for name, keys in _DIMENSIONAL.items() for key in keys
    )
    ratios = {}
    for path, other in RATIOS.items():
        name, key = path.split(".")
        if key in tables.get(name, ()):
            require(
                other.split(".")[1] not in tables[name], path, f"stands beside {other}; keep one"
            )
            ratios[path] = _number(tables[name].pop(key), kind_of_ratio(path), path)
    disc = tables["disc"]
    if is_nondimensional and ratios:
        for key in (key for key in disc if key.endswith("stiffness")):
            mend = "has a dimension, and the case has none; give the disc its size and material"
            require(str(disc[key]).strip().lower() in ("rigid", "none"), f"disc.{key}", mend)
        _fill_in_units(tables, ratios)
    if ratios:
        outer = disc.get("outer_diameter")
        diameter = None if outer is None else _number(outer, "length", "disc.outer_diameter")
        for path, length in lengths_for(ratios, diameter).items():
            disc[path.removeprefix("disc.")] = f"{length!r} m"
    if "rotation.speed" in map(RATIOS.get, ratios):
        tables["rotation"]["speed"] = "0 rad/s"
    return tables, ratios, is_nondimensional and bool(ratios)


def _fill_in_units(tables: Tables, ratios: dict[str, float]) -> None:
    material, mend = tables.setdefault("material", {}), "is missing; a nondimensional case needs it"
    require("disc.radius_ratio" in ratios, "disc.radius_ratio", f"{mend}, like 0.5")
    require("poisson_ratio" in material, "material.poisson_ratio", f"{mend}, like 0.3")
    nu = _number(material["poisson_ratio"], "number", "material.poisson_ratio")
    thickness = lengths_for(ratios, 2.0).get("disc.thickness", THIN)
    tables["disc"] |= {"outer_diameter": "2 m", "thickness": f"{thickness!r} m"}
    for path, value in unit_material(thickness, nu).items():
        key = path.removeprefix("material.")
        material[key] = f"{value!r} {_SI[key]}"


def _number(value: object, kind: str, path: str) -> float:
    try:
        return parse_quantity(value, kind)
    except InputError as error:
        raise error.under(path) from None


def with_ratios(case: Any, ratios: dict[str, float], is_nondimensional: bool) -> Any:
    """The case that was read from `without_ratios`' tables, as one that keeps its ratios."""
    if not ratios:
        return case
    return with_values(
        replace(case, ratios=tuple(ratios), nondimensional=is_nondimensional), ratios
    )


def as_given(case: Any, tables: Tables) -> Tables:
    """A case's tables, with the ratios that it was given by in place of what they stand for."""
    if case.nondimensional:
        tables["disc"] |= {
            k: "none" for k, v in tables["disc"].items() if "stiffness" in k and v != "rigid"
        }
        del tables["pressure"]  # It is there by default, as zero.
        for name, keys in _DIMENSIONAL.items():
            tables[name] = {key: value for key, value in tables[name].items() if key not in keys}
    for path in given_ratios(case):
        name, key = path.split(".")
        tables[name].pop(RATIOS[path].split(".")[1], None)
        tables[name][key] = (
            f"{ratio_of(case, path)!r} m/s" if path == RIM_SPEED else ratio_of(case, path)
        )
    return {name: table for name, table in tables.items() if table != {}}
