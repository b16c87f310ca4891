"""Score a method on a fixed suite of discs."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import finish


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "method", metavar="METHOD", help="the name of a method, or FILE.py:FUNCTION"
    )
    options.add_output(parser)
    parser.add_argument(
        "--terms",
        type=int,
        metavar="N",
        help="the number of terms, or the size for your own method",
    )
    parser.add_argument(
        "--peers",
        type=options.names,
        metavar="A,B",
        help="the methods to compare it with (default: all built-in methods that treat the suite)",
    )


def run(args: Namespace) -> int:
    from ..compare import benchmark

    peers = {} if args.peers is None else {"peers": args.peers}
    return finish(benchmark(args.method, terms=args.terms, **peers), args)
