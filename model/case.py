"""The three kinds of case. Their fields are the tables and keys of a case file, in SI units."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TypeVar, assert_never, overload

import numpy as np

from . import ceilings
from .errors import InputError, require, variant
from .features import (
    BEAM_THEORIES,
    HEATING_MODELS,
    HUBS,
    INNER_EDGES,
    OUTER_EDGES,
    PLATE_THEORIES,
    Feature,
)
from .kinds import BUSHING, DISC, SHAFT, Kind
from .messages import Message
from .parts.bushing import Bushing
from .parts.cutouts import Hole, MeshFile, Slot, Teeth, Tips, check_layout
from .parts.disc import Disc
from .parts.loads import Band, Heating, Pressure, Rotation
from .parts.material import Material, Moduli, over_radius
from .parts.shaft import Shaft
from .parts.theories import PlateTheory
from .schema import Array, Checked, entry, table, tables

if TYPE_CHECKING:
    from .io.uncertainty import Uncertainty
    from .variation import Axes


@dataclass(frozen=True, kw_only=True)
class _Case(Checked):
    title: str = entry("text", "")
    sweep: "Axes" = ()
    source: str = field(default="", compare=False)  # the file it was read from
    inputs: tuple[Path, ...] = field(default=(), compare=False, repr=False)  # every file read

    uncertainty: tuple["Uncertainty", ...] = ()
    in_inches: bool = field(default=False, compare=False, repr=False)  # its file used inches
    kind: ClassVar[Kind]

    @property
    def is_blade(self) -> bool:
        """Whether the case is a disc with cut-outs or a mesh file."""
        return False

    @property
    def has_stress(self) -> bool:
        """Whether the case has in-plane stress."""
        return False

    @property
    def mesh_file(self) -> Path | None:
        """The mesh or drawing that gives the shape, if there is one."""
        return None

    @property
    def features(self) -> tuple[Feature, ...]:
        """The case's variants. A method treats the case only if it declares them all."""
        return ()


