"""ANSYS's .rst, by ansys-mapdl-reader. It can crash on a damaged file, so it runs apart."""

import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from ...model import InputError
from ...model.errors import require
from .raw import RawModes, chosen_step

_SECONDS = 600
_MODAL = 2  # ANSYS's number for the type of analysis


def read_rst(path: Path, step: str | int | None) -> RawModes:
    mend = "run pip install ansys-mapdl-reader, or install platecheck with its [ansys] extra"
    installed = all(map(find_spec, ("ansys", "ansys.mapdl", "ansys.mapdl.reader")))
    require(installed, "", f"is an ANSYS result file, which needs a reader; {mend}")
    found = _by_worker(path)
    require(found["analysis"] == _MODAL, "", "is not of a modal analysis; give that one's file")
    mend = "list its frequencies with SET,LIST, and give that listing"
    require(found["sectors"] <= 1, "", f"is of one sector of a cyclic model; {mend}")
    require(not found["damped"], "", f"has complex modes; {mend}")
    require(len(found["hertz"]), "", "has no mode shapes; expand them with MXPAND")
    taken, notes = chosen_step(found["steps"].tolist(), step)
    own = found["steps"] == taken
    return RawModes(
        "ANSYS results", found["points"], found["hertz"][own], found["shapes"][own], notes=notes
    )


def _by_worker(path: Path) -> dict[str, np.ndarray]:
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
            reason = f"it took over {_SECONDS} s"
        else:
            if not done.returncode and output.exists():
                with np.load(output) as arrays:
                    return dict(arrays)
            said = done.stderr.decode(errors="replace").strip().rpartition("\n")[2][:120]
            reason = said if done.returncode == 1 and said else "it crashed"
    raise InputError(
        "",
        f"could not be read by ansys-mapdl-reader ({reason}). It may be cut short, or compressed; "
        "solve with /FCOMP,RST,0, or give the solver's listing",
    )
