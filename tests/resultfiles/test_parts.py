"""Steps, tables, pages, sheets and columns: each is read, or is named as not read.

The expected values are those that each test writes into its file.
"""

import meshio
import numpy as np
import openpyxl
import pytest
from platecheck.model import FrequencyFile, InputError
from platecheck.resultfiles.lists.frequencies import frequencies_from
from platecheck.resultfiles.shapes.formats import read_modes

POINTS = np.eye(3)


def frd(tmp_path, *blocks, **options):
    """Each block is (step, type of step, value, mode number, harmonic index), as ccx writes it."""
    rows = "".join(f" -1{i:10d}" + "%12.5E" * 3 % tuple(p) + "\n" for i, p in enumerate(POINTS, 1))
    text = f"    2C{3:30d}{1:38d}\n{rows} -3\n"
    for total, (step, kind, value, number, index) in enumerate(blocks, 1):
        text += f"    1PSTEP{total:26d}{1:12d}{step:12d}\n"
        if number:
            text += f"    1PHID{index:27d}\n    1PMODE{number:26d}\n"
        text += f"  100CL{100 + total:5d}{value:12.5E}{3:12d}{kind:22d}{total:5d}{1:12d}\n"
        text += " -4  DISP        4    1\n"
        text += "".join(f" -5  D{i}          1    2    {i}    0\n" for i in (1, 2, 3))
        text += f"{rows} -3\n"
    (path := tmp_path / "job.frd").write_text(text + " 9999\n")
    return read_modes(FrequencyFile(path, **options))


def listed(tmp_path, text, **options):
    (path := tmp_path / "list.csv").write_text(text)
    return frequencies_from(FrequencyFile(path, **options))


def others(found):
    return [(str(p.name), p.hertz, p.is_deselected) for p in found.origin.other_parts]


def notes(found):
    return " ".join(map(str, found.notes))


def test_a_step_for_each_harmonic_index_is_one_set_of_modes(tmp_path):
    at_rest = [(1, 2, 73, 1, 0), (1, 2, 460, 3, 0), (2, 2, 70, 1, 1)]
    spinning = [(3, 2, 93, 1, 0), (4, 2, 90, 1, 1)]
    found = frd(tmp_path, *at_rest)
    assert (found.hertz.tolist(), found.numbers) == ([73, 460, 70], (1, 3, 1))
    assert (found.harmonic_indices, found.origin.is_solver, others(found)) == ((0, 0, 1), True, [])
    found = frd(tmp_path, *at_rest, *spinning)
    assert found.hertz.tolist() == [93, 90]
    assert others(found) == [("step 1", (73, 460), False), ("step 2", (70,), False)]
    assert frd(tmp_path, *at_rest, *spinning, table="1-2").hertz.tolist() == [73, 460, 70]
    with pytest.raises(InputError, match="neither a step"):
        frd(tmp_path, *at_rest, *spinning, table="1-3")


def test_a_complex_step_is_named_and_can_be_chosen(tmp_path):
    blocks = (1, 0, 1, 0, -1), (2, 2, 89, 1, -1), (3, 3, 88, 1, -1)
    found = frd(tmp_path, *blocks)
    assert (found.hertz.tolist(), found.harmonic_indices) == ([89], ())
    assert others(found) == [("step 3 (complex frequencies)", (88,), False)]
    assert "step 2 were used" in notes(found) and "step 1 (no mode shapes)" in notes(found)
    assert others(frd(tmp_path, *blocks, table=3, unit="kHz")) == [("step 2", (89000,), True)]


def test_modes_with_no_number_are_counted_within_their_step(tmp_path):
    assert frd(tmp_path, (1, 0, 1, 0, -1), (2, 2, 70, 0, -1), (2, 2, 73, 0, -1)).numbers == (1, 2)


def test_an_frd_of_buckling_factors_is_refused(tmp_path):
    with pytest.raises(InputError, match="buckling analysis"):
        frd(tmp_path, (1, 4, 0, 0, -1), (1, 4, 70, 0, -1))


