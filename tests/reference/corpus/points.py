"""The nodes of a mesh or the points of a tap test, and the displacements at them."""

import math

import numpy as np
from scipy.spatial.transform import Rotation


class Points:
    """A polar grid that avoids the slots, in one layer or in the two faces of a solid.

    It is given in m or mm, turned about its axis, and sometimes with another axis than z.
    """

    def __init__(self, content, rng, solid=False):
        disc, most_n = content.case.disc, max(row.n for row in content.rows)
        if content.rings:
            count = rng.choice([k for k in (16, 20, 24, 32) if k > 2 * most_n + 2] or [48])
            shares = np.array([1, 0.7, 0.4][: content.rings]) - 0.25 * (disc.outer_edge != "free")
        else:
            count = 36 if most_n < 9 else 48
            shares = np.linspace(0, 1, 7 if solid else rng.choice([7, 8, 10]))
        slots = content.case.slot[0].count if content.case.slot else 1
        step = content.sectors or slots
        count = math.ceil(count / step) * step
        self.r = (disc.inner_diameter + shares * (disc.outer_diameter - disc.inner_diameter)) / 2
        self.theta = (np.arange(count) + 0.5) * math.tau / count
        self.heights = [-disc.thickness / 2, disc.thickness / 2] if solid else [0.0]
        self.plane = np.outer(self.r, np.exp(1j * self.theta)).ravel()
        turn = rng.choice([0, rng.uniform(0, 360)])
        tilt = rng.choice([0, 0, 0, 90, 180])
        self.axes = Rotation.from_euler("zx", [turn, tilt], degrees=True).as_matrix().round(15)
        self.nodes = rng.choice([1, 1000]) * self._placed(
            [(self.plane.real, self.plane.imag, z + 0 * self.plane.real) for z in self.heights]
        )
        self.cells = self._cells(content.case, slots)
        self.noise = rng.uniform(0, 0.03) if content.rings else 0
        self.scatter = np.random.default_rng(rng.getrandbits(32))

    def _placed(self, layers):
        return np.hstack(layers).T @ self.axes.T + 0.0

    def _cells(self, case, slots):
        """Quadrilaterals or bricks, by nodes from 0. Those that a slot crosses are left out."""
        ids = np.arange(len(self.plane)).reshape(len(self.r), -1)
        ahead = np.roll(ids, -1, axis=1)
        cells = np.stack([ids[:-1], ids[1:], ahead[1:], ahead[:-1]], axis=-1)
        kept = np.ones(cells.shape[:2], bool)
        if case.slot:
            pitch, end = len(self.theta) // slots, self.r[-1] - case.slot[0].length
            kept[self.r[:-1] >= end, pitch - 1 :: pitch] = False
        return np.hstack([cells[kept] + i * ids.size for i in range(len(self.heights))])

    def displacements(self, row, ahead=0.0):
        """The row's shape, with a largest deflection near one. `ahead` is added to its phase."""
        phase, mode = np.exp(1j * (row.phase + ahead)), row.mode
        if mode.field is None:
            slide = phase + 0 * self.plane if mode.n else 1j * self.plane / self.r[-1]
            return self._placed([(slide.real, slide.imag, 0 * slide.real)] * len(self.heights))
        w = mode.field(self.r, self.theta).ravel()
        scale = phase / abs(w).max()

        def change(dr, dt):
            return (scale * (mode.field(self.r + dr, self.theta + dt).ravel() - w)).real

        gradient = 0 * self.plane
        if len(self.heights) > 1:  # The faces move by -z grad w.
            radius = abs(self.plane)
            gradient = (change(1e-8, 0) + 1j * change(0, 1e-8) / radius) / 1e-8
            gradient *= self.plane / radius
        deflection = (scale * w).real + self.noise * self.scatter.uniform(-1, 1, len(w))
        return self._placed(
            [(-z * gradient.real, -z * gradient.imag, deflection) for z in self.heights]
        )
