"""The usual ways in which a model, or a reading of it, departs from its case."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from enum import StrEnum

from ...model import DiscCase, InputError, Pressure, ShaftCase, with_values
from ...model.io.quantities import RPM
from ...model.messages import Message
from ...model.parts.states import AT_REST, HUNG_FREE, RUNNING, in_state
from ...model.parts.theories import BeamTheory, PlateTheory
from ...model.schema import Implied, Points
from ..outside.shape_file import Shown, differences, rim_thickness

Vibrating = DiscCase | ShaftCase
_LOADS, _ALL_LOADS = ("spin", "heat", "tensioning", "pressure"), "loads"


class Mistake(StrEnum):
    """The kinds of cause, as the JSON names them."""

    STATE = "state"
    PRESTRESS = "prestress"
    FREQUENCY_UNIT = "frequency unit"
    SPEED_UNIT = "speed unit"
    STATIONARY_FRAME = "stationary frame"
    HUB = "hub"
    EDGE = "edge"
    THEORY = "theory"
    THICK_PLATE = "thick plate"
    COMMON_FACTOR = "common factor"
    SPEED = "speed"
    COLLAR = "collar"
    POISSON_RATIO = "poisson ratio"
    MESH = "mesh"


@dataclass(frozen=True)
class Model:
    """A case as it may have been solved, and what was then done to its frequencies."""

    case: Vibrating
    factor: float = 1.0
    # Of a pair's lower member as an observer at rest sees it: 1 forward, -1 backward, 0 neither.
    wave: int = 0
    is_coarse: bool = False


@dataclass(frozen=True, eq=False)
class Cause:
    """A fitted cause has a size x within `bounds`. At x = 0 it changes nothing."""

    mistake: Mistake
    subject: str  # what it changes; two causes with one subject exclude each other
    apply: Callable[[Model, float], Model]
    describe: Callable[[float], Message]
    bounds: tuple[float, float] | None = None
    is_shown: bool = False  # by the file's nodes

    def excludes(self, other: "Cause") -> bool:
        subjects = {self.subject, other.subject}
        return len(subjects) == 1 or (_ALL_LOADS in subjects and subjects <= {_ALL_LOADS, *_LOADS})


# The factor on every frequency that each wrong unit gives.
_UNIT_FACTORS = {
    2 * math.pi: Message.note("diagnosis.radians"),
    1 / (2 * math.pi): Message.note("diagnosis.divided_by_two_pi"),
    60.0: Message.note("diagnosis.per_minute"),
    1 / 60: Message.note("diagnosis.divided_by_sixty"),
    1 / RPM: Message.note("diagnosis.radians_to_rpm"),
    1e-3: Message.note("diagnosis.kilohertz"),
    1e-3**0.5: Message.note("diagnosis.density_in_kg_per_mm3"),
    1e-6: Message.note("diagnosis.density_in_kg_per_m3"),
    1e3: Message.note("diagnosis.modulus_in_pascals"),
    386.09**-0.5: Message.note("diagnosis.density_as_weight"),
}
_SPEED_FACTORS = {
    1 / RPM: Message.note("diagnosis.rpm_as_radians"),
    RPM: Message.note("diagnosis.radians_as_rpm"),
    2 * math.pi: Message.note("diagnosis.radians_as_turns"),
    1 / (2 * math.pi): Message.note("diagnosis.turns_as_radians"),
}
_STATES = {
    RUNNING: Message.note("diagnosis.running"),
    AT_REST: Message.note("diagnosis.at_rest"),
    HUNG_FREE: Message.note("diagnosis.hung_free"),
}
_ANY_FACTOR = (-15.0, 15.0)  # in logarithms, like the next two
_PROPERTY_FACTOR = (-2.5, 2.5)
_COLLAR_FACTOR = (-0.7, 0.5)
_POISSON_RATIOS = (0.0, 0.49)


def causes(case: Vibrating, running: Vibrating, shown: Shown) -> list[Cause]:
    """Every mistake that could have been made with this case, in the order in which they apply.

    `running` is the case before it was put at rest.
    """
    found = [*states(case, running), *_speed_units(case)]
    if isinstance(case, DiscCase):
        found += [*_loads(case), *_supports(case), *_plate_theories(case), *_sizes(case, shown)]
        found += _waves(case)
    else:
        found += _beam_theories(case)
    found += [_times(factor, words) for factor, words in _UNIT_FACTORS.items()]
    coarse = Message.note("diagnosis.mesh")
    mesh = Cause(Mistake.MESH, "mesh", lambda m, _: replace(m, is_coarse=True), lambda _: coarse)
    return [*found, *_common_factors(case, shown), mesh]


def states(case: Vibrating, running: Vibrating) -> Iterator[Cause]:
    """The states in which the blade may have been tapped, other than the case's."""
    seen = [case]
    for state, words in _STATES.items() if isinstance(case, DiscCase) else ():
        with suppress(InputError):
            if (other := in_state(running, state).case) not in seen:
                seen.append(other)
                yield _fixed(Mistake.STATE, _ALL_LOADS, words, _constant(other))


