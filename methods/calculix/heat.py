"""The fin model's temperatures, solved by CalculiX as steady conduction in a layer of bricks."""

from collections.abc import Iterator

import numpy as np

from ...meshes.triangles import RIM
from ...model.schema import Array
from ...resultfiles.shapes.calculix_dat import read_nodal_temperatures
from .deck import members, row
from .process import run_ccx
from .shells import Shells

# Multiplies the conductivity through the thickness, because a fin has one temperature across it.
_ACROSS = 1e3
_MEAN = np.array([-1] * 4 + [4] * 4) / 12  # the mean over a quadrilateral, from its eight nodes


def fin_rise(shells: Shells) -> Array:
    """The temperature above ambient at each node of the shells."""
    text = run_ccx("\n".join(_deck(shells)) + "\n")
    return shells.case.rim_rise * read_nodal_temperatures(text, len(shells.points))


def _deck(shells: Shells) -> Iterator[str]:
    """The deck for a temperature rise of one at the rim. All bricks have the same depth, so the
    conductivity of each is scaled by the disc's local thickness."""
    case, count, quads = shells.case, len(shells.points), shells.quads
    assert case.heating
    depth, corners = case.disc.thickness_range[0], np.unique(quads[:, :4])
    yield "*NODE"
    for layer, nodes in enumerate((range(count), range(count), corners)):
        for i in nodes:
            z = shells.points[i]
            yield row(layer * count + i + 1, z.real, z.imag, depth * (0.0, 1.0, 0.5)[layer])
    yield "*ELEMENT, TYPE=C3D20"
    ends, sides = quads[:, :4], quads[:, 4:]
    bricks = np.c_[ends, ends + count, sides, sides + count, ends + 2 * count] + 1
    for i, brick in enumerate(bricks):
        yield from (row(i + 1, *brick[:15]) + ",", row(*brick[15:]))
    r = np.abs(shells.points)[quads]
    middle = r @ _MEAN
    conductances = (case.material.conductivity or 0) * case.disc.thickness_at(middle) / depth
    kinds, kind = np.unique([float(f"{c:.4g}") for c in conductances], return_inverse=True)
    for k, conductance in enumerate(kinds):
        yield from members("ELSET", f"PART{k}", np.flatnonzero(kind == k))
        yield from (f"*MATERIAL, NAME=MATERIAL{k}", "*CONDUCTIVITY, TYPE=ORTHO")
        yield row(conductance, conductance, _ACROSS * conductance)
        yield f"*SOLID SECTION, ELSET=PART{k}, MATERIAL=MATERIAL{k}"
    rim = np.flatnonzero(shells.tags == RIM)
    yield from members(
        "NSET", "RIM", np.r_[rim, rim + count, np.intersect1d(rim, corners) + 2 * count]
    )
    yield from members("NSET", "FACE", range(count))
    yield from members("NSET", "NALL", np.r_[np.arange(2 * count), corners + 2 * count])
    yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL, 0.0")
    yield from ("*STEP", "*HEAT TRANSFER, STEADY STATE", "*BOUNDARY", "RIM, 11, 11, 1.0", "*FILM")
    for i, film in enumerate(case.heating.film(middle, case.speed)):
        yield from (row(i + 1, face, 0.0, film) for face in ("F1", "F2"))
    yield from ("*NODE PRINT, NSET=FACE", "NT", "*END STEP")
