"""Writing into a user's folder: all the files or none, and never over an input of the run.

A hidden manifest holds the name and the digest of each file that platecheck has put there. That is
how a later run knows its own files from the user's, and from those that the user has edited.
"""

import base64
import hashlib
import json
import os
import re
import shutil
import time
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path

from ..errors import Argument, InputError, PlatecheckError
from ..messages import Message
from .files import reason_of

MANIFEST = ".platecheck-files.json"
_ABANDONED_AFTER = 24 * 3600  # seconds; a younger scratch folder may be another run's


@dataclass
class _Batch:
    folder: Path
    scratch: Path
    inputs: list[Path] = field(default_factory=list)


_open_batch = ContextVar[_Batch | None]("open_batch", default=None)


@contextmanager
def staged(
    folder: Path, inputs: Iterable[Path] = (), tidy: bool = False, adopt: Iterable[Path] = ()
) -> Iterator[Path]:
    """A scratch folder whose files move into `folder` only if all of them can.

    `inputs` are never replaced or removed. With `tidy`, the other files of earlier runs are
    removed. `adopt` lists files that this run has already written to `folder`. Inside another
    `staged` of the same folder, the files are moved when the outer one ends.
    """
    if (outer := _open_batch.get()) and outer.folder == folder:
        outer.inputs += inputs
        yield outer.scratch
        return
    if folder.exists() and not folder.is_dir():
        raise InputError(Argument("folder"), Message.error("folders.not_a_folder"), str(folder))
    # mkdtemp is not used, because on Windows the files would keep its owner-only permissions.
    batch = _Batch(folder, folder / f".partial-{uuid.uuid4().hex[:12]}", list(inputs))
    token, is_new = _open_batch.set(batch), not folder.exists()
    try:
        batch.scratch.mkdir(parents=True)
        yield batch.scratch
        _publish(batch, tidy, adopt)
    except OSError as error:
        raise PlatecheckError(
            Message.error("folders.cannot_write", folder=folder, reason=reason_of(error))
        ) from None
    finally:
        _open_batch.reset(token)
        shutil.rmtree(batch.scratch, ignore_errors=True)
        if is_new:
            with suppress(OSError):  # The folder is removed only if it is still empty.
                folder.rmdir()


def _publish(batch: _Batch, tidy: bool, adopt: Iterable[Path]) -> None:
    folder, scratch = batch.folder, batch.scratch
    written = {file.name: _digest(file) for file in sorted(scratch.iterdir())}
    for name, digest in list(written.items()):
        target = folder / name
        if target.is_dir():
            raise InputError(
                Argument("folder"), Message.error("folders.folder_in_the_way"), str(target)
            )
        if _is_among(target, batch.inputs):
            if _digest(target) != digest:
                problem = Message.error("folders.would_replace_input")
                raise InputError(Argument("folder"), problem, str(target))
            del written[name]
    own = written | {file.name: _digest(file) for file in adopt}
    # Once a file has been used as an input, it is treated as the user's own file.
    earlier = {
        name: digest
        for name, digest in _earlier_files(folder).items()
        if name not in own and not _is_among(folder / name, batch.inputs)
    }
    manifest = json.dumps(own if tidy else earlier | own, indent=1)
    (scratch / MANIFEST).write_text(manifest, encoding="utf-8")
    _exchange(batch, [*written, MANIFEST], list(earlier) if tidy else [])
    if tidy:
        _remove_abandoned_scratch(folder)


def _remove_abandoned_scratch(folder: Path) -> None:
    for scratch in folder.glob(".partial-" + "[0-9a-f]" * 12):
        with suppress(OSError):
            if time.time() - scratch.stat().st_mtime > _ABANDONED_AFTER:
                shutil.rmtree(scratch)


def _exchange(batch: _Batch, new: list[str], stale: list[str]) -> None:
    """Move the old files to a backup, and the new ones in. After any fault, undo every move."""
    folder, scratch = batch.folder, batch.scratch
    for name in new:
        with (scratch / name).open("r+b") as file:
            os.fsync(file.fileno())
    (backup := scratch / "replaced").mkdir()
    moves = [(folder / n, backup / n) for n in (*new, *stale) if os.path.lexists(folder / n)]
    moves += [(scratch / name, folder / name) for name in new]
    begun = 0
    try:
        for source, target in moves:
            begun += 1
            os.replace(source, target)
    except BaseException as error:
        for origin, moved in reversed(moves[:begun]):
            if not os.path.lexists(origin):
                os.replace(moved, origin)
        if not isinstance(error, OSError):
            raise
        raise PlatecheckError(
            Message.error(
                "folders.cannot_replace", file=folder / source.name, reason=reason_of(error)
            )
        ) from None


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _is_among(path: Path, others: Iterable[Path]) -> bool:
    """Whether `path` is the same file as one of the others, through any link or spelling."""
    return path.exists() and any(other.exists() and path.samefile(other) for other in others)


def _earlier_files(folder: Path) -> dict[str, str]:
    """The files of earlier runs that are still as they were written, with their digests."""
    try:
        has_manifest = (folder / MANIFEST).exists()
        listed = json.loads((folder / MANIFEST).read_bytes()) if has_manifest else _unlisted(folder)
        # The names come from the folder, so that no manifest can point outside it.
        files = [file for file in folder.iterdir() if file.name in listed and file.is_file()]
        return {f.name: listed[f.name] for f in files if not _has_changed(f, listed[f.name])}
    except (OSError, ValueError, TypeError, KeyError):
        return {}


def _has_changed(file: Path, digest: str) -> bool:
    try:
        return file.is_symlink() or _digest(file) != digest
    except OSError:  # Another program has the file open. Moving it will report that.
        return False


def _unlisted(folder: Path) -> dict[str, str]:
    """The files that version 0.1 wrote, with their digests. That version wrote no manifest.

    A figure is recognised because the HTML page embeds it, and a table because the JSON has its
    columns.
    """
    page, results = (folder / "report.html").read_bytes(), (folder / "results.json").read_bytes()
    if b'"platecheck_version"' not in results:
        return {}
    files = [png for png in folder.glob("*.png") if base64.b64encode(png.read_bytes()) in page]
    files += [png.with_suffix(".pdf") for png in files]
    for table in folder.glob("results-*.csv"):
        keys = re.split(rb"\r?\n", table.read_bytes(), maxsplit=1)[0].split(b",")
        if all(b'"' + key + b'"' in results for key in keys):
            files.append(table)
    finished = (folder / "results.json").stat().st_mtime
    return {
        file.name: _digest(file)
        for file in files
        if file.is_file() and abs(file.stat().st_mtime - finished) < 60
    }
