"""What was found in a file of shapes, in words."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from ...model import DiscCase
from ...resultfiles.shapes.placement import PlacedModes
from .by_mac import Choice
from .motions import SetAside

_SAME_THICKNESS = 0.01  # relative; it moves a frequency by as much
# Of omega^2, over the file's highest mode: an alias past this would not have been measured.
_IN_RANGE = 2.0**2
_MOST_NAMED = 6


def placement_notes(modes: PlacedModes, stated: float | None, case: DiscCase) -> Iterator[str]:
    found, unit = modes.placement, modes.placement.unit
    along = [name for name, part in zip("xyz", found.axis) if part]
    axis = along[0] if len(along) == 1 else _listed(found.axis, 4)
    digits = 4 - math.floor(math.log10(found.diameter))
    centre = _listed(found.centre, digits) if any(found.centre) else "the origin"
    yield (
        f"From its nodes: the unit of length is {unit}, the axis lies along {axis} and the centre "
        f"at {centre}. They span the diameters {found.inner_diameter:.4g} to {found.diameter:.4g} "
        f"{unit}" + f", and are {found.depth:.3g} {unit} deep at the rim" * bool(found.depth) + "."
    )
    if stated and not math.isclose(stated, found.metres, rel_tol=1e-3) and not case.nondimensional:
        yield f"Warning: The file gives its unit as {stated:.4g} m, but only {unit} fits."
    h = float(case.disc.thickness_at(np.array(0.97 * case.disc.outer_radius))) / found.metres
    is_solid = found.depth and not (modes.is_sparse or case.nondimensional)
    if is_solid and abs(found.depth / h - 1) > _SAME_THICKNESS:
        yield (
            f"Warning: The model is {found.depth:.3g} {unit} thick at the rim, and the case "
            f"{h:.3g} {unit}."
        )


def _listed(vector: Sequence[float], digits: int) -> str:
    return " ".join(f"{name} = {round(v, digits) + 0.0:g}," for name, v in zip("xyz", vector))[:-1]


def set_aside_notes(aside: Sequence[SetAside]) -> Iterator[str]:
    for kind in dict.fromkeys(mode.kind for mode in aside):
        numbers = [str(mode.mode) for mode in aside if mode.kind == kind]
        modes = f"mode{'s' * (len(numbers) > 1)} {', '.join(numbers)}"
        yield f"Set aside as {kind}: the file's {modes}."


def aliasing(
    places: Sequence[int], choices: Sequence[Choice | None], modes: PlacedModes
) -> Iterator[str]:
    """Where the points cannot tell a mode from another that might have been measured."""
    found = [(place, choice) for place, choice in zip(places, choices) if choice]
    top = _IN_RANGE * max((choice.space.mode.omega_squared for _, choice in found), default=0)
    diameters, circles = dict[str, None](), False
    for _, choice in found:
        n = choice.space.mode.nodal_diameters
        rivals = [space.mode for space in choice.rivals if space.mode.omega_squared <= top]
        if others := sorted({mode.nodal_diameters or 0 for mode in rivals} - {n}):
            diameters[f"n={n} from n={' or '.join(map(str, others[:3]))}"] = None
        circles |= any(mode.nodal_diameters == n for mode in rivals)
    if diameters:
        most = max(choice.space.mode.nodal_diameters or 0 for _, choice in found)
        yield (
            f"Warning: The {len(modes.points)} points alias the nodal diameters: they cannot tell "
            f"{'; '.join(list(diameters)[:_MOST_NAMED])}. Such modes are paired in the order of "
            f"their frequencies. Measure at {3 * most + 1} or more points round the disc."
        )
    if circles:
        yield (
            "The points do not show the nodal circles, so the modes of one n are paired in the "
            "order of their frequencies."
        )
