"""Gmsh, in a process of its own.

Gmsh has one global state, resets signal handlers, and swallows Ctrl-C. In a separate process it
cannot harm the caller, and is not affected if the caller uses Gmsh too. One process serves all
meshes, one at a time.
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
from typing import assert_never

from ..model import AccuracyError, InputError
from ..model.messages import Message
from ..model.schema import Array
from .gmsh_worker import Answer, Drawing, Outcome

_LIBRARIES = "libglu1-mesa libgl1 libxcursor1 libxft2 libxinerama1 libgomp1"
# A usual blade takes Gmsh a second or two. An outline that it cannot fill may take for ever.
TIME_LIMIT_S = 120.0


class MeshingTimeError(AccuracyError):
    """Gmsh reached its time limit, so it is of no use to try again with other sizes."""


class _Gmsh:
    def __init__(self) -> None:
        self.lock = threading.Lock()
        self.process: subprocess.Popen[bytes] | None = None

    def ask(self, drawing: Drawing) -> Answer:
        with self.lock:
            is_late = threading.Event()
            timer = threading.Timer(TIME_LIMIT_S, self._interrupt, [is_late])
            try:
                if self.process is None or self.process.poll() is not None:
                    self._start()
                assert self.process and self.process.stdin and self.process.stdout
                timer.start()
                pickle.dump(drawing._asdict(), self.process.stdin)
                self.process.stdin.flush()
                outcome, *values = pickle.load(self.process.stdout)
                return Answer(Outcome(outcome), *values)
            except (OSError, EOFError, pickle.UnpicklingError):
                self.stop()
                return Answer(Outcome.TIMED_OUT if is_late.is_set() else Outcome.STOPPED)
            except BaseException:  # After Ctrl-C, Gmsh would go on working on this drawing.
                self.stop()
                raise
            finally:
                timer.cancel()

    def _interrupt(self, is_late: threading.Event) -> None:
        is_late.set()
        if process := self.process:
            process.kill()

    def _start(self) -> None:
        self.stop()
        self.process = subprocess.Popen(
            [sys.executable, "-P", str(Path(__file__).with_name("gmsh_worker.py"))],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # Ctrl-C at a prompt must not reach Gmsh.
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
        """Drop the parent's Gmsh process after a fork, so that the child starts its own."""
        self.lock, self.process = threading.Lock(), None


_gmsh = _Gmsh()
stop_gmsh = atexit.register(_gmsh.stop)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_gmsh.forget)


def meshed(drawing: Drawing) -> tuple[Array, Array]:
    """The points as x + iy, and the six-node triangles, of Gmsh's mesh of a drawing."""
    if sys.modules.get("gmsh") is None and not find_spec("gmsh"):
        raise InputError("", Message.error("meshing.gmsh_missing"))
    outcome, mesh, detail = _gmsh.ask(drawing)
    match outcome:
        case Outcome.MESHED:
            assert mesh
            return mesh
        case Outcome.NOT_LOADED:
            problem = Message.error("meshing.gmsh_not_loaded", detail=detail, packages=_LIBRARIES)
            raise InputError("", problem)
        case Outcome.FAILED:
            raise AccuracyError(Message.error("meshing.gmsh_failed", detail=detail))
        case Outcome.STOPPED:
            raise AccuracyError(Message.error("meshing.gmsh_stopped"))
        case Outcome.TIMED_OUT:
            raise MeshingTimeError(Message.error("meshing.too_slow", seconds=TIME_LIMIT_S))
        case _:
            assert_never(outcome)
