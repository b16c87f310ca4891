"""Writing a CalculiX deck, in the keywords that it shares with Abaqus. Units are SI."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...meshes.triangles import COLLAR, RIM
from ...model.schema import Array
from .shells import SIDES, Shells

_OFFSET = 1e4  # Keeps every working temperature far from the initial temperature of zero.
_STEP = 1e-3  # A larger relative change of thickness within 1e-6 of the radius is a step.


def row(*values: object) -> str:
    """One line of data. CalculiX reads only twenty characters of each number."""
    return ", ".join(f"{v:.11e}" if isinstance(v, float) else str(v) for v in values)


def members(keyword: str, name: str, indices: Iterable[int]) -> Iterator[str]:
    """The lines that define a set of nodes or of elements."""
    yield f"*{keyword}, {keyword}={name}"
    yield from (f"{i + 1}," for i in indices)


def deck(shells: Shells, modes: int, for_users: bool = False) -> str:
    """A deck `for_users` also saves the mode shapes for a viewer, and has NLGEOM on its preload.

    Abaqus carries stress into a frequency step only from a step with NLGEOM. CalculiX does not need
    NLGEOM, and without it solves the same linear prestress as platecheck's own methods.
    """
    case = shells.case
    title = "".join(c if " " <= c <= "~" else " " for c in case.title)[:100]
    lines = [
        "*HEADING",
        f"platecheck model: {title}",
        "*NODE, NSET=NALL",
        *(row(i + 1, z.real, z.imag, 0.0) for i, z in enumerate(shells.points)),
        "*ELEMENT, TYPE=S8R, ELSET=EALL",
        *(row(i + 1, *quad) for i, quad in enumerate(shells.quads + 1)),
        *_sections(shells),
        *_supports(shells),
        *(_static_step(shells, nlgeom=for_users) if case.is_loaded else ()),
        "*STEP, PERTURBATION" if case.is_loaded else "*STEP",
        "*FREQUENCY",
        str(modes),
        "*NODE PRINT, NSET=NALL",
        "U",
        *(("*NODE FILE", "U") if for_users else ()),
        "*END STEP",
    ]
    return "\n".join(lines) + "\n"


def _permanent_strain(shells: Shells) -> tuple[Array, Array]:
    """The strain of tensioning in two parts: constant in each element, and continuous by node."""
    case = shells.case

    def jumps(r: Array) -> Array:
        total = np.zeros(r.shape)
        for band in case.tensioning:
            start, end = band.strain(np.array([band.from_radius, band.to_radius * (1 - 1e-13)]))
            total += start * (r >= band.from_radius) - end * (r >= band.to_radius)
        return total

    r = np.abs(shells.points)
    return jumps(r[shells.quads].mean(axis=1)), case.tensioning_strain(r) - jumps(r)


def _expansion(shells: Shells) -> float:
    return shells.case.material.thermal_expansion or 1e-5


def _sections(shells: Shells) -> Iterator[str]:
    """One section for each permanent strain, and for each thickness just outside a step.

    Nodal temperatures cannot jump. So each material expands by its permanent strain between the
    initial temperature and the offset, and by alpha times the rise beyond it.
    """
    case, material = shells.case, shells.case.material
    modulus, nu, _ = material.elasticity.isotropic("calculix")
    r = np.abs(shells.points)
    inside, outside = (case.disc.thickness_at(r * factor) for factor in (1 - 1e-6, 1 + 1e-6))
    middle = r[shells.quads].mean(axis=1)
    on_step = np.abs(outside / inside - 1) > _STEP
    past_step = (on_step[shells.quads] & (r[shells.quads] < middle[:, None])).any(axis=1)
    fixed = np.where(past_step | case.disc.is_uniform, case.disc.thickness_at(middle), 0)
    kinds, kind = np.unique(
        np.c_[_permanent_strain(shells)[0], fixed.round(9)], axis=0, return_inverse=True
    )
    if not case.disc.is_uniform:
        yield "*NODAL THICKNESS"
        yield from (
            row(i + 1, h)
            for i, h in enumerate(np.where(on_step, inside, case.disc.thickness_at(r)).round(9))
        )
    for k, (strain, thickness) in enumerate(kinds):
        yield from members("ELSET", f"PART{k}", np.flatnonzero(kind.ravel() == k))
        yield f"*MATERIAL, NAME=MATERIAL{k}"
        yield from ("*ELASTIC", row(float(modulus), float(nu)))
        yield from ("*DENSITY", row(float(material.density)))
        if case.heating or case.tensioning:
            yield f"*EXPANSION, TYPE=ORTHO, ZERO={_OFFSET}"
            for alpha, temperature in ((strain / _OFFSET, 0.0), (_expansion(shells), 1.0)):
                yield row(alpha, alpha, 0.0, temperature)
        section = f"*SHELL SECTION, ELSET=PART{k}, MATERIAL=MATERIAL{k}"
        yield section if thickness else f"{section}, NODAL THICKNESS"
        yield row(thickness or float(case.disc.thickness_range[0]))
    if case.heating or case.tensioning:
        yield from ("*INITIAL CONDITIONS, TYPE=TEMPERATURE", "NALL, 0.0")


def _supports(shells: Shells) -> Iterator[str]:
    disc = shells.case.disc
    for name, tag, edge in zip(("COLLAR", "RIM"), (COLLAR, RIM), disc.restraints("calculix")):
        yield from members("NSET", name, np.flatnonzero(shells.tags == tag))
        if edge.deflection or edge.slope:
            yield "*BOUNDARY"
        if edge.deflection:
            yield f"{name}, 3, 3"
        if edge.slope:
            yield f"{name}, 4, 5"
    if disc.hub_is_fixed:
        yield from ("*BOUNDARY", "COLLAR, 1, 2")
    else:  # Three restraints prevent rigid motion in the plane, and carry no load.
        collar = np.flatnonzero(shells.tags == COLLAR)
        z = shells.points[collar]
        left, right = collar[z.real.argmin()] + 1, collar[z.real.argmax()] + 1
        yield from ("*BOUNDARY", f"{left}, 1, 2", f"{right}, 2, 2")


def _static_step(shells: Shells, nlgeom: bool) -> Iterator[str]:
    case = shells.case
    yield from ("*STEP, NLGEOM" if nlgeom else "*STEP", "*STATIC")
    if case.speed:
        yield from ("*DLOAD", row("EALL", "CENTRIF", case.speed**2.0, 0, 0, 0, 0, 0, 1))
    if case.heating or case.tensioning:
        free = (case.material.thermal_expansion or 0) * shells.rise + _permanent_strain(shells)[1]
        yield "*TEMPERATURE"
        yield from (row(i + 1, t) for i, t in enumerate(_OFFSET + free / _expansion(shells)))
    if case.tensioning and case.disc.hub_is_fixed:
        yield "*BOUNDARY"
        for i in np.flatnonzero(shells.tags == COLLAR):
            u = shells.collar_shift[i]
            yield from (row(i + 1, 1, 1, u.real), row(i + 1, 2, 2, u.imag))
    inner = 0.0 if case.disc.hub_is_fixed else case.pressure.inner - shells.collar_pull
    forces = _edge_forces(shells, COLLAR, inner) + _edge_forces(shells, RIM, case.pressure.outer)
    if forces.any():
        yield "*CLOAD"
        for i in np.flatnonzero(forces):
            yield from (row(i + 1, 1, forces[i].real), row(i + 1, 2, forces[i].imag))
    yield "*END STEP"


def _edge_forces(shells: Shells, tag: int, pressure: float) -> Array:
    """The consistent nodal forces of a pressure on three-node sides."""
    sides = shells.quads[:, SIDES].reshape(-1, 3)
    sides = sides[(shells.tags[sides] == tag).all(axis=1)]
    z = shells.points[sides]
    tangents = z @ np.array([[-3, 4, -1], [-4, 0, 4], [1, -4, 3]]).T / 6
    forces = np.zeros(len(shells.points), dtype=complex)
    np.add.at(forces, sides, 1j * pressure * shells.case.disc.thickness_at(np.abs(z)) * tangents)
    return forces
