"""What makes a blade more than an annulus: slots, holes, teeth, or a mesh of the user's own."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError, require
from ..io.quantities import parse_quantity
from ..messages import Message
from ..schema import Array, Checked, entry, positive


class Cut(NamedTuple):
    """All points within `radius` of the segment from `start` to `end` (complex x + iy)."""

    start: complex
    end: complex
    radius: float

    def distance(self, points: Array) -> Array:
        """Distance to the cut's outline; negative inside."""
        along = self.end - self.start
        share = np.clip(((points - self.start) / along).real, 0, 1) if along else 0.0
        return np.abs(points - self.start - share * along) - self.radius

    def turned(self, angle: float) -> "Cut":
        rotation = complex(math.cos(angle), math.sin(angle))
        return Cut(self.start * rotation, self.end * rotation, self.radius)


def _around(first: list[Cut], count: int, angle: float) -> list[list[Cut]]:
    """`count` evenly spaced copies of a cut-out, the first of them turned by `angle`."""
    return [[cut.turned(angle + 2 * math.pi * i / count) for cut in first] for i in range(count)]


@dataclass(frozen=True)
class Slot(Checked):
    """Evenly spaced, round-ended radial slots from the rim.

    Parameters
    ----------
    count : int
        The number of slots.
    length, width : float
        In m. The length includes the round end.
    end_hole : float, optional
        The diameter of a hole at the end, in m.
    angle : float
        The angular position of the first one, in rad.

    Examples
    --------
    >>> Slot(count=4, length=0.04, width=0.002, end_hole=0.008).count
    4
    """

    count: int = positive("count")
    length: float = positive("length")
    width: float = positive("length")
    end_hole: float | None = positive("length", None)
    angle: float = entry("angle", 0.0)

    def check(self) -> None:
        require((self.end_hole or math.inf) > self.width, "end_hole", "parts.end_hole_too_small")
        end = self.end_hole or self.width
        require(self.length > end, "length", "parts.slot_too_short")

    def cuts(self, rim: float) -> list[list[Cut]]:
        """For each cut-out, the shapes that it removes from a disc of outer radius `rim` in m."""
        end_radius = (self.end_hole or self.width) / 2
        centre = rim - self.length + end_radius
        hole = [Cut(centre, centre, end_radius)] if self.end_hole else []
        return _around([Cut(centre, 1.05 * rim, self.width / 2), *hole], self.count, self.angle)


@dataclass(frozen=True)
class Hole(Checked):
    """Evenly spaced round holes.

    Parameters
    ----------
    count : int
        The number of holes.
    diameter, circle_diameter : float
        The diameter of each hole, and of the circle through their centres, in m.
    angle : float
        The angular position of the first one, in rad.

    Examples
    --------
    >>> Hole(count=4, diameter=0.012, circle_diameter=0.2).angle
    0.0
    """

    count: int = positive("count")
    diameter: float = positive("length")
    circle_diameter: float = positive("length")
    angle: float = entry("angle", 0.0)

    def cuts(self, rim: float) -> list[list[Cut]]:
        """For each cut-out, the shapes that it removes from a disc of outer radius `rim` in m."""
        centre = self.circle_diameter / 2
        return _around([Cut(centre, centre, self.diameter / 2)], self.count, self.angle)


@dataclass(frozen=True)
class Teeth(Checked):
    """Teeth left between round-bottomed gullets.

    Parameters
    ----------
    count : int
        The number of teeth.
    depth : float
        The depth of a gullet, in m.
    gullet_width : float, optional
        In m. By default half the pitch, or 1.5 depths if that is less.
    hook_angle : float
        The angle by which a gullet leans from the radius, in rad.
    angle : float
        The angular position of the first one, in rad.

    Examples
    --------
    >>> Teeth(count=48, depth=0.01, hook_angle=0.25).gullet_width is None
    True
    """

    count: int = positive("count")
    depth: float = positive("length")
    gullet_width: float | None = positive("length", None)
    hook_angle: float = entry("angle", 0.0)
    angle: float = entry("angle", 0.0)

    def check(self) -> None:
        require(abs(self.hook_angle) <= math.pi / 4 + 1e-9, "hook_angle", "parts.hook_too_large")

    def cuts(self, rim: float) -> list[list[Cut]]:
        """For each cut-out, the shapes that it removes from a disc of outer radius `rim` in m."""
        half_pitch = math.pi * (rim - self.depth) / self.count
        radius = (self.gullet_width or min(half_pitch, 1.5 * self.depth)) / 2
        centre = rim - self.depth + radius
        lean = complex(math.cos(self.hook_angle), math.sin(self.hook_angle))
        gullet = Cut(centre, centre + (2 * self.depth + radius) * lean, radius)
        return _around([gullet], self.count, self.angle)


