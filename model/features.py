"""The variants that a case can have. A method treats a case only if it declares them all."""

from enum import StrEnum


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
