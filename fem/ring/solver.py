"""The method fem-ring: radial elements, refined until the error is small enough."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from numpy.polynomial.legendre import leggauss

from ...meshes.radial import REFINEMENTS, RadialGrading
from ...model import BushingCase, DiscCase, Mode
from ...model.harmonics import FourierSum, Harmonics
from ...model.refinement import first_within
from ...model.results import (
    Label,
    Selection,
    Settings,
    Spectrum,
    StressProfile,
    Survey,
    with_rigid_modes,
)
from ...model.schema import Array
from ..accuracy import ROUND_OFF, converged_profile, mesh_error
from .model import Ring
from .stress import DEGREE, bushing_stress

DEFAULT_RTOL = 1e-8
_ORDER = 8  # the eigenvalues' order of convergence, for quintics in a fourth-order problem
_MOST_ELEMENTS = 1500  # Past this, round-off outweighs what a finer mesh gains.
_MOST_DENSE_ELEMENTS = 200  # for the limits, which hold dense matrices of many harmonics
# A band edge that is closer to a node than this fraction of the span gets no node of its own. Only
# the integration cells follow it.
_THINNEST_ELEMENT = 2e-3
# A temperature table with up to this many points gets a node at each. With more, only the
# integration cells follow them.
_TABLE_KNOTS = 40
_ROUND_OFF_SHARE = 30  # Round-off below the tolerance divided by this is not removed.
_ROUGH = 1e-3  # the relative round-off that is accepted in a scale or a survey
_SCALE_MARGIN = 0.99  # A coarse mesh gives the unstressed value a little too high.


def rings(case: DiscCase, extent: Label, first: int = 0) -> Iterator[Ring]:
    """Models on ever finer meshes, from the level `first` on."""
    grading = RadialGrading(case, extent, gap=_THINNEST_ELEMENT, table_knots=_TABLE_KNOTS)
    for refinement in REFINEMENTS[first:]:
        yield (ring := Ring(case, grading, refinement))
        if len(ring.nodes) > _MOST_ELEMENTS / 1.5 and refinement > 2:
            return


def ring_modes(case: DiscCase, selection: Selection, settings: Settings) -> Spectrum:
    rtol = settings.rtol or DEFAULT_RTOL
    return first_within("fem-ring", rtol, _attempts(case, selection, rtol))


def _attempts(
    case: DiscCase, selection: Selection, rtol: float
) -> Iterator[tuple[float, Spectrum]]:
    """The error and the spectrum on each mesh. A harmonic within the tolerance is not refined."""
    pending = selection.per_harmonic
    history: dict[int, list[Array]] = {n: [] for n in pending}
    unstressed: dict[int, Array] = {}
    found: dict[int, list[Mode]] = {}
    meshes: list[Ring] = []
    for ring in rings(case, selection.extent):
        meshes.append(ring)
        worst = 0.0 if len(meshes) >= 3 else math.inf
        for n, count in list(pending.items()):
            values, vectors, round_off = ring.solve(n, count, allowed=rtol / _ROUND_OFF_SHARE)
            history[n].append(values)
            if len(meshes) < 3:
                continue
            scale = np.maximum(np.abs(values), case.eigenvalue_scale)
            error = mesh_error(history[n], [mesh.refinement for mesh in meshes], _ORDER)
            if case.is_loaded and n not in unstressed and (error + round_off > rtol * scale).any():
                unstressed[n] = meshes[1].solve(n, count, _ROUGH, loaded=False)[0]
            scale = np.maximum(scale, _SCALE_MARGIN * unstressed.get(n, 0))
            error += round_off + ROUND_OFF * scale
            reached = float((error / (2 * scale)).max())
            worst = max(worst, reached)
            if reached <= rtol:
                modes = zip(ring.modes(n, values, vectors), error)
                found[n] = [replace(mode, omega_squared_error=float(e)) for mode, e in modes]
                del pending[n]
        yield worst, Spectrum(()) if pending else _spectrum(ring, selection, found)


def _spectrum(ring: Ring, selection: Selection, found: dict[int, list[Mode]]) -> Spectrum:
    modes = with_rigid_modes((found[n][m] for n, m in selection.labels), ring.case)
    radial, hoop = ring.stress(ring.forms.radii)
    return Spectrum(
        modes=tuple(modes),
        unknowns=sum(s.size for s in ring.forms.spaces),
        size=1 / ring.refinement,
        peak_stress=float(np.sqrt(radial**2 + hoop**2 - radial * hoop).max()),
    )


def mesh_study(case: DiscCase, selection: Selection, settings: Settings) -> Iterator[Spectrum]:
    for ring in rings(case, selection.extent):
        found = {n: ring.modes(n, *ring.solve(n, k)[:2]) for n, k in selection.per_harmonic.items()}
        yield _spectrum(ring, selection, found)


def harmonic_levels(case: DiscCase, extent: Label, settings: Settings) -> Iterator[Harmonics]:
    for level, ring in enumerate(rings(case, extent, first=1)):
        if level > 1 and len(ring.nodes) > _MOST_DENSE_ELEMENTS:
            return
        yield ring.harmonic


def point_load_series(last: int, tail: int) -> FourierSum:
    """A point load as a sum of harmonics.

    Each harmonic up to `last` is a term. The rest is an integral over 1 / n, at `tail` Gauss
    points.
    """
    near = np.arange(last + 1)
    # A unit load's Fourier coefficient is one over the integral of cos^2(n theta).
    coefficients = 1 / np.where(near, math.pi, 2 * math.pi)
    points, weights = leggauss(tail)
    width = 1 / (last + 0.5)
    far = 2 / (width * (points + 1))
    # A harmonic's matrices are polynomials in n, so n need not be an integer.
    weights = weights * width / 2 * far**2
    return FourierSum([*near.tolist(), *far.tolist()], np.r_[coefficients, weights / math.pi])


def survey(case: DiscCase, extent: Label, settings: Settings) -> Survey:
    ring = next(rings(case, extent, first=int(case.is_loaded)))
    r = ring.forms.radii
    compression = -ring.stress(r).min(axis=0) * ring.forms.h
    return Survey(
        lambda n, count: ring.solve(n, count, _ROUGH).values, r.ravel(), compression.ravel()
    )


def disc_profile(case: DiscCase, r: Array, settings: Settings) -> StressProfile:
    def profile(ring: Ring) -> StressProfile:
        # Just outside a band's edge or a step, and just inside the rim.
        at = np.minimum(r * (1 + 1e-12), r[-1] * (1 - 1e-12))[:, None]
        radial, hoop = ring.stress(at)[..., 0]
        kelvin = case.heating.ambient + ring.rise(at)[:, 0] if case.heating else None
        return StressProfile(radius_m=r, radial_pa=radial, hoop_pa=hoop, temperature_k=kelvin)

    profiles = map(profile, rings(case, (0, 0)))
    return converged_profile("fem-ring", settings.rtol or DEFAULT_RTOL, profiles)


def bushing_profile(case: BushingCase, r: Array, settings: Settings) -> StressProfile:
    profiles = (profile for _, _, profile in bushing_study(case, r, settings))
    return converged_profile("fem-ring", settings.rtol or DEFAULT_RTOL, profiles)


def bushing_study(
    case: BushingCase, r: Array, settings: Settings
) -> Iterator[tuple[float, int, StressProfile]]:
    """For ever finer meshes: the element size, the unknowns and the stresses."""
    a, b = case.bushing.inner_radius, case.bushing.outer_radius
    power = (
        1 + case.bushing.anisotropy + abs(case.bushing.grading)
    )  # the solution's highest power of r
    for refinement in REFINEMENTS[:9]:
        nodes = np.geomspace(a, b, 1 + refinement * math.ceil(power * math.log(b / a) / 4))
        radial, hoop = bushing_stress(case, nodes)(r[:, None])[..., 0]
        yield 1 / refinement, DEGREE * len(nodes) - DEGREE + 1, StressProfile(r, radial, hoop)
