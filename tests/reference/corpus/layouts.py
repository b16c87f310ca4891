"""Every layout of the corpus, with how often it is drawn. About a fifth of files have shapes."""

from functools import partial

from . import listings, shapes, tables
from .contents import SOLVER, TABLE, TAP, Layout

NUMBER, CYCLIC = ("number",), ("number", "index")


def _listing(name, suffix, write, labels=NUMBER, **more):
    return Layout(name, suffix, write, SOLVER, labels, **more)


def _mesh(name, suffix, write, labels=NUMBER, **more):
    return Layout(name, suffix, write, SOLVER, (*labels, "shape"), weight=0.6, **more)


def _tap(name, write):
    return Layout(name, ".unv", write, TAP, ("shape",), weight=0.6, stable_only=True)


def _own_tables(name, suffix, write, weight):
    columns = {
        "bare": (),
        "numbered": NUMBER,
        "n": ("n",),
        "numbered, n": ("number", "n"),
        "n and m": ("n", "m"),
        "harmonic indices": ("index",),
    }
    return [
        Layout(f"{name}, {key}", suffix, write, TABLE, labels, weight, units=tables.UNITS)
        for key, labels in columns.items()
    ]


_SECTOR = {"labels": CYCLIC, "once": False, "complex_sector": True}
_modern = partial(shapes.universal, modern=True)
LAYOUTS = (
    _listing("ansys", ".out", listings.ansys_solver),
    _listing("ansys, damped", ".out", listings.ansys_damped, weight=0.4, stable_only=True),
    _listing("ansys, sets", ".lis", listings.ansys_sets),
    _listing("ansys, cyclic sets", ".lis", listings.ansys_sets, CYCLIC),
    _listing("abaqus", ".dat", listings.abaqus),
    _listing("calculix", ".dat", listings.calculix),
    _listing("calculix, cyclic", ".dat", listings.calculix, **_SECTOR),
    _listing("nastran", ".f06", listings.nastran),
    _listing("nastran, complex", ".f06", listings.nastran_complex, weight=0.4, stable_only=True),
    Layout("comsol", ".txt", tables.comsol, TABLE),
    Layout("workbench", ".txt", tables.workbench, TABLE, NUMBER),
    Layout("solidworks", ".csv", tables.solidworks, TABLE, NUMBER, units=("rad/s",)),
    *_own_tables("csv", ".csv", tables.delimited, 1.2),
    *_own_tables("xlsx", ".xlsx", tables.workbook, 0.3),
    _mesh("frd", ".frd", shapes.frd, once=False),
    _mesh("frd, binary", ".frd", partial(shapes.frd, binary=True), once=False),
    _mesh("frd, cyclic", ".frd", partial(shapes.frd, binary=True), **_SECTOR),
    _mesh("frd, a step for each index", ".frd", partial(shapes.frd, steps=True), **_SECTOR),
    _mesh("unv 55", ".unv", shapes.universal),
    _mesh("unv 2414", ".unv", _modern),
    _mesh("vtu", ".vtu", shapes.vtu),
    _tap("unv 55, tap test", shapes.universal),
    _tap("unv 2414, tap test", _modern),
)
