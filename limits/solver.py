"""Refining one method until each of a disc's limits has settled."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import numpy as np

from ..methods.choice import Chosen, with_diameters
from ..model import AccuracyError, DiscCase, InputError
from ..model.measurements import Frequencies, frequencies_from, with_circles
from ..model.results import Harmonics, RimModel, RimResponse, Settings
from .line_load import line_model
from .pencils import lowest_eigenvalue
from .stability import Stability, search_reach, shifted, stability

T = TypeVar("T")
Values = dict[Any, float]
RIM_KEYS = ("rim_stiffness_n_per_m", "critical_radial_force_n")


def _settle(
    name: str,
    rtol: float,
    levels: Iterable[T],
    values: Callable[[T], Values],
    scale: Callable[[Any, Values], float],
) -> tuple[T, Values]:
    """The first level whose values all changed by under `rtol` of their scale, and the changes.

    A method with one level is taken as it is, with no error estimate.
    """
    before: Values | None = None
    reached, count, stalled = math.inf, 0, 0
    for count, level in enumerate(levels, 1):  # noqa: B007
        now = values(level)
        if before is not None and now.keys() == before.keys():
            changes = {key: abs(now[key] - before[key]) for key in now}
            worst = max((c / scale(key, now) for key, c in changes.items() if c), default=0)
            if worst <= rtol:
                return level, changes
            stalled, reached = stalled + (worst > reached), min(reached, worst)
        before = now
        if count == 8 or stalled == 2:
            break
    if count == 1:
        return level, {}
    raise AccuracyError.short_of(name, rtol, reached)


class LimitSolver:
    def __init__(
        self,
        chosen: Chosen,
        settings: Settings,
        measured: Frequencies | None,
        reach: int | None = None,
    ) -> None:
        self.chosen, self.settings = chosen, settings
        self.case: DiscCase = with_diameters(chosen.case)
        self.measured = _measured_at_rest(measured) if measured else {}
        self.reach = max([search_reach(self.case) if reach is None else reach, *self.measured])

    def _levels(self, reach: int) -> Iterator[Harmonics]:
        assert self.chosen.method.harmonics
        for harmonics in self.chosen.method.harmonics(self.chosen.case, reach, self.settings):
            shifts = {}
            for n, omega_squared in self.measured.items():
                cold = harmonics(n).stiffness(heat=0, pressure=0)
                shifts[n] = omega_squared - lowest_eigenvalue(harmonics(n), cold)[0]
            yield shifted(harmonics, shifts) if shifts else harmonics

    def stabilities(self) -> tuple[list[Stability], Values]:
        def values(found: list[Stability]) -> Values:
            every = ((s.n, key, value) for s in found for key, value in vars(s).items())
            finite: Values = {
                (k, n): v for n, k, v in every if isinstance(v, float) and math.isfinite(v)
            }
            # Of the temperatures only the lowest is reported.
            for kind in ("buckling_heat", "supercritical_heat"):
                own = [finite.pop(key) for key in list(finite) if key[0] == kind]
                finite |= {(kind, None): min(own)} if own else {}
            return finite

        def scale(key: Any, now: Values) -> float:
            """A limit near zero is judged against its kind; one far out matters less."""
            kind = [abs(value) for other, value in now.items() if other[0] == key[0]]
            middle, own = float(np.median(kind)), abs(now[key])
            floor = 0.1 * math.sqrt(self.case.eigenvalue_scale) * ("speed" in key[0])
            least = max(min(kind), middle / 10, floor, 1e-30)
            return max(own, least) * max(1, own / (3 * least)) ** 2

        default = 1e-6 if not self.chosen.method.rim else 3e-4 if self.case.is_plain else 2e-3
        levels = (
            [stability(self.case, harmonics(n)) for n in range(self.reach + 1)]
            for harmonics in self._levels(self.reach)
        )
        return _settle(self.chosen.name, self.settings.rtol or default, levels, values, scale)

    def _rim_levels(self) -> Iterator[RimModel]:
        method, disc = self.chosen.method, self.case.disc
        if method.rim:
            yield from method.rim(self.chosen.case, self.reach, self.settings)
            return
        first = max(24, 2 * self.reach, round(19 / (1 - disc.inner_radius / disc.outer_radius)))
        for level, harmonics in enumerate(self._levels(method.last_n or first)):
            last = method.last_n or round(
                (first if not self.settings.terms else 4 * first) * 1.5**level
            )
            yield line_model(self.case, harmonics, last, extrapolate=not method.last_n)

    def rim(self, speed: float) -> tuple[RimModel, RimResponse | None, Values]:
        disc = self.case.disc
        size = self.case.rigidity(disc.thickness_range[0]) / disc.outer_radius
        floors = dict(zip(RIM_KEYS, (size / disc.outer_radius, size)))
        (model, response), changes = _settle(
            self.chosen.name,
            max(self.settings.rtol or 0, 1e-3 if self.case.is_plain else 1e-2),
            ((model, model(speed)) for model in self._rim_levels()),
            lambda level: (
                dict(zip(RIM_KEYS, (level[1].stiffness, level[1].force))) if level[1] else {}
            ),
            lambda key, now: max(now[key], floors[key]),
        )
        # A point load converges slowly, so that the last change is not all that remains.
        return model, response, {key: 2 * change for key, change in changes.items()}

    def no_rim_response(self) -> str | None:
        disc = self.case.disc
        if disc.outer_edge != "free":
            return "the rim is supported"
        if disc.inner_edge == "free":
            return "nothing holds the disc against a point load"
        if disc.theory == "mindlin":
            return "a point load deflects a Mindlin plate without bound"
        if self.measured and self.chosen.method.rim:
            return "measured frequencies give no 2-D stress field; use fem-ring on the plain disc"
        return None


def _measured_at_rest(source: Frequencies) -> dict[int, float]:
    name, measurements = frequencies_from(source)
    if any(measurement.nodal_diameters is None for measurement in measurements):
        raise InputError("nodal_diameters", "is missing; label each measured frequency", name)
    lowest = [mode for mode in reversed(with_circles(measurements)) if mode.nodal_circles == 0]
    if not lowest or min(mode.omega_squared for mode in lowest) <= 0:
        raise InputError("frequency", "must be above zero, for modes with no nodal circle", name)
    return {mode.nodal_diameters or 0: mode.omega_squared for mode in lowest}
