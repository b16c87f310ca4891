"""The usual ways in which a model, or a reading of it, departs from its case."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

from ...model import DiscCase, InputError, Pressure, with_values
from ...model.io.quantities import RPM
from ...model.parts.states import AT_REST, HUNG_FREE, RUNNING, in_state
from ...model.schema import Implied

# By which each frequency is too high, if this was done.
UNIT_FACTORS = {
    2 * math.pi: "the frequencies are in rad/s, not Hz",
    1 / (2 * math.pi): "the frequencies were divided by 2 pi once too often, as if Hz were rad/s",
    60.0: "the frequencies are in cycles a minute (rpm), not Hz",
    1 / 60: "the frequencies were divided by 60, as if Hz were rpm",
    1 / RPM: "the frequencies were converted as if Hz were rad/s and rpm were wanted",
    1e-3: "the frequencies are in kHz, as from a model in mm, kg and ms",
    1e-3**0.5: "the density is in kg/mm^3, where a model in mm and MPa needs tonnes",
    1e-6: "the density is in kg/m^3 in a model in mm and MPa",
    1e3: "the modulus is in Pa in a model in mm and tonnes",
    386.09**-0.5: "the density is a weight in lb/in^3, not a mass",
}
_STATES = {
    RUNNING: "they are of the running blade, not of one at rest",
    AT_REST: "they were taken at rest and cold, on the arbor (`at_rest`)",
    HUNG_FREE: "they were taken with the blade hung free (`hung_free`)",
}
SCALED = {
    "material.youngs_modulus": "modulus",
    "material.density": "density",
    "disc.thickness": "thickness",
}


class Mistake(NamedTuple):
    name: str  # of its kind, as the JSON has it
    words: str
    case: Any  # as it would then have been solved


def scaled(case: Any, path: str, factor: float) -> Any:
    """An orthotropic material's other moduli go with Young's."""

    def times(value: Any) -> Any:
        return (
            tuple((r, factor * v) for r, v in value) if isinstance(value, tuple) else factor * value
        )

    table, key = path.split(".")
    others = ["hoop_modulus", "shear_modulus"] * (key == "youngs_modulus")
    given = {name: getattr(getattr(case, table), name) for name in (key, *others)}
    new = {f"{table}.{k}": times(v) for k, v in given.items() if v and not isinstance(v, Implied)}
    return with_values(replace(case, ratios=(), nondimensional=False), new)


def states(case: Any, running: Any) -> Iterator[Mistake]:
    """Those in which the blade may have been tapped, other than the case's."""
    seen = [case]
    for state, words in _STATES.items() if case.kind.by_harmonic else ():
        with suppress(InputError):
            if (other := in_state(running, state).case) not in seen:
                seen.append(other)
                yield Mistake("state", words, other)


def mistakes(case: Any) -> Iterator[Mistake]:
    """Each that could have been made with this case."""
    changes = [*_speeds(case), *(_of_disc(case) if case.kind.by_harmonic else _theories(case))]
    for name, words, values in changes:
        with suppress(InputError):
            if (other := with_values(case, values)) != case:
                yield Mistake(name, words, other)
    if case.kind.by_harmonic and case.is_loaded:
        yield from _loads(case)


_Change = tuple[str, str, dict[str, Any]]


def _speeds(case: Any) -> Iterator[_Change]:
    for factor, words in (
        (1 / RPM, "the speed in rpm was entered as rad/s"),
        (RPM, "the speed in rad/s was entered as rpm"),
        (1 / (2 * math.pi), "the speed in turns a second was entered as rad/s"),
    ):
        yield "speed unit", words, {"rotation.speed": factor * case.speed}


def _theories(case: Any) -> Iterator[_Change]:
    for theory, values in case.kind.variants.items():
        yield "theory", f"the beam follows the theory {theory}", dict(values)


def _of_disc(case: DiscCase) -> Iterator[_Change]:
    disc = case.disc
    hub = "fixed" if disc.hub_is_fixed else "free"
    if (case.speed or case.heating or case.pressure.acts) and not disc.is_solid:
        other = "free" if disc.hub_is_fixed else "fixed"
        yield "hub", f"the hub is {other} in its plane, not {hub}", {"disc.hub": other}
    for side in ("inner", "outer")[disc.is_solid :]:
        own = getattr(disc, f"{side}_edge")
        for edge in ("clamped", "simply-supported", "free"):
            words = f"the {side} edge is {edge.replace('-', ' ')}, not {own.replace('-', ' ')}"
            yield from [("edge", words, {f"disc.{side}_edge": edge})] * (edge != own)
    if disc.bore_radius < disc.inner_radius:
        words = "the disc is held at its bore, not at its collar"
        yield "edge", words, {"disc.inner_diameter": disc.bore_diameter}
    if disc.is_thick:
        yield "theory", "the plate is thin, without shear", {"disc.theory": "kirchhoff"}
    elif not case.nondimensional or "disc.thickness_ratio" in case.ratios:
        words = "the plate is thick: it has the shear and rotary inertia that a thin one lacks"
        yield "thick plate", words, {"disc.theory": "mindlin"}


def _loads(case: DiscCase) -> Iterator[Mistake]:
    yield Mistake("prestress", "the prestress was left out", case.unloaded())
    without = {
        "spin": case.speed and case.at_speed(0.0),
        "heat": case.heating and replace(case, heating=None),
        "tensioning": case.tensioning and replace(case, tensioning=()),
        "pressure": case.pressure.acts and replace(case, pressure=Pressure()),
    }
    present = {load: other for load, other in without.items() if other}
    for load, other in present.items() if len(present) > 1 else ():
        yield Mistake("prestress", f"the prestress of the {load} was left out", other)
