"""The command line. No numerical library is imported until a command runs."""

import argparse
import os
import re
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, redirect_stdout

from .. import __version__
from . import (
    benchmark,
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
    benchmark,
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
    """Run one command.

    Parameters
    ----------
    argv : sequence of str, optional
        The words after "platecheck". By default the process's own.

    Returns
    -------
    int
        The exit status.

    Examples
    --------
    >>> main(["new", "saw.toml"])
    Wrote saw.toml. Next: platecheck compare saw.toml
    0
    """
    words = list(sys.argv[1:] if argv is None else argv)
    args = build_parser().parse_args(words)
    quoted = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    args.command_line = quoted(["platecheck", *words])
    try:
        with _for_one_command():
            return _run(args, owns_stdout=argv is None)
    except KeyboardInterrupt as stop:
        saved = " The sweep's finished points are saved; run it again to go on." * (
            args.run is sweep.run
        )
        status = 143 if isinstance(stop, _Terminated) else 130
        return _fail(f"interrupted. Earlier results are intact.{saved}", status)


class _Terminated(KeyboardInterrupt):
    """SIGTERM, raised so that it unwinds through the same clean-up as Ctrl-C."""


def _terminate(*_: object) -> None:
    raise _Terminated


@contextmanager
def _for_one_command() -> Iterator[None]:
    """Set what the caller has left unset, and unset it afterwards."""
    with ExitStack() as undo:
        if "OPENBLAS_NUM_THREADS" not in os.environ and "numpy" not in sys.modules:
            os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Spares starting threads that would idle.
            undo.callback(os.environ.pop, "OPENBLAS_NUM_THREADS", None)
        on_main = threading.current_thread() is threading.main_thread()
        if on_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            signal.signal(signal.SIGTERM, _terminate)
            undo.callback(signal.signal, signal.SIGTERM, signal.SIG_DFL)
        yield


def _run(args: argparse.Namespace, owns_stdout: bool) -> int:
    from ..model import PlatecheckError
    from ..model.io.progress import as_command

    try:
        args.stdout = sys.stdout
        with as_command(), redirect_stdout(sys.stderr) if _may_print(args) else nullcontext():
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except PlatecheckError as error:
        from ..report.wording import error_sentence

        return _fail(error_sentence(error, flags=True), error.exit_status)
    except MemoryError:
        return _fail("ran out of memory; ask for fewer modes or a looser --rtol.", 3)
    except OSError as error:
        if owns_stdout and sys.__stdout__:  # What is buffered could not be written at exit either.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
        return 141 if isinstance(error, BrokenPipeError) else _fail(f"could not write: {error}", 3)
    except Exception as error:
        if os.environ.get("PLATECHECK_DEBUG"):
            raise
        return _fail(
            f"no trustworthy answer: the solver broke down ({type(error).__name__}: {error}). "
            "Check the case for extreme values; PLATECHECK_DEBUG=1 shows where.",
            3,
        )


def _may_print(args: argparse.Namespace) -> bool:
    """Whether a user's own code, whose printing would spoil the JSON, may run."""
    names = [getattr(args, key, None) for key in ("method", "reference")]
    names += [name for key in ("methods", "peers") for name in getattr(args, key, None) or ()]
    ours = re.compile(r"(galerkin(-[12])?|fem(-ring)?|exact|calculix)(:.*)?")
    return bool(args.json) and not all(ours.fullmatch(name) for name in names if name)


def _fail(message: str, status: int) -> int:
    printable = "".join(c if c.isprintable() else " " for c in message)
    print(f"platecheck: {printable}", file=sys.stderr)
    return status
