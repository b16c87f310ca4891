"""The table of methods. A new method is one more entry here."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from importlib import import_module
from typing import Any

from ..galerkin import TrialFunctions, plate
from ..galerkin.point_load import PAPERS_LAST_HARMONIC
from ..galerkin.supplied import SuppliedFunctions, is_sized, term_counts
from ..galerkin.trial import VLASOV, ZHODZISHSKY, PaperFunctions, Trial
from ..model import DiscCase
from ..model.case import edge_feature
from ..model.kinds import BUSHING, DISC, SHAFT, Task
from ..model.results import Selection, Settings, Spectrum
from .interface import Method, Solvers


def _later(path: str) -> Callable[..., Any]:
    """A solver that is imported when first called, so that a run loads only what it uses."""
    module, name = path.split(":")
    return lambda *args: getattr(import_module(f"..{module}", __package__), name)(*args)


_CLASSICAL_EDGES = frozenset(
    f"a {edge} {side} edge"
    for edge in ("clamped", "simply-supported", "free")
    for side in ("inner", "outer")
)
_THIN = frozenset(["the theory kirchhoff", "isotropic material", "a fixed hub", "a free hub"])
_HEATING = frozenset(f"the heating model {m}" for m in ("fin", "local-bessel", "power", "table"))
_LOADS = _HEATING | {"prestress"}
_PLAIN_DISC = _THIN | _CLASSICAL_EDGES | _LOADS | {"a varying thickness"}
_SUPPORTS = {
    edge_feature(edge, side) for edge in ("guided", "elastic") for side in ("inner", "outer")
}
_SUPPORTS |= {"a solid centre", "a foundation"}
_MATERIALS = {"polar-orthotropic material", "a varying modulus", "a varying density"}
_ANY_PLAIN_DISC = _PLAIN_DISC | _SUPPORTS | _MATERIALS | {"the mass of tips"}
_PAPERS_DISC = _THIN | _LOADS | {"a clamped inner edge", "a free outer edge", "the mass of tips"}
_BLADE = _PLAIN_DISC | {"cut-outs", "a mesh file"}
_BEAM = frozenset(f"the theory {t}" for t in ("timoshenko", "euler-bernoulli", "rayleigh")) | {
    "isotropic material"
}
_EVERY_DISC_TASK = frozenset([Task.MODES, Task.STRESSES, Task.CONVERGENCE, Task.LIMITS])


def _fixed(
    name: str, whose: str, trial: Callable[[DiscCase, Settings], Trial], features: frozenset[str]
) -> Method:
    """Galerkin's method with given trial functions."""
    return Method(
        name=name,
        summary=f"Galerkin's method with {whose}",
        kind=DISC,
        side="galerkin",
        tasks=_EVERY_DISC_TASK - {Task.CONVERGENCE},
        features=features,
        radial=True,
        last_n=PAPERS_LAST_HARMONIC,
        solvers=Solvers(
            modes=lambda case, selection, s: plate.fixed_modes(case, trial(case, s), selection),
            stresses=plate.stresses,
            survey=lambda case, extent, s: plate.survey(case, trial(case, s)),
            harmonics=lambda case, extent, s: iter([plate.harmonics(case, trial(case, s))]),
            point_load=_later("galerkin.point_load:truncated_series"),
        ),
    )


def supplied_method(functions: TrialFunctions) -> Method:
    def trial(case: DiscCase, settings: Settings) -> Trial:
        return SuppliedFunctions(case, functions, settings.terms if is_sized(functions) else None)

    def study(case: DiscCase, selection: Selection, settings: Settings) -> Iterator[Spectrum]:
        for terms in term_counts(functions, case, selection, settings.levels):
            found = plate.fixed_modes(case, SuppliedFunctions(case, functions, terms), selection)
            yield replace(found, size=1 / terms)

    method = _fixed(functions.name, "your own trial functions", trial, _ANY_PLAIN_DISC)
    return replace(method, tasks=_EVERY_DISC_TASK, solvers=replace(method.solvers, study=study))


