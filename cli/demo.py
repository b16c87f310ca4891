"""Compare the Galerkin methods with the 2-D plate on Vlasov's spinning, heated saw."""

from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from . import options
from .running import finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_output(parser)


def run(args: Namespace) -> int:
    from ..compare import compare
    from ..model import load_example

    result = compare(load_example("vlasov"), ["galerkin-1", "galerkin-2", "galerkin"], "fem")
    # That the short series miss the tolerance is the finding. Only the converged one must pass.
    agrees = all(row.verdict == "pass" for row in result.rows if row.method == "galerkin")
    finish(replace(result, finding=_finding(result.rows) if agrees else ""), args)
    return int(not agrees)


def _finding(rows: Sequence[Any]) -> str:
    own = [row for row in rows if row.method == "galerkin-2"]
    held = [row.subject for row in own if row.verdict == "pass"]
    worst = max(own, key=lambda row: abs(row.discrepancy))
    converged = max(abs(row.discrepancy) for row in rows if row.method == "galerkin")
    return (
        "On Vlasov's saw, his two-term method is within 5% of finite elements for "
        f"{', '.join(held)}, and {abs(worst.discrepancy):.0%} off at {worst.subject}. The "
        f"converged series agrees with them to {100 * converged:.1g}%."
    )
