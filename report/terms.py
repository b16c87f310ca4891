"""A line on each term and each method that a report uses."""

from collections.abc import Iterator
from typing import Any

from ..methods.registry import METHODS
from .document import Document

# By the keys of the columns that call for it.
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
        "The value over the reference's, less one.",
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
        "The grid convergence index of Celik and others (2008): a band round the finest value, "
        "relative to it, in which the exact one should lie.",
    ),
    ("whirl",): ("whirl", "Forward if the bent shaft orbits the way it spins, and else backward."),
}
_OF_DISCS = ("n", "m")


def terms(result: Any, document: Document) -> Iterator[tuple[str, str]]:
    case = getattr(result, "case", None)
    keys = {column.key for table in document.tables for column in table.columns}
    is_disc = case is None or case.kind.by_harmonic
    for columns, (term, line) in _TERMS.items():
        is_used = keys & set(columns) or (term in _OF_DISCS and document.analysis != "stresses")
        if is_used and (is_disc or term not in _OF_DISCS):
            yield term, line
    for name in document.methods:
        own, _, theory = name.partition(":")
        kind = case.kind if case else METHODS[0].kind
        summary = next((m.summary for m in METHODS if m.name == own and m.kind is kind), None)
        if summary:
            yield name, summary + f", with the theory {theory}" * bool(theory) + "."
        else:
            yield name, "Your own: a method, or the results of another solver or of a test."