@dataclass(frozen=True)
class Tips(Checked):
    """Carbide tips, as a mass that is spread along the parts of the rim between the cut-outs.

    Parameters
    ----------
    mass : float
        The mass of each tip minus the mass of the plate that it replaces, in kg.
    count : int, optional
        The number of tips. The default is one for each of the case's teeth.

    Examples
    --------
    >>> Tips(mass=0.8e-3, count=48).count
    48
    """

    mass: float = positive("mass")
    count: int | None = positive("count", None)


@dataclass(frozen=True)
class MeshFile(Checked):
    """A flat mid-surface mesh of the user's own, or a DXF drawing of the outline.

    Parameters
    ----------
    file : Path
        A file in any of the formats that the manual lists.
    unit : str, optional
        The unit of the coordinates, such as "mm". A drawing that states its unit needs none.
    clamp : str, optional
        The name or number of the clamped group. By default all nodes within the collar.
    layer : str, optional
        The layer of a drawing that holds the outline, or several layers separated by commas.
    centre : str, optional
        The axis of a drawing, in the drawing's own coordinates, such as "420, -297". By default
        it is found from the rim and the bore.

    Examples
    --------
    >>> MeshFile(Path("blade.inp"), unit="mm").scale
    0.001
    """

    file: Path = entry("path")
    unit: str | None = entry("text", None)
    clamp: str | None = entry("text", None)
    layer: str | None = entry("text", None)
    centre: str | None = entry("text", None)

    @property
    def is_drawing(self) -> bool:
        """Whether the file is a DXF drawing."""
        return Path(self.file).suffix.lower() == ".dxf"

    def check(self) -> None:
        object.__setattr__(self, "file", Path(self.file))
        require(
            self.unit or self.is_drawing, "unit", "values.missing_like", key="unit", example='"mm"'
        )
        require(self.is_drawing or not self.layer, "layer", "parts.layer_of_mesh")
        if self.centre is not None:
            require(self.is_drawing, "centre", "parts.layer_of_mesh")
            parse_point(self.centre)
        require(not (self.is_drawing and self.clamp), "clamp", "parts.clamp_of_drawing")
        try:
            require(not self.unit or self.scale > 0, "", "parts.not_a_length_unit")
        except InputError as error:
            raise error.under("unit") from None

    @property
    def scale(self) -> float:
        """The length of one unit of the file's coordinates, in m."""
        return parse_quantity(f"1 {self.unit}", "length")


def parse_point(text: str) -> complex:
    """The point x + iy that a text like "420, -297" gives."""
    try:
        x, y = map(float, str(text).split(","))
    except ValueError:
        x = y = math.nan
    require(math.isfinite(x) and math.isfinite(y), "centre", "dxf.not_a_point")
    return complex(x, y)


def check_layout(groups: dict[str, Slot | Hole | Teeth], collar: float, rim: float) -> None:
    """Refuse cut-outs that reach the collar, break the rim or run into each other."""
    gap = 2e-4 * rim
    placed: list[tuple[str, list[Cut]]] = []
    for key, group in groups.items():
        members = group.cuts(rim)
        size = {Slot: "length", Hole: "circle_diameter", Teeth: "depth"}[type(group)]
        for cut in members[0]:
            require(cut.radius >= gap / 2, key, "parts.too_narrow")
            require(
                (cut.start * complex(math.cos(group.angle), -math.sin(group.angle))).real
                > collar + gap + cut.radius,
                f"{key}.{size}",
                "parts.reaches_collar",
            )
            if isinstance(group, Hole):
                require(
                    abs(cut.start) + cut.radius < rim - gap, f"{key}.{size}", "parts.breaks_rim"
                )
        placed += [(key, member) for member in members]
    _refuse_overlaps(placed, rim, gap)


def _refuse_overlaps(placed: list[tuple[str, list[Cut]]], rim: float, gap: float) -> None:
    flat = [(i, key, cut) for i, (key, member) in enumerate(placed) for cut in member]
    owner = np.array([i for i, _, _ in flat])
    kind = np.array([key.split("[")[0] for _, key, _ in flat])
    centre_lines = np.array([np.linspace(cut.start, cut.end, 33) for _, _, cut in flat])
    radii = np.array([cut.radius for _, _, cut in flat])
    on_blade = np.abs(centre_lines) <= np.maximum(rim, np.abs(centre_lines[:, :1]))
    for index, key, cut in flat:
        clearance = np.where(on_blade, cut.distance(centre_lines), np.inf).min(axis=1) - radii
        # A slot may start in a gullet, as on a real saw.
        allowed = (owner >= index) | ((kind == "slot") & (key == "teeth"))
        for other in owner[(clearance < gap) & ~allowed]:
            name = placed[other][0]
            if name == key:
                raise InputError(key, Message.error("parts.overlaps_neighbour"))
            raise InputError(key, Message.error("parts.overlaps_other", other=name))
