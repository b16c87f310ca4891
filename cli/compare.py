"""Judge methods, or outside frequencies, against a reference."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, method=False)
    options.add_sides(parser, "fem")
    parser.add_argument(
        "--theories",
        type=options.some_names,
        metavar="A,B",
        help="the shaft theories to judge; this is short for --methods exact:A,exact:B",
    )
    parser.add_argument(
        "--against",
        metavar="FILE",
        help="a file of results to judge: a listing, a workbook, a table, or mode shapes in a "
        ".frd, .unv, .vtu or .rst file",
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
