"""Judge methods, or outside frequencies, against a reference."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, method=False)
    options.add_sides(parser, "fem")
    parser.add_argument(
        "--theories",
        type=options.names,
        metavar="A,B",
        help="shaft theories to judge; short for --methods exact:A,exact:B",
    )
    parser.add_argument(
        "--against",
        metavar="FILE",
        help="results to judge: a listing, workbook or table; or .frd, .unv, .vtu or .rst",
    )
    options.add_reading(parser, "--against")
    options.add_state(parser)
    options.add_selection(parser)
    options.add_accuracy(parser)
    options.add_element(parser)


def run(args: Namespace) -> int:
    from ..compare import compare

    methods = args.methods
    if args.theories:
        methods = [*(methods or ()), *(f"exact:{theory}" for theory in args.theories)]
    result = compare(
        case_of(args),
        methods,
        args.reference,
        tolerance=args.tolerance,
        against=options.frequency_file(args, "--against"),
        **options.solving(args),
    )
    return finish(result, args)