METHODS = (
    _fixed(
        "galerkin-1",
        "Zhodzishsky's one trial function for each n",
        lambda case, _: PaperFunctions(case, ZHODZISHSKY),
        _PAPERS_DISC,
    ),
    _fixed(
        "galerkin-2",
        "Vlasov's two trial functions for each n",
        lambda case, _: PaperFunctions(case, VLASOV),
        _PAPERS_DISC,
    ),
    Method(
        name="galerkin",
        kind=DISC,
        summary="Galerkin's method with a series that grows until it converges",
        side="galerkin",
        tasks=_EVERY_DISC_TASK,
        features=_ANY_PLAIN_DISC,
        radial=True,
        solvers=Solvers(
            modes=plate.series_modes,
            stresses=plate.stresses,
            survey=plate.series_survey,
            study=plate.term_study,
            harmonics=plate.harmonic_levels,
            point_load=_later("galerkin.point_load:whole_series"),
        ),
    ),
    Method(
        name="exact",
        kind=DISC,
        summary="The closed form in Bessel functions",
        side="galerkin",
        tasks=frozenset([Task.MODES, Task.STRESSES]),
        features=_THIN | _CLASSICAL_EDGES | _SUPPORTS,
        radial=True,
        solvers=Solvers(
            modes=_later("galerkin.bessel:exact_modes"),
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
        features=_ANY_PLAIN_DISC | {"the theory mindlin"},
        radial=True,
        solvers=Solvers(
            modes=_later("fem.ring.solver:ring_modes"),
            stresses=_later("fem.ring.solver:disc_profile"),
            survey=_later("fem.ring.solver:survey"),
            study=_later("fem.ring.solver:mesh_study"),
            order=lambda settings: 8,
            harmonics=_later("fem.ring.solver:harmonic_levels"),
            point_load=_later("fem.ring.solver:point_load_series"),
        ),
    ),
    Method(
        name="fem",
        kind=DISC,
        summary="Finite elements on the 2-D thin plate, refined until they converge",
        side="fem",
        tasks=_EVERY_DISC_TASK,
        features=_BLADE | _ANY_PLAIN_DISC,
        solvers=Solvers(
            modes=_later("fem.plate.modes:plate_modes"),
            stresses=_later("fem.plate.fields:stresses"),
            study=_later("fem.plate.modes:mesh_study"),
            order=_later("fem.plate.levels:order"),
            harmonics=_later("fem.plate.limits:harmonic_levels"),
            blades=_later("fem.plate.limits:blade_levels"),
            rim=_later("fem.plate.rim_load:rim_levels"),
        ),
    ),
    Method(
        name="calculix",
        kind=DISC,
        summary="The outside solver CalculiX, with quadratic shells on one mesh",
        side="calculix",
        tasks=frozenset([Task.MODES]),
        features=_BLADE | {"the theory mindlin"},
        solvers=Solvers(modes=_later("methods.calculix.modes:calculix_modes")),
    ),
    Method(
        name="fem",
        kind=SHAFT,
        summary="Beam elements, refined until they converge",
        side="fem",
        tasks=frozenset([Task.MODES, Task.CONVERGENCE, Task.CRITICAL_SPEEDS]),
        features=_BEAM,  # The scalar form has no energy to discretise.
        solvers=Solvers(
            modes=_later("fem.beam:shaft_modes"),
            study=_later("fem.beam:mesh_study"),
            order=lambda settings: 8,
            critical=_later("fem.beam:critical_modes"),
            over_speeds=_later("fem.beam:over_speeds"),
        ),
    ),
    Method(
        name="exact",
        kind=SHAFT,
        summary="Transfer matrices of the beam's exact solution",
        side="galerkin",
        tasks=frozenset([Task.MODES, Task.CRITICAL_SPEEDS]),
        features=_BEAM | {"the theory timoshenko-scalar"},
        solvers=Solvers(
            modes=_later("galerkin.shaft:shaft_modes"),
            critical=_later("galerkin.shaft:critical_modes"),
            over_speeds=_later("galerkin.shaft:over_speeds"),
        ),
    ),
    Method(
        name="fem-ring",
        kind=BUSHING,
        summary="Finite elements along the radius, refined until they converge",
        side="fem",
        tasks=frozenset([Task.STRESSES, Task.CONVERGENCE]),
        features=frozenset(),
        solvers=Solvers(
            stresses=_later("fem.ring.solver:bushing_profile"),
            study=_later("fem.ring.solver:bushing_study"),
            order=lambda settings: 7,
        ),
    ),
    Method(
        name="exact",
        kind=BUSHING,
        summary="The closed form in powers of the radius",
        side="galerkin",
        tasks=frozenset([Task.STRESSES]),
        features=frozenset(),
        solvers=Solvers(stresses=_later("galerkin.bushing:stresses")),
    ),
)
