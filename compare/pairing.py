"""Pairing two methods' modes one to one, by their labels."""

from collections.abc import Sequence
from dataclasses import replace

from ..model import Mode

Pair = tuple[Mode, Mode]  # a method's mode and the reference's


def by_label(modes: Sequence[Mode], references: Sequence[Mode]) -> tuple[list[Pair], list[Mode]]:
    """The pairs, and the reference's modes that stay unpaired.

    A double mode that is listed once has two members, and so can meet both of the other side's.
    """
    pairs, unpaired = [], []
    for i, reference in enumerate(references):
        members = [mode for mode in modes if mode.label == reference.label]
        place = sum(other.label == reference.label for other in references[:i])
        if not members:
            unpaired.append(reference)
        elif place < len(members):
            pairs.append((members[place], reference))
        else:
            pairs.append((partner_of(members[0]), reference))
    return pairs, unpaired


def partner_of(mode: Mode) -> Mode:
    if mode.partner_omega_squared is None:
        return mode
    return replace(
        mode,
        omega_squared=mode.partner_omega_squared,
        partner_omega_squared=mode.omega_squared,
        shape=mode.partner_shape,
        partner_shape=mode.shape,
        doubtful=mode.partner_doubtful,
        partner_doubtful=mode.doubtful,
    )
