"""A user's own mesh, with its clamp and rim found and the case's circles cut into it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..model import DiscCase, InputError, ceilings
from ..model.errors import require
from ..model.io.progress import tell_step
from ..model.messages import Message
from ..model.schema import Array
from .drawn import check_shape, drawn_mesh
from .follow import ON_CIRCLE, as_arcs, following
from .outlines.arcs import along
from .outlines.dxf import NEGLIGIBLE, read_dxf
from .outlines.remeshing import KEPT_WITHIN, remeshed
from .outlines.rim import with_rim
from .radial import merged
from .readers.formats import content_digest, read_raw
from .readers.raw import Group, RawMesh
from .surface import surface_of
from .triangles import COLLAR, RIM, PlateMesh, on_circle

# A side longer than this fraction of a diameter is a straight edge, not an arc.
_LONGEST_CHORD = 0.9
# The largest half-angle, in rad, of a side that represents an arc. It admits a hexagon.
_POLYGON_SIDE = 0.6
# A width that is off by this fraction means a wrong unit. Units differ by a factor of 2.5 or more,
# and no blade's teeth change its width so much.
_WRONG_UNIT = 0.3
_SAME_DIAMETER = 0.02  # allows for the difference between a nominal diameter and that over the tips
# A centred mesh is wider than this fraction of its outer diameter, even if it is a triangle.
_CENTRED = 0.8
# A piece that reaches beyond this multiple of the clamp's radius is the plate, not the hub.
_CLEAR_OF_CLAMP = 1.1


@dataclass(frozen=True, eq=False)
class Imported:
    case: DiscCase  # with the diameters that the mesh gives
    mesh: PlateMesh
    notes: tuple[Message, ...]
    misplaced: float = 0.0  # how far remeshing may have moved the outline, relative to the width


def imported_mesh(case: DiscCase, may_remesh: bool = True) -> Imported:
    """The case's mesh file or drawing, ready to be solved.

    Several steps of an analysis ask for it, so it is cached until the file's content changes.
    """
    assert case.mesh
    return _imported(case, content_digest(case.mesh.file), may_remesh)


@lru_cache(maxsize=2)
def _imported(case: DiscCase, content: bytes, may_remesh: bool) -> Imported:
    assert case.mesh
    tell_step("reading the mesh")
    raw, mesh, numbers, notes = (_drawn if case.mesh.is_drawing else _read)(case)
    disc, rim = case.disc, float(np.abs(mesh.points).max())
    mesh, rounded = (mesh, []) if case.mesh.is_drawing else _rounded(case, mesh)
    if case.mesh.clamp:
        mesh = _clamped_by_group(mesh, numbers, raw.groups, case.mesh.clamp)
    tagged, about_rim = with_rim(case, mesh)
    new_mesh = remeshed(case, tagged) if may_remesh and not case.mesh.is_drawing else None
    if new_mesh:
        before, after = len(mesh.triangles), len(new_mesh.triangles)
        notes.append(Message.note("mesh_file.remeshed", before=before, after=after))
    mesh = new_mesh or mesh
    most = ceilings.TRIANGLES
    require(len(mesh.triangles) <= most, "mesh.file", "mesh_file.too_fine_to_solve", most=most)
    circles = [*filter(None, [disc.inner_radius]), *case.knots, *case.band_edges]
    mesh = following(mesh, list(merged([0, rim], circles, 5 * ON_CIRCLE * rim)[1:-1]))
    if not case.mesh.clamp and disc.inner_diameter:
        outermost = np.abs(mesh.points[mesh.triangles]).max(axis=1)
        on_collar = on_circle(mesh, disc.inner_radius, ON_CIRCLE) & mesh.on_boundary
        mesh = _clamped(mesh, outermost < disc.inner_radius * (1 + ON_CIRCLE), on_collar)
    require(
        not mesh.under_collar.all() and (disc.inner_support.is_free or (mesh.tags == COLLAR).any()),
        "mesh.clamp",
        "mesh_file.bad_clamp",
        groups=_groups_found(raw.groups),
    )
    require(not mesh.folded.any(), "mesh.file", "mesh_file.degenerate_when_curved")
    mesh, about_rim = (mesh, about_rim) if new_mesh else with_rim(case, mesh)
    if case.mesh.is_drawing:
        notes += [*check_shape(mesh, read_dxf(case.mesh).loops), *about_rim]
    else:
        notes += [*rounded, *about_rim, *_about_polygons(mesh), *_about_thickness(case, raw)]
    measured = _measured(case, mesh)
    misplaced = KEPT_WITHIN * rim / (rim - measured.disc.inner_radius) if new_mesh else 0.0
    return Imported(measured, mesh, tuple(notes), misplaced)


def _groups_found(groups: dict[str, Group]) -> Message:
    if not groups:
        return Message.note("mesh_file.no_groups")
    return Message.note("mesh_file.groups", names=list(groups))


def _drawn(case: DiscCase) -> tuple[RawMesh, PlateMesh, Array, list[Message]]:
    """Mesh a drawing. It has no groups and no node numbers, so those are returned empty."""
    assert case.mesh
    outline = read_dxf(case.mesh)
    is_given = case.disc.inner_diameter is not None or case.disc.inner_support.is_free
    require(is_given, "disc.inner_diameter", "mesh_file.collar_missing")
    _check_size(case, along(outline.loops[0], np.linspace(0, 1, 9)).ravel())
    mesh = drawn_mesh(case, outline.loops)
    return RawMesh(np.zeros((0, 3)), [], {}), mesh, np.zeros(0), list(outline.notes)


def _read(case: DiscCase) -> tuple[RawMesh, PlateMesh, Array, list[Message]]:
    assert case.mesh
    raw, file = None, case.mesh
    try:
        raw = read_raw(file.file)
        mesh, numbers, notes = surface_of(raw, file.scale)
    except InputError as error:
        problem = error.message
        if raw and len(raw.parts) > 1:
            problem = Message.error("mesh_file.in_instances", problem=problem, parts=raw.parts)
        raise InputError(error.key, problem, error.file or str(file.file)) from None
    _check_size(case, mesh.points)
    return raw, mesh, numbers, [*raw.notes, *notes]


def _rounded(case: DiscCase, mesh: PlateMesh) -> tuple[PlateMesh, list[Message]]:
    """The mesh with its outline made round where it lies on one of the case's diameters."""
    disc, notes, before = case.disc, [], mesh
    diameters = {
        "outer_diameter": disc.outer_diameter,
        "inner_diameter": disc.inner_diameter,
        "bore_diameter": disc.bore_diameter,
    }
    for key, diameter in diameters.items():
        if not diameter:
            continue
        sides = on_circle(mesh, diameter / 2, ON_CIRCLE) & mesh.on_boundary
        polygon = _on_polygon(mesh, diameter / 2)
        if key == "outer_diameter" and (polygon & ~sides).any():
            # Refining a polygon leaves its new nodes on the chords.
            can_round = not as_arcs(mesh, sides | polygon, diameter / 2).folded.any()
            sides |= polygon & can_round
            notes.append(
                Message.note(
                    "mesh_file.rim_made_round" if can_round else "mesh_file.rim_is_polygon"
                )
            )
        elif (polygon & ~sides).any() and key == "inner_diameter" and disc.inner_support.is_free:
            notes.append(Message.note("mesh_file.bore_is_polygon"))
        mesh = as_arcs(
            mesh, sides & (np.abs(mesh.chords) < _LONGEST_CHORD * diameter), diameter / 2
        )
    free = mesh.on_boundary
    moved = max(
        np.abs(mesh.middles - before.middles)[free].max(),
        np.abs(mesh.points - before.points).max(),
    )
    if moved > 2 * NEGLIGIBLE * np.abs(mesh.points).max():
        notes.append(Message.note("dxf.rounded", distance_m=moved))
    return mesh, notes


