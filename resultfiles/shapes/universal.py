"""The modes of a universal file. Nodes are in dataset 15 or 2411, and modes in 55 or 2414."""

from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ...model import InputError
from ...model.errors import require
from ...model.io.files import decode
from ...model.messages import Message
from ...model.schema import Array
from ..origin import Origin
from ..parts import unread_note
from .datasets import Analysis, Dataset, analysis_of, datasets_in, kind_of_analysis
from .raw import NodalField, RawModes, hertz_of_eigenvalue, on_shared_nodes
from .steps import Stored, chosen_steps

_NODES, _RESULTS, _UNITS, _SYSTEMS = ("15", "2411"), ("55", "2414"), "164", ("18", "2420")
_OTHER_RESULTS = ("56", "57", "58", "58b")  # values on elements, and functions such as spectra
_NORMAL, _DAMPED, _BUCKLING = 2, (3, -3, 7), 6  # types of analysis
_MOTIONS = (0, 1, 8, 11, 12)  # types of result: unknown, general, and displacement and its rates
_CARTESIAN, _CYLINDRICAL = 0, 1


class _Frame(NamedTuple):
    """A coordinate system."""

    kind: int
    axes: Array  # as rows
    origin: Array

    @property
    def is_global(self) -> bool:
        return not (self.kind or self.origin.any()) and np.allclose(self.axes, np.eye(3))


def read_universal(data: bytes, path: Path, step: str | int | None) -> RawModes:
    # Dataset 58b is binary, so the file as a whole need not be text.
    sets = datasets_in(decode(data, path) if data[:200].count(0) > 20 else data.decode("latin-1"))
    require(any(s.type in _NODES + _RESULTS for s in sets), "", "shapefiles.unv_empty")
    require(any(s.type in _NODES for s in sets), "", "shapefiles.unv_no_nodes")
    frames = dict(_frames(sets))
    geometry = _nodes(sets, frames)
    modes, unread = _modes(sets)
    stored = _stored([analysis for analysis, _ in modes])
    require(stored, "", "shapefiles.unv_no_shapes")
    chosen, places = chosen_steps(list(stored.values()), step), list(stored)
    read = [places[i] for i in chosen.modes]
    nodes, shapes = on_shared_nodes(geometry, [modes[i][1] for i in read])
    if shapes.shape[2] == 3:
        shapes = _in_global_axes(shapes, nodes[:, 2:], nodes[:, 1], frames)
    return RawModes(
        source=Message.note("shapefiles.universal"),
        points=nodes[:, 2:],
        hertz=np.array([stored[i].hertz for i in read]),
        shapes=shapes,
        metres=_stated_unit(sets),
        notes=(*chosen.notes, *unread_note(unread)),
        numbers=chosen.numbers,
        origin=Origin(other_parts=chosen.other_parts),
    )


@contextmanager
def _reading(dataset: Dataset) -> Iterator[None]:
    try:
        yield
    except (ValueError, IndexError):
        problem = Message.error("shapefiles.unv_unreadable")
        raise InputError(f"dataset {dataset.type}", problem) from None


def _nodes(sets: list[Dataset], frames: dict[int, _Frame]) -> NodalField:
    found = []
    for dataset in (s for s in sets if s.type in _NODES):
        with _reading(dataset):
            found.append(dataset.nodes())
        if dataset.type == "15":  # The coordinates of dataset 2411 are always global.
            used = set(found[-1][1][:, 0].tolist()) & frames.keys()
            require(all(frames[k].is_global for k in used), "", "shapefiles.unv_local_nodes")
    numbers, values = zip(*found)
    return np.concatenate(numbers), np.concatenate(values)


def _stated_unit(sets: list[Dataset]) -> float | None:
    for dataset in (s for s in sets if s.type == _UNITS):
        with _reading(dataset):
            if (factor := dataset.units_per_metre()) > 0:
                return 1 / factor
    return None


