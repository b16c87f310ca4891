"""What makes a blade more than an annulus: slots, holes, teeth, or a mesh of the user's own."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..errors import InputError, require
from ..io.quantities import parse_quantity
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
    return [[cut.turned(angle + 2 * math.pi * i / count) for cut in first] for i in range(count)]


@dataclass(frozen=True)
class Slot(Checked):
    """Evenly spaced, round-ended radial slots from the rim.

    Parameters
    ----------
    count : int
        How many.
    length, width : float
        In m. The length includes the end.
    end_hole : float, optional
        The diameter of a hole at the end, in m.
    angle : float
        At which the first one stands, in rad.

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
        require((self.end_hole or math.inf) > self.width, "end_hole", "must exceed the width")
        end = self.end_hole or self.width
        require(self.length > end, "length", "must exceed the width and the end hole")

    def cuts(self, rim: float) -> list[list[Cut]]:
        """The shapes that each member removes from a disc whose outer radius is `rim`, in m."""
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
        How many.
    diameter, circle_diameter : float
        Of each hole, and of the circle through their centres, in m.
    angle : float
        At which the first one stands, in rad.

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
        """The shapes that each member removes from a disc whose outer radius is `rim`, in m."""
        centre = self.circle_diameter / 2
        return _around([Cut(centre, centre, self.diameter / 2)], self.count, self.angle)


@dataclass(frozen=True)
class Teeth(Checked):
    """Teeth left between round-bottomed gullets.

    Parameters
    ----------
    count : int
        How many.
    depth : float
        Of a gullet, in m.
    gullet_width : float, optional
        In m. By default half the pitch, or 1.5 depths if that is less.
    hook_angle : float
        By which a gullet leans from the radius, in rad.
    angle : float
        At which the first one stands, in rad.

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
        require(abs(self.hook_angle) <= math.pi / 4 + 1e-9, "hook_angle", "must be within 45 deg")

    def cuts(self, rim: float) -> list[list[Cut]]:
        """The shapes that each member removes from a disc whose outer radius is `rim`, in m."""
        half_pitch = math.pi * (rim - self.depth) / self.count
        radius = (self.gullet_width or min(half_pitch, 1.5 * self.depth)) / 2
        centre = rim - self.depth + radius
        lean = complex(math.cos(self.hook_angle), math.sin(self.hook_angle))
        gullet = Cut(centre, centre + (2 * self.depth + radius) * lean, radius)
        return _around([gullet], self.count, self.angle)


@dataclass(frozen=True)
class Tips(Checked):
    """Carbide tips, as a mass that is spread along what is left of the rim.

    Parameters
    ----------
    mass : float
        Of each, in kg, over that of the plate that it stands in for.
    count : int, optional
        How many. By default one to each of the case's teeth.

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
        In any of the formats that the manual lists.
    unit : str, optional
        Of its coordinates, such as "mm". Only a drawing can state its own.
    clamp : str, optional
        The name or number of the clamped group. By default all within the collar.
    layer : str, optional
        Of a drawing: that which is cut, or several with commas between.

    Examples
    --------
    >>> MeshFile(Path("blade.inp"), unit="mm").scale
    0.001
    """

    file: Path = entry("path")
    unit: str | None = entry("text", None)
    clamp: str | None = entry("text", None)
    layer: str | None = entry("text", None)

    @property
    def is_drawing(self) -> bool:
        """Whether it is a DXF file."""
        return Path(self.file).suffix.lower() == ".dxf"

    def check(self) -> None:
        object.__setattr__(self, "file", Path(self.file))
        require(self.unit or self.is_drawing, "unit", 'is missing; add it, like unit = "mm"')
        require(self.is_drawing or not self.layer, "layer", "is for a DXF drawing; leave it out")
        problem = "is for a mesh's groups; give a drawing's collar as disc.inner_diameter"
        require(not (self.is_drawing and self.clamp), "clamp", problem)
        try:
            require(not self.unit or self.scale > 0, "", 'must be a unit of length, like "mm"')
        except InputError as error:
            raise error.under("unit") from None

    @property
    def scale(self) -> float:
        """Metres to a unit of its coordinates."""
        return parse_quantity(f"1 {self.unit}", "length")


def check_layout(groups: dict[str, Slot | Hole | Teeth], collar: float, rim: float) -> None:
    """Refuse cut-outs that reach the collar, break the rim or run into each other."""
    gap = 2e-4 * rim
    placed: list[tuple[str, list[Cut]]] = []
    for key, group in groups.items():
        features = group.cuts(rim)
        size = {Slot: "length", Hole: "circle_diameter", Teeth: "depth"}[type(group)]
        for cut in features[0]:
            require(cut.radius >= gap / 2, key, "is too narrow to mesh; widen it")
            require(
                (cut.start * complex(math.cos(group.angle), -math.sin(group.angle))).real
                > collar + gap + cut.radius,
                f"{key}.{size}",
                "reaches the collar; keep it outside inner_diameter",
            )
            if isinstance(group, Hole):
                problem = "breaks through the rim; keep it inside outer_diameter"
                require(abs(cut.start) + cut.radius < rim - gap, f"{key}.{size}", problem)
        placed += [(key, feature) for feature in features]
    _refuse_overlaps(placed, rim, gap)


def _refuse_overlaps(placed: list[tuple[str, list[Cut]]], rim: float, gap: float) -> None:
    flat = [(i, key, cut) for i, (key, feature) in enumerate(placed) for cut in feature]
    owner = np.array([i for i, _, _ in flat])
    kind = np.array([key.split("[")[0] for _, key, _ in flat])
    spines = np.array([np.linspace(cut.start, cut.end, 33) for _, _, cut in flat])
    radii = np.array([cut.radius for _, _, cut in flat])
    on_blade = np.abs(spines) <= np.maximum(rim, np.abs(spines[:, :1]))
    for index, key, cut in flat:
        clearance = np.where(on_blade, cut.distance(spines), np.inf).min(axis=1) - radii
        # A slot may start in a gullet, as on a real saw.
        allowed = (owner >= index) | ((kind == "slot") & (key == "teeth"))
        for other in owner[(clearance < gap) & ~allowed][:1]:
            name = placed[other][0]
            raise InputError(
                key,
                f"overlaps {'its neighbour' if name == key else name}; make them fewer or "
                "smaller, or turn one with angle",
            )
