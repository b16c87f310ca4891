"""An argument of the wrong type gives an InputError that says what the argument takes."""

import numpy as np
import pytest
from platecheck.compare import campbell, modes, stresses, sweep
from platecheck.methods.analysis import analysis
from platecheck.model import InputError, load_example

CASE = load_example("radial-force")


@pytest.mark.parametrize(
    ("run", "key", "value", "takes"),
    [
        (modes, "count", 3.0, "one whole number"),
        (modes, "count", "3", "one whole number"),
        (modes, "rtol", "1%", "one number"),
        (modes, "diameters", 2.5, "a list or one whole number"),
        (modes, "case", "h.toml", "a case, which load_case reads"),
        (campbell, "speeds", [100, 200], "one whole number"),
        (campbell, "max_speed", "4000 rpm", "one number.*parse_quantity"),
        (stresses, "points", "many", "one whole number"),
        (sweep, "case", None, "a case"),
    ],
)
def test_a_wrong_type_is_named(run, key, value, takes):
    with pytest.raises(InputError, match=f"^{key}: This argument takes {takes}"):
        run(**{"case": CASE, key: value})


@pytest.mark.parametrize("diameters", [np.int64(2), range(2, 3), np.array([2]), [2.0]])
def test_other_types_that_work_are_accepted(diameters):
    (mode,) = modes(CASE, diameters=diameters, rtol=np.float32(1e-3)).modes
    assert mode.nodal_diameters == 2


def test_a_fault_of_the_program_is_not_blamed_on_a_right_argument():
    @analysis
    def broken(count: int | None, size: float):
        raise TypeError("a fault")

    with pytest.raises(TypeError, match="a fault"):
        broken(None, 3)
