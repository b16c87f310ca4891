"""Calling a user's function, and checking what it returns."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...model import DiscCase, InputError, Mode, NotApplicableError
from ...model.schema import Array
from ...model.shapes import FieldShape, LineShape, Shape, radial_shape, sample_points
from .loading import described

_REAL = 1e-7  # of a value: the imaginary part that an unsymmetric eigen-solver's round-off leaves
_FORM = "return omega^2 as one number, or as several in a list, lowest first, or as Mode objects"


class _Unusable(Exception):
    pass


def size_parameter(function: Callable[..., Any]) -> inspect.Parameter | None:
    try:
        return inspect.signature(function).parameters.get("size")
    except (TypeError, ValueError):
        return None


def call(name: str, function: Any, case: DiscCase, n: int, count: int, **size: int) -> list[Mode]:
    """The lowest `count` modes of n nodal diameters, or as many as it gives."""
    where = (
        f"for n = {n}" + "".join(f" and size {k}" for k in size.values()) + f" on {_about(case)}"
    )
    try:
        return _modes(function(case, n, **size), case, n, count)
    except _Unusable as error:
        raise InputError(name, f"{where}, it returned {error}") from None
    except (NotImplementedError, NotApplicableError) as error:
        raise NotApplicableError(
            name, f"{where}, it declined: {str(error) or 'no reason'}"
        ) from None
    except (Exception, SystemExit) as error:
        raise InputError(name, f"{where}, it raised {described(error)}") from error


def _about(case: DiscCase) -> str:
    disc, title = case.disc, f'"{case.title}"' if case.title else "the disc"
    edges = f"{disc.inner_edge} inside, {disc.outer_edge} outside"
    return f"{title} ({edges}, ratio {disc.radius_ratio:.4g})"


def _modes(returned: Any, case: DiscCase, n: int, count: int) -> list[Mode]:
    items = [returned] if isinstance(returned, Mode) else getattr(returned, "modes", returned)
    if not (isinstance(items, list | tuple) and items and all(isinstance(m, Mode) for m in items)):
        items = [Mode(value) for value in _numbers(returned)]
    values = _lowest(_numbers([mode.omega_squared for mode in items]), count)
    modes = []
    for m, (value, mode) in enumerate(zip(values, items)):
        if mode.nodal_diameters not in (None, n) or mode.nodal_circles not in (None, m):
            raise _Unusable(f"a mode labelled {mode.label} in the place of {n, m}; {_FORM}")
        error = mode.omega_squared_error
        if error is not None and not 0 <= error < np.inf:
            raise _Unusable(f"an error bar of {error}; give a positive number, or None")
        labelled = replace(mode, nodal_diameters=n, nodal_circles=m, shape=_shape(mode.shape, case))
        modes.append(
            replace(labelled, omega_squared=value, omega_squared_error=error and float(error))
        )
    return modes


def _numbers(returned: Any) -> Array:
    try:
        values = np.asarray(returned)
    except ValueError:
        raise _Unusable(f"a list of unlike things; {_FORM}") from None
    if values.dtype.kind not in "iufc":
        raise _Unusable(f"{repr(returned)[:60]}, which is not numbers; {_FORM}")
    if values.ndim > 1 or not values.size:
        raise _Unusable(f"an array of shape {values.shape}; {_FORM}")
    return np.atleast_1d(values)


def _lowest(values: Array, count: int) -> list[float]:
    """A collocation's spurious values lie far above, and may be complex or infinite."""
    if np.isnan(values).any():
        raise _Unusable("NaN; a buckled mode has a negative omega^2")
    wanted = values[:count]
    if not np.isfinite(wanted).all():
        raise _Unusable(f"an infinite value among its lowest {count}")
    slack = _REAL * np.maximum(
        np.abs(wanted), np.abs(values[np.isfinite(values)][: count + 1]).max()
    )
    if (np.abs(wanted.imag) > slack).any():
        raise _Unusable(f"the complex value {wanted[np.abs(wanted.imag).argmax()]:.6g}; {_FORM}")
    if (wanted.real > np.sort(values.real)[:count] + slack).any():
        raise _Unusable("values that are out of order; sort them, lowest first")
    return [float(value) for value in wanted.real]


def _shape(given: Any, case: DiscCase) -> Shape | None:
    """From a function of the radius, or from (radii, deflections)."""
    if given is None or isinstance(given, LineShape | FieldShape):
        return given
    from scipy.interpolate import CubicSpline

    r = sample_points(case.disc.inner_radius, case.disc.outer_radius)
    form = "give a function of the radius in m, or the pair (radii, deflections) from edge to edge"
    if callable(given):
        required = [p for p in inspect.signature(given).parameters.values() if p.default is p.empty]
        values = np.asarray(given(r, 0 * r) if len(required) == 2 else given(r))
    elif np.ndim(given) == 2 and len(given) == 2:
        radii, first = np.unique(np.real(given[0]), return_index=True)
        if np.abs(radii[[0, -1]] - r[[0, -1]]).max() > 0.05 * np.ptp(r):
            raise _Unusable(f"a shape from radius {radii[0]:g} to {radii[-1]:g}; {form}")
        values = CubicSpline(radii, np.asarray(given[1])[first])(r)
    else:
        raise _Unusable(f"a shape that cannot be read; {form}")
    if values.shape != r.shape or not np.isfinite(values).all() or not values.any():
        raise _Unusable(f"a shape that is zero, NaN or of the wrong length; {form}")
    values = (values / values[np.abs(values).argmax()]).real
    return radial_shape(r, values, case.mass_per_area(r))
