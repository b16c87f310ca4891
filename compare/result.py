"""The result of a comparison, and how it follows from its record."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from ..methods.analysis import Result
from ..model import Case, Mode
from .accounting.record import Entry, Fate, notes_of, outcome
from .diagnosis.search import Explanation
from .outside.shapes import ComparedShapes
from .verdicts import ModeRow, QuantityRow


@dataclass(frozen=True)
class Unpaired:
    """A mode that one side has and the other lacks."""

    source: str
    missing_from: str
    frequency_hz: float | None
    nodal_diameters: int | None
    nodal_circles: int | None


@dataclass(frozen=True)
class Comparison(Result):
    """The result of `compare` and of `compare_limits`.

    Attributes
    ----------
    case : Case
        The case that was compared.
    reference, tolerance : str, float
        The reference's name, and the relative tolerance.
    verdict : {"pass", "fail", "undecided"}
        The verdict on the whole comparison.
    rows : tuple
        One for each method and mode or quantity, with the fields of the JSON. Frequencies are in
        Hz.
    notes : tuple of str
        What a reader of the numbers should know.
    pairing, unpaired : str or None, tuple
        How the modes were paired, and those that only one side has.
    reference_modes : tuple of Mode
        The reference's modes, with their shapes.
    uniform_grading_range : (float, float) or None
        For a bushing: the gradings between which a uniform material is within the tolerance.
    judged, asked : int
        How many modes or values got a verdict other than undecided, and of how many.
    alternative : tuple
        The rows of a pairing that fits about as well, and gives another verdict.
    explanations : tuple
        Where outside frequencies fail: each usual `mistake` that would give them, with its `text`
        and the relative `residual` that it leaves.
    shapes : object or None
        For a file with shapes: the `placement` of its disc, the modes `set_aside`, and the `mac`
        matrix of its modes' `numbers` by the reference's `subjects`.
    finding : str
        If set, a report opens with it in place of the verdict.
    record : tuple
        What became of every value and every reference mode in its range. Each entry has a `fate`
        (paired, excluded or unexplained) and a `reason`. The verdict follows from these alone.

    Examples
    --------
    >>> result = compare(load_example("zhodzishsky"), ["galerkin"], diameters=[0, 1])
    >>> result.verdict, result.judged, result.asked
    ('pass', 2, 2)
    """

    case: Case
    reference: str
    tolerance: float
    verdict: str
    rows: tuple[ModeRow | QuantityRow, ...]
    notes: tuple[str, ...] = ()
    pairing: str | None = None
    unpaired: tuple[Unpaired, ...] = ()
    reference_modes: tuple[Mode, ...] = field(default=(), repr=False)
    # For a bushing: the gradings between which a uniform material is within the tolerance.
    uniform_grading_range: tuple[float | None, float | None] | None = None
    judged: int = 0  # how many modes or quantities got a verdict other than undecided
    asked: int = 0  # of how many, counting each once for each method
    alternative: tuple[ModeRow, ...] = ()
    explanations: tuple[Explanation, ...] = ()
    shapes: ComparedShapes | None = field(default=None, repr=False, compare=False)
    finding: str = ""
    record: tuple[Entry, ...] = field(default=(), repr=False, compare=False)


def concluded(result: Comparison, entries: Iterable[Entry]) -> Comparison:
    """The comparison with more entries in its record, and all that follows from the record."""
    record = (*result.record, *entries)
    verdict, judged, asked = outcome(record)
    unexplained = (entry for entry in record if entry.fate is Fate.UNEXPLAINED)
    return replace(
        result.with_messages(*notes_of(record)),
        record=record,
        rows=tuple(entry.row for entry in record if entry.row),
        unpaired=tuple(_unpaired(e, result.reference) for e in unexplained if e.value or e.mode),
        verdict=verdict,
        judged=judged,
        asked=asked,
    )


def entries_of(rows: Iterable[QuantityRow]) -> list[Entry]:
    """The record of stresses or limits, which both sides have by name."""
    return [Entry(source=row.method, fate=Fate.PAIRED, row=row) for row in rows]


def _unpaired(entry: Entry, reference: str) -> Unpaired:
    mode = entry.value or entry.mode
    assert mode
    return Unpaired(
        source=entry.source if entry.value else reference,
        missing_from=reference if entry.value else entry.source,
        frequency_hz=mode.frequency_hz,
        nodal_diameters=mode.nodal_diameters,
        nodal_circles=mode.nodal_circles,
    )
