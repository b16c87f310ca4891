"""Find the best tensioning band, or fit its thinning to measured frequencies."""

from argparse import ArgumentParser, Namespace

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser)
    parser.add_argument(
        "--width",
        help="of the band or a track (default: the case's, or a tenth of the blade)",
    )
    parser.add_argument(
        "--margin", metavar="20%", help="by which the thinning stays short of dishing at rest"
    )
    parser.add_argument("--stiffness", help="the rim stiffness required (default 50 N/mm)")
    parser.add_argument(
        "--measured", metavar="FILE", help="fit the thinning to these frequencies at rest instead"
    )
    parser.add_argument(
        "--fit-collar", action="store_true", help="fit the collar's angular stiffness with it"
    )
    options.add_state(parser)
    options.add_reading(parser, "--measured")


def run(args: Namespace) -> int:
    from ..compare import fit_tension, tension
    from ..model.errors import Argument, InputError

    if measured := options.frequency_file(args, "--measured"):
        return finish(
            fit_tension(
                case_of(args),
                measured,
                args.method,
                fit_collar=args.fit_collar,
                **options.solving(args),
            ),
            args,
        )
    for flag in (key for key in ("fit_collar", "at_rest", "hung_free") if getattr(args, key)):
        raise InputError(Argument(flag), "needs frequencies to fit; give --measured")
    given = options.quantities(
        args,
        width=("width", "length"),
        margin=("margin", "number"),
        required_stiffness=("stiffness", "stiffness"),
    )
    return finish(tension(case_of(args), args.method, **given), args)
