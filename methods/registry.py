"""The table of built-in methods. To add a method, add its entry here."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from typing import TYPE_CHECKING

from ..galerkin import TrialFunctions, plate, point_load
from ..galerkin.supplied import SuppliedFunctions, is_sized, term_counts
from ..galerkin.trial import VLASOV, ZHODZISHSKY, PaperFunctions, Trial
from ..model import BushingCase, Case, DiscCase, ShaftCase
from ..model.features import Feature
from ..model.kinds import BUSHING, DISC, SHAFT, Task
from ..model.results import Selection, Settings, Spectrum
from .interface import Method, Option, Solvers
from .keys import BUSHING_KEYS, DISC_KEYS, SHAFT_KEYS


class _LazySolvers:
    """A module that is imported only when one of its solvers is called, to start runs faster."""

    def __init__(self, module: str) -> None:
        self._module = module

    def __getattr__(self, name: str) -> Callable[..., object]:
        return lambda *args: getattr(import_module(self._module, __package__), name)(*args)


if TYPE_CHECKING:  # The type checker sees the real solvers, and so the case that each one takes.
    from ..fem import beam
    from ..fem.plate import fields, levels, limits, rim_load
    from ..fem.plate import modes as plate_modes
    from ..fem.ring import solver as ring
    from ..galerkin import bessel, bushing, shaft
    from .calculix import modes as calculix
else:
    beam = _LazySolvers("..fem.beam")
    fields = _LazySolvers("..fem.plate.fields")
    levels = _LazySolvers("..fem.plate.levels")
    limits = _LazySolvers("..fem.plate.limits")
    rim_load = _LazySolvers("..fem.plate.rim_load")
    plate_modes = _LazySolvers("..fem.plate.modes")
    ring = _LazySolvers("..fem.ring.solver")
    bessel = _LazySolvers("..galerkin.bessel")
    bushing = _LazySolvers("..galerkin.bushing")
    shaft = _LazySolvers("..galerkin.shaft")
    calculix = _LazySolvers(".calculix.modes")

_CLASSICAL_EDGES = frozenset(
    {
        Feature.CLAMPED_INNER_EDGE,
        Feature.SIMPLY_SUPPORTED_INNER_EDGE,
        Feature.FREE_INNER_EDGE,
        Feature.CLAMPED_OUTER_EDGE,
        Feature.SIMPLY_SUPPORTED_OUTER_EDGE,
        Feature.FREE_OUTER_EDGE,
    }
)
_OTHER_SUPPORTS = {
    Feature.GUIDED_INNER_EDGE,
    Feature.ELASTIC_INNER_EDGE,
    Feature.GUIDED_OUTER_EDGE,
    Feature.ELASTIC_OUTER_EDGE,
    Feature.SOLID_CENTRE,
    Feature.FOUNDATION,
}
_THIN = frozenset(
    {Feature.KIRCHHOFF_THEORY, Feature.ISOTROPIC_MATERIAL, Feature.FIXED_HUB, Feature.FREE_HUB}
)
_LOADS = {
    Feature.PRESTRESS,
    Feature.FIN_HEATING,
    Feature.LOCAL_BESSEL_HEATING,
    Feature.POWER_HEATING,
    Feature.TABLE_HEATING,
}
_MATERIALS = {Feature.ORTHOTROPIC_MATERIAL, Feature.VARYING_MODULUS, Feature.VARYING_DENSITY}
_PLAIN_DISC = _THIN | _CLASSICAL_EDGES | _LOADS | {Feature.VARYING_THICKNESS}
_ANY_PLAIN_DISC = _PLAIN_DISC | _OTHER_SUPPORTS | _MATERIALS | {Feature.TIP_MASS}
_PAPERS_DISC = (
    _THIN | _LOADS | {Feature.CLAMPED_INNER_EDGE, Feature.FREE_OUTER_EDGE, Feature.TIP_MASS}
)
_BLADE = _PLAIN_DISC | {Feature.CUTOUTS, Feature.MESH_FILE}
_BEAM = frozenset(
    {
        Feature.TIMOSHENKO_THEORY,
        Feature.EULER_BERNOULLI_THEORY,
        Feature.RAYLEIGH_THEORY,
        Feature.ISOTROPIC_MATERIAL,
    }
)

_EVERY_DISC_TASK = frozenset([Task.MODES, Task.STRESSES, Task.CONVERGENCE, Task.LIMITS])
_MODES_AND_LIMITS = frozenset([Task.MODES, Task.LIMITS])
_MODES_AND_CONVERGENCE = frozenset([Task.MODES, Task.CONVERGENCE])
# For a method that refines to `rtol`, or is exact. A convergence study has fixed levels instead.
_MEETS_RTOL = {Option.RTOL: frozenset(Task) - {Task.CONVERGENCE}}


def _fixed(
    name: str,
    summary: str,
    trial: Callable[[DiscCase, Settings], Trial],
    features: frozenset[Feature],
) -> Method[DiscCase]:
    """Galerkin's method with given trial functions."""
    return Method(
        name=name,
        summary=summary,
        kind=DISC,
        side="galerkin",
        tasks=_EVERY_DISC_TASK - {Task.CONVERGENCE},
        keys=DISC_KEYS,
        features=features,
        # The modes cannot be refined. The stresses are exact to round-off, and the search for a
        # limit has a tolerance of its own.
        options={Option.RTOL: frozenset([Task.STRESSES, Task.LIMITS])},
        radial=True,
        last_n=point_load.PAPERS_LAST_HARMONIC,
        solvers=Solvers(
            modes=lambda case, selection, s: plate.fixed_modes(case, trial(case, s), selection),
            stresses=plate.stresses,
            survey=lambda case, extent, s: plate.survey(case, trial(case, s)),
            harmonics=lambda case, extent, s: iter([plate.harmonics(case, trial(case, s))]),
            point_load=point_load.truncated_series,
        ),
    )


