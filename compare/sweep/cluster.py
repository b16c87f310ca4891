"""A Dask cluster, whose workers may have other files and another platecheck than ours."""

import os
import tempfile
import zlib
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NoReturn, TypeVar

from ... import __version__
from ...meshes.readers.formats import files_of
from ...model import InputError, ceilings
from ...model.errors import Argument
from ...model.io.files import read_bytes
from ...model.messages import Message

Task = TypeVar("Task")
Outcome = TypeVar("Outcome")
Submit = Callable[[Task], Future[Outcome]]
OtherVersion = ImportError  # built in, so that any worker can raise it; its text is the version
WAIT_SECONDS = 15  # for a first worker, which may have been started along with the scheduler


@contextmanager
def cluster(
    function: Callable[[Task], Outcome], address: str
) -> Iterator[tuple[Submit[Task, Outcome], int]]:
    """A way to submit a task, and how many to keep submitted."""
    with _client(address) as client:
        try:
            client.wait_for_workers(1, timeout=WAIT_SECONDS)
        except TimeoutError:
            problem = Message.error("sweep.no_workers", address=address)
            raise InputError(Argument("scheduler"), problem) from None
        version_there, run = _for_workers(function)
        for found in set(client.run(version_there).values()) - {__version__}:
            refuse_version(found)
        executor, threads = client.get_executor(pure=False), sum(client.nthreads().values())
        yield (lambda task: executor.submit(run, task)), 4 * max(threads, 2)


def _client(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(Argument("scheduler"), Message.error("sweep.needs_dask")) from None
    try:
        return Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        problem = Message.error("sweep.no_scheduler", address=address)
        raise InputError(Argument("scheduler"), problem) from None


def pickled_whole(function: Callable[[Task], Outcome]) -> bytes:
    """The function pickled with its code, as a worker cannot import a notebook's functions."""
    import cloudpickle

    try:
        return cloudpickle.dumps(function)
    except Exception as error:  # Each kind of object raises its own kind of error.
        problem = Message.error("sweep.cannot_send", reason=str(error))
        raise InputError(Argument("methods"), problem) from None


def _for_workers(
    function: Callable[[Task], Outcome],
) -> tuple[Callable[[], str], Callable[[Task], Outcome]]:
    """Two local functions, which are sent with their code and so need no platecheck to load."""
    import cloudpickle

    pickled, ours = pickled_whole(function), __version__

    def version_there() -> str:
        try:
            return __import__("platecheck").__version__
        except ImportError:
            return "missing"

    def run(task: Task) -> Outcome:
        if (found := version_there()) != ours:  # This worker joined after the first check.
            raise OtherVersion(found)
        return cloudpickle.loads(pickled)(task)

    return version_there, run


def refuse_version(found: str, *_: object) -> NoReturn:
    raise InputError(
        Argument("scheduler"),
        Message.error("sweep.other_version", found=found, ours=__version__),
    )


@dataclass(frozen=True)
class PackedMesh:
    """The content of a mesh file and of the files that it includes, the mesh file first."""

    files: dict[str, bytes]  # compressed, by their paths from a common folder

    @classmethod
    def of(cls, path: Path) -> "PackedMesh":
        paths = [os.path.abspath(file) for file in files_of(path)]
        root = os.path.commonpath([os.path.dirname(file) for file in paths])
        contents = (read_bytes(Path(file), ceilings.MESH_FILE_BYTES) for file in paths)
        names = (Path(file).relative_to(root).as_posix() for file in paths)
        return cls({name: zlib.compress(data, 1) for name, data in zip(names, contents)})

    @contextmanager
    def unpacked(self) -> Iterator[Path]:
        with tempfile.TemporaryDirectory(prefix="platecheck-") as folder:
            for name, data in self.files.items():
                Path(folder, name).parent.mkdir(parents=True, exist_ok=True)
                Path(folder, name).write_bytes(zlib.decompress(data))
            yield Path(folder, next(iter(self.files)))
