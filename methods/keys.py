"""The keys of a case that a method knows. A case that sets any other key is refused.

The lists are written out, and are not taken from the schema. So a new key, or a new value of a
choice key, is refused by every method until that method's entry in the registry declares it.
"""

from collections.abc import Iterator, Mapping

from ..model.messages import Message
from ..model.schema import Implied, specs

# By path, with no list index: the known values of a choice key, and () for any other key.
Keys = Mapping[str, tuple[str, ...]]


def _keys(table: str, *names: str, **choices: tuple[str, ...]) -> dict[str, tuple[str, ...]]:
    """The declaration of a table and of its keys."""
    known = dict.fromkeys(names, ()) | choices
    return {table: (), **{f"{table}.{name}": values for name, values in known.items()}}


_EDGES = ("clamped", "simply-supported", "free", "guided", "elastic")
_MATERIAL = _keys(
    "material",
    *("youngs_modulus", "hoop_modulus", "shear_modulus", "poisson_ratio", "grading"),
    *("density", "density_grading", "thermal_expansion", "conductivity", "yield_strength"),
)
_ROTATION = _keys("rotation", "speed")
_PRESSURE = _keys("pressure", "outer", "inner")

# Every method of a kind either uses these keys, or refuses the feature that they lead to.
# Add a key here only if that is true of it. Otherwise add it to the methods that use it.
DISC_KEYS: Keys = {
    "title": (),
    **_MATERIAL,
    **_ROTATION,
    **_PRESSURE,
    **_keys(
        "disc",
        *("outer_diameter", "inner_diameter", "bore_diameter", "thickness", "shear_coefficient"),
        *("inner_stiffness", "inner_angular_stiffness", "foundation"),
        *("outer_stiffness", "outer_angular_stiffness"),
        inner_edge=_EDGES,
        outer_edge=_EDGES,
        hub=("fixed", "free"),
        theory=("kirchhoff", "mindlin"),
    ),
    **_keys(
        "heating",
        *("ambient", "rim", "exponent", "points"),
        *("film_coefficient", "film_exponent", "air_conductivity", "air_viscosity"),
        model=("fin", "local-bessel", "power", "table"),
    ),
    **_keys("tensioning", "from_radius", "to_radius", "thinning", "thinning_outer", "exponent"),
    **_keys("slot", "count", "length", "width", "end_hole", "angle"),
    **_keys("hole", "count", "diameter", "circle_diameter", "angle"),
    **_keys("teeth", "count", "depth", "gullet_width", "hook_angle", "angle"),
    **_keys("mesh", "file", "unit", "clamp", "layer", "centre"),
    **_keys("tips", "mass", "count"),
}
SHAFT_KEYS: Keys = {
    "title": (),
    **_MATERIAL,
    **_ROTATION,
    **_keys(
        "shaft",
        "shear_coefficient",
        theory=("timoshenko", "euler-bernoulli", "timoshenko-scalar", "rayleigh"),
    ),
    **_keys("shaft.section", "length", "outer_diameter", "inner_diameter"),
    **_keys(
        "shaft.disc",
        *("position", "mass", "diametral_inertia", "polar_inertia"),
        *("outer_diameter", "inner_diameter", "width"),
    ),
    **_keys("shaft.support", "position", "stiffness", "angular_stiffness"),
}
BUSHING_KEYS: Keys = {
    "title": (),
    **_PRESSURE,
    **_keys(
        "bushing",
        *("outer_diameter", "inner_diameter", "hoop_modulus", "poisson_ratio"),
        *("anisotropy", "grading"),
    ),
}


def undeclared_keys(table: object, known: Keys, prefix: str = "") -> Iterator[Message]:
    """Name each key and each choice that a case, or one of its tables, sets and `known` lacks."""
    for key, (spec, field) in specs(table).items():
        path, value = prefix + key, getattr(table, key)
        if path not in known:
            if value != field.default and not isinstance(value, Implied):
                yield Message.note("methods.key", key=path)
        elif value is None:
            continue
        elif spec.table:
            for part in value if spec.many else [value]:
                yield from undeclared_keys(part, known, f"{path}.")
        elif spec.kind == "choice" and value not in known[path]:
            yield Message.note("methods.choice", key=path, value=value)
