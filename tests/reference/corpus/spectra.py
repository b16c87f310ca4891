"""The true modes of a case, solved once."""

from functools import lru_cache

from .modes import plain_modes
from .slotted import slotted_modes


@lru_cache(maxsize=256)
def true_modes(case, terms=None):
    return slotted_modes(case) if case.slot else plain_modes(case, terms)
