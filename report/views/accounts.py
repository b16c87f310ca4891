"""The record of a comparison: every value, every reference mode, and what became of each."""

from ...compare import Comparison
from ...compare.accounting.record import Entry, Fate
from ..display import Units
from ..document import Column, Record, Table
from ..wording import sentence
from .solutions import LABELS

_COLUMNS = [
    Column("source", "source"),
    Column("number", "value no.", "number"),
    Column("harmonic_index", "index", "number"),
    *LABELS,
    Column("frequency_hz", "frequency", "wave"),
    Column("reference_hz", "reference", "wave"),
    Column("fate", "fate"),
    Column("verdict", "verdict"),
    Column("reason", "reason"),
]


def record_data(result: Comparison, units: Units) -> list[Record]:
    return [_record(entry, units) for entry in result.record]


def _record(entry: Entry, units: Units) -> Record:
    labelled = entry.mode or entry.value
    return {
        "source": entry.source,
        "number": entry.number,
        "harmonic_index": entry.harmonic_index,
        **{column.key: labelled and getattr(labelled, column.key) for column in LABELS},
        "frequency_hz": entry.value and entry.value.frequency_hz,
        "omega_squared": entry.value and entry.value.omega_squared,
        "reference_hz": entry.mode and entry.mode.frequency_hz,
        "reference_omega_squared": entry.mode and entry.mode.omega_squared,
        "fate": entry.fate.value,
        "verdict": entry.row and entry.row.verdict,
        "reason": entry.reason and sentence(entry.reason, units),
        "reason_code": entry.reason and entry.reason.code,
    }


def record_table(result: Comparison, units: Units) -> Table:
    """A terminal leaves it out, because the notes there name everything that is not paired."""

    def place(entry: Entry) -> tuple[bool, float]:
        mode = entry.mode or entry.value
        is_other_part = bool(entry.reason and "part" in entry.reason.values)
        return is_other_part, mode.omega_squared if mode and not is_other_part else float("inf")

    sources = list(dict.fromkeys(entry.source for entry in result.record))
    ordered = sorted(result.record, key=lambda entry: (sources.index(entry.source), place(entry)))
    counts = (f"{sum(entry.fate is fate for entry in ordered)} {fate}" for fate in Fate)
    caption = f"What became of each value and each reference mode: {', '.join(counts)}"
    return Table("record", caption, _COLUMNS, [_record(e, units) for e in ordered], printed=False)