def supplied_method(functions: TrialFunctions) -> Method[DiscCase]:
    """Galerkin's method with a user's trial functions."""

    def trial(case: DiscCase, settings: Settings) -> Trial:
        return SuppliedFunctions(case, functions, settings.terms if is_sized(functions) else None)

    def study(case: DiscCase, selection: Selection, settings: Settings) -> Iterator[Spectrum]:
        for terms in term_counts(functions, case, selection, settings.levels):
            found = plate.fixed_modes(case, SuppliedFunctions(case, functions, terms), selection)
            yield replace(found, size=1 / terms)

    summary = "Galerkin's method with your own trial functions"
    method = _fixed(functions.name, summary, trial, _ANY_PLAIN_DISC)
    if is_sized(functions):
        method = replace(method, options={**method.options, Option.TERMS: _MODES_AND_LIMITS})
    return replace(method, tasks=_EVERY_DISC_TASK, solvers=replace(method.solvers, study=study))


_DISC_METHODS: tuple[Method[DiscCase], ...] = (
    _fixed(
        "galerkin-1",
        "Galerkin's method with Zhodzishsky's one trial function for each n",
        lambda case, _: PaperFunctions(case, ZHODZISHSKY),
        _PAPERS_DISC,
    ),
    _fixed(
        "galerkin-2",
        "Galerkin's method with Vlasov's two trial functions for each n",
        lambda case, _: PaperFunctions(case, VLASOV),
        _PAPERS_DISC,
    ),
    Method(
        name="galerkin",
        kind=DISC,
        summary="Galerkin's method with a series that grows until it converges",
        side="galerkin",
        tasks=_EVERY_DISC_TASK,
        keys=DISC_KEYS,
        features=_ANY_PLAIN_DISC,
        options={**_MEETS_RTOL, Option.TERMS: _MODES_AND_LIMITS},
        radial=True,
        solvers=Solvers(
            modes=plate.series_modes,
            stresses=plate.stresses,
            survey=plate.series_survey,
            study=plate.term_study,
            harmonics=plate.harmonic_levels,
            point_load=lambda *extent: point_load.whole_series(*extent),
        ),
    ),
    Method(
        name="exact",
        kind=DISC,
        summary="The closed form in Bessel functions",
        side="galerkin",
        tasks=frozenset([Task.MODES, Task.STRESSES]),
        keys=DISC_KEYS,
        features=_THIN | _CLASSICAL_EDGES | _OTHER_SUPPORTS,
        options=_MEETS_RTOL,
        radial=True,
        solvers=Solvers(
            modes=bessel.exact_modes,
            stresses=plate.stresses,
            survey=plate.series_survey,
        ),
    ),
    Method(
        name="fem-ring",
        kind=DISC,
        summary="Finite elements along the radius, refined until they converge",
        side="fem",
        tasks=_EVERY_DISC_TASK,
        keys=DISC_KEYS,
        features=_ANY_PLAIN_DISC | {Feature.MINDLIN_THEORY},
        options=_MEETS_RTOL,
        radial=True,
        solvers=Solvers(
            modes=ring.ring_modes,
            stresses=ring.disc_profile,
            survey=ring.survey,
            study=ring.mesh_study,
            order=lambda settings: 8,
            harmonics=ring.harmonic_levels,
            point_load=ring.point_load_series,
        ),
    ),
    Method(
        name="fem",
        kind=DISC,
        summary="Finite elements on the 2-D thin plate, refined until they converge",
        side="fem",
        tasks=_EVERY_DISC_TASK,
        keys=DISC_KEYS,
        features=_BLADE | _ANY_PLAIN_DISC,
        options={
            **_MEETS_RTOL,
            Option.ELEMENT: _MODES_AND_CONVERGENCE,
            Option.WHOLE: _MODES_AND_CONVERGENCE,
        },
        solvers=Solvers(
            modes=plate_modes.plate_modes,
            stresses=fields.stresses,
            study=plate_modes.mesh_study,
            order=levels.order,
            harmonics=limits.harmonic_levels,
            blades=limits.blade_levels,
            rim=rim_load.rim_levels,
        ),
    ),
    Method(
        name="calculix",
        kind=DISC,
        summary="The outside solver CalculiX, with quadratic shells on one mesh",
        side="calculix",
        tasks=frozenset([Task.MODES]),
        keys=DISC_KEYS,
        features=_BLADE | {Feature.MINDLIN_THEORY},
        options={},
        solvers=Solvers(modes=calculix.calculix_modes),
    ),
)
_SHAFT_METHODS: tuple[Method[ShaftCase], ...] = (
    Method(
        name="fem",
        kind=SHAFT,
        summary="Beam elements, refined until they converge",
        side="fem",
        tasks=frozenset([Task.MODES, Task.CONVERGENCE, Task.CRITICAL_SPEEDS]),
        keys=SHAFT_KEYS,
        features=_BEAM,  # "timoshenko-scalar" has no energy, so it has no finite elements.
        options=_MEETS_RTOL,
        solvers=Solvers(
            modes=beam.shaft_modes,
            study=beam.mesh_study,
            order=lambda settings: 8,
            critical=beam.critical_modes,
            over_speeds=beam.over_speeds,
        ),
    ),
    Method(
        name="exact",
        kind=SHAFT,
        summary="Transfer matrices of the beam's exact solution",
        side="galerkin",
        tasks=frozenset([Task.MODES, Task.CRITICAL_SPEEDS]),
        keys=SHAFT_KEYS,
        features=_BEAM | {Feature.TIMOSHENKO_SCALAR_THEORY},
        options=_MEETS_RTOL,
        solvers=Solvers(
            modes=shaft.shaft_modes,
            critical=shaft.critical_modes,
            over_speeds=shaft.over_speeds,
        ),
    ),
)
_BUSHING_METHODS: tuple[Method[BushingCase], ...] = (
    Method(
        name="fem-ring",
        kind=BUSHING,
        summary="Finite elements along the radius, refined until they converge",
        side="fem",
        tasks=frozenset([Task.STRESSES, Task.CONVERGENCE]),
        keys=BUSHING_KEYS,
        features=frozenset(),
        options=_MEETS_RTOL,
        solvers=Solvers(
            stresses=ring.bushing_profile,
            study=ring.bushing_study,
            order=lambda settings: 7,
        ),
    ),
    Method(
        name="exact",
        kind=BUSHING,
        summary="The closed form in powers of the radius",
        side="galerkin",
        tasks=frozenset([Task.STRESSES]),
        keys=BUSHING_KEYS,
        features=frozenset(),
        options=_MEETS_RTOL,
        solvers=Solvers(stresses=bushing.stresses),
    ),
)
METHODS: tuple[Method[Case], ...] = (
    *(method.for_any_case() for method in _DISC_METHODS),
    *(method.for_any_case() for method in _SHAFT_METHODS),
    *(method.for_any_case() for method in _BUSHING_METHODS),
)
