"""A harmonic's matrices, for those who build on them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from ..galerkin.supplied import TrialFunctions, functions_of, is_sized
from ..model import Case, ceilings
from ..model.case import as_disc
from ..model.errors import Argument, require
from ..model.harmonics import Harmonic, running_loads
from ..model.kinds import Task
from ..model.results import Settings
from ..model.schema import Array
from ..model.shapes import sample_points
from .analysis import analysis
from .choice import MethodSpec, choose, resolved


@dataclass(frozen=True, eq=False)
class Matrices:
    """The result of `matrices`: (bending + prestress) x = omega^2 mass x.

    The integrals run over the radius, with weight r. That round the disc is left out of all three.

    Attributes
    ----------
    bending, prestress : ndarray
        In N/m, for dimensionless functions. The prestress is that of all the case's loads.
    mass : ndarray
        In kg, likewise.
    functions : callable
        From radii in m to the value of each radial function, as radii x functions.

    Examples
    --------
    >>> found = matrices(load_example("zhodzishsky"), 2, "galerkin-2")
    >>> found.mass.shape, found.functions([0.1, 0.2, 0.25]).shape
    ((2, 2), (3, 2))
    """

    bending: Array
    prestress: Array
    mass: Array
    functions: Callable[[Array], Array]


@analysis
def matrices(
    case: Case, n: int, method: MethodSpec = "galerkin", *, terms: int | None = None
) -> Matrices:
    """The bending, prestress and mass matrices of a plain disc, for a deflection w(r) cos(n theta).

    Parameters
    ----------
    case : DiscCase
        In SI units.
    n : int
        The number of nodal diameters.
    method : str or TrialFunctions
        galerkin, galerkin-1, galerkin-2 or fem-ring. Of `TrialFunctions`, the matrices are in
        those very functions.
    terms : int, optional
        Of galerkin, on each smooth segment. By default enough for about six digits.

    Returns
    -------
    Matrices
        Dense and symmetric, in SI units, with the edges' constraints built in.

    Examples
    --------
    >>> from scipy.linalg import eigvalsh
    >>> found = matrices(load_example("zhodzishsky"), 2)
    >>> round(float(eigvalsh(found.bending + found.prestress, found.mass)[0]) ** 0.5, 1)  # rad/s
    391.3
    """
    case, most = as_disc(case, "only a disc has these matrices"), ceilings.NODAL_DIAMETERS
    require(n in range(most + 1), Argument("n"), f"must be a whole number from 0 to {most}")
    chosen = choose(case, spec := resolved(method), Task.LIMITS)
    require(chosen.method.radial, Argument("method"), "is two-dimensional; use fem-ring")
    *_, harmonics = islice(
        chosen.method.solvers.harmonics(chosen.case, (n, 1), Settings(terms=terms)), 2
    )
    harmonic = harmonics(n)
    if isinstance(supplied := getattr(spec, "function", None), TrialFunctions):
        r = sample_points(case.disc.inner_radius, case.disc.outer_radius)
        values = np.transpose(
            [
                function(r) + 0 * r
                for function in functions_of(
                    supplied, case, n, terms if is_sized(supplied) else None
                )
            ]
        )
        harmonic = harmonic.in_basis(np.linalg.lstsq(_values(harmonic, r), values)[0])
    loads = running_loads(chosen.case)
    return Matrices(
        bending=harmonic.bending,
        prestress=np.sum([loads[name] * part for name, part in harmonic.prestress.items()], axis=0),
        mass=harmonic.mass,
        functions=lambda r: _values(harmonic, r),
    )


def _values(harmonic: Harmonic, r: Array) -> Array:
    assert harmonic.deflections
    return harmonic.deflections(np.atleast_1d(np.asarray(r, dtype=float)))
