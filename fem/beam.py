"""The method fem for shafts: a mixed beam element, which cannot lock.

The shear force is a field of its own. With no shear flexibility it is the multiplier that
enforces Euler and Bernoulli's hypothesis, so one element serves both theories.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.linalg import eigh

from ..meshes.radial import REFINEMENTS
from ..model import AccuracyError, Mode, ShaftCase
from ..model.parts.rotor import WHIRLS, Rotor, rotor_of
from ..model.refinement import first_within
from ..model.results import Selection, Settings, Spectrum
from ..model.schema import Array
from ..model.shapes import LineShape
from .accuracy import mesh_error
from .assembly import Term, assemble, numbering, square
from .eigen import all_eigenpairs
from .elements import continuous_line
from .line import LineSpace, gauss_points, side_by_side
from .matrices import dense

DEFAULT_RTOL = 1e-4
# A beam reaches this accuracy in milliseconds, so it is tried when no tolerance is given.
_PREFERRED_RTOL = 1e-8
ORDER = 8  # the eigenvalues' order of convergence: twice the degree of the rotation
_ROUND_OFF = 1e-10  # relative round-off in omega^2
_MOST_ELEMENTS = 330  # The matrices are dense, so a solve with this many elements takes seconds.
# A span that needs less than this fraction of an element is refined less than the others, because
# very short elements cause round-off.
_SHORT_SPAN = 0.2


class Beam:
    """A rotor on one mesh, in the coordinates of all its modes at rest."""

    def __init__(self, rotor: Rotor, count: int, refinement: int) -> None:
        self.rotor, self.refinement = rotor, refinement
        nodes = _nodes(rotor, count, refinement)
        x, dx = gauss_points(nodes)
        span = np.searchsorted(rotor.positions[1:-1], x)
        spaces = [LineSpace(nodes, continuous_line(5)), LineSpace(nodes, continuous_line(4))]
        w, phi, force = side_by_side(
            [*spaces, LineSpace(nodes, continuous_line(4), joined=False)], x
        )
        node = np.searchsorted(nodes, rotor.positions)
        stations = np.c_[node, node + spaces[0].size]
        rigid = np.isinf(rotor.springs)
        numbers, size = numbering(np.isin(np.arange(w.dofs.max() + 1), stations[rigid]))
        dofs, shear = numbers[w.dofs], w.slope - phi.value
        # ∫ EI phi'^2 + 2 V (w' - phi) - V^2 / (kappa G A) dx, for the shear force V
        form = [
            square(rotor.bending[span] * dx, phi.slope),
            Term(dx, force.value, shear),
            Term(dx, shear, force.value),
            square(-rotor.shear_flexibility[span] * dx, force.value),
        ]
        stiffness = dense(assemble(form, dofs, size)).copy()
        lumped = numbers[stations[~rigid]]
        stiffness[lumped, lumped] += rotor.springs[~rigid]
        # ∫ rho A w^2 + rho I phi^2 dx; the polar inertia is ∫ 2 rho I phi^2 dx
        mass = [
            square(rotor.line_mass[span] * dx, w.value),
            square(rotor.rotary[span] * dx, phi.value),
        ]
        mass_matrix = dense(assemble(mass, dofs, size)).copy()
        mass_matrix[lumped, lumped] += rotor.lumped_mass[~rigid]
        polar = dense(assemble([square(2 * rotor.rotary[span] * dx, phi.value)], dofs, size)).copy()
        polar[lumped, lumped] += np.outer(rotor.lumped_polar, [0, 1])[~rigid]

        scale = np.exp(np.log(rotor.bending).mean()) / rotor.length
        units = np.repeat(
            [rotor.length, 1, scale / rotor.length], [s.size for s in spaces] + [5 * len(x)]
        )
        modes = self._modal(stiffness, mass_matrix, polar, units[numbers >= 0], count)
        starts = zip(spaces, (0, spaces[0].size))
        sampled = [s.probe(rotor.samples, numbers[i:], size) @ modes for s, i in starts]
        shapes = rotor.shape(np.transpose(sampled, (0, 2, 1)))
        self._along, self._values, self._weighted = shapes.positions, shapes.values, shapes.weighted
        self._nutates = rotor.nutates
        self.unknowns, self.elements = size, len(x)

    def _modal(
        self, stiffness: Array, mass: Array, polar: Array, units: Array, count: int
    ) -> Array:
        """Find all modes at rest, and set the stiffness and the gyroscopic matrix in them."""
        rotor = self.rotor
        shift = count**2 * rotor.bending.min() / (rotor.total_mass * rotor.length**3)
        self.round_off = 1e-14 * shift  # in omega^2; it matters on very soft bearings
        squares, modes = all_eigenpairs(stiffness, mass, shift, units)
        self.rigid = len(rotor.rigid_motions())
        self.squares = np.where(np.arange(len(squares)) < self.rigid, 0, np.abs(squares))
        self.gyroscopic = modes.T @ polar @ modes
        return modes

    def truncated(self, size: int) -> "Beam":
        """The beam reduced to its lowest `size` modes at rest."""
        beam = copy(self)
        beam.squares, beam.gyroscopic = self.squares[:size], self.gyroscopic[:size, :size]
        beam._values, beam._weighted = self._values[:size], self._weighted[:size]
        return beam

    def _modes(self, squares: Array, vectors: Array, whirl: str | None) -> list[Mode]:
        shapes = zip(vectors.T @ self._values, vectors.T @ self._weighted)
        return [
            Mode(float(value), whirl=whirl, rank=rank, shape=LineShape(self._along, *shape))
            for rank, (value, shape) in enumerate(zip(squares, shapes))
        ]

    def whirling(self, speed: float, count: int) -> list[Mode]:
        """(K + omega Omega G - omega^2 M) q = 0, made symmetric and linear in omega."""
        size, elastic = len(self.squares), len(self.squares) - self.rigid
        if speed == 0:
            chosen = np.arange(self.rigid, size)[:count]
            return self._modes(self.squares[chosen], np.eye(size)[:, chosen], None)
        roots = np.diag(np.sqrt(self.squares))[self.rigid :]
        matrix = np.zeros((elastic + size, elastic + size))
        matrix[elastic:] = np.hstack([roots.T, speed * self.gyroscopic])  # the lower half is read
        first_forward = size - self._nutates
        low, high = max(elastic - count, 0), min(first_forward + count, elastic + size)
        vectors = eigh(matrix, subset_by_index=(low, high - 1), check_finite=False)[1][elastic:]
        picks = vectors[:, first_forward - low :], vectors[:, : elastic - low][:, ::-1]
        modes = []
        for (whirl, sign), q in zip(WHIRLS.items(), picks):
            q = q / np.linalg.norm(q, axis=0)
            half = sign * speed * np.sum(q * (self.gyroscopic @ q), axis=0) / 2
            modes += self._modes((half + np.sqrt(half**2 + self.squares @ q**2)) ** 2, q, whirl)
        return modes

    def critical(self, count: int) -> list[Mode]:
        """K q = omega^2 (M -+ G) q, with the rigid motions eliminated."""
        r, modes = self.rigid, []
        for whirl, sign in WHIRLS.items():
            inertia = np.eye(len(self.squares)) - sign * self.gyroscopic
            follow = -np.linalg.pinv(inertia[:r, :r]) @ inertia[:r, r:]
            basis = np.vstack([follow, np.eye(len(self.squares) - r)]) / np.sqrt(self.squares[r:])
            inverses, vectors = np.linalg.eigh(basis.T @ inertia @ basis)
            chosen = np.flatnonzero(inverses > 1e-14 * np.abs(inverses).max(initial=0))[::-1][
                :count
            ]
            modes += self._modes(1 / inverses[chosen], basis @ vectors[:, chosen], whirl)
        return modes


def _nodes(rotor: Rotor, count: int, refinement: int) -> Array:
    """The mesh's nodes.

    Each span gets elements in proportion to the number of waves in it, so a massless span gets only
    one.
    """
    waves = np.diff(rotor.positions) * (rotor.line_mass / rotor.bending) ** 0.25
    shares = waves / (waves.sum() or 1) * (0.5 + 0.5 * count + np.isinf(rotor.springs).sum() / 2)
    counts = np.ceil(
        np.where(shares > _SHORT_SPAN, np.ceil(shares), 5 * shares) * refinement
    ).astype(int)
    spans = zip(pairwise(rotor.positions), np.maximum(counts, 1))
    return np.r_[*(np.linspace(a, b, k, endpoint=False) for (a, b), k in spans), rotor.length]


def beams(case: ShaftCase, count: int) -> Iterator[Beam]:
    rotor = rotor_of(case)
    for refinement in REFINEMENTS:
        if refinement > 3 and len(_nodes(rotor, count, refinement)) > _MOST_ELEMENTS:
            return
        yield Beam(rotor, count, refinement)


def converged(
    case: ShaftCase, count: int, settings: Settings, solve: Callable[[Beam], list[Mode]]
) -> tuple[Beam, list[Mode]]:
    """The first mesh on which the modes that `solve` gives are within the tolerance."""

    def attempts() -> Iterator[tuple[float, tuple[Beam, list[Mode]]]]:
        history, refinements = [], []
        for beam in beams(case, count):
            modes = solve(beam)
            history.append(np.array([mode.omega_squared for mode in modes]))
            refinements.append(beam.refinement)
            if len(history) >= 3 and len(history[-3]) == len(history[-2]) == len(modes):
                errors = mesh_error(history, refinements, ORDER) + _ROUND_OFF * history[-1]
                errors += beam.round_off
                modes = [replace(m, omega_squared_error=float(e)) for m, e in zip(modes, errors)]
                yield float((errors / history[-1]).max(initial=0)) / 2, (beam, modes)

    if settings.rtol is None:  # More accuracy than the default is cheap, if round-off allows it.
        with suppress(AccuracyError):
            return first_within("fem", _PREFERRED_RTOL, attempts())
    return first_within("fem", settings.rtol or DEFAULT_RTOL, attempts())


def _spectrum(beam: Beam, modes: list[Mode]) -> Spectrum:
    return Spectrum((*beam.rotor.rigid_modes(), *modes), beam.unknowns, 1 / beam.refinement)


def shaft_modes(case: ShaftCase, selection: Selection, settings: Settings) -> Spectrum:
    count = selection.count
    return _spectrum(*converged(case, count, settings, lambda b: b.whirling(case.speed, count)))


def critical_modes(case: ShaftCase, count: int, settings: Settings) -> Spectrum:
    return Spectrum(tuple(converged(case, count, settings, lambda beam: beam.critical(count))[1]))


def over_speeds(
    case: ShaftCase, count: int, speeds: Array, settings: Settings
) -> tuple[list[list[Mode]], list[Mode]]:
    """The modes at each speed, and the critical modes.

    One reduced model serves all speeds. It has the fewest modes at rest that meet the tolerance at
    the top speed, where the gyroscopic coupling with the omitted modes is strongest.
    """
    ends, rtol = (float(speeds.min()), float(speeds.max())), settings.rtol or _PREFERRED_RTOL

    def at_ends(beam: Beam) -> list[Mode]:
        return [mode for speed in ends for mode in beam.whirling(speed, count)]

    def in_range(beam: Beam) -> list[Mode]:
        return [mode for mode in beam.critical(count) if mode.omega_squared <= ends[1] ** 2]

    beam, modes = converged(
        case, count, Settings(settings.rtol and rtol / 2), lambda b: at_ends(b) + in_range(b)
    )
    critical = modes[len(modes) - len(in_range(beam)) :]
    target = np.array([mode.omega_squared for mode in modes[: len(modes) - len(critical)]])
    for size in (beam.rigid + (count + 2) * 2**k for k in range(12)):
        reduced = beam.truncated(size)
        values = np.array([mode.omega_squared for mode in at_ends(reduced)])
        if len(values) == len(target) and np.allclose(values, target, rtol=rtol, atol=0):
            break
    return [reduced.whirling(float(speed), count) for speed in speeds], critical


def mesh_study(case: ShaftCase, selection: Selection, settings: Settings) -> Iterator[Spectrum]:
    for beam in beams(case, selection.count):
        yield _spectrum(beam, beam.whirling(case.speed, selection.count))
