"""A disc with radial slots, by bicubic Hermite elements on a polar grid with cells removed.

One sector is solved for each harmonic index, from the middle of one slot to that of the next.
A slot is taken as a wedge with a square end, of the same area and the same mean width.
The thickness is uniform, the rim is free, and the only load is spin.
"""

from collections import Counter

import numpy as np
from scipy import sparse
from scipy.interpolate import CubicHermiteSpline
from scipy.sparse.linalg import eigsh, spsolve

from ..plate import HELD
from .modes import Mode, is_rigid, signed_hertz

RADIAL_CELLS, ANGULAR_CELLS = 10, 72  # Across the ring and round the disc, before grading.
GRADING = np.array([0.06, 0.3])  # Further grid lines at a slot's end, in cells from its corner.
MODES = 72  # Of the whole disc.
CLEAR_SHARE = 0.8  # Of a shape's square in one n, above which nobody would label it otherwise.


def _hermite(nodes):
    """All C1 cubics on the nodes. The unknowns are value and slope, node by node."""
    unit = np.eye(2 * len(nodes))
    return CubicHermiteSpline(nodes, unit[::2], unit[1::2] / np.gradient(nodes)[:, None])


def _gauss(nodes):
    x, weights = np.polynomial.legendre.leggauss(4)
    half = np.diff(nodes)[:, None] / 2
    return (nodes[:-1, None] + half * (x + 1)).ravel(), (half * weights).ravel()


def _form(weight, test, trial=None):
    return test.T @ ((test if trial is None else trial) * weight[:, None]).tocsr()


