"""A file with shapes, read and set on the case's disc, and what its nodes show of the model."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ...methods.choice import with_diameters
from ...model import Case, DiscCase, FrequencyFile, InputError
from ...model.errors import require
from ...model.messages import Message
from ...resultfiles.origin import Origin
from ...resultfiles.shapes.formats import read_modes
from ...resultfiles.shapes.placement import PlacedModes, Placement, placed
from ...resultfiles.shapes.raw import RawModes
from .motions import Motion, SetAside, other_motions

# Relative differences from the case that are reported. Each moves a frequency by about 1%.
_SAME_THICKNESS, _SAME_COLLAR = 0.01, 0.005
_STILL = 1e-7  # of a mode's largest motion; the free node next to a clamp moves far more


@dataclass(frozen=True)
class Shown:
    """The model's sizes in m, as far as its nodes show them."""

    collar_diameter: float | None = None
    thickness: float | None = None  # at the rim


@dataclass(frozen=True, eq=False, kw_only=True)
class ShapeFile:
    """A file's modes in the disc's axes, sorted into those that bend it and the others."""

    name: str
    modes: PlacedModes
    numbers: tuple[int, ...]  # of all its modes, as the file numbers them
    harmonic_indices: tuple[int, ...]  # of all its modes, if it is of a cyclic model
    bending: list[int]  # the places of the bending modes, lowest first
    others: tuple[SetAside, ...]
    origin: Origin
    shown: Shown
    notes: tuple[Message, ...]


def read_shapes(file: FrequencyFile, case: Case) -> ShapeFile:
    name = Path(file.path).name
    try:
        if not isinstance(case, DiscCase):
            raise InputError("", Message.error("outside.shapes_need_disc"))
        raw, case = read_modes(file), with_diameters(case)
        modes = placed(raw, case)
        others = other_motions(modes, case)
        bending = [int(i) for i in np.argsort(modes.hertz, kind="stable") if i not in others]
        is_in_plane = Motion.IN_PLANE in others.values()
        require(bending, "", "outside.only_in_plane" if is_in_plane else "outside.only_rigid")
    except InputError as error:
        raise error.in_file(file.path) from None
    numbers, shown = raw.numbers or tuple(range(1, len(raw.hertz) + 1)), _shown(raw, modes, case)
    read = Message.note(
        "outside.shapes_read",
        count=len(raw.hertz),
        nodes=len(raw.points),
        file=name,
        kind=raw.source,
    )
    return ShapeFile(
        name=name,
        modes=modes,
        numbers=numbers,
        harmonic_indices=raw.harmonic_indices,
        bending=bending,
        others=tuple(
            SetAside(numbers[i], max(float(modes.hertz[i]), 0.0), kind)
            for i, kind in others.items()
        ),
        origin=raw.origin,
        shown=shown,
        notes=(read, *raw.notes, _placement(modes.placement), *_warnings(raw, modes, shown, case)),
    )


def _shown(raw: RawModes, modes: PlacedModes, case: DiscCase) -> Shown:
    """A mesh is held up to the outermost node that stays still, or else at its inner edge."""
    found = modes.placement
    offsets = raw.points - np.array(found.centre)
    radii = np.linalg.norm(np.cross(offsets, found.axis), axis=1)
    sizes = np.abs(raw.shapes).max(axis=2)
    is_still = (sizes <= _STILL * sizes.max(axis=1, keepdims=True)).all(axis=0)
    if modes.is_sparse and not (raw.origin.is_solver and is_still.any()):
        return Shown()  # These are a test's points, or some of a model's nodes.
    # A held rim is still too, so only the still nodes that begin at the inner edge count.
    moving = np.median(radii[~is_still]) if not is_still.all() else 0.0
    held = radii[is_still & (radii < moving)].max(initial=found.inner_diameter / 2)
    metres = 2 * case.disc.outer_radius / found.diameter if modes.doubts else found.metres
    return Shown(
        collar_diameter=None if case.disc.is_solid else 2 * float(held) * metres,
        thickness=found.depth * metres if found.depth and not case.nondimensional else None,
    )


def differences(shown: Shown, case: DiscCase) -> Shown:
    """The sizes that the nodes show and that are not the case's."""
    collar, thickness = shown.collar_diameter, shown.thickness
    if collar and abs(collar / 2 - case.disc.inner_radius) < _SAME_COLLAR * case.disc.inner_radius:
        collar = None
    if thickness and abs(thickness / rim_thickness(case) - 1) < _SAME_THICKNESS:
        thickness = None
    return Shown(collar, thickness)


def rim_thickness(case: DiscCase) -> float:
    """Where a file's depth is measured."""
    return float(case.disc.thickness_at(np.array(0.97 * case.disc.outer_radius)))


def _placement(found: Placement) -> Message:
    along = [name for name, part in zip("xyz", found.axis) if part]
    digits = 4 - math.floor(math.log10(found.diameter))
    centre = [round(value, digits) + 0.0 for value in found.centre]
    depth = Message.note("outside.depth", depth=found.depth, unit=found.unit)
    return Message.note(
        "outside.placement",
        unit=found.unit,
        axis=along[0] if len(along) == 1 else _vector([round(v, 4) + 0.0 for v in found.axis]),
        centre=_vector(centre) if any(centre) else Message.note("outside.origin"),
        inner=found.inner_diameter,
        outer=found.diameter,
        depth=depth if found.depth else None,
    )


def _vector(parts: list[float]) -> Message:
    return Message.note("outside.vector", x=parts[0], y=parts[1], z=parts[2])


def _warnings(raw: RawModes, modes: PlacedModes, shown: Shown, case: DiscCase) -> Iterator[Message]:
    found, other = modes.placement, differences(shown, case)
    is_other_unit = raw.metres and not math.isclose(raw.metres, found.metres, rel_tol=1e-3)
    if is_other_unit and not case.nondimensional:
        yield Message.warning("outside.other_unit", stated=raw.metres, unit=found.unit)
    if other.thickness:
        yield Message.warning(
            "outside.other_thickness", model_m=other.thickness, case_m=rim_thickness(case)
        )
    if other.collar_diameter:
        yield Message.warning(
            "outside.other_collar", model_m=other.collar_diameter, case_m=case.disc.inner_diameter
        )
