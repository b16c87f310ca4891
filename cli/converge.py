"""Refine the mesh or the series, and report the orders and the grid convergence index."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    parser.add_argument(
        "--levels", type=int, metavar="N", help="the number of levels (default 4, or 3 for a blade)"
    )
    parser.add_argument(
        "--terms", type=int, metavar="N", help="the first size for your own function"
    )
    parser.add_argument(
        "--against",
        type=options.some_names,
        metavar="A,B,C",
        help="study these result files of your own meshes, with --method as their reference",
    )
    parser.add_argument(
        "--sizes", type=options.decimals, metavar="4,2,1", help="the element size of each mesh"
    )
    parser.add_argument(
        "--cells",
        type=options.decimals,
        metavar="N,N,N",
        help="the number of elements of each mesh, instead of --sizes",
    )
    parser.add_argument(
        "--dimension",
        type=int,
        default=2,
        help="with --cells, the number of directions in which the meshes were refined (default 2)",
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
