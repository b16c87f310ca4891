"""Files with mode shapes: CalculiX .frd, universal files and .vtu."""

import base64
import math

import numpy as np

from .listings import eigenvalue
from .points import Points


def _records(form, values):
    """A record for each row of values, which starts with the row's number from 1."""
    table = np.column_stack([np.arange(1, len(values) + 1), values])
    return (form * len(table) % tuple(table.ravel().tolist())).encode()


def _lines(*lines):
    return "".join(f"{line}\n" for line in lines).encode()


def _frd_vectors(values, binary_type):
    if not binary_type:
        return _records(" -1%10d%12.5E%12.5E%12.5E\n", values) + b" -3\n"
    records = np.zeros(len(values), [("node", "<i4"), ("values", binary_type, 3)])
    records["node"], records["values"] = np.arange(1, len(values) + 1), values
    return records.tobytes()


def _frd_mesh(points, binary):
    about = ["    1C", *(f"    1U{x:66}" for x in ("USER", f"{'PGM':18}CalculiX", "MAT    1STEEL"))]
    parts = [_lines(*about, f"    2C{len(points.nodes):30d}{3 if binary else 1:38d}")]
    parts.append(_frd_vectors(points.nodes, binary and "<f8"))
    parts.append(_lines(f"    3C{len(points.cells):30d}{2 if binary else 1:38d}"))
    cells = np.column_stack([np.tile([1, 0, 1], (len(points.cells), 1)), points.cells + 1])
    if binary:
        parts.append(np.c_[1 : len(cells) + 1, cells].astype("<i4").tobytes())
    else:
        parts.append(_records(" -1%10d%5d%5d%5d\n -2" + "%10d" * 8 + "\n", cells) + b" -3\n")
    return b"".join(parts)


def _frd_heading(content, points, row, block, step, total, name, binary):
    hertz, number = max(row.hertz, 0.0), 2 * row.number - 1 if content.sectors else row.number
    value = f"{hertz:#.10g}" if hertz >= 1 else f"{hertz:.5E}"
    axis = "".join(f"{x:12.5E}" for x in (0, 0, 0, *points.axes[:, 2]))
    lines = [
        f"    1PSTEP{block:26d}{1:12d}{step:12d}",
        f"    1PGM{1.0:28.6E}",
        f"    1PGK{max(eigenvalue(row), 0.0):28.6E}",
        f"    1PHID{row.index if content.sectors else -1:27d}",
        *([f"    1PAX{'':16}{axis}"] if content.sectors else []),
        f"    1PSUBC{0:26d}",
        f"    1PMODE{number:26d}",
    ]
    return _lines(
        *(line.ljust(70) for line in lines),
        f"  100CL{100 + total:5d}{value:>12}{len(points.nodes):12d}{2:22d}{total:5d}MODAL"
        f"{2 if binary else 1:7d}",
        f" -4  {name:8}    4    1",
        *(f" -5  D{i}          1    2    {i}    0" for i in (1, 2, 3)),
        " -5  ALL         1    2    0    0    1ALL",
    )


def frd(content, rng, binary=False, steps=False):
    """Of a cyclic model, ccx writes each double eigenvalue once, as a real and an imaginary part.

    At index 0 and N / 2 the two parts are the same shape, with any two factors.
    """
    points, block, earlier = Points(content, rng, solid=True), 0, 0
    parts, size = [_frd_mesh(points, binary)], 10 ** rng.uniform(-1, 2)
    for index, rows in content.by_index():
        step = index - content.rows[0].index + 1 if steps else 1
        for row in rows:
            shapes, total = {"DISP": points.displacements(row)}, earlier + row.number
            if content.sectors:
                total, angle = 2 * total - 1, rng.uniform(0, math.tau)
                if 2 * row.mode.n % content.sectors:
                    shapes["DISPI"] = points.displacements(row, -math.pi / 2)
                else:
                    real = shapes["DISP"]
                    shapes = {"DISP": math.cos(angle) * real, "DISPI": math.sin(angle) * real}
            for name, values in shapes.items():
                block += 1
                parts.append(_frd_heading(content, points, row, block, step, total, name, binary))
                parts.append(_frd_vectors(size * values, binary and "<f4"))
        earlier += rows[-1].number
    return b"".join([*parts, b" 9999\n"])


def _dataset(number, *parts):
    return b"".join([_lines("    -1", f"{number:6d}"), *parts, b"    -1\n"])


def _integers(*values):
    return "".join(f"{value:10d}" for value in values)


def _reals(*values):
    return "".join(f"{value:13.5E}" for value in values)


