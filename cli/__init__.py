"""The command line. No numerical library is imported until a command runs."""

import argparse
import os
import shlex
import sys
from collections.abc import Sequence

from .. import __version__
from . import (
    campbell,
    compare,
    converge,
    demo,
    export,
    limits,
    modes,
    new,
    stresses,
    sweep,
    tension,
    validate,
)

__all__ = ["main"]

_COMMANDS = (
    new,
    modes,
    stresses,
    compare,
    converge,
    sweep,
    limits,
    campbell,
    tension,
    export,
    validate,
    demo,
)


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="platecheck",
        description="Cross-validate Galerkin methods against finite elements.",
        epilog="Exit status: 0 done or within tolerance; 1 failed or undecided; 2 bad input; 3 no "
        "trustworthy answer.",
    )
    parser.add_argument("--version", action="version", version=f"platecheck {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for module in _COMMANDS:
        summary = module.__doc__ or ""
        command = commands.add_parser(
            module.__name__.rpartition(".")[2],
            help=summary,
            description=summary,
            allow_abbrev=False,
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status. `argv` defaults to the process's arguments."""
    words = list(sys.argv[1:] if argv is None else argv)
    args = build_parser().parse_args(words)
    args.command_line = shlex.join(["platecheck", *words])
    # Spares starting threads that the analyses would not use.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        return _run(args)
    except KeyboardInterrupt:
        saved = " The sweep's finished points are saved; run it again to go on." * (
            args.run is sweep.run
        )
        return _fail(f"interrupted. Earlier results are intact.{saved}", 130)


def _run(args: argparse.Namespace) -> int:
    from ..model import PlatecheckError

    try:
        status: int = args.run(args)
        sys.stdout.flush()
        return status
    except PlatecheckError as error:
        return _fail(str(error), error.exit_status)
    except MemoryError:
        return _fail("ran out of memory; ask for fewer modes or a looser --rtol.", 3)
    except OSError as error:
        # What is still buffered could not be written at exit either.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno() if sys.__stdout__ else 1)
        return 141 if isinstance(error, BrokenPipeError) else _fail(f"could not write: {error}", 3)
    except Exception as error:
        if os.environ.get("PLATECHECK_DEBUG"):
            raise
        return _fail(
            f"no trustworthy answer: the solver broke down ({type(error).__name__}: {error}). "
            "Check the case for extreme values; PLATECHECK_DEBUG=1 shows where.",
            3,
        )


def _fail(message: str, status: int) -> int:
    printable = "".join(c if c.isprintable() else " " for c in message)
    print(f"platecheck: {printable}", file=sys.stderr)
    return status
