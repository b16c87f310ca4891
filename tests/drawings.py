"""DXF drawings of the `slotted` example, as different CAD programs would write it."""

import cmath
import math
from itertools import pairwise

import ezdxf
import numpy as np
from ezdxf.math import bulge_to_arc, rational_bspline_from_arc
from platecheck.model import load_case

# In mm. NGSolve's frequencies of this blade, clamped at 100 mm and at rest, to 2e-5:
RIM, BORE, END, HALF = 200.0, 15.0, 161.5, 1.5
NGSOLVE = [76.7874, 76.7874, 79.6064, 94.0767, 96.4584, 166.591, 166.591, 273.859, 280.235]
CASE = """
material.preset = "steel"
disc = {{ inner_diameter = "100 mm", thickness = "2.2 mm" }}
mesh = {{ file = "blade.dxf"{more} }}
"""


def corners():
    """Each corner of the rim anticlockwise, with the bulge of the side that follows it."""
    mouth = complex(math.sqrt(RIM**2 - HALF**2), HALF)
    rim = math.tan((math.pi / 2 - 2 * cmath.phase(mouth)) / 4)
    one = [(mouth.conjugate(), 0), (END - 1j * HALF, -1), (END + 1j * HALF, 0), (mouth, rim)]
    return [(z * 1j**k, bulge) for k in range(4) for z, bulge in one]


def drawing(style="polyline", units=4, scale=1.0, centre=0j, gap=0.0, layer="0"):
    document = ezdxf.new(units=units)
    space, look, rng = document.modelspace(), {"layer": layer}, np.random.default_rng(0)
    if style == "mirrored block":
        space.add_blockref(
            "BLADE", (centre.real, centre.imag), {"xscale": -1, "rotation": 20} | look
        )
        space, centre, look = document.blocks.new("BLADE"), 0j, {}
    points = [(scale * z + centre, bulge) for z, bulge in corners()]
    space.add_circle((centre.real, centre.imag), scale * BORE, dxfattribs=look)
    rim = space.add_lwpolyline(
        [(z.real, z.imag, b) for z, b in points], "xyb", close=True, dxfattribs=look
    )
    if style in ("polyline", "mirrored block"):
        return document
    pieces = list(rim.virtual_entities())
    space.delete_entity(rim)
    for piece in (pieces[i] for i in rng.permutation(len(pieces))):
        if piece.dxftype() == "LINE":
            ends = piece.dxf.start + (gap, 0), piece.dxf.end
            space.add_line(*ends[:: rng.choice([1, -1])], dxfattribs=look)
        elif style == "splines":
            arc = piece.dxf
            curve = rational_bspline_from_arc(
                arc.center, arc.radius, arc.start_angle, arc.end_angle
            )
            space.add_spline(dxfattribs=look).apply_construction_tool(curve)
        elif style == "short lines":
            space.add_polyline2d(list(piece.flattening(2e-3 * scale)), dxfattribs=look)
        else:
            space.add_entity(piece)
    return document


def case_of(folder, document, more="", text=CASE, **saving):
    document.saveas(folder / "blade.dxf", **saving)
    (folder / "blade.toml").write_text(text.format(more=more), encoding="utf-8")
    return load_case(folder / "blade.toml")


def xy(z):
    return z.real, z.imag


def add_loop(space, corners, bulges=0.0, **look):
    rows = np.c_[np.real(corners), np.imag(corners), np.broadcast_to(bulges, len(corners))]
    return space.add_lwpolyline(rows.tolist(), "xyb", close=True, dxfattribs=look)


def regular(count, radius):
    return radius * np.exp(2j * np.pi * np.arange(count) / count)


def disc(rim=RIM, bore=BORE):
    """A drawing of two circles in mm, and its model space. A radius of None leaves one out."""
    document = ezdxf.new(units=4, setup=["linetypes"])
    for radius in filter(None, (rim, bore)):
        document.modelspace().add_circle((0, 0), radius)
    return document, document.modelspace()


