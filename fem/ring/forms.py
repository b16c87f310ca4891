"""The plate's energies for a deflection w(r) cos(n theta), by Kirchhoff's theory and Mindlin's."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ...model import DiscCase
from ...model.parts.edges import Restraint
from ...model.schema import Array
from ..assembly import Form, Term, square
from ..elements import QUINTIC, continuous_line
from ..line import LineSpace, gauss_points, side_by_side
from ..moduli import Stiffnesses, rigidities


class KirchhoffRing:
    """The energies of a thin plate, whose only field is the deflection w.

    The integration `cells` may be finer than the elements, to follow every jump in the stress.
    """

    same_constraints_from = 0  # From this n on, all harmonics of an annulus fix the same dofs.
    has_shear_layers = False

    def __init__(self, case: DiscCase, nodes: Array, cells: Array) -> None:
        self.case = case
        self.radii, dr = gauss_points(cells)
        self.r, self.area = self.radii[..., None], self.radii * dr
        self.h = case.disc.thickness_at(self.radii)
        self.rigidity = Stiffnesses(*(part * self.area for part in rigidities(case, self.radii)))
        self.line_density = case.density_at(self.radii) * self.h * self.area
        self.spaces = self._spaces(nodes)
        self.fields = side_by_side(self.spaces, self.radii)
        self.w = self.fields[0]

    def _spaces(self, nodes: Array) -> list[LineSpace]:
        return [LineSpace(nodes, QUINTIC)]

    def _held(self, n: int) -> Iterator[tuple[int, Restraint]]:
        """The node at each end of the radius, and which of its dofs are fixed.

        At a solid disc's centre only n = 0 has a deflection, and only n = 1 has a slope.
        """
        disc = self.case.disc
        yield 0, Restraint(n != 0, n != 1) if disc.is_solid else disc.inner_support.rigid
        yield -1, disc.outer_support.rigid

    def constrained(self, n: int) -> Array:
        constrained = np.zeros(self.spaces[0].size, dtype=bool)
        for node, restraint in self._held(n):
            constrained[self.spaces[0].nodal[:, node]] = restraint
        return constrained

    def _springs(self, node: int, linear: float, angular: float) -> list[tuple[int, float]]:
        """An edge's dofs, each with its stiffness per length of edge."""
        return list(zip(self.spaces[0].nodal[:, node], (linear, angular)))

    @cached_property
    def supports(self) -> Form:
        """∫ k_f w^2 r dr, and r (k w^2 + k_a w'^2) at each edge.

        A spring acts on one dof alone, so however stiff it is, the others keep their digits.
        """
        disc, nodes = self.case.disc, self.spaces[0].nodes
        form = [square(disc.foundation * self.area, self.w.value)] if disc.foundation else []
        for node, edge in zip((0, -1), disc.supports):
            for dof, spring in self._springs(node, *edge.springs) if any(edge.springs) else ():
                form.append(self._at_edge(node, dof, spring * nodes[node]))
        return form

    def _at_edge(self, node: int, dof: int, size: float) -> Term:
        weight = np.zeros((len(self.area), 1))
        weight[node] = size
        return square(weight, 1.0 * (self.w.dofs == dof)[:, None, :])

    def bending(self, n: int) -> Form:
        """k_r = w'', k_t = w'/r - n^2 w/r^2, and the twist k_rt = n (w'/r - w/r^2)."""
        w, r = self.w, self.r
        slope_over_r, w_over_r2 = w.slope / r, w.value / r**2
        return self._of_curvatures(
            w.curvature, slope_over_r - n**2 * w_over_r2, n * (slope_over_r - w_over_r2)
        )

    def bending_by_power(self) -> dict[int, Form]:
        """The bending energy as a polynomial in n, so that one assembly serves every n."""
        w, r, d = self.w, self.r, self.rigidity
        slope_over_r, w_over_r2 = w.slope / r, w.value / r**2
        moment = slope_over_r + (d.rt / d.tt)[..., None] * w.curvature
        coupling = [Term(-d.tt, w_over_r2, moment), Term(-d.tt, moment, w_over_r2)]
        twisting = square(4 * d.shear, slope_over_r - w_over_r2)
        return {0: self.bending(0), 2: [*coupling, twisting], 4: [square(d.tt, w_over_r2)]}

    def _of_curvatures(self, radial: Array, hoop: Array, twist: Array) -> Form:
        """The bending energy as a sum of squares, and the energy of the supports.

        ∫ [D_r k_r^2 + 2 D_rt k_r k_t + D_t k_t^2 + 4 D_k k_rt^2] r dr
        """
        d = self.rigidity
        return [
            square(d.rr, radial + (d.rt / d.rr)[..., None] * hoop),
            square(d.tt - d.rt**2 / d.rr, hoop),
            square(4 * d.shear, twist),
            *self.supports,
        ]

    def mass(self) -> Form:
        """∫ rho h w^2 r dr, and M w^2 / (2 pi) for tips of total mass M on the rim."""
        form, tips = [square(self.line_density, self.w.value)], self.case.tip_mass / (2 * np.pi)
        return form + ([self._at_edge(-1, self.spaces[0].nodal[0, -1], tips)] if tips else [])

    def prestress(self, stress: Array) -> tuple[Form, Form]:
        """∫ N_r w'^2 r dr, and ∫ N_t (w/r)^2 r dr, which is to be multiplied by n^2."""
        radial, hoop = stress * self.h * self.area
        return [square(radial, self.w.slope)], [square(hoop / self.radii**2, self.w.value)]


