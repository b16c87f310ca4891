"""Calling a user's function, and checking what it returns."""

import inspect
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from ...model import DiscCase, InputError, Mode, NotApplicableError
from ...model.messages import Message
from ...model.schema import Array
from ...model.shapes import FieldShape, LineShape, Shape, radial_shape, sample_points
from .loading import described

# The relative imaginary part that round-off may leave in an unsymmetric eigensolver's values.
_REAL = 1e-7
_VALUES_HINT = Message.note("user_method.values_hint")
_SHAPE_HINT = Message.note("user_method.shape_hint")


class _Unusable(Exception):
    """A result that cannot be used. `returned` says what it was, and `hint` what it should be."""

    def __init__(self, returned: Message, hint: Message = _VALUES_HINT) -> None:
        super().__init__(returned, hint)
        self.returned, self.hint = returned, hint


def size_parameter(function: Callable[..., object]) -> inspect.Parameter | None:
    try:
        return inspect.signature(function).parameters.get("size")
    except (TypeError, ValueError):
        return None


def call(
    name: str, function: Callable[..., object], case: DiscCase, n: int, count: int, **size: int
) -> list[Mode]:
    """The lowest `count` modes of n nodal diameters, or as many as the function returns."""
    try:
        return _modes(function(case, n, **size), case, n, count)
    except _Unusable as error:
        problem = Message.error(
            "user_method.unusable",
            call=_call_phrase(case, n, **size),
            returned=error.returned,
            hint=error.hint,
        )
        raise InputError(name, problem) from None
    except (NotImplementedError, NotApplicableError) as error:
        reason = error.full_message if isinstance(error, NotApplicableError) else str(error)
        problem = Message.error(
            "user_method.declined" if reason else "user_method.declined_without_reason",
            call=_call_phrase(case, n, **size),
            reason=reason,
        )
        raise NotApplicableError(name, problem) from None
    except (Exception, SystemExit) as error:
        problem = Message.error(
            "user_method.raised", call=_call_phrase(case, n, **size), error=described(error)
        )
        raise InputError(name, problem) from error


def _call_phrase(case: DiscCase, n: int, size: int | None = None) -> Message:
    """The arguments of a call, so that the user can repeat it."""
    disc = Message.note(
        "user_method.titled_disc" if case.title else "user_method.untitled_disc",
        title=case.title,
        inner_edge=case.disc.inner_edge,
        outer_edge=case.disc.outer_edge,
        ratio=case.disc.radius_ratio,
    )
    return Message.note(
        "user_method.call_with_size" if size else "user_method.call", n=n, size=size, disc=disc
    )


def _modes(returned: object, case: DiscCase, n: int, count: int) -> list[Mode]:
    items = [returned] if isinstance(returned, Mode) else getattr(returned, "modes", returned)
    if not (isinstance(items, list | tuple) and items and all(isinstance(m, Mode) for m in items)):
        items = [Mode(value) for value in _numbers(returned)]
    values = _lowest(_numbers([mode.omega_squared for mode in items]), count)
    modes = []
    for m, (value, mode) in enumerate(zip(values, items)):
        if mode.nodal_diameters not in (None, n) or mode.nodal_circles not in (None, m):
            raise _Unusable(
                Message.note("user_method.wrong_label", given=map(str, mode.label), n=n, m=m)
            )
        error = mode.omega_squared_error
        if error is not None and not 0 <= error < np.inf:
            raise _Unusable(
                Message.note("user_method.bad_error_bar", error=error),
                Message.note("user_method.error_bar_hint"),
            )
        labelled = replace(mode, nodal_diameters=n, nodal_circles=m, shape=_shape(mode.shape, case))
        modes.append(
            replace(labelled, omega_squared=value, omega_squared_error=error and float(error))
        )
    return modes


def _numbers(returned: object) -> Array:
    try:
        values = np.asarray(returned)
    except ValueError:
        raise _Unusable(Message.note("user_method.mixed_list")) from None
    if values.dtype.kind not in "iufc":
        raise _Unusable(Message.note("user_method.not_numbers", text=repr(returned)[:60]))
    if values.ndim > 1 or not values.size:
        raise _Unusable(Message.note("user_method.wrong_array", shape=str(values.shape)))
    return np.atleast_1d(values)


def _lowest(values: Array, count: int) -> list[float]:
    """The lowest `count` values, checked.

    Higher values may be complex or infinite, as the spurious values of a collocation method are.
    """
    if np.isnan(values).any():
        raise _Unusable(Message.note("user_method.nan"), Message.note("user_method.buckled_hint"))
    wanted = values[:count]
    if not np.isfinite(wanted).all():
        raise _Unusable(Message.note("user_method.infinite", count=count))
    slack = _REAL * np.maximum(
        np.abs(wanted), np.abs(values[np.isfinite(values)][: count + 1]).max()
    )
    if (np.abs(wanted.imag) > slack).any():
        worst = wanted[np.abs(wanted.imag).argmax()]
        raise _Unusable(Message.note("user_method.complex", real=worst.real, imaginary=worst.imag))
    if (wanted.real > np.sort(values.real)[:count] + slack).any():
        raise _Unusable(Message.note("user_method.out_of_order"))
    return [float(value) for value in wanted.real]


def _shape(given: Any, case: DiscCase) -> Shape | None:
    """A mode's shape, from a user's function of the radius or pair (radii, deflections)."""
    if given is None or isinstance(given, LineShape | FieldShape):
        return given
    from scipy.interpolate import CubicSpline

    r = sample_points(case.disc.inner_radius, case.disc.outer_radius)
    if callable(given):
        required = [p for p in inspect.signature(given).parameters.values() if p.default is p.empty]
        values = np.asarray(given(r, 0 * r) if len(required) == 2 else given(r))
    elif np.ndim(given) == 2 and len(given) == 2:
        radii, first = np.unique(np.real(given[0]), return_index=True)
        if np.abs(radii[[0, -1]] - r[[0, -1]]).max() > 0.05 * np.ptp(r):
            returned = Message.note("user_method.short_shape", first=radii[0], last=radii[-1])
            raise _Unusable(returned, _SHAPE_HINT)
        values = CubicSpline(radii, np.asarray(given[1])[first])(r)
    else:
        raise _Unusable(Message.note("user_method.unreadable_shape"), _SHAPE_HINT)
    if values.shape != r.shape or not np.isfinite(values).all() or not values.any():
        raise _Unusable(Message.note("user_method.empty_shape"), _SHAPE_HINT)
    values = (values / values[np.abs(values).argmax()]).real
    return radial_shape(r, values, case.mass_per_area(r))
