"""The examples, and short ways to read results."""

import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from platecheck.compare import modes
from platecheck.model import load_example, with_values
from platecheck.model.io.quantities import RPM

ROOT = Path(__file__).parent.parent
INPUTS = ROOT / "tests" / "inputs"
TENSIONED = load_example("zhodzishsky")
BARE = TENSIONED.unloaded()
HEATED = load_example("vlasov")
SPINNING = replace(HEATED, heating=None)
BUCKLED = with_values(HEATED, {"disc.thickness": 2e-3, "rotation.speed": 750 * RPM})
EDGES = ("clamped", "simply-supported", "free")
needs_ccx = pytest.mark.skipif(
    not shutil.which("ccx"), reason="ccx (Debian's calculix-ccx) is missing"
)


def vary(case, **changes):
    """Keys are paths, with two underscores for a dot."""
    return with_values(case, {key.replace("__", "."): value for key, value in changes.items()})


def squares(case, method=None, **options):
    return np.array([mode.omega_squared for mode in modes(case, method, **options).modes])


def hertz(case, method=None, **options):
    return np.sqrt(squares(case, method, **options)) / (2 * np.pi)


def first_quick(count, values):
    """Parameters of which `make test` takes the first few, and `make test-all` every one."""
    return [
        value if i < count else pytest.param(value, marks=pytest.mark.slow)
        for i, value in enumerate(values)
    ]
