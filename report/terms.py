"""A line on each term and each method that a report uses."""

from collections.abc import Iterator

from ..methods.registry import METHODS
from ..model import Case, DiscCase
from .document import Document

# Each term is explained if a table has one of these columns.
_TERMS = {
    ("nodal_diameters", "subject"): (
        "n",
        "The number of nodal diameters: the straight lines through the centre that stay still. "
        "From n = 1, a mode is a pair of shapes of one frequency, unless cut-outs split it.",
    ),
    ("nodal_circles", "subject"): (
        "m",
        "The number of nodal circles: the mode's rank among those of its n, from 0.",
    ),
    ("mac",): (
        "MAC",
        "The modal assurance criterion: 1 for the same shape and 0 for unrelated ones. It is "
        "weighted by the mass, and takes a pair as one.",
    ),
    ("discrepancy", "worst_discrepancy"): (
        "discrepancy",
        "(value - reference) / reference",
    ),
    ("frequency_error_hz", "reference_error_hz", "reference_error", "error_rpm"): (
        "error",
        "The estimated error of the discretisation. A value is shown down to its error's first "
        "digit. It does not cover the inputs.",
    ),
    ("validation_uncertainty_hz",): (
        "uncertainty",
        "The standard uncertainties of the inputs, the reference and the measurement, combined "
        "as a root sum of squares in the manner of ASME V&V 20. A discrepancy within it is not "
        "resolvable.",
    ),
    ("gci",): (
        "GCI",
        "The grid convergence index of Celik and others (2008): a band around the finest value, "
        "relative to it, in which the exact one should lie.",
    ),
    ("whirl",): (
        "whirl",
        "Forward if the bent shaft orbits the way it spins, and backward otherwise.",
    ),
}
_OF_DISCS = ("n", "m")


def terms(case: Case | None, document: Document) -> Iterator[tuple[str, str]]:
    keys = {column.key for table in document.tables for column in table.columns}
    is_disc = case is None or isinstance(case, DiscCase)
    for columns, (term, line) in _TERMS.items():
        is_used = keys & set(columns) or (term in _OF_DISCS and document.analysis != "stresses")
        if is_used and (is_disc or term not in _OF_DISCS):
            yield term, line
    for name in document.methods:
        own, _, theory = name.partition(":")
        kind = case.kind if case else METHODS[0].kind
        summary = next((m.summary for m in METHODS if m.name == own and m.kind is kind), None)
        if summary:
            yield name, f"{summary}, with the theory {theory}." if theory else f"{summary}."
        else:
            yield name, "Your own method, or the results of another solver or of a test."
