"""The three kinds of case. Their fields are the tables and keys of a case file, in SI units."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, TypeVar

import numpy as np

from . import ceilings
from .errors import InputError, require
from .kinds import BUSHING, DISC, SHAFT, Kind
from .messages import Note
from .parts.bushing import Bushing
from .parts.cutouts import Hole, MeshFile, Slot, Teeth, Tips, check_layout
from .parts.disc import Disc
from .parts.loads import Band, Heating, Pressure, Rotation
from .parts.material import Material, Moduli, over_radius
from .parts.shaft import Shaft
from .schema import Array, Checked, entry, table, tables


@dataclass(frozen=True, kw_only=True)
class _Case(Checked):
    title: str = entry("text", "")
    sweep: tuple[tuple[str, tuple[Any, ...]], ...] = ()  # (path, values)
    source: str = field(default="", compare=False)  # the file it was read from
    inputs: tuple[Path, ...] = field(default=(), compare=False, repr=False)  # all that were read

    uncertainty: tuple[Any, ...] = ()  # of `model.io.uncertainty.Uncertainty`
    in_inches: bool = field(default=False, compare=False, repr=False)  # as it was written
    kind: ClassVar[Kind]

    @property
    def is_blade(self) -> bool:
        """Whether it is a disc with cut-outs or a mesh file."""
        return False

    @property
    def has_stress(self) -> bool:
        """Whether it has in-plane stress."""
        return False

    @property
    def mesh_file(self) -> Path | None:
        """The file that gives its shape, if one does."""
        return None

    @property
    def features(self) -> tuple[str, ...]:
        """Each variant that it has, in words. A method treats it only if it declares them all."""
        return ()


@dataclass(frozen=True)
class DiscCase(_Case):
    """A prestressed annular plate or saw blade.

    Parameters
    ----------
    material : Material
        Its elastic constants and density.
    disc : Disc
        Its size and its edges.
    rotation : Rotation, optional
        By default it is at rest.
    heating : Heating, optional
        Its temperature field.
    tensioning : sequence of Band
        Their strains add.
    pressure : Pressure, optional
        On its edges.
    slot, hole, teeth : sequence of Slot, sequence of Hole, Teeth
        Cut-outs, all optional. They need Gmsh.
    mesh : MeshFile, optional
        Its shape, in place of cut-outs.
    tips : Tips, optional
        The mass of its carbide tips.
    nondimensional : bool
        Set for a case file with no dimension. R, D and rho h are then one.
    title : str, optional
        Heads the report.

    Examples
    --------
    >>> case = DiscCase(Material(200e9, 0.3, 7800), Disc(0.4, 0.2, 1e-3))
    >>> round(modes(case, diameters=0).modes[0].frequency_hz)
    79
    """

    kind = DISC

    material: Material = table(Material)
    disc: Disc = table(Disc)
    rotation: Rotation = table(Rotation, Rotation(0.0))
    heating: Heating | None = table(Heating, None)
    tensioning: tuple[Band, ...] = tables(Band)
    pressure: Pressure = table(Pressure, Pressure())
    slot: tuple[Slot, ...] = tables(Slot)
    hole: tuple[Hole, ...] = tables(Hole)
    teeth: Teeth | None = table(Teeth, None)
    mesh: MeshFile | None = table(MeshFile, None)
    tips: Tips | None = table(Tips, None)

    # The paths of the ratios that it was given by. `with_values` keeps those as they are.
    ratios: tuple[str, ...] = field(default=(), kw_only=True, compare=False, repr=False)
    nondimensional: bool = field(default=False, kw_only=True, repr=False)

    def check(self) -> None:
        disc, material = self.disc, self.material
        if self.nondimensional and disc.is_thick:
            mend = "is missing; Mindlin's theory needs it, like 0.1"
            require("disc.thickness_ratio" in self.ratios, "disc.thickness_ratio", mend)
        for key in ("outer_diameter", "inner_diameter"):
            mend = f'is missing; add it, like {key} = "500 mm"'
            require(self.mesh or getattr(disc, key) is not None, f"disc.{key}", mend)
        require(material.density, "material.density", "must be greater than zero for a disc")
        if self.heating:
            mend = 'is missing; [heating] needs it, like "11.5e-6 1/K"'
            require(material.thermal_expansion is not None, "material.thermal_expansion", mend)
            mend = f'is missing; the {self.heating.model} model needs it, like "44.7 W/(m*K)"'
            require(
                material.conductivity or not self.heating.is_cooled, "material.conductivity", mend
            )
        if disc.outer_diameter and disc.inner_diameter is not None:
            self._check_radii()
        if disc.is_solid:
            self._check_centre()
        mend = "has no transverse shear moduli for Mindlin's theory; use kirchhoff"
        require(not (disc.is_thick and material.elasticity.is_orthotropic), "material", mend)
        mend = "is missing; without [teeth], say how many there are"
        require(not self.tips or self.tips.count or self.teeth, "tips.count", mend)
        if cutouts := self.cutouts:
            require(not self.mesh, "mesh", "stands beside slots, holes or teeth; give one or other")
            require(
                sum(group.count for group in cutouts.values()) <= ceilings.CUTOUTS,
                f"{max(cutouts, key=lambda key: cutouts[key].count)}.count",
                f"a blade may have {ceilings.CUTOUTS} slots, holes and teeth at most",
            )
            check_layout(cutouts, disc.inner_radius, disc.outer_radius)

    def _check_centre(self) -> None:
        material, heating, singular = (
            self.material,
            self.heating,
            "is singular at a solid disc's centre",
        )
        hole = "leave it out, or give the disc a small inner_diameter"
        require(not material.grading, "material.grading", f"{singular}; use a table, or {hole}")
        require(
            (material.density_grading or 0) >= 0,
            "material.density_grading",
            f"{singular}; use a table, or {hole}",
        )
        radial, hoop, shear = material.elasticity.at(np.zeros(1), 1.0)
        problem = f"{singular}, where no direction is radial; {hole}"
        require(np.allclose(hoop, radial, 1e-9), "material.hoop_modulus", problem)
        require(
            np.allclose(2 * (1 + material.poisson_ratio) * shear, radial, 1e-9),
            "material.shear_modulus",
            problem,
        )
        require(not self.pressure.inner, "pressure.inner", "has no edge to act on; leave it out")
        if heating and heating.is_cooled:
            require(
                heating.film_exponent >= 0.5,
                "heating.film_exponent",
                f"{singular} if under 0.5; raise it",
            )

    def _check_radii(self) -> None:
        disc, heating = self.disc, self.heating
        slack = 1e-6 * disc.outer_radius
        if heating and heating.table:
            disc.require_covered("heating.points", heating.table)
        for key, points in self.material.tables.items():
            disc.require_covered(f"material.{key}", points)
        for i, band in enumerate(self.tensioning):
            require(
                band.from_radius >= disc.bore_radius - slack
                or (self.mesh and not disc.bore_diameter),
                f"tensioning[{i}].from_radius",
                f"lies inside the bore; make it {disc.bore_radius * 1e3:g} mm or more, or set "
                "disc.bore_diameter",
            )
            require(
                band.to_radius <= disc.outer_radius + slack,
                f"tensioning[{i}].to_radius",
                f"lies outside the disc; make it {disc.outer_radius * 1e3:g} mm or less",
            )

    @property
    def cutouts(self) -> dict[str, Slot | Hole | Teeth]:
        """Each group by its key in the case file."""
        groups: dict[str, Slot | Hole | Teeth] = {f"slot[{i}]": s for i, s in enumerate(self.slot)}
        groups |= {f"hole[{i}]": hole for i, hole in enumerate(self.hole)}
        return groups | ({"teeth": self.teeth} if self.teeth else {})

    @property
    def features(self) -> tuple[str, ...]:
        disc = self.disc
        present = {
            "a solid centre": disc.is_solid,
            edge_feature(disc.inner_edge, "inner"): not disc.is_solid,
            edge_feature(disc.outer_edge, "outer"): True,
            "a foundation": disc.foundation,
            f"the theory {disc.theory}": True,
            **dict.fromkeys(self.material.features, True),
            f"a {disc.hub} hub": disc.hub,
            f"the heating model {self.heating and self.heating.model}": self.heating,
            "prestress": self.is_loaded,
            "a varying thickness": not disc.is_uniform,
            "the mass of tips": self.tips,
            "cut-outs": self.cutouts,
            "a mesh file": self.mesh,
        }
        return tuple(feature for feature, applies in present.items() if applies)

    @property
    def is_blade(self) -> bool:
        return not self.is_plain

    @property
    def has_stress(self) -> bool:
        return self.is_loaded

    @property
    def mesh_file(self) -> Path | None:
        """The file that gives its shape, if one does."""
        return Path(self.mesh.file) if self.mesh else None

    @property
    def annulus(self) -> Disc:
        """The table that has its radii."""
        return self.disc

    @property
    def is_plain(self) -> bool:
        """Whether it is an annulus with no cut-outs and no mesh file."""
        return not (self.mesh or self.slot or self.hole or self.teeth)

    @property
    def speed(self) -> float:
        """In rad/s."""
        return self.rotation.speed

    @property
    def _tip_count(self) -> int:
        return (self.tips and self.tips.count) or (self.teeth.count if self.teeth else 0)

    @property
    def tip_mass(self) -> float:
        """Of all its tips, in kg."""
        return self.tips.mass * self._tip_count if self.tips else 0.0

    @property
    def is_loaded(self) -> bool:
        """Whether anything prestresses it."""
        return bool(self.speed or self.heating or self.tensioning or self.pressure.acts)

    @property
    def rim_rise(self) -> float:
        """The rim's temperature above ambient."""
        if self.heating is None:
            return 0.0
        if self.heating.table:
            radii, temperatures = np.transpose(self.heating.table)
            rim = np.interp(self.disc.outer_radius * (1 - 1e-13), radii, temperatures)
            return float(rim) - self.heating.ambient
        return (self.heating.rim or 0.0) - self.heating.ambient

    @property
    def thermal_strain(self) -> float:
        """The largest free strain that the heating causes."""
        heating = self.heating
        rises = [t - heating.ambient for _, t in heating.table] if heating else []
        return abs(self.material.thermal_expansion or 0) * max(map(abs, [self.rim_rise, *rises]))

    @property
    def band_edges(self) -> list[float]:
        """Their radii, in m."""
        return [r for band in self.tensioning for r in (band.from_radius, band.to_radius)]

    @property
    def knots(self) -> list[float]:
        """The radii at which the thickness or the material has a kink or a step, in m."""
        return sorted([*self.disc.thickness_knots, *self.material.knots])

    @property
    def temperature_knots(self) -> list[float]:
        """The radii of a table of temperatures, in m."""
        return [r for r, _ in self.heating.table] if self.heating else []

    @property
    def rigid_harmonics(self) -> tuple[int, ...]:
        """The n that have a rigid mode. Tilting stays free only under self-balanced stress."""
        disc = self.disc
        if not disc.tilts:
            return (0,) * disc.floats
        pulled = (self.rim_rise and disc.hub_is_fixed) or (
            self.tensioning and disc.bore_radius < disc.inner_radius
        )
        return (0,) if pulled or self.speed or self.pressure.acts else (0, 1)

    @cached_property
    def eigenvalue_scale(self) -> float:
        """D / (rho h R^4), of the rim's material where it is thinnest: about a low omega^2."""
        h = self.disc.thickness_range[0]
        return self.rigidity(h) / (self.rim_density * h * self.disc.outer_radius**4)

    @property
    def span_scale(self) -> float:
        """The same with the ring's width for R: the size of omega^2 where it bends across."""
        disc = self.disc
        return self.eigenvalue_scale / (1 - disc.inner_radius / disc.outer_radius) ** 4

    def moduli_at(self, r: Array) -> Moduli:
        """The radial, hoop and shear modulus in Pa, at radii in m."""
        return self.material.elasticity.at(r, self.disc.outer_radius)

    def density_at(self, r: Array) -> Array:
        """In kg/m^3, at radii in m."""
        material = self.material
        return over_radius(material.density, material.density_grading, r, self.disc.outer_radius)

    def mass_per_area(self, r: Array) -> Array:
        """rho h in kg/m^2, at radii in m."""
        return self.density_at(r) * self.disc.thickness_at(r)

    @property
    def _rim(self) -> Array:
        return np.array(self.disc.outer_radius * (1 - 1e-13 * bool(self.material.tables)))

    @property
    def rim_density(self) -> float:
        """In kg/m^3."""
        return float(self.density_at(self._rim))

    @property
    def rim_modulus(self) -> float:
        """The radial one, in Pa."""
        return float(self.moduli_at(self._rim).radial)

    def rigidity(self, h: Any, r: Array | None = None) -> Any:
        """D = E_r h^3 / (12 (1 - nu^2 E_t / E_r)) in N m, by default at the rim."""
        radial, hoop, _ = self.moduli_at(self._rim if r is None else r)
        modulus = radial / (1 - self.material.poisson_ratio**2 * hoop / radial)
        return (float(modulus) if r is None else modulus) * h**3 / 12

    def tensioning_strain(self, r: Array) -> Array:
        """The permanent strain of all bands, at radii in m."""
        return sum((band.strain(r) for band in self.tensioning), np.zeros(np.shape(r)))

    def at_speed(self, speed: float) -> "DiscCase":
        """The case at another speed, with its temperature field held."""
        heating = self.heating
        if heating and heating.cooling_speed is None:
            heating = replace(heating, cooling_speed=self.speed)
        return replace(self, rotation=Rotation(speed), heating=heating)

    def without_cutouts(self) -> "DiscCase":
        """The plain annulus under the same loads."""
        tips = self.tips and replace(self.tips, count=self._tip_count)
        return replace(self, slot=(), hole=(), teeth=None, mesh=None, tips=tips)

    def unloaded(self) -> "DiscCase":
        """The same blade with no prestress."""
        return replace(self, rotation=Rotation(0), heating=None, tensioning=(), pressure=Pressure())


