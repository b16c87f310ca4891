"""The ratios that a case file may give in place of some or all of its dimensions."""

from dataclasses import replace
from typing import Any

from ..case import DiscCase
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
from .values import SIValue, read_quantity

Tables = dict[str, Any]  # as tomllib gives them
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


def without_ratios(tables: Tables) -> tuple[Tables, dict[str, float], bool]:
    """Replace the ratios in a disc's tables by the dimensions that they stand for.

    Returns the tables, the ratios by their paths, and whether the case is nondimensional.
    """
    is_nondimensional = tables.keys() <= {*_DIMENSIONAL, "title"} and not any(
        key in tables.get(name, ()) for name, keys in _DIMENSIONAL.items() for key in keys
    )
    ratios = {}
    for path, other in RATIOS.items():
        name, key = path.split(".")
        if key in tables.get(name, ()):
            require(other.split(".")[1] not in tables[name], path, "values.given_with", other=other)
            ratios[path] = _number(tables[name].pop(key), kind_of_ratio(path), path)
    disc = tables["disc"]
    if is_nondimensional and ratios:
        for key in (key for key in disc if key.endswith("stiffness")):
            require(
                str(disc[key]).strip().lower() in ("rigid", "none"),
                f"disc.{key}",
                "case_file.has_dimension",
            )
        _fill_in_units(tables, ratios)
    if ratios:
        outer = disc.get("outer_diameter")
        diameter = None if outer is None else _number(outer, "length", "disc.outer_diameter")
        for path, length in lengths_for(ratios, diameter).items():
            disc[path.removeprefix("disc.")] = SIValue(length)
    if "rotation.speed" in map(RATIOS.get, ratios):
        tables["rotation"]["speed"] = SIValue(0.0)
    return tables, ratios, is_nondimensional and bool(ratios)


def _fill_in_units(tables: Tables, ratios: dict[str, float]) -> None:
    """Give a nondimensional case the size and material that make R, D and rho h equal to 1."""
    material = tables.setdefault("material", {})
    require(
        "disc.radius_ratio" in ratios,
        "disc.radius_ratio",
        "case_file.needed_without_dimensions",
        example=0.5,
    )
    require(
        "poisson_ratio" in material,
        "material.poisson_ratio",
        "case_file.needed_without_dimensions",
        example=0.3,
    )
    nu = _number(material["poisson_ratio"], "number", "material.poisson_ratio")
    thickness = lengths_for(ratios, 2.0).get("disc.thickness", THIN)
    tables["disc"] |= {"outer_diameter": SIValue(2.0), "thickness": SIValue(thickness)}
    for path, value in unit_material(thickness, nu).items():
        material[path.removeprefix("material.")] = SIValue(value)


def _number(value: object, kind: str, path: str) -> float:
    try:
        return read_quantity(value, kind)
    except InputError as error:
        raise error.under(path) from None


def with_ratios(case: DiscCase, ratios: dict[str, float], is_nondimensional: bool) -> DiscCase:
    """Restore the ratios that `without_ratios` took out, so that the case keeps them."""
    if not ratios:
        return case
    return with_values(
        replace(case, ratios=tuple(ratios), nondimensional=is_nondimensional), ratios
    )


def as_given(case: DiscCase, tables: Tables) -> Tables:
    """A case's tables, with the ratios that the user gave in place of their dimensions."""
    if case.nondimensional:
        tables["disc"] |= {
            k: "none" for k, v in tables["disc"].items() if "stiffness" in k and v != "rigid"
        }
        del tables["pressure"]  # Every disc has this table, with zeros by default.
        for name, keys in _DIMENSIONAL.items():
            tables[name] = {key: value for key, value in tables[name].items() if key not in keys}
    for path in given_ratios(case):
        name, key = path.split(".")
        tables[name].pop(RATIOS[path].split(".")[1], None)
        tables[name][key] = (
            f"{ratio_of(case, path)!r} m/s" if path == RIM_SPEED else ratio_of(case, path)
        )
    return {name: table for name, table in tables.items() if table != {}}
