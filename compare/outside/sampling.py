"""Our modes at a file's points, as spaces in which to look for the file's shapes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...model import DiscCase, Mode
from ...model.parts.deflection import locator
from ...model.schema import Array
from ...model.shapes import FieldShape, LineShape
from ...resultfiles.shapes.placement import PlacedModes

_RANK = 0.05  # relative to a space's larger direction; the points do not see a smaller one
_POLAR_GRID = (20, 720)  # radii and angles, on which a blade's modes are turned
_TURNING_POINTS = 500  # of the file's points, which are enough to find the turn
_AS_GOOD = 2e-3  # in the mean MAC; a turn that gains less than this is not applied


@dataclass(frozen=True, eq=False)
class Space:
    """A mode, or both members of a pair. Vectors are weighted by the root of the mass."""

    members: tuple[Mode, ...]
    vectors: Array  # points x members
    basis: Array  # orthonormal, of what the points see of them

    @property
    def mode(self) -> Mode:
        return self.members[0]


def basis_of(vectors: Array) -> Array:
    left, sizes, _ = np.linalg.svd(vectors, full_matrices=False)
    return left[:, sizes > _RANK * sizes[0]]


def mac_with(basis: Array, unit_shapes: Array) -> Array:
    """|projection|^2 of each column: its MAC with the shape most like it in the space."""
    return np.minimum(np.sum(np.abs(basis.T @ unit_shapes) ** 2, axis=0), 1.0)


class Sampler:
    """Holds the file's bending `shapes` as weighted unit columns."""

    def __init__(self, case: DiscCase, file: PlacedModes, bending: Sequence[int]) -> None:
        disc = case.disc
        self.radii = np.clip(np.abs(file.points), disc.inner_radius, disc.outer_radius * (1 - 1e-9))
        self.angles = np.angle(file.points)
        self.root_mass = np.sqrt(file.areas * case.mass_per_area(self.radii))
        self._deflections = file.motions[bending, :, 2].T
        self.turn, self.is_mirrored = 0.0, False

    @property
    def shapes(self) -> Array:
        weighted = self._deflections * self.root_mass[:, None]
        return weighted / np.maximum(np.linalg.norm(weighted, axis=0), 1e-300)

    def spaces(self, modes: Iterable[Mode]) -> list[Space]:
        """One space for each label, lowest first. A blade is first turned to lie as in the file."""
        groups: dict[object, list[Mode]] = {}
        for mode in sorted(modes, key=lambda mode: mode.omega_squared):
            groups.setdefault(mode.label, []).append(mode)
        members = [tuple(group) for group in groups.values()]
        if members and all(_is_field(mode) for group in members for mode in group):
            vectors = self._of_blade(members)
        else:
            vectors = [self._of_harmonic(group[0]) for group in members]
        weighted = [v * self.root_mass[:, None] for v in vectors]
        return [Space(group, v, basis_of(v)) for group, v in zip(members, weighted)]

    def _of_harmonic(self, mode: Mode) -> Array:
        shape, n = mode.shape, mode.nodal_diameters or 0
        assert shape
        if isinstance(shape, LineShape):
            along = np.interp(self.radii, shape.positions, shape.values)
        else:
            along = np.nan_to_num(replace(shape, second=False)(self.radii))
        waves = np.cos(n * self.angles), np.sin(n * self.angles)
        return np.transpose([along * wave for wave in waves[: 1 + bool(n)]])

    def _of_blade(self, groups: list[tuple[Mode, ...]]) -> list[Array]:
        shapes = [m.shape for group in groups for m in group if isinstance(m.shape, FieldShape)]
        locate = locator(shapes[0].grid.whole())
        nodal = np.transpose([shape.whole() for shape in shapes])
        nodal = nodal / np.abs(nodal).max(axis=0)
        ends = np.cumsum(list(map(len, groups)))[:-1]

        def at(z: Array) -> Array:
            corners, weights = locate(z)
            return np.einsum("pc,pck->pk", weights, nodal[corners])

        radii = np.linspace(self.radii.min(), self.radii.max(), _POLAR_GRID[0])
        circle = np.exp(2j * np.pi * np.arange(_POLAR_GRID[1]) / _POLAR_GRID[1])
        polar = np.nan_to_num(at(np.outer(radii, circle).ravel())).reshape(*_POLAR_GRID, -1)
        self._find_turn(radii, polar, ends, shapes[0].grid.sectors)
        angles = (-self.angles if self.is_mirrored else self.angles) + self.turn
        values = at(self.radii * np.exp(1j * angles))
        self.root_mass = self.root_mass * np.isfinite(values[:, 0])  # Some lie in a cut-out.
        return np.split(np.nan_to_num(values), ends, axis=1)

    def _find_turn(self, radii: Array, polar: Array, ends: Array, sectors: int) -> None:
        """Try every half degree, face up and face down, and keep the turn that fits best."""
        some, steps = slice(None, None, 1 + len(self.radii) // _TURNING_POINTS), polar.shape[1]
        rows = np.abs(self.radii[some, None] - radii).argmin(axis=1)
        columns = np.round(self.angles[some] / (2 * np.pi) * steps).astype(int)
        theirs = self.shapes[some] / np.maximum(np.linalg.norm(self.shapes[some], axis=0), 1e-300)

        def likeness(sign: int, step: int) -> float:
            ours = polar[rows, (sign * columns + step) % steps] * self.root_mass[some, None]
            ours = ours / np.maximum(np.linalg.norm(ours, axis=0), 1e-300)
            # A pair's members are nearly orthogonal, so their MACs add up to the pair's.
            by_space = np.add.reduceat(np.abs(ours.T @ theirs) ** 2, np.r_[0, ends])
            return float(np.minimum(by_space.max(axis=0), 1).mean())

        turns = [(sign, step) for sign in (1, -1) for step in range(-(-steps // sectors))]
        scores = np.array([likeness(*turn) for turn in turns])
        sign, step = turns[0 if scores[0] > scores.max() - _AS_GOOD else int(scores.argmax())]
        self.turn, self.is_mirrored = 2 * np.pi * step / steps, sign < 0

    def nodal_circles(self, shape: Array, n: int) -> int:
        """How often a mesh's shape changes sign along the radius, in its part of harmonic n."""
        rings = np.round(24 * self.radii / self.radii.max()).astype(int)
        terms = shape * self.root_mass * np.exp(-1j * n * self.angles)
        profile = np.bincount(rings, terms.real) + 1j * np.bincount(rings, terms.imag)
        profile /= np.maximum(np.bincount(rings, self.root_mass**2), 1e-300)
        along = (profile / profile[np.abs(profile).argmax()]).real
        return int(np.count_nonzero(np.diff(np.sign(along[np.abs(along) > 0.05]))))


def _is_field(mode: Mode) -> bool:
    return isinstance(mode.shape, FieldShape) and mode.shape.n is None
