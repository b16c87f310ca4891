"""The mesh of a drawing has the drawing's shape. The true frequencies are NGSolve's."""

from dataclasses import replace

import numpy as np
import pytest
from meshing import needs_gmsh
from platecheck.compare import campbell, limits, modes, sweep
from platecheck.meshes.drawn import check_shape
from platecheck.meshes.imported import imported_mesh
from platecheck.meshes.outlines.dxf import read_dxf
from platecheck.methods.drawings import shape_notes
from platecheck.model import AccuracyError
from platecheck.report import as_text

drawings = pytest.importorskip("drawings")
pytestmark = needs_gmsh
WITH_RIM = drawings.CASE.replace("inner_diameter", 'outer_diameter = "400 mm", inner_diameter')


def assert_within_error_bars(case, truths, digits):
    for mode, true in zip(modes(case, count=len(truths)).modes, truths, strict=True):
        assert abs(mode.frequency_hz - true) < mode.frequency_error_hz + 0.5 * 10**-digits


def with_holes(count, circle, radius):
    document, space = drawings.disc()
    for centre in drawings.regular(count, circle):
        space.add_circle(drawings.xy(centre), radius)
    return document


def test_flats_are_not_bent_out_to_the_outer_diameter(tmp_path):
    document, space = drawings.disc(None)
    corner = np.sqrt(200**2 - 80**2) + 80j
    bulge = np.tan((np.pi / 2 - 2 * np.angle(corner)) / 4)
    corners = np.outer(drawings.regular(4, 1), [corner.conjugate(), corner]).ravel()
    drawings.add_loop(space, corners, [0, bulge] * 4)
    (mode,) = modes(drawings.case_of(tmp_path, document, text=WITH_RIM), diameters=0).modes
    assert abs(mode.frequency_hz - 85.615) < mode.frequency_error_hz + 5e-4


def test_holes_near_the_rim_are_meshed(tmp_path):
    text = WITH_RIM + 'rotation.speed = "3000 rpm"'
    case = drawings.case_of(tmp_path, with_holes(3, 179, 20), text=text)
    assert_within_error_bars(case, [97.240, 98.363, 98.363], digits=3)


def test_the_error_bars_hold_for_thin_ligaments(tmp_path):
    truths = [36.24548, 36.24548, 41.48444, 62.46322, 62.46322, 145.12986, 145.12986]
    assert_within_error_bars(drawings.case_of(tmp_path, with_holes(8, 100, 37.5)), truths, 5)


def test_the_error_bars_hold_for_holes_that_nearly_touch_the_collar(tmp_path):
    truths = [59.58669, 59.58669, 62.93051, 83.06379, 85.27019, 167.88769, 167.88769]
    assert_within_error_bars(drawings.case_of(tmp_path, with_holes(4, 80.3, 30)), truths, 5)


def test_a_mesh_of_another_shape_is_refused_and_a_small_difference_is_reported(tmp_path):
    case = drawings.case_of(tmp_path, with_holes(3, 120, 20))
    mesh, loops = imported_mesh(case).mesh, read_dxf(case.mesh).loops
    assert not check_shape(mesh, loops)
    (note,) = check_shape(mesh, [1.0001 * loop for loop in loops])
    assert note.values["distance_m"] == pytest.approx(2e-5, rel=1e-3)
    with pytest.raises(AccuracyError, match="4 holes against 3"):
        check_shape(mesh, loops[:-1])
    with pytest.raises(AccuracyError, match="4 holes against 4"):
        check_shape(replace(mesh, middles=mesh.chord_middles), loops)


def test_the_notes_on_a_drawing_are_given_once(tmp_path):
    document, space = drawings.disc(None)
    drawings.add_loop(space, drawings.regular(180, 200))
    notes = shape_notes(case := drawings.case_of(tmp_path, document))
    assert [note.code for note in notes] == ["dxf.read", "dxf.rounded"]
    assert not shape_notes(case, notes)


@pytest.mark.slow
def test_every_analysis_says_how_the_drawing_was_read(tmp_path):
    case = drawings.case_of(tmp_path, drawings.disc()[0])
    swept = sweep(case, over={"disc.thickness": [2e-3]}, diameters=2)
    for result in (modes(case), limits(case), campbell(case, speeds=2, diameters=2), swept):
        assert as_text(result).count("The axis is at") == 1


def test_the_report_draws_the_outline_over_what_was_ignored_and_marks_the_axis(tmp_path):
    document = drawings.drawing(centre=420 - 297j, layer="CUT")
    document.modelspace().add_circle((420, -297), 90, {"layer": "ETCH"})
    result = modes(drawings.case_of(tmp_path, document, ', layer = "CUT"'), count=1, rtol=1e-2)
    (figure,) = (figure for figure in result.figures() if figure.get_label() == "case")
    lines = {line.get_label(): line for line in figure.axes[0].lines}
    radii = {name: np.hypot(*line.get_xydata().T) for name, line in lines.items()}
    assert radii["ignored"][np.isfinite(radii["ignored"])] == pytest.approx(90)
    assert np.nanmax(radii["outline used"]) == pytest.approx(200)
    assert radii["axis"].tolist() == [0]
    assert list(lines).index("ignored") < list(lines).index("outline used")


def test_a_thick_drawn_disc_is_not_sent_to_a_theory_that_would_refuse_it(tmp_path):
    text = drawings.CASE.replace("100 mm", "24 mm")
    case = drawings.case_of(tmp_path, drawings.disc(30, 5)[0], text=text)
    (note,) = (m for m in modes(case, count=1).messages if m.code == "methods.shear_matters")
    assert note.values["advice"].code == "methods.allow_for_shear"