@dataclass(frozen=True)
class ShaftCase(_Case):
    """A spinning shaft.

    Parameters
    ----------
    material : Material
        Its elastic constants and density.
    shaft : Shaft
        Its sections, discs and supports.
    rotation : Rotation, optional
        By default it is at rest.
    title : str, optional
        Heads the report.

    Examples
    --------
    >>> pins = [Support(x, stiffness=float("inf")) for x in (0, 1)]
    >>> case = ShaftCase(Material(200e9, 0.3, 7800), Shaft([Section(1, 0.02)], support=pins))
    >>> round(modes(case, count=1).modes[0].frequency_hz)
    40
    """

    kind = SHAFT

    material: Material = table(Material)
    shaft: Shaft = table(Shaft)
    rotation: Rotation = table(Rotation, Rotation(0.0))

    def check(self) -> None:
        mend = "varies or is orthotropic, which is for discs; give a shaft one modulus and density"
        require(self.material.features == ("isotropic material",), "material", mend)
        for i, disc in enumerate(self.shaft.disc):
            problem = "takes its mass from the density, which is zero; give its mass and inertias"
            require(self.material.density or not disc.width, f"shaft.disc[{i}]", problem)

    @property
    def speed(self) -> float:
        """In rad/s."""
        return self.rotation.speed

    @property
    def features(self) -> tuple[str, ...]:
        return f"the theory {self.shaft.theory}", *self.material.features

    def at_speed(self, speed: float) -> "ShaftCase":
        """The case at another speed, in rad/s."""
        return replace(self, rotation=Rotation(speed))


