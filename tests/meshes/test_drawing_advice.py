"""What is said about a drawing is true, and its advice works. The sizes are those drawn here."""

import re

import numpy as np
import pytest
from platecheck.compare import modes
from platecheck.meshes.imported import imported_mesh
from platecheck.meshes.outlines.dxf import read_dxf
from platecheck.model import InputError
from platecheck.model.messages import warnings_among

drawings = pytest.importorskip("drawings")
FRAME = np.array([-300 - 220j, 300 - 220j, 300 + 220j, -300 + 220j])


def refusal(folder, document, more=""):
    """The error for a drawing with a collar of 100 mm."""
    with pytest.raises(InputError) as caught:
        imported_mesh(drawings.case_of(folder, document, more))
    return caught.value


def outline_of(folder, document, more=""):
    return read_dxf(drawings.case_of(folder, document, more).mesh)


@pytest.mark.parametrize(
    ("rim", "bore", "words"),
    [(200, 60, "100 mm across and the drawing's bore is 120 mm"), (45, 40, "blade is 90 mm")],
)
def test_a_collar_that_does_not_fit_is_refused_with_both_sizes(tmp_path, rim, bore, words):
    error = refusal(tmp_path, drawings.disc(rim, bore)[0])
    assert error.key == "disc.inner_diameter" and words in error.problem


def test_a_collar_may_lie_on_a_round_bore_but_not_just_touch_a_square_one(tmp_path):
    assert imported_mesh(drawings.case_of(tmp_path, drawings.disc(bore=50)[0])).mesh.tags.any()
    document, space = drawings.disc(bore=None)
    drawings.add_loop(space, drawings.regular(4, 50 * np.sqrt(2)))
    assert "clamps nothing" in refusal(tmp_path, document).problem


@pytest.mark.parametrize(("stated", "meant", "size"), [(1, "mm", 1), (5, "mm", 1), (4, "in", 25.4)])
def test_a_wrong_unit_is_named_with_the_unit_that_works(tmp_path, stated, meant, size):
    document, _ = drawings.disc(200 / size, 15 / size)
    document.units = stated
    error = refusal(tmp_path, document)
    assert error.key == "mesh.unit"
    assert f'unit = "{meant}" in [mesh], the blade is 400 mm' in error.problem
    cured = imported_mesh(drawings.case_of(tmp_path, document, f', unit = "{meant}"'))
    assert cured.case.disc.outer_diameter == pytest.approx(0.4)


def test_a_frame_round_a_blade_without_a_bore_is_named(tmp_path):
    document, space = drawings.disc(bore=None)
    drawings.add_loop(space, FRAME)
    assert re.search("rectangle through x = -?300, y = -?220", refusal(tmp_path, document).problem)
    (warning,) = warnings_among(outline_of(tmp_path, document).notes)
    assert warning.code == "dxf.frame_as_rim"


def test_the_note_gives_the_outer_diameter_and_the_bore(tmp_path):
    note = str(outline_of(tmp_path, drawings.drawing(centre=420 - 297j)).notes[0])
    assert "The outer diameter is 400 mm. The bore is 30 mm across." in note
    assert "The bore is" not in str(outline_of(tmp_path, drawings.disc(bore=None)[0]).notes[0])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("unit", "given", "is_warned"),
    [(5, "", True), (4, "", False), (5, 'outer_diameter = "2 m", ', False)],
)
def test_a_blade_too_large_for_its_collar_and_thickness_is_warned_of(
    tmp_path, unit, given, is_warned
):
    document, _ = drawings.disc(100, 4)
    document.units = unit
    text = drawings.CASE.replace("thickness", given + "thickness")
    result = modes(drawings.case_of(tmp_path, document, text=text), count=1, rtol=0.05)
    assert ("dxf.size_unlikely" in [message.code for message in result.messages]) == is_warned


@pytest.mark.parametrize("more", ["", ', layer = "CUT"'])
def test_the_note_names_the_frozen_layer_that_hides_a_block(tmp_path, more):
    document = drawings.drawing(layer="CUT")
    document.layers.add("OLD").freeze()
    document.blocks.new("HOLE").add_circle((70, 70), 9, {"layer": "CUT"})
    document.modelspace().add_blockref("HOLE", (0, 0), {"layer": "OLD"})
    ignored = str(outline_of(tmp_path, document, more).notes[-1])
    assert "the layer OLD, which is off or frozen" in ignored and "CUT" not in ignored


def keyed_square(space, z):
    half = np.array([-12 - 12j, 12 - 12j, 12 - 4j, 20 - 4j])
    drawings.add_loop(space, z + np.r_[half, half[::-1].conj()])


def ellipse_with_flat(space, z):
    ellipse = space.add_ellipse(drawings.xy(z), (15, 0), 0.6, -2.2, 2.2)
    space.add_line(ellipse.start_point, ellipse.end_point)


# The shift of -4 mm puts the middle of the keyed square's overall width on the rim's centre.
@pytest.mark.parametrize("shift", [0j, 0.3 + 0j, 0.3j, -4 + 0j])
@pytest.mark.parametrize("add_bore", [keyed_square, ellipse_with_flat])
def test_the_axis_is_in_doubt_only_if_the_bore_is_off_centre(tmp_path, add_bore, shift):
    document, space = drawings.disc(bore=None)
    add_bore(space, shift)
    outline = outline_of(tmp_path, document)
    assert bool(warnings_among(outline.notes)) == bool(shift)
    assert abs(outline.axis) < 1e-3


@pytest.mark.parametrize(
    ("add", "words"),
    [
        (lambda s: s.add_circle((0, 0), 50), "hole passes through x = -?50, y = 0; delete it"),
        (lambda s: drawings.add_loop(s, FRAME), "rectangle through x = -?300, y = -?220"),
        (
            lambda s: [s.add_circle((90, y), 10) for y in (10, -10)],
            "closed curves touch at x = 90, y = 0",
        ),
        (lambda s: s.add_circle((90, 0, 2), 1), "not flat. The curve at x = (89|9).* has z = 2,"),
    ],
    ids=["guide circle", "frame", "touching holes", "not flat"],
)
def test_a_refusal_points_at_the_curve_to_change(tmp_path, add, words):
    document, space = drawings.disc()
    add(space)
    assert re.search(words, refusal(tmp_path, document).problem)


def test_the_inch_is_not_read_as_a_preposition(tmp_path):
    note = outline_of(tmp_path, drawings.drawing(units=1, scale=1 / 25.4)).notes[0]
    assert 'with the unit "in".' in str(note)
