"""Abaqus input files, reduced to what meshio's reader understands."""

import io
import re
from typing import Any

import meshio

from ..model.errors import require

_SHAPES = {"3": "S3", "4": "S4", "6": "STRI65", "8": "S8R", "9": "S9R5"}


def read_abaqus(text: str) -> Any:
    mesh = meshio.abaqus.read(io.StringIO(_plain_abaqus(text)))
    for block in mesh.cells:
        if block.type == "line3":  # Abaqus lists the middle node second.
            block.data = block.data[:, [0, 2, 1]]
    return mesh


def _plain_abaqus(text: str) -> str:
    """The mesh's keywords alone, with element names and set names as meshio can read them."""
    text = re.sub(r"(?m)^\s*\*\*.*|^[ \t]+|[ \t]+$", "", text)
    kept, sets = [], []
    for block in re.split(r"(?m)^(?=\*)", re.sub(r"\n+", "\n", text)):
        head, _, body = block.partition("\n")
        keyword, *options = (part.strip() for part in head.upper().split(","))
        given = {k.strip(): v.strip(' "') for k, _, v in (o.partition("=") for o in options)}
        require(keyword != "*INCLUDE", "", "uses *INCLUDE; put the mesh in one file")
        if keyword == "*ELEMENT":
            kind = given.get("TYPE", "")
            require(
                not kind.startswith(("C3D", "SC")),
                "",
                f"has solid elements ({kind}); mesh the mid-surface",
            )
            shape = re.match(r"(?:STRI|S|CPS|CPE|M3D|R3D|DS)(\d)", kind)
            kind = _SHAPES.get(shape[1], kind) if shape else kind
            body = body.replace(",\n", ",") if body.count(",\n") < body.count("\n") - 1 else body
            kept.append(f"*ELEMENT,TYPE={kind}\n{body}")
        elif keyword == "*NODE":
            kept.insert(0, body)
        for name in {"NSET", "ELSET"} & given.keys():
            if keyword in ("*NODE", "*ELEMENT"):
                members = "".join(f"{row.partition(',')[0]}\n" for row in body.splitlines())
                sets.append(f"*{name},{name}={given[name]}\n{members}")
            elif keyword == f"*{name}" and not re.search("[A-Za-z]", body):
                sets.append(
                    f"*{name},{name}={given[name]}{',GENERATE' * ('GENERATE' in given)}\n{body}"
                )
    nodes = "".join(part for part in kept if not part.startswith("*"))
    elements = [part for part in kept if part.startswith("*")]
    numbered = [re.sub("=", f"={i}:", part, count=1) for i, part in enumerate(sets)]
    return "".join(part.rstrip() + "\n" for part in ["*NODE\n" + nodes, *elements, *numbered])
