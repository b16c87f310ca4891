"""The method calculix: natural frequencies and mode shapes from a run of CalculiX."""

from dataclasses import replace

import numpy as np

from ...fem.plate.levels import extent_of
from ...fem.plate.spectrum import labelled_mode
from ...fem.ring.plain_modes import plain_spectrum, shapes_of
from ...meshes.harmonics import HarmonicSplit
from ...model import AccuracyError, DiscCase, Mode, NotApplicableError, ceilings
from ...model.errors import Argument
from ...model.features import Feature
from ...model.harmonics import running_loads
from ...model.kinds import Task
from ...model.messages import Message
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

# Multiplies the rough omega^2, to cover its error and its difference from the shells' value.
_MARGIN = 1.05
# The relative difference in omega^2 by which a mesh that lacks the blade's symmetry splits a pair.
_MESH_SPLIT = 5e-4


def calculix_modes(case: DiscCase, selection: Selection, settings: Settings) -> Spectrum:
    find_ccx()
    wanted = _modes_needed(case, selection)
    shells = shells_of(case, extent_of(selection))
    if Feature.FIN_HEATING in case.features:
        # With platecheck's own temperatures, the check would not be independent.
        shells = replace(shells, rise=fin_rise(shells))
    for count in (
        wanted + 3,
        2 * wanted + 10,
    ):  # In-plane modes take some of the places in the list.
        results = read_results(run_ccx(deck(shells, count)), len(shells.points))
        modes = labelled(shells, *results, extent_of(selection))
        first = {mode.label: mode for mode in reversed(modes)}
        if len(modes) >= wanted and all(label in first for label in selection.labels):
            listed = modes[: selection.count] or [first[label] for label in selection.labels]
            note = Message.note("calculix.includes_shear")
            return Spectrum(tuple(listed), 6 * len(shells.points), notes=(note,))
    raise AccuracyError(Message.error("calculix.modes_missing"))


def _modes_needed(case: DiscCase, selection: Selection) -> int:
    """How many modes to ask ccx for. A rough solve tells that, and whether ccx can find them."""
    method, rough = choose_one(case, None, Task.MODES, Settings()), Settings(rtol=1e-2)
    top = -np.inf
    if selection.labels:
        top = max(
            max(m.omega_squared, m.partner_omega_squared or 0)
            for m in solve_modes(method, selection, rough).modes
        )
    count = selection.count or 12
    while True:
        lowest = solve_modes(method, Selection(count=count), rough).modes
        if lowest[-1].omega_squared >= _MARGIN * top:
            break
        if count == ceilings.MODE_COUNT:
            problem = Message.error("calculix.modes_too_high", count=count, method=method.name)
            raise NotApplicableError(Argument("diameters"), problem)
        count = min(2 * count, ceilings.MODE_COUNT)
    if any(mode.state != "stable" for mode in lowest) or case.rigid_harmonics:
        problem = Message.error("calculix.not_stable", method=method.name)
        raise NotApplicableError(Argument("method"), problem)
    return selection.count or sum(mode.omega_squared < _MARGIN * top for mode in lowest)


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
