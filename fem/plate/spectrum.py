"""The modes of one 2-D model, labelled from their shapes."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ...meshes.harmonics import HarmonicSplit, Labelled, PlainModes
from ...meshes.triangles import RIM
from ...model import AccuracyError, Mode
from ...model.harmonics import Loads, running_loads
from ...model.io.progress import tell_step
from ...model.results import Label, Selection, folded
from ...model.schema import Array
from ...model.shapes import FieldShape
from ..eigen import EigenSolver, count_below
from ..ring.plain_modes import plain_modes
from ..sharpening import Problem, eigenpairs
from .interface import PlateModel
from .levels import extent_of

_MOST_MODES = 500  # of one phase; Lanczos' vectors then fill about a gigabyte on a blade
_CIRCLE_IN_DIAMETERS = 2.5  # Frequency grows about as n + 2.5 m, which tells how many lie below.
_ROUND_OFF_ALLOWED = 1e-9  # of omega^2; no 2-D mesh that fits is more accurate
_OF_TOLERANCE = 0.02  # Round-off that is surely less is left in, and counted in the error bar.
_REPEATED = 1e-7  # Closer eigenvalues count as one, whose vectors the solver may have mixed.
# That a shape is split into: twice the most nodal diameters that can be asked for.
_MOST_HARMONICS = 120
_SPARE_HARMONICS = 16  # past those expected, since cut-outs spread a mode over its neighbours
_MOST_BLADE_HARMONICS = 130  # the same as for a plain disc, with some of that spread


@dataclass(frozen=True, eq=False)
class SectorMode:
    """An eigenpair of the sector problem with phase `index`. Its error is only the round-off."""

    mode: Mode
    key: tuple[int, ...]  # finds the same mode on another mesh
    copies: int  # a travelling wave stands for two modes of the whole disc
    index: int
    vector: Array


class Search:
    """What solving one mesh teaches about the next: the shift, and how many modes to ask for."""

    def __init__(self, selection: Selection, highest: int = 0, rtol: float = 0.0) -> None:
        self.round_off = max(_ROUND_OFF_ALLOWED, _OF_TOLERANCE * rtol)
        self.selection, self.highest = selection, highest  # labels run at least up to that n
        self.solvers: dict[int, EigenSolver] = {}
        self.counts: dict[int, int] = {}


class PlateSpectrum:
    """Under the case's own loads, or else under `loads`."""

    def __init__(
        self, plate: PlateModel, search: Search, loads: Loads | None = None, counted: bool = True
    ) -> None:
        self.plate, self.search, self.counted = plate, search, counted
        self.loads = loads or running_loads(plate.case)
        self.stiffness, self._energies, self._forces = plate.stiffness_under(loads)

    @cached_property
    def plain(self) -> PlainModes | None:
        return None if self.plate.mesh.polar else plain_modes(self.plate.case, self.loads)

    @cached_property
    def split(self) -> HarmonicSplit:
        plate, selection = self.plate, self.search.selection
        grid, (n, m) = plate.grid, extent_of(selection)
        if plate.mesh.polar:  # What the nodes round a circle can tell apart.
            cells = int((plate.mesh.tags == RIM).sum())
            highest = (
                min(cells - 1, _MOST_HARMONICS)
                if plate.sectors == 1
                else plate.sectors * plate.degree // 2
            )
        else:
            highest = min(
                max(2 * n + 3 * m, selection.count // 2) + _SPARE_HARMONICS, _MOST_BLADE_HARMONICS
            )
            highest = max(highest, self.search.highest, plate.sectors)
        mass = plate.case.mass_per_area(np.abs(grid.points))
        return HarmonicSplit(grid, mass, highest, (12 if plate.mesh.polar else 16) + 3 * m)

    def _eigenpairs(self, index: int, count: int, counted: bool) -> tuple[Array, Array, Array]:
        """Eigenvalues, vectors of one harmonic each, and the round-off in the values."""
        plate, scale = self.plate, self.plate.case.eigenvalue_scale
        solver = self.search.solvers.setdefault(index, EigenSolver(plate.case.span_scale))
        problem = Problem(
            stiffness=self.stiffness(index),
            mass=plate.mass_at(index),
            energies=lambda vectors: self._energies(vectors, index),
            forces=lambda vectors: self._forces(vectors, index),
            scale=scale,
        )
        values, vectors, errors = eigenpairs(
            problem, solver, count, self.search.round_off, counted and self.counted
        )
        steps = np.flatnonzero(np.diff(values) > _REPEATED * (np.abs(values[1:]) + 100 * scale)) + 1
        for start, end in pairwise([0, *steps, len(values)]):
            if end - start > 2:
                group = vectors[:, start:end]
                group[:] = group @ self.split.unmixing(plate.at_nodes(group, index), index)
                values[start:end] = problem.quotients(group)
        return values, vectors, errors

    def solve(self, index: int, count: int, counted: bool = True) -> list[SectorMode]:
        plate = self.plate
        tell_step(f"{count} modes of {plate.size:,} unknowns")
        values, vectors, errors = self._eigenpairs(index, count, counted)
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

    def with_labels(
        self, index: int, labels: list[Label], both_members: bool = True
    ) -> list[SectorMode]:
        """The lowest modes of one phase, as many as it takes to hold both members of each label."""
        sectors = self.plate.sectors
        members = 2 if 2 * index % sectors == 0 else 1
        highest_order = max(n + _CIRCLE_IN_DIAMETERS * m for n, m in labels)
        own = [n for n in range(int(highest_order) + 1) if folded(n, sectors) == index]
        guess = sum(
            (members if n else 1) * (1 + int((highest_order - n) / _CIRCLE_IN_DIAMETERS))
            for n in own
        )
        count = self.search.counts.get(index, guess)
        while count <= _MOST_MODES:
            found = self.solve(index, count)
            seen = [f.mode.label for f in found]
            if all(
                seen.count(label) >= (members if label[0] and both_members else 1)
                for label in labels
            ):
                self.search.counts[index] = count
                return found
            if count > 4 * guess + 20:
                break
            count += 2 + count // 2
        raise AccuracyError(
            f"The modes up to n = {max(labels)[0]} are too many, or too mixed, to pick out by "
            "label on this mesh; ask for fewer, or for the lowest with `count`."
        )

    def below(self, level: float) -> list[SectorMode]:
        """Every mode under a level of omega^2."""
        found = []
        for index in range(self.plate.sectors // 2 + 1):
            count = count_below(self.stiffness(index), self.plate.mass_at(index), level)
            if count > _MOST_MODES:
                raise AccuracyError(f"more than {_MOST_MODES} modes would have to be examined")
            own = self.solve(index, count, counted=False) if count else []
            # So many modes under the level are all of them, with no second count.
            found += (
                self.solve(index, count) if own and own[-1].mode.omega_squared >= level else own
            )
        return sorted(found, key=lambda item: item.mode.omega_squared)

    def _lowest(self, count: int) -> list[SectorMode]:
        """Every phase is searched; inertia shows which have anything low enough to matter."""
        plate, wanted = self.plate, count + 1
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
