"""Find the best tensioning band, or fit its thinning to measured frequencies."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    parser.add_argument(
        "--width",
        help="the width of the band or of one track (default: that of the case's band, or a tenth "
        "of the blade)",
    )
    parser.add_argument(
        "--margin",
        metavar="20%",
        help="how far the thinning stays below that which dishes the blade, on or off its arbor",
    )
    parser.add_argument(
        "--allow-dishing",
        action="store_true",
        help="let the blade dish off its arbor, as large saws do",
    )
    parser.add_argument("--stiffness", help="the required rim stiffness (default 50 N/mm)")
    parser.add_argument(
        "--measured",
        metavar="FILE",
        help="instead of finding a band, fit the thinning to these frequencies, measured at rest",
    )
    parser.add_argument(
        "--fit-collar",
        action="store_true",
        help="with --measured, also fit the collar's angular stiffness",
    )
    parser.add_argument(
        "--strict",
        action="store_true",
        help="with --measured, exit with status 1 unless the thinning is within its window",
    )
    options.add_state(parser)
    options.add_reading(parser, "--measured")


def run(args: Namespace) -> int:
    from ..compare import fit_tension, tension
    from ..model.messages import Message

    if measured := options.frequency_file(args, "--measured"):
        options.refuse(args, Message.error("command.not_for_fit"), "width", "margin")
        return finish(
            fit_tension(
                case_of(args),
                measured,
                args.method,
                fit_collar=args.fit_collar,
                strict=args.strict,
                allow_dishing=args.allow_dishing,
                **options.quantities(args, required_stiffness=("stiffness", "stiffness")),
                **options.solving(args),
            ),
            args,
        )
    problem = Message.error("command.needs_measured")
    options.refuse(args, problem, "fit_collar", "strict", "at_rest", "hung_free")
    given = options.quantities(
        args,
        width=("width", "length"),
        margin=("margin", "number"),
        required_stiffness=("stiffness", "stiffness"),
    )
    return finish(
        tension(case_of(args), args.method, allow_dishing=args.allow_dishing, **given), args
    )
