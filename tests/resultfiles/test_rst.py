"""An .rst gives its shapes in global axes. The test changes the sample of ansys-mapdl-reader."""

import warnings
from pathlib import Path

import numpy as np
import pytest
from platecheck.model import FrequencyFile
from platecheck.resultfiles.shapes.formats import read_modes

pytestmark = pytest.mark.slow


@pytest.mark.slow
def test_nodal_axes_are_turned_and_nodes_with_no_value_are_left_out(tmp_path):
    pytest.importorskip("ansys.mapdl")
    with warnings.catch_warnings(action="ignore"):
        from ansys.mapdl.reader import examples, rst

        sample = rst.Result(examples.rstfile)
        header, numbers, points = sample._resultheader, sample.mesh.nnum, sample.mesh.nodes
        place = sample._result_solution_header(0)["ptrNSL"] + header["rpointers"][0]
        first_mode = sample.read_record(place)[: 3 * len(numbers)]
    data = bytearray(Path(examples.rstfile).read_bytes())

    def overwrite(old, new, start=0):
        at = data.index(np.array(old, "<f8").tobytes(), start)
        data[at : at + 8 * len(new)] = np.array(new, "<f8").tobytes()

    for number, point in zip(numbers, points):
        start = 4 * sample._geometry_header["ptrLOC"]
        overwrite([number, *point], [number, *point, 90, 90, 90], start)
    values = np.tile([1.0, 2.0, 3.0], (len(numbers), 1))
    values[header["neqv"] == numbers[0]] = 2.0**100
    overwrite(first_mode, values.ravel())
    (path := tmp_path / "a.rst").write_bytes(data)
    found = read_modes(FrequencyFile(path))
    # By the manual of the command N, the nodal axes (x, y, z) turn to (Y, -X, Z) about Z, then to
    # (Y, Z, X) about their new x, and then to (-X, Z, Y) about their new y.
    assert found.shapes[0] == pytest.approx(np.tile([-1, 3, 2], (len(numbers) - 1, 1)))
    assert found.points == pytest.approx(points[1:])
    assert (found.numbers, found.origin.is_solver) == ((1, 2, 3, 4, 5, 6), True)
