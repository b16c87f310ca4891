"""Compare the Galerkin methods with the 2-D plate on Vlasov's spinning, heated saw."""

from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import TYPE_CHECKING

from . import options
from .running import finish

if TYPE_CHECKING:
    from ..compare import Comparison


def add_arguments(parser: ArgumentParser) -> None:
    options.add_output(parser)


def run(args: Namespace) -> int:
    from ..compare import compare
    from ..model import load_example

    result = compare(load_example("vlasov"), ["galerkin-1", "galerkin-2", "galerkin"], "fem")
    # The demo shows that the short series miss the tolerance. Only the converged series must pass.
    agrees = all(row.verdict == "pass" for row in result.rows if row.method == "galerkin")
    finish(replace(result, finding=_finding(result) if agrees else ""), args)
    return int(not agrees)


def _finding(result: "Comparison") -> str:
    from ..compare.verdicts import ModeRow
    from ..model.messages import Message, Sentence

    def size(row: ModeRow) -> float:
        return abs(row.discrepancy or 0.0)

    rows = [row for row in result.rows if isinstance(row, ModeRow)]
    two_terms = [row for row in rows if row.method == "galerkin-2"]
    worst = max(two_terms, key=size)
    finding = Message.note(
        "command.demo_finding",
        tolerance=result.tolerance,
        passed=[row.subject for row in two_terms if row.verdict == "pass"],
        worst=size(worst),
        worst_mode=worst.subject,
        converged_percent=100 * max(size(row) for row in rows if row.method == "galerkin"),
    )
    return Sentence(finding)
