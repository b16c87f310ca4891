"""What two methods have in common, so that their agreement does not check it."""

from collections.abc import Iterator, Sequence

from ..methods.choice import AppliedMethod
from ..model import DiscCase
from ..model.messages import Message


def uncovered(
    sides: Sequence[AppliedMethod], judge: AppliedMethod, limits: bool = False
) -> tuple[Message, ...]:
    """The notes for a comparison of frequencies or stresses, or with `limits` of the limits."""
    notes = []
    if sides and (shared := list(_shared_parts(sides, judge, limits))):
        notes.append(Message.note("compare.not_covered", parts=shared))
    if related := [side.name for side in sides if side.method.side == judge.method.side]:
        methods = [*related, judge.name]
        if judge.method.side == "fem":
            notes.append(Message.note("compare.both_finite_elements", methods=methods))
        elif judge.method.side == "galerkin":
            notes.append(Message.note("compare.both_analytical", methods=methods))
        else:
            notes.append(Message.note("compare.same_code", methods=methods))
    return tuple(notes)


def _shared_parts(
    sides: Sequence[AppliedMethod], judge: AppliedMethod, limits: bool
) -> Iterator[Message]:
    case = judge.case
    if not isinstance(case, DiscCase):
        return
    if case.heating and case.heating.is_cooled:
        yield Message.note("compare.film")
    if case.heating and case.heating.model != "fin":
        yield Message.note("compare.temperature_field")
    if case.tensioning:
        yield Message.note("compare.band_strain")
    if limits:
        yield Message.note("compare.search_bound")
    if limits and judge.method.radial and any(side.method.radial for side in sides):
        yield Message.note("compare.line_model")
