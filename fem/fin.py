"""The cooling term of the fin equation, as the finite elements derive it.

A blade of thickness h and conductivity k loses heat to the air through both of its faces, each
with the film coefficient a. For the temperature T above ambient, the balance of heat is

    div(h grad T) = (2 a / k) T

The Galerkin side derives its own terms from the case, so that a fault here shows in a comparison.
"""

from ..model import DiscCase
from ..model.schema import Array

_COOLED_FACES = 2


def face_cooling(case: DiscCase, r: Array) -> Array:
    """2 a / k in 1/m, at radii in m. The case must have the heating model fin."""
    assert case.heating and case.material.conductivity
    return _COOLED_FACES * case.heating.film(r, case.speed) / case.material.conductivity
