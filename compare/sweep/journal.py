"""A sweep's finished points, kept on disk: memory stays flat, and a stopped sweep resumes."""

import json
import os
import shutil
import tempfile
import threading
import weakref
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from ...model import PlatecheckError
from ...model.messages import Message

Record = dict[str, Any]  # one point, as JSON holds it


class Journal:
    """One JSON line for each point. The index in memory holds only where each line starts."""

    def __init__(self, path: Path | None) -> None:
        self.path, self._starts, self._lock = path, dict[str, int](), threading.Lock()
        with self._reporting():
            if path:
                path.parent.mkdir(parents=True, exist_ok=True)
            self._file = path.open("a+b") if path else tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, _close, self._file)
            self._file.seek(0)
            start, line = 0, b"\n"
            for line in self._file:
                # A line cut short by a crash is passed over, and a failed point is tried again.
                with suppress(ValueError, TypeError, AttributeError):
                    key, record = json.loads(line)
                    if not record.get("error"):
                        self._starts[key] = start
                start += len(line)
            if not line.endswith(b"\n"):
                self._file.write(b"\n")

    def __contains__(self, key: str) -> bool:
        return key in self._starts

    def __getitem__(self, key: str) -> Record:
        with self._lock:
            self._file.seek(self._starts[key])
            return json.loads(self._file.readline())[1]

    def add(self, key: str, record: Record) -> None:
        line = json.dumps([key, record], allow_nan=False).encode() + b"\n"
        with self._reporting():
            self._file.seek(0, os.SEEK_END)
            self._file.write(line)
            self._file.flush()
            self._starts[key] = self._file.tell() - len(line)

    def release(self, keep: bool) -> None:
        """Read from a private copy from now on, as Windows cannot delete or move an open file."""
        if not self.path:
            return
        with self._reporting():
            saved, self._file = self._file, tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, _close, self._file)
            with saved:
                saved.seek(0)
                shutil.copyfileobj(saved, self._file)
        if not keep:
            with suppress(OSError):  # Another sweep of the same case may have it open.
                self.path.unlink()
            self.path = None

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            file = self.path or Message.note("sweep.temporary_file")
            problem = Message.error("sweep.cannot_save", file=file, reason=error.strerror)
            raise PlatecheckError(problem) from None


def _close(file: IO[bytes]) -> None:
    with suppress(OSError):
        file.close()
