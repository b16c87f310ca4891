"""How an edge of a plate is supported."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from ..errors import NotApplicableError


class Restraint(NamedTuple):
    """What is zero along an edge."""

    deflection: bool
    slope: bool


@dataclass(frozen=True)
class Edge:
    """Any support is two springs along the edge, each from none to rigid."""

    name: str
    stiffness: float  # against deflection, in N/m^2
    angular_stiffness: float  # against slope, in N/rad

    @property
    def springs(self) -> tuple[float, float]:
        """Those that give: zero in place of a rigid one."""
        return (
            self.stiffness if self.stiffness < math.inf else 0.0,
            self.angular_stiffness if self.angular_stiffness < math.inf else 0.0,
        )

    @property
    def rigid(self) -> Restraint:
        return Restraint(math.isinf(self.stiffness), math.isinf(self.angular_stiffness))

    def restraint(self, solver: str) -> Restraint:
        """For a `solver` that treats only the three classical edges."""
        if self not in (CLAMPED, SIMPLY_SUPPORTED, FREE):
            mend = "use another method, or a clamped, simply-supported or free edge"
            raise NotApplicableError("disc", f"{solver} has no {self.name} edge; {mend}")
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
