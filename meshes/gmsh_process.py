"""Gmsh, in a process of its own.

It has one global state, resets signal handlers, and swallows Ctrl-C. Apart, it can neither harm
the caller's process nor feel a Gmsh session there. One process serves all meshes, one at a time.
"""

import atexit
import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from ..model import AccuracyError, InputError

_LIBRARIES = "libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1"


class _Gmsh:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.process: subprocess.Popen[bytes] | None = None

    def ask(self, request: Any) -> tuple[str, Any]:
        with self.lock:
            try:
                if self.process is None or self.process.poll() is not None:
                    self._start()
                assert self.process and self.process.stdin and self.process.stdout
                pickle.dump(request, self.process.stdin)
                self.process.stdin.flush()
                return pickle.load(self.process.stdout)
            except (OSError, EOFError, pickle.UnpicklingError):
                self.stop()
                return "failed", "it stopped"
            except BaseException:  # After Ctrl-C it would still be working on this request.
                self.stop()
                raise

    def _start(self) -> None:
        self.stop()
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("gmsh_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C at a prompt is not meant for it.
        )
        assert self.process.stdin
        pickle.dump(sys.path, self.process.stdin)

    def stop(self) -> None:
        process, self.process = self.process, None
        if process:
            process.kill()
            with suppress(OSError, ValueError):
                process.communicate()

    def forget(self) -> None:
        """A forked child starts its own."""
        self.lock, self.process = threading.Lock(), None


_gmsh = _Gmsh()
stop_gmsh = atexit.register(_gmsh.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_gmsh.forget)


def meshed(drawing: dict[str, Any]) -> tuple[Any, Any]:
    """Points as x + iy, and six-node triangles, of the fields of a `gmsh_worker.Drawing`."""
    if sys.modules.get("gmsh") is None and not find_spec("gmsh"):
        mend = "run pip install gmsh, or install platecheck with its [gmsh] extra"
        raise InputError("", f"slots, holes and teeth need Gmsh; {mend}")
    outcome, result = _gmsh.ask(drawing)
    if outcome == "unloadable":
        mend = f"on Debian, apt-get install {_LIBRARIES}"
        raise InputError("", f"Gmsh lacks a system library ({result}); {mend}")
    if outcome == "failed":
        raise AccuracyError(f"Gmsh could not mesh the blade ({result}); move a cut-out.")
    return result
