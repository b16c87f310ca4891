"""The axis of a drawing. Each shape is built round a known point, which is the truth."""

import numpy as np
import pytest
from platecheck.meshes.outlines.dxf import read_dxf
from platecheck.model import InputError, MeshFile
from platecheck.model.messages import warnings_among

drawings = pytest.importorskip("drawings")
regular = drawings.regular
CENTRE, TURN = 420 - 297j, np.exp(0.4j)
MOUTH = np.sqrt(15**2 - 4**2) + 4j  # where a keyway meets a round bore
ROUND_THE_BORE = np.tan((np.pi - np.angle(MOUTH)) / 2)
KEYWAY = [MOUTH.conjugate(), 18.3 - 4j, 18.3 + 4j, MOUTH]
# The corners and the bulges of each shape
BORES = {
    "round": ([15, -15], 1),
    "square": (regular(4, 15), 0),
    "rounded hexagon": (np.outer(regular(6, 1), [7.099 - 0.4j, 7.099 + 0.4j]), [0.268, 0] * 6),
    "keyed": (KEYWAY, [0, 0, 0, ROUND_THE_BORE]),
    "round keyway": ([MOUTH.conjugate(), MOUTH], [1, ROUND_THE_BORE]),
    "keyed polygon": ([*regular(24, 15)[2:-1], *KEYWAY], 0),
    "keyed hexagon": ([*(1j * np.roll(regular(6, 15), 1)), *(np.array(KEYWAY) - 1.4666)], 0),
    "D-shaped": ([12 - 9j, 12 + 9j], [0, 3]),
    "D-shaped polygon": (regular(24, 15)[3:-2], 0),
    "splined": (np.outer(regular(7, 1), [12 - 2j, 15 - 2j, 15 + 2j, 12 + 2j]), [0, 0, 0, 0.1] * 7),
    "oblong": ([5 - 9j, 5 + 9j, -5 + 9j, -5 - 9j], [1, 0, 1, 0]),
}
_PITCH = np.exp(2j * np.pi * (np.arange(17) + 0.3 * np.sin(np.arange(17) ** 2)) / 17)
RIMS = {
    "round": ([200, -200], 1),
    "one flat": ([160 - 120j, 160 + 120j], [0, 3]),
    "odd teeth": (np.outer(regular(17, 1), [200, 180 + 5j]), 0),
    "uneven teeth": (np.outer(_PITCH, [200, 180 + 5j]), 0),
}
IRREGULAR = (np.array([20, 3 + 11j, -12 + 9j, -9 - 14j]), 0)


def outline_of(tmp_path, rim, bore, shift=0, more=""):
    document, space = drawings.disc(None, None)
    for shape, offset in ((rim, 0), (bore, shift)):
        if shape:
            drawings.add_loop(space, CENTRE + offset + TURN * np.ravel(shape[0]), shape[1])
    return read_dxf(drawings.case_of(tmp_path, document, more).mesh)


@pytest.mark.parametrize(
    ("rim", "bore"),
    [*(("uneven teeth", bore) for bore in BORES), *((rim, "keyed polygon") for rim in RIMS)],
)
def test_the_axis_is_found_for_any_bore(tmp_path, rim, bore):
    outline = outline_of(tmp_path, RIMS[rim], BORES[bore])
    assert outline.axis == pytest.approx(CENTRE, abs=1e-3)
    assert not warnings_among(outline.notes)


@pytest.mark.parametrize("rim", RIMS)
def test_without_a_bore_the_rim_gives_the_axis(tmp_path, rim):
    assert outline_of(tmp_path, RIMS[rim], None).axis == pytest.approx(CENTRE, abs=1e-3)


@pytest.mark.parametrize("bore", ["round", "keyed", "rounded hexagon", "D-shaped polygon"])
def test_a_bore_off_the_centre_of_the_rim_is_reported_with_the_distance(tmp_path, bore):
    outline = outline_of(tmp_path, RIMS["odd teeth"], BORES[bore], shift=0.6j)
    (warning,) = warnings_among(outline.notes)
    assert "0.6 mm apart" in str(warning)
    assert outline.axis == pytest.approx(CENTRE + 0.6j, abs=1e-3)


def test_a_bore_that_misses_the_centre_altogether_is_reported(tmp_path):
    (warning,) = warnings_among(outline_of(tmp_path, RIMS["round"], BORES["round"], 20).notes)
    assert "20 mm from the centre" in str(warning)


def test_the_case_gives_the_centre_where_the_drawing_has_none(tmp_path):
    shapes = (10j * IRREGULAR[0], 0), IRREGULAR
    with pytest.raises(InputError, match="mesh.centre: This key is needed"):
        outline_of(tmp_path, *shapes)
    outline = outline_of(tmp_path, *shapes, more=', centre = "420, -297"')
    assert np.abs(outline.loops[1]).max() == pytest.approx(0.02)
    assert not warnings_among(outline.notes)
    with pytest.raises(InputError, match="mesh.centre: This point is not on the blade"):
        outline_of(tmp_path, *shapes, more=', centre = "0, 0"')


@pytest.mark.parametrize("centre", ["", "1", "1,5, 2", "1 mm, 2 mm", "nan, 0"])
def test_a_centre_must_be_two_numbers(centre):
    with pytest.raises(InputError, match="centre: The value must be two numbers"):
        MeshFile("a.dxf", centre=centre)


def test_a_mesh_file_has_no_centre_key():
    with pytest.raises(InputError, match="centre: This key is for a DXF drawing"):
        MeshFile("a.msh", "mm", centre="0, 0")