@dataclass(frozen=True)
class BushingCase(_Case):
    """A bushing under pressure.

    Parameters
    ----------
    bushing : Bushing
        Its size and its material.
    pressure : Pressure
        On its faces, in Pa.
    title : str, optional
        Heads the report.

    Examples
    --------
    >>> case = BushingCase(Bushing(0.1, 0.05, 20e9, 0.2), Pressure(outer=1e6))
    >>> round(stresses(case).hoop_pa[0] / 1e6, 3).item()  # Lamé's -8/3
    -2.667
    """

    kind = BUSHING

    bushing: Bushing = table(Bushing)
    pressure: Pressure = table(Pressure)

    @property
    def has_stress(self) -> bool:
        return True

    @property
    def annulus(self) -> Bushing:
        """The table that has its radii."""
        return self.bushing


def edge_feature(edge: str, side: str) -> str:
    return f"{'an' if edge == 'elastic' else 'a'} {edge} {side} edge"


Case = DiscCase | ShaftCase | BushingCase
SameCase = TypeVar("SameCase", bound=Case)  # for a function that returns the kind it was given


def as_disc(case: Case, otherwise: Note) -> DiscCase:
    """For an analysis that only a disc has. `otherwise` is the error's message."""
    if not isinstance(case, DiscCase):
        raise InputError("", otherwise)
    return case
