"""The method fem-ring: radial elements, a harmonic at a time."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.linalg import cholesky, solve_triangular

from ..meshes.radial import REFINEMENTS, RadialGrading, merged, under_collar
from ..model import BushingCase, DiscCase, Mode
from ..model.results import (
    Harmonic,
    Harmonics,
    Label,
    Selection,
    Settings,
    Spectrum,
    StressProfile,
    Survey,
    with_rigid_modes,
)
from ..model.schema import Array
from ..model.shapes import radial_shape, sample_points
from .accuracy import ROUND_OFF, first_within, mesh_error, settled
from .assembly import (
    Form,
    Matrix,
    assemble,
    cell_energies,
    cell_forces,
    dense,
    gather,
    numbering,
    summed,
)
from .eigen import EigenSolver
from .ring_forms import KirchhoffRing, MindlinRing
from .ring_stress import DEGREE, bushing_stress, disc_stresses, temperature_rise
from .sharpening import Eigenpairs, Problem, eigenpairs

DEFAULT_RTOL = 1e-8
_ORDER = 8
_MOST_ELEMENTS = 1500


@dataclass(frozen=True, eq=False)
class _Numbered:
    """The matrices that all harmonics with the same held dofs share."""

    numbers: Array
    size: int
    dofs: Array
    mass: Matrix
    prestress: list[Matrix]


class Ring:
    """The plate on one mesh."""

    def __init__(self, case: DiscCase, grading: RadialGrading, refinement: int) -> None:
        self.case, self.refinement = case, refinement
        self.nodes = grading.nodes(refinement)
        gap = 1e-9 * self.nodes[-1]
        self.cells = merged(self.nodes, [*case.band_edges, *case.temperature_knots], gap)
        theory = MindlinRing if case.disc.theory == "mindlin" else KirchhoffRing
        self.forms = theory(case, self.nodes, self.cells)
        self.rise = temperature_rise(case, self.cells)
        self._numbered: dict[bool, _Numbered] = {}
        self._by_load: dict[bool, dict[str, list[Matrix]]] = {}

    @cached_property
    def stresses(self) -> dict[str, Callable[[Array], Array]]:
        return disc_stresses(
            self.case, self.cells, under_collar(self.case, self.refinement), self.rise
        )

    def stress(self, r: Array) -> Array:
        if not self.case.is_loaded:
            return np.zeros((2, *r.shape))
        factors = {"spin": self.case.speed**2}
        return np.sum([factors.get(k, 1) * field(r) for k, field in self.stresses.items()], axis=0)

    @cached_property
    def _prestress(self) -> tuple[Form, Form]:
        return self.forms.prestress(self.stress(self.forms.radii))

    def _shared(self, n: int) -> _Numbered:
        key = n == 0 and self.case.disc.theory == "mindlin"
        if key not in self._numbered:
            numbers, size = numbering(self.forms.held(n))
            dofs = numbers[self.forms.w.dofs]
            mass, *prestress = (
                assemble(f, dofs, size) for f in (self.forms.mass(), *self._prestress)
            )
            self._numbered[key] = _Numbered(numbers, size, dofs, mass, prestress)
        return self._numbered[key]

    def solve(self, n: int, count: int, loaded: bool = True) -> Eigenpairs:
        shared, form = self._shared(n), self.forms.bending(n)
        stiffness = assemble(form, shared.dofs, shared.size)
        if loaded and self.case.is_loaded:
            stiffness = stiffness + shared.prestress[0] + n**2 * shared.prestress[1]
            radial, (hoop,) = self._prestress
            form = [*form, *radial, hoop._replace(weight=n**2 * hoop.weight)]
        problem = Problem(
            stiffness,
            shared.mass,
            lambda x: cell_energies(form, gather(x, shared.dofs)).sum(axis=0),
            lambda x: summed(cell_forces(form, gather(x, shared.dofs)), shared.dofs, shared.size),
            self.case.eigenvalue_scale,
        )
        return eigenpairs(problem, EigenSolver(self.case.span_scale), count, allowed=1e-10)

    def probe(self, n: int, r: Array, derivative: int = 0) -> Array:
        shared = self._shared(n)
        return self.forms.spaces[0].probe(r, shared.numbers, shared.size, derivative)

    @cached_property
    def _samples(self) -> tuple[Array, Array, Array]:
        r = sample_points(*self.nodes[[0, -1]])
        table = self.forms.spaces[0].at(r[:, None])
        return r, table.value[:, 0], table.dofs

    def modes(self, n: int, values: Array, vectors: Array) -> list[Mode]:
        r, table, dofs = self._samples
        shapes = np.einsum("qi,qik->kq", table, gather(vectors, self._shared(n).numbers[dofs]))
        h = self.case.disc.thickness_at(r)
        return [
            Mode(float(value), None, n, m, shape=radial_shape(r, w, h))
            for m, (value, w) in enumerate(zip(values, shapes))
        ]

    def harmonic(self, n: int) -> Harmonic:
        shared, forms = self._shared(n), self.forms

        def matrix(form: Form) -> Array:
            return dense(assemble(form, shared.dofs, shared.size))

        if (key := n == 0) not in self._by_load:
            self._by_load[key] = {
                load: [matrix(part) for part in forms.prestress(field(forms.radii))]
                for load, field in self.stresses.items()
            }
        form, ends = forms.bending(n), self.nodes[-1:]
        harmonic = Harmonic(
            n,
            matrix(form),
            dense(shared.mass),
            {load: radial + n**2 * hoop for load, (radial, hoop) in self._by_load[key].items()},
            rim=self.probe(n, ends)[0],
            slopes=lambda r: self.probe(n, r, derivative=1),
        )
        if np.diff(self.nodes).min() > 2e-3 * ends[0]:
            return harmonic
        # Thin elements leave round-off in the matrix. In a basis that nearly diagonalises it,
        # the weak form gives it afresh without.
        root = cholesky(harmonic.bending + 10 * self.case.span_scale * harmonic.mass)
        basis = solve_triangular(root, np.eye(shared.size))
        local = gather(basis, shared.dofs)
        rows = np.vstack(
            [(np.sqrt(w)[..., None] * (op @ local)).reshape(-1, shared.size) for w, op, _ in form]
        )
        return replace(harmonic.in_basis(basis), bending=rows.T @ rows)


def rings(case: DiscCase, extent: Label, first: int = 0) -> Iterator[Ring]:
    grading = RadialGrading(case, extent, gap=2e-3, table_knots=40)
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
    """Each harmonic stops being refined once it is within the tolerance."""
    pending = selection.per_harmonic
    history: dict[int, list[Array]] = {n: [] for n in pending}
    unstressed: dict[int, Array] = {}
    found: dict[int, list[Mode]] = {}
    meshes: list[Ring] = []
    for ring in rings(case, selection.extent):
        meshes.append(ring)
        worst = 0.0 if len(meshes) >= 3 else math.inf
        for n, count in list(pending.items()):
            values, vectors, round_off = ring.solve(n, count)
            history[n].append(values)
            if len(meshes) < 3:
                continue
            scale = np.maximum(np.abs(values), case.eigenvalue_scale)
            error = mesh_error(history[n], [mesh.refinement for mesh in meshes], _ORDER)
            if case.is_loaded and n not in unstressed and (error + round_off > rtol * scale).any():
                unstressed[n] = meshes[1].solve(n, count, loaded=False)[0]
            scale = np.maximum(scale, 0.99 * unstressed.get(n, 0))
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
    return Spectrum(tuple(modes), sum(s.size for s in ring.forms.spaces), 1 / ring.refinement)


def mesh_study(case: DiscCase, selection: Selection, settings: Settings) -> Iterator[Spectrum]:
    for ring in rings(case, selection.extent):
        found = {n: ring.modes(n, *ring.solve(n, k)[:2]) for n, k in selection.per_harmonic.items()}
        yield _spectrum(ring, selection, found)


def harmonic_levels(case: DiscCase, reach: int, settings: Settings) -> Iterator[Harmonics]:
    return (ring.harmonic for ring in rings(case, (reach, 0), first=1))


def survey(case: DiscCase, extent: Label, settings: Settings) -> Survey:
    ring = next(rings(case, extent, first=int(case.is_loaded)))
    r = ring.forms.radii
    compression = -ring.stress(r).min(axis=0) * ring.forms.h
    return Survey(lambda n, count: ring.solve(n, count).values, r.ravel(), compression.ravel())


def stresses(case: DiscCase | BushingCase, r: Array, settings: Settings) -> StressProfile:
    profile, change = settled(
        "fem-ring",
        settings.rtol or DEFAULT_RTOL,
        (profile for _, _, profile in stress_study(case, r, settings)),
        lambda p: np.array([p.radial_pa, p.hoop_pa]),
    )
    return replace(profile, error_pa=change)


def stress_study(
    case: DiscCase | BushingCase, r: Array, settings: Settings
) -> Iterator[tuple[float, int, StressProfile]]:
    """For ever finer meshes: the element size, the unknowns and the stresses."""
    if isinstance(case, BushingCase):
        a, b = case.bushing.inner_radius, case.bushing.outer_radius
        power = 1 + case.bushing.anisotropy + abs(case.bushing.grading)
        for refinement in REFINEMENTS[:9]:
            nodes = np.geomspace(a, b, 1 + refinement * math.ceil(power * math.log(b / a) / 4))
            radial, hoop = bushing_stress(case, nodes)(r[:, None])[..., 0]
            yield 1 / refinement, DEGREE * len(nodes) - DEGREE + 1, StressProfile(r, radial, hoop)
        return
    for ring in rings(case, (0, 0)):
        # Just outside a band's edge or a step, and just inside the rim.
        at = np.minimum(r * (1 + 1e-12), r[-1] * (1 - 1e-12))[:, None]
        radial, hoop = ring.stress(at)[..., 0]
        kelvin = case.heating.ambient + ring.rise(at)[:, 0] if case.heating else None
        yield 1 / ring.refinement, DEGREE * len(ring.cells), StressProfile(r, radial, hoop, kelvin)
