"""Campbell diagrams: what an observer at rest sees, against the speed."""

import math
from collections import Counter
from dataclasses import dataclass, replace
from typing import Unpack

import numpy as np

from ..methods.analysis import Result, analysis
from ..methods.choice import AppliedMethod, MethodSpec, choose_one
from ..methods.options import Options, RtolOption, SelectionOptions, TermsOption
from ..methods.selection import select, solve_modes
from ..methods.strength import strength_warning
from ..model import Case, DiscCase, Mode, ShaftCase, ceilings
from ..model.errors import Argument, require
from ..model.io.quantities import RPM
from ..model.kinds import Task
from ..model.messages import Message, sentences
from ..model.parts.rotor import WHIRLS, rotor_of
from ..model.results import Label, Selection, Settings, subject
from ..model.schema import Array
from ..model.shapes import LineShape
from .disc import converted_error, rpm_of
from .results import CriticalSpeed, SpinningCase
from .search.lowest import Bound, Level
from .search.paths import LoadPath, neutral_harmonics, speed_path
from .search.solver import Crossings, LimitSolver

_BLADE_SPEEDS = 9  # A blade takes seconds to solve at each speed.
_SPEEDS = 41  # enough for smooth curves


@dataclass(frozen=True)
class Branch:
    """The frequency of one wave at each speed. It is None where the mode has buckled.

    `wave` is forward, backward, or standing for n = 0. A disc's backward wave turns negative
    past its critical speed.
    """

    wave: str
    frequency_hz: tuple[float | None, ...]
    nodal_diameters: int | None = None
    nodal_circles: int | None = None
    rank: int | None = None  # for a shaft: its place among the branches of its whirl, at top speed

    @property
    def subject(self) -> str:
        name = subject(self.nodal_diameters, self.nodal_circles, self.wave, self.rank)
        return f"{name} {self.wave}" if self.nodal_diameters else name


@dataclass(frozen=True)
class Campbell(Result):
    """The result of `campbell`.

    Attributes
    ----------
    case : DiscCase or ShaftCase
        The case as it was given.
    method : str
        The name of the method that was used.
    speeds_rpm : tuple of float
        The speeds of the diagram, starting from rest.
    branches : tuple
        Each branch has its labels, its `wave`, and its `frequency_hz` at those speeds.
    crossings : tuple
        The critical speeds of those branches, each with its `rpm` and `error_rpm`.
    running_speed_rpm : float
        The running speed of the case.
    notes : tuple of str
        What a reader of the numbers should know.

    Examples
    --------
    >>> [b.wave for b in campbell(load_example("radial-force"), diameters=2, speeds=3).branches]
    ['forward', 'backward']
    """

    case: SpinningCase
    method: str
    speeds_rpm: tuple[float, ...]
    branches: tuple[Branch, ...]
    crossings: tuple[CriticalSpeed, ...]
    running_speed_rpm: float
    notes: tuple[str, ...] = ()


class CampbellOptions(SelectionOptions, RtolOption, TermsOption):
    """The shared options that `campbell` takes."""


@analysis
def campbell(
    case: Case,
    method: MethodSpec | None = None,
    *,
    max_speed: float | None = None,
    speeds: int | None = None,
    **options: Unpack[CampbellOptions],
) -> Campbell:
    """The forward and backward waves that an observer at rest sees, against the speed.

    Parameters
    ----------
    case : DiscCase or ShaftCase
        From `load_case` or `load_example`, or built in SI units.
    method : str, function or TrialFunctions, optional
        A name, "name:theory", or a function as `modes` takes it. By default fem-ring where it
        applies, and else fem.
    max_speed : float, optional
        The highest speed of the diagram, in rad/s. By default it is above both the running speed
        and the lowest critical speed of the branches.
    speeds : int, optional
        The number of speeds, evenly spaced from rest. The default is 41, or 9 for a blade.
    count : int, optional
        For a shaft, the number of branches of each whirl. The default is 4.

    Returns
    -------
    Campbell
        With speeds in rpm and frequencies in Hz.

    Examples
    --------
    >>> round(campbell(load_example("radial-force"), diameters=2, speeds=3).crossings[0].rpm)
    1479
    """
    asked = Options(**options)
    settings = asked.settings
    # The search for the crossings uses `rtol`, whatever the method is.
    chosen = choose_one(case, method, Task.MODES, replace(settings, rtol=None))
    assert isinstance(case, SpinningCase)  # No method is chosen for any other kind of case.
    is_shaft = isinstance(case, ShaftCase)
    require(is_shaft or asked.count is None, Argument("count"), "campbell.count_is_for_shafts")
    count = case.kind.campbell_count if asked.count is None else asked.count
    selection = select(case, asked.diameters, asked.circles, count)
    if speeds is None:
        speeds = _BLADE_SPEEDS if case.is_blade else _SPEEDS
    most = ceilings.SPEEDS
    require(2 <= speeds <= most, Argument("speeds"), "campbell.speeds_out_of_range", most=most)
    is_valid = max_speed is None or 0 < max_speed < math.inf
    require(is_valid, Argument("max_speed"), "campbell.max_speed_out_of_range")
    critical, notes = list[CriticalSpeed](), list[Message]()
    if not is_shaft:
        critical, notes = _disc_crossings(chosen, selection, settings, max_speed)
    elif not max_speed:
        critical = _shaft_crossings(chosen, selection, settings)
    grid = np.linspace(0, max_speed or _top_speed(case.speed, critical), speeds)
    if is_shaft:
        branches, critical = _shaft_branches(chosen, selection.count, grid, settings)
    else:
        branches = _disc_branches(chosen, selection, grid, settings)
    notes += strength_warning(case)
    if isinstance(case, DiscCase) and case.heating:
        notes.append(Message.note("campbell.temperature_held"))
    return Campbell(
        case=case,
        method=chosen.name,
        speeds_rpm=tuple(map(float, grid / RPM)),
        branches=tuple(branches),
        crossings=tuple(c for c in critical if 0 < c.rpm * RPM <= grid[-1]),
        running_speed_rpm=case.speed / RPM,
        notes=sentences(notes),
    )