def _constant(case: Vibrating) -> Callable[[Vibrating], Vibrating]:
    return lambda _: case


def _fixed(
    mistake: Mistake, subject: str, words: Message, change: Callable[[Vibrating], Vibrating]
) -> Cause:
    return Cause(mistake, subject, lambda m, _: replace(m, case=change(m.case)), lambda _: words)


def _changed(mistake: Mistake, subject: str, words: Message, values: Mapping[str, object]) -> Cause:
    return _fixed(mistake, subject, words, lambda case: with_values(case, values))


def _fitted(
    mistake: Mistake,
    subject: str,
    describe: Callable[[float], Message],
    change: Callable[[DiscCase, float], Vibrating],
    bounds: tuple[float, float],
) -> Cause:
    def apply(model: Model, x: float) -> Model:
        assert isinstance(model.case, DiscCase)
        return replace(model, case=change(model.case, x))

    return Cause(mistake, subject, apply, describe, bounds)


def _times(factor: float, words: Message) -> Cause:
    def apply(model: Model, _: float) -> Model:
        return replace(model, factor=model.factor * factor)

    return Cause(Mistake.FREQUENCY_UNIT, "scale", apply, lambda _: words)


def _speed_units(case: Vibrating) -> Iterator[Cause]:
    for factor, words in _SPEED_FACTORS.items() if case.speed else ():
        yield _changed(Mistake.SPEED_UNIT, "spin", words, {"rotation.speed": factor * case.speed})


def _waves(case: DiscCase) -> Iterator[Cause]:
    def seen_as(wave: int) -> Callable[[Model, float], Model]:
        return lambda model, _: replace(model, wave=wave)

    words = Message.note("diagnosis.stationary_frame")
    for wave in (-1, 1) if case.speed else ():
        yield Cause(Mistake.STATIONARY_FRAME, "frame", seen_as(wave), lambda _: words)


def _beam_theories(case: ShaftCase) -> Iterator[Cause]:
    for theory in (theory for theory in BeamTheory if theory is not case.shaft.beam_theory):
        words = Message.note("diagnosis.beam_theory", theory=theory)
        yield _changed(Mistake.THEORY, "theory", words, {"shaft.theory": theory.value})


def _plate_theories(case: DiscCase) -> Iterator[Cause]:
    if case.disc.plate_theory is not PlateTheory.KIRCHHOFF:
        words = Message.note("diagnosis.thin_plate")
        yield _changed(Mistake.THEORY, "theory", words, {"disc.theory": "kirchhoff"})
    elif not case.nondimensional or "disc.thickness_ratio" in case.ratios:
        words = Message.note("diagnosis.thick_plate")
        yield _changed(Mistake.THICK_PLATE, "theory", words, {"disc.theory": "mindlin"})


