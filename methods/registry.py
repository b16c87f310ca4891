"""The table of methods. A new method is one more entry here."""

from collections.abc import Callable
from dataclasses import replace
from importlib import import_module
from typing import Any

from ..galerkin import TrialFunctions, plate
from ..galerkin.point_load import PAPERS_LAST_HARMONIC
from ..galerkin.supplied import SuppliedFunctions
from ..galerkin.trial import VLASOV, ZHODZISHSKY, PaperFunctions, Trial
from ..model import BushingCase, DiscCase, ShaftCase
from .interface import Method


def _later(path: str) -> Callable[..., Any]:
    """A solver that is imported when first called, so that a run loads only what it uses."""
    module, name = path.split(":")
    return lambda *args: getattr(import_module(f"..{module}", __package__), name)(*args)


def _needs_axial_symmetry(case: DiscCase) -> str | None:
    return None if case.is_plain else "it takes only a plain annulus, with no cut-outs or mesh file"


def _needs_thin_plate(case: DiscCase) -> str | None:
    return None if case.disc.theory == "kirchhoff" else "it has only Kirchhoff's theory"


def _needs_plain_thin_plate(case: DiscCase) -> str | None:
    return _needs_axial_symmetry(case) or _needs_thin_plate(case)


def _needs_papers_disc(case: DiscCase) -> str | None:
    if (case.disc.inner_edge, case.disc.outer_edge) != ("clamped", "free"):
        return "its trial functions are for a clamped collar and a free rim"
    if not case.disc.is_uniform:
        return "its trial functions are for a uniform thickness"
    return _needs_plain_thin_plate(case)


def _needs_bare_plate(case: DiscCase) -> str | None:
    if case.is_loaded or not case.disc.is_uniform:
        return "Bessel functions solve only a uniform, unstressed plate"
    return _needs_plain_thin_plate(case)


def _needs_symmetric_theory(case: ShaftCase) -> str | None:
    return "the scalar form has no energy to discretise" if "scalar" in case.shaft.theory else None


def _fixed(name: str, trial: Callable[[DiscCase], Trial], **more: Any) -> Method:
    """Galerkin's method with given trial functions."""
    return Method(
        name,
        DiscCase,
        modes=lambda case, selection, _: plate.fixed_modes(case, trial(case), selection),
        stresses=plate.stresses,
        survey=lambda case, extent, _: plate.survey(case, trial(case)),
        harmonics=lambda case, extent, _: iter([plate.harmonics(case, trial(case))]),
        point_load=_later("galerkin.point_load:truncated_series"),
        last_n=PAPERS_LAST_HARMONIC,
        **more,
    )


def supplied_method(functions: TrialFunctions) -> Method:
    return _fixed(
        functions.name,
        lambda case: SuppliedFunctions(case, functions),
        objection=_needs_plain_thin_plate,
    )


_PAPERS = {"objection": _needs_papers_disc}
_GALERKIN = Method(
    "galerkin",
    DiscCase,
    _needs_plain_thin_plate,
    plate.series_modes,
    plate.stresses,
    survey=plate.series_survey,
    study=plate.term_study,
    harmonics=plate.harmonic_levels,
    point_load=_later("galerkin.point_load:whole_series"),
)

METHODS = (
    _fixed("galerkin-1", lambda case: PaperFunctions(case, ZHODZISHSKY), **_PAPERS),
    _fixed("galerkin-2", lambda case: PaperFunctions(case, VLASOV), **_PAPERS),
    _GALERKIN,
    replace(
        _GALERKIN,
        name="exact",
        objection=_needs_bare_plate,
        modes=_later("galerkin.bessel:exact_modes"),
        study=None,
        harmonics=None,
    ),
    Method(
        "fem-ring",
        DiscCase,
        _needs_axial_symmetry,
        _later("fem.ring.solver:ring_modes"),
        _later("fem.ring.solver:stresses"),
        survey=_later("fem.ring.solver:survey"),
        study=_later("fem.ring.solver:mesh_study"),
        order=lambda settings: 8,
        harmonics=_later("fem.ring.solver:harmonic_levels"),
        point_load=_later("fem.ring.solver:point_load_series"),
        side="fem",
    ),
    Method(
        "fem",
        DiscCase,
        _needs_thin_plate,
        _later("fem.plate.modes:plate_modes"),
        _later("fem.plate.fields:stresses"),
        study=_later("fem.plate.modes:mesh_study"),
        order=_later("fem.plate.levels:order"),
        harmonics=_later("fem.plate.limits:harmonic_levels"),
        blades=_later("fem.plate.limits:blade_levels"),
        rim=_later("fem.plate.rim_load:rim_levels"),
        side="fem",
    ),
    Method(
        "calculix", DiscCase, modes=_later("methods.calculix.modes:calculix_modes"), side="calculix"
    ),
    Method(
        "fem",
        ShaftCase,
        _needs_symmetric_theory,
        _later("fem.beam:shaft_modes"),
        study=_later("fem.beam:mesh_study"),
        order=lambda settings: 8,
        critical=_later("fem.beam:critical_modes"),
        over_speeds=_later("fem.beam:over_speeds"),
        side="fem",
    ),
    Method(
        "exact",
        ShaftCase,
        modes=_later("galerkin.shaft:shaft_modes"),
        critical=_later("galerkin.shaft:critical_modes"),
    ),
    Method(
        "fem-ring",
        BushingCase,
        stresses=_later("fem.ring.solver:stresses"),
        study=_later("fem.ring.solver:stress_study"),
        order=lambda settings: 7,
        side="fem",
    ),
    Method("exact", BushingCase, stresses=_later("galerkin.bushing:stresses")),
)
