"""Compare at every combination of the case's [sweep] values."""

import os
from argparse import ArgumentParser, Namespace
from pathlib import Path

from . import options
from .running import case_of, finish


def add_arguments(parser: ArgumentParser) -> None:
    options.add_case(parser, method=False)
    options.add_sides(parser, "fem-ring where it applies")
    parser.add_argument(
        "--jobs",
        type=int,
        default=1,
        metavar="N",
        help="the number of local processes (default 1)",
    )
    parser.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler to run the points on"
    )
    parser.add_argument(
        "--against", metavar="FILE", help="a table to judge, with columns for the parameters"
    )
    options.add_reading(parser, "--against")
    options.add_state(parser)
    options.add_selection(parser)
    options.add_accuracy(parser)
    options.add_element(parser)


def run(args: Namespace) -> int:
    from ..compare import sweep
    from ..model.messages import Message

    if args.scheduler:
        options.warn_unused(args, Message.note("command.jobs_with_scheduler"), "jobs")
    result = sweep(
        case_of(args),
        args.methods,
        args.reference,
        tolerance=args.tolerance,
        jobs=args.jobs,
        scheduler=args.scheduler,
        save_in=args.out or _cache(),
        keep=bool(args.out),
        progress=True,
        against=options.frequency_file(args, "--against"),
        **options.solving(args),
    )
    status = finish(result, args, adopt=[result.points.file] if result.points.file else [])
    return 3 if set(result.counts) == {"error"} else status


def _cache() -> Path | None:
    """The folder in which a sweep without --out keeps its points until it has finished."""
    try:
        base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
        folder = Path(base or Path.home() / ".cache") / "platecheck"
        folder.mkdir(parents=True, exist_ok=True)
    except (OSError, RuntimeError):
        return None
    return folder if os.access(folder, os.W_OK) else None
