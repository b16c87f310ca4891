"""A convergence study of the user's own meshes, from their result files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ...methods.choice import AppliedMethod
from ...model import Mode
from ...model.errors import Argument, require
from ...model.measurements import Frequencies
from ...model.messages import Message, warnings_among
from ...model.results import Selection, Settings
from ..accounting.record import Fate, notes_of
from .reference_modes import ReferenceModes
from .source import judge_outside, read_outside

_TOLERANCE = 0.3  # Nothing is judged, and a coarse mesh is far off; this only guides the pairing.


@dataclass(frozen=True)
class Refinement:
    """The files from coarse to fine, and each of the reference's modes with its value in each."""

    names: tuple[str, ...]
    sizes: tuple[float, ...]  # relative to the coarsest
    hertz: list[tuple[Mode, list[float]]]
    notes: tuple[Message, ...]


def element_sizes(
    count: int, sizes: Sequence[float] | None, cells: Sequence[float] | None, dimension: int
) -> list[float]:
    require(count >= 3, Argument("against"), "converge.needs_three_files")
    require(sizes is not None or cells is not None, Argument("sizes"), "converge.sizes_missing")
    require(sizes is None or cells is None, Argument("sizes"), "converge.sizes_and_cells")
    require(dimension in (1, 2, 3), Argument("dimension"), "converge.dimension")
    key, given = (Argument("cells"), cells) if sizes is None else (Argument("sizes"), sizes)
    values = [float(value) for value in (() if given is None else given)]
    require(len(values) == count, key, "converge.one_size_each", given=len(values), files=count)
    require(all(0 < v < 1e30 for v in values), key, "converge.sizes_positive")
    require(len(set(values)) == count, key, "converge.sizes_distinct")
    return [value ** (-1 / dimension) for value in values] if sizes is None else values


def refinement(
    files: Sequence[Frequencies],
    sizes: Sequence[float],
    reference: AppliedMethod,
    settings: Settings,
    named: Selection | None,
) -> Refinement:
    order = sorted(range(len(files)), key=lambda i: -sizes[i])
    read = [read_outside(files[i], reference.case) for i in order]
    levels, notes = list[dict[tuple[object, int], tuple[Mode, Mode]]](), list[Message]()
    modes = ReferenceModes(reference, settings)
    for outside in read:
        found = judge_outside(outside, modes, _TOLERANCE, named)[0]
        values = [
            entry for entry in found.record if entry.value and entry.fate is not Fate.EXCLUDED
        ]
        sure = [(e.value, e.mode) for e in values if e.value and e.mode and not e.reason]
        levels.append(dict(_by_member(sure)))
        left = len(values) - len(sure)
        notes += [*outside.notes, *warnings_among((*found.notes, *notes_of(found.record)))]
        if left:
            notes.append(Message.note("converge.unpaired_values", file=outside.name, count=left))
    everywhere = [key for key in levels[-1] if all(key in level for level in levels)]
    require(everywhere, Argument("against"), "converge.no_common_mode")
    if lost := [
        pair[1].subject for level in levels for k, pair in level.items() if k not in everywhere
    ]:
        notes.append(Message.note("converge.modes_left_out", modes=dict.fromkeys(lost)))
    return Refinement(
        names=tuple(outside.name for outside in read),
        sizes=tuple(sizes[i] / max(sizes) for i in order),
        hertz=[
            (levels[-1][key][1], [level[key][0].frequency_hz or 0.0 for level in levels])
            for key in everywhere
        ],
        notes=tuple(dict.fromkeys(notes)),
    )


def _by_member(
    pairs: Sequence[tuple[Mode, Mode]],
) -> Iterator[tuple[tuple[object, int], tuple[Mode, Mode]]]:
    """The pairs that vibrate, each under its label and its place within a double mode."""
    seen = list[object]()
    for value, mode in sorted(pairs, key=lambda pair: pair[0].omega_squared):
        if value.omega_squared > 0 and mode.state == "stable":
            partner = mode.partner_omega_squared
            member = (
                seen.count(mode.label) if partner is None else int(partner < mode.omega_squared)
            )
            seen.append(mode.label)
            yield (mode.label, member), (value, mode)
