"""Compare the Galerkin methods with the 2-D plate on Vlasov's spinning, heated saw."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import finish, say


def add_arguments(parser: ArgumentParser) -> None:
    options.add_output(parser)


def run(args: Namespace) -> int:
    from ..compare import compare
    from ..model import load_example

    result = compare(load_example("vlasov"), ["galerkin-1", "galerkin-2", "galerkin"], "fem")
    finish(result, args)
    # That the short series miss the tolerance is the finding. Only the converged one must pass.
    agrees = all(row.verdict == "pass" for row in result.rows if row.method == "galerkin")
    if agrees and not args.json:
        say("The demo is done: the two sides agree once the series has converged.")
    return int(not agrees)
