"""An Abaqus deck as a run of keywords with their data lines, and with its includes in place."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from ...model import InputError, ceilings
from ...model.errors import require
from ...model.io.files import decode, read_bytes
from ...model.messages import Message

_DEEPEST_INCLUDE = 10


@dataclass(frozen=True)
class Keyword:
    """A keyword with its options and data lines.

    The names of the keyword and its options are in capitals, without spaces. Values are as written.
    """

    name: str
    options: dict[str, str]
    lines: list[str]

    def option(self, name: str) -> str:
        return self.options.get(name, "")

    def rows(self) -> Iterator[list[str]]:
        for line in self.lines:
            yield [field.strip().strip('"') for field in line.rstrip(", \t").split(",")]


class Deck:
    """The keywords of a deck. `files` lists the deck's own file and every included file."""

    def __init__(self, path: Path) -> None:
        self.folder, self.files, self._size = path.parent, list[Path](), 0
        self.keywords: list[Keyword] = []
        self._read(path, 0)

    def _read(self, path: Path, depth: int) -> None:
        require(depth < _DEEPEST_INCLUDE, "*INCLUDE", "decks.includes_itself", file=path.name)
        data = read_bytes(path, ceilings.MESH_FILE_BYTES)
        self.files.append(path)
        self._size += len(data)
        most = ceilings.MESH_FILE_BYTES
        require(self._size <= most, "*INCLUDE", "decks.too_large", most_bytes=most)
        lines = (line.strip() for line in decode(data, path).split("\n"))
        lines = (line for line in lines if line and not line.startswith("**"))
        for line in lines:
            if line.startswith("*"):
                self._start(line, lines, depth)
            elif self.keywords:
                self.keywords[-1].lines.append(line)

    def _start(self, line: str, following: Iterator[str], depth: int) -> None:
        after = None
        while line.endswith(",") and (after := next(following, None)):
            if not after[0].isalpha() or not re.match(
                r"[^,]*=|generate|internal|unsorted", after, re.I
            ):
                break  # The comma was stray, and this line is data or the next keyword.
            line, after = line + after, None
        name, *parts = re.findall(r'(?:[^,"]|"[^"]*")+', line[1:]) or [""]
        pairs = (part.partition("=") for part in parts)
        options = {_plain(key): value.strip().strip('"') for key, _, value in pairs}
        if _plain(name) != "INCLUDE":
            self.keywords.append(Keyword(_plain(name), options, []))
        if _plain(name) in ("INCLUDE", "NODE", "ELEMENT") and "INPUT" in options:
            self._read(self._included(options["INPUT"]), depth + 1)
        if after and after.startswith("*"):
            self._start(after, following, depth)
        elif after and self.keywords:
            self.keywords[-1].lines.append(after)

    def _included(self, name: str) -> Path:
        path = self.folder / name.replace("\\", "/")
        if re.match(r"[A-Za-z]:", name) or not path.resolve().is_relative_to(self.folder.resolve()):
            raise InputError("*INCLUDE", Message.error("decks.include_outside_folder", file=name))
        # A deck from Windows may spell the name in other letter case than the file has.
        if not path.exists() and path.parent.is_dir():
            alike = [
                other for other in path.parent.iterdir() if other.name.lower() == path.name.lower()
            ]
            return (
                self._included(str(alike[0].relative_to(self.folder)))
                if alike and alike[0] != path
                else path
            )
        return path


def _plain(word: str) -> str:
    return "".join(word.upper().split())


def real(field: str) -> float:
    """A number, which may be in one of Fortran's forms, such as 1.5D3 or 1.5+3. A blank is zero."""
    return float(re.sub(r"(?<=[\d.])(?:D|(?=[-+]))", "E", field.upper()) or 0)
