"""One value from a source beside ours."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeVar


@dataclass(frozen=True)
class Check:
    """`kind` says where their value is from: printed, published, or computed by another solver.

    The verdict is pass, fail, skipped, or "known difference": we miss a value that is a known
    erratum, and meet its correction.
    """

    source: str
    quantity: str
    kind: str
    method: str
    theirs: float
    ours: float | None
    difference: float | None
    tolerance: float
    verdict: str
    note: str = ""


Printed = TypeVar("Printed", bound=float)
Erratum = tuple[float, str]  # the corrected value, and what is wrong


def checks(
    source: str,
    kind: str,
    method: str,
    quantities: str | Iterable[str],
    theirs: Iterable[float],
    ours: Iterable[float | None],
    tolerance: float,
    errata: Mapping[Printed, Erratum] | None = None,
    last_digit: float = 0.0,
) -> Iterator[Check]:
    """One check for each of `theirs`. A single quantity's name is numbered by filling its {}.

    `errata` are keyed by the wrong value. A value may also be off by its `last_digit`.
    """
    theirs = list(theirs)
    known = {float(wrong): erratum for wrong, erratum in (errata or {}).items()}
    names = (
        [quantities.format(i, i + 1) for i in range(len(theirs))]
        if isinstance(quantities, str)
        else quantities
    )
    for name, given, value in zip(names, theirs, list(ours)[: len(theirs)], strict=True):
        allowed = max(tolerance, last_digit / abs(given))
        difference = None if value is None else value / given - 1
        verdict, note = (
            "pass" if difference is not None and abs(difference) <= allowed else "fail",
            "",
        )
        if verdict == "fail" and value is not None and given in known:
            corrected, note = known[given]
            if abs(value / corrected - 1) <= allowed:
                verdict = "known difference"
        yield Check(
            source=source,
            quantity=name,
            kind=kind,
            method=method,
            theirs=given,
            ours=value,
            difference=difference,
            tolerance=allowed,
            verdict=verdict,
            note=note,
        )
