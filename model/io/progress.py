"""Showing the progress of a long analysis on standard error."""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar

_QUIET = 3.0  # s before anything is shown
_ON_TERMINAL, _IN_LOG = 0.5, 10.0  # s between updates; longer in a log, which keeps every line


class _Ticker:
    def __init__(self, title: str) -> None:
        self.title, self.stage, self.step, self.done = title, "", "", threading.Event()

    def run(self) -> None:
        stream, start, pause, width = sys.stderr, time.monotonic(), _QUIET, 0
        with suppress(OSError, ValueError, AttributeError):  # Standard error may be closed.
            rewrites = stream.isatty() or "ipykernel" in sys.modules
            while not self.done.wait(pause):
                activity = ", ".join(filter(None, (self.stage, self.step))) or "solving"
                line = f"{self.title}, {time.monotonic() - start:.0f} s: {activity}"
                stream.write(f"\r{line:{width}}" if rewrites else f"{line}\n")
                stream.flush()
                pause, width = _ON_TERMINAL if rewrites else _IN_LOG, len(line)
            if rewrites and width:
                stream.write(f"\r{'':{width}}\r")


_ticker: ContextVar[_Ticker | None] = ContextVar("ticker", default=None)
_in_command = ContextVar("in_command", default=False)


def tell_stage(words: str) -> None:
    """Name the result that the analysis is now working on."""
    if ticker := _ticker.get():
        ticker.stage, ticker.step = words, ""


def tell_step(words: str) -> None:
    """Say how far the current stage has come."""
    if ticker := _ticker.get():
        ticker.step = words


@contextmanager
def as_command() -> Iterator[None]:
    """Mark the enclosed code as run from the command line, where progress is shown."""
    token = _in_command.set(True)
    try:
        yield
    finally:
        _in_command.reset(token)


@contextmanager
def shown(title: str, has_own_bar: bool = False) -> Iterator[None]:
    """Show progress while the enclosed code runs in a command, at a prompt or in a notebook.

    Nothing is shown inside another program or another analysis.
    """
    is_watched = _in_command.get() or hasattr(sys, "ps1") or "ipykernel" in sys.modules
    if _ticker.get() or not is_watched or os.environ.get("PLATECHECK_PROGRESS") == "0":
        yield
        return
    token = _ticker.set(ticker := _Ticker(title))
    thread = threading.Thread(target=ticker.run, daemon=True)
    try:
        if not has_own_bar:
            thread.start()
        yield
    finally:
        ticker.done.set()
        _ticker.reset(token)
        if thread.is_alive():
            thread.join()
