"""The matrices of one harmonic, for users who build their own analysis on them."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice
from typing import Unpack

import numpy as np

from ..galerkin.supplied import TrialFunctions, functions_of
from ..model import Case, ceilings
from ..model.case import as_disc
from ..model.errors import Argument, require
from ..model.harmonics import Harmonic, running_loads
from ..model.kinds import Task
from ..model.messages import Message
from ..model.schema import Array
from ..model.shapes import sample_points
from .analysis import analysis
from .choice import MethodSpec, choose_one, resolved
from .options import Options, TermsOption
from .user.loading import UserFunction


@dataclass(frozen=True, eq=False)
class Matrices:
    """The result of `matrices`: (bending + prestress) x = omega^2 mass x.

    The integrals run over the radius, with weight r. The integral around the disc is left out of
    all three matrices.

    Attributes
    ----------
    bending, prestress : ndarray
        In N/m, for dimensionless functions. The prestress is that of all the case's loads.
    mass : ndarray
        In kg, for dimensionless functions.
    functions : callable
        Takes radii in m, and returns the value of each radial function there, as radii x functions.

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
    case: Case, n: int, method: MethodSpec = "galerkin", **options: Unpack[TermsOption]
) -> Matrices:
    """The bending, prestress and mass matrices of a plain disc, for a deflection w(r) cos(n theta).

    Parameters
    ----------
    case : DiscCase
        In SI units.
    n : int
        The number of nodal diameters.
    method : str or TrialFunctions
        galerkin, galerkin-1, galerkin-2 or fem-ring. For `TrialFunctions`, the matrices use
        exactly those functions as their basis.
    terms : int, optional
        The number of terms: galerkin's on each smooth segment, or the size of your trial functions.
        By default galerkin takes enough for about six digits.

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
    case, most = (
        as_disc(case, Message.error("methods.matrices_need_disc")),
        ceilings.NODAL_DIAMETERS,
    )
    require(n in range(most + 1), Argument("n"), "values.not_whole_from_to", low=0, high=most)
    spec, settings = resolved(method), Options(**options).settings
    chosen = choose_one(case, spec, Task.LIMITS, settings)
    require(chosen.method.radial, Argument("method"), "methods.not_radial", method=chosen.name)
    *_, harmonics = islice(chosen.method.solvers.harmonics(chosen.disc_case, (n, 1), settings), 2)
    harmonic = harmonics(n)
    if isinstance(spec, UserFunction) and isinstance(spec.function, TrialFunctions):
        r = sample_points(case.disc.inner_radius, case.disc.outer_radius)
        functions = functions_of(spec.function, case, n, settings.terms)
        values = np.transpose([function(r) + 0 * r for function in functions])
        harmonic = harmonic.in_basis(np.linalg.lstsq(_values(harmonic, r), values)[0])
    loads = running_loads(chosen.disc_case)
    return Matrices(
        bending=harmonic.bending,
        prestress=np.sum([loads[name] * part for name, part in harmonic.prestress.items()], axis=0),
        mass=harmonic.mass,
        functions=lambda r: _values(harmonic, r),
    )


def _values(harmonic: Harmonic, r: Array) -> Array:
    assert harmonic.deflections
    return harmonic.deflections(np.atleast_1d(np.asarray(r, dtype=float)))
