"""Meshes of curved triangles. Points are complex numbers, x + iy."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse import coo_matrix

from ..model.schema import Array
from ..model.shapes import cross

COLLAR, RIM = 1, 2
SIDES = np.array([[1, 2], [0, 2], [0, 1]])  # Side s lies opposite corner s.
_LATTICE = np.array([(i, j, 4 - i - j) for i in range(5) for j in range(5 - i)]) / 4
# A curved triangle is badly conditioned if its Jacobian falls below this fraction of the straight
# triangle's.
_FOLDED = 0.15
# A corner is a notch if its inner angle exceeds this multiple of 180 deg. A flatter corner is
# round-off on a smooth outline.
_NOTCH = 1.02


@dataclass(frozen=True, eq=False)
class PlateMesh:
    """One of `sectors` equal sectors. Each side is the circular arc through its middle point.

    In a `polar` mesh the triangles are instead straight in (r, theta), except for any that has
    a corner at the centre.
    """

    points: Array
    triangles: Array  # each row ascending, so that neighbours run along a side the same way
    middles: Array  # triangles x sides
    tags: Array  # triangles x sides: COLLAR, RIM or 0
    under_collar: Array  # one flag for each triangle
    sectors: int = 1
    polar: bool = False

    def tidied(self) -> "PlateMesh":
        """The mesh without unused points, and with each triangle's corners in ascending order."""
        used, triangles = np.unique(self.triangles, return_inverse=True)
        order = np.argsort(triangles := triangles.reshape(-1, 3), axis=1)
        triangles, middles, tags = (
            np.take_along_axis(a, order, axis=1) for a in (triangles, self.middles, self.tags)
        )
        return replace(
            self, points=self.points[used], triangles=triangles, middles=middles, tags=tags
        )

    def rows(self, chosen: Array) -> "PlateMesh":
        """Some of the triangles, perhaps repeated, on the same points."""
        keys = ("triangles", "middles", "tags", "under_collar")
        return replace(self, **{key: getattr(self, key)[chosen] for key in keys})

    def outside_collar(self) -> "PlateMesh":
        return self.rows(~self.under_collar).tidied() if self.under_collar.any() else self

    def whole(self) -> "PlateMesh":
        """All the sectors, joined."""
        if self.sectors == 1:
            return self
        count, copies = len(self.points), np.arange(self.sectors)[:, None]
        first, second = self.pairs
        seam = self.on_far_seam.ravel()[first]
        late, early = (np.unique(self.ends.reshape(-1, 2)[s[seam]]) for s in (first, second))
        number = np.arange(count) + count * copies
        partner = early[
            nearest_points(self.points[early], self.points[late] / self.sector_rotation)[1]
        ]
        number[:, late] = np.roll(number, -1, axis=0)[:, partner]
        number[:, self.points == 0] = np.flatnonzero(self.points == 0)
        rotations = self.sector_rotation**copies
        return PlateMesh(
            points=(rotations * self.points).ravel(),
            triangles=number[:, self.triangles].reshape(-1, 3),
            middles=(rotations[:, :, None] * self.middles).reshape(-1, 3),
            tags=np.tile(self.tags, (self.sectors, 1)),
            under_collar=np.tile(self.under_collar, self.sectors),
            polar=self.polar,
        ).tidied()

    def at(self, barycentric: Array) -> Array:
        """The points at coordinates (points x 3), or (triangles x points x 3), of each triangle."""
        corners = self.points[self.triangles][:, None, :]
        if not self.polar:
            return self._with_arcs(barycentric)
        turns = np.angle(corners * corners[..., :1].conj())
        angle = np.angle(corners[..., 0]) + np.sum(barycentric * turns, -1)
        points = np.sum(barycentric * np.abs(corners), axis=-1) * np.exp(1j * angle)
        if (at_centre := (corners == 0).any(axis=(1, 2))).any():
            own = barycentric[at_centre] if barycentric.ndim == 3 else barycentric
            points[at_centre] = self.rows(at_centre)._with_arcs(own)
        return points

    def _with_arcs(self, barycentric: Array) -> Array:
        corners = self.points[self.triangles][:, None, :]
        points = np.sum(barycentric * corners, axis=-1)
        barycentric = np.broadcast_to(barycentric, (*points.shape, 3))
        for side, (i, j) in enumerate(SIDES):
            bent = np.flatnonzero(np.abs(self.half_angles[:, side]) > 1e-9)
            angle, (a, b) = self.half_angles[bent, side, None], barycentric[bent].T[[i, j]]
            t, blend = (b - a).T, 4 * (a * b).T
            rise = 2 * np.sin(angle * (1 + t) / 2) * np.sin(angle * (1 - t) / 2)
            offset = (np.sin(angle * t) + 1j * rise) / np.sin(angle) - t
            points[bent] += (
                self.chords[bent, side, None] / 2 * offset * blend / np.maximum(1 - t**2, 1e-15)
            )
        return points

    @property
    def sector_rotation(self) -> complex:
        return complex(np.exp(2j * np.pi / self.sectors))

    @cached_property
    def ends(self) -> Array:
        return self.triangles[:, SIDES]

    @cached_property
    def chords(self) -> Array:
        return np.diff(self.points[self.ends])[..., 0]

    @property
    def chord_middles(self) -> Array:
        return self.points[self.ends].mean(axis=-1)

    @cached_property
    def half_angles(self) -> Array:
        return 2 * np.arctan(2 * ((self.middles - self.chord_middles) / self.chords).imag)

    @cached_property
    def radii(self) -> Array:
        """The radii of a lattice of points in each triangle."""
        return np.abs(self.at(_LATTICE))

    @cached_property
    def edges(self) -> Array:
        """A number for each side, shared by the triangles that touch along it."""
        keys = self.ends.min(axis=-1).astype(np.int64) * len(self.points) + self.ends.max(axis=-1)
        return np.unique(keys, return_inverse=True)[1].reshape(-1, 3)

    @cached_property
    def links(self) -> Array:
        """A number for each side.

        A side on the far seam shares that of its image on the near seam.
        """
        links = self.edges.ravel().copy()
        if self.sectors > 1:
            alone = np.flatnonzero(np.bincount(links)[links] == 1)
            middles = self.middles.ravel()[alone]
            distance, image = nearest_points(middles, middles / self.sector_rotation)
            seam = distance < 1e-4 * np.abs(self.chords.ravel()[alone])
            # With two sectors each seam is the other's image; the far one has the plate behind it.
            seam &= (self.points[self.triangles.ravel()[alone]] / middles).imag < 0
            links[alone[seam]] = links[alone[image[seam]]]
        return links.reshape(-1, 3)

    @property
    def on_far_seam(self) -> Array:
        """The sides on the far seam."""
        return self.links != self.edges

    @cached_property
    def pairs(self) -> Array:
        """Flat indices of the sides that meet, as two rows; a far-seam side comes first."""
        order = np.lexsort((~self.on_far_seam.ravel(), self.links.ravel()))
        meets = np.flatnonzero(np.diff(self.links.ravel()[order]) == 0)
        return np.array([order[meets], order[meets + 1]])

    @property
    def on_boundary(self) -> Array:
        return np.bincount(self.links.ravel())[self.links] == 1

    def pieces(self, across_collar: bool = True) -> Array:
        """For each triangle, the number of the piece to which it is joined by sides."""
        from scipy.sparse.csgraph import connected_components

        first, second = self.pairs[:, across_collar | (self.tags.ravel()[self.pairs[0]] != COLLAR)]
        size = len(self.triangles)
        graph = coo_matrix((np.ones(len(first)), (first // 3, second // 3)), (size, size))
        return connected_components(graph, directed=False)[1]

    @cached_property
    def folded(self) -> Array:
        """The triangles that a curved side turns inside out, or nearly."""
        inside = 0.98 * _LATTICE + 0.02 / 3
        base = self.at(inside)
        along, across = (
            (self.at(inside + 1e-5 * np.array(d)) - base) / 1e-5 for d in ([-1, 1, 0], [-1, 0, 1])
        )
        straight = cross(self.chords[:, 2], self.chords[:, 1])
        return (cross(along, across) * np.sign(straight)[:, None]).min(axis=1) < _FOLDED * np.abs(
            straight
        )

    def unfolded(self) -> "PlateMesh":
        """The mesh with the inner sides of folded triangles straightened. The outline stays."""
        if not self.folded.any():
            return self
        bad = np.isin(self.links, self.links[self.folded]) & ~self.on_boundary & (self.tags == 0)
        return replace(self, middles=np.where(bad, self.chord_middles, self.middles))

    def has_sharp_notch(self) -> bool:
        """Whether a re-entrant corner, or the end of a clamp, makes the solution singular."""
        return bool(len(self.singular_points(_NOTCH * np.pi)))

    def singular_points(self, widest: float) -> Array:
        """The ends of a clamp, and the corners whose inner angle exceeds `widest`, in rad."""
        plate = self.outside_collar()
        corners = np.eye(3)
        base = plate.at(corners)
        first, second = (
            plate.at(corners + 1e-6 * (np.roll(corners, k, 0) - corners)) - base for k in (1, 2)
        )
        angle = np.bincount(plate.triangles.ravel(), np.abs(np.angle(first / second)).ravel())
        free, fixed = (
            plate.ends[mask]
            for mask in (plate.on_boundary & (plate.tags != COLLAR), plate.tags == COLLAR)
        )
        outline = plate.ends[plate.on_boundary]
        notches = outline[angle[outline] > widest]
        return plate.points[np.union1d(notches, np.intersect1d(free, fixed))]


def nearest_points(points: Array, targets: Array) -> tuple[Array, Array]:
    """For each target, the distance to the nearest of `points`, and its index."""
    from scipy.spatial import KDTree

    return KDTree(np.c_[points.real, points.imag]).query(np.c_[targets.real, targets.imag])


def mesh_of(
    points: Array, triangles: Array, middles: Array | None = None, sectors: int = 1
) -> PlateMesh:
    """A mesh with no tags; straight-sided unless `middles` are given."""
    middles = points[triangles[:, SIDES]].mean(axis=-1) if middles is None else middles
    untagged, free = np.zeros(triangles.shape, dtype=int), np.zeros(len(triangles), dtype=bool)
    return PlateMesh(
        points=points,
        triangles=triangles,
        middles=middles,
        tags=untagged,
        under_collar=free,
        sectors=sectors,
    ).tidied()


def on_circle(mesh: PlateMesh, radius: float, tolerance: float = 1e-6) -> Array:
    """The sides with both ends on a circle."""
    return np.abs(np.abs(mesh.points[mesh.ends]) - radius).max(axis=-1) < tolerance * radius
