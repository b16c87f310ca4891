"""The record of a method's modes, which come with their labels."""

from collections.abc import Sequence
from dataclasses import replace

from ...methods.pairing.order import Prior
from ...methods.pairing.pairs import other_member, pair
from ...model import Case, Mode
from ...model.messages import Message
from ...model.shapes import FieldShape
from ..mac import mac
from ..verdicts import mode_row
from .record import Entry
from .rules import Paired, Terms, account

_ONLY_SHAPE = 0.9  # Two mass-orthogonal modes cannot both have this MAC with a third.


def method_record(
    case: Case,
    name: str,
    found: Sequence[Mode],
    references: Sequence[Mode],
    tolerance: float,
    lists_members: bool = False,
) -> list[Entry]:
    """An entry for each of the reference's modes, in their order.

    Unless `lists_members`, the reference lists a split pair once, and its worse member is judged.
    Where a label is doubtful, only a 2-D mode of the same shape is judged against it.
    """
    by_shape = _found_by_shape(case, found, references)
    values, candidates = list(by_shape.values()), [(k,) for k in by_shape]
    labelled = list[tuple[int, ...]]()
    for mode in found:
        own = [k for k, m in enumerate(references) if m.label == mode.label and k not in by_shape]
        is_listed_once = sum(other.label == mode.label for other in found) < len(own)
        for member in (mode, other_member(mode)) if is_listed_once else (mode,):
            if member not in by_shape.values():
                values.append(member)
                labelled.append(tuple(own))
    pairing = pair(values, references, [*candidates, *labelled], prior=Prior(is_certain=True))

    def refine(entry: Entry, i: int, k: int) -> Entry:
        value, mode = values[i], references[k]
        if not lists_members and k not in by_shape:
            value, mode = _further_members(value, mode)
        row = mode_row(name, value, mode, tolerance, mac(case, value, mode))
        if k in by_shape:
            return replace(entry, row=replace(row, doubtful=True))
        if value.doubtful or mode.doubtful:
            row = replace(row, doubtful=True, verdict="undecided")
            return replace(entry, row=row, reason=Message.note("record.doubtful_label"))
        return replace(entry, value=value, mode=mode, row=row)

    paired = Paired(
        source=name, values=values, modes=references, pairing=pairing, is_method=True, refine=refine
    )
    record = account(paired, Terms(tolerance, references))[0]
    places = [len(references) if k is None else k for k in pairing.partners]
    ordered = [entry for _, entry in sorted(zip(places, record), key=lambda item: item[0])]
    return [replace(entry, number=None) for entry in (*ordered, *record[len(values) :])]


def _found_by_shape(
    case: Case, found: Sequence[Mode], references: Sequence[Mode]
) -> dict[int, Mode]:
    """For each reference mode whose label is in doubt, the method's mode that has its shape."""
    members = [m for mode in found for m in (mode, other_member(mode))]
    fields = [member for member in members if isinstance(member.shape, FieldShape)]
    matches = {}
    for k, reference in enumerate(references):
        if reference.doubtful or any(m.doubtful and m.label == reference.label for m in members):
            macs = [mac(case, member, reference) or 0.0 for member in fields]
            if max(macs, default=0.0) > _ONLY_SHAPE:
                matches[k] = fields[macs.index(max(macs))]
    return matches


def _further_members(mode: Mode, reference: Mode) -> tuple[Mode, Mode]:
    """Of two pairs, the members that disagree most."""
    if mode.partner_omega_squared is not None and reference.partner_omega_squared is not None:
        # Both pairs are split: lower meets lower, and upper meets upper.
        options = [(mode, reference), (other_member(mode), other_member(reference))]
        return max(options, key=lambda pair: abs(pair[0].omega_squared / pair[1].omega_squared - 1))
    options = [
        (a, b) for a in (mode, other_member(mode)) for b in (reference, other_member(reference))
    ]
    return max(options, key=lambda pair: abs(pair[0].omega_squared - pair[1].omega_squared))