def _supports(case: DiscCase) -> Iterator[Cause]:
    disc = case.disc
    if (case.speed or case.heating or case.pressure.acts) and not disc.is_solid:
        own, other = ("fixed", "free") if disc.hub_is_fixed else ("free", "fixed")
        words = Message.note("diagnosis.hub", hub=other, own=own)
        yield _changed(Mistake.HUB, "hub", words, {"disc.hub": other})
    edges = {"inner": disc.inner_edge, "outer": disc.outer_edge}
    for side in ("outer",) if disc.is_solid else edges:
        for edge in ("clamped", "simply-supported", "free"):
            if edge != edges[side]:
                names = [name.replace("-", " ") for name in (edge, edges[side])]
                words = Message.note("diagnosis.edge", side=side, edge=names[0], own=names[1])
                yield _changed(Mistake.EDGE, f"{side} edge", words, {f"disc.{side}_edge": edge})
    if disc.bore_radius < disc.inner_radius:
        values = {"disc.inner_diameter": disc.bore_diameter}
        yield _changed(Mistake.EDGE, "collar", Message.note("diagnosis.held_at_bore"), values)


def _loads(case: DiscCase) -> Iterator[Cause]:
    """A load that was left out, or that has the wrong size."""
    loads = {
        "spin": case.speed,
        "heat": case.heating,
        "tensioning": case.tensioning,
        "pressure": case.pressure.acts,
    }
    present = [name for name, load in loads.items() if load]
    if present:
        yield _without(present, Message.note("diagnosis.no_prestress"))
    for name in present if len(present) > 1 else ():
        yield _without([name], Message.note("diagnosis.load_left_out", load=name))
    for name in (name for name in present if name != "spin"):
        yield _load_factor(name)
    # omega^2 is linear in the square of the speed, so x is a step in that square.
    scale = case.speed or math.sqrt(case.span_scale)

    def speed(x: float) -> float:
        return math.sqrt(max(case.speed**2 + x * scale**2, 0))

    def describe(x: float) -> Message:
        return Message.note("diagnosis.speed", speed_rpm=speed(x) / RPM, own_rpm=case.speed / RPM)

    bounds = (-1.0 if case.speed else 0.0, 1e3)
    yield _fitted(Mistake.SPEED, "spin", describe, lambda c, x: c.at_speed(speed(x)), bounds)


def _without(loads: list[str], words: Message) -> Cause:
    def change(case: Vibrating) -> Vibrating:
        assert isinstance(case, DiscCase)
        for load in loads:
            case = _with_load(case, load, 0.0)
        return case

    return _fixed(Mistake.PRESTRESS, _ALL_LOADS if loads[1:] else loads[0], words, change)


def _load_factor(load: str) -> Cause:
    def describe(x: float) -> Message:
        return Message.note("diagnosis.load_factor", load=load, factor=1 + x)

    def change(case: DiscCase, x: float) -> DiscCase:
        return _with_load(case, load, 1 + x)

    return _fitted(Mistake.PRESTRESS, load, describe, change, (-2.5, 9.0))


def _with_load(case: DiscCase, load: str, factor: float) -> DiscCase:
    if load == "spin":
        return case.at_speed(factor * case.speed)
    if load == "heat":
        expansion = factor * (case.material.thermal_expansion or 0.0)
        return replace(case, material=replace(case.material, thermal_expansion=expansion))
    if load == "tensioning":
        return replace(case, tensioning=tuple(band.scaled(factor) for band in case.tensioning))
    return replace(
        case, pressure=Pressure(factor * case.pressure.outer, factor * case.pressure.inner)
    )


