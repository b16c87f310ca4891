"""The weak forms of a thin, isotropic plate with heat flow and prestress, in SI units.

These are only the integrands. The boundary conditions and the order of the solves are in
prestress.py and model.py, and the coupling between sectors is in sector.py. There are no forms here
for thick plates, orthotropic material, elastic edges, a foundation or the mass of tips.

In each form, p holds the coefficients at the integration points: the thickness h, Young's modulus
E, Poisson's ratio nu, the density rho, and whatever the equation above the form names.
"""

from typing import Any

from skfem import BilinearForm, DiscreteField, LinearForm
from skfem.helpers import dd, ddot, div, dot, eye, grad, mul, sym_grad, trace

from ....model.schema import Array

Coefficients = Any  # scikit-fem's dictionary, whose keys are read as attributes


# Heat. With c = 2 a / k for the air's film a and the conductivity k, and no flow across any edge
# but the rim:
#     ∫ h ∇T · ∇v + c T v = 0
@BilinearForm
def fin(T: DiscreteField, v: DiscreteField, p: Coefficients) -> Array:
    return p.h * dot(grad(T), grad(v)) + p.cooling * T * v


#     C ε = E / (1 - ν²) [(1 - ν) ε + ν tr(ε) I]
def hooke(strain: Array, E: float, nu: float) -> Array:
    return E / (1 - nu**2) * ((1 - nu) * strain + nu * eye(trace(strain), 2))


# Plane stress, with σ = C (ε(u) - e I) for a free strain e:
#     ∫ h C ε(u) : ε(v) = the sum of the three loads below
@BilinearForm
def plane_stress(u: DiscreteField, v: DiscreteField, p: Coefficients) -> Array:
    return p.h * ddot(hooke(sym_grad(u), p.E, p.nu), sym_grad(v))


#     ∫ ρ h Ω² x · v
@LinearForm
def spin(v: DiscreteField, p: Coefficients) -> Array:
    return p.rho * p.h * p.speed**2 * dot(p.x, v)


#     ∫ h E e / (1 - ν) div v
@LinearForm
def expansion(v: DiscreteField, p: Coefficients) -> Array:
    return p.h * p.E * p.free_strain / (1 - p.nu) * div(v)


#     -∮ h P n · v
@LinearForm
def pressure(v: DiscreteField, p: Coefficients) -> Array:
    return -p.h * p.pressure * dot(p.n, v)


#     ∫ ρ h u · v, the inertia that carries any unbalanced load on an unmounted blade
@BilinearForm
def in_plane_mass(u: DiscreteField, v: DiscreteField, p: Coefficients) -> Array:
    return p.rho * p.h * dot(u, v)


# Vibration: bending + prestress = ω² mass. With D = E h³ / (12 (1 - ν²)),
#     ∫ D [(1 - ν) ∇∇w : ∇∇v + ν Δw Δv]
@BilinearForm
def bending(w: DiscreteField, v: DiscreteField, p: Coefficients) -> Array:
    return p.D * ((1 - p.nu) * ddot(dd(w), dd(v)) + p.nu * trace(dd(w)) * trace(dd(v)))


#     ∫ ∇v · N ∇w, with the membrane forces N = h σ
@BilinearForm
def prestress(w: DiscreteField, v: DiscreteField, p: Coefficients) -> Array:
    return dot(grad(v), mul(p.N, grad(w)))


#     ∫ ρ h w v
@BilinearForm
def mass(w: DiscreteField, v: DiscreteField, p: Coefficients) -> Array:
    return p.rho * p.h * w * v