def _universal_mode(row, values, modern, damping):
    """Dataset 2414 or 55. A damped mode has a complex eigenvalue in rad/s, and a complex shape."""
    hertz, texts = max(row.hertz, 0.0), ["Mode shape", *["NONE"] * 4]
    components = values.shape[1]
    kind = {1: 1, 3: 2, 6: 3}[components]
    about = _integers(1, 3 if damping else 2, kind, 8, 5 if damping else 2, components)
    pole = -damping * math.tau * hertz, math.tau * hertz
    if damping:
        values = np.stack([values, 0.05 * values], axis=-1).reshape(len(values), -1)
    if modern:
        heading = [_integers(row.number), f"Mode {row.number}", _integers(1), *texts, about]
        heading += [_integers(0, 0, 1, 0, 0, row.number, 0, 0), _integers(0, 0)]
        heading += [_reals(0, hertz, 0, 1, 0, 0), _reals(0, 0, 0, 0, 0, 0)]
    elif damping:
        heading = [*texts, about, _integers(2, 6, 1, row.number), _reals(*pole, 1, 0, 1, 0)]
    else:
        heading = [*texts, about, _integers(2, 4, 1, row.number), _reals(hertz, 1, 0, 0)]
    data = _records("%10d\n" + "%13.5E" * values.shape[1] + "\n", values)
    return _dataset(2414 if modern else 55, _lines(*heading), data)


def universal(content, rng, modern=False):
    """Datasets 2411, 2412 and 2414 if it is `modern`, and otherwise 15 and 55."""
    points, colour = Points(content, rng), _integers(0, 0, 11)
    if modern:
        nodes = _records("%10d" + colour + "\n" + "%25.16E" * 3 + "\n", points.nodes)
        parts = [_dataset(2411, nodes.replace(b"E", b"D"))]
    else:
        parts = [_dataset(15, _records("%10d" + colour + "%13.5E" * 3 + "\n", points.nodes))]
    if modern and not content.rings:
        form = "%10d" + _integers(94, 1, 1, 7, 4) + "\n" + "%10d" * 4 + "\n"
        parts.append(_dataset(2412, _records(form, points.cells + 1)))
    is_scalar = content.rings and rng.random() < 0.3
    damping = rng.uniform(5e-4, 5e-3) if content.rings and not modern and rng.random() < 0.4 else 0
    for row in content.rows:
        values = points.displacements(row)
        values = values @ points.axes[:, 2:] if is_scalar else values
        parts.append(_universal_mode(row, values, modern, damping))
    return b"".join(parts)


def _vtu_array(name, values, binary):
    kind = {"f": "Float64", "i": "Int64", "u": "UInt8"}[values.dtype.kind]
    if binary:
        data = values.astype({"f": "<f8", "i": "<i8", "u": "u1"}[values.dtype.kind]).tobytes()
        text = base64.b64encode(len(data).to_bytes(4, "little") + data).decode()
    else:
        text = "%.7g " * values.size % tuple(values.ravel().tolist())
    shape = f'NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else ""
    if name == "frequency":
        shape = f'NumberOfTuples="{len(values)}"'
    form = "binary" if binary else "ascii"
    return f'<DataArray type="{kind}" Name="{name}" {shape} format="{form}">{text}</DataArray>'


def vtu(content, rng):
    """The frequencies stand in the names of the arrays, or in the field data."""
    points, binary, is_named = Points(content, rng), rng.random() < 0.7, rng.random() < 0.5
    is_scalar = rng.random() < 0.3 and all(row.mode.field for row in content.rows)
    hertz, arrays = np.array([max(row.hertz, 0.0) for row in content.rows]), []
    for row, value in zip(content.rows, hertz):
        values = points.displacements(row)
        name = f"mode_{row.number}" + f"_{value:.3f}Hz" * is_named
        arrays.append(_vtu_array(name, values @ points.axes[:, 2] if is_scalar else values, binary))
    count = len(points.cells)
    field = ["<FieldData>", _vtu_array("frequency", hertz, binary), "</FieldData>"]
    return _lines(
        '<?xml version="1.0"?>',
        '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian">',
        "<UnstructuredGrid>",
        *([] if is_named else field),
        f'<Piece NumberOfPoints="{len(points.nodes)}" NumberOfCells="{count}">',
        f"<Points>{_vtu_array('Points', points.nodes, binary)}</Points>",
        "<Cells>",
        _vtu_array("connectivity", points.cells.ravel(), binary),
        _vtu_array("offsets", 4 * np.arange(1, count + 1), binary),
        _vtu_array("types", np.full(count, 9, np.uint8), binary),
        "</Cells>",
        "<PointData>",
        *arrays,
        "</PointData>",
        "</Piece>",
        "</UnstructuredGrid>",
        "</VTKFile>",
    )
