"""Files for other programs: ParaView, Gmsh, CalculiX and Abaqus."""

import math
from dataclasses import dataclass
from pathlib import Path
from typing import Unpack

import numpy as np

from ..model import Case, Mode
from ..model.case import as_disc
from ..model.io.folders import staged
from ..model.kinds import Task
from ..model.messages import Message, sentences
from ..model.shapes import FieldShape
from .analysis import Result, analysis
from .choice import choose_one
from .inputs import files_named, files_read
from .options import Options, RtolOption, SelectionOptions
from .registry import METHODS
from .selection import on_disc
from .strength import strength_warning

_FILES = ("fields.vtu", "plate.msh", "plate.inp")


class _ExportOptions(SelectionOptions, RtolOption):
    pass


@dataclass(frozen=True)
class Export(Result):
    """The result of `export`.

    Attributes
    ----------
    case : Case
        The case, as it was given.
    files : tuple of Path
        The files that were written.
    modes, arrays : tuple of Mode, tuple of str
        The modes, with frequencies in Hz, and the name of each one's array in the VTU file.
    notes : tuple of str
        What a reader of the numbers should know.

    Examples
    --------
    >>> found = export(load_example("zhodzishsky"), "files", diameters=2)
    >>> found.arrays
    ('mode_01_n2_m0',)
    """

    case: Case
    files: tuple[Path, ...]
    modes: tuple[Mode, ...]
    arrays: tuple[str, ...]
    notes: tuple[str, ...]


@analysis
def export(
    case: Case,
    folder: str | Path,
    **options: Unpack[_ExportOptions],
) -> Export:
    """Write a disc's fields, its mesh, and a deck for CalculiX or Abaqus, all in SI units.

    Parameters
    ----------
    case : DiscCase
        From `load_case` or `load_example`, or built in SI units.
    folder : str or Path
        The folder to write into. It is created if necessary. A file that the case reads is never
        replaced.

    Returns
    -------
    Export
        The files, and the modes that they hold.

    Examples
    --------
    >>> found = export(load_example("zhodzishsky"), "files", diameters=2)
    >>> [file.name for file in found.files]
    ['fields.vtu', 'plate.msh', 'plate.inp']
    """
    from ..fem.plate.fields import stress_field
    from ..fem.plate.levels import extent_of
    from ..fem.plate.modes import solve_plate
    from ..fem.plate.quartic import Plate
    from ..meshes.writing import write_msh, write_vtu
    from .calculix.deck import deck
    from .calculix.shells import shells_of

    case = as_disc(case, Message.error("methods.export_needs_disc"))
    asked = Options(**options)
    choose_one(case, "fem", Task.MODES, asked.settings)
    deck_objection = next(m for m in METHODS if m.name == "calculix").objection(case, Task.MODES)
    files = tuple(Path(folder) / name for name in (_FILES[:2] if deck_objection else _FILES))
    selection = asked.selection(case)
    solved = solve_plate(case, selection, asked.settings)
    assert isinstance(solved.plate, Plate)
    grid, modes = solved.plate.grid, on_disc(case, solved.spectrum.modes)
    field = stress_field(solved.plate)
    fields = {"thickness_m": case.disc.thickness_at(np.abs(field.grid.points)), **field.values}
    fields = {name: np.tile(values, grid.sectors) for name, values in fields.items()}
    arrays = tuple(
        f"mode_{i:02d}_n{m.nodal_diameters}_m{m.nodal_circles}" for i, m in enumerate(modes, 1)
    )
    for name, mode in zip(arrays, modes):
        assert isinstance(mode.shape, FieldShape)
        values = mode.shape.whole()
        fields[name] = values / np.abs(values).max()
    # A buckled mode is written with a negative frequency.
    hertz = [math.copysign(abs(m.omega_squared) ** 0.5, m.omega_squared) / math.tau for m in modes]
    n, m = extent_of(selection)
    with staged(Path(folder), files_read(files_named({"case": case}))) as scratch:
        write_vtu(scratch / _FILES[0], grid.whole(), fields, hertz)
        write_msh(scratch / _FILES[1], solved.plate.mesh.whole())
        if not deck_objection:
            count = asked.count or (2 * n + 1) * (m + 1) + 3
            text = deck(shells_of(case, (n, m)), count, for_users=True)
            (scratch / _FILES[2]).write_text(text, encoding="ascii")
    notes = solved.spectrum.notes
    if deck_objection:
        notes += (Message.note("methods.no_deck", reason=deck_objection),)
    notes += strength_warning(case, float(field.values["von_mises_pa"].max()))
    return Export(case=case, files=files, modes=modes, arrays=arrays, notes=sentences(notes))
