"""Campbell diagrams: what an observer at rest sees, against the speed."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..methods.analysis import Result, analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose_one
from ..methods.selection import Numbers, select, solve_modes
from ..methods.strength import strength_warning
from ..model import Case, Mode, ceilings
from ..model.errors import Argument, require
from ..model.io.quantities import RPM
from ..model.kinds import Task
from ..model.messages import sentences
from ..model.parts.rotor import WHIRLS, rotor_of
from ..model.results import Selection, Settings, subject
from ..model.schema import Array
from ..model.shapes import LineShape
from .disc import converted_error, rpm_of
from .results import CriticalSpeed
from .search.lowest import Bound, Level, lowest_limit
from .search.paths import Crossing, LoadPath, neutral_harmonics, speed_path
from .search.solver import LOWEST, LimitSolver

_HEATED = "The temperature field is held at that of the running speed."
_BLADE_SPEEDS = 9  # Each takes seconds.
_SPEEDS = 41  # enough for smooth curves


@dataclass(frozen=True)
class Branch:
    """One wave against the speed; None where the mode has buckled.

    `wave` is forward, backward, or standing for n = 0. A disc's backward wave turns negative
    past its critical speed.
    """

    wave: str
    frequency_hz: tuple[float | None, ...]
    nodal_diameters: int | None = None
    nodal_circles: int | None = None
    rank: int | None = None  # a shaft branch's place among those of its whirl at the top speed

    @property
    def subject(self) -> str:
        name = subject(self.nodal_diameters, self.nodal_circles, self.wave, self.rank)
        return f"{name} {self.wave}" if self.nodal_diameters else name


@dataclass(frozen=True)
class Campbell(Result):
    """The result of `campbell`.

    Attributes
    ----------
    case : Case
        As it was given.
    method : str
        The name of the method that was used.
    speeds_rpm : tuple of float
        From rest.
    branches : tuple
        Each with its labels, its `wave`, and its `frequency_hz` at those speeds.
    crossings : tuple
        The critical speeds of those branches, each with its `rpm` and `error_rpm`.
    running_speed_rpm : float
        The case's own.
    notes : tuple of str
        What a reader of the numbers should know.

    Examples
    --------
    >>> [b.wave for b in campbell(load_example("radial-force"), diameters=2, speeds=3).branches]
    ['forward', 'backward']
    """

    case: Case
    method: str
    speeds_rpm: tuple[float, ...]
    branches: tuple[Branch, ...]
    crossings: tuple[CriticalSpeed, ...]
    running_speed_rpm: float
    notes: tuple[str, ...] = ()


@analysis
def campbell(
    case: Case,
    method: MethodSpec | None = None,
    *,
    max_speed: float | None = None,
    speeds: int | None = None,
    diameters: Numbers = None,
    circles: Numbers = None,
    count: int | None = None,
    rtol: float | None = None,
    terms: int | None = None,
) -> Campbell:
    """The forward and backward waves that an observer at rest sees, against the speed.

    Parameters
    ----------
    case : DiscCase, ShaftCase or BushingCase
        From `load_case` or `load_example`, or built in SI units.
    method : str or TrialFunctions, optional
        A name, or "name:theory". By default fem-ring where it applies, and else fem.
    max_speed : float, optional
        In rad/s. By default past both the running speed and the lowest critical one.
    speeds : int, optional
        How many, evenly spaced from rest: by default 41, or 9 for a blade.
    diameters, circles : int or iterable of int, optional
        A disc's nodal diameters (default 0 to 5) and nodal circles (default 0).
    count : int, optional
        Of a shaft: how many branches of each whirl (default 4).
    rtol : float, optional
        The relative error to refine to. Each method has its default.
    terms : int, optional
        A fixed number of terms for galerkin, on each smooth segment.

    Returns
    -------
    Campbell
        With speeds in rpm and frequencies in Hz.

    Examples
    --------
    >>> round(campbell(load_example("radial-force"), diameters=2, speeds=3).crossings[0].rpm)
    1479
    """
    settings = Settings(rtol, terms)
    chosen = choose_one(case, method, Task.MODES, settings)
    is_shaft = not case.kind.by_harmonic
    require(
        is_shaft or count is None, Argument("count"), "is for shafts; use `diameters` and `circles`"
    )
    selection = select(
        case, diameters, circles, case.kind.campbell_count if count is None else count
    )
    speeds = (_BLADE_SPEEDS if case.is_blade else _SPEEDS) if speeds is None else speeds
    require(
        2 <= speeds <= ceilings.SPEEDS, Argument("speeds"), f"must be from 2 to {ceilings.SPEEDS}"
    )
    require(
        max_speed is None or 0 < max_speed < math.inf, Argument("max_speed"), "must be above zero"
    )
    critical, notes = list[CriticalSpeed](), list[str]()
    if not is_shaft:
        critical, notes = _disc_crossings(chosen, selection, settings, max_speed)
    elif not max_speed:
        critical = _shaft_crossings(chosen, selection, settings)
    grid = np.linspace(0, max_speed or _top_speed(chosen.case.speed, critical), speeds)
    if is_shaft:
        branches, critical = _shaft_branches(chosen, selection.count, grid, settings)
    else:
        branches = _disc_branches(chosen, selection, grid, settings)
    return Campbell(
        case=case,
        method=chosen.name,
        speeds_rpm=tuple(map(float, grid / RPM)),
        branches=tuple(branches),
        crossings=tuple(c for c in critical if 0 < c.rpm * RPM <= grid[-1]),
        running_speed_rpm=chosen.case.speed / RPM,
        notes=(
            *notes,
            *sentences(strength_warning(case)),
            *[_HEATED] * bool(getattr(case, "heating", None)),
        ),
    )


def _top_speed(running: float, critical: list[CriticalSpeed]) -> float:
    top = _default_top(running, min((speed.rpm * RPM for speed in critical), default=0))
    problem = "is needed, as the case has no speed and no critical one; give it"
    require(top, Argument("max_speed"), problem)
    return top


def _shaft_crossings(
    chosen: AppliedMethod, selection: Selection, settings: Settings
) -> list[CriticalSpeed]:
    modes = chosen.method.solvers.critical(chosen.case, selection.count, settings).modes
    return sorted(map(CriticalSpeed.of_shaft, modes), key=lambda speed: speed.rpm)


def _disc_crossings(
    chosen: AppliedMethod, selection: Selection, settings: Settings, max_speed: float | None
) -> tuple[list[CriticalSpeed], list[str]]:
    """Of every branch that is drawn, and notes. They are solved for, not read off the grid."""
    notes = []
    if Task.LIMITS not in chosen.method.tasks:
        own, chosen = chosen.name, choose_one(chosen.case, None, Task.LIMITS, Settings())
        notes.append(
            f"{own} gives no critical speeds, so the crossings are those of {chosen.name}."
        )
    solver = LimitSolver(chosen, settings, wanted=selection.extent)
    whole = speed_path(solver.case)
    lowest = solver.solve(
        whole, lambda level, bound: {LOWEST: lowest_limit(level, bound, whole, 1)}
    )
    path = replace(whole, largest=min(whole.largest, (max_speed or math.inf) ** 2))

    def search(level: Level, bound: Bound) -> dict[Any, Crossing]:
        found = _drawn_crossings(level, path, selection)
        if max_speed is None and found:  # Only those that the default range of speeds will show.
            top = _default_top(solver.case.speed, math.sqrt(min(c.t for c in found.values())))
            return {key: crossing for key, crossing in found.items() if crossing.t <= top**2}
        return found

    found, speeds = solver.solve(path, search), []
    for key, item in found.items():
        n, m, _ = key if isinstance(key, tuple) else (None, None, None)
        if item.reason:
            notes.append(f"A crossing of {subject(n, m) or 'a branch'} is left out: {item.reason}.")
        elif item.value:
            error = converted_error(item, rpm_of)
            speeds.append(CriticalSpeed(rpm_of(item.value), error, n, nodal_circles=m))
    first = lowest[LOWEST]
    if first.reason:
        notes.append(f"A branch that is not drawn may cross sooner: {first.reason}.")
    elif first.exists and (first.detail.n, 0) not in selection.labels:
        speed = f"{rpm_of(first.value):.0f} rpm"
        speed = f"{math.sqrt(first.value):.5g} w0" if solver.case.nondimensional else speed
        notes.append(
            f"The disc's critical speed is {speed}, on the branch n={first.detail.n}, which is not "
            "drawn."
        )
    return speeds, notes


def _drawn_crossings(level: Level, path: LoadPath, selection: Selection) -> dict[Any, Crossing]:
    """By n, m and their place along the branch."""
    found: dict[Any, Crossing] = {}
    for n, ranks in selection.per_harmonic.items():
        rigid = n in neutral_harmonics(level.case)
        for crossing in level.crossings(n, path, ranks - rigid) if n else ():
            if (label := (n, crossing.rank + rigid)) in selection.labels:
                found[*label, sum(key[:2] == label for key in found)] = crossing
    return found


def _default_top(running: float, lowest_crossing: float) -> float:
    """Far enough past both that the diagram shows what the branches do there."""
    return max(1.25 * running, 1.5 * lowest_crossing)


def _disc_branches(
    chosen: AppliedMethod, selection: Selection, grid: Array, settings: Settings
) -> list[Branch]:
    """A disc's labels are read from its shapes, so a label is a branch."""
    spectra = [
        solve_modes(
            replace(chosen, case=chosen.case.at_speed(float(speed))), selection, settings
        ).modes
        for speed in grid
    ]
    branches = []
    for modes in zip(*spectra):
        n, m = modes[0].nodal_diameters or 0, modes[0].nodal_circles
        for wave, sign in WHIRLS.items() if n else [("standing", 0)]:
            seen = [
                None
                if mode.frequency_hz is None
                else mode.frequency_hz + sign * n * float(speed) / (2 * math.pi)
                for mode, speed in zip(modes, grid)
            ]
            branches.append(
                Branch(wave=wave, frequency_hz=tuple(seen), nodal_diameters=n, nodal_circles=m)
            )
    return branches


