"""XDMF files. meshio writes second-order cells in a mixed list, but cannot read them back."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement

import numpy as np
from meshio import Mesh
from meshio._common import num_nodes_per_cell
from meshio.xdmf.common import meshio_to_xdmf_type, xdmf_idx_to_meshio_type
from meshio.xdmf.main import XdmfReader

from ...model.schema import Array


def read_xdmf(path: Path) -> Mesh:
    return _Reader(path).read()


class _Reader(XdmfReader):  # type: ignore[misc]
    """meshio's reader, which is given one topology for each kind of cell in a mixed list."""

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._cells: dict[Element, Array] = {}  # by the data items of the new topologies

    def read_xdmf2(self, root: Element) -> Mesh:
        return super().read_xdmf2(self._unmixed(root))

    def read_xdmf3(self, root: Element) -> Mesh:
        return super().read_xdmf3(self._unmixed(root))

    def _read_data_item(self, data_item: Element, root: Element | None = None) -> Array:
        if data_item in self._cells:
            return self._cells[data_item]
        return super()._read_data_item(data_item, root)

    def _unmixed(self, root: Element) -> Element:
        for grid in root.findall("Domain/Grid"):
            for topology in grid.findall("Topology"):
                if "Mixed" not in (topology.get("Type"), topology.get("TopologyType")):
                    continue
                (item,) = topology
                grid.remove(topology)
                numbers = self._read_data_item(item).astype(np.int64).ravel()
                for kind, run in groupby(_mixed_cells(numbers), lambda cell: cell[0]):
                    block = SubElement(grid, "Topology", TopologyType=meshio_to_xdmf_type[kind][0])
                    self._cells[SubElement(block, "DataItem")] = np.array([row for _, row in run])
        return root


def _mixed_cells(numbers: Array) -> Iterator[tuple[str, Array]]:
    """The kind and the nodes of each cell in a mixed list."""
    start = 0
    while start < len(numbers):
        kind = xdmf_idx_to_meshio_type[numbers[start]]
        start += 2 if kind in ("vertex", "line") else 1  # These kinds state their length first.
        size = num_nodes_per_cell[kind]
        yield kind, numbers[start : start + size]
        start += size