@dataclass(frozen=True)
class DiscCase(_Case):
    """A prestressed annular plate or saw blade.

    Parameters
    ----------
    material : Material
        The elastic constants and the density.
    disc : Disc
        The size and the edges.
    rotation : Rotation, optional
        The running speed. The default is zero.
    heating : Heating, optional
        The temperature field.
    tensioning : sequence of Band
        The tensioning bands. Where bands overlap, their strains add.
    pressure : Pressure, optional
        The pressure on the edges.
    slot, hole, teeth : sequence of Slot, sequence of Hole, Teeth
        Cut-outs, all optional. They need Gmsh.
    mesh : MeshFile, optional
        A file that gives the shape, in place of cut-outs.
    tips : Tips, optional
        The mass of the carbide tips.
    nondimensional : bool
        True if the case file gives no dimensions. R, D and rho h are then 1.
    title : str, optional
        The heading of the report.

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

    # The paths of the ratios that the user gave. `with_values` keeps these ratios constant.
    ratios: tuple[str, ...] = field(default=(), kw_only=True, compare=False, repr=False)
    nondimensional: bool = field(default=False, kw_only=True, repr=False)

    def check(self) -> None:
        disc, material = self.disc, self.material
        # The example of each diameter must fit the other one, if that is given.
        outer = disc.outer_diameter or 3 * (disc.inner_diameter or 0) or 0.5
        for key, size in (("outer_diameter", outer), ("inner_diameter", outer / 3)):
            example = Message.note("quantities.a_length", value_m=size)
            is_known = self.mesh or getattr(disc, key) is not None
            require(is_known, f"disc.{key}", "values.missing_like", key=key, example=example)
        require(material.density, "material.density", "case.disc_without_density")
        if self.heating:
            has_expansion = material.thermal_expansion is not None
            require(has_expansion, "material.thermal_expansion", "case.expansion_missing")
            require(
                material.conductivity or not self.heating.is_cooled,
                "material.conductivity",
                "case.conductivity_missing",
                model=self.heating.model,
            )
        if disc.outer_diameter and disc.inner_diameter is not None:
            self._check_radii()
        if disc.is_solid:
            self._check_centre()
        self._check_theory()
        require(
            not self.tips or self.tips.count or self.teeth, "tips.count", "case.tip_count_missing"
        )
        if cutouts := self.cutouts:
            require(not self.mesh, "mesh", "case.mesh_with_cutouts")
            require(
                sum(group.count for group in cutouts.values()) <= ceilings.CUTOUTS,
                f"{max(cutouts, key=lambda key: cutouts[key].count)}.count",
                "case.too_many_cutouts",
                most=ceilings.CUTOUTS,
            )
            check_layout(cutouts, disc.inner_radius, disc.outer_radius)

    def _check_theory(self) -> None:
        match theory := self.disc.plate_theory:
            case PlateTheory.KIRCHHOFF:
                pass
            case PlateTheory.MINDLIN:
                has_thickness = not self.nondimensional or "disc.thickness_ratio" in self.ratios
                require(has_thickness, "disc.thickness_ratio", "case.thickness_ratio_missing")
                is_orthotropic = self.material.elasticity.is_orthotropic
                require(not is_orthotropic, "material", "case.orthotropic_mindlin")
            case _:
                assert_never(theory)

    def _check_centre(self) -> None:
        """Refuse what is singular at the centre of a solid disc."""
        material, heating = self.material, self.heating
        require(not material.grading, "material.grading", "case.grading_at_centre")
        is_finite = (material.density_grading or 0) >= 0
        require(is_finite, "material.density_grading", "case.grading_at_centre")
        radial, hoop, shear = material.elasticity.at(np.zeros(1), 1.0)
        require(
            np.allclose(hoop, radial, 1e-9), "material.hoop_modulus", "case.orthotropy_at_centre"
        )
        require(
            np.allclose(2 * (1 + material.poisson_ratio) * shear, radial, 1e-9),
            "material.shear_modulus",
            "case.orthotropy_at_centre",
        )
        require(not self.pressure.inner, "pressure.inner", "case.no_inner_edge")
        if heating and heating.is_cooled:
            require(heating.film_exponent >= 0.5, "heating.film_exponent", "case.film_at_centre")

    def _check_radii(self) -> None:
        disc, heating = self.disc, self.heating
        slack = 1e-6 * disc.outer_radius
        if heating and heating.table:
            disc.require_covered("heating.points", heating.table)
        for key, points in self.material.tables.items():
            disc.require_covered(f"material.{key}", points)
        for i, band in enumerate(self.tensioning):
            bore = 0.0 if self.mesh and not disc.bore_diameter else disc.bore_radius
            require(
                bore < band.to_radius and band.from_radius < disc.outer_radius,
                f"tensioning[{i}]",
                "case.band_off_disc",
                bore_radius_m=disc.bore_radius,
                outer_radius_m=disc.outer_radius,
            )
            require(
                band.from_radius >= bore - slack,
                f"tensioning[{i}].from_radius",
                "case.band_inside_bore",
                bore_radius_m=disc.bore_radius,
            )
            require(
                band.to_radius <= disc.outer_radius + slack,
                f"tensioning[{i}].to_radius",
                "case.band_outside_disc",
                outer_radius_m=disc.outer_radius,
            )

    @property
    def cutouts(self) -> dict[str, Slot | Hole | Teeth]:
        """The groups of slots, holes and teeth, by their keys in the case file."""
        groups: dict[str, Slot | Hole | Teeth] = {f"slot[{i}]": s for i, s in enumerate(self.slot)}
        groups |= {f"hole[{i}]": hole for i, hole in enumerate(self.hole)}
        return groups | ({"teeth": self.teeth} if self.teeth else {})

    @property
    def features(self) -> tuple[Feature, ...]:
        disc, found = self.disc, list[Feature]()
        if disc.is_solid:
            found.append(Feature.SOLID_CENTRE)
        else:
            found.append(variant(disc.inner_edge, INNER_EDGES, "disc.inner_edge"))
        found.append(variant(disc.outer_edge, OUTER_EDGES, "disc.outer_edge"))
        if disc.foundation:
            found.append(Feature.FOUNDATION)
        found.append(variant(disc.plate_theory, PLATE_THEORIES, "disc.theory"))
        found += self.material.features
        if disc.hub:
            found.append(variant(disc.hub, HUBS, "disc.hub"))
        if self.heating:
            found.append(variant(self.heating.model, HEATING_MODELS, "heating.model"))
        others = {
            Feature.PRESTRESS: self.is_loaded,
            Feature.VARYING_THICKNESS: not disc.is_uniform,
            Feature.TIP_MASS: self.tips,
            Feature.CUTOUTS: self.cutouts,
            Feature.MESH_FILE: self.mesh,
        }
        return (*found, *(feature for feature, is_present in others.items() if is_present))

    @property
    def is_blade(self) -> bool:
        return not self.is_plain

    @property
    def has_stress(self) -> bool:
        return self.is_loaded

    @property
    def mesh_file(self) -> Path | None:
        """The mesh or drawing that gives the shape, if there is one."""
        return Path(self.mesh.file) if self.mesh else None

    @property
    def annulus(self) -> Disc:
        """The table that has the inner and outer radius."""
        return self.disc

    @property
    def is_plain(self) -> bool:
        """Whether the disc has no cut-outs and no mesh file."""
        return not (self.mesh or self.slot or self.hole or self.teeth)

    @property
    def speed(self) -> float:
        """The running speed, in rad/s."""
        return self.rotation.speed

    @property
    def _tip_count(self) -> int:
        return (self.tips and self.tips.count) or (self.teeth.count if self.teeth else 0)

    @property
    def tip_mass(self) -> float:
        """The total mass of the tips, in kg."""
        return self.tips.mass * self._tip_count if self.tips else 0.0

    @property
    def is_loaded(self) -> bool:
        """Whether spin, heat, tensioning or pressure prestresses the disc."""
        return bool(self.speed or self.heating or self.tensioning or self.pressure.acts)

    @property
    def rim_rise(self) -> float:
        """The rim's temperature above ambient, in K."""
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
        """The radii of the edges of the tensioning bands, in m."""
        return [r for band in self.tensioning for r in (band.from_radius, band.to_radius)]

    @property
    def knots(self) -> list[float]:
        """The radii at which the thickness or the material has a step or a slope jump, in m."""
        return sorted([*self.disc.thickness_knots, *self.material.knots])

    @property
    def temperature_knots(self) -> list[float]:
        """The radii of the points of the temperature table, in m."""
        return [r for r, _ in self.heating.table] if self.heating else []

    @property
    def rigid_harmonics(self) -> tuple[int, ...]:
        """The numbers of nodal diameters that have a rigid-body mode.

        Tilting (n = 1) is a rigid-body mode only if the in-plane stress is self-balanced.
        """
        disc = self.disc
        if not disc.tilts:
            return (0,) if disc.floats else ()
        is_pulled_at_hub = (self.rim_rise and disc.hub_is_fixed) or (
            self.tensioning and disc.bore_radius < disc.inner_radius
        )
        return (0,) if is_pulled_at_hub or self.speed or self.pressure.acts else (0, 1)

    @cached_property
    def eigenvalue_scale(self) -> float:
        """The size of a low omega^2: D / (rho h R^4), with the rim's material and the least h."""
        h = self.disc.thickness_range[0]
        return self.rigidity(h) / (self.rim_density * h * self.disc.outer_radius**4)

    @property
    def span_scale(self) -> float:
        """The size of omega^2 for bending across the ring: D / (rho h L^4), with L its width."""
        disc = self.disc
        return self.eigenvalue_scale / (1 - disc.inner_radius / disc.outer_radius) ** 4

    def moduli_at(self, r: Array) -> Moduli:
        """The radial, hoop and shear modulus in Pa, at radii in m."""
        return self.material.elasticity.at(r, self.disc.outer_radius)

    def density_at(self, r: Array) -> Array:
        """The density in kg/m^3, at radii in m."""
        material = self.material
        return over_radius(material.density, material.density_grading, r, self.disc.outer_radius)

    def mass_per_area(self, r: Array) -> Array:
        """The mass per area, rho h, in kg/m^2, at radii in m."""
        return self.density_at(r) * self.disc.thickness_at(r)

    @property
    def _rim(self) -> Array:
        """The radius at which to read the rim's material: just inside a table's last step."""
        radius = self.disc.outer_radius
        return np.array(radius * (1 - 1e-13) if self.material.tables else radius)

    @property
    def rim_density(self) -> float:
        """The density at the rim, in kg/m^3."""
        return float(self.density_at(self._rim))

    @property
    def rim_modulus(self) -> float:
        """The radial modulus at the rim, in Pa."""
        return float(self.moduli_at(self._rim).radial)

    @overload
    def rigidity(self, h: float, r: None = None) -> float: ...

    @overload
    def rigidity(self, h: Array, r: Array | None = None) -> Array: ...

    @overload
    def rigidity(self, h: float, r: Array) -> Array: ...

    def rigidity(self, h: float | Array, r: Array | None = None) -> float | Array:
        """D = E_r h^3 / (12 (1 - nu^2 E_t / E_r)) in N m, by default at the rim."""
        radial, hoop, _ = self.moduli_at(self._rim if r is None else r)
        modulus = radial / (1 - self.material.poisson_ratio**2 * hoop / radial)
        return (float(modulus) if r is None else modulus) * h**3 / 12

    def tensioning_strain(self, r: Array) -> Array:
        """The permanent strain of all bands, at radii in m."""
        return sum((band.strain(r) for band in self.tensioning), np.zeros(np.shape(r)))

    def at_speed(self, speed: float) -> "DiscCase":
        """The case at another speed, in rad/s, with the same temperature field."""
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
        The elastic constants and the density.
    shaft : Shaft
        The sections, discs and supports.
    rotation : Rotation, optional
        The running speed. The default is zero.
    title : str, optional
        The heading of the report.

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
        is_plain = self.material.features == (Feature.ISOTROPIC_MATERIAL,)
        require(is_plain, "material", "case.shaft_material_varies")
        for i, disc in enumerate(self.shaft.disc):
            has_mass = self.material.density or not disc.width
            require(has_mass, f"shaft.disc[{i}]", "case.shaft_disc_without_density")

    @property
    def speed(self) -> float:
        """The running speed, in rad/s."""
        return self.rotation.speed

    @property
    def features(self) -> tuple[Feature, ...]:
        return variant(
            self.shaft.beam_theory, BEAM_THEORIES, "shaft.theory"
        ), *self.material.features

    def at_speed(self, speed: float) -> "ShaftCase":
        """The case at another speed, in rad/s."""
        return replace(self, rotation=Rotation(speed))


@dataclass(frozen=True)
class BushingCase(_Case):
    """A bushing under pressure.

    Parameters
    ----------
    bushing : Bushing
        The size and the material.
    pressure : Pressure
        The pressure on the inner and outer faces, in Pa.
    title : str, optional
        The heading of the report.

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
        """The table that has the inner and outer radius."""
        return self.bushing


Case = DiscCase | ShaftCase | BushingCase
SameCase = TypeVar("SameCase", bound=Case)  # for a function that returns the kind it was given


def as_disc(case: Case, otherwise: Message) -> DiscCase:
    """The case, for an analysis that takes only discs. Any other kind raises `otherwise`."""
    if not isinstance(case, DiscCase):
        raise InputError("", otherwise)
    return case
