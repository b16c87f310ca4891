"""The variants that a case can have. A method treats a case only if it declares them all."""

from enum import StrEnum

from .messages import Message
from .parts.theories import BeamTheory, PlateTheory


class Feature(StrEnum):
    """The values are the public names that `case.features` has always listed."""

    SOLID_CENTRE = "a solid centre"
    CLAMPED_INNER_EDGE = "a clamped inner edge"
    SIMPLY_SUPPORTED_INNER_EDGE = "a simply-supported inner edge"
    FREE_INNER_EDGE = "a free inner edge"
    GUIDED_INNER_EDGE = "a guided inner edge"
    ELASTIC_INNER_EDGE = "an elastic inner edge"
    CLAMPED_OUTER_EDGE = "a clamped outer edge"
    SIMPLY_SUPPORTED_OUTER_EDGE = "a simply-supported outer edge"
    FREE_OUTER_EDGE = "a free outer edge"
    GUIDED_OUTER_EDGE = "a guided outer edge"
    ELASTIC_OUTER_EDGE = "an elastic outer edge"
    FOUNDATION = "a foundation"
    FIXED_HUB = "a fixed hub"
    FREE_HUB = "a free hub"

    KIRCHHOFF_THEORY = "the theory kirchhoff"
    MINDLIN_THEORY = "the theory mindlin"
    TIMOSHENKO_THEORY = "the theory timoshenko"
    EULER_BERNOULLI_THEORY = "the theory euler-bernoulli"
    TIMOSHENKO_SCALAR_THEORY = "the theory timoshenko-scalar"
    RAYLEIGH_THEORY = "the theory rayleigh"

    ISOTROPIC_MATERIAL = "isotropic material"
    ORTHOTROPIC_MATERIAL = "polar-orthotropic material"
    VARYING_MODULUS = "a varying modulus"
    VARYING_DENSITY = "a varying density"

    PRESTRESS = "prestress"
    FIN_HEATING = "the heating model fin"
    LOCAL_BESSEL_HEATING = "the heating model local-bessel"
    POWER_HEATING = "the heating model power"
    TABLE_HEATING = "the heating model table"

    VARYING_THICKNESS = "a varying thickness"
    TIP_MASS = "the mass of tips"
    CUTOUTS = "cut-outs"
    MESH_FILE = "a mesh file"

    @property
    def phrase(self) -> Message:
        """The feature's name, as a part of another message."""
        return _PHRASES[self]


# The feature that each value of a choice key stands for.
INNER_EDGES = {
    "clamped": Feature.CLAMPED_INNER_EDGE,
    "simply-supported": Feature.SIMPLY_SUPPORTED_INNER_EDGE,
    "free": Feature.FREE_INNER_EDGE,
    "guided": Feature.GUIDED_INNER_EDGE,
    "elastic": Feature.ELASTIC_INNER_EDGE,
}
OUTER_EDGES = {
    "clamped": Feature.CLAMPED_OUTER_EDGE,
    "simply-supported": Feature.SIMPLY_SUPPORTED_OUTER_EDGE,
    "free": Feature.FREE_OUTER_EDGE,
    "guided": Feature.GUIDED_OUTER_EDGE,
    "elastic": Feature.ELASTIC_OUTER_EDGE,
}
HUBS = {
    "fixed": Feature.FIXED_HUB,
    "free": Feature.FREE_HUB,
}
HEATING_MODELS = {
    "fin": Feature.FIN_HEATING,
    "local-bessel": Feature.LOCAL_BESSEL_HEATING,
    "power": Feature.POWER_HEATING,
    "table": Feature.TABLE_HEATING,
}
PLATE_THEORIES = {
    PlateTheory.KIRCHHOFF: Feature.KIRCHHOFF_THEORY,
    PlateTheory.MINDLIN: Feature.MINDLIN_THEORY,
}
BEAM_THEORIES = {
    BeamTheory.TIMOSHENKO: Feature.TIMOSHENKO_THEORY,
    BeamTheory.EULER_BERNOULLI: Feature.EULER_BERNOULLI_THEORY,
    BeamTheory.TIMOSHENKO_SCALAR: Feature.TIMOSHENKO_SCALAR_THEORY,
    BeamTheory.RAYLEIGH: Feature.RAYLEIGH_THEORY,
}

_PHRASES = {
    Feature.SOLID_CENTRE: Message.note("features.solid_centre"),
    Feature.CLAMPED_INNER_EDGE: Message.note("features.clamped_inner_edge"),
    Feature.SIMPLY_SUPPORTED_INNER_EDGE: Message.note("features.simply_supported_inner_edge"),
    Feature.FREE_INNER_EDGE: Message.note("features.free_inner_edge"),
    Feature.GUIDED_INNER_EDGE: Message.note("features.guided_inner_edge"),
    Feature.ELASTIC_INNER_EDGE: Message.note("features.elastic_inner_edge"),
    Feature.CLAMPED_OUTER_EDGE: Message.note("features.clamped_outer_edge"),
    Feature.SIMPLY_SUPPORTED_OUTER_EDGE: Message.note("features.simply_supported_outer_edge"),
    Feature.FREE_OUTER_EDGE: Message.note("features.free_outer_edge"),
    Feature.GUIDED_OUTER_EDGE: Message.note("features.guided_outer_edge"),
    Feature.ELASTIC_OUTER_EDGE: Message.note("features.elastic_outer_edge"),
    Feature.FOUNDATION: Message.note("features.foundation"),
    Feature.FIXED_HUB: Message.note("features.fixed_hub"),
    Feature.FREE_HUB: Message.note("features.free_hub"),
    Feature.KIRCHHOFF_THEORY: Message.note("features.kirchhoff_theory"),
    Feature.MINDLIN_THEORY: Message.note("features.mindlin_theory"),
    Feature.TIMOSHENKO_THEORY: Message.note("features.timoshenko_theory"),
    Feature.EULER_BERNOULLI_THEORY: Message.note("features.euler_bernoulli_theory"),
    Feature.TIMOSHENKO_SCALAR_THEORY: Message.note("features.timoshenko_scalar_theory"),
    Feature.RAYLEIGH_THEORY: Message.note("features.rayleigh_theory"),
    Feature.ISOTROPIC_MATERIAL: Message.note("features.isotropic_material"),
    Feature.ORTHOTROPIC_MATERIAL: Message.note("features.orthotropic_material"),
    Feature.VARYING_MODULUS: Message.note("features.varying_modulus"),
    Feature.VARYING_DENSITY: Message.note("features.varying_density"),
    Feature.PRESTRESS: Message.note("features.prestress"),
    Feature.FIN_HEATING: Message.note("features.fin_heating"),
    Feature.LOCAL_BESSEL_HEATING: Message.note("features.local_bessel_heating"),
    Feature.POWER_HEATING: Message.note("features.power_heating"),
    Feature.TABLE_HEATING: Message.note("features.table_heating"),
    Feature.VARYING_THICKNESS: Message.note("features.varying_thickness"),
    Feature.TIP_MASS: Message.note("features.tip_mass"),
    Feature.CUTOUTS: Message.note("features.cutouts"),
    Feature.MESH_FILE: Message.note("features.mesh_file"),
}
