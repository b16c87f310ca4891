"""Fitting the collar's angular stiffness together with the thinning.

The collar is described by its softness s = k0 / (k + k0), from 0 for a clamp to 1 for a simple
support. The frequencies are nearly linear in s, but far from linear in the stiffness k.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...methods.choice import with_diameters
from ...model import AccuracyError, DiscCase, with_values
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from .weights import Weights

_STEP = 0.02  # Over this step in softness, the frequencies change by more than a solver's error.
_MOST_CORRELATION = 0.98  # Above this, each error is five times what it would be if fitted alone.
_WIDEST = 0.15  # With a larger standard error, the softness could lie almost anywhere from 0 to 1.


@dataclass(frozen=True)
class CollarFit:
    """The collar's fitted angular stiffness and its range, in N/rad. None means a rigid clamp."""

    angular_stiffness_n_per_rad: float | None
    least_n_per_rad: float | None  # within one standard error
    most_n_per_rad: float | None
    correlation: float  # between the errors of the stiffness and of the thinning
    separable: bool  # whether the readings can tell the stiffness from the thinning


def stiffness_of(case: DiscCase, softness: float) -> float:
    """The angular stiffness k for a softness.

    k0 is about the plate's own angular stiffness at the collar, 2 D / a.
    """
    collar = np.array(with_diameters(case).disc.inner_radius)
    own = 2 * float(case.rigidity(case.disc.thickness_at(collar), collar) / collar)
    return own * max(1 - softness, 0) / softness if softness > 1e-9 else math.inf


def with_collar(case: DiscCase, softness: float) -> DiscCase:
    """The case with an elastic collar of this softness."""
    return with_collar_of(case, stiffness_of(case, softness))


def with_collar_of(case: DiscCase, angular_stiffness: float) -> DiscCase:
    """The case with an elastic collar of this angular stiffness, in N/rad."""
    edge = case.disc.inner_support
    require(edge.bears_load, "disc.inner_edge", "tap_test.no_collar")
    springs = {"stiffness": edge.stiffness, "angular_stiffness": angular_stiffness}
    values = {f"disc.inner_{key}": value for key, value in springs.items()}
    return with_values(case, values | {"disc.inner_edge": "elastic"})


def fitted_together(
    case: DiscCase,
    misfit: Callable[[float, float], Array],
    probe: float,
    most: float,
    weights: Weights,
) -> tuple[float, float, float | None, CollarFit]:
    """The thinning, the softness, the thinning's standard error, and what is known of the collar.

    `misfit` takes a thinning and a softness. `probe` is the step in thinning for slopes, and
    `most` is the largest thinning.
    """
    from scipy.optimize import least_squares

    def residuals(x: Array) -> Array:
        return misfit(float(x[0]) * probe, float(x[1])) / weights.uncertainties

    def slopes(x: Array) -> Array:
        steps = np.diag([1.0, _STEP if x[1] < 0.5 else -_STEP])
        return np.transpose([(residuals(x + step) - residuals(x)) / step.sum() for step in steps])

    bounds = [-most / probe, 0.0], [most / probe, 1.0]
    fit = least_squares(
        residuals, [0.0, 0.1], slopes, bounds, "dogbox", xtol=1e-5, ftol=1e-6, x_scale=[30, 1]
    )
    if not fit.success or fit.active_mask[0]:
        raise AccuracyError(Message.error("tap_test.fit_does_not_settle"))
    noise = weights.widening(fit.fun, unknowns=2)
    sizes = np.linalg.norm(fit.jac, axis=0)
    correlation = -float(fit.jac[:, 0] @ fit.jac[:, 1] / max(sizes.prod(), 1e-300))
    errors = noise / np.maximum(sizes, 1e-300) / math.sqrt(max(1 - correlation**2, 1e-300))
    softness = float(fit.x[1])
    best, least, largest = (
        None if math.isinf(k := stiffness_of(case, softness + side * float(errors[1]))) else k
        for side in (0, 1, -1)
    )
    separable = bool(abs(correlation) < _MOST_CORRELATION and errors[1] < _WIDEST)
    spread = float(errors[0]) * probe if errors[0] * probe < most else None
    return (
        float(fit.x[0]) * probe,
        softness,
        spread,
        CollarFit(best, least, largest, correlation, separable),
    )
