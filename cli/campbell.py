"""Forward and backward waves against the speed."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    parser.add_argument(
        "--max-speed",
        metavar="SPEED",
        help='like "3000 rpm" (default: past the running and the lowest critical speed)',
    )
    parser.add_argument(
        "--speeds", type=int, metavar="N", help="how many (default 41; 9 for a blade)"
    )
    options.add_selection(parser, count="branches of each whirl of a shaft (default 4)")
    options.add_accuracy(parser)


def run(args: Namespace) -> int:
    from ..compare import campbell

    given = options.quantities(args, max_speed=("max-speed", "speed"))
    return finish(
        campbell(case_of(args), args.method, speeds=args.speeds, **given, **options.solving(args)),
        args,
    )
