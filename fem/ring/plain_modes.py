"""The modes of the plain disc. A blade's modes are labelled by comparison with them."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from ...meshes.harmonics import PlainModes
from ...model import DiscCase, Mode
from ...model.harmonics import Loads
from ...model.schema import Array
from ...model.shapes import LineShape
from .model import Ring
from .solver import rings

_CIRCLES = 12  # No mode that can be asked for has more nodal circles.
# The n and m that the mesh is sized for. Shapes well beyond them are still recognised.
_EXTENT = (10, 3)


@lru_cache(maxsize=2)
def _ring(case: DiscCase) -> Ring:
    """A coarse model that serves every selection, so that a mode has the same label in each."""
    return next(rings(case, _EXTENT))


def plain_spectrum(case: DiscCase, loads: Loads) -> Callable[[int], list[Mode]]:
    """A function from n to the modes of the blade's plain annulus. Its diameters must be known."""
    ring = _ring(case.without_cutouts())
    return cache(lambda n: ring.modes_under(loads, n, _CIRCLES))


def shapes_of(spectrum: Callable[[int], list[Mode]]) -> PlainModes:
    """A function from n to the radii and the radial shapes of the spectrum's modes."""

    def of_harmonic(n: int) -> tuple[Array, Array]:
        shapes = [mode.shape for mode in spectrum(n) if isinstance(mode.shape, LineShape)]
        return shapes[0].positions, np.transpose([shape.values for shape in shapes])

    return of_harmonic
