"""The theories that a plate or a beam can be solved by. The values are those of the case file."""

from enum import StrEnum


class PlateTheory(StrEnum):
    KIRCHHOFF = "kirchhoff"
    MINDLIN = "mindlin"


class BeamTheory(StrEnum):
    TIMOSHENKO = "timoshenko"
    EULER_BERNOULLI = "euler-bernoulli"
    TIMOSHENKO_SCALAR = "timoshenko-scalar"
    RAYLEIGH = "rayleigh"
