"""Whether a case's stress passes its material's yield strength."""

import math
from contextlib import suppress
from typing import Any

from ..model import PlatecheckError
from ..model.harmonics import running_loads

UNCHECKED = "No strength was checked: the case gives its material no yield strength."
PAST_YIELD = "Warning: The von Mises stress is"
_NEAR = 0.7  # of the strength: a first mesh's peak that is less needs no second look


def is_unchecked(case: Any) -> bool:
    is_disc = case.kind.by_harmonic and not case.nondimensional
    return bool(is_disc and not case.material.yield_strength)


def strength_warning(case: Any, rough_peak: float | None = None) -> tuple[str, ...]:
    """`rough_peak` is the largest von Mises stress on a mesh that has been solved already."""
    strength = case.kind.by_harmonic and case.is_loaded and case.material.yield_strength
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
        if peak.value <= strength:
            return ()
        size = "over" if math.isinf(peak.error) else "about"
        return (
            f"{PAST_YIELD} {size} {peak.value / 1e6:.0f} MPa at the radius "
            f"{1e3 * abs(peak.place):.4g} mm, past the yield strength of {strength / 1e6:.4g} MPa. "
            "The disc would yield, and these results take it to be elastic.",
        )
    return ("Warning: The stress could not be checked against the yield strength.",)
