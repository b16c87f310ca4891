"""Running ccx in a scratch folder, within a time limit."""

import math
import os
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...model import AccuracyError, NotApplicableError
from ...model.errors import Argument, require
from ...model.messages import Message

_SECONDS = 600.0
_runs: dict[Path, "subprocess.Popen[bytes] | None"] = {}  # by their scratch folders
_registering = threading.Lock()


def find_ccx() -> str:
    found = shutil.which(os.environ.get("PLATECHECK_CCX", "ccx"))
    if found is None:
        raise NotApplicableError(Argument("method"), Message.error("calculix.not_installed"))
    return os.path.abspath(found)


def _time_limit() -> float:
    try:
        seconds = float(os.environ.get("PLATECHECK_CCX_SECONDS", _SECONDS))
    except ValueError:
        seconds = math.nan
    require(0 < seconds < 1e6, "PLATECHECK_CCX_SECONDS", "calculix.bad_time_limit")
    return seconds


def run_ccx(deck: str) -> str:
    """Run ccx on a deck, and return the text of its .dat file."""
    command, seconds = [find_ccx(), "-i", "plate"], _time_limit()
    try:
        with _scratch() as folder:
            (folder / "plate.inp").write_text(deck, encoding="ascii")
            status = _run(command, folder, seconds)
            log = (folder / "plate.log").read_text(errors="replace")
            if status or "*ERROR" in log or not (folder / "plate.dat").exists():
                raise _failure(status, log)
            return (folder / "plate.dat").read_text(errors="replace")
    except subprocess.TimeoutExpired:
        raise AccuracyError(Message.error("calculix.timed_out", seconds=seconds)) from None
    except OSError as error:
        detail = error.strerror or str(error)
        raise AccuracyError(Message.error("calculix.cannot_run", detail=detail)) from None


def _failure(status: int, log: str) -> AccuracyError:
    """The error for a failed run. It quotes the first error in the log, or else the log's end."""
    excerpt = log[log.index("*ERROR") :][:300] if "*ERROR" in log else log[-200:]
    if output := " ".join(excerpt.split()):
        return AccuracyError(Message.error("calculix.failed", status=status, output=output))
    return AccuracyError(Message.error("calculix.failed_silently", status=status))


@contextmanager
def _scratch() -> Iterator[Path]:
    with _registering:
        folder = Path(tempfile.mkdtemp(prefix="platecheck-"))
        _runs[folder] = None
    try:
        yield folder
    finally:
        _end(folder)


def _run(command: list[str], folder: Path, seconds: float) -> int:
    with (folder / "plate.log").open("wb") as log, _registering:
        _runs[folder] = process = subprocess.Popen(
            command,
            cwd=folder,
            # With several threads, the eigensolver of ccx does not give repeatable results.
            env=os.environ | {"OMP_NUM_THREADS": "1"},
            stdin=subprocess.DEVNULL,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
    return process.wait(seconds)


def _end(folder: Path) -> None:
    process = _runs.get(folder)
    if process and process.poll() is None:
        with suppress(ProcessLookupError):
            if hasattr(os, "killpg"):
                os.killpg(process.pid, signal.SIGKILL)
            else:  # Windows
                process.kill()
        process.wait()
    shutil.rmtree(folder, ignore_errors=True)
    _runs.pop(folder, None)


def abandon_runs() -> None:
    """Stop every ccx and remove its folder, before the process exits. No later run can start."""
    _registering.acquire()
    for folder in list(_runs):
        _end(folder)
