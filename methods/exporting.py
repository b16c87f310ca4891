"""Files for other programs: ParaView, Gmsh, CalculiX and Abaqus."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from ..model import Case, Mode
from ..model.case import as_disc
from ..model.io.folders import staged
from ..model.kinds import Task
from ..model.messages import sentences
from ..model.results import Settings
from ..model.shapes import FieldShape
from .analysis import Result, analysis
from .choice import choose
from .inputs import files_named, files_read
from .registry import METHODS
from .selection import Numbers, on_disc, select
from .strength import strength_warning

_FILES = ("fields.vtu", "plate.msh", "plate.inp")


@dataclass(frozen=True)
class Export(Result):
    """The result of `export`.

    Attributes
    ----------
    case : Case
        As it was given.
    files : tuple of Path
        Those that were written.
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
    *,
    diameters: Numbers = None,
    circles: Numbers = None,
    count: int | None = None,
    rtol: float | None = None,
) -> Export:
    """Write a disc's fields, its mesh, and a deck for CalculiX or Abaqus, all in SI units.

    Parameters
    ----------
    case : DiscCase
        From `load_case` or `load_example`, or built in SI units.
    folder : str or Path
        It is made if need be. A file that the case reads is never replaced.
    diameters, circles : int or iterable of int, optional
        A disc's nodal diameters (default 0 to 5) and nodal circles (default 0).
    count : int, optional
        The lowest so many modes instead, a disc's double modes twice. A shaft's default is 8.
    rtol : float, optional
        The relative error to refine to. Each method has its default.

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

    case = as_disc(case, "only a disc has a mesh to export; another analysis writes its report")
    choose(case, "fem", Task.MODES)
    no_deck = next(m for m in METHODS if m.name == "calculix").objection(case, Task.MODES)
    files = tuple(Path(folder) / name for name in _FILES[: 2 if no_deck else 3])
    selection = select(case, diameters, circles, count)
    solved = solve_plate(case, selection, Settings(rtol))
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
    # A buckled mode's is negative.
    hertz = [math.copysign(abs(m.omega_squared) ** 0.5, m.omega_squared) / math.tau for m in modes]
    n, m = extent_of(selection)
    with staged(Path(folder), files_read(files_named({"case": case}))) as scratch:
        write_vtu(scratch / _FILES[0], grid.whole(), fields, hertz)
        write_msh(scratch / _FILES[1], solved.plate.mesh.whole())
        if not no_deck:
            text = deck(shells_of(case, (n, m)), count or (2 * n + 1) * (m + 1) + 3, for_users=True)
            (scratch / _FILES[2]).write_text(text, encoding="ascii")
    notes = solved.spectrum.notes + (f"No deck is written: {no_deck}.",) * bool(no_deck)
    notes += strength_warning(case, float(field.values["von_mises_pa"].max()))
    return Export(case=case, files=files, modes=modes, arrays=arrays, notes=sentences(notes))