def _on_polygon(mesh: PlateMesh, radius: float) -> Array:
    """The sides of the outline that run along chords between its corners on a circle."""
    outline = mesh.points[np.unique(mesh.ends[mesh.on_boundary])]
    corners = np.sort(np.angle(outline[np.abs(np.abs(outline) / radius - 1) < ON_CIRCLE]))
    if len(corners) < 6:
        return np.zeros(mesh.triangles.shape, dtype=bool)
    points = np.dstack([mesh.points[mesh.ends], mesh.middles])
    after = np.searchsorted(corners, np.angle(points[..., 2:]))
    around = np.r_[corners[-1] - 2 * np.pi, corners, corners[0] + 2 * np.pi]
    middle, half = (around[after + 1] + around[after]) / 2, (around[after + 1] - around[after]) / 2
    off_chord = np.abs((points * np.exp(-1j * middle)).real / radius - np.cos(half))
    return mesh.on_boundary & (off_chord < ON_CIRCLE).all(axis=-1) & (half[..., 0] < _POLYGON_SIDE)


def _about_polygons(mesh: PlateMesh) -> Iterator[Message]:
    for tag, key in ((COLLAR, "inner_diameter"), (RIM, "outer_diameter")):
        sides = mesh.tags == tag
        radii = np.abs(mesh.points[mesh.ends[sides]])
        if (
            sides.sum() > 4
            and np.ptp(radii) < 1e-3 * radii.max()
            and np.abs(mesh.half_angles[sides]).max() < 1e-6
        ):
            yield Message.note("mesh_file.edge_is_polygon", key=key)


def _about_thickness(case: DiscCase, raw: RawMesh) -> Iterator[Message]:
    assert case.mesh
    low, high = case.disc.thickness_range
    own = {h * case.mesh.scale for h in raw.thicknesses}
    if others := sorted(h for h in own if not 0.995 * low < h < 1.005 * high):
        yield Message.note("mesh_file.other_thicknesses", thicknesses_m=others)