def _shaft_branches(
    chosen: AppliedMethod, count: int, grid: Array, settings: Settings
) -> tuple[list[Branch], list[CriticalSpeed]]:
    """Followed down from the top speed by the MAC, among two more modes than are shown."""
    case = chosen.case
    spectra, modes = chosen.method.solvers.over_speeds(case, count + 2, grid, settings)
    critical = sorted(map(CriticalSpeed.of_shaft, modes), key=lambda speed: speed.rpm)
    branches = []
    for whirl in WHIRLS:
        own = [[m for m in modes if m.whirl in (whirl, None) and not m.rigid] for modes in spectra]
        # A free rotor's nutation starts from the rigid tilt.
        nutates = whirl == "forward" and rotor_of(case).nutates
        own[0] = [replace(own[1][0], omega_squared=0.0), *own[0]] if nutates else own[0]
        tracks = [own[-1]]
        for modes in reversed(own[:-1]):
            tracks.append(_following(tracks[-1], modes))
        for rank, track in enumerate(list(zip(*reversed(tracks)))[:count]):
            branches.append(Branch(whirl, tuple(mode.frequency_hz for mode in track), rank=rank))
    return branches, [speed for speed in critical if (speed.rank or 0) < count]


def _following(before: list[Mode], modes: list[Mode]) -> list[Mode]:
    """For each earlier mode, the one of `modes` that is most like it, each used once."""
    from scipy.optimize import linear_sum_assignment

    a, b = (
        np.array([m.shape.weighted for m in side if isinstance(m.shape, LineShape)])
        for side in (before, modes)
    )
    if not len(a):
        return []
    likeness = (a @ b.T) ** 2 / np.outer(np.sum(a**2, axis=1), np.sum(b**2, axis=1))
    return [modes[j] for j in linear_sum_assignment(likeness, maximize=True)[1]]
