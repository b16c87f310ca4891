"""Refine the mesh or the series, and report orders and the GCI."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    parser.add_argument(
        "--levels", type=int, metavar="N", help="how many (default 4; 3 for a blade)"
    )
    parser.add_argument("--terms", type=int, metavar="N", help="the first size of your function")
    options.add_selection(parser)
    options.add_element(parser)


def run(args: Namespace) -> int:
    from ..compare import converge

    return finish(
        converge(case_of(args), args.method, levels=args.levels, **options.solving(args)), args
    )