@pytest.mark.parametrize(
    ("heading", "second", "is_joined"),
    [
        ("nd", [0, 1], True),
        ("nd", [3, 4], False),
        ("harmonic index", [0, 1], True),
        ("mode", [4, 5], True),
        ("mode", [2, 3], False),
        ("run", [4, 5], False),
    ],
)
def test_sheets_are_joined_only_if_they_hold_other_modes(tmp_path, heading, second, is_joined):
    book = openpyxl.Workbook()
    for name, rows in (("A", zip([2, 3], [88, 160])), ("B", zip(second, [280, 430]))):
        sheet = book.create_sheet(name)
        for row in ([heading, "f (Hz)"], *rows):
            sheet.append(row)
    book.create_sheet("Raw").append([1, 2])
    book.create_sheet("Old").sheet_state = "hidden"
    book.save(path := tmp_path / "a.xlsx")
    found = frequencies_from(path)
    assert [m.frequency_hz for m in found.measurements] == [88, 160, 280, 430][: 2 + 2 * is_joined]
    assert others(found) == ([] if is_joined else [('table 2 (sheet "B")', (280, 430), False)])
    assert 'sheet "Raw"' in notes(found) and 'hidden sheet "Old"' in notes(found)
    chosen = frequencies_from(FrequencyFile(path, table="B"))
    assert others(chosen) == [('table 1 (sheet "A")', (88, 160), True)]


def test_the_points_of_a_sweep_are_not_joined_by_their_numbers(tmp_path):
    text = "mode,speed,f\n1,0,70\n2,0,160\n3,9,80\n4,9,170\n"
    assert others(listed(tmp_path, text)) == [("table 2 (speed = 9)", (80, 170), False)]


def test_every_column_and_every_line_of_numbers_is_accounted_for(tmp_path):
    text = "thickness,2\nnd,frequency,FE (Hz),damping\n2,88,89,0.1\n3,160,,0.2\n"
    found = listed(tmp_path, text)
    assert others(found) == [('the column "FE (Hz)"', (89,), False)]
    assert '"damping"' in notes(found) and "the numbers in line 1" in notes(found)
    chosen = listed(tmp_path, text.replace(",,", ",161,"), column="FE")
    assert others(chosen) == [('the column "frequency"', (88, 160), True)]
    assert not others(listed(tmp_path, "f (Hz),f (kHz)\n88,0.088\n", column=1))


@pytest.mark.parametrize(
    ("heading", "cells", "numbers"),
    [
        ("Mode No.", ("6", "8"), [6, 8]),
        ("set", ("1.", "2."), [1, 2]),
        ("mode", ("Mode 1", "Mode 2"), [1, 2]),
        ("mode", ("0", "1"), [None, None]),
        ("mode", ("1", "1"), [None, None]),
        ("mode", ("1", "2b"), [None, None]),
        ("blade", ("1", "2"), [None, None]),
    ],
)
def test_only_a_sure_column_gives_the_mode_numbers(tmp_path, heading, cells, numbers):
    found = listed(tmp_path, f"{heading},f\n{cells[0]},88\n{cells[1]},160\n")
    assert [m.mode_number for m in found.measurements] == numbers
    assert not found.origin.is_solver and f'"{heading}"' in notes(found)


def vtu(path, names):
    arrays = dict.fromkeys(names, np.ones(3))
    meshio.write(path, meshio.Mesh(POINTS, [("triangle", [[0, 1, 2]])], arrays), binary=False)
    return path


@pytest.mark.parametrize(
    ("names", "numbers"),
    [
        (["mode_3_70Hz", "mode_10_88.5Hz"], (3, 10)),
        (["U0 freq=70", "U1 freq=88"], (1, 2)),
        (["mode_1_0_70Hz", "mode_2_0_88Hz"], ()),
        (["mode_n1_70Hz", "mode_n2_88Hz"], ()),
        (["mode_70Hz", "mode_88Hz"], ()),
    ],
)
def test_the_names_in_a_vtu_give_the_mode_numbers(tmp_path, names, numbers):
    found = read_modes(FrequencyFile(vtu(tmp_path / "a.vtu", [*names, "stress"])))
    assert (found.numbers, 'the array "stress"' in notes(found)) == (numbers, True)


def test_an_array_that_meshio_would_lose_is_refused(tmp_path):
    path = vtu(tmp_path / "a.vtu", ["mode_70Hz", "mode_71Hz"])
    path.write_text(path.read_text().replace("71Hz", "70Hz"))
    with pytest.raises(InputError, match="same name"):
        read_modes(FrequencyFile(path))
