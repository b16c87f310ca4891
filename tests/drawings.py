"""DXF drawings of the `slotted` example, as different CAD programs would write it."""

import cmath
import math

import ezdxf
import numpy as np
from ezdxf.math import rational_bspline_from_arc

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
