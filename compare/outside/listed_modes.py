"""The reference's modes that a list of frequencies could stand for."""

from collections.abc import Sequence
from dataclasses import replace

from ...methods.choice import AppliedMethod
from ...methods.selection import solve_modes
from ...model import Mode, ceilings
from ...model.results import Label, Selection, Settings, disc_label
from ..pairing import partner_of

HEADROOM = 1.2**2  # Modes are solved for up to this multiple of the highest omega^2 listed.
_SIGN_RTOL = 1e-4  # enough to tell the sign of omega^2, which is all that is asked


def lowest_modes(
    reference: AppliedMethod, settings: Settings, omega_squared: float, families: int
) -> list[Mode]:
    """All up to a level, a disc's double modes twice.

    A list that is far too high would call for hundreds. So there are no more than it takes to
    hold `families` modes with no nodal circle, past which a list without gaps cannot reach.
    """
    is_disc, most = reference.case.kind.by_harmonic, reference.case.kind.most_modes
    count = families + 1
    while True:
        modes = solve_modes(reference, Selection(count=min(count, most)), settings).modes
        stable = {m.label for m in modes if m.state == "stable" and not m.nodal_circles}
        high = modes[-1].omega_squared > max(omega_squared * HEADROOM, 0)
        if high or (is_disc and len(stable) > families) or count >= most or len(modes) < count:
            return list(modes)
        count = 2 * count + 2


def buckled_modes(reference: AppliedMethod, settings: Settings) -> list[Mode]:
    if not reference.case.has_stress:
        return []
    coarse = replace(settings, rtol=max(settings.rtol or 0, _SIGN_RTOL))
    return [mode for mode in lowest_modes(reference, coarse, 0.0, 1) if mode.state == "buckled"]


def members_by_label(
    reference: AppliedMethod, settings: Settings, labels: Sequence[Label]
) -> list[Mode]:
    """Both members of each pair."""
    if not labels:
        return []
    modes = solve_modes(reference, Selection(tuple(dict.fromkeys(labels))), settings).modes
    return [m for mode in modes for m in (mode, partner_of(mode))[: 1 + bool(mode.nodal_diameters)]]


def modes_for_labelled(
    reference: AppliedMethod, settings: Settings, values: Sequence[Mode], known: list[Mode]
) -> list[Mode]:
    """The `known` modes and those of the values' labels. Where a value has no m, they run up to
    its frequency, or until each value of that n could have a mode of its own."""
    modes = list(known)

    def add(labels: list[Label]) -> None:
        have = {mode.label for mode in modes}
        modes.extend(members_by_label(reference, settings, [x for x in labels if x not in have]))

    add([disc_label(value) for value in values])
    for m in range(1, ceilings.NODAL_CIRCLES + 1):
        more = []
        for n in {value.nodal_diameters or 0 for value in values if value.nodal_circles is None}:
            own = [v.omega_squared for v in values if v.nodal_diameters == n]
            found = [
                x.omega_squared for x in modes if x.nodal_diameters == n and x.state == "stable"
            ]
            short = len(found) < len(own) or max(found) * HEADROOM < max(own)
            more += [(n, m)] * (short and m <= len(own) + 1)
        add(more)
    return sorted(modes, key=lambda mode: mode.omega_squared)
