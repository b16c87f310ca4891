"""What a CAD program shows of a drawing: its layers, its blocks and its hidden entities.

Blocks are counted before they are expanded, so a block that is not wanted costs nothing.
"""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ...model.errors import require
from ...model.messages import Message
from ...model.schema import Array

if TYPE_CHECKING:
    from ezdxf.document import Drawing
    from ezdxf.entities import DXFGraphic

MOST_CURVES = 200_000
_DEEPEST = 32  # the most levels of blocks within blocks
_ANNOTATIONS = frozenset(
    """TEXT MTEXT ATTDEF ATTRIB RTEXT ARCALIGNEDTEXT DIMENSION ARC_DIMENSION LARGE_RADIAL_DIMENSION
    LEADER MLEADER MULTILEADER TOLERANCE ACAD_TABLE HATCH MPOLYGON SOLID TRACE POINT XLINE RAY
    IMAGE WIPEOUT OLEFRAME OLE2FRAME PDFUNDERLAY DWFUNDERLAY DGNUNDERLAY VIEWPORT LIGHT
    SEQEND""".split()
)
_MARK_BLOCK = re.compile(r"cent(er|re)[ _-]?(mark|line)", re.IGNORECASE)
# Drawing standards keep these chain lines for axes and pitch circles.
_CHAIN_LINE = re.compile(r"center|centre|dashdot|acad_iso0[48]w", re.IGNORECASE)


class Role(Enum):
    DRAWN = auto()
    INVISIBLE = auto()
    LAYER_OFF = auto()  # on a layer that is off or frozen, and that the case does not name
    CENTRE_MARK = auto()
    ANNOTATION = auto()


class Place(NamedTuple):
    """The layer on which an entity is shown, and whether it is shown as a part of the shape."""

    layer: str
    role: Role
    hidden_by: str = ""  # the layer that is off or frozen; in a block it may not be `layer`


class Placed(NamedTuple):
    entity: "DXFGraphic"
    matrix: Array  # 4 x 4; it takes a row (x, y, z, 1) from the entity's block to the model space


_MODEL_SPACE = Place("0", Role.DRAWN)


