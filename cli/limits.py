"""Critical speeds, tensioning and temperature, and the rim's stiffness and critical force."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    parser.add_argument(
        "--measured", metavar="FILE", help="take the initial stress from frequencies at rest"
    )
    parser.add_argument(
        "--permitted", metavar="0.85", help="the permitted share of the critical or yield speed"
    )
    parser.add_argument("--stiffness", help="the rim stiffness required (default 50 N/mm)")
    parser.add_argument(
        "--curve", action="store_true", help="add stiffness and force against speed, as --out does"
    )
    parser.add_argument(
        "--count",
        type=int,
        metavar="N",
        help="critical speeds of each whirl of a shaft (default 8)",
    )
    parser.add_argument(
        "--strict", action="store_true", help="exit 1 if the case runs beyond a limit"
    )
    options.add_state(parser)
    options.add_sides(parser, "fem; giving either option compares the limits")
    options.add_accuracy(parser)
    options.add_reading(parser, "--measured")


def run(args: Namespace) -> int:
    from ..compare import compare_limits, limits
    from ..model import InputError

    case, shared = (
        case_of(args),
        {"measured": options.frequency_file(args, "--measured"), **options.solving(args)},
    )
    if args.methods or args.reference:
        if args.strict:
            raise InputError(
                "--strict", "is for one method's limits; leave out --methods and --reference"
            )
        methods = args.methods or (args.method and [args.method])
        return finish(
            compare_limits(case, methods, args.reference, tolerance=args.tolerance, **shared), args
        )
    given = options.quantities(
        args,
        permitted_fraction=("permitted", "number"),
        required_stiffness=("stiffness", "stiffness"),
    )
    return finish(
        limits(
            case,
            args.method,
            curve=args.curve or bool(args.out),
            strict=args.strict,
            **given,
            **shared,
        ),
        args,
    )
