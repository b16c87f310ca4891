"""The parts of a comparison's document that come from a file's shapes and from uncertainties."""

from collections.abc import Iterator
from functools import partial

from ...compare import Comparison
from ...compare.verdicts import ModeRow
from ..display import Units
from ..document import Column, Plot, Record, Table
from ..plots import shapes as plot
from ..wording import sentence
from ..words import key_in_words
from .solutions import LABELS


def outside_data(result: Comparison, units: Units) -> Record:
    data: Record = {
        "explanations": [
            vars(item) | {"text": sentence(item.text, units.for_data)}
            for item in result.explanations
        ]
    }
    if shapes := result.shapes:
        data["placement"] = vars(shapes.placement)
        data["set_aside"] = [vars(mode) for mode in shapes.set_aside]
        data["mac_matrix"] = {
            "file_modes": shapes.numbers,
            "reference_modes": shapes.subjects,
            "values": shapes.mac.tolist(),
        }
    return data


def outside_tables(result: Comparison, records: list[Record]) -> Iterator[Table]:
    if uncertain := [record for record in records if record.get("uncertainty_shares")]:
        yield _uncertainties(uncertain)


def _uncertainties(records: list[Record]) -> Table:
    sources = dict.fromkeys(name for record in records for name in record["uncertainty_shares"])
    columns = [
        Column("method", "method"),
        *LABELS,
        Column("validation_uncertainty_hz", "uncertainty", "hertz size"),
        Column("input_uncertainty_hz", "of the inputs", "hertz size"),
        *(Column(f"share_{name}", f"share of {key_in_words(name)}", "part") for name in sources),
    ]
    shares = [
        record | {f"share_{name}": share for name, share in record["uncertainty_shares"].items()}
        for record in records
    ]
    return Table(
        "uncertainty",
        "Validation uncertainty, and each source's share of the variance",
        columns,
        shares,
    )


def shape_plots(result: Comparison) -> Iterator[Plot]:
    rows = [row for row in result.rows if isinstance(row, ModeRow) and row.file_mode]
    if not (result.shapes and rows):
        return
    caption = "The MAC of each bending mode in the file with each mode, or pair, of the reference."
    yield Plot("mac", caption, partial(plot.mac_matrix, result.shapes))
    caption = (
        "The file's shapes at its own points, each beside the reference's, which is turned and "
        "scaled to match it."
    )
    for page, start in enumerate(range(0, len(rows), plot.PAIRS_TO_A_FIGURE), 1):
        some = rows[start : start + plot.PAIRS_TO_A_FIGURE]
        yield Plot(
            f"paired-shapes-{page}" if page > 1 else "paired-shapes",
            caption,
            partial(plot.pairs, result, some),
        )
