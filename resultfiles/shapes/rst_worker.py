"""A separate program that converts an .rst file to numpy arrays. It does not import platecheck."""

import sys


def convert(source: str, target: str) -> None:
    import numpy as np
    from ansys.mapdl.reader.rst import Result

    result = Result(source)
    header, numbers = result._resultheader, result.mesh.nnum
    is_plain_modal = header["kan"] == 2 and header["nSector"] <= 1 and not header["cpxrst"]
    count = result.nsets if is_plain_modal else 0
    shapes = np.zeros((count, len(numbers), 3))
    solved = np.ones(len(numbers), dtype=bool)
    for i in range(count):
        nodes, values = result.nodal_solution(i)
        columns = [result.result_dof(i).index(name) for name in ("UX", "UY", "UZ")]
        on_mesh = np.isin(nodes, numbers)
        shapes[i, np.searchsorted(numbers, nodes[on_mesh])] = values[on_mesh][:, columns]
        solved &= np.isin(numbers, nodes)
    # ANSYS marks a degree of freedom that a node lacks with 2^100.
    solved &= (np.abs(shapes) < 1e29).all(axis=(0, 2))
    np.savez(
        target,
        analysis=header["kan"],
        sectors=header["nSector"],
        damped=header["cpxrst"],
        steps=header["ls_table"][:count, 0],
        hertz=result.time_values[:count],
        points=result.mesh.nodes[solved],
        shapes=shapes[:, solved],
    )


if __name__ == "__main__":
    sys.path[:] = sys.argv[3:]
    convert(*sys.argv[1:3])
