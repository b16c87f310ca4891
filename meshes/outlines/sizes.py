"""The size of a drawn blade, and whether the case's collar fits it."""

from typing import NamedTuple

import numpy as np

from ...model import DiscCase, InputError
from ...model.messages import Message
from ...model.schema import Array
from ..follow import ON_CIRCLE
from .arcs import along, width_of
from .topology import distances, is_rectangle, place, ring_of

# By their number in a DXF header: the name, and the length in m.
UNITS = {1: ("in", 0.0254), 2: ("ft", 0.3048), 4: ("mm", 1e-3), 5: ("cm", 1e-2), 6: ("m", 1.0)}
# A saw's collar is usually a quarter to a half of its diameter. This range leaves a wide margin.
_LEAST_COLLAR, _MOST_COLLAR = 0.08, 0.75
# A saw is usually 100 to 300 times as wide as it is thick.
_MOST_SLENDER = 500
_SHARES = np.linspace(0, 1, 33)


class Sizes(NamedTuple):
    """Diameters about the axis, in m."""

    outer: float
    bore: float  # of the largest circle that fits in the bore; zero if there is no bore
    frame: Message | None  # a point of the rim, if that looks like a frame round the blade


def sizes_of(loops: list[Array], axis: complex, scale: float) -> Sizes:
    """The loops are in m from the axis. `axis` is in the drawing's unit, which is `scale` m."""
    import shapely

    rim = along(loops[0], _SHARES)
    width, bore, frame = width_of(rim), 0.0, None
    for hole in loops[1:]:
        if shapely.contains_xy(shapely.Polygon(ring_of(hole, width)), 0, 0):
            bore = 2 * float(distances(hole, np.zeros(1, dtype=complex), width)[0])
    # A blade fills much of the height of its sheet, but a bore takes little of a plate.
    if bore > np.abs(rim).min() / 2 and is_rectangle(loops[0], width):
        frame = place(axis + loops[0][0, 0] / scale)
    return Sizes(2 * float(np.abs(rim).max()), bore, frame)


def check_collar(case: DiscCase, loops: list[Array], sizes: Sizes, scale: float) -> None:
    """Refuse a collar that would clamp nothing, or the whole blade."""
    collar = 2 * case.disc.inner_radius
    if collar > sizes.outer * (1 - ON_CIRCLE):
        fault = Message.error("dxf.collar_covers_blade", collar_m=collar, outer_m=sizes.outer)
    elif case.disc.inner_support.is_free or _grips(collar, loops, sizes.bore):
        return
    else:
        fault = Message.error("dxf.collar_within_bore", collar_m=collar, bore_m=sizes.bore)
        if sizes.frame:
            cause = Message.note("dxf.frame_as_rim", place=sizes.frame)
            raise InputError("mesh.file", Message.error("dxf.with_cause", fault=fault, cause=cause))
    if unit := _fitting_unit(case, sizes, scale):
        name, length = unit
        outer = sizes.outer * length / scale
        cause = Message.note("dxf.unit_likely", outer_m=sizes.outer, unit=name, then_m=outer)
        raise InputError("mesh.unit", Message.error("dxf.with_cause", fault=fault, cause=cause))
    cause = Message.note("dxf.collar_range", bore_m=sizes.bore, outer_m=sizes.outer)
    problem = Message.error("dxf.with_cause", fault=fault, cause=cause)
    raise InputError("disc.inner_diameter", problem)


def size_warnings(case: DiscCase, sizes: Sizes) -> tuple[Message, ...]:
    """A warning if the blade is too large for both its collar and its thickness."""
    collar, thickness = 2 * case.disc.inner_radius, case.disc.thickness_range[1]
    is_likely = collar > _LEAST_COLLAR * sizes.outer or sizes.outer < _MOST_SLENDER * thickness
    if is_likely or not collar or case.disc.outer_diameter:
        return ()
    return (
        Message.warning(
            "dxf.size_unlikely", outer_m=sizes.outer, collar_m=collar, thickness_m=thickness
        ),
    )


def _grips(collar: float, loops: list[Array], bore: float) -> bool:
    """Whether the collar covers metal, or else lies along an arc of the bore."""
    if collar > bore * (1 + ON_CIRCLE):
        return True
    diameters = 2 * np.abs(np.concatenate(loops))
    return bool((np.abs(diameters - collar) <= ON_CIRCLE * collar).all(axis=1).any())


def _fitting_unit(case: DiscCase, sizes: Sizes, scale: float) -> tuple[str, float] | None:
    """A unit in which the collar has a usual size, if its size is unusual in the present unit."""
    collar = 2 * case.disc.inner_radius
    if case.disc.outer_diameter or _LEAST_COLLAR < collar / sizes.outer < 1:
        return None
    for name, length in sorted(UNITS.values(), key=lambda unit: unit[0] not in ("mm", "in")):
        outer, bore = sizes.outer * length / scale, sizes.bore * length / scale
        if max(bore, _LEAST_COLLAR * outer) < collar < _MOST_COLLAR * outer:
            return name, length
    return None
