"""The method calculix."""

from dataclasses import replace

import numpy as np

from ...fem.plate.levels import extent_of
from ...fem.plate.spectrum import labelled_mode
from ...fem.ring.plain_modes import plain_spectrum, shapes_of
from ...meshes.harmonics import HarmonicSplit
from ...model import AccuracyError, DiscCase, Mode, NotApplicableError, ceilings
from ...model.errors import Argument
from ...model.harmonics import running_loads
from ...model.kinds import Task
from ...model.results import Selection, Settings, Spectrum
from ...model.schema import Array
from ...model.shapes import FieldShape
from ...resultfiles.shapes.calculix_dat import read_results
from ..choice import choose_one
from ..selection import solve_modes
from .deck import deck
from .heat import fin_rise
from .process import find_ccx, run_ccx
from .shells import Shells, shells_of

_NOTE = (
    "CalculiX expands its shells to solids, so it includes shear, which a thin plate leaves out. "
    "It is run on one mesh and has no error bar."
)
_HEADROOM = 1.05  # on our rough omega^2, to cover its error and the shells' difference
# Of omega^2: by how much a mesh without the blade's symmetry parts a double mode.
_MESH_SPLIT = 5e-4


def calculix_modes(case: DiscCase, selection: Selection, settings: Settings) -> Spectrum:
    find_ccx()
    wanted = _modes_needed(case, selection)
    shells = shells_of(case, extent_of(selection))
    if case.heating and case.heating.model == "fin":  # Ours would not be an independent check.
        shells = replace(shells, rise=fin_rise(shells))
    for count in (wanted + 3, 2 * wanted + 10):  # In-plane modes take up some of the places.
        results = read_results(run_ccx(deck(shells, count)), len(shells.points))
        modes = labelled(shells, *results, extent_of(selection))
        first = {mode.label: mode for mode in reversed(modes)}
        if len(modes) >= wanted and all(label in first for label in selection.labels):
            listed = modes[: selection.count] or [first[label] for label in selection.labels]
            return Spectrum(tuple(listed), 6 * len(shells.points), notes=(_NOTE,))
    raise AccuracyError("CalculiX did not return all the modes asked for; use fem.")


def _modes_needed(case: DiscCase, selection: Selection) -> int:
    """A rough solve of our own tells how many modes to ask for, and whether ccx can find them."""
    ours, rough = choose_one(case, None, Task.MODES, Settings()), Settings(rtol=1e-2)
    top = -np.inf
    if selection.labels:
        top = max(
            max(m.omega_squared, m.partner_omega_squared or 0)
            for m in solve_modes(ours, selection, rough).modes
        )
    count = selection.count or 12
    while (lowest := solve_modes(ours, Selection(count=count), rough).modes)[
        -1
    ].omega_squared < _HEADROOM * top:
        if count == ceilings.MODE_COUNT:
            raise NotApplicableError(
                Argument("diameters"),
                f"lie above the lowest {count} modes, where calculix stops; use fem",
            )
        count = min(2 * count, ceilings.MODE_COUNT)
    if any(mode.state != "stable" for mode in lowest) or case.rigid_harmonics:
        problem = "calculix misses modes of a buckled or unsupported disc"
        raise NotApplicableError(Argument("method"), f"{problem}; use {ours.name}")
    return selection.count or sum(mode.omega_squared < _HEADROOM * top for mode in lowest)


def labelled(
    shells: Shells, values: Array, displacements: Array, extent: tuple[int, int]
) -> list[Mode]:
    """The bending modes, with n and m read from their shapes."""
    energies = np.sum(displacements**2, axis=1)
    bending = energies[:, 2] > 0.5 * energies.sum(axis=1)
    values, shapes, grid = values[bending], displacements[bending, :, 2], shells.grid
    mass = shells.case.mass_per_area(np.abs(grid.points))
    split = HarmonicSplit(grid, mass, 2 * extent[0] + 3 * extent[1] + 16, 12 + 3 * extent[1])
    case = shells.case
    plain = None if case.is_plain else shapes_of(plain_spectrum(case, running_loads(case)))
    names = split.labels(*split.unit_parts(shapes.T, 0), True, plain)
    modes = [
        replace(labelled_mode(float(value), None, name), shape=FieldShape(grid, shape))
        for value, name, shape in zip(values, names, shapes)
    ]
    for i, mode in enumerate(modes):
        for other in (m for k, m in enumerate(modes) if m.label == mode.label and k != i):
            modes[i] = mode.with_partner(other, _MESH_SPLIT * abs(mode.omega_squared))
    return modes
