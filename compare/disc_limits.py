"""A disc's operating limits by one method, each refined until it settles."""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from ..model import AccuracyError, DiscCase, InputError, with_values
from ..model.quantities import RPM, ZERO_CELSIUS
from ..model.results import Harmonics, RimModel, RimResponse, Settings
from .choice import Chosen, with_diameters
from .limit_types import CriticalSpeed, CurvePoint, Limits, TensioningFactor
from .line_load import line_model
from .outside import Frequencies, frequencies_from
from .pairing import with_circles
from .pencils import lowest_eigenvalue
from .stability import Stability, search_reach, shifted, stability

T = TypeVar("T")
Values = dict[Any, float]
RIM_KEYS = ("rim_stiffness_n_per_m", "critical_radial_force_n")
_BLADE_NOTE = (
    "Wave theory assumes axial symmetry. For this blade a mode counts as its dominant n, and is "
    "critical when its frequency on the blade is n times the speed; of a split pair the lower "
    "counts. Under the point load the blade is frozen at one angle while its material sweeps by."
)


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


class DiscLimits:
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


def disc_limits(
    chosen: Chosen,
    settings: Settings,
    measured: Frequencies | None,
    fraction: float,
    required: float,
    curve: bool,
) -> Limits:
    case = chosen.case
    if case.heating and case.rim_rise == 0 and not case.heating.points:
        # A field of no strength still has a shape, and so a critical temperature.
        cold = disc_limits(
            replace(chosen, case=replace(case, heating=None)),
            settings,
            measured,
            fraction,
            required,
            curve,
        )
        warm = replace(chosen, case=with_values(case, {"heating.rim": case.heating.ambient + 1}))
        probe = _eigenvalue_limits(DiscLimits(warm, settings, measured), fraction)
        keys = ("critical_rim_temperature_c", "supercritical_rim_temperature_c")
        reasons = {key: text for key, text in cold.reasons.items() if key not in keys}
        return replace(
            cold, case=case, reasons=reasons, **{key: getattr(probe, key) for key in keys}
        )
    solver = DiscLimits(chosen, settings, measured)
    return _with_rim(_eigenvalue_limits(solver, fraction), solver, required, curve)


def _eigenvalue_limits(solver: DiscLimits, fraction: float) -> Limits:
    case, (found, changes) = solver.case, solver.stabilities()
    errors: dict[str, float | None] = {}
    reasons, notes = {}, [*solver.chosen.notes, *[_BLADE_NOTE] * (not case.is_plain)]

    def change(kind: str, n: int | None, unit: float = 1.0) -> float | None:
        return changes[kind, n] / unit if (kind, n) in changes else None

    speeds = tuple(
        CriticalSpeed(s.critical_speed / RPM, change("critical_speed", s.n, RPM), s.n)
        for s in found
        if s.critical_speed is not None
    )
    lowest = min(speeds, key=lambda speed: speed.rpm, default=None)
    if lowest is None:
        reasons["critical_speed_rpm"] = f"no backward wave up to n = {solver.reach} stands still"
    else:
        errors["critical_speed_rpm"] = lowest.error_rpm
        if lowest.rpm == 0:
            notes.append(
                f"With n = {lowest.nodal_diameters} the disc is buckled at rest, and no speed is "
                "subcritical."
            )
    notes += [
        f"n = {s.n} is buckled or supercritical below {s.ends_supercritical / RPM:.0f} rpm."
        for s in found
        if s.ends_supercritical
    ]
    slowest = max(found, key=lambda s: s.minimum_speed or 0)
    minimum = slowest.minimum_speed
    if minimum is None or math.isinf(minimum):
        reasons["minimum_speed_rpm"] = (
            "no speed flattens the disc" if minimum else "the disc is flat at rest"
        )
        minimum = None
    errors["minimum_speed_rpm"] = change("minimum_speed", slowest.n, RPM)
    temperatures: dict[str, Any] = {}
    for key, kind in (
        ("critical_rim_temperature_c", "buckling_heat"),
        ("supercritical_rim_temperature_c", "supercritical_heat"),
    ):
        factor = min((f for s in found if (f := getattr(s, kind)) is not None), default=None)
        if case.heating and factor and case.rim_rise:
            temperatures[key] = case.heating.ambient - ZERO_CELSIUS + factor * case.rim_rise
            errors[key] = change(kind, None, 1 / abs(case.rim_rise))
        elif case.heating:
            reasons[key] = (
                "the disc is past this limit even unheated"
                if factor == 0
                else "this heating never brings the disc to it"
            )
        else:
            reasons[key] = "the case has no [heating] to give the temperature its shape"
    if measured := ", ".join(map(str, sorted(solver.measured))):
        notes.append(
            f"The initial stress is from the frequencies measured for n = {measured}, "
            "at rest and cold. Other harmonics, and all shapes, are those of the case's own "
            "tensioning; if that is far from the blade's, the limits can be a few per cent out."
        )
    states = {s.status for s in found}
    return Limits(
        solver.chosen.case,
        solver.chosen.name,
        next(state for state in ("buckled", "supercritical", "subcritical") if state in states),
        speeds,
        lowest.rpm if lowest else None,
        fraction * lowest.rpm if lowest else None,
        minimum and minimum / RPM,
        case.speed * case.disc.outer_radius,
        fraction * lowest.rpm * RPM * case.disc.outer_radius if lowest else None,
        tuple(
            TensioningFactor(s.n, s.tensioning_factor, change("tensioning_factor", s.n))
            for s in found
            if s.tensioning_factor is not None
        ),
        errors={key: value for key, value in errors.items() if value is not None},
        reasons=reasons,
        notes=tuple(notes),
        **temperatures,
    )


def _with_rim(result: Limits, solver: DiscLimits, required: float, curve: bool) -> Limits:
    method = solver.chosen.method
    impossible = solver.no_rim_response()
    state = "buckled" if result.status == "buckled" else "at or above a critical speed"
    result = replace(result, required_stiffness_n_per_m=required)
    model = response = None
    if not impossible and result.status == "subcritical":
        model, response, changes = solver.rim(solver.case.speed)
    if response is None:
        reasons = dict.fromkeys(RIM_KEYS, impossible or f"the disc is {state}")
        result = replace(result, reasons=result.reasons | reasons)
    else:
        summed = (
            f"{solver.chosen.name} sums n = 0 to {method.last_n} under the point load, as the "
            "paper does."
        )
        result = replace(
            result,
            rim_stiffness_n_per_m=response.stiffness,
            stiff_enough=response.stiffness >= required,
            critical_radial_force_n=response.force,
            force_model="plane-stress" if method.rim else "line",
            errors=result.errors | changes,
            notes=result.notes + response.notes + (summed,) * bool(method.last_n),
            buckled_shape=response.shape,
        )
    if not (curve and result.critical_speed_rpm) or impossible:
        return result
    top = result.critical_speed_rpm
    model = model or solver.rim(((result.minimum_speed_rpm or 0) + top) / 2 * RPM)[0]
    steps = 25 if not method.rim else 12 if solver.case.is_plain else 6
    responses = [
        (float(rpm), model(rpm * RPM)) for rpm in top * np.sin(np.linspace(0, 1.52, steps))
    ]
    points = (
        CurvePoint(rpm, r.stiffness if r else None, r.force if r else None) for rpm, r in responses
    )
    return replace(result, curve=tuple(points))
