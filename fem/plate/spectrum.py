"""The modes of one 2-D model, labelled from their shapes."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...meshes.harmonics import HarmonicSplit, Labelled, PlainModes
from ...meshes.triangles import RIM
from ...model import AccuracyError, Mode
from ...model.harmonics import Loads, running_loads
from ...model.io.progress import tell_step
from ...model.messages import Message
from ...model.results import Label, Selection, folded
from ...model.schema import Array
from ...model.shapes import FieldShape
from ..eigen import EigenSolver, count_below
from ..ring.plain_modes import plain_spectrum, shapes_of
from ..sharpening import Eigenpairs, Problem, eigenpairs, eigenpairs_below
from .interface import PlateModel
from .levels import extent_of

_MOST_MODES = 500  # for each phase; the Lanczos vectors of a blade then fill about a gigabyte
_CIRCLE_IN_DIAMETERS = 2.5  # Frequency grows about as n + 2.5 m, which tells how many lie below.
_LOW_ORDER = 10  # Up to this value of n + 2.5 m, a blade's modes lie near those of the plain disc.
# Gullets lighten the rim, but they seldom raise a low omega^2 by more than this fraction.
_ABOVE_PLAIN = 0.25
_ROUND_OFF_ALLOWED = 1e-9  # relative to omega^2; no 2-D mesh that fits in memory is more accurate
# Round-off below this fraction of the tolerance is not removed, but is added to the error bar.
_OF_TOLERANCE = 0.02
_REPEATED = 1e-7  # Closer eigenvalues count as one, whose vectors the solver may have mixed.
# The most harmonics that a shape is split into: twice the most nodal diameters that can be asked
# for.
_MOST_HARMONICS = 120
# Cut-outs spread a mode over neighbouring harmonics, so this many more are included.
_EXTRA_HARMONICS = 16
_MOST_BLADE_HARMONICS = 130  # the limit of a plain disc, with room for some of that spread


@dataclass(frozen=True, eq=False)
class SectorMode:
    """An eigenpair of the sector problem with phase `index`. Its error is only the round-off."""

    mode: Mode
    key: tuple[int, ...]  # finds the same mode on another mesh
    copies: int  # a travelling wave stands for two modes of the whole disc
    index: int
    vector: Array


class Search:
    """What is carried from one mesh to the next: the shifts, and how many modes to solve for."""

    def __init__(self, selection: Selection, highest: int = 0, rtol: float = 0.0) -> None:
        self.round_off = max(_ROUND_OFF_ALLOWED, _OF_TOLERANCE * rtol)
        self.selection, self.highest = selection, highest  # labels run at least up to that n
        self.solvers: dict[int, EigenSolver] = {}
        self.counts: dict[int, int] = {}


class PlateSpectrum:
    """The modes of a plate under the load factors `loads`, by default those of its case."""

    def __init__(
        self, plate: PlateModel, search: Search, loads: Loads | None = None, counted: bool = True
    ) -> None:
        self.plate, self.search, self.counted = plate, search, counted
        self.loads = loads or running_loads(plate.case)
        self.stiffness, self._energies, self._forces = plate.stiffness_under(loads)

    @cached_property
    def _plain_spectrum(self) -> Callable[[int], list[Mode]]:
        return plain_spectrum(self.plate.case, self.loads)

    @cached_property
    def plain(self) -> PlainModes | None:
        return None if self.plate.mesh.polar else shapes_of(self._plain_spectrum)

    @cached_property
    def split(self) -> HarmonicSplit:
        plate, selection = self.plate, self.search.selection
        grid, (n, m) = plate.grid, extent_of(selection)
        if plate.mesh.polar:  # as many harmonics as the nodes round a circle can resolve
            cells = int((plate.mesh.tags == RIM).sum())
            highest = (
                min(cells - 1, _MOST_HARMONICS)
                if plate.sectors == 1
                else plate.sectors * plate.degree // 2
            )
        else:
            highest = min(
                max(2 * n + 3 * m, selection.count // 2) + _EXTRA_HARMONICS, _MOST_BLADE_HARMONICS
            )
            highest = max(highest, self.search.highest, plate.sectors)
        mass = plate.case.mass_per_area(np.abs(grid.points))
        return HarmonicSplit(grid, mass, highest, (12 if plate.mesh.polar else 16) + 3 * m)

    def _problem(self, index: int) -> tuple[Problem, EigenSolver]:
        case = self.plate.case
        problem = Problem(
            stiffness=self.stiffness(index),
            mass=self.plate.mass_at(index),
            energies=lambda vectors: self._energies(vectors, index),
            forces=lambda vectors: self._forces(vectors, index),
            scale=case.eigenvalue_scale,
        )
        return problem, self.search.solvers.setdefault(index, EigenSolver(case.span_scale))

    def solve(self, index: int, count: int) -> list[SectorMode]:
        """The lowest modes of one phase."""
        tell_step(f"{count} modes of {self.plate.size:,} unknowns")
        problem, solver = self._problem(index)
        pairs = eigenpairs(problem, solver, count, self.search.round_off, self.counted)
        return self._labelled(index, problem, pairs)

    def _phase_below(self, index: int, level: float, most: int = _MOST_MODES) -> list[SectorMode]:
        """Every mode of one phase under a level of omega^2."""
        tell_step(f"modes of {self.plate.size:,} unknowns")
        problem, solver = self._problem(index)
        pairs = eigenpairs_below(problem, solver, level, self.search.round_off, most)
        return self._labelled(index, problem, pairs) if len(pairs.values) else []

    def _labelled(self, index: int, problem: Problem, pairs: Eigenpairs) -> list[SectorMode]:
        plate, (values, vectors, errors) = self.plate, pairs
        apart = np.diff(values) > _REPEATED * (np.abs(values[1:]) + 100 * problem.scale)
        for start, end in pairwise([0, *np.flatnonzero(apart) + 1, len(values)]):
            if end - start > 2:  # Separate repeated modes into vectors of one harmonic each.
                group = vectors[:, start:end]
                group[:] = group @ self.split.unmixing(plate.at_nodes(group, index), index)
                values[start:end] = problem.quotients(group)
        shapes, real = plate.at_nodes(vectors, index), np.isrealobj(vectors)
        found = []
        names = self.split.labels(*self.split.unit_parts(shapes, index), real, self.plain)
        for i, name in enumerate(names):
            mode = labelled_mode(float(values[i]), float(errors[i]), name)
            mode = replace(mode, shape=FieldShape(plate.grid, shapes[:, i], index))
            key = name[:3] if plate.mesh.polar else (index, i)
            found.append(
                SectorMode(
                    mode=mode, key=key, copies=1 if real else 2, index=index, vector=vectors[:, i]
                )
            )
        return found

    def find(self, selection: Selection) -> list[SectorMode]:
        """The selected modes, and perhaps a few more."""
        if selection.count:
            return self._lowest(selection.count)
        sectors = self.plate.sectors
        indices = {folded(n, sectors) for n, _ in selection.labels}
        return [
            found
            for index in sorted(indices)
            for found in self.with_labels(
                index, [x for x in selection.labels if folded(x[0], sectors) == index]
            )
        ]

    def _likely_level(self, selection: Selection) -> float | None:
        """An omega^2 that a blade's few lowest modes probably lie under. It only saves time."""
        n, m = extent_of(selection)
        if self.plate.mesh.polar or n + _CIRCLE_IN_DIAMETERS * m > _LOW_ORDER:
            return None
        if selection.labels:
            plain = max(self._plain_spectrum(n)[m].omega_squared for n, m in selection.labels)
        else:
            double = [mode for k in range(1, n + 2) for mode in self._plain_spectrum(k)]
            modes = [*self._plain_spectrum(0), *double, *double]
            plain = sorted(mode.omega_squared for mode in modes)[selection.count]
        return plain + _ABOVE_PLAIN * max(abs(plain), self.plate.case.span_scale)

    def with_labels(
        self, index: int, labels: list[Label], both_members: bool = True, level: float | None = None
    ) -> list[SectorMode]:
        """The lowest modes of one phase, up to and including the modes with the given labels.

        With `both_members`, both modes of each pair are included. The modes below `level` are tried
        first.
        """
        sectors = self.plate.sectors
        members = 2 if 2 * index % sectors == 0 else 1

        def is_enough(found: list[SectorMode]) -> bool:
            seen = [f.mode.label for f in found]
            return all(seen.count(x) >= (members if x[0] and both_members else 1) for x in labels)

        level = self._likely_level(Selection(tuple(labels))) if level is None else level
        if level is not None and is_enough(found := self._phase_below(index, level)):
            return found
        highest_order = max(n + _CIRCLE_IN_DIAMETERS * m for n, m in labels)
        own = [n for n in range(int(highest_order) + 1) if folded(n, sectors) == index]
        guess = sum(
            (members if n else 1) * (1 + int((highest_order - n) / _CIRCLE_IN_DIAMETERS))
            for n in own
        )
        count = self.search.counts.get(index, guess)
        while count <= _MOST_MODES:
            if is_enough(found := self.solve(index, count)):
                self.search.counts[index] = count
                return found
            if count > 4 * guess + 20:
                break
            count += 2 + count // 2
        raise AccuracyError(Message.error("fem.modes_too_mixed_to_label", n=max(labels)[0]))

    def below(self, level: float, most: int = _MOST_MODES) -> list[SectorMode]:
        """Every mode below a level of omega^2. More than `most` in one phase is an error."""
        indices = range(self.plate.sectors // 2 + 1)
        found = [f for index in indices for f in self._phase_below(index, level, most)]
        return sorted(found, key=lambda item: item.mode.omega_squared)

    def _lowest(self, count: int) -> list[SectorMode]:
        """At least the lowest `count` modes. A count by inertia shows which phases contain them."""
        plate, wanted = self.plate, count + 1
        if (likely := self._likely_level(Selection(count=count))) is not None:
            with suppress(AccuracyError):  # A buckled blade may have far more modes there.
                if np.isfinite(_level([under := self.below(likely, 3 * wanted)], wanted)):
                    return under
        indices = range(plate.sectors // 2 + 1)
        share = min(
            wanted, wanted // plate.sectors + 1 + (plate.sectors > 1 and not plate.mesh.polar)
        )
        found: dict[int, list[SectorMode]] = {}
        for index in indices:
            if np.isinf(_level(found.values(), wanted)) or not plate.mesh.polar:
                found[index] = self.solve(index, share)
        for index in indices if self.counted else sorted(self.search.solvers):
            level = _level(found.values(), wanted)
            if index not in found or found[index][-1].mode.omega_squared < level:
                level += 1e-6 * abs(level)
                below = count_below(self.stiffness(index), plate.mass_at(index), level)
                if below > len(found.get(index, ())):
                    found[index] = self.solve(index, min(below, wanted))
        return [item for block in found.values() for item in block]


def _level(blocks: Iterable[list[SectorMode]], count: int) -> float:
    """The `count`-th lowest eigenvalue found so far."""
    values = sorted(
        f.mode.omega_squared for block in blocks for f in block for _ in range(f.copies)
    )
    return values[count - 1] if len(values) >= count else np.inf


def labelled_mode(omega_squared: float, error: float | None, name: Labelled) -> Mode:
    return Mode(
        omega_squared=omega_squared,
        omega_squared_error=error,
        nodal_diameters=name.nodal_diameters,
        nodal_circles=name.nodal_circles,
        share=name.share,
        doubtful=name.doubtful,
        rival_diameters=name.rival_diameters,
    )


def selected(found: list[SectorMode], selection: Selection) -> list[SectorMode]:
    """Each member of the selected modes, lowest first."""
    ordered = sorted(found, key=lambda f: f.mode.omega_squared)
    if not selection.count:
        return [f for f in ordered if f.mode.label in selection.labels]
    before = np.cumsum([0, *(f.copies for f in ordered)])
    return [f for f, place in zip(ordered, before) if place < selection.count]
