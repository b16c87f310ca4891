"""How an edge of a plate is supported."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import NotApplicableError
from ..messages import Message


class Restraint(NamedTuple):
    """Whether the deflection and the slope are held at zero along an edge."""

    deflection: bool
    slope: bool


@dataclass(frozen=True)
class Edge:
    """A support, as two springs along the edge. Each stiffness is from zero to infinite."""

    name: str
    stiffness: float  # against deflection, in N/m^2
    angular_stiffness: float  # against slope, in N/rad

    @property
    def springs(self) -> tuple[float, float]:
        """The two stiffnesses, with zero in place of an infinite one."""
        return (
            self.stiffness if self.stiffness < math.inf else 0.0,
            self.angular_stiffness if self.angular_stiffness < math.inf else 0.0,
        )

    @property
    def rigid(self) -> Restraint:
        return Restraint(math.isinf(self.stiffness), math.isinf(self.angular_stiffness))

    def restraint(self, solver: str) -> Restraint:
        """What is held, for a `solver` that treats only the three classical edges."""
        if self not in (CLAMPED, SIMPLY_SUPPORTED, FREE):
            problem = Message.error("parts.edge_not_classical", solver=solver, edge=self.name)
            raise NotApplicableError("disc", problem)
        return self.rigid

    @property
    def bears_load(self) -> bool:
        return self.stiffness > 0

    @property
    def is_free(self) -> bool:
        return not (self.stiffness or self.angular_stiffness)


CLAMPED = Edge("clamped", math.inf, math.inf)
SIMPLY_SUPPORTED = Edge("simply-supported", math.inf, 0.0)
FREE = Edge("free", 0.0, 0.0)
GUIDED = Edge("guided", 0.0, math.inf)
EDGES = {edge.name: edge for edge in (CLAMPED, SIMPLY_SUPPORTED, FREE, GUIDED)}
ELASTIC = "elastic"  # The case gives its springs.
