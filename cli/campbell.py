"""Plot the frequencies of the forward and backward waves against the speed."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    parser.add_argument(
        "--max-speed",
        metavar="SPEED",
        help='the highest speed, like "3000 rpm" (default: above both the running speed and the '
        "lowest critical speed)",
    )
    parser.add_argument(
        "--speeds",
        type=int,
        metavar="N",
        help="the number of speeds (default 41, or 9 for a blade)",
    )
    options.add_selection(
        parser, count="for a shaft, the number of branches of each whirl (default 4)"
    )
    options.add_accuracy(parser)


def run(args: Namespace) -> int:
    from ..compare import campbell

    given = options.quantities(args, max_speed=("max-speed", "speed"))
    return finish(
        campbell(case_of(args), args.method, speeds=args.speeds, **given, **options.solving(args)),
        args,
    )