def _sizes(case: DiscCase, shown: Shown) -> Iterator[Cause]:
    """What the nodes show is taken from them. Only what they do not show is fitted."""
    other, own, nu = (
        differences(shown, case),
        2 * case.disc.inner_radius,
        case.material.poisson_ratio,
    )
    if collar := other.collar_diameter:
        words = Message.note("diagnosis.collar_shown", diameter_m=collar, own_m=own)
        cause = _fitted(
            Mistake.COLLAR, "collar", lambda _: words, lambda c, _: _with_collar(c, collar), (0, 0)
        )
        yield replace(cause, bounds=None, is_shown=True)
    elif own and not shown.collar_diameter:
        yield _fitted(
            Mistake.COLLAR,
            "collar",
            lambda x: Message.note("diagnosis.collar", diameter_m=own * math.exp(x), own_m=own),
            lambda c, x: _with_collar(c, own * math.exp(x)),
            _COLLAR_FACTOR,
        )
    if other.thickness:
        factor = other.thickness / rim_thickness(case)
        thick = Message.note("diagnosis.thickness_shown", factor=factor)
        cause = _fixed(
            Mistake.COMMON_FACTOR, "thickness", thick, lambda c: scaled(c, "disc.thickness", factor)
        )
        yield replace(cause, is_shown=True)
    if not case.material.elasticity.is_orthotropic:
        yield _fitted(
            Mistake.POISSON_RATIO,
            "poisson ratio",
            lambda x: Message.note("diagnosis.poisson_ratio", value=round(nu + x, 2) + 0.0, own=nu),
            lambda c, x: with_values(_dimensional(c), {"material.poisson_ratio": nu + x}),
            (min(_POISSON_RATIOS[0] - nu, 0), max(_POISSON_RATIOS[1] - nu, 0)),
        )


def _with_collar(case: DiscCase, diameter: float) -> DiscCase:
    bore = case.disc.bore_diameter
    if not bore and case.tensioning:  # The bands were rolled into the blade that the case has.
        bore = 2 * case.disc.bore_radius
    values = {"disc.inner_diameter": diameter, "disc.bore_diameter": bore and min(bore, diameter)}
    return with_values(_dimensional(case), values)


def _common_factors(case: Vibrating, shown: Shown) -> Iterator[Cause]:
    is_loaded = isinstance(case, DiscCase) and case.is_loaded
    may_be_thickness = isinstance(case, DiscCase) and not shown.thickness

    def describe(x: float) -> Message:
        k = math.exp(x)
        if is_loaded:
            return Message.note("diagnosis.factor", factor=k)
        return Message.note(
            "diagnosis.factor_or_thickness" if may_be_thickness else "diagnosis.factor_of_material",
            factor=k,
            modulus=k**2,
            density=k**-2,
        )

    def apply(model: Model, x: float) -> Model:
        return replace(model, factor=model.factor * math.exp(x))

    yield Cause(Mistake.COMMON_FACTOR, "scale", apply, describe, _ANY_FACTOR)
    # Prestress does not scale as bending does, so each property is fitted by solving again.
    if is_loaded:
        yield _property("material.youngs_modulus", "modulus")
        yield _property("material.density", "density")
    if is_loaded and may_be_thickness:
        yield _property("disc.thickness", "thickness")


def _property(path: str, name: str) -> Cause:
    return _fitted(
        Mistake.COMMON_FACTOR,
        "scale",
        lambda x: Message.note("diagnosis.property", name=name, factor=math.exp(x)),
        lambda case, x: scaled(case, path, math.exp(x)),
        _PROPERTY_FACTOR,
    )


def _dimensional(case: DiscCase) -> DiscCase:
    """The case without its ratios, so that a change to one value leaves the others as they are."""
    return replace(case, ratios=(), nondimensional=False)


def scaled(case: Vibrating, path: str, factor: float) -> DiscCase:
    """A disc with one value scaled. An orthotropic material's other moduli go with Young's."""

    def times(value: float | Points) -> float | Points:
        if isinstance(value, tuple):
            return tuple((r, factor * v) for r, v in value)
        return factor * value

    assert isinstance(case, DiscCase)
    table, key = path.split(".")
    keys = (key, "hoop_modulus", "shear_modulus") if key == "youngs_modulus" else (key,)
    given = {name: getattr(case.disc if table == "disc" else case.material, name) for name in keys}
    new = {f"{table}.{k}": times(v) for k, v in given.items() if v and not isinstance(v, Implied)}
    return with_values(_dimensional(case), new)
