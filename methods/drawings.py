"""What the report of any analysis shows of a blade: its drawing, its first mesh and its stress."""

from contextlib import suppress
from typing import TYPE_CHECKING

from ..model import Case, DiscCase, PlatecheckError
from ..model.messages import Message
from ..model.results import Settings
from ..model.schema import Array
from ..model.shapes import Grid
from .analysis import analysis

if TYPE_CHECKING:
    from ..fem.plate.fields import StressField
    from ..fem.plate.quartic import Plate


def _first_plate(case: DiscCase) -> "Plate":
    from ..fem.plate.levels import levels
    from ..fem.plate.quartic import Plate

    level = next(levels(case, (max(case.kind.default_diameters), 0), Settings()))
    return Plate(level.case, level.mesh, 4)


def drawn_curves(case: DiscCase) -> tuple[list[Array], list[Array]]:
    """Points along each loop of a drawing's outline, and along each curve that was ignored.

    They are in m from the axis.
    """
    from ..meshes.outlines.arcs import flattened
    from ..meshes.outlines.dxf import read_dxf

    assert case.mesh
    outline = read_dxf(case.mesh)
    tolerance = 1e-4 * abs(outline.loops[0]).max()
    return [flattened(loop, tolerance)[0].ravel() for loop in outline.loops], outline.ignored()


def has_drawing(case: Case) -> bool:
    return isinstance(case, DiscCase) and case.mesh is not None and case.mesh.is_drawing


def shape_notes(case: Case, known: tuple[Message, ...] = ()) -> tuple[Message, ...]:
    """The notes on how a drawing was read and how far an outline moved, unless `known` has them."""

    def about_shape(messages: tuple[Message, ...]) -> tuple[Message, ...]:
        return tuple(message for message in messages if message.code.startswith("dxf."))

    if isinstance(case, DiscCase) and case.mesh and not about_shape(known):
        from ..meshes.imported import imported_mesh

        with suppress(PlatecheckError):  # A sweep may start from a case that cannot be meshed.
            return about_shape(imported_mesh(case).notes)
    return ()


def first_grid(case: DiscCase) -> Grid:
    """The nodes and triangles of the first mesh that `fem` solves."""
    return _first_plate(case).grid


@analysis
def blade_stress(case: DiscCase) -> "StressField":
    from ..fem.plate.fields import stress_field

    return stress_field(_first_plate(case))
