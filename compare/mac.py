"""The modal assurance criterion: mass-weighted, and between subspaces where modes are double."""

from functools import lru_cache

import numpy as np

from ..model import Case, DiscCase, Mode
from ..model.schema import Array
from ..model.shapes import FieldShape, Grid, LineShape

_LEVELLING = 1e-2  # keeps the fitted plane level along a row of points, and hardly biases it


def mac(case: Case, first: Mode, second: Mode) -> float | None:
    """The squared cosine of the least angle between two modes' spaces: 1 for the same shape."""
    if first.shape is None or second.shape is None:
        return None
    if isinstance(first.shape, LineShape) and isinstance(second.shape, LineShape):
        a, b = first.shape.weighted, second.shape.weighted
        return min(float((a @ b) ** 2 / ((a @ a) * (b @ b))), 1.0)
    assert isinstance(case, DiscCase)
    if isinstance(first.shape, LineShape):
        first, second = second, first
    assert isinstance(first.shape, FieldShape)
    grid, index = first.shape.grid, first.shape.index
    if isinstance(second.shape, LineShape):
        n, radial = second.nodal_diameters or 0, second.shape
        along = np.interp(np.abs(grid.points), radial.positions, radial.values)
        orders = [k for k in {n, -n} if (k - index) % grid.sectors == 0]
        waves = [along * np.exp(1j * k * np.angle(grid.points)) for k in orders]
        return _cosine_squared(case, grid, [first.shape.values], waves) if waves else 0.0
    assert second.shape
    whole, corners, weights = _transfer(second.shape.grid, grid)
    moved = [(values[corners] * weights).sum(axis=1) for values in _members(second)]
    return _cosine_squared(case, whole, _members(first), moved)


def _members(mode: Mode) -> list[Array]:
    """Both members of a double mode. A split pair's are distinct modes, and stay apart."""
    shapes = [mode.shape, mode.partner_shape if mode.partner_omega_squared is None else None]
    fields = [shape for shape in shapes if isinstance(shape, FieldShape)]
    if np.iscomplexobj(fields[0].values):
        fields = [fields[0], FieldShape(fields[0].grid, 1j * fields[0].values, fields[0].index)]
    return [field.whole() for field in fields]


@lru_cache(maxsize=2)
def _transfer(source: Grid, target: Grid) -> tuple[Grid, Array, Array]:
    """The whole target grid, and the source's points and weights that interpolate onto it."""
    from scipy.spatial import KDTree

    whole, known = target.whole(), source.whole().points
    tree = KDTree(np.c_[known.real, known.imag])
    corners = tree.query(np.c_[whole.points.real, whole.points.imag], k=12)[1]
    offsets = known[corners] - whole.points[:, None]
    offsets /= np.abs(offsets).max(axis=1, keepdims=True)
    # A plane through the nearest points, held level in any direction that they do not span.
    plane = np.stack([np.ones(offsets.shape), offsets.real, offsets.imag], axis=1)
    normal = plane @ plane.swapaxes(1, 2) + np.diag([0, _LEVELLING, _LEVELLING])
    return whole, corners, np.linalg.solve(normal, plane)[:, 0]


def _cosine_squared(case: DiscCase, grid: Grid, first: list[Array], second: list[Array]) -> float:
    root = np.sqrt(grid.areas() * case.mass_per_area(np.abs(grid.points)))
    a, b = (np.linalg.qr((np.array(shapes) * root).T)[0] for shapes in (first, second))
    return min(float(np.linalg.norm(a.conj().T @ b, 2)) ** 2, 1.0)
