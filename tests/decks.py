"""Decks for ccx as a user would write them: in mm, tonnes and seconds, and about any axis.

Nothing here comes from platecheck's own decks.
"""

import subprocess

import numpy as np
from scipy.spatial.transform import Rotation

OUTER, INNER, THICKNESS = 200.0, 50.0, 2.0  # mm; the first two are radii
CASE = """
material.preset = "steel"
disc = { outer_diameter = "400 mm", inner_diameter = "100 mm", thickness = "2 mm" }
"""
ABOUT_X = Rotation.from_euler("y", 90, degrees=True)
ASKEW = Rotation.from_euler("zyx", [17, 40, -25], degrees=True)
_QUAD = [(0, 0), (2, 0), (2, 2), (0, 2), (1, 0), (2, 1), (1, 2), (0, 1)]
_SHELL = [(i, j, 1) for i, j in _QUAD]
_BRICK = [(i, j, k) for part in (_QUAD[:4], _QUAD[4:]) for k in (0, 2) for i, j in part]
_BRICK += [(i, j, 1) for i, j in _QUAD[:4]]


def deck(
    solid=False,
    cells=(5, 24),
    turn=ABOUT_X,
    centre=(30.0, -500.0, 120.0),
    modes=9,
    rpm=0,
    clamped=True,
    missing=lambda i, j: False,
    output="*NODE FILE",
):
    """An annulus of S8R shells or C3D20R bricks, less the `missing` cells (outwards, round)."""
    radial, around = cells
    numbers, elements = {}, []
    for i, j in np.ndindex(cells):
        if not missing(i, j):
            places = [
                (2 * i + a, (2 * j + b) % (2 * around), k)
                for a, b, k in (_BRICK if solid else _SHELL)
            ]
            elements.append([numbers.setdefault(place, len(numbers) + 1) for place in places])
    i, j, k = np.array(list(numbers)).T
    edges = INNER + (OUTER - INNER) * np.linspace(0, 1, radial + 1) ** 1.8
    z = np.interp(i / 2, range(radial + 1), edges) * np.exp(1j * np.pi * j / around)
    points = turn.apply(np.c_[z.real, z.imag, (k - 1) * THICKNESS / 2]) + centre
    lines = ["*NODE, NSET=NALL"]
    lines += [f"{n}, {x:.9f}, {y:.9f}, {w:.9f}" for n, (x, y, w) in enumerate(points, 1)]
    lines += [f"*ELEMENT, TYPE={'C3D20R' if solid else 'S8R'}, ELSET=EALL"]
    for n, nodes in enumerate(elements, 1):
        lines += [", ".join(map(str, [n, *nodes[:15]])) + "," * solid]
        lines += [", ".join(map(str, nodes[15:]))] * solid
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "210000, 0.3", "*DENSITY", "7.85e-9"]
    section = "*SOLID SECTION" if solid else "*SHELL SECTION"
    lines += [f"{section}, ELSET=EALL, MATERIAL=STEEL", *[str(THICKNESS)] * (not solid)]
    if clamped:
        lines += [
            "*BOUNDARY",
            *(f"{n + 1}, 1, {3 if solid else 6}" for n in np.flatnonzero(i == 0)),
        ]
    if rpm:
        axis = ", ".join(f"{v:.9f}" for v in (*centre, *turn.apply([0, 0, 1])))
        lines += [
            "*STEP",
            "*STATIC",
            "*DLOAD",
            f"EALL, CENTRIF, {(rpm * np.pi / 30) ** 2:.6f}, {axis}",
        ]
        lines += [output, "U", "*END STEP"]
    lines += [
        "*STEP" + ", PERTURBATION" * bool(rpm),
        "*FREQUENCY",
        str(modes),
        output,
        "U",
        "*END STEP",
    ]
    return "\n".join(lines) + "\n"


def solved(folder, name="job", **options):
    """The path of the .frd file."""
    (folder / f"{name}.inp").write_text(deck(**options))
    subprocess.run(["ccx", "-i", name], cwd=folder, check=True, capture_output=True)
    return folder / f"{name}.frd"
