"""Find the in-plane stresses and the temperature along a radius."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    options.add_accuracy(parser, terms=False)
    parser.add_argument(
        "--points",
        type=int,
        default=21,
        metavar="N",
        help="the number of evenly spaced radii, including both edges (default 21)",
    )


def run(args: Namespace) -> int:
    from ..compare import stresses

    return finish(stresses(case_of(args), args.method, points=args.points, rtol=args.rtol), args)