class Scene:
    """The model space of a drawing. `layer` is the case's list of layers, if it gives one."""

    def __init__(self, document: "Drawing", layer: str | None) -> None:
        self._document = document
        self._named = [name.strip().lower() for name in layer.split(",")] if layer else []
        self._styles = {_name(own.dxf.name).lower(): own for own in document.layers}
        self._spellings: dict[str, str] = {}
        self._blocks: dict[tuple[str, Place], Counter[Place]] = {}
        self._open: list[str] = []  # the blocks that are being counted
        self._unresolved: set[str] = set()
        self.counts = self._count(document.modelspace(), _MODEL_SPACE)
        self.layers = self._chosen_layers()

    def is_used(self, place: Place) -> bool:
        return place.role is Role.DRAWN and place.layer in self.layers

    def used(self) -> Iterator[Placed]:
        """The entities of the outline. A block that cannot be resolved is among them."""
        count = sum(n for place, n in self.counts.items() if self.is_used(place))
        require(count <= MOST_CURVES, "", "dxf.too_many_curves", count=count, most=MOST_CURVES)
        return self._walk(self._document.modelspace(), _MODEL_SPACE, np.eye(4), self.is_used)

    def ignored(self, most: int) -> Iterator[Placed]:
        """The other curves, from as many layers as stay within `most` curves."""
        wanted = set()
        for place, count in reversed(self.counts.most_common()):
            if not self.is_used(place) and place.role is not Role.ANNOTATION and count <= most:
                wanted.add(place)
                most -= count
        return self._walk(self._document.modelspace(), _MODEL_SPACE, np.eye(4), wanted.__contains__)

    def left_out(self, marks: int) -> Iterator[Message]:
        """What is ignored. `marks` counts the lines that were found to be centre marks by shape."""
        totals = Counter({Role.CENTRE_MARK: marks})
        for place, count in self.counts.items():
            totals[place.role] += count
        if others := [name for name in self._layers_with(Role.DRAWN) if name not in self.layers]:
            yield Message.note("dxf.other_layers", layers=others)
        if off := self._hiding_layers():
            yield Message.note("dxf.layers_off", layers=off)
        if totals[Role.INVISIBLE]:
            yield Message.note("dxf.invisible", count=totals[Role.INVISIBLE])
        if totals[Role.CENTRE_MARK]:
            yield Message.note("dxf.centre_marks", count=totals[Role.CENTRE_MARK])
        if totals[Role.ANNOTATION]:
            yield Message.note("dxf.annotations", count=totals[Role.ANNOTATION])

    def _layers_with(self, *roles: Role) -> list[str]:
        return list(dict.fromkeys(place.layer for place in self.counts if place.role in roles))

    def _hiding_layers(self, of: str | None = None) -> list[str]:
        """The layers that are off or frozen and that hide curves, or the curves `of` one layer."""
        hidden = (own for own in self.counts if own.hidden_by and of in (None, own.layer.lower()))
        return list(dict.fromkeys(place.hidden_by for place in hidden))

    def _chosen_layers(self) -> list[str]:
        shown, off = self._layers_with(Role.DRAWN), self._layers_with(Role.LAYER_OFF)
        for name in self._named:
            is_known = self._spellings.get(name) in shown
            if shown or off:
                others = [own for own in shown + off if own.lower() != name]
                frozen = [] if is_known else self._hiding_layers(name)
                require(not frozen, "mesh.layer", "dxf.in_frozen_block", name=name, layers=frozen)
                require(is_known, "mesh.layer", "dxf.empty_layer", name=name, layers=others)
        require(shown or not off, "mesh.layer", "dxf.all_layers_off", layers=self._hiding_layers())
        require(shown, "", "dxf.no_curves")
        is_clear = self._named or len(shown) == 1
        require(is_clear, "mesh.layer", "dxf.layer_missing", layers=shown, first=shown[0])
        return [name for name in shown if not self._named or name.lower() in self._named]

    def _place(self, entity: "DXFGraphic", parent: Place) -> Place:
        """An entity on the layer 0 of a block takes the layer of the block's reference."""
        kind, own = entity.dxftype(), _name(_attribute(entity, "layer", "0"))
        layer = parent.layer if own == "0" else own
        layer = self._spellings.setdefault(layer.lower(), layer)
        style = None if layer.lower() in self._named else self._styles.get(layer.lower())
        line_type = _attribute(entity, "linetype", "BYLAYER")
        if style is not None and line_type.upper() == "BYLAYER":
            line_type = style.dxf.linetype
        if kind in _ANNOTATIONS:
            return Place(layer, Role.ANNOTATION)
        if parent.role is not Role.DRAWN:
            return parent._replace(layer=layer)
        if _attribute(entity, "invisible", "0") != "0":
            return Place(layer, Role.INVISIBLE)
        # A frozen layer hides the whole of a block on it. One that is off hides its own curves.
        if style is not None and (style.is_frozen() or (style.is_off() and kind != "INSERT")):
            return Place(layer, Role.LAYER_OFF, layer)
        if kind == "INSERT":
            is_mark = _MARK_BLOCK.search(entity.dxf.get("name", ""))
        else:
            is_mark = _CHAIN_LINE.match(line_type)
        return Place(layer, Role.CENTRE_MARK if is_mark else Role.DRAWN)

    def _count(self, entities: Iterable["DXFGraphic"], parent: Place) -> Counter[Place]:
        counts = Counter[Place]()
        for entity in entities:
            place = self._place(entity, parent)
            if (inside := self._contents(entity, place)) is not None:
                counts.update({own: count * entity.mcount for own, count in inside.items()})
            elif entity.dxftype() in ("LWPOLYLINE", "POLYLINE"):
                counts[place] += len(entity)
            else:
                counts[place] += 1
        return +counts

    def _contents(self, entity: "DXFGraphic", place: Place) -> Counter[Place] | None:
        """The curves in one copy of a block, or None if this is no block that can be resolved."""
        if entity.dxftype() != "INSERT":
            return None
        name = entity.dxf.get("name", "")
        if name in self._open or len(self._open) >= _DEEPEST:
            self._unresolved.add(name)
        block = self._document.blocks.get(name) if name else None
        if block is None or block.block.is_xref or name in self._unresolved or _is_clipped(entity):
            return None
        if (name, place) not in self._blocks:
            self._open.append(name)
            self._blocks[name, place] = self._count(block, place)
            self._open.pop()
        return None if name in self._unresolved else self._blocks[name, place]

    def _walk(
        self,
        entities: Iterable["DXFGraphic"],
        parent: Place,
        matrix: Array,
        is_wanted: Callable[[Place], bool],
    ) -> Iterator[Placed]:
        for entity in entities:
            place = self._place(entity, parent)
            inside = self._contents(entity, place)
            if inside is None:
                if is_wanted(place):
                    yield Placed(entity, matrix)
            elif any(map(is_wanted, inside)):
                for copy in entity.multi_insert() if entity.mcount > 1 else [entity]:
                    own = np.reshape(list(copy.matrix44()), (4, 4))
                    yield from self._walk(entity.block(), place, own @ matrix, is_wanted)


def _name(text: str) -> str:
    """A name with its escapes decoded. Old releases write other alphabets as \\U+0420."""
    from ezdxf import decode_dxf_unicode

    return decode_dxf_unicode(text) if "\\U+" in text else text


def _attribute(entity: "DXFGraphic", name: str, default: str) -> str:
    """An attribute as text. An entity of a kind that ezdxf does not know has only its raw tags."""
    if hasattr(entity, "graphic_properties") and not entity.dxf.is_supported(name):
        return str(entity.graphic_properties().get(name, default))
    return str(entity.dxf.get(name, default))


def _is_clipped(reference: "DXFGraphic") -> bool:
    from ezdxf.xclip import XClip

    clip = XClip(reference)
    return bool(clip.has_clipping_path and clip.is_clipping_enabled)