class Sector:
    """The grid, and the matrices of bending with spin and of mass."""

    def __init__(self, case):
        (slot,), disc = case.slot, case.disc
        self.case, self.count, self.pitch = case, slot.count, 2 * np.pi / slot.count
        a, b = disc.inner_diameter / 2, disc.outer_diameter / 2
        end = b - slot.length + slot.width / 2 * (1 - np.pi / 4)
        half = slot.width / (end + b)
        dr, dt = (b - a) / RADIAL_CELLS, 2 * np.pi / ANGULAR_CELLS
        inner = np.linspace(a, end, round((end - a) / dr) + 1)
        outer = np.linspace(end, b, round((b - end) / dr) + 1)
        self.radii = np.unique(np.r_[inner, outer, end - GRADING * dr, end + GRADING * dr])
        between = np.linspace(half, self.pitch - half, round(self.pitch / dt) + 1)
        near = np.r_[0, half + GRADING * dt]
        self.angles = np.sort(np.r_[near, between, self.pitch - near])
        self.radial, self.angular = _hermite(self.radii), _hermite(self.angles)
        (self.r, dr), (self.t, dt) = _gauss(self.radii), _gauss(self.angles)
        cut = np.outer(self.r > end, (self.t < half) | (self.t > self.pitch - half))
        self.area = (np.outer(self.r * dr, dt) * ~cut).ravel()
        self.radius = np.repeat(self.r, len(self.t))
        self.w = self._derivative(0, 0)
        self.mass = _form(case.material.density * disc.thickness * self.area, self.w)
        self.stiffness = self._bending() + (self._spin() if case.rotation.speed else 0)

    def _derivative(self, in_r, in_theta, over_r=0):
        radial = sparse.csr_array(self.radial(self.r, in_r) / self.r[:, None] ** over_r)
        return sparse.kron(radial, sparse.csr_array(self.angular(self.t, in_theta)), format="csr")

    def _energy(self, modulus, radial, hoop, shear):
        """∫ modulus (e_r^2 + e_t^2 + 2 nu e_r e_t + (1 - nu) shear^2 / 2) dA"""
        nu, weight = self.case.material.poisson_ratio, modulus * self.area
        direct = _form(weight, radial, radial + nu * hoop) + _form(weight, hoop, hoop + nu * radial)
        return (direct + _form(weight * (1 - nu) / 2, shear)) / (1 - nu**2)

    def _bending(self):
        d, modulus = self._derivative, self.case.material.youngs_modulus
        curvatures = d(2, 0), d(1, 0, 1) + d(0, 2, 2), 2 * (d(1, 1, 1) - d(0, 1, 2))
        return self._energy(modulus * self.case.disc.thickness**3 / 12, *curvatures)

    def _spin(self):
        """∫ N_r w_r^2 + N_t (w_t / r)^2 + 2 N_rt w_r w_t / r dA, with N from plane stress."""
        d, disc, material = self._derivative, self.case.disc, self.case.material
        is_fixed = disc.hub == "fixed" if disc.hub else disc.inner_edge != "free"
        tie, nu = self.tie(0, int(is_fixed)), material.poisson_ratio
        slope, turn, over = d(1, 0), d(0, 1, 1), d(0, 0, 1)
        pairs = (slope, 0 * slope), (over, turn), (turn, slope - over)
        radial, hoop, shear = (sparse.hstack([u @ tie, v @ tie], format="csr") for u, v in pairs)
        modulus = material.youngs_modulus * disc.thickness
        matrix = self._energy(modulus, radial, hoop, shear)
        matrix += 1e-12 * sparse.diags_array(matrix.diagonal())  # A loose disc could turn.
        pull = material.density * disc.thickness * self.case.rotation.speed**2 * self.radius
        load = (self.w @ tie).T @ (pull * self.area)
        u = spsolve(matrix.tocsc(), np.r_[load, 0 * load])
        weight = modulus / (1 - nu**2) * self.area
        mixed = _form(weight * (1 - nu) / 2 * (shear @ u), slope, turn)
        along = _form(weight * ((radial + nu * hoop) @ u), slope)
        return along + _form(weight * ((hoop + nu * radial) @ u), turn) + mixed + mixed.T

    def tie(self, index, held):
        """All unknowns from the independent ones: w(theta + pitch) = w(theta) e^(i index pitch)."""
        phase, size = np.exp(1j * index * self.pitch), 2 * len(self.angles)
        phase = phase if 2 * index % self.count else phase.real
        around = np.vstack([np.eye(size - 2), phase * np.eye(2, size - 2)])
        across = np.eye(2 * len(self.radii))[:, held:]
        tie = sparse.kron(sparse.csr_array(across), sparse.csr_array(around), format="csc")
        has_mass = abs(tie).T @ self.mass.diagonal()
        return tie[:, has_mass > 1e-20 * has_mass.max()]

    def field(self, index, vector):
        table = vector.reshape(2 * len(self.radii), -1)

        def field(r, theta):
            turns, within = np.divmod(theta, self.pitch)
            phases = np.exp(1j * index * self.pitch * turns)
            return self.radial(r) @ table @ self.angular(within).T * phases

        return field

    def eigenpairs(self, index):
        tie = self.tie(index, HELD[self.case.disc.inner_edge])
        stiffness, mass = (tie.conj().T @ x @ tie for x in (self.stiffness, self.mass))
        start = np.random.default_rng(0).normal(size=mass.shape[0])
        shift = -1e4  # In (rad/s)^2: below the rigid modes, and near enough to the lowest ones.
        values, vectors = eigsh(stiffness, MODES // self.count, mass, sigma=shift, v0=start)
        return [(values[i], self.field(index, tie @ vectors[:, i])) for i in np.argsort(values)]


def _label(sector, field):
    """The n that holds most of the shape, its share, and whether the shape is odd about a slot."""
    theta = (np.arange(180) + 0.5) * 2 * np.pi / 180
    r = np.linspace(sector.radii[0], sector.radii[-1], 20)
    values = field(r, theta)
    power = r @ abs(np.fft.fft(values)) ** 2
    power = np.bincount(abs(np.fft.fftfreq(len(theta), 1 / len(theta))).round().astype(int), power)
    is_odd = np.vdot(values, values[:, ::-1]).real < 0
    return int(power.argmax()), power.max() / power.sum(), bool(is_odd)


def slotted_modes(case):
    """Every mode below a high frequency, in order."""
    sector, found, last, seen = Sector(case), [], np.inf, Counter()
    for index in range(sector.count // 2 + 1):
        is_double = bool(2 * index % sector.count)
        for eigenvalue, field in sector.eigenpairs(index):
            n, share, is_odd = _label(sector, field)
            is_odd = is_odd and not is_double
            m = seen[n, is_odd]
            seen[n, is_odd] += 1
            hertz = 0.0 if is_rigid(case, n, m) else signed_hertz(eigenvalue)
            found.append(Mode(hertz, n, m, is_double, field, is_odd, share > CLEAR_SHARE))
        last = min(last, found[-1].hertz)
    return tuple(sorted((mode for mode in found if mode.hertz <= last), key=lambda x: x.hertz))
