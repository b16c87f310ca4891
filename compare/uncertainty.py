"""Validation uncertainty, in the manner of ASME V&V 20.

    u_val^2 = u_input^2 + u_numerical^2 + u_measured^2

The inputs are taken as independent, and each one's part is the change that its standard
uncertainty makes to the frequency, by central differences.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

from ..methods.choice import choose_one
from ..model import Case, DiscCase, InputError
from ..model.io.uncertainty import Uncertainty, shifted
from ..model.kinds import Task
from ..model.messages import Message
from ..model.results import Selection, Settings
from .accounting.record import Entry
from .verdicts import ModeRow

_Key = tuple[int | str | None, int | None]


def _key(row: ModeRow) -> _Key:
    is_disc = row.nodal_diameters is not None
    return (row.nodal_diameters, row.nodal_circles) if is_disc else (row.whirl, row.rank)


def with_uncertainty(case: Case, record: Sequence[Entry], is_outside: bool) -> list[Entry]:
    """The record with the uncertainties of its rows.

    An outside frequency cannot fail by a discrepancy that is not resolvable. A method's verdict
    does not change, because the method solved exactly the same inputs as the reference.
    """
    rows = [entry.row for entry in record if isinstance(entry.row, ModeRow)]
    vibrating = [row for row in rows if row.reference_hz]
    if not vibrating or not (case.uncertainty or any(row.measured_uncertainty_hz for row in rows)):
        return list(record)
    changes = {item.path: _changes(case, item, vibrating) for item in case.uncertainty}
    return [
        replace(e, row=_combined(e.row, changes, is_outside)) if isinstance(e.row, ModeRow) else e
        for e in record
    ]


def _changes(case: Case, item: Uncertainty, rows: Sequence[ModeRow]) -> dict[_Key, float]:
    """The relative change of each omega^2. It is one-sided where a step leaves the valid range."""
    sides = {}
    for sign in (1, -1):
        with suppress(InputError):
            sides[sign] = shifted(case, item, sign)
    if not sides:
        raise InputError(
            f'uncertainty."{item.path}"', Message.error("compare.uncertainty_out_of_range")
        )
    high, low = (_squares(sides.get(sign, case), rows) for sign in (1, -1))
    means = {key: (high[key] + low[key]) / 2 for key in high.keys() & low.keys()}
    return {key: (high[key] - low[key]) / len(sides) / mean for key, mean in means.items() if mean}


def _squares(case: Case, rows: Sequence[ModeRow]) -> dict[_Key, float]:
    if isinstance(case, DiscCase):
        labels = {(row.nodal_diameters or 0, row.nodal_circles or 0) for row in rows}
        selection = Selection(tuple(sorted(labels)))
    else:
        selection = Selection(count=1 + max(row.rank or 0 for row in rows))
    chosen = choose_one(case, None, Task.MODES, Settings())
    modes = chosen.method.solvers.modes(chosen.case, selection, Settings()).modes
    return {mode.label: mode.omega_squared for mode in modes}


def _combined(row: ModeRow, changes: dict[str, dict[_Key, float]], is_outside: bool) -> ModeRow:
    if not row.reference_hz or any(_key(row) not in own for own in changes.values()):
        return row
    parts = {path: abs(own[_key(row)]) * row.reference_hz / 2 for path, own in changes.items()}
    of_input = math.hypot(*parts.values())
    parts["numerical"] = row.reference_error_hz or 0.0
    if row.measured_uncertainty_hz is not None:
        parts["measured"] = row.measured_uncertainty_hz
    total = math.hypot(*parts.values())
    resolvable = row.frequency_hz is None or abs(row.frequency_hz - row.reference_hz) > total
    unsure = is_outside and row.verdict == "fail" and not resolvable
    return replace(
        row,
        validation_uncertainty_hz=total,
        input_uncertainty_hz=of_input,
        uncertainty_shares={
            name: (part / total) ** 2 if total else 0.0 for name, part in parts.items()
        },
        resolvable=resolvable,
        verdict="undecided" if unsure else row.verdict,
    )
