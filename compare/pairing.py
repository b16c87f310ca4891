"""Pairing modes one to one: by their labels, or for a bare list by their order."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model import Mode

Pair = tuple[Mode, Mode]  # a method's mode and the reference's
_GAP = 0.15  # Leaving a mode out costs as much as a pair this far apart, in ln f.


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
    )


def in_order(
    modes: Sequence[Mode], references: Sequence[Mode]
) -> tuple[list[Pair], list[Mode], list[Mode]]:
    """The order-keeping pairing of least total ln-distance, and what each side has left.

    Skipping the second member of a double mode is free, so a list may give it once or twice.
    """
    floor = 1e-8 * max(mode.omega_squared for mode in (*modes, *references))
    ours, theirs = (
        np.log([max(m.omega_squared, 0) + floor for m in side]) / 2 for side in (references, modes)
    )
    labels = [reference.label for reference in references]
    cost = np.full((len(modes) + 1, len(references) + 1), np.inf)
    came_from = {}
    cost[0, 0] = 0
    for i, j in np.ndindex(cost.shape):
        options = [(cost[i - 1, j] + 2 * _GAP, (i - 1, j))] if i else []
        if j:
            free = (
                i == len(modes)
                or labels[j - 1] in labels[: j - 1]
                or references[j - 1].state != "stable"
            )
            options.append((cost[i, j - 1] + (0 if free else _GAP), (i, j - 1)))
        if i and j and modes[i - 1].whirl in (None, references[j - 1].whirl):
            distance = (
                0
                if references[j - 1].rigid and theirs[i - 1] < ours.max() - 6
                else abs(theirs[i - 1] - ours[j - 1])
            )
            options.append((cost[i - 1, j - 1] + distance, (i - 1, j - 1)))
        if options:
            cost[i, j], came_from[i, j] = min(options)
    matched: dict[int, int] = {}
    place = (len(modes), len(references))
    while place in came_from:
        before, place = place, came_from[place]
        if before == (place[0] + 1, place[1] + 1):
            matched[place[0]] = place[1]
    used = {labels[j] for j in matched.values()}
    below = references[: max(matched.values(), default=0)]
    return (
        [(modes[i], references[j]) for i, j in sorted(matched.items())],
        [mode for i, mode in enumerate(modes) if i not in matched],
        list({mode.label: mode for mode in below if mode.label not in used}.values()),
    )
