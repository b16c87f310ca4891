"""The plate's energies for a deflection w(r) cos(n theta), by Kirchhoff's theory and Mindlin's."""

import numpy as np

from ...model import DiscCase
from ...model.schema import Array
from ..assembly import Form, Term, square
from ..elements import QUINTIC, continuous_line
from ..line import LineSpace, gauss_points, side_by_side


class KirchhoffRing:
    """Integration `cells` may be finer than the elements, to follow every jump in the stress."""

    def __init__(self, case: DiscCase, nodes: Array, cells: Array) -> None:
        self.case, self.elastic = case, case.material.elasticity.isotropic("fem-ring")
        self.radii, dr = gauss_points(cells)
        self.r, self.area = self.radii[..., None], self.radii * dr
        self.h = case.disc.thickness_at(self.radii)
        self.rigidity = case.rigidity(self.h) * self.area
        self.spaces = self._spaces(nodes)
        self.fields = side_by_side(self.spaces, self.radii)
        self.w = self.fields[0]

    def _spaces(self, nodes: Array) -> list[LineSpace]:
        return [LineSpace(nodes, QUINTIC)]

    def constrained(self, n: int) -> Array:
        constrained = np.zeros(self.spaces[0].size, dtype=bool)
        for node, edge in zip((0, -1), self.case.disc.restraints("fem-ring")):
            constrained[self.spaces[0].nodal[:, node]] = edge.deflection, edge.slope
        return constrained

    def bending(self, n: int) -> Form:
        """k_r = w'', k_t = w'/r - n^2 w/r^2, and the twist k_rt = n (w'/r - w/r^2)."""
        w, r = self.w, self.r
        slope_over_r, w_over_r2 = w.slope / r, w.value / r**2
        return self._of_curvatures(
            w.curvature, slope_over_r - n**2 * w_over_r2, n * (slope_over_r - w_over_r2)
        )

    def bending_by_power(self) -> dict[int, Form]:
        """The same as coefficients of the powers of n, so that one assembly serves every n."""
        w, r, rigidity, nu = self.w, self.r, self.rigidity, self.elastic.poisson_ratio
        slope_over_r, w_over_r2 = w.slope / r, w.value / r**2
        moment = slope_over_r + nu * w.curvature
        coupling = [Term(-rigidity, w_over_r2, moment), Term(-rigidity, moment, w_over_r2)]
        twisting = square(2 * (1 - nu) * rigidity, slope_over_r - w_over_r2)
        return {0: self.bending(0), 2: [*coupling, twisting], 4: [square(rigidity, w_over_r2)]}

    def _of_curvatures(self, radial: Array, hoop: Array, twist: Array) -> Form:
        """∫ D [k_r^2 + k_t^2 + 2 nu k_r k_t + 2 (1 - nu) k_rt^2] r dr, as a sum of squares."""
        rigidity, nu = self.rigidity, self.elastic.poisson_ratio
        return [
            square(rigidity * (1 + nu) / 2, radial + hoop),
            square(rigidity * (1 - nu) / 2, radial - hoop),
            square(rigidity * (1 - nu) * 2, twist),
        ]

    def mass(self) -> Form:
        """∫ rho h w^2 r dr"""
        return [square(self.case.material.density * self.h * self.area, self.w.value)]

    def prestress(self, stress: Array) -> tuple[Form, Form]:
        """∫ N_r w'^2 r dr, and ∫ N_t (w/r)^2 r dr, which is to be multiplied by n^2."""
        radial, hoop = stress * self.h * self.area
        return [square(radial, self.w.slope)], [square(hoop / self.radii**2, self.w.value)]


class MindlinRing(KirchhoffRing):
    """Fields: w, the radial rotation, and psi = r times the hoop rotation.

    The rotations' spaces hold w' and n w exactly, so that the thin limit does not lock.
    """

    def _spaces(self, nodes: Array) -> list[LineSpace]:
        return [LineSpace(nodes, continuous_line(degree)) for degree in (5, 4, 5)]

    def constrained(self, n: int) -> Array:
        w, radial, psi = (np.zeros(space.size, dtype=bool) for space in self.spaces)
        for node, edge in zip((0, -1), self.case.disc.restraints("fem-ring")):
            dof = self.spaces[0].nodal[0, node]
            w[dof], radial[dof], psi[dof] = edge.deflection, edge.slope, edge.deflection
        return np.r_[w, radial, psi | (n == 0)]

    def bending(self, n: int) -> Form:
        """The rotations' curvatures, and ∫ kappa G h [(w' - beta)^2 + (n w - psi)^2 / r^2] r dr."""
        (w, beta, psi), r = self.fields, self.r
        hoop = beta.value / r - n * psi.value / r**2
        twist = (n * beta.value + psi.slope - 2 * psi.value / r) / (2 * r)
        shear = self.case.disc.shear_coefficient * self.elastic.shear_modulus * self.h * self.area
        return [
            *self._of_curvatures(beta.slope, hoop, twist),
            square(shear, w.slope - beta.value),
            square(shear, (n * w.value - psi.value) / r),
        ]

    def bending_by_power(self) -> dict[int, Form]:
        """Not offered: at large n the shear terms' powers would cancel and lose digits."""
        return {}

    def mass(self) -> Form:
        """∫ rho [h w^2 + h^3 / 12 (beta^2 + psi^2 / r^2)] r dr"""
        (_, beta, psi), rotary = (
            self.fields,
            self.case.material.density * self.h**3 / 12 * self.area,
        )
        return [*super().mass(), square(rotary, beta.value), square(rotary, psi.value / self.r)]
