"""A blade from its DXF drawing. The truth is NGSolve's, for the same blade."""

from dataclasses import replace

import numpy as np
import pytest
from cases import hertz
from meshing import needs_gmsh
from platecheck.compare import modes
from platecheck.meshes.outlines.arcs import along, area, simplified
from platecheck.meshes.outlines.dxf import read_dxf
from platecheck.model import Band, InputError, MeshFile, load_example
from platecheck.model.parts.states import HUNG_FREE, in_state

drawings = pytest.importorskip("drawings")
case_of = drawings.case_of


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


def random_case(tmp_path, seed):
    document, more, saving = drawings.at_random(seed)
    return case_of(tmp_path, document, more, **saving)


@pytest.mark.parametrize("seed", range(12))
def test_a_blade_that_is_drawn_at_random_has_its_exact_outline(tmp_path, seed):
    """The true area is the disc's less four slots. Each is a half circle and a strip."""
    rim, bore = read_dxf(random_case(tmp_path, seed).mesh).loops
    r, half = drawings.RIM, drawings.HALF
    strip = half * np.sqrt(r**2 - half**2) + r**2 * np.arcsin(half / r) - 2 * half * drawings.END
    true = np.pi * r**2 - 4 * (strip + np.pi * half**2 / 2)
    assert 1e6 * area(rim) == pytest.approx(true, rel=1e-7)
    assert np.abs(bore) == pytest.approx(1e-3 * drawings.BORE, abs=1e-8)
    assert (len(rim), len(bore)) == (20, 4)  # However the curves were cut up.


@needs_gmsh
@pytest.mark.parametrize(
    "seed", [100, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(101, 125))]
)
def test_a_blade_that_is_drawn_at_random_has_the_same_frequencies(tmp_path, seed):
    found = modes(random_case(tmp_path, seed), count=9).modes
    for mode, true in zip(found, drawings.NGSOLVE, strict=True):
        assert abs(mode.frequency_hz - true) < mode.frequency_error_hz + 2e-5 * true < 1.3e-4 * true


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
    outline = read_dxf(case_of(tmp_path, annotated(), ', layer = "cut", unit = "cm"').mesh)
    loops, notes = outline.loops, outline.notes
    assert [np.abs(loop).max() for loop in loops] == pytest.approx([2.0, 0.15])
    assert 'states its unit as "mm"' in str(notes[1])


def with_circle(centre, radius):
    document = drawings.drawing()
    document.modelspace().add_circle(centre, radius)
    return document


def test_a_curve_that_is_drawn_twice_counts_once(tmp_path):
    assert len(read_dxf(case_of(tmp_path, with_circle((0, 0), drawings.BORE)).mesh).loops) == 2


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
    rim, bore = read_dxf(MeshFile(path)).loops
    assert (abs(rim).max(), abs(bore).max()) == pytest.approx((0.2, 0.015))
