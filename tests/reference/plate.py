"""A thin, plain disc by B-splines and brute force: every n up to a large one is solved."""

import math
from itertools import pairwise

import numpy as np
from numpy.polynomial import Polynomial
from scipy.interpolate import BSpline
from scipy.linalg import LinAlgError, cholesky, eigh, eigvalsh, null_space
from scipy.special import iv, kv

DEGREE = 8
HELD = {"free": 0, "simply-supported": 1, "clamped": 2}  # how many of w and w' vanish


def gauss(edges):
    x, weights = np.polynomial.legendre.leggauss(DEGREE + 4)
    half = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + half * (x + 1)).ravel(), (half * weights).ravel()


def splines(edges, breaks, smoothness):
    """All splines on the cells, with only `smoothness` continuous derivatives at the breaks."""
    repeats = np.where(np.isin(edges, breaks), DEGREE - smoothness, 1)
    repeats[[0, -1]] = DEGREE + 1
    knots = np.repeat(edges, repeats)
    return BSpline(knots, np.eye(len(knots) - DEGREE - 1), DEGREE)


def cells(breaks, rim):
    """Even in ln r, and closer towards the ends of each smooth piece."""
    edges = [breaks[:1]]
    for start, end in pairwise(breaks):
        count = math.ceil(22 * math.sqrt((end - start) / rim) + 2 * math.log(end / start)) - 1
        share = (1 - np.cos(np.linspace(0, np.pi, max(count, 1) + 1)[1:-1])) / 2
        edges += [start * (end / start) ** share, [end]]
    return np.concatenate(edges)


def product(weight, test, trial=None):
    return (test.T * weight) @ (test if trial is None else trial)


