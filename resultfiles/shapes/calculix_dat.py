"""Reading eigenvalues and shapes from CalculiX's .dat file."""

import re

import numpy as np

from ...model import AccuracyError
from ...model.schema import Array

_EIGENVALUES = re.compile(
    r"E I G E N V A L U E   O U T P U T(.*?)(?:P A R T I C|E I G E N V A L U E|\Z)", re.S
)


def read_results(text: str, nodes: int) -> tuple[Array, Array]:
    """omega^2 of each mode, and displacements as modes x nodes x 3."""
    table = _EIGENVALUES.search(text)
    if table is None:
        raise _damaged("it has no eigenvalues")
    values = rows_of(table[1], 5)[:, 1]
    blocks = [
        rows_of(part, 4) for part in text[table.start() :].split("displacements (vx,vy,vz)")[1:]
    ]
    if not len(values) or len(blocks) != len(values):
        raise _damaged(f"it has {len(values)} eigenvalues and {len(blocks)} shapes")
    if not all(
        np.array_equal(block[:, 0], np.arange(nodes) + 1) and block[:, 1:].any() for block in blocks
    ):
        raise _damaged("a shape lacks some of its nodes")
    return values, np.array(blocks)[:, :, 1:]


def rows_of(text: str, width: int) -> Array:
    """The lines that start with a whole number. Each must hold `width` numbers, none cut short."""
    # Fortran drops the E of a three-digit exponent.
    text = re.sub(r"(?<=\d)(?=[-+]\d{3}\b)", "E", text)
    lines = re.findall(r"(?m)^ *\d+ .*$", text)
    whole = re.compile(rf" *\d{{1,9}}(?: +-?\d\.\d+E[-+]\d{{2,3}}){{{width - 1}}}\s*", re.ASCII)
    for line in lines:
        if not whole.fullmatch(line):
            raise _damaged(f"it has the line {line.strip()[:60]!r}")
    rows = np.array(" ".join(lines).split(), dtype=float).reshape(-1, width)
    if not np.isfinite(rows).all():
        raise _damaged("it has a number that is not finite")
    return rows


def _damaged(reason: str) -> AccuracyError:
    return AccuracyError(f"CalculiX's results cannot be trusted: {reason}. Use fem instead.")
