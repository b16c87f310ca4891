"""Eight-node quadrilaterals from a mesh of triangles."""

import numpy as np

from ...meshes.triangles import SIDES, PlateMesh
from ...model.schema import Array
from ...model.shapes import cross

# Every point that a quadrilateral can use, as barycentric coordinates in twelfths.
_TWELFTHS = np.array([(i, j, 12 - i - j) for i in range(13) for j in range(13 - i)])
_TWELFTHS = _TWELFTHS[(_TWELFTHS % 3 == 0).all(axis=1) | np.isin(_TWELFTHS, (2, 4, 5)).all(axis=1)]
_PLACE = {tuple(weights): i for i, weights in enumerate(_TWELFTHS)}
LATTICE = _TWELFTHS / 12
_SKEW_WEIGHT = 0.3  # Sides that are not parallel harm a shell's accuracy more than skew does.
_MOST_SKEW = 1.15  # in rad from a right angle; beyond this, two triangles are not paired


def quadrilaterals(mesh: PlateMesh, kept_sides: Array) -> tuple[Array, Array]:
    """The quadrilaterals, and each node's flat index into triangles x LATTICE.

    Two triangles that form nearly a parallelogram become four quadrilaterals, and an unpaired
    triangle becomes three kites. Kites are avoided, because eight-node elements of that shape lock.
    Nodes run anticlockwise: the corners, then the middles of the sides that follow them.
    """
    first, second = _paired(mesh, kept_sides)
    unpaired = np.setdiff1d(np.arange(len(mesh.triangles)), np.r_[first, second] // 3)
    corner, patches = 12 * np.eye(3, dtype=int), []

    def nodes(triangles: Array, *weights: Array) -> Array:
        places = [
            [_PLACE[tuple(row)] for row in np.broadcast_to(w, (len(triangles), 3))] for w in weights
        ]
        return triangles[:, None] * len(LATTICE) + np.array(places, dtype=int).T

    def patch(triangles: Array, *corners: Array) -> Array:
        middles = ((a + b) // 2 for a, b in zip(corners, corners[1:] + corners[:1]))
        return nodes(triangles, *corners, *middles)

    for a, b, c in (np.roll(corner, k, axis=0) for k in range(3)):
        patches.append(patch(unpaired, a, (a + b) // 2, (a + b + c) // 3, (a + c) // 2))
    halves = []
    for sides in (first, second):
        apex, (a, b) = corner[sides % 3], corner[SIDES[sides % 3].T]
        centre = (a + b) // 2
        patches.append(patch(sides // 3, apex, (apex + a) // 2, centre, (apex + b) // 2))
        halves.append([patch(sides // 3, end, (end + apex) // 2, centre, centre) for end in (a, b)])
    patches += [np.c_[p[:, :3], q[:, 1], p[:, 4:6], q[:, 5], q[:, 4]] for p, q in zip(*halves)]

    # Two triangles share a point if it has the same weights for the same corners in both.
    keys = np.sort(np.where(_TWELFTHS > 0, 13 * mesh.triangles[:, None, :] + _TWELFTHS, 0), axis=2)
    used = np.concatenate(patches).ravel()
    _, where, quads = np.unique(
        keys.reshape(-1, 3)[used], axis=0, return_index=True, return_inverse=True
    )
    quads = quads.reshape(-1, 8)
    z = mesh.at(LATTICE).ravel()[used[where]][quads]
    clockwise = cross(z[:, 2] - z[:, 0], z[:, 3] - z[:, 1]) < 0
    quads[clockwise] = quads[clockwise][:, [0, 3, 2, 1, 7, 6, 5, 4]]
    return quads, used[where]


def _paired(mesh: PlateMesh, kept_sides: Array) -> Array:
    """The shared sides to remove. Pairs of triangles that are nearest to a rectangle come first."""
    pairs = mesh.pairs[:, ~kept_sides.ravel()[mesh.pairs[0]]]
    a, b = mesh.points[mesh.ends.reshape(-1, 2)[pairs[0]]].T
    c, d = mesh.points[mesh.triangles.ravel()[pairs]]
    sides = np.diff([a, c, b, d, a], axis=0)
    angles = np.angle(np.roll(sides, 1, axis=0) / sides)
    skew = np.abs(angles * np.sign(angles.sum(axis=0)) - np.pi / 2).max(axis=0)
    distortion = np.abs(a + b - c - d) / np.abs(a - b) + _SKEW_WEIGHT * skew
    taken, chosen = np.zeros(len(mesh.triangles), dtype=bool), []
    for i in np.argsort(distortion):
        if skew[i] < _MOST_SKEW and not taken[pairs[:, i] // 3].any():
            taken[pairs[:, i] // 3] = True
            chosen.append(i)
    return pairs[:, chosen]
