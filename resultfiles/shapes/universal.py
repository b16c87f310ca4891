"""Universal files, read by pyuff. Nodes are in dataset 15 or 2411, and modes in 55 or 2414."""

import io
import re
from collections.abc import Iterator
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np

from ...model import InputError
from ...model.errors import require
from ...model.io.files import decode
from ...model.messages import Message
from ...model.schema import Array
from .raw import NodalField, RawModes, hertz_of_eigenvalue, on_shared_nodes

_READ = (15, 2411, 55, 2414, 164, 18, 2420)  # The last three are units and coordinate systems.
_NORMAL, _DAMPED = (2,), (3, 7)  # types of analysis
_MOTIONS = (0, 1, 8, 11, 12)  # types of result: unknown, general, and displacement and its rates
_COMPLEX = (5, 6)  # types of data
_CARTESIAN, _CYLINDRICAL = 0, 1

Dataset = dict[str, Any]


class _Frame(NamedTuple):
    """A coordinate system."""

    kind: int
    axes: Array  # as rows
    origin: Array

    @property
    def is_global(self) -> bool:
        return not (self.kind or self.origin.any()) and np.allclose(self.axes, np.eye(3))


def read_universal(data: bytes, path: Path) -> RawModes:
    sets = _datasets(data, path)
    geometry = [s for s in sets if s["type"] in (15, 2411)]
    require(geometry, "", "shapefiles.unv_no_nodes")
    found = [mode for s in sets if s["type"] in (55, 2414) for mode in _mode(s)]
    require(found, "", "shapefiles.unv_no_shapes")
    numbers, x, y, z, systems = (
        np.concatenate([s[key] for s in geometry])
        for key in ("node_nums", "x", "y", "z", "disp_cs")
    )
    nodes, shapes = on_shared_nodes((numbers, np.c_[x, y, z, systems]), [f for _, f in found])
    frames = dict(_frames(sets))
    for label in {label for s in geometry if s["type"] == 15 for label in s["def_cs"]}:
        require(label not in frames or frames[label].is_global, "", "shapefiles.unv_local_nodes")
    if shapes.shape[2] == 3:
        shapes = _in_global_axes(shapes, nodes[:, :3], nodes[:, 3], frames)
    stated = next((1 / s["length"] for s in sets if s["type"] == 164 and s["length"] > 0), None)
    hertz = np.array([value for value, _ in found])
    return RawModes(Message.note("shapefiles.universal"), nodes[:, :3], hertz, shapes, stated)


def _datasets(data: bytes, path: Path) -> list[Dataset]:
    """The datasets that are needed. pyuff reads them from a cleaned copy of the file, because it
    fails on a byte-order mark or irregular spacing, and skips a dataset that is cut short."""
    import pyuff

    # Dataset 58b is binary, so the file as a whole need not be text.
    text = decode(data, path) if data[:200].count(0) > 20 else data.decode("latin-1")
    parts = re.split(r"(?m)^(?:ï»¿)? {0,4}-1[ \t]*$\n?", re.sub("\r+\n?", "\n", text))
    require(len(parts) % 2, "", "shapefiles.unv_cut_short")
    kept = [p for p in parts[1::2] if (p.split(maxsplit=1) or [""])[0] in map(str, _READ)]
    require(kept, "", "shapefiles.unv_empty")
    plain = "".join(
        f"    -1\n{int(p.split()[0]):6d}\n{p.partition(chr(10))[2]}    -1\n" for p in kept
    )
    with TemporaryDirectory(prefix="platecheck-", ignore_cleanup_errors=True) as folder:
        (copy := Path(folder, "modes.unv")).write_bytes(plain.encode("ascii", "replace"))
        file, sets = pyuff.UFF(str(copy)), []
        for i, part in enumerate(kept):
            try:
                with redirect_stdout(io.StringIO()):
                    sets.append(file.read_sets(i))
            except Exception:  # pyuff raises only the base class.
                if not _may_be_needed(part):
                    continue
                problem = Message.error("shapefiles.unv_unreadable")
                raise InputError(f"dataset {part.split()[0]}", problem) from None
    return sets


def _may_be_needed(text: str) -> bool:
    """False only if the dataset is clearly the result of an analysis that is not modal."""
    lines = text.split("\n")
    place = {"55": 6, "2414": 9}.get(lines[0].strip())
    kinds = lines[place].split() if place and len(lines) > place else []
    return len(kinds) != 6 or kinds[1] in map(str, _NORMAL + _DAMPED)


def _mode(dataset: Dataset) -> Iterator[tuple[float, NodalField]]:
    """The frequency and the shape, if the dataset is a mode. A conjugate pair counts once."""
    is_55, analysis = dataset["type"] == 55, dataset["analysis_type"]
    result = dataset["spec_data_type" if is_55 else "result_type"]
    at_nodes = is_55 or dataset["dataset_location"] == 1
    if not (analysis in _NORMAL + _DAMPED and result in _MOTIONS and at_nodes):
        return
    if analysis in _NORMAL:
        hertz = dataset["freq" if is_55 else "record12_field2"]
    else:
        parts = (dataset.get(f"record13_field{i}", 0.0) for i in (1, 2))
        eigenvalue = dataset["eig"] if is_55 else complex(*parts)
        if eigenvalue.imag < 0:
            return
        hertz = hertz_of_eigenvalue(eigenvalue)
    nodes, values = dataset["node_nums"], _values(dataset)
    width = dataset["n_data_per_node" if is_55 else "number_of_data_values_for_the_data_component"]
    require(width in (1, 3, 6) and len(values) == width * len(nodes), "", "shapefiles.unv_bad_mode")
    yield float(hertz), (nodes, values.reshape(-1, width)[:, :3])


def _values(dataset: Dataset) -> Array:
    """The values in the file's order. pyuff wrongly divides a scalar field into six components."""
    if dataset["type"] == 2414:
        values = np.concatenate(dataset["data_at_node"])
        is_complex = dataset["data_type"] in _COMPLEX and len(values) % 2 == 0
        return values.view(complex) if is_complex else values
    columns = [dataset[f"r{i}"] for i in range(1, 7) if f"r{i}" in dataset]
    values = np.zeros(sum(map(len, columns)), dtype=columns[0].dtype)
    for i, column in enumerate(columns):
        values[i :: len(columns)] = column
    return values


def _frames(sets: list[Dataset]) -> Iterator[tuple[int, _Frame]]:
    for s in (s for s in sets if s["type"] == 2420):
        for label, kind, matrix in zip(s["CS_sys_labels"], s["CS_types"], s["CS_matrices"]):
            yield label, _Frame(kind, matrix[:3], matrix[3])
    for s in (s for s in sets if s["type"] == 18):
        require(not s["ref_cs_num"].any(), "dataset 18", "shapefiles.unv_nested_system")
        for label, kind, origin, on_x, in_xz in zip(
            *(s[key] for key in ("cs_num", "cs_type", "ref_o", "x_point", "xz_point"))
        ):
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
