"""A drawing is read as CAD shows it. Each true area or length is from elementary geometry."""

import sys

import numpy as np
import pytest
from platecheck.meshes.outlines.arcs import along, area, turns
from platecheck.meshes.outlines.dxf import read_dxf
from platecheck.model import InputError, MeshFile

drawings = pytest.importorskip("drawings")
disc, add_loop, regular, xy = drawings.disc, drawings.add_loop, drawings.regular, drawings.xy


@pytest.fixture
def read(tmp_path):
    return lambda document, more="": read_dxf(drawings.case_of(tmp_path, document, more).mesh)


def areas(outline):
    return [1e6 * area(loop) for loop in outline.loops]


def said(outline):
    return " ".join(map(str, outline.notes))


def values(outline, code):
    (note,) = (note for note in outline.notes if note.code == code)
    return note.values


def test_invisible_curves_and_blocks_are_not_cut(read):
    document, space = disc()
    document.blocks.new("HOLE").add_circle((0, 0), 9)
    space.add_circle((90, 0), 9, {"invisible": 1})
    space.add_blockref("HOLE", (0, 90), {"invisible": 1})
    assert len((outline := read(document)).loops) == 2
    assert "2 invisible curves" in said(outline)
    assert sorted(round(abs(line).max(), 3) for line in outline.ignored())[-1] == 0.099


@pytest.mark.parametrize("state", ["off", "freeze"])
def test_a_layer_that_is_off_or_frozen_is_drawn_only_if_it_is_named(read, state):
    document, space = disc()
    getattr(document.layers.add("Пазы"), state)()
    space.add_circle((90, 0), 9, {"layer": "Пазы"})
    assert len((outline := read(document)).loops) == 2
    assert "Пазы, which is off or frozen" in said(outline)
    assert len(read(document, ', layer = "0, пазы"').loops) == 3


@pytest.mark.parametrize(("state", "loops"), [("off", 3), ("freeze", 2)])
def test_a_frozen_layer_hides_a_whole_block_but_one_that_is_off_does_not(read, state, loops):
    document, space = disc(None, None)
    getattr(document.layers.add("BLOCKS"), state)()
    for radius in (200, 15):
        space.add_circle((0, 0), radius, {"layer": "CUT"})
    block = document.blocks.new("HOLES")
    block.add_circle((90, 0), 9, {"layer": "CUT"})
    block.add_circle((-90, 0), 9)
    space.add_blockref("HOLES", (0, 0), {"layer": "BLOCKS"})
    assert len(read(document).loops) == loops


def external(document, look):
    document.add_xref_def("slots.dxf", "SLOTS")
    document.modelspace().add_blockref("SLOTS", (0, 0), look)


def undefined(document, look):
    document.modelspace().add_blockref("SLOTS", (0, 0), look)


def endless(document, look):
    document.blocks.new("SLOTS").add_blockref("SLOTS", (1, 0))
    document.modelspace().add_blockref("SLOTS", (0, 0), look)


def clipped(document, look):
    from ezdxf.xclip import XClip

    document.blocks.new("SLOTS").add_circle((90, 0), 9)
    reference = document.modelspace().add_blockref("SLOTS", (0, 0), look)
    XClip(reference).set_block_clipping_path([(0, 0), (50, 50)])


def region(document, look):
    document.modelspace().add_region(look).sab = b"ACIS BinaryFile"


def nested_arrays(document, look):
    document.blocks.new("DOT").add_circle((0, 0), 0.01)
    document.blocks.new("GRID").add_blockref("DOT", (0, 0)).grid((1500, 1500), (0.1, 0.1))
    document.modelspace().add_blockref("GRID", (0, 0), look).grid((1000, 1000), (1, 1))


@pytest.mark.parametrize(
    ("add", "refusal"),
    [
        *((add, '"SLOTS" cannot be resolved') for add in (external, undefined, endless, clipped)),
        (region, "has a REGION"),
        (nested_arrays, "2,250,000,000,002 curves .* limit is 200,000"),
    ],
)
def test_what_cannot_be_read_is_refused_only_on_a_layer_that_is_used(read, add, refusal):
    document, _ = disc()
    add(document, {"layer": "LOGO"})
    outline = read(document, ', layer = "0"')
    assert len(outline.loops) == 2 and "ignored: the layer LOGO" in said(outline)
    assert not outline.ignored()
    with pytest.raises(InputError, match=refusal):
        read(document, ', layer = "0,LOGO"')


