"""The weak forms of a prestressed Kirchhoff plate, in SI units.

In each, p holds the coefficients at the integration points: the thickness h, Young's modulus E,
Poisson's ratio nu, the density rho, and whatever the equation above the form names.
"""

from typing import Any

from skfem import BilinearForm, LinearForm
from skfem.helpers import dd, ddot, div, dot, eye, grad, mul, sym_grad, trace


# Heat. With the fin parameter m, and no flow across any edge but the rim:
#     ∫ h (∇T · ∇v + m² T v) = 0
@BilinearForm
def fin(T: Any, v: Any, p: Any) -> Any:
    return p.h * (dot(grad(T), grad(v)) + p.m**2 * T * v)


#     C ε = E / (1 - ν²) [(1 - ν) ε + ν tr(ε) I]
def hooke(strain: Any, E: float, nu: float) -> Any:
    return E / (1 - nu**2) * ((1 - nu) * strain + nu * eye(trace(strain), 2))


# Plane stress, with σ = C (ε(u) - e I) for a free strain e:
#     ∫ h C ε(u) : ε(v) = the sum of the three loads below
@BilinearForm
def plane_stress(u: Any, v: Any, p: Any) -> Any:
    return p.h * ddot(hooke(sym_grad(u), p.E, p.nu), sym_grad(v))


#     ∫ ρ h Ω² x · v
@LinearForm
def spin(v: Any, p: Any) -> Any:
    return p.rho * p.h * p.speed**2 * dot(p.x, v)


#     ∫ h E e / (1 - ν) div v
@LinearForm
def expansion(v: Any, p: Any) -> Any:
    return p.h * p.E * p.free_strain / (1 - p.nu) * div(v)


#     -∮ h P n · v
@LinearForm
def pressure(v: Any, p: Any) -> Any:
    return -p.h * p.pressure * dot(p.n, v)


#     ∫ ρ h u · v, which takes up what is out of balance on an unmounted blade
@BilinearForm
def in_plane_mass(u: Any, v: Any, p: Any) -> Any:
    return p.rho * p.h * dot(u, v)


# Vibration: bending + prestress = ω² mass. With D = E h³ / (12 (1 - ν²)),
#     ∫ D [(1 - ν) ∇∇w : ∇∇v + ν Δw Δv]
@BilinearForm
def bending(w: Any, v: Any, p: Any) -> Any:
    return p.D * ((1 - p.nu) * ddot(dd(w), dd(v)) + p.nu * trace(dd(w)) * trace(dd(v)))


#     ∫ ∇v · N ∇w, with the membrane forces N = h σ
@BilinearForm
def prestress(w: Any, v: Any, p: Any) -> Any:
    return dot(grad(v), mul(p.N, grad(w)))


#     ∫ ρ h w v
@BilinearForm
def mass(w: Any, v: Any, p: Any) -> Any:
    return p.rho * p.h * w * v
