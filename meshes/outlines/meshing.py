"""Meshing the area within an outline, by Gmsh."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...model import AccuracyError, DiscCase
from ...model.messages import Message
from ...model.schema import Array
from ..follow import following
from ..gmsh_process import MeshingTimeError
from ..radial import merged
from ..sizing import ATTEMPTS, Spot, drawing_of, size_at_arc, triangles_of
from ..triangles import PlateMesh
from .arcs import along, anticlockwise, centres, half_angles

_EXTENT = (5, 0)  # the n and m of the default modes; higher modes are reached by refinement
# An element next to a short side of the outline is at most this many times as long as that side. A
# larger one would be a sliver.
_BESIDE_SHORT = 2.5
# No element is as large as this fraction of the radius, so a larger size needs no spot.
_LARGE = 0.3


def outline_mesh(case: DiscCase, loops: list[Array], more: Sequence[Spot] = ()) -> PlateMesh:
    """The loops are in m, the rim first. The mesh follows the case's circles, and has no tags.

    `more` holds further places that need small elements, in m.
    """
    radii = np.abs(along(np.concatenate(loops), np.linspace(0, 1, 5)))
    rim, bore = float(radii.max()), float(radii.min()) * (len(loops) > 1)
    wanted = [case.disc.inner_radius, *case.knots, *case.band_edges]
    circles = list(merged([0.0, rim], wanted, 1e-3 * rim)[1:-1])
    # A circle that an edge of the outline lies on is drawn already.
    on_edge = np.ptp(radii, axis=1) < 1e-3 * rim
    circles = [r for r in circles if not (np.abs(radii[on_edge, 0] - r) < 1e-3 * rim).any()]
    # Gmsh cuts circles into a face only if its holes run the same way round as its rim.
    scaled = [anticlockwise(loop) / rim for loop in loops]
    spots, failure = list(_spots(np.concatenate(scaled))), None
    spots += [(centre / rim, radius / rim, size / rim) for centre, radius, size in more]
    # As for a blade of slots and teeth, a circle that grazes the outline is cut in afterwards.
    for scale, cut_in in ATTEMPTS:
        inner = 0.0 if case.disc.is_solid else min([bore, *circles])
        drawn = np.array([inner, *(() if cut_in else circles), rim]) / rim
        drawing = drawing_of(case, rim, drawn, _EXTENT, spots, scale)
        try:
            mesh = triangles_of(drawing._replace(loops=[loop.tolist() for loop in scaled]), rim)
        except MeshingTimeError:
            raise
        except AccuracyError as error:
            failure = error
            continue
        mesh = following(mesh, circles if cut_in else [])
        if not mesh.folded.any():
            return mesh
    raise failure or AccuracyError(Message.error("meshing.sliver_in_outline"))


def _spots(arcs: Array) -> Iterator[Spot]:
    """The places where elements must be small: along tight arcs, and beside short sides."""
    chords, angles = np.abs(arcs[:, 2] - arcs[:, 0]), np.abs(half_angles(arcs))
    sizes, bent = _BESIDE_SHORT * chords, angles > 1e-3
    radii = chords[bent] / (2 * np.sin(angles[bent]))
    sizes[bent] = np.minimum(sizes[bent], list(map(size_at_arc, centres(arcs[bent]), radii)))
    for arc, chord, size in zip(arcs, chords, sizes):
        count = 1 + int(chord / size)
        for place in along(arc[None], (np.arange(count) + 0.5) / count)[0] if size < _LARGE else ():
            yield complex(place), min(float(chord), float(size)) / 2, float(size)
