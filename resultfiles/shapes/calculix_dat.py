"""The results at the nodes in the .dat file of a run of CalculiX that platecheck started."""

import re

import numpy as np

from ...model import AccuracyError
from ...model.messages import Message
from ...model.schema import Array
from ..lists.fortran import DamagedTableError, calculix_values
from ..lists.listings import calculix_eigenvalues


def read_results(text: str, nodes: int) -> tuple[Array, Array]:
    """omega^2 of each mode, and the displacements as modes x nodes x 3."""
    try:
        start, values = calculix_eigenvalues(text)
        parts = text[start:].split("displacements (vx,vy,vz)")[1:] if values else []
        blocks = [_nodal_values(part, nodes, 3) for part in parts]
    except DamagedTableError as error:
        raise _untrusted(error.reason) from None
    if not values:
        raise _untrusted(Message.note("calculix.no_eigenvalues"))
    if len(blocks) != len(values):
        raise _untrusted(
            Message.note("calculix.counts_differ", eigenvalues=len(values), shapes=len(blocks))
        )
    if not all(block is not None and block.any() for block in blocks):
        raise _untrusted(Message.note("calculix.incomplete_shape"))
    return np.array(values), np.array(blocks)


def read_nodal_temperatures(text: str, nodes: int) -> Array:
    """The temperature of each node, from the last block of temperatures."""
    try:
        block = _nodal_values(re.split("temperatures.*", text)[-1], nodes, 1)
    except DamagedTableError as error:
        raise _untrusted(error.reason) from None
    if block is None:
        raise _untrusted(Message.note("calculix.incomplete_temperatures"))
    return block[:, 0]


def _nodal_values(text: str, nodes: int, width: int) -> Array | None:
    """An array of nodes x width. None unless the rows are those of the nodes 1, 2, ... in order."""
    numbers, rows = [], []
    for line in re.findall(r"(?m)^ *\d+ .*$", text):
        number, *fields = line.split()
        if (values := calculix_values(fields, width)) is None:
            raise DamagedTableError.at_row(line)
        numbers.append(number)
        rows.append(values)
    return np.array(rows) if numbers == [str(i + 1) for i in range(nodes)] else None


def _untrusted(reason: Message) -> AccuracyError:
    return AccuracyError(Message.error("calculix.untrusted", reason=reason))
