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
    parser.add_argument(
        "--against",
        type=options.names,
        metavar="A,B,C",
        help="study these result files of your own meshes, with --method as their reference",
    )
    parser.add_argument(
        "--sizes", type=options.decimals, metavar="4,2,1", help="their element sizes"
    )
    parser.add_argument(
        "--cells", type=options.decimals, metavar="N,N,N", help="or their numbers of elements"
    )
    parser.add_argument(
        "--dimension", type=int, default=2, help="in which those were refined (default 2)"
    )
    options.add_reading(parser, "--against")
    options.add_state(parser)
    options.add_selection(parser)
    options.add_element(parser)


def run(args: Namespace) -> int:
    from ..compare import converge

    files = [options.frequency_file(args, "--against", path) for path in args.against or [None]]
    own = {key: getattr(args, key) for key in ("levels", "sizes", "cells", "dimension")}
    against = files if args.against else None
    return finish(
        converge(case_of(args), args.method, against=against, **own, **options.solving(args)), args
    )