def test_an_array_of_stretched_blocks_gives_ellipses(read):
    document, space = disc()
    document.blocks.new("HOLE").add_circle((0, 0), 2)
    space.add_blockref("HOLE", (60, 0), {"xscale": 3, "rotation": 30}).grid((2, 3), (20, 20))
    assert areas(read(document))[2:] == pytest.approx([np.pi * 6 * 2] * 6, rel=1e-4)


@pytest.mark.parametrize("lines", [[(-3, 3)], [(0, 3), (-3, 0)], [(-3, 3), (5, 25), (-25, -5)]])
def test_centre_marks_are_passed_over(read, lines):
    document, space = disc()
    space.add_circle((90, 0), 9)
    space.add_circle((0, 0), 90, {"linetype": "CENTER"})
    for centre, direction, (a, b) in ((c, d, e) for c in (0, 90) for d in (1, 1j) for e in lines):
        space.add_line(xy(complex(centre + a * direction)), xy(complex(centre + b * direction)))
    assert len((outline := read(document)).loops) == 3
    assert f"{4 * len(lines) + 1} curves of centre marks" in said(outline)


def test_slits_that_are_single_lines_are_not_taken_for_a_centre_mark(read):
    document, space = disc()
    for direction in regular(4, 1):
        space.add_line((0, 0), xy(3 * direction))
        space.add_line(xy(160 * direction), xy(200 * direction))
    with pytest.raises(InputError, match="open at x = -160, y = 0"):
        read(document)


def test_the_frame_of_a_spline_fit_polyline_is_not_drawn(read):
    document, space = disc()
    line = space.add_polyline2d([], close=True, dxfattribs={"flags": 4})
    line.append_vertices(map(xy, 90 + regular(4, 30)), {"flags": 16})
    line.append_vertices(map(xy, 90 + regular(12, 20)), {"flags": 8})
    assert areas(read(document))[1] == pytest.approx(3 * 20**2)


def test_a_periodic_spline_is_closed_and_has_no_corners(read):
    """A uniform cubic on a square of radius r encloses 61/45 r^2, by Green's theorem."""
    document, space = disc()
    spline = space.add_spline()
    spline.control_points = [(*xy(z), 0) for z in np.tile(130 + regular(4, 45), 2)[:7]]
    spline.knots, spline.dxf.flags = range(11), 3
    hole = read(document).loops[1]
    assert 1e6 * area(hole) == pytest.approx(61 / 45 * 45**2, rel=2e-5)
    assert np.abs(turns(hole)).max() < 1e-4


def test_a_closed_spline_through_fit_points_is_closed(read):
    document, space = disc(None)
    space.add_spline([xy(z) for z in regular(24, 200)]).closed = True
    assert areas(read(document))[0] == pytest.approx(np.pi * 200**2, rel=5e-5)


def test_an_ellipse_is_followed_within_the_distance_in_its_note(read):
    document, space = disc()
    space.add_ellipse((90, 0), (0, 30), 0.5)
    outline = read(document)
    z = 1e3 * along(outline.loops[1], np.linspace(0, 1, 9)) - 90
    level, slope = (z.real / 15) ** 2 + (z.imag / 30) ** 2 - 1, z.real / 15**2 + 1j * z.imag / 30**2
    stated = 1e3 * values(outline, "dxf.smooth_followed")["distance_m"]
    assert np.abs(level / (2 * slope)).max() == pytest.approx(stated, rel=0.1)
    assert stated < 1e-5 * 400 and np.abs(turns(outline.loops[1])).max() < 1e-4


@pytest.mark.parametrize("sides", [6, 12, 40, 60])
def test_a_polygon_stays_that_polygon(read, sides):
    document, space = disc(None)
    add_loop(space, regular(sides, 200))
    outline = read(document)
    assert areas(outline)[0] == pytest.approx(sides / 2 * np.sin(2 * np.pi / sides) * 200**2)
    assert len(outline.notes) == 1


