"""Score a method on a fixed suite of discs."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import finish


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("method", metavar="METHOD", help="a name, or FILE.py:FUNCTION")
    options.add_output(parser)
    parser.add_argument("--terms", type=int, metavar="N", help="the method's size, or its terms")
    parser.add_argument(
        "--peers",
        type=options.names,
        metavar="A,B",
        help="the methods to time beside it (default: all ours that treat the suite)",
    )


def run(args: Namespace) -> int:
    from ..compare import benchmark

    peers = {} if args.peers is None else {"peers": args.peers}
    return finish(benchmark(args.method, terms=args.terms, **peers), args)
