"""What two methods have in common, and their agreement therefore does not test."""

from collections.abc import Sequence

from ..methods.choice import AppliedMethod
from ..model import DiscCase


def uncovered(
    sides: Sequence[AppliedMethod], judge: AppliedMethod, limits: bool = False
) -> tuple[str, ...]:
    """Notes for a comparison of frequencies or stresses, or else of `limits`."""
    case, shared = judge.case, []
    if isinstance(case, DiscCase) and sides:
        if case.heating and case.heating.is_cooled:
            shared.append("the air's film coefficient")
        if case.heating and case.heating.model != "fin":
            shared.append("the prescribed temperature field")
        if case.tensioning:
            shared.append("the permanent strain of a thinning")
        if limits:
            shared.append("the bound that ends the search over n")
        if limits and judge.method.radial and any(side.method.radial for side in sides):
            shared.append("the line model's sum for the rim's stiffness and force")
    notes = [f"Not covered, since both sides share it: {'; '.join(shared)}."] * bool(shared)
    if twins := [side.name for side in sides if side.method.side == judge.method.side]:
        notes.append(
            f"{', '.join(twins)} and {judge.name} are of one side, and share their section "
            "properties and much of their numerics. The comparison does not cover those."
        )
    return tuple(notes)
