"""Judging frequencies from another solver or a tap test."""

from dataclasses import dataclass, replace

from ..methods.choice import Chosen
from ..methods.selection import solve_modes
from ..model import DiscCase, InputError, Measurement, Mode, ceilings
from ..model.measurements import Frequencies, as_mode, frequencies_from, with_circles
from ..model.results import Selection, Settings, disc_label
from .pairing import Pair, in_order, partner_of


@dataclass(frozen=True)
class Matched:
    name: str
    how: str
    pairs: list[Pair]
    spare: list[Mode]  # the file's frequencies that found no mode
    missed: list[Mode]  # the reference's modes that the file lacks
    references: tuple[Mode, ...]


def match_outside(source: Frequencies, reference: Chosen, settings: Settings) -> Matched:
    name, measurements = frequencies_from(source)
    labelled = [m for m in measurements if m.nodal_diameters is not None]
    if labelled and isinstance(reference.case, DiscCase):
        matched = _by_diameters(name, labelled, reference, settings)
        bare = [as_mode(m) for m in measurements if m.nodal_diameters is None]
        return replace(matched, spare=matched.spare + bare)
    modes = sorted(map(as_mode, measurements), key=lambda mode: mode.omega_squared)
    is_disc = isinstance(reference.case, DiscCase)
    most = ceilings.MODE_COUNT if is_disc else ceilings.SHAFT_MODE_COUNT
    if len(modes) > most:
        raise InputError("", f"lists {len(modes)} frequencies; the limit is {most}", name)
    for count in (len(modes) + 3, 2 * len(modes) + 6, 4 * len(modes) + 12):
        references = solve_modes(reference, Selection(count=min(count, most)), settings).modes
        if references[-1].omega_squared > 1.2 * modes[-1].omega_squared:
            break
    how = (
        "in ascending order, each with the nearest mode that keeps the order; a double mode may be "
        "listed once or twice. No shapes were compared, so a nodal_diameters column is surer"
    )
    return Matched(name, how, *in_order(modes, references), references)


def _by_diameters(
    name: str, measurements: list[Measurement], reference: Chosen, settings: Settings
) -> Matched:
    modes = with_circles(measurements)
    labels = sorted({disc_label(mode) for mode in modes})
    labels = [label for label in labels if label[1] <= ceilings.NODAL_CIRCLES]
    references = solve_modes(reference, Selection(tuple(labels)), settings).modes
    pairs, spare = [], [mode for mode in modes if mode.label not in labels]
    for lower in references:
        own = [mode for mode in modes if mode.label == lower.label]
        members = [lower, partner_of(lower)] if lower.nodal_diameters else [lower]
        if len(own) == 1:  # A tap test may have caught either member of a split pair.
            members.sort(key=lambda member: abs(member.omega_squared - own[0].omega_squared))
        pairs += list(zip(own, members))
        spare += own[len(members) :]
    how = "by nodal diameters and circles; where circles are not given they count upwards from 0"
    return Matched(name, how, pairs, spare, [], references)
