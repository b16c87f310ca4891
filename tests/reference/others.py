"""A Timoshenko rotor by Ritz's method, and a bushing by integrating its equations."""

import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import eigvals, null_space

from .plate import gauss, product, splines


def rotor_frequencies(case, whirl=0):
    """In rad/s: at rest, or the critical speeds of forward (1) or backward (-1) whirl.

    The shaft is of one section, clamped at its supports, and its discs are given by their inertias.
    """
    (section,), shaft, material = case.shaft.section, case.shaft, case.material
    breaks = np.unique([0, section.length, *(x.position for x in (*shaft.disc, *shaft.support))])
    edges = np.union1d(breaks, np.linspace(0, section.length, 24)[1:-1])
    basis, (x, dx) = splines(edges, breaks, 0), gauss(edges)

    def w(at, derivative=0):
        return np.kron([1, 0], basis(at, derivative))

    def phi(at, derivative=0):
        return np.kron([0, 1], basis(at, derivative))

    outer, inner, nu = section.outer_diameter, section.inner_diameter, material.poisson_ratio
    area, moment = np.pi * (outer**2 - inner**2) / 4, np.pi * (outer**4 - inner**4) / 64
    shear = shaft.shear_coefficient * material.youngs_modulus / (2 + 2 * nu) * area
    stiffness = product(material.youngs_modulus * moment * dx, phi(x, 1))
    stiffness += product(shear * dx, w(x, 1) - phi(x))
    # Whirling at the speed, a body tilts with its diametral inertia less or plus its polar one.
    mass = product(material.density * area * dx, w(x))
    mass += product(material.density * moment * (1 - 2 * whirl) * dx, phi(x))
    for disc in shaft.disc:
        at = np.array([disc.position])
        mass += product(disc.mass, w(at))
        mass += product(disc.diametral_inertia - whirl * disc.polar_inertia, phi(at))
    clamps = np.array([support.position for support in shaft.support])
    free = null_space(np.vstack([w(clamps), phi(clamps)]))
    inverses = eigvals(free.T @ mass @ free, free.T @ stiffness @ free).real
    return np.sort(inverses[inverses > 0] ** -0.5)


def bushing_hoop_stress(ratio, grading, anisotropy=2.0, mu=0.3):
    """Over minus the outer pressure, at the outer face and the inner. The state is u, sigma_r."""

    def hoop(r, u, radial):  # from hoop strain = sigma_t / E_t - mu sigma_r / E_r
        return r**grading * u / r + mu * anisotropy**2 * radial

    def slope(r, state):
        u, radial = state
        strain = anisotropy**2 * (radial - mu * hoop(r, u, radial)) / r**grading
        return [strain, (hoop(r, u, radial) - radial) / r]

    u, radial = solve_ivp(slope, (ratio, 1), [1, 0], rtol=1e-11, atol=1e-13).y[:, -1]
    return hoop(1, u, radial) / radial, hoop(ratio, 1, 0) / radial