class MindlinRing(KirchhoffRing):
    """The energies of a thick plate.

    The fields are w, the radial rotation beta, and psi, which is r times the hoop rotation. The
    rotations' spaces contain w' and n w exactly, so that the thin limit does not lock.
    """

    same_constraints_from = 1  # For n = 0 the hoop rotation is zero everywhere.
    has_shear_layers = True

    def _spaces(self, nodes: Array) -> list[LineSpace]:
        return [LineSpace(nodes, continuous_line(degree)) for degree in (5, 4, 5)]

    def constrained(self, n: int) -> Array:
        w, radial, psi = (np.zeros(space.size, dtype=bool) for space in self.spaces)
        for node, edge in self._held(n):
            dof = self.spaces[0].nodal[0, node]
            w[dof], radial[dof], psi[dof] = edge.deflection, edge.slope, edge.deflection
        return np.r_[w, radial, psi | (n == 0)]

    def _springs(self, node: int, linear: float, angular: float) -> list[tuple[int, float]]:
        """An edge's dofs, each with its stiffness per length of edge.

        Like a rigid support, springs against deflection also hold the edge's face in the hoop
        direction. So they resist the hoop rotation with h^2 / 12 times their stiffness.
        """
        r = self.spaces[0].nodes[node]
        h = float(self.case.disc.thickness_at(r * (1 - 1e-13 if node else 1 + 1e-13)))
        starts = np.cumsum([0, *(space.size for space in self.spaces[:2])])
        return list(
            zip(
                starts + self.spaces[0].nodal[0, node],
                (linear, angular, linear * (h / r) ** 2 / 12),
            )
        )

    def bending(self, n: int) -> Form:
        """The rotations' curvatures, and ∫ kappa G h [(w' - beta)^2 + (n w - psi)^2 / r^2] r dr."""
        (w, beta, psi), r = self.fields, self.r
        hoop = beta.value / r - n * psi.value / r**2
        twist = (n * beta.value + psi.slope - 2 * psi.value / r) / (2 * r)
        shear = (
            self.case.disc.shear_coefficient
            * self.case.moduli_at(self.radii).shear
            * self.h
            * self.area
        )
        return [
            *self._of_curvatures(beta.slope, hoop, twist),
            square(shear, w.slope - beta.value),
            square(shear, (n * w.value - psi.value) / r),
        ]

    def bending_by_power(self) -> dict[int, Form]:
        """No polynomial in n, because at large n its shear terms would cancel and lose digits."""
        return {}

    def mass(self) -> Form:
        """∫ rho [h w^2 + h^3 / 12 (beta^2 + psi^2 / r^2)] r dr"""
        (_, beta, psi), rotary = self.fields, self.line_density * self.h**2 / 12
        return [*super().mass(), square(rotary, beta.value), square(rotary, psi.value / self.r)]