def _modes(sets: list[Dataset]) -> tuple[list[tuple[Analysis, NodalField]], list[Message]]:
    """The mode shapes with their headings, and the names of the other results."""
    modes, kinds = [], set()
    others = Counter(s.type for s in sets if s.type in _OTHER_RESULTS)
    for dataset in (s for s in sets if s.type in _RESULTS):
        with _reading(dataset):
            kinds.add(kind := kind_of_analysis(dataset))
            analysis = analysis_of(dataset) if kind in (_NORMAL, *_DAMPED) else None
            if analysis and analysis.is_at_nodes and analysis.result in _MOTIONS:
                require(analysis.components in (1, 3, 6), "", "shapefiles.unv_bad_mode")
                numbers, values = analysis.field()
                modes.append((analysis, (numbers, values[:, :3])))
            else:
                others[dataset.type] += 1
    require(modes or _BUCKLING not in kinds, "", "parts_of_files.only_buckling")
    return modes, [
        Message.note("parts_of_files.datasets", count=count, type=name)
        for name, count in others.items()
    ]


def _stored(headings: list[Analysis]) -> dict[int, Stored]:
    """The modes by their places among the headings. A conjugate pair counts once.

    Test programs fill in the load case and the mode's number freely. So the load cases count as
    steps only if they repeat each other's numbers, and each numbers its own modes properly.
    """
    kept = {i: a for i, a in enumerate(headings) if a.kind == _NORMAL or a.eigenvalue.imag >= 0}
    cases = [(a.kind, a.result, a.case) for a in kept.values()]
    numbers, distinct = [a.number for a in kept.values()], list(dict.fromkeys(cases))
    is_numbered = min(numbers, default=0) > 0 and len(set(zip(cases, numbers))) == len(kept)
    has_steps = is_numbered and 1 < len(set(numbers)) < len(kept)
    # If the conjugates were counted too, the numbers are not those of the modes.
    counts_conjugates = {a.number for a in headings} != set(numbers)
    has_numbers = has_steps or (is_numbered and len(set(numbers)) == len(kept))
    return {
        i: Stored(
            step=distinct.index(case) + 1 if has_steps else 1,
            hertz=a.hertz if a.kind == _NORMAL else hertz_of_eigenvalue(a.eigenvalue),
            number=a.number if has_numbers and not counts_conjugates else None,
        )
        for (i, a), case in zip(kept.items(), cases)
    }


def _frames(sets: list[Dataset]) -> Iterator[tuple[int, _Frame]]:
    for dataset in (s for s in sets if s.type in _SYSTEMS):
        with _reading(dataset):
            for (label, kind, parent, *_), vectors in dataset.systems():
                if dataset.type == "2420":
                    yield label, _Frame(kind, vectors[:3], vectors[3])
                    continue
                require(not parent, "dataset 18", "shapefiles.unv_nested_system")
                origin, on_x, in_xz = vectors
                x, y = on_x - origin, np.cross(in_xz - origin, on_x - origin)
                require(y.any(), "dataset 18", "shapefiles.unv_no_axes")
                axes = np.array([x, y, np.cross(x, y)])
                yield label, _Frame(kind, axes / np.linalg.norm(axes, axis=1)[:, None], origin)


def _in_global_axes(
    shapes: Array, points: Array, systems: Array, frames: dict[int, _Frame]
) -> Array:
    """The shapes in global axes. A coordinate system that the file does not define is global."""
    for label in set(systems.tolist()) & frames.keys():
        (kind, axes, origin), in_system = frames[label], systems == label
        require(kind in (_CARTESIAN, _CYLINDRICAL), "", "shapefiles.unv_spherical")
        a, b, c = np.moveaxis(shapes[:, in_system], 2, 0)
        if kind == _CYLINDRICAL:
            x, y, _ = axes @ (points[in_system] - origin).T
            angle = np.arctan2(y, x)
            a, b = a * np.cos(angle) - b * np.sin(angle), a * np.sin(angle) + b * np.cos(angle)
        shapes[:, in_system] = np.stack([a, b, c], axis=2) @ axes
    return shapes
