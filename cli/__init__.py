"""The command line. No numerical library is imported until a command runs."""

import argparse
import os
import shlex
import signal
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, redirect_stdout
from typing import TYPE_CHECKING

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
    options,
    stresses,
    sweep,
    tension,
    validate,
)

if TYPE_CHECKING:
    from ..model.messages import Message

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
        epilog="The exit status is 0 if the command is done or the check passed, 1 if a check "
        "failed or is undecided, 2 for bad input, and 3 if no trustworthy answer was found.",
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
        options.refuse_repeats(command)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command.

    Parameters
    ----------
    argv : sequence of str, optional
        The words after "platecheck". By default they are taken from `sys.argv`.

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
        _report_interruption(is_sweep=args.run is sweep.run)
        return 143 if isinstance(stop, _Terminated) else 130


def _report_interruption(is_sweep: bool) -> None:
    try:
        from ..model.messages import Message

        _print_error(
            Message.error("command.sweep_interrupted" if is_sweep else "command.interrupted")
        )
    except Exception:  # A library whose import was interrupted may fail to import again.
        print("platecheck: Interrupted.", file=sys.stderr)


class _Terminated(KeyboardInterrupt):
    """SIGTERM, raised so that it unwinds through the same clean-up as Ctrl-C."""


def _terminate(*_: object) -> None:
    raise _Terminated


@contextmanager
def _for_one_command() -> Iterator[None]:
    """Set the BLAS threads and the SIGTERM handler for one command, unless they are set."""
    with ExitStack() as undo:
        if "OPENBLAS_NUM_THREADS" not in os.environ and "numpy" not in sys.modules:
            os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Further threads would only idle.
            undo.callback(os.environ.pop, "OPENBLAS_NUM_THREADS", None)
        on_main = threading.current_thread() is threading.main_thread()
        if on_main and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL:
            signal.signal(signal.SIGTERM, _terminate)
            undo.callback(signal.signal, signal.SIGTERM, signal.SIG_DFL)
        yield


def _run(args: argparse.Namespace, owns_stdout: bool) -> int:
    from ..model import PlatecheckError
    from ..model.io.progress import as_command
    from ..model.messages import Message

    try:
        args.stdout = sys.stdout
        options.check_output(args)
        with as_command(), redirect_stdout(sys.stderr) if _may_print(args) else nullcontext():
            status: int = args.run(args)
        sys.stdout.flush()
        return status
    except PlatecheckError as error:
        from ..report.wording import error_sentence

        _print_line(error_sentence(error, flags=True))
        return error.exit_status
    except MemoryError:
        _print_error(Message.error("command.out_of_memory"))
    except OSError as error:
        if (
            owns_stdout and sys.__stdout__
        ):  # Discard the buffer, or writing would fail again at exit.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        _print_error(Message.error("command.cannot_write", reason=str(error)))
    except Exception as error:
        if os.environ.get("PLATECHECK_DEBUG"):
            raise
        _print_error(
            Message.error("command.broke_down", type=type(error).__name__, text=str(error))
        )
    return 3


def _may_print(args: argparse.Namespace) -> bool:
    """Whether a user's own code, whose printing would spoil the JSON, may run."""
    names = [getattr(args, key, None) for key in ("method", "reference")]
    names += [name for key in ("methods", "peers") for name in getattr(args, key, None) or ()]
    if not (args.json and any(names)):
        return False
    from ..methods.choice import BUILT_IN_NAMES

    return any(name.partition(":")[0] not in BUILT_IN_NAMES for name in names if name)


def _print_error(message: "Message") -> None:
    _print_line(options.worded(message))


def _print_line(text: str) -> None:
    printable = "".join(c if c.isprintable() else " " for c in text)
    print(f"platecheck: {printable}", file=sys.stderr)