def _check_size(case: DiscCase, points: Array) -> None:
    diameter, given = 2 * np.abs(points).max(), case.disc.outer_diameter
    width = max(np.ptp(points.real), np.ptp(points.imag))
    thinnest, thickest = case.disc.thickness_range
    require(
        abs(width / given - 1) < _WRONG_UNIT
        if given
        else 4 * thickest < width < min(30, 5e4 * thinnest),
        "mesh.unit",
        "mesh_file.wrong_unit",
        width_m=width,
        key="outer_diameter" if given else "thickness",
    )
    centred = _CENTRED * diameter < width
    require(
        centred
        or not (case.is_loaded or given or case.disc.inner_diameter or not case.disc.is_uniform),
        "mesh.file",
        "mesh_file.not_centred",
    )
    require(
        not given or abs(diameter / given - 1) < _SAME_DIAMETER,
        "disc.outer_diameter",
        "mesh_file.other_outer_diameter",
        diameter_m=diameter,
    )


def _clamped_by_group(
    mesh: PlateMesh, numbers: Array, groups: dict[str, Group], name: str
) -> PlateMesh:
    matches = [key for key in groups if key == name] or [
        k for k in groups if k.lower() == name.lower()
    ]
    require(
        matches, "mesh.clamp", "mesh_file.no_such_group", name=name, groups=_groups_found(groups)
    )
    group, corners = groups[matches[0]], numbers[mesh.triangles]
    cells = {
        frozenset(np.delete(cell, k) if len(cell) == 4 else cell)
        for block in group.cells
        for cell in block
        for k in range(len(cell))
    }
    inside = np.array([frozenset(triangle) in cells for triangle in corners])
    # Where a curve and the whole surface share a number, the curve is meant.
    inside &= not (group.lines and inside.all())
    lines = {frozenset(line) for block in group.lines for line in block}
    sides = np.array([frozenset(e) in lines for e in numbers[mesh.ends].reshape(-1, 2)]).reshape(
        -1, 3
    )
    if group.nodes and not (cells or lines):
        named = np.isin(numbers, np.concatenate([block.ravel() for block in group.nodes]))
        inside, sides = named[mesh.triangles].min(axis=1), named[mesh.ends].min(axis=-1)
        sides &= ~np.isin(mesh.edges, mesh.edges[inside])
    return _clamped(mesh, inside, sides)


def _clamped(mesh: PlateMesh, inside: Array, sides: Array) -> PlateMesh:
    """The mesh with the triangles `inside` clamped, and all that `sides` cut off from the rim."""
    outside_edges, inside_edges = mesh.edges[~inside], mesh.edges[inside]
    sides = sides | (np.isin(mesh.edges, outside_edges) & np.isin(mesh.edges, inside_edges))
    mesh = replace(mesh, tags=np.where(sides, COLLAR, mesh.tags))
    pieces, outermost = mesh.pieces(across_collar=False), mesh.radii.max(axis=1)
    collar = np.abs(mesh.middles[sides]).max(initial=0) * _CLEAR_OF_CLAMP
    beyond = np.unique(pieces[(outermost > collar) | (outermost == outermost.max())])
    return replace(mesh, under_collar=inside | ~np.isin(pieces, beyond))


def _measured(case: DiscCase, mesh: PlateMesh) -> DiscCase:
    """The case with the diameters that the mesh gives filled in."""
    disc, (low, high) = case.disc, ceilings.RADIUS_RATIOS
    outer = disc.outer_diameter or 2 * float(np.abs(mesh.points).max())
    if disc.is_solid:
        require(not (mesh.tags == COLLAR).any(), "mesh.clamp", "mesh_file.clamp_on_solid_disc")
        return replace(case, disc=replace(disc, outer_diameter=outer))
    collar = np.abs(mesh.points[mesh.ends[mesh.tags == COLLAR]])
    bore = 2 * float(np.abs(mesh.points).min())
    found = 2 * float(collar.mean()) if collar.size else bore
    named = case.mesh and case.mesh.clamp
    inner = float(np.clip(found, low * outer, high * outer))
    inner = (
        inner
        if named and abs(inner - 2 * disc.inner_radius) > 1e-3 * inner
        else disc.inner_diameter or inner
    )
    require(
        not (case.tensioning and disc.bore_diameter)
        or abs(bore / 2 / disc.bore_radius - 1) < _SAME_DIAMETER,
        "disc.bore_diameter",
        "mesh_file.other_bore",
        bore_m=bore,
    )
    bore = float(np.clip(bore, 1e-3 * inner, inner)) if mesh.under_collar.any() else inner
    return replace(
        case, disc=replace(disc, outer_diameter=outer, inner_diameter=inner, bore_diameter=bore)
    )