@pytest.mark.parametrize("sides", [72, 180, 2000])
def test_many_short_chords_stand_for_a_circle_with_a_note(read, sides):
    document, space = disc(None)
    add_loop(space, regular(sides, 200))
    outline = read(document)
    assert areas(outline)[0] == pytest.approx(np.pi * 200**2) and len(outline.loops[0]) == 4
    moved = values(outline, "dxf.rounded")["distance_m"]
    assert moved == pytest.approx(0.2 * (1 - np.cos(np.pi / sides)), rel=1e-3)


@pytest.mark.parametrize("count", [400, 4000])
def test_the_chords_of_a_lobed_rim_become_a_curve_without_corners(read, count):
    document, space = disc(None)
    z = regular(count, 1)
    add_loop(space, (z * (190 + 10 * (z**6).real)).round(4))
    outline = read(document)
    assert areas(outline)[0] == pytest.approx(np.pi * (190**2 + 10**2 / 2), rel=2e-5)
    assert np.abs(turns(outline.loops[0])).max() < 5e-3 and len(outline.loops[0]) < 300
    assert values(outline, "dxf.rounded")["distance_m"] < 1.5e-4 * 0.4


def test_a_gap_that_is_closed_is_reported(read):
    outline = read(drawings.drawing("pieces", gap=0.01))
    assert values(outline, "dxf.gaps_closed")["gap_m"] == pytest.approx(1e-5)


def test_a_spline_that_is_drawn_again_in_parts_counts_once(read):
    document, space = disc()
    for first, last in ((0, 2 * np.pi), (0.3, 2.0), (1.7, 0.1)):
        space.add_ellipse((90, 0), (0, 30), 0.5, first, last)
    outline = read(document)
    assert areas(outline)[1] == pytest.approx(np.pi * 30 * 15, rel=1e-4)
    assert "counts once" in said(outline)


@pytest.mark.parametrize(
    ("add", "refusal"),
    [
        (lambda s: add_loop(s, [80, 100 + 20j, 100, 80 + 20j]), "itself at x = 90, y = 10"),
        (lambda s: s.add_circle((108, 144), 20), r"another.* at x = 1(20|19)\S*, y = 1(60|59)"),
        (lambda s: s.add_line((12, 9), (12, -9)), "branches at x = 12, y = -?9"),
        (lambda s: s.add_line((90, 0), (float("nan"), 0)), "A LINE on the layer 0"),
    ],
)
def test_an_invalid_outline_is_refused_with_its_position(read, add, refusal):
    document, space = disc()
    add(space)
    with pytest.raises(InputError, match=refusal):
        read(document)


def by_script(path, header="", markers="", number=str):
    """Two squares, as OpenSCAD and small scripts write them."""
    text = f"{header}0 SECTION 2 ENTITIES "
    for radius in (100.5, 10.5):
        corners = " ".join(f"10 {number(z.real)} 20 {number(z.imag)}" for z in regular(4, radius))
        text += f"0 LWPOLYLINE {markers or '8 0'} 90 4 70 1 {corners} "
    path.write_text("\n".join(f"{text}0 ENDSEC 0 EOF".split()))
    return path


@pytest.mark.parametrize(
    "how",
    [
        {},
        {"number": lambda x: str(x).replace(".", ",")},
        {
            "header": "0 SECTION 2 HEADER 9 $ACADVER 1 AC1006 0 ENDSEC ",
            "markers": "100 AcDbEntity 8 0 100 AcDbPolyline",
        },
    ],
    ids=["no markers", "decimal commas", "OpenSCAD"],
)
def test_files_from_scripts(tmp_path, how):
    path = by_script(tmp_path / "a.dxf", **how)
    assert areas(read_dxf(MeshFile(path, "mm"))) == pytest.approx([2 * 100.5**2, 2 * 10.5**2])
    with pytest.raises(InputError, match="states no unit"):
        read_dxf(MeshFile(path))


def test_a_damaged_number_is_refused_and_not_repaired(tmp_path):
    path = by_script(tmp_path / "a.dxf", number=lambda x: f"{x:.1f}x")
    with pytest.raises(InputError, match='Line 14 holds "100.5x"'):
        read_dxf(MeshFile(path, "mm"))


@pytest.mark.parametrize("package", ["ezdxf", "shapely"])
def test_a_missing_package_is_named(tmp_path, monkeypatch, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(InputError, match=f"pip install {package}"):
        read_dxf(MeshFile(by_script(tmp_path / "a.dxf"), "mm"))
