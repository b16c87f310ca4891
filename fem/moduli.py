"""Hooke's law in plane stress, in the polar axes of the material."""

from typing import NamedTuple

from ..model import DiscCase
from ..model.parts.material import Elasticity
from ..model.schema import Array


class Stiffnesses(NamedTuple):
    """sigma_r = rr e_r + rt e_t,  sigma_t = rt e_r + tt e_t,  tau = shear gamma."""

    rr: Array
    rt: Array
    tt: Array
    shear: Array


def stiffnesses(elasticity: Elasticity, r: Array, outer_radius: float) -> Stiffnesses:
    """(rr, rt, tt) = (E_r, nu E_t, E_t) / (1 - nu^2 E_t / E_r)"""
    (radial, hoop, shear), nu = elasticity.at(r, outer_radius), elasticity.poisson_ratio
    factor = 1 / (1 - nu**2 * hoop / radial)
    return Stiffnesses(factor * radial, factor * nu * hoop, factor * hoop, shear)


def in_plane(case: DiscCase, r: Array) -> Stiffnesses:
    """The plane-stress stiffnesses of the case's material, at radii in m."""
    return stiffnesses(case.material.elasticity, r, case.disc.outer_radius)


def rigidities(case: DiscCase, r: Array) -> Stiffnesses:
    """The bending rigidities, which relate moments to curvatures: each stiffness times h^3 / 12."""
    own = in_plane(case, r)
    scale = case.rigidity(case.disc.thickness_at(r), r) / own.rr
    return Stiffnesses(*(scale * part for part in own))