def _top_speed(running: float, critical: list[CriticalSpeed]) -> float:
    top = _default_top(running, min((speed.rpm * RPM for speed in critical), default=0))
    require(top, Argument("max_speed"), "campbell.max_speed_needed")
    return top


def _shaft_crossings(
    chosen: AppliedMethod, selection: Selection, settings: Settings
) -> list[CriticalSpeed]:
    modes = chosen.method.solvers.critical(chosen.shaft_case, selection.count, settings).modes
    return sorted(map(CriticalSpeed.of_shaft, modes), key=lambda speed: speed.rpm)


def _disc_crossings(
    chosen: AppliedMethod, selection: Selection, settings: Settings, max_speed: float | None
) -> tuple[list[CriticalSpeed], list[Message]]:
    """The critical speeds of every branch that is drawn, and notes about them.

    They are solved for as limits are, and not read off the diagram's speeds.
    """
    notes = []
    if Task.LIMITS not in chosen.method.tasks:
        own, chosen = chosen.name, choose_one(chosen.case, None, Task.LIMITS, Settings())
        notes.append(
            Message.note("campbell.crossings_by_other_method", method=own, other=chosen.name)
        )
    solver = LimitSolver(chosen, settings, wanted=selection.extent)
    whole = speed_path(solver.case)
    lowest = solver.lowest(whole, first=1)
    path = replace(whole, largest=min(whole.largest, (max_speed or math.inf) ** 2))

    def search(level: Level, bound: Bound) -> Crossings:
        found = _drawn_crossings(level, path, selection)
        if max_speed is None and found:  # Keep those that the default range of speeds will show.
            top = _default_top(solver.case.speed, math.sqrt(min(c.t for c in found.values())))
            return {key: crossing for key, crossing in found.items() if crossing.t <= top**2}
        return found

    speeds = []
    for key, item in solver.solve(path, search).items():
        if not isinstance(key, tuple):  # The whole search failed.
            notes.append(Message.note("campbell.crossings_left_out", reason=item.reason))
            continue
        n, m, _ = key
        if item.reason:
            name = subject(n, m)
            notes.append(Message.note("campbell.crossing_left_out", name=name, reason=item.reason))
        elif item.value:
            error = converted_error(item, rpm_of)
            speeds.append(CriticalSpeed(rpm_of(item.value), error, n, nodal_circles=m))
    if lowest.reason:
        notes.append(Message.note("campbell.lowest_unknown", reason=lowest.reason))
    elif lowest.exists and (lowest.detail.n, 0) not in selection.labels:
        rpm = rpm_of(lowest.value)
        notes.append(Message.note("campbell.lowest_not_drawn", speed_rpm=rpm, n=lowest.detail.n))
    return speeds, notes


def _drawn_crossings(level: Level, path: LoadPath, selection: Selection) -> Crossings:
    """The crossings of the selected branches, by n, m and their number along the branch."""
    found: Crossings = {}
    counts = Counter[Label]()
    for n, ranks in selection.per_harmonic.items():
        rigid = n in neutral_harmonics(level.case)
        for crossing in level.crossings(n, path, ranks - rigid) if n else ():
            if (label := (n, crossing.rank + rigid)) in selection.labels:
                found[*label, counts[label]] = crossing
                counts[label] += 1
    return found


def _default_top(running: float, lowest_crossing: float) -> float:
    """A top speed far enough above both speeds that the diagram shows the branches there."""
    return max(1.25 * running, 1.5 * lowest_crossing)


def _disc_branches(
    chosen: AppliedMethod, selection: Selection, grid: Array, settings: Settings
) -> list[Branch]:
    """The branches of a disc. Its labels are read from its shapes, so each label is one branch."""
    spectra = [
        solve_modes(
            replace(chosen, case=chosen.disc_case.at_speed(float(speed))), selection, settings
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
    """The branches of a shaft, and its critical speeds.

    Each branch is followed down from the top speed by the modal assurance criterion (MAC). Two more
    modes are solved than are shown, because branches can cross.
    """
    case = chosen.shaft_case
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
