"""A separate program that converts an .rst file to numpy arrays. It does not import platecheck."""

import sys
from typing import Any

_NO_VALUE = 2.0**100  # ANSYS writes this for a degree of freedom that a node lacks.


def _opened(source: str) -> Any:
    """The library's result, changed to give NaN for a missing value. It would give zero."""
    import numpy as np
    from ansys.mapdl.reader.rst import Result

    result = Result(source)
    read_record = result.read_record

    def with_nan(*arguments: Any, **options: Any) -> Any:
        found = read_record(*arguments, **options)
        values = found[0] if isinstance(found, tuple) else found
        if values.dtype.kind == "f":
            values[values == _NO_VALUE] = np.nan
        return found

    result.read_record = with_nan
    return result


def convert(source: str, target: str) -> None:
    import numpy as np
    from scipy.spatial.transform import Rotation

    result = _opened(source)
    header, numbers = result._resultheader, result.mesh.nnum
    is_plain_modal = header["kan"] == 2 and header["nSector"] <= 1 and not header["cpxrst"]
    count = result.nsets if is_plain_modal else 0
    shapes = np.full((count, len(numbers), 3), np.nan)
    for i in range(count):
        nodes, values = result.nodal_solution(i, in_nodal_coord_sys=True)
        columns = [result.result_dof(i).index(name) for name in ("UX", "UY", "UZ")]
        on_mesh = np.isin(nodes, numbers)
        shapes[i, np.searchsorted(numbers, nodes[on_mesh])] = values[on_mesh][:, columns]
    solved = ~np.isnan(shapes).any(axis=(0, 2))
    # By the manual of the command N, the angles THXY, THYZ and THZX turn a node's axes about its
    # own Z, then its new X, then its new Y. The library would turn them about the global axes.
    axes = Rotation.from_euler("ZXY", result.mesh.node_angles, degrees=True).as_matrix()
    np.savez(
        target,
        analysis=header["kan"],
        sectors=header["nSector"],
        damped=header["cpxrst"],
        steps=header["ls_table"][:count, 0],
        substeps=header["ls_table"][:count, 1],
        hertz=result.time_values[:count],
        points=result.mesh.nodes[solved],
        shapes=np.einsum("nij,mnj->mni", axes[solved], shapes[:, solved]),
    )


if __name__ == "__main__":
    sys.path[:] = sys.argv[3:]
    convert(*sys.argv[1:3])
