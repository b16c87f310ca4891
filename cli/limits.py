"""Find the critical speed, tensioning and temperature, and the rim's stiffness and force."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    parser.add_argument(
        "--measured",
        metavar="FILE",
        help="take the initial stress from these frequencies, measured at rest",
    )
    parser.add_argument(
        "--permitted", metavar="0.85", help="the permitted fraction of the critical or yield speed"
    )
    parser.add_argument("--stiffness", help="the required rim stiffness (default 50 N/mm)")
    parser.add_argument(
        "--curve",
        action="store_true",
        help="also find the rim stiffness and the critical force against the speed, as --out does",
    )
    parser.add_argument(
        "--count",
        type=int,
        metavar="N",
        help="for a shaft, the number of critical speeds of each whirl (default 8)",
    )
    parser.add_argument(
        "--strict", action="store_true", help="exit with status 1 if any state is beyond a limit"
    )
    options.add_state(parser)
    options.add_sides(parser, "fem; --methods or --reference makes the command compare the limits")
    options.add_accuracy(parser)
    options.add_reading(parser, "--measured")


def run(args: Namespace) -> int:
    is_comparison = args.methods is not None or args.reference
    return _compare(args) if is_comparison else _find(args)


def _compare(args: Namespace) -> int:
    from ..compare import compare_limits
    from ..model.errors import require
    from ..model.messages import Message

    problem = Message.error("command.not_for_comparison")
    options.refuse(args, problem, "strict", "permitted", "stiffness", "curve")
    if args.methods is not None:
        require(args.methods, "--methods", "command.no_methods")
        options.refuse(args, Message.error("command.method_with_methods"), "method")
    result = compare_limits(
        case_of(args),
        [args.method] if args.method else args.methods,
        args.reference,
        tolerance=args.tolerance,
        measured=options.frequency_file(args, "--measured"),
        **options.solving(args),
    )
    return finish(result, args)


def _find(args: Namespace) -> int:
    from ..compare import limits
    from ..model import DiscCase, ShaftCase
    from ..model.messages import Message

    options.refuse(args, Message.error("command.needs_comparison"), "tolerance")
    case = case_of(args)
    if isinstance(case, ShaftCase):
        options.refuse(args, Message.error("options.only_for_disc"), "stiffness", "curve")
    elif isinstance(case, DiscCase) and case.nondimensional:
        options.refuse(args, Message.error("command.needs_dimensions"), "stiffness")
    given = options.quantities(
        args,
        permitted_fraction=("permitted", "number"),
        required_stiffness=("stiffness", "stiffness"),
    )
    result = limits(
        case,
        args.method,
        curve=args.curve or (bool(args.out) and isinstance(case, DiscCase)),
        strict=args.strict,
        measured=options.frequency_file(args, "--measured"),
        **given,
        **options.solving(args),
    )
    return finish(result, args)
