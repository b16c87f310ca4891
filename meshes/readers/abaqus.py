"""Abaqus and CalculiX decks.

Numbers and names are local to their part, and only the parts that have instances are read.
"""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...model import InputError
from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array
from .keywords import Deck, Keyword, real
from .raw import Group, RawMesh, blocks, corners, indices, left_out

Member = tuple[str, int]  # an instance's name in capitals, or "" for the scope's own; and a number

_SURFACE = re.compile(r"(?:STRI|S|CPS|CPE|CPEG|M3D|SFM3D|R3D|DS|DC2D|US)(\d)")
_LINE = re.compile(r"T[23]D[23]|B[23][123]")
_SOLID = re.compile(r"D?C3D|SC\d|CSS|COH3D|F3D")
_AXISYMMETRIC = re.compile(r"D?[CSM]G?AX")
_LEFT_OUT = (
    *("MASS", "ROTARYINERTIA", "NONSTRUCTURALMASS", "SPRING", "DASHPOT", "BEAMSECTION"),
    *("COUPLING", "KINEMATICCOUPLING", "DISTRIBUTINGCOUPLING", "RIGIDBODY", "MPC", "EQUATION"),
)
_GENERATORS = ("NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "IMPORT", "PARAMETER")


@dataclass
class _Scope:
    """A part; an instance, which starts as a copy of its part; or the assembly."""

    name: str = ""
    nodes: dict[int, Array] = field(default_factory=dict)
    elements: dict[int, tuple[str, list[Member]]] = field(default_factory=dict)
    sets: dict[tuple[str, str], list[Member]] = field(default_factory=dict)  # by kind and NAME
    left_out: list[str] = field(default_factory=list)  # the keywords that are not used
    thicknesses: list[float] = field(default_factory=list)
    placing: list[list[float]] = field(default_factory=list)


def read_abaqus(path: Path) -> RawMesh:
    model = _Model()
    for keyword in Deck(path).keywords:
        try:
            model.add(keyword)
        except (ValueError, IndexError):
            raise InputError(f"*{keyword.name}", Message.error("decks.bad_line")) from None
    return model.mesh()


class _Model:
    def __init__(self) -> None:
        self.scope = self.assembly = _Scope()
        self.parts: dict[str, _Scope] = {}
        self.instances = {"": self.assembly}
        self.spelling: dict[str, str] = {}
        self.axes, self.origin, self.tied = np.eye(3), np.zeros(3), False

    def add(self, keyword: Keyword) -> None:
        name = keyword.name
        require(name not in _GENERATORS, f"*{name}", "decks.generator_keyword")
        if name in ("PART", "INSTANCE"):
            self._open(keyword)
        elif name in ("ENDPART", "ENDINSTANCE"):
            self.scope, self.axes, self.origin = self.assembly, np.eye(3), np.zeros(3)
        elif name == "SYSTEM":
            self._system([real(x) for row in keyword.rows() for x in row])
        elif name == "NODE":
            self._nodes(keyword)
        elif name == "ELEMENT":
            self._elements(keyword)
        elif name in ("NSET", "ELSET"):
            self._set(name, keyword.option(name)).extend(list(self._members(keyword)))
        elif (
            name == "SHELLSECTION" and not {"COMPOSITE", "NODALTHICKNESS"} & keyword.options.keys()
        ):
            self.scope.thicknesses += [real(row[0]) for row in keyword.rows()][:1]
        elif name in _LEFT_OUT:
            self.scope.left_out.append(f"*{name}")
        self.tied |= name == "TIE"

    def _open(self, keyword: Keyword) -> None:
        self.scope, self.axes, self.origin = _Scope(keyword.option("NAME")), np.eye(3), np.zeros(3)
        if keyword.name == "PART":
            self.parts[self.scope.name.upper()] = self.scope
            return
        part = self.parts.get(keyword.option("PART").upper())
        if part is None:
            problem = Message.error("decks.part_missing", name=keyword.option("PART"))
            raise InputError("*INSTANCE", problem)
        self.scope = self.instances[self.scope.name.upper()] = _Scope(
            name=self.scope.name,
            nodes=dict(part.nodes),
            elements=dict(part.elements),
            sets={key: list(members) for key, members in part.sets.items()},
            left_out=list(part.left_out),
            thicknesses=list(part.thicknesses),
            placing=[[real(x) for x in row] for row in keyword.rows()],
        )

    def _system(self, numbers: list[float]) -> None:
        """Set the local axes from an origin, a point on the x axis, and a point in the x-y plane.

        Axes that are not given stay global.
        """
        origin, on_x, in_plane = np.reshape([*numbers, *[0.0] * 9][:9], (3, 3))
        x = on_x - origin if len(numbers) > 3 else np.eye(3)[0]
        x = x if len(numbers) > 6 else x * [1, 1, 0]
        z = np.cross(x, in_plane - origin) if len(numbers) > 6 else np.eye(3)[2]
        require(x.any() and z.any(), "*SYSTEM", "decks.system_on_one_line")
        x, z = x / np.linalg.norm(x), z / np.linalg.norm(z)
        self.origin, self.axes = origin, np.array([x, np.cross(z, x), z])

    def _nodes(self, keyword: Keyword) -> None:
        system, numbers = keyword.option("SYSTEM").upper() or "R", []
        require(system in "RCS", "*NODE", "decks.unknown_node_system", system=system)
        for number, *fields in keyword.rows():
            x, y, z = ([real(field) for field in fields[:3]] + [0.0] * 3)[:3]
            if system == "S":  # radius, angle round z, and angle up from the x-y plane
                x, z = x * math.cos(math.radians(z)), x * math.sin(math.radians(z))
            if system != "R":
                x, y = x * math.cos(math.radians(y)), x * math.sin(math.radians(y))
            self.scope.nodes[int(number)] = self.origin + np.array([x, y, z]) @ self.axes
            numbers.append(("", int(number)))
        self._set("NSET", keyword.option("NSET")).extend(numbers)

    def _elements(self, keyword: Keyword) -> None:
        kind, numbers, fields = keyword.option("TYPE").upper(), [], list[str]()
        shape = _SURFACE.match(kind)
        size = 1 + int(shape[1]) if shape else 0
        for line, row in zip(keyword.lines, keyword.rows()):
            fields += row
            if len(fields) < size or (not shape and line.endswith(",") and _SOLID.match(kind)):
                continue  # The element continues on the next line.
            if size and len(fields) > size:
                raise ValueError
            numbers.append(("", int(fields[0])))
            self.scope.elements[int(fields[0])] = kind, [_member(x, "") for x in fields[1:] if x]
            fields = []
        if fields:
            raise ValueError
        self._set("ELSET", keyword.option("ELSET")).extend(numbers)

    def _set(self, kind: str, name: str) -> list[Member]:
        """The list of a set's members. A name that is used again adds to the same set."""
        self.spelling.setdefault(name.upper(), name)
        return self.scope.sets.setdefault((kind, name.upper()), []) if name else []

    def _members(self, keyword: Keyword) -> Iterator[Member]:
        owner = keyword.option("INSTANCE").upper()
        if keyword.name == "NSET" and keyword.option("ELSET"):
            for instance, number in self._named("ELSET", keyword.option("ELSET"), owner):
                nodes = self._scope(instance).elements.get(number, ("", []))[1]
                yield from ((own or instance, node) for own, node in nodes)
        for row in keyword.rows():
            if "GENERATE" in keyword.options:
                first, last, step = map(int, [*filter(None, row), "1"][:3])
                known = (
                    self._scope(owner).nodes
                    if keyword.name == "NSET"
                    else self._scope(owner).elements
                )
                span = range(first, last + 1, step)
                # A range may be far wider than the numbers that exist.
                yield from (
                    (owner, k)
                    for k in (span if len(span) <= 10**6 else [k for k in known if k in span])
                )
                continue
            for text in filter(None, row):
                if (
                    re.fullmatch(r"(.*\.)?\d+", text)
                    and (keyword.name, text.upper()) not in self.scope.sets
                ):
                    yield _member(text, owner)
                else:
                    yield from self._named(keyword.name, text, owner)

    def _scope(self, instance: str) -> _Scope:
        require(instance in self.instances, "*INSTANCE", "decks.instance_missing", name=instance)
        return self.instances[instance] if instance else self.scope

    def _named(self, kind: str, name: str, owner: str) -> list[Member]:
        prefix, _, rest = name.upper().partition(".")
        for instance, key in ((owner, name.upper()), ("", name.upper()), (prefix, rest)):
            if instance in self.instances and (kind, key) in self._scope(instance).sets:
                return [(own or instance, k) for own, k in self._scope(instance).sets[kind, key]]
        raise InputError(f"*{kind}", Message.error("decks.set_missing", name=name))

    def mesh(self) -> RawMesh:
        require(self.scope is self.assembly, "", "decks.ends_within_part")
        if len(self.instances) == 1 and self.parts:
            names = [part.name for part in self.parts.values()]
            # Such a file is a part that is meant to be included in an assembly.
            require(len(self.parts) == 1, "", "decks.no_instance", parts=names)
            self.instances |= self.parts
        keys = [(name, number) for name, scope in self.instances.items() for number in scope.nodes]
        points = np.concatenate([_placed(scope) for scope in self.instances.values()])
        index = dict(zip(keys, range(len(keys))))
        surfaces, lines, others = self._sorted_elements(index)
        owners = list(dict.fromkeys(name for name, _ in surfaces))
        notes = left_out(
            [*others, *(x for scope in self.instances.values() for x in scope.left_out)]
        )
        if self.tied and len(owners) > 1:
            index = _joined(points, keys, {i for cell in surfaces.values() for i in cell})
            surfaces, lines, _ = self._sorted_elements(index)
            notes += (Message.note("decks.instances_joined"),)
        return RawMesh(
            points=points,
            cells=blocks(surfaces.values()),
            groups=self._groups(index, surfaces, lines),
            notes=notes,
            parts=tuple(self.instances[name].name for name in owners if name),
            moved=any(
                np.any(self.instances[name].placing[:1]) or len(self.instances[name].placing) > 1
                for name in owners
            ),
            thicknesses=tuple(h for name in owners for h in self.instances[name].thicknesses),
        )

    def _sorted_elements(
        self, index: dict[Member, int]
    ) -> tuple[dict[Member, list[int]], dict[Member, list[int]], list[Message]]:
        """The surface cells, the end nodes of lines, and a description of each other element."""
        surfaces, lines, others = {}, {}, []
        kinds = {kind for scope in self.instances.values() for kind, _ in scope.elements.values()}
        # Rigid cells belong to a collar or a tool. But meshio writes a plate as rigid cells, so
        # they count if there are no others.
        has_shells = any(_SURFACE.match(kind) and not kind.startswith("R3D") for kind in kinds)
        for name, scope in self.instances.items():
            for kind in {kind for kind, _ in scope.elements.values()}:
                which = _elements_named(kind, scope)
                require(not _SOLID.match(kind), "", "decks.solid_elements", elements=which)
                require(not _AXISYMMETRIC.match(kind), "", "decks.axisymmetric", elements=which)
            for number, (kind, members) in scope.elements.items():
                nodes = ((own or name, node) for own, node in members)
                if _SURFACE.match(kind) and not (has_shells and kind.startswith("R3D")):
                    surfaces[name, number] = indices(nodes, index, number)
                    continue
                if _LINE.match(kind):
                    ends = indices(nodes, index, number)
                    lines[name, number] = [ends[0], ends[-1]]
                if not kind.startswith("T"):  # Meshers mark edges with trusses.
                    others.append(_elements_named(kind, scope))
        return surfaces, lines, others

    def _groups(
        self,
        index: dict[Member, int],
        surfaces: dict[Member, list[int]],
        lines: dict[Member, list[int]],
    ) -> dict[str, Group]:
        """The sets as groups.

        An instance's set is named Instance.Set. It also has its bare name, unless the assembly has
        a set of that name.
        """
        groups: dict[str, Group] = {}
        taken = {name for _, name in self.assembly.sets}
        for instance, scope in self.instances.items():
            for (kind, name), members in scope.sets.items():
                keys, spelt = [(own or instance, k) for own, k in members], self.spelling[name]
                names = [] if instance and name in taken else [spelt]
                if instance:
                    names.append(f"{scope.name}.{spelt}")
                for group in (groups.setdefault(each, Group()) for each in names):
                    if kind == "NSET":
                        group.nodes.append(
                            np.array([index[k] for k in keys if k in index], dtype=int)
                        )
                    else:
                        group.cells.extend(
                            blocks(corners(surfaces[k]) for k in keys if k in surfaces)
                        )
                        group.lines.extend(blocks(lines[k] for k in keys if k in lines))
        return groups


def _elements_named(kind: str, scope: _Scope) -> Message:
    if scope.name:
        return Message.note("decks.elements_in_instance", kind=kind, instance=scope.name)
    return Message.note("decks.elements", kind=kind)


def _member(text: str, owner: str) -> Member:
    instance, _, number = text.rpartition(".")
    return instance.upper() or owner, int(number)


def _placed(scope: _Scope) -> Array:
    """An instance's points, translated and then rotated about the line through two points."""
    from scipy.spatial.transform import Rotation

    points = np.reshape(list(scope.nodes.values()), (-1, 3))
    for line in scope.placing:
        if len(line) <= 3:
            points = points + [*line, 0.0, 0.0][:3]
            continue
        axis = np.subtract(line[3:6], line[:3]) if len(line) == 7 else np.zeros(3)
        require(axis.any(), "*INSTANCE", "decks.no_rotation_axis", instance=scope.name)
        rotation = Rotation.from_rotvec(np.radians(line[6]) * axis / np.linalg.norm(axis))
        points = rotation.apply(points - line[:3]) + line[:3]
    return points


def _joined(points: Array, keys: list[Member], used: set[int]) -> dict[Member, int]:
    """Each node's index. Coincident nodes of different instances share one index."""
    from scipy.spatial import KDTree

    target, order = list(range(len(keys))), sorted(used)
    close = KDTree(points[order]).query_pairs(1e-5 * np.ptp(points[order], axis=0).max())
    for a, b in sorted((order[i], order[j]) for i, j in close):
        if keys[a][0] != keys[b][0]:
            target[b] = target[a]
    return dict(zip(keys, target))
