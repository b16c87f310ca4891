"""The benchmark's discs. Any change to them, or to the modes, raises VERSION."""

import math
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

from ...model import Band, Disc, DiscCase, Heating, Material, Rotation, with_values
from ...model.results import Selection

VERSION = 2
MODES = Selection(tuple((n, 0) for n in range(6)))
_ROOM = 293.15
_SAW = DiscCase(Material(210e9, 0.3, 7850.0, 12e-6, 45.0), Disc(0.5, 0.15, 2e-3))
_EDGES = ("clamped", "simply-supported", "free")
# The rim's rise in K, and the band's thinning, at which `limits` finds that the disc buckles.
_BUCKLING_RISE = 26.159183
_BUCKLING_THINNING = 1.3723507e-3


def _heated(rise: float, exponent: float = 2.0) -> DiscCase:
    heating = Heating(ambient=_ROOM, rim=_ROOM + rise, model="power", exponent=exponent)
    return replace(_SAW, heating=heating)


def _tensioned(thinning: float, start: float = 0.12, end: float = 0.16) -> DiscCase:
    return replace(_SAW, tensioning=(Band(start, end, thinning),))


def _spinning(case: DiscCase, parameter: float) -> DiscCase:
    return with_values(case, {"rotation.speed_parameter": parameter})


def _tapered(*points: tuple[float, float]) -> DiscCase:
    return with_values(_SAW, {"disc.thickness": points})


def _discs() -> Iterator[tuple[str, str, DiscCase]]:
    for inner, outer in product(_EDGES, repeat=2):
        edges = {"disc.inner_edge": inner, "disc.outer_edge": outer}
        yield "edges", f"{inner} inside, {outer} outside", with_values(_SAW, edges)
    for ratio in (0.1, 0.2, 0.5, 0.7, 0.9):
        yield "ratios", f"radius ratio {ratio}", with_values(_SAW, {"disc.radius_ratio": ratio})
    for parameter in (2, 5, 10, 20):
        yield "spin", f"speed parameter {parameter}", _spinning(_SAW, parameter)
    yield "heat", "rim 10 K hot, as r^2", _heated(10)
    yield "heat", "rim 10 K hot, as r^8", _heated(10, exponent=8)
    yield "heat", "rim 10 K cold, as r^2", _heated(-10)
    fin = replace(_SAW, rotation=Rotation(200.0), heating=Heating(ambient=_ROOM, rim=_ROOM + 20))
    yield "heat", "rim 20 K hot, cooled at 200 rad/s", fin
    yield "tensioning", "a band in the middle", _tensioned(2e-4)
    yield "tensioning", "a narrow band", _tensioned(1e-3, 0.15, 0.155)
    yield "tensioning", "a band near the rim", _tensioned(1e-4, 0.2, 0.23)
    yield "tensioning", "a band, spinning", _spinning(_tensioned(4e-4), 5)
    yield "tapers", "thinner outwards", _tapered((0, 4e-3), (0.25, 1.5e-3))
    yield "tapers", "thicker outwards", _tapered((0, 1.5e-3), (0.25, 3e-3))
    yield "tapers", "a step", _tapered((0, 3e-3), (0.16, 3e-3), (0.16, 2e-3), (0.25, 2e-3))
    yield "tapers", "thinner outwards, spinning", _spinning(_tapered((0, 4e-3), (0.25, 1.5e-3)), 10)
    for share in (0.9, 0.99, 1.01, 1.3):
        yield "near buckling", f"{share:.0%} of the critical heat", _heated(share * _BUCKLING_RISE)
    for share in (0.99, 1.01):
        thinning = share * _BUCKLING_THINNING
        yield "near buckling", f"{share:.0%} of the critical tensioning", _tensioned(thinning)


def _varied(**changes: object) -> DiscCase:
    return with_values(_SAW, {key.replace("__", "."): value for key, value in changes.items()})


def _other_plates() -> Iterator[tuple[str, str, DiscCase]]:
    for edge in _EDGES:
        yield "solid", f"solid, {edge}", _varied(disc__inner_diameter=0.0, disc__outer_edge=edge)
    yield "solid", "solid, free, spinning", _spinning(_varied(disc__inner_diameter=0.0), 10)
    collar = {"disc__inner_edge": "elastic", "disc__inner_stiffness": math.inf}
    soft = _varied(**collar, disc__inner_angular_stiffness=4e3)  # about the plate's own stiffness
    yield "springs", "a collar that turns", soft
    yield "springs", "a collar that turns, spinning", _spinning(soft, 5)
    yield "springs", "a guided rim", _varied(disc__outer_edge="guided")
    yield (
        "springs",
        "a rim on springs",
        _varied(disc__outer_edge="elastic", disc__outer_stiffness=1e5),
    )
    yield "springs", "a foundation", _varied(disc__foundation=2e6)
    for name, hoop in (("hoop", 840e9), ("radial", 42e9)):
        fibres = _varied(material__hoop_modulus=hoop, material__shear_modulus=30e9)
        yield "materials", f"{name} fibres, spinning", _spinning(fibres, 5)
    for power in (-1.0, 1.0):
        graded = _varied(material__grading=power, material__density_grading=power / 2)
        yield "materials", f"modulus as r^{power:g}, spinning", _spinning(graded, 5)


def suite() -> list[tuple[str, DiscCase]]:
    """Each disc under its family, with its name as its title."""
    every = (*_discs(), *_other_plates())
    return [(family, replace(case, title=title)) for family, title, case in every]
