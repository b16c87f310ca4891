"""The states of a blade: running, or tapped at rest, on or off its arbor."""

from dataclasses import replace
from enum import StrEnum
from typing import Any, Generic, NamedTuple, cast

from .. import ceilings
from ..case import Case, DiscCase, SameCase, ShaftCase
from ..errors import Argument, InputError, require
from ..messages import Message, warnings_among
from ..schema import Points
from ..variation import resolve
from .loads import Pressure, Rotation


class State(StrEnum):
    RUNNING = "running"
    AT_REST = "at rest"  # on the arbor, with no spin and no heat
    HUNG_FREE = "hung free"  # off the arbor, with no spin and no heat


RUNNING, AT_REST, HUNG_FREE = State.RUNNING, State.AT_REST, State.HUNG_FREE
# The keys of [disc] that have no meaning for a blade that is off its arbor.
_MOUNTING_KEYS = (
    "bore_diameter",
    "foundation",
    "inner_stiffness",
    "inner_angular_stiffness",
    "outer_stiffness",
    "outer_angular_stiffness",
)
_STATE_NOTES = {
    AT_REST: Message.note("states.at_rest"),
    HUNG_FREE: Message.note("states.hung_free"),
}


class InState(NamedTuple, Generic[SameCase]):
    case: SameCase
    notes: tuple[Message, ...]  # a note that names the state, and any warnings

    @property
    def warnings(self) -> tuple[Message, ...]:
        return warnings_among(self.notes)


def state_of(at_rest: bool, hung_free: bool, otherwise: State = RUNNING) -> State:
    if hung_free:
        return HUNG_FREE
    return AT_REST if at_rest else otherwise


def in_state(case: SameCase, state: State) -> InState[SameCase]:
    """The case as it is in the given state, with the notes that say so."""
    if state == RUNNING:
        return InState(case, ())
    flag, notes = Argument("hung_free" if state == HUNG_FREE else "at_rest"), [_STATE_NOTES[state]]
    new: Case
    if isinstance(case, DiscCase):
        ratios = tuple(path for path in case.ratios if "rotation" not in path)
        new = replace(case, rotation=Rotation(0.0), heating=None, ratios=ratios)
        if state == HUNG_FREE:
            new, disc = _off_the_arbor(new), case.disc
            is_bore_known = disc.bore_diameter or disc.inner_support.is_free or case.mesh
            if not (is_bore_known or case.nondimensional):
                notes.append(Message.warning("states.bore_unknown"))
    elif isinstance(case, ShaftCase):
        require(state == AT_REST, flag, "states.only_discs_hang")
        new = case.at_speed(0.0)
    else:
        raise InputError(flag, Message.error("states.does_not_spin", kind=case.kind.name))
    kept = tuple(item for item in case.uncertainty if _still_applies(item.path, new, state))
    return InState(cast(SameCase, replace(new, uncertainty=kept)), tuple(notes))


def _still_applies(path: str, case: Case, state: State) -> bool:
    """Whether an uncertain value still affects a case that has been put in `state`."""
    try:
        resolve(case, path)
    except InputError:
        return False
    mounting = [f"disc.{key}" for key in ("inner_diameter", "radius_ratio", *_MOUNTING_KEYS)]
    return "rotation" not in path and not (state == HUNG_FREE and path in mounting)


def _off_the_arbor(case: DiscCase) -> DiscCase:
    """The blade with free edges, the inner one at the bore. A mesh or drawing has its own bore."""
    disc, least = case.disc, ceilings.RADIUS_RATIOS[0]
    bore = None if case.mesh and not disc.is_solid else 2 * disc.bore_radius
    smallest = least * (disc.outer_diameter or 0)
    require(
        not bore or bore >= smallest,
        "disc.bore_diameter",
        "states.bore_too_small",
        least=least,
        least_m=smallest,
    )
    unheld: dict[str, Any] = dict.fromkeys(_MOUNTING_KEYS)
    tables: dict[str, Any] = {
        key: _to_centre(points) for key, points in case.material.tables.items()
    }
    return replace(
        case,
        disc=replace(
            disc,
            inner_diameter=bore,
            thickness=_to_centre(disc.thickness),
            inner_edge="free",
            outer_edge="free",
            hub=None,
            **unheld,
        ),
        material=replace(case.material, **tables),
        pressure=Pressure(),
        mesh=case.mesh and replace(case.mesh, clamp=None),
        ratios=tuple(p for p in case.ratios if case.nondimensional or p != "disc.radius_ratio"),
    )


def _to_centre(value: float | Points) -> float | Points:
    """A table extended to the centre with its first value. A single value is unchanged."""
    return ((0.0, value[0][1]), *value) if isinstance(value, tuple) and value[0][0] else value
