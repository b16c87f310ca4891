"""Running tasks here, in local processes or on a Dask cluster, a bounded number at a time."""

import os
import pickle
import signal
import sys
import threading
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager, suppress
from functools import lru_cache
from itertools import islice
from multiprocessing.connection import Connection
from typing import Any

from ...model import PlatecheckError
from ...model.messages import Message
from .cluster import OtherVersion, Outcome, Submit, Task, cluster, pickled_whole, refuse_version

_WINDOWS_JOBS = 61  # Windows waits on 63 handles at most, and a pool has two of its own.


def run_tasks(
    function: Callable[[Task], Outcome], tasks: Iterable[Task], jobs: int, scheduler: str | None
) -> Generator[tuple[Task, Outcome | BaseException], None, None]:
    """Each task with its result, or with the error that stopped its worker, as they finish.

    Closing the generator stops the workers.
    """
    if jobs == 1 and not scheduler:
        yield from ((task, function(task)) for task in tasks)
        return
    remaining = iter(tasks)
    running: dict[Future[Outcome], Task] = {}
    workers = cluster(function, scheduler) if scheduler else _processes(function, jobs)
    with workers as (submit, window):
        while True:
            for task in islice(remaining, window - len(running)):
                running[submit(task)] = task
            if not running:
                return
            # On Windows, Ctrl-C does not break a wait that has no timeout.
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                if future.cancelled() or isinstance(future.exception(), BrokenExecutor):
                    raise PlatecheckError(Message.error("sweep.workers_lost"))
                outcome = future.exception() or future.result()
                if isinstance(outcome, OtherVersion):
                    refuse_version(*outcome.args)
                yield running.pop(future), outcome


@contextmanager
def _processes(
    function: Callable[[Task], Outcome], jobs: int
) -> Iterator[tuple[Submit[Task, Outcome], int]]:
    """Each worker watches a pipe, which closes when we give up and also if we are killed."""
    from concurrent.futures import ProcessPoolExecutor

    from loky.backend import get_context

    jobs = min(jobs, _WINDOWS_JOBS) if sys.platform == "win32" else jobs
    pickled = pickled_whole(function)
    context = get_context("loky")  # Unlike "spawn", it does not run the caller's script again.
    watched, ours = context.Pipe(duplex=False)
    pool = ProcessPoolExecutor(jobs, context, _start_worker, (watched,))

    def submit(task: Task) -> Future[Outcome]:
        with _interrupts_deferred():
            return pool.submit(_run_pickled, pickled, task)

    with watched, ours:
        try:
            yield submit, 4 * jobs
        except BaseException:
            ours.close()
            raise
        finally:
            pool.shutdown(cancel_futures=True)


def _run_pickled(function: bytes, task: object) -> Any:
    return _unpickled(function)(task)


_unpickled = lru_cache(maxsize=1)(pickle.loads)


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """A worker that starts meanwhile inherits the mask, so Ctrl-C cannot break its imports."""
    if not hasattr(signal, "pthread_sigmask"):
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _start_worker(pipe: Connection) -> None:
    from ...meshes.gmsh_process import stop_gmsh
    from ...methods.calculix.process import abandon_runs

    def leave() -> None:
        try:
            abandon_runs()
            stop_gmsh()
        finally:
            os._exit(1)

    def watch() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        leave()

    sys.stdout = sys.stderr  # What a user's function prints must not get into the JSON.
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # The parent process handles Ctrl-C.
    signal.signal(signal.SIGTERM, lambda *_: threading.Thread(target=leave).start())
    threading.Thread(target=watch, daemon=True).start()
