"""A user's function as a method like any other."""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ...model import DiscCase, Mode, PlatecheckError
from ...model.kinds import DISC, Task
from ...model.messages import Message
from ...model.results import Label, Selection, Settings, Spectrum, Survey, with_rigid_modes
from ...model.scales import scales_of
from ...model.schema import Array
from ..interface import Method, Option, Solvers
from .calling import call, size_parameter

_FIRST_SIZE = 8  # if `size` has no default; about the fewest points that resolve a low mode
_GROWTH = 1.5  # the factor on the size at each level; Celik's procedure needs at least 1.3
_ALIKE = 1.35  # A poor approximation is within this factor, and a wrong unit is 2 pi or more.
_OMEGA_SQUARED = Message.note("user_method.omega_squared")


def function_method(name: str, function: Callable[..., object]) -> Method[DiscCase]:
    """The method of a user's function. It is given any disc, and may decline one itself."""
    solver = _Function(name, function)
    tasks = frozenset([Task.MODES, Task.CONVERGENCE] if solver.sized else [Task.MODES])
    return Method(
        name=name,
        summary="A function of your own",
        kind=DISC,
        side=f"user {name}",
        tasks=tasks,
        keys=None,
        features=None,
        options={Option.TERMS: tasks} if solver.sized else {},
        radial=True,
        is_users=True,
        solvers=Solvers(modes=solver.modes, survey=solver.survey, study=solver.study),
    )


class _Function:
    def __init__(self, name: str, function: Callable[..., object]) -> None:
        self.name, self.function, self.sized = name, function, size_parameter(function)
        default = self.sized.default if self.sized else None
        self.first_size = default if isinstance(default, int) and default > 0 else _FIRST_SIZE

    def _lowest(self, case: DiscCase, n: int, count: int, size: int | None) -> list[Mode]:
        is_needed = self.sized and (size or self.sized.default is self.sized.empty)
        options = {"size": size or self.first_size} if is_needed else {}
        return call(self.name, self.function, case, n, count, **options)

    def _spectrum(
        self, case: DiscCase, selection: Selection, size: int | None, checks_units: bool
    ) -> Spectrum:
        found = [self._lowest(case, n, count, size) for n, count in selection.per_harmonic.items()]
        modes = with_rigid_modes((mode for own in found for mode in own), case)
        modes = [mode for label in selection.labels for mode in modes if mode.label == label]
        notes = _unit_warning(self.name, case, modes) if checks_units else ()
        return Spectrum(tuple(modes), notes=notes)

    def modes(self, case: DiscCase, selection: Selection, settings: Settings) -> Spectrum:
        return self._spectrum(case, selection, settings.terms, settings.checks_units)

    def survey(self, case: DiscCase, extent: Label, settings: Settings) -> Survey:
        """The function's own values find the lowest modes. fem-ring's stresses bound their n."""
        from ...fem.ring.solver import survey

        def eigenvalues(n: int, count: int) -> Array:
            modes = self._lowest(case, n, count, settings.terms)
            return np.array([mode.omega_squared for mode in modes])

        return replace(survey(case.without_cutouts(), extent, settings), eigenvalues=eigenvalues)

    def study(self, case: DiscCase, selection: Selection, settings: Settings) -> Iterator[Spectrum]:
        size = settings.terms or self.first_size
        for level in range(settings.levels):
            found = self._spectrum(case, selection, size, checks_units=level == settings.levels - 1)
            yield replace(found, unknowns=size, size=1 / size)
            size = math.ceil(_GROWTH * size)


def _unit_warning(name: str, case: DiscCase, modes: list[Mode]) -> tuple[Message, ...]:
    """A warning if the values are far from omega^2, but close to a frequency in some unit."""
    from ...fem.ring.solver import ring_modes

    coarse: list[Mode] = []
    with suppress(PlatecheckError):
        labels = tuple((m.nodal_diameters or 0, m.nodal_circles or 0) for m in modes if not m.rigid)
        if labels:
            coarse += ring_modes(case.without_cutouts(), Selection(labels), Settings(1e-2)).modes
    given = {mode.label: mode.omega_squared for mode in modes}
    stable = [mode for mode in coarse if mode.state == "stable"]
    values = np.array([given[mode.label] for mode in stable])
    omega = np.sqrt([mode.omega_squared for mode in stable])
    if not stable or values.min() <= 0:
        return ()
    parameter = omega / scales_of(case).frequency
    meanings = {
        _OMEGA_SQUARED: omega**2,
        Message.note("user_method.in_rad_per_s"): omega,
        Message.note("user_method.in_hertz"): omega / (2 * np.pi),
        Message.note("user_method.in_hertz_squared"): (omega / (2 * np.pi)) ** 2,
        Message.note("user_method.parameter"): parameter,
        Message.note("user_method.parameter_squared"): parameter**2,
    }
    gaps = {
        key: float(np.median(np.abs(np.log(values / meant)))) for key, meant in meanings.items()
    }
    likeliest = min(gaps, key=gaps.__getitem__)
    if gaps[likeliest] > math.log(_ALIKE) or gaps[_OMEGA_SQUARED] < 2 * math.log(_ALIKE):
        return ()
    return (Message.warning("user_method.wrong_unit", method=name, meaning=likeliest),)
