"""A blade from its DXF drawing. The truth is NGSolve's, for the same blade."""

from dataclasses import replace

import numpy as np
import pytest
from cases import hertz
from meshing import needs_gmsh
from platecheck.meshes.outlines.arcs import along, simplified
from platecheck.meshes.outlines.dxf import read_dxf
from platecheck.model import Band, InputError, MeshFile, load_case, load_example
from platecheck.model.parts.states import HUNG_FREE, in_state

drawings = pytest.importorskip("drawings")


def case_of(tmp_path, document, more="", **saving):
    document.saveas(tmp_path / "blade.dxf", **saving)
    (tmp_path / "blade.toml").write_text(drawings.CASE.format(more=more))
    return load_case(tmp_path / "blade.toml")


@needs_gmsh
@pytest.mark.parametrize(
    "style",
    [
        {"style": "polyline", "units": 1, "scale": 1 / 25.4},
        {"style": "pieces", "centre": 420 - 297j, "gap": 0.01},
        {"style": "splines"},
        {"style": "short lines"},
        {"style": "mirrored block", "centre": 100j},
    ],
    ids=lambda style: style["style"],
)
def test_any_way_of_drawing_it_gives_the_same_blade(tmp_path, style):
    found = hertz(case_of(tmp_path, drawings.drawing(**style)), count=9, rtol=3e-4)
    assert found == pytest.approx(drawings.NGSOLVE, rel=3e-4)


@needs_gmsh
def test_a_drawn_blade_is_tensioned_to_its_bore_and_hangs_free_as_one_of_slots_does(tmp_path):
    band = (Band(0.09, 0.11, 4e-4),)
    drawn = replace(case_of(tmp_path, drawings.drawing(), fmt="bin"), tensioning=band)
    slotted = replace(load_example("slotted").unloaded(), tensioning=band, material=drawn.material)
    slotted = replace(slotted, disc=replace(slotted.disc, bore_diameter=0.03))
    for a, b in ((drawn, slotted), (in_state(c, HUNG_FREE).case for c in (drawn, slotted))):
        options = {"diameters": [2, 3], "rtol": 1e-3}
        assert hertz(a, **options) == pytest.approx(hertz(b, **options), rel=1e-3)


def annotated():
    document = drawings.drawing(layer="CUT")
    document.modelspace().add_line((-220, 0), (220, 0), dxfattribs={"layer": "CENTRE"})
    document.modelspace().add_text("400 x 2.2", dxfattribs={"layer": "CUT"})
    return document


def test_a_layer_is_chosen_by_name_and_the_case_may_give_the_unit(tmp_path):
    loops, notes = read_dxf(case_of(tmp_path, annotated(), ', layer = "cut", unit = "cm"').mesh)
    assert [np.abs(loop).max() for loop in loops] == pytest.approx([2.0, 0.15])
    assert "states its unit as mm" in str(notes[1])


def with_circle(centre, radius):
    document = drawings.drawing()
    document.modelspace().add_circle(centre, radius)
    return document


def test_a_curve_that_is_drawn_twice_counts_once(tmp_path):
    assert len(read_dxf(case_of(tmp_path, with_circle((0, 0), drawings.BORE)).mesh)[0]) == 2


@pytest.mark.parametrize(
    ("document", "more", "said"),
    [
        (
            lambda: drawings.drawing("pieces", gap=0.5),
            "",
            r"blade.dxf: The outline is open at x = -?\d",
        ),
        (annotated, "", "mesh.layer: This key is needed.* the layers CUT, CENTRE"),
        (annotated, ', layer = "OUT"', '"out" has no curves'),
        (annotated, ', layer = "CUT,CENTRE"', "is open at x = -220, y = 0"),
        (lambda: drawings.drawing(units=0), "", "mesh.unit: This key is needed"),
        (lambda: drawings.drawing(units=6), "", "mesh.unit: This unit makes the mesh"),
        (lambda: with_circle((0, 0), 100), "", "loop within a hole"),
        (lambda: with_circle((500, 0), 20), "", "outside the rim"),
        (lambda: with_circle((140, 140), 20), "", "across it"),
    ],
)
def test_what_is_not_one_closed_blade_is_refused(tmp_path, document, more, said):
    with pytest.raises(InputError, match=said):
        hertz(case_of(tmp_path, document(), more))


def test_a_drawing_that_is_cut_short_is_refused(tmp_path):
    drawings.drawing().saveas(path := tmp_path / "blade.dxf")
    path.write_bytes(path.read_bytes()[:-3000])
    with pytest.raises(InputError, match="cut short"):
        read_dxf(MeshFile(path))


@pytest.mark.parametrize("seed", range(5))
def test_a_simplified_loop_stays_within_its_tolerance(seed):
    t = np.linspace(0, 2 * np.pi, 4001)
    bumps = np.random.default_rng(seed).uniform(0, 0.03, 5) @ np.cos(np.outer(range(2, 7), t))
    z = (1 + bumps) * np.exp(1j * t)
    loop = simplified(np.c_[z[:-1], (z[:-1] + z[1:]) / 2, z[1:]], 1e-4)
    points = along(loop, np.linspace(0, 1, 9)).ravel()
    exact = np.interp(np.angle(points) % (2 * np.pi), t, np.abs(z))
    assert len(loop) < 80 and np.abs(np.abs(points) - exact).max() < 1.2e-4


@pytest.mark.parametrize("ending", [b"  \r\n", b"\r"])
def test_line_endings_and_trailing_spaces_change_nothing(tmp_path, ending):
    drawings.drawing().saveas(path := tmp_path / "blade.dxf")
    path.write_bytes(ending.join([*path.read_bytes().splitlines(), b""]))
    rim, bore = read_dxf(MeshFile(path))[0]
    assert (abs(rim).max(), abs(bore).max()) == pytest.approx((0.2, 0.015))
