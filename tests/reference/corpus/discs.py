"""The fixed pool of discs, by name. All values are in SI units."""

import math

from platecheck.model import Band, Disc, DiscCase, Heating, Material, Rotation, Slot

STEEL = Material(210e9, 0.3, 7850, thermal_expansion=12e-6)
ALUMINIUM = Material(69e9, 0.33, 2700, thermal_expansion=23e-6)
FREE, SUPPORTED, CLAMPED = "free", "simply-supported", "clamped"


def _disc(outer, inner, thickness, *, material=STEEL, rpm=0, rise=0, thinning=0, slots=(), **edges):
    """Sizes are in mm. The rim is `rise` kelvin hot, and a band at mid-radius is thinned."""
    outer, inner, thickness = outer / 1e3, inner / 1e3, thickness / 1e3
    bore = {"bore_diameter": 0.03} if thinning else {}
    heating = Heating(ambient=293.15, rim=293.15 + rise, model="power", exponent=3)
    return DiscCase(
        material,
        Disc(outer, inner, thickness, **edges, **bore),
        rotation=Rotation(rpm * math.pi / 30),
        heating=heating if rise else None,
        tensioning=(Band(0.2 * outer, 0.3 * outer, thinning),) if thinning else (),
        slot=(Slot(slots[0], slots[1] / 1e3, slots[2] / 1e3),) if slots else (),
    )


DISCS = {
    "held": _disc(400, 100, 2),
    "held-wide-collar": _disc(400, 200, 1),
    "held-small-collar": _disc(500, 75, 2.5),
    "held-aluminium": _disc(300, 105, 1.2, material=ALUMINIUM),
    "held-supported": _disc(400, 120, 2, inner_edge=SUPPORTED),
    "held-both-edges": _disc(600, 150, 1.5, outer_edge=CLAMPED),
    "held-at-rim": _disc(500, 125, 1.5, inner_edge=FREE, outer_edge=SUPPORTED),
    "free": _disc(350, 30, 2.2, inner_edge=FREE),
    "free-ring": _disc(500, 200, 2, inner_edge=FREE),
    "free-tensioned": _disc(450, 30, 2.6, inner_edge=FREE, thinning=1e-4),
    "spinning": _disc(400, 100, 2, rpm=2400),
    "spinning-loose-hub": _disc(600, 180, 3, rpm=1800, hub=FREE),
    "spinning-supported": _disc(450, 150, 2.2, rpm=2000, inner_edge=SUPPORTED),
    "heated": _disc(400, 120, 2.2, rise=15),
    "heated-spinning": _disc(500, 125, 2.6, rpm=2200, rise=20),
    "tensioned": _disc(500, 140, 2.8, thinning=3e-4),
    "tensioned-spinning": _disc(450, 110, 2.4, rpm=3000, thinning=2e-4),
    "tensioned-heated-spinning": _disc(600, 160, 3.2, rpm=1800, rise=15, thinning=3e-4),
    "buckled-hot-rim": _disc(400, 100, 2, rise=45),
    "buckled-dished": _disc(500, 100, 2.4, thinning=1.9e-3),
    "slotted": _disc(400, 100, 2.2, slots=(4, 40, 3)),
    "slotted-spinning": _disc(400, 100, 2.2, rpm=3000, slots=(4, 40, 3)),
    "slotted-five": _disc(350, 110, 2, slots=(5, 30, 2)),
    "slotted-six-free": _disc(400, 60, 2.4, inner_edge=FREE, slots=(6, 30, 2)),
}
