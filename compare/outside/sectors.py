"""Models with cyclic symmetry. Under the index k, N sectors have the modes with n = +-k mod N."""

import math
from collections.abc import Iterable, Iterator, Sequence

from ...model import DiscCase, Mode
from ...model.messages import Message
from ...model.results import folded

WHOLE = 10**6  # so many sectors that each index is the number of nodal diameters itself
_MOST_SECTORS = 120  # A model of more has no two modes of one index among the lowest few hundred.


def sector_counts(case: DiscCase, indices: Iterable[int]) -> list[int]:
    """The numbers of sectors that a model of the case with these indices could have, most first."""
    least = max(2, 2 * max(indices, default=0))
    if symmetry := math.gcd(*(group.count for group in case.cutouts.values())):
        return [count for count in range(symmetry, least - 1, -1) if symmetry % count == 0]
    return [WHOLE, *range(_MOST_SECTORS, least - 1, -1)]


def agreeing_count(case: DiscCase, labelled: Sequence[tuple[int, int]]) -> int | None:
    """The most sectors with which each (nodal diameters, index) agrees, if any number does."""
    counts = sector_counts(case, (index for _, index in labelled))
    return next((c for c in counts if all(folded(n, c) == k for n, k in labelled)), None)


def index_of(mode: Mode, sectors: int) -> int:
    return folded(mode.nodal_diameters or 0, sectors)


def has_real_modes(index: int, sectors: int) -> bool:
    """Whether an index's modes are standing waves, so that each member of a pair is one mode."""
    return 2 * index % sectors == 0


def index_gaps(indices: Iterable[int]) -> Iterator[Message]:
    """A solver computes a range of indices, so a gap in its output is a step that was lost."""
    present = set(indices)
    if lacking := sorted(set(range(min(present), max(present))) - present):
        yield Message.note("record.index_missing", indices=lacking)
