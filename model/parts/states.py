"""The states in which a blade is tapped, as opposed to that in which it runs."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, Generic, NamedTuple

from .. import ceilings
from ..case import SameCase
from ..errors import Argument, InputError, require
from ..messages import Message, warnings_among
from ..variation import resolve
from .loads import Pressure, Rotation

RUNNING, AT_REST, HUNG_FREE = "running", "at rest", "hung free"
_STATE_NOTES = {
    AT_REST: Message.note("states.at_rest"),
    HUNG_FREE: Message.note("states.hung_free"),
}


class InState(NamedTuple, Generic[SameCase]):
    case: SameCase
    notes: tuple[Message, ...]  # which state it is in, and the warnings

    @property
    def warnings(self) -> tuple[Message, ...]:
        return warnings_among(self.notes)


def state_of(at_rest: bool, hung_free: bool, otherwise: str = RUNNING) -> str:
    return HUNG_FREE if hung_free else AT_REST if at_rest else otherwise


def in_state(case: SameCase, state: str) -> InState[SameCase]:
    if state == RUNNING:
        return InState(case, ())
    flag = Argument("hung_free" if state == HUNG_FREE else "at_rest")
    require(hasattr(case, "rotation"), flag, "states.does_not_spin", kind=case.kind.name)
    require(case.kind.by_harmonic or state == AT_REST, flag, "states.only_discs_hang")
    new, notes = replace(case, rotation=Rotation(0.0)), [_STATE_NOTES[state]]
    if case.kind.by_harmonic:
        new = replace(
            new, heating=None, ratios=tuple(p for p in case.ratios if "rotation" not in p)
        )
    if state == HUNG_FREE:
        disc = case.disc
        is_collar = not (disc.bore_diameter or disc.inner_support.is_free or case.mesh)
        new = _off_the_arbor(new)
        if is_collar and not case.nondimensional:
            notes.append(Message.warning("states.bore_unknown"))
    kept = []
    for item in case.uncertainty:
        with suppress(InputError):
            resolve(new, item.path)
            kept += [item] * (
                item.path not in _of_the_mounting(state) and "rotation" not in item.path
            )
    return InState(replace(new, uncertainty=tuple(kept)), tuple(notes))


def _of_the_mounting(state: str) -> list[str]:
    springs = [
        f"{side}_{kind}stiffness" for side in ("inner", "outer") for kind in ("", "angular_")
    ]
    keys = ("inner_diameter", "radius_ratio", "bore_diameter", "foundation", *springs)
    return [f"disc.{key}" for key in keys] * (state == HUNG_FREE)


def _off_the_arbor(case: Any) -> Any:
    """Its inner edge is then the bore. A mesh file or a drawing gives that itself."""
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
    unheld = {key.removeprefix("disc."): None for key in _of_the_mounting(HUNG_FREE)[2:]}
    tables = {key: _to_centre(points) for key, points in case.material.tables.items()}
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


def _to_centre(value: Any) -> Any:
    """Under the collar, a table's first value holds."""
    return ((0.0, value[0][1]), *value) if isinstance(value, tuple) and value[0][0] else value