class Plate:
    """`trial(n, r, derivative)` replaces the splines with given functions."""

    def __init__(self, case, trial=None):
        self.case, self.trial, disc = case, trial, case.disc
        self.a, self.b = disc.inner_diameter / 2, disc.outer_diameter / 2
        self.modulus, self.nu = case.material.youngs_modulus, case.material.poisson_ratio
        profile = disc.thickness if isinstance(disc.thickness, tuple) else ((0, disc.thickness),)
        self.thickness = lambda r: np.interp(r, *np.transpose(profile))
        table = case.heating.points if case.heating and case.heating.model == "table" else ()
        bands = [r for band in case.tensioning for r in (band.from_radius, band.to_radius)]
        bore = (disc.bore_diameter or disc.inner_diameter) / 2
        every = np.unique([bore, self.a, self.b, *bands, *(r for r, _ in (*profile, *table))])
        self.breaks = every[(every >= bore) & (every <= self.b)]
        self.all_edges = cells(self.breaks, self.b)
        self.edges = self.all_edges[self.all_edges >= self.a]
        self.r, self.dr = gauss(self.edges)
        self.h = self.thickness(self.r)
        # Kinks in the temperature leave the deflection smooth enough to need no break.
        knots = [self.a, self.b, *bands, *(r for r, _ in profile)]
        own = self.breaks[np.isin(self.breaks, knots) & (self.breaks >= self.a)]
        edges = cells(own, self.b)
        if disc.outer_edge == "free":  # A high harmonic clings to the rim, and to a knife edge.
            last = own[-2]
            near = (self.b - last) / 2 / 1.3 ** np.arange(40)
            near = self.b - near[near > min(self.h.min() / 2, (self.b - last) / 4)]
            edges = np.r_[edges[edges < near[0] - (self.b - last) / 20], near, self.b]
        self.w = splines(edges, own, 1)
        self.kept = slice(HELD[disc.inner_edge], len(self.w.c) - HELD[disc.outer_edge])
        self.r, self.dr = gauss(np.union1d(self.edges, self.w.t))
        self.h = self.thickness(self.r)
        self.forces = self._membrane_forces()
        if (
            not trial
        ):  # Splines orthonormal in curvature and deflection keep a narrow ring's digits.
            self.mix = np.eye(len(self.w.c))[:, self.kept]
            rows = [
                np.sqrt(self.dr)[:, None] * self.functions(0, self.r, d) * self.b**d for d in (0, 2)
            ]
            self.mix = self.mix @ np.linalg.inv(np.linalg.qr(np.vstack(rows), mode="r"))
        self._tables = None if trial else [self.functions(0, self.r, d) for d in range(3)]
        self._by_power = None if trial else self._powers(*self._tables)

    def functions(self, n, r, derivative=0):
        return self.trial(n, r, derivative) if self.trial else self.w(r, derivative) @ self.mix

    def _plane_stress(self, edges, fixed, strain=np.zeros_like, density=0.0, pressures=(0, 0)):
        """∫ h (sigma_r v' + sigma_t v / r) r dr = the loads' work. Returns N_r and N_t."""
        u, (r, dr), nu = splines(edges, self.breaks, 0), gauss(edges), self.nu
        volume, modulus = self.thickness(r) * r * dr, self.modulus / (1 - nu**2)
        radial, hoop = u(r, 1), u(r) / r[:, None]
        matrix = modulus * (
            product(volume, radial, radial + nu * hoop) + product(volume, hoop, hoop + nu * radial)
        )
        load = (modulus * (1 + nu) * strain(r) * volume) @ (radial + hoop)
        load += (density * r * volume) @ u(r)
        faces = edges[[0, -1]] * self.thickness(edges[[0, -1]] * [1 + 1e-12, 1 - 1e-12])
        load[[0, -1]] += faces * [pressures[0], -pressures[1]]
        x = np.r_[[0.0] * fixed, np.linalg.solve(matrix[fixed:, fixed:], load[fixed:])]
        radial, hoop = u(self.r, 1) @ x - strain(self.r), u(self.r) @ x / self.r - strain(self.r)
        return modulus * self.h * np.array([radial + nu * hoop, hoop + nu * radial])

    def _membrane_forces(self):
        case, disc = self.case, self.case.disc
        fixed = int(disc.hub == "fixed" if disc.hub else disc.inner_edge != "free")
        pressures = case.pressure.inner, case.pressure.outer
        rise, alpha = self._rise(), case.material.thermal_expansion or 0.0
        return {
            "spin": self._plane_stress(self.edges, fixed, density=case.material.density),
            "heat": self._plane_stress(self.edges, fixed, lambda r: alpha * rise(r)),
            "tensioning": self._plane_stress(self.all_edges, 0, self._permanent_strain),
            "pressure": self._plane_stress(self.edges, fixed, pressures=pressures),
        }

    def _permanent_strain(self, r):
        """Half the thinning, which is p r^(k - 1) + q r^k within each band."""
        total = np.zeros_like(r)
        for band in self.case.tensioning:
            ends, k = np.array([band.from_radius, band.to_radius]), band.exponent
            outer = band.thinning if band.thinning_outer is None else band.thinning_outer
            p, q = np.linalg.solve(np.c_[ends ** (k - 1), ends**k], [band.thinning, outer])
            total += (p * r ** (k - 1) + q * r**k) / 2 * (r > ends[0]) * (r < ends[1])
        return total

    def _rise(self):
        heating, case = self.case.heating, self.case
        if heating is None:
            return np.zeros_like
        if heating.model == "table":
            return lambda r: np.interp(r, *np.transpose(heating.points)) - heating.ambient
        at_rim = heating.rim - heating.ambient
        if heating.model == "power":
            return lambda r: at_rim * (r / self.b) ** heating.exponent
        speed = case.rotation.speed if heating.cooling_speed is None else heating.cooling_speed
        if speed == 0:
            return lambda r: at_rim + 0 * r

        def m(r):
            psi = heating.film_exponent
            film = heating.film_coefficient * heating.air_conductivity * r ** (2 * psi - 1)
            film *= (speed / heating.air_viscosity) ** psi
            return np.sqrt(2 * film / (self.thickness(r) * case.material.conductivity))

        if heating.model == "local-bessel":
            collar, rim = (r * m(r) for r in (self.a, self.b * (1 - 1e-14)))

            def shape(x):
                return kv(1, collar) * iv(0, x) + iv(1, collar) * kv(0, x)

            return lambda r: at_rim * shape(r * m(r)) / shape(rim)
        t, (r, dr) = splines(self.edges, self.breaks, 0), gauss(self.edges)
        volume = self.thickness(r) * r * dr
        matrix = product(volume, t(r, 1)) + product(volume * m(r) ** 2, t(r))
        x = np.r_[np.linalg.solve(matrix[:-1, :-1], -matrix[:-1, -1]), 1]
        return lambda r: at_rim * t(r) @ x

    def _powers(self, w, slope, curvature):
        """Each matrix as its coefficients of 1, n^2 and n^4.

        Bending is ∫ D (k_r^2 + k_t^2 + 2 nu k_r k_t + 2 (1 - nu) twist^2) r dr, with k_r = w'',
        k_t = p - n^2 q, twist = n (p - q), p = w' / r and q = w / r^2.
        """
        r, nu, area = self.r[:, None], self.nu, self.r * self.dr
        d = self.modulus * self.h**3 / (12 * (1 - nu**2)) * area
        p, q = slope / r, w / r**2
        coupling = product(d, q, p + nu * curvature)
        found = {
            "bending": [
                product(d, curvature + nu * p) + product(d * (1 - nu**2), p),
                product(2 * (1 - nu) * d, p - q) - coupling - coupling.T,
                product(d, q),
            ],
            "mass": [product(self.case.material.density * self.h * area, w)],
        }
        for load, (radial, hoop) in self.forces.items():
            found[load] = [product(radial * area, slope), product(hoop * area, w / r)]
        return found

    def matrices(self, n):
        powers = self._by_power or self._powers(*(self.trial(n, self.r, d) for d in range(3)))
        return {k: sum(n ** (2 * i) * x for i, x in enumerate(v)) for k, v in powers.items()}

    def stiffness(self, n, standing=False, **factors):
        """At the case's loads but for `factors`; that on spin is the speed squared."""
        matrices = self.matrices(n)
        loads = {"spin": self.case.rotation.speed**2, "heat": 1, "tensioning": 1, "pressure": 1}
        loads |= factors
        total = matrices["bending"] + sum(t * matrices[name] for name, t in loads.items())
        return total - standing * n**2 * loads["spin"] * matrices["mass"]

    def omega_squared(self, n, m=0):
        stiffness, mass = self.stiffness(n), self.matrices(n)["mass"]
        shift = self.modulus * self.h.max() ** 2 / (self.case.material.density * self.b**4)
        while not is_definite(stiffness + shift * mass):
            shift *= 4
        return 1 / eigvalsh(mass, stiffness + 2 * shift * mass)[-1 - m] - 2 * shift

    def hertz(self, n, m=0):
        return math.sqrt(self.omega_squared(n, m)) / (2 * math.pi)

    def pencil(self, n, load, standing=False):
        """A and B of the stiffness A + t B, less any rigid motion that no load resists."""
        a, matrices = self.stiffness(n, standing, **{load: 0}), self.matrices(n)
        b = matrices[load] - (standing and load == "spin") * n**2 * matrices["mass"]
        if n < 2 and self.case.disc.inner_edge == self.case.disc.outer_edge == "free":
            rigid = np.linalg.lstsq(self._tables[0], self.r**n)[0]
            inertia = rigid @ matrices["mass"] @ rigid
            work = {k: abs(rigid @ matrices[k] @ rigid) for k in ("heat", "tensioning", "pressure")}
            swept = abs(rigid @ matrices["spin"] @ rigid / inertia - n)
            if swept < 1e-6 and max(work.values()) < 1e-6 * inertia * self.low_omega_squared:
                rest = null_space((matrices["mass"] @ rigid)[None])
                return rest.T @ a @ rest, rest.T @ b @ rest
        return a, b

    @property
    def low_omega_squared(self):
        return self.modulus * self.h.min() ** 2 / (12 * self.case.material.density * self.b**4)

    def stable_range(self, n, load, largest, standing=False):
        """The factors on a load between which harmonic n is stable; None if it never is."""
        a, b = self.pencil(n, load, standing)
        for t in np.r_[0, np.geomspace(1e-9 * largest, largest, 1500)]:
            if is_definite(a + t * b):
                inverses = eigh(-b, a + t * b, eigvals_only=True)
                start = t + 1 / inverses[0] if inverses[0] < 0 else 0
                end = t + 1 / inverses[-1] if inverses[-1] > 0 else math.inf
                return max(start, 0), end if end < largest else math.inf
        return None

    def nearest_factor(self, n, load):
        """The factor nearest zero at which a harmonic that is stable without the load buckles."""
        a, b = self.pencil(n, load)
        return 1 / max(eigvalsh(-b, a), key=abs)

    def rim_response(self, last=None):
        """Stiffness and critical force of the line model, from n = 0 to `last`, or else from all.

        The slope along the loaded radius is taken as constant over each of many short steps.
        """
        n = np.arange(last + 1.0) if last else np.r_[0:60, np.geomspace(60, 2e5, 220)]
        weights = np.ones(len(n)) if last else np.gradient(n)  # the trapezoidal rule, past n = 60
        r = self.b - (self.b - self.a) * np.linspace(1, 0, 301) ** 3
        compliance = 0
        for order, weight in zip(n, weights / np.where(n, np.pi, 2 * np.pi)):
            w = self.functions(order, r).T
            loads = np.c_[w[:, -1], np.diff(w) / np.sqrt(np.diff(r))]
            flexibility = loads.T @ np.linalg.solve(self.stiffness(order, standing=True), loads)
            compliance = compliance + weight * flexibility
        return 1 / compliance[0, 0], 1 / eigvalsh(compliance[1:, 1:])[-1]


def is_definite(matrix):
    try:
        cholesky(matrix, check_finite=False)
    except LinAlgError:
        return False
    return True


def papers_functions(case, *powers):
    """(r - a)^2 times three powers of r, with no moment and no Kirchhoff shear at the rim."""
    a, b = case.disc.inner_diameter / 2, case.disc.outer_diameter / 2
    nu, x = case.material.poisson_ratio, Polynomial([0, 1])

    def trial(n, r, derivative):
        functions = []
        for own in powers:
            terms = [(x - a / b) ** 2 * x**k for k in own]
            w, w1, w2, w3 = (np.array([term.deriv(d)(1) for term in terms]) for d in range(4))
            moment = w2 + nu * (w1 - n**2 * w)
            shear = w3 + w2 - w1 - n**2 * ((2 - nu) * w1 - (3 - nu) * w)
            mixed = sum(c * term for c, term in zip(np.cross(moment, shear), terms))
            functions.append(mixed.deriv(derivative)(r / b) / b**derivative)
        return np.transpose(functions)

    return trial
