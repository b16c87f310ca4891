"""Checking whether a case's stress exceeds its material's yield strength."""

import math
from contextlib import suppress

from ..model import Case, DiscCase, PlatecheckError
from ..model.harmonics import running_loads
from ..model.messages import Message

UNCHECKED = Message.note("strength.not_given")
YIELD_CODES = ("strength.exceeded", "strength.exceeded_unconverged")
# If the peak stress on a coarse mesh is below this fraction of the strength, it is not refined.
_NEAR = 0.7


def is_unchecked(case: Case) -> bool:
    """Whether the case is a real disc whose material has no yield strength to check against."""
    if not isinstance(case, DiscCase) or case.nondimensional:
        return False
    return not case.material.yield_strength


def strength_warning(case: Case, rough_peak: float | None = None) -> tuple[Message, ...]:
    """The warning for a stress above the yield strength, if there is such a stress.

    A note follows if that check had to leave out sharp corners.

    `rough_peak` is the largest von Mises stress on a mesh that has been solved already.
    """
    if not isinstance(case, DiscCase) or not case.is_loaded:
        return ()
    strength = case.material.yield_strength
    if not strength or (rough_peak is not None and rough_peak < _NEAR * strength):
        return ()
    from ..fem.strength import ring_stresses, settled_peak

    loads = running_loads(case)
    if case.is_plain and ring_stresses(case, level=0).von_mises(loads).max() < _NEAR * strength:
        return ()
    with suppress(PlatecheckError):
        peak = settled_peak(
            case, lambda s: (float(s.von_mises(loads).max()), loads), _NEAR * strength
        )
        notes = (Message.note("strength.corners_left_out"),) if peak.has_corners else ()
        if peak.value <= strength:
            return notes
        is_converged = math.isfinite(peak.error)
        return (
            Message.warning(
                "strength.exceeded" if is_converged else "strength.exceeded_unconverged",
                stress_pa=peak.value,
                radius_m=abs(peak.place),
                strength_pa=strength,
            ),
            *notes,
        )
    return (Message.warning("strength.not_found"),)
