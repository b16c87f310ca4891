"""The four verdicts, and the rows that carry them."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from ..model import InputError, Mode, parse_quantity
from ..model.errors import Argument, require
from ..model.messages import Message
from ..model.results import discrepancy, hertz, subject


@dataclass(frozen=True)
class ModeRow:
    """One mode of one method against the reference. What does not exist is None."""

    nodal_diameters: int | None
    nodal_circles: int | None
    whirl: str | None
    rank: int | None
    method: str
    frequency_hz: float | None
    reference_hz: float | None
    reference_error_hz: float | None
    omega_squared: float
    reference_omega_squared: float
    discrepancy: float | None
    mac: float | None
    verdict: str
    split: bool = False  # the reference is one member of a split pair
    # Against a Mindlin reference: Kirchhoff's theory against it, and the method against Kirchhoff.
    theory_discrepancy: float | None = None
    method_discrepancy: float | None = None
    doubtful: bool = False  # the reference's label is not sure
    frequency_parameter: float | None = None  # This and the next two are for a disc.
    reference_parameter: float | None = None
    reference_parameter_error: float | None = None
    rounding: float = 0.0  # half the last digit of a printed value, relative
    file_mode: int | None = None  # its number in a file of shapes, from 1
    # Standard uncertainties: the total, its parts, and each source's share of the variance.
    validation_uncertainty_hz: float | None = None
    input_uncertainty_hz: float | None = None
    measured_uncertainty_hz: float | None = None
    uncertainty_shares: dict[str, float] | None = field(default=None, hash=False)
    resolvable: bool | None = None  # whether the discrepancy exceeds the total uncertainty

    @property
    def subject(self) -> str:
        return subject(self.nodal_diameters, self.nodal_circles, self.whirl, self.rank)


@dataclass(frozen=True)
class QuantityRow:
    """A stress or an operating limit of one method against the reference."""

    quantity: str
    method: str
    value: float | None
    reference: float | None
    reference_error: float | None
    discrepancy: float | None
    verdict: str
    nodal_diameters: int | None = None
    whirl: str | None = None
    rank: int | None = None

    @property
    def subject(self) -> str:
        name = in_words(self.quantity)
        name = {"critical": "critical speed"}.get(name, name)
        return ", ".join(
            filter(None, (name, subject(self.nodal_diameters, None, self.whirl, self.rank)))
        )


def in_words(quantity: str) -> str:
    """The name of a quantity: its key, without the unit that ends the key."""
    return re.sub("_(pa|rpm|n_per_m|n|k|c)$", "", quantity).replace("_", " ")


def read_tolerance(tolerance: float | str) -> float:
    try:
        value = parse_quantity(tolerance, "number")
    except InputError as error:
        raise error.under(Argument("tolerance")) from None
    in_percent = "%" in str(tolerance)
    key = Argument("tolerance")
    require(value > 0, key, "compare.tolerance")
    require(value < 1 or in_percent, key, "compare.tolerance_without_percent", value=value)
    return value


def judge(value: float, low: float, high: float, tolerance: float) -> str:
    """Pass or fail only if that holds wherever in [low, high] the true value lies."""
    accepted = sorted(
        (
            value / (1 + tolerance),
            value / (1 - tolerance) if tolerance < 1 else math.copysign(math.inf, value),
        )
    )
    if accepted[0] <= low and high <= accepted[1]:
        return "pass"
    return "fail" if high < accepted[0] or low > accepted[1] else "undecided"


def mode_row(
    method: str, mode: Mode, reference: Mode, tolerance: float, mac: float | None
) -> ModeRow:
    error = reference.omega_squared_error or 0.0
    low, high = hertz(reference.omega_squared - error), hertz(reference.omega_squared + error)
    value, target = mode.frequency_hz, reference.frequency_hz
    if value is None:
        verdict = "buckled" if high is None else "undecided" if low is None else "fail"
    else:
        # A printed value stands for any that rounds to it.
        nearest = min(max(target or 0, value * (1 - mode.rounding)), value * (1 + mode.rounding))
        verdict = "fail" if high is None else judge(nearest, low or 0.0, high, tolerance)
    return ModeRow(
        nodal_diameters=reference.nodal_diameters,
        nodal_circles=reference.nodal_circles,
        whirl=reference.whirl,
        rank=reference.rank,
        method=method,
        frequency_hz=value,
        reference_hz=target,
        reference_error_hz=reference.frequency_error_hz,
        omega_squared=mode.omega_squared,
        reference_omega_squared=reference.omega_squared,
        discrepancy=discrepancy(value, target),
        mac=mac,
        verdict=verdict,
        split=reference.partner_omega_squared is not None,
        doubtful=reference.doubtful,
        frequency_parameter=reference.in_scale(value),
        reference_parameter=reference.frequency_parameter,
        reference_parameter_error=reference.in_scale(reference.frequency_error_hz),
        rounding=mode.rounding,
        measured_uncertainty_hz=mode.uncertainty_hz,
    )


def quantity_row(
    quantity: str,
    method: str,
    value: float | None,
    reference: float | None,
    error: float | None,
    tolerance: float,
) -> QuantityRow:
    if value is None or reference is None:
        verdict = "pass" if value is reference else "fail"
    else:
        verdict = judge(value, reference - (error or 0), reference + (error or 0), tolerance)
    return QuantityRow(
        quantity=quantity,
        method=method,
        value=value,
        reference=reference,
        reference_error=error,
        discrepancy=discrepancy(value, reference),
        verdict=verdict,
    )


def rounding_note(count: int) -> tuple[Message, ...]:
    return (Message.note("compare.printed_digits", count=count),) if count else ()


def by_rounding(rows: Iterable[ModeRow | QuantityRow], tolerance: float) -> int:
    """The number of rows that pass only by the allowance for their printed digits."""
    passed = (row for row in rows if isinstance(row, ModeRow) and row.verdict == "pass")
    return sum(bool(row.rounding) and abs(row.discrepancy or 0) > tolerance for row in passed)


def overall(verdicts: Iterable[str]) -> str:
    """The worst of the verdicts. Agreement that a mode has buckled counts as a pass."""
    seen = set(verdicts)
    return "fail" if "fail" in seen else "undecided" if "undecided" in seen or not seen else "pass"