def at_random(seed):
    """The slotted blade in a way that the seed picks: a document, its keys, and how to save it."""
    rng = np.random.default_rng(seed)
    version = str(rng.choice(["R12", "R2000", "R2007", "R2018"]))
    unit, number, scale = [("mm", 4, 1), ("in", 1, 1 / 25.4), ("m", 6, 1e-3)][rng.integers(3)]
    document = ezdxf.new(version, units=number if version != "R12" else 0)
    space, centre = document.modelspace(), scale * complex(*rng.uniform(-3000, 3000, 2))
    _annotate(document, centre, scale, rng)
    placing, look = (scale * cmath.rect(1, rng.uniform(0, 7)), centre), {"layer": "Cut"}
    for depth in range(rng.integers(3)):  # Each block is turned, scaled and perhaps mirrored.
        size, base = rng.uniform(0.5, 2), scale * complex(*rng.uniform(-99, 99, 2))
        shape = {"xscale": size * rng.choice([1, -1]), "yscale": size, "rotation": seed * 37.0}
        space.add_blockref(f"B{depth}", xy(placing[1]), shape | look)
        space, look = document.blocks.new(f"B{depth}", xy(base)), {}
        placing = placing[0] / size, base
    bore = [(BORE + 0j, 1), (-BORE + 0j, 1)]
    for loop in (corners(), bore):
        sides = [(a, b, bulge) for (a, bulge), (b, _) in pairwise([*loop, loop[0]])]
        for k in rng.permutation(np.r_[: len(sides), rng.integers(len(sides), size=2)]):
            start, end = (placing[0] * z + placing[1] for z in sides[k][:2])
            for piece in _cut_up(start, end, sides[k][2], rng):
                _add_side(space, *piece, look, rng, has_splines=version != "R12")
    more = ', layer = "cut"' + (f', unit = "{unit}"' if version == "R12" else "")
    return document, more, {"fmt": str(rng.choice(["asc", "bin"]))}


def _annotate(document, centre, scale, rng):
    space, cut = document.modelspace(), {"layer": "Cut"}
    document.layers.add("Old").off()
    space.add_text("400 x 2.2", dxfattribs=cut)
    space.add_circle(xy(centre), 90 * scale, {"layer": "Old"})
    space.add_circle(xy(centre), 120 * scale, {"layer": "Etch"})
    if document.dxfversion != "AC1009":
        space.add_circle(xy(centre + 99 * scale), 20 * scale, cut | {"invisible": 1})
    arm = scale * rng.choice([3, 220])
    for direction in (1, 1j):
        space.add_line(xy(centre - arm * direction), xy(centre + arm * direction), cut)


def _cut_up(start, end, bulge, rng):
    """A side as one to three pieces, each with its ends and its bulge, in either direction."""
    shares = np.r_[0, np.sort(rng.uniform(0.02, 0.98, rng.integers(3))), 1]
    sweep = 4 * math.atan(bulge)
    steps = np.expm1(1j * sweep * shares) / np.expm1(1j * sweep) if bulge else shares
    for (a, b), share in zip(pairwise(start + (end - start) * steps), np.diff(shares)):
        own = math.tan(sweep * share / 4)
        yield (a, b, own) if rng.random() < 0.5 else (b, a, -own)


def _add_side(space, start, end, bulge, look, rng, has_splines):
    styles = ["plain", "polyline", "mirrored", *(["spline", "ellipse"] if has_splines else [])]
    style = rng.choice(styles)
    if style == "polyline":
        space.add_polyline2d([(*xy(start), bulge), (*xy(end), 0)], "xyb", dxfattribs=look)
    elif not bulge and style == "spline":
        controls = [xy(start + (end - start) * t) for t in (0, 0, 0.6, 1)]
        space.add_open_spline(controls, dxfattribs=look)
    elif not bulge:
        space.add_line(xy(start), xy(end), look)
    else:
        centre, first, last, radius = bulge_to_arc(xy(start), xy(end), bulge)
        angles = math.degrees(first), math.degrees(last)
        if style == "spline":
            curve = rational_bspline_from_arc(centre, radius, *angles)
            space.add_spline(dxfattribs=look).apply_construction_tool(curve)
        elif style == "ellipse":
            space.add_ellipse(centre, (radius, 0), 1, first, last, look)
        elif style == "mirrored":  # An arc that is seen from below has its x axis reversed.
            below, angles = look | {"extrusion": (0, 0, -1)}, (180 - angles[1], 180 - angles[0])
            space.add_arc((-centre.x, centre.y), radius, *angles, dxfattribs=below)
        else:
            space.add_arc(centre, radius, *angles, dxfattribs=look)
