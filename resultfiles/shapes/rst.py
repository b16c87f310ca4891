"""ANSYS's .rst file. Its reader can crash on a damaged file, so it runs in another process."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ...model import InputError
from ...model.errors import require
from ...model.messages import Message
from ..origin import Origin
from .raw import RawModes
from .steps import Stored, chosen_steps

_SECONDS = 600
_BUCKLING, _MODAL = 1, 2  # ANSYS's numbers for the types of analysis


def read_rst(path: Path, step: str | int | None) -> RawModes:
    installed = all(map(find_spec, ("ansys", "ansys.mapdl", "ansys.mapdl.reader")))
    require(installed, "", "shapefiles.rst_needs_reader")
    found = _read_in_subprocess(path)
    require(found["analysis"] != _BUCKLING, "", "parts_of_files.only_buckling")
    require(found["analysis"] == _MODAL, "", "shapefiles.rst_not_modal")
    require(found["sectors"] <= 1, "", "shapefiles.rst_sector")
    require(not found["damped"], "", "shapefiles.rst_complex")
    require(found["shapes"].size, "", "shapefiles.rst_no_shapes")
    columns = (found[key].tolist() for key in ("steps", "hertz", "substeps"))
    chosen = chosen_steps([Stored(*row) for row in zip(*columns)], step)
    return RawModes(
        source=Message.note("shapefiles.rst"),
        points=found["points"],
        hertz=found["hertz"][chosen.modes],
        shapes=found["shapes"][chosen.modes],
        notes=chosen.notes,
        numbers=chosen.numbers,
        origin=Origin(is_solver=True, other_parts=chosen.other_parts),
    )


def _read_in_subprocess(path: Path) -> dict[str, np.ndarray]:
    worker = Path(__file__).with_name("rst_worker.py")
    with TemporaryDirectory(prefix="platecheck-", ignore_cleanup_errors=True) as folder:
        output = Path(folder, "modes.npz")
        try:
            done = subprocess.run(
                [sys.executable, "-P", str(worker), str(path.absolute()), str(output), *sys.path],
                stdin=subprocess.DEVNULL,
                capture_output=True,
                timeout=_SECONDS,
            )
        except subprocess.TimeoutExpired:
            reason = Message.note("shapefiles.rst_timed_out", seconds=_SECONDS)
        else:
            if not done.returncode and output.exists():
                with np.load(output) as arrays:
                    return dict(arrays)
            last_line = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:120]
            if done.returncode == 1 and last_line:
                reason = Message.note("shapefiles.rst_reader_error", detail=last_line)
            else:
                reason = Message.note("shapefiles.rst_crashed")
    raise InputError("", Message.error("shapefiles.rst_unreadable", reason=reason))
