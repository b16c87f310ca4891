"""The modes of the plain disc, from which a blade's modes grow and take their labels."""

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

_CIRCLES = 12  # No mode that can be asked for has more.
# The n and m that the mesh is sized for; a shape is still recognised well past them.
_EXTENT = (10, 3)


@lru_cache(maxsize=2)
def _ring(case: DiscCase) -> Ring:
    """One coarse mesh serves every selection, so that a mode has one label in all of them."""
    return next(rings(case, _EXTENT))


def plain_spectrum(case: DiscCase, loads: Loads) -> Callable[[int], list[Mode]]:
    """By n, of the annulus that a blade, with its diameters known, is cut from."""
    ring = _ring(case.without_cutouts())
    return cache(lambda n: ring.modes_under(loads, n, _CIRCLES))


def shapes_of(spectrum: Callable[[int], list[Mode]]) -> PlainModes:
    def of_harmonic(n: int) -> tuple[Array, Array]:
        shapes = [mode.shape for mode in spectrum(n) if isinstance(mode.shape, LineShape)]
        return shapes[0].positions, np.transpose([shape.values for shape in shapes])

    return of_harmonic
