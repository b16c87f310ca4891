"""Running ccx in a scratch folder, within a time limit."""

import os
import shutil
import signal
import subprocess
import tempfile
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ...model import AccuracyError, InputError, NotApplicableError
from ...model.errors import Argument, require

_SECONDS = 600.0
_runs: dict[Path, "subprocess.Popen[bytes] | None"] = {}  # by their scratch folders
_registering = threading.Lock()


def find_ccx() -> str:
    found = shutil.which(os.environ.get("PLATECHECK_CCX", "ccx"))
    if found is None:
        raise NotApplicableError(
            Argument("method"),
            "calculix needs the program ccx. On Debian or Ubuntu run apt-get install "
            "calculix-ccx; elsewhere put ccx on the PATH or name it in PLATECHECK_CCX. Or use fem",
        )
    return os.path.abspath(found)


def _time_limit() -> float:
    try:
        seconds = float(os.environ.get("PLATECHECK_CCX_SECONDS", _SECONDS))
    except ValueError:
        raise InputError("PLATECHECK_CCX_SECONDS", "must be a number of seconds") from None
    require(0 < seconds < 1e6, "PLATECHECK_CCX_SECONDS", "must be between 0 and a million")
    return seconds


def run_ccx(deck: str) -> str:
    """The text of the .dat file."""
    command, seconds = [find_ccx(), "-i", "plate"], _time_limit()
    try:
        with _scratch() as folder:
            (folder / "plate.inp").write_text(deck, encoding="ascii")
            status = _run(command, folder, seconds)
            log = (folder / "plate.log").read_text(errors="replace")
            if status or "*ERROR" in log or not (folder / "plate.dat").exists():
                said = " ".join(
                    (log[log.index("*ERROR") :][:300] if "*ERROR" in log else log[-200:]).split()
                )
                raise AccuracyError(
                    f"ccx failed with status {status}: {said or 'it gave no reason'}"
                )
            return (folder / "plate.dat").read_text(errors="replace")
    except subprocess.TimeoutExpired:
        raise AccuracyError(
            f"ccx did not finish in {seconds:g} s and was stopped; PLATECHECK_CCX_SECONDS sets "
            "the limit."
        ) from None
    except OSError as error:
        raise AccuracyError(f"ccx could not be run ({error.strerror or error}).") from None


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
            # Its threaded eigen-solver is not repeatable.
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
            os.killpg(process.pid, signal.SIGKILL) if hasattr(os, "killpg") else process.kill()
        process.wait()
    shutil.rmtree(folder, ignore_errors=True)
    _runs.pop(folder, None)


def abandon_runs() -> None:
    """Stop every ccx and remove its folder, for good: the process is about to exit."""
    _registering.acquire()
    for folder in list(_runs):
        _end(folder)
