"""A program's sweep values are taken in SI units, and are never written out and read again."""

import math
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from platecheck.model import InputError, MeshFile, load_example
from platecheck.model.io import quantities
from platecheck.model.variation import read_sweep

SAW, SLOTTED = load_example("saw"), load_example("slotted")
MESHED = replace(SLOTTED, slot=(), mesh=MeshFile(Path("a.msh"), "mm"))


def axis(case, path, given):
    ((_, values),) = read_sweep(case, {path: given}, Path(), in_si=True)
    return values


@pytest.mark.parametrize(
    ("case", "path", "given", "expected"),
    [
        (SAW, "disc.thickness", np.array([0.1 + 0.2, 1 / 300]), (0.1 + 0.2, 1 / 300)),
        (SAW, "disc.thickness", [np.array([[0, 3], [1, 2]])], (((0.0, 3.0), (1.0, 2.0)),)),
        (SAW, "disc.inner_stiffness", (0, math.inf), (0.0, math.inf)),
        (SAW, "heating.rim", {"from": 300, "to": 320, "step": 10}, (300.0, 310.0, 320.0)),
        (SLOTTED, "slot.count", range(2, 4), (2, 3)),
        (SLOTTED, "slot.count", {"from": 2, "to": 4, "step": 2}, (2, 4)),
        (MESHED, "mesh.file", [Path("b.msh")], (Path("b.msh"),)),
    ],
)
def test_values_in_memory_are_not_parsed(monkeypatch, case, path, given, expected):
    monkeypatch.delattr(quantities, "split_number")
    values = axis(case, path, given)
    assert (values, list(map(type, values))) == (expected, list(map(type, expected)))


def test_numbers_and_texts_may_be_mixed():
    assert axis(SAW, "disc.thickness", [2e-3, "3 mm"]) == (2e-3, 3e-3)


@pytest.mark.parametrize(
    ("case", "path", "value", "code"),
    [
        (SAW, "disc.thickness", math.nan, "quantities.out_of_range"),
        (SAW, "disc.thickness", math.inf, "quantities.out_of_range"),
        (SAW, "disc.thickness", True, "quantities.wrong_type"),
        (SAW, "disc.theory", 1, "values.not_text"),
        (SLOTTED, "slot.count", 2.5, "values.not_whole"),
    ],
)
def test_they_are_still_checked(case, path, value, code):
    with pytest.raises(InputError) as caught:
        axis(case, path, [value])
    assert (caught.value.key, caught.value.message.code) == (f'sweep."{path}"', code)
