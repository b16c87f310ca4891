"""Splitting triangles, with curved sides and the seams of a sector kept."""

from dataclasses import replace

import numpy as np

from ..model.schema import Array
from .triangles import SIDES, PlateMesh

# Points 0-2 are the corners and 3-5 lie on sides 0-2. The key says which sides are split.
_CHILDREN = {
    (0, 0, 0): [(0, 1, 2)],
    (1, 0, 0): [(0, 1, 3), (0, 3, 2)],
    (1, 1, 0): [(0, 1, 3), (0, 3, 4), (4, 3, 2)],
    (1, 0, 1): [(0, 3, 2), (0, 5, 3), (5, 1, 3)],
    (1, 1, 1): [(0, 5, 4), (5, 1, 3), (4, 3, 2), (3, 4, 5)],
}


def refined(mesh: PlateMesh, marked: Array | None = None) -> PlateMesh:
    """Quarter the marked triangles, or all. Neighbours split their longest side to fit."""
    split = np.zeros(mesh.links.max() + 1, dtype=bool)
    split[mesh.links if marked is None else mesh.links[marked]] = True
    longest = mesh.links[np.arange(len(mesh.links)), np.abs(mesh.chords).argmax(axis=1)]
    while (unfit := split[mesh.links].any(axis=1) & ~split[longest]).any():
        split[longest[unfit]] = True
    return split_sides(mesh, split[mesh.links], np.full(mesh.links.shape, 0.5))


def split_sides(mesh: PlateMesh, split: Array, shares: Array) -> PlateMesh:
    """Split sides, each at its share of the way from its first end."""
    corners = np.eye(3)
    on_sides = corners[SIDES[:, 0]] + shares[..., None] * np.diff(corners[SIDES], axis=1)[:, 0]
    local = np.concatenate([np.broadcast_to(corners, on_sides.shape), on_sides], axis=1)
    numbers = np.c_[mesh.triangles, len(mesh.points) + mesh.edges]
    points = np.r_[mesh.points, np.zeros(mesh.edges.max() + 1)]
    points[numbers[:, 3:]] = mesh.at(on_sides)

    order = ((np.abs(mesh.chords) * split).argmax(axis=1)[:, None] + np.arange(3)) % 3
    pattern, order = np.take_along_axis(split, order, axis=1), np.c_[order, order + 3]
    parents, picks = [], []
    for key, children in _CHILDREN.items():
        matching = np.flatnonzero((pattern == key).all(axis=1))
        parents += [matching] * len(children)
        picks += [order[matching][:, child] for child in children]
    parent, pick = np.concatenate(parents), np.concatenate(picks)

    middles = local[parent[:, None], pick][:, SIDES].mean(axis=2)
    copies = mesh.rows(parent)
    return replace(
        copies,
        points=points,
        triangles=numbers[parent[:, None], pick],
        middles=copies.at(middles),
        tags=((middles == 0) * copies.tags[:, None, :]).sum(axis=-1),
    ).tidied()
