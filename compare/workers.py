"""Running tasks here, in local processes or on a Dask cluster, a bounded number at a time."""

import signal
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Executor, Future, wait
from contextlib import contextmanager
from itertools import islice
from typing import Any, TypeVar

from ..model import InputError, PlatecheckError

T = TypeVar("T")
R = TypeVar("R")


def run_tasks(
    function: Callable[[T], R], tasks: Iterable[T], jobs: int, scheduler: str | None
) -> Iterator[tuple[T, R | BaseException]]:
    """Each task with its result, or with what its worker died of, as they finish."""
    if jobs == 1 and not scheduler:
        yield from ((task, function(task)) for task in tasks)
        return
    remaining = iter(tasks)
    running: dict[Future[R], T] = {}
    with _cluster(scheduler) if scheduler else _processes(jobs) as (executor, window):
        while True:
            for task in islice(remaining, window - len(running)):
                running[executor.submit(function, task)] = task
            if not running:
                return
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                if future.cancelled() or isinstance(future.exception(), BrokenExecutor):
                    raise PlatecheckError(
                        "The sweep lost its workers. Its finished points are saved; run it again."
                    )
                yield running.pop(future), future.exception() or future.result()


def _leave_interrupts_to_the_parent() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)


@contextmanager
def _processes(jobs: int) -> Iterator[tuple[Executor, int]]:
    import multiprocessing
    from concurrent.futures import ProcessPoolExecutor

    others = set(multiprocessing.active_children())
    pool = ProcessPoolExecutor(
        jobs, multiprocessing.get_context("spawn"), _leave_interrupts_to_the_parent
    )
    try:
        yield pool, 4 * jobs
    except BaseException:
        for worker in set(multiprocessing.active_children()) - others:
            worker.terminate()
        raise
    finally:
        pool.shutdown(cancel_futures=True)


@contextmanager
def _cluster(address: str) -> Iterator[tuple[Executor, int]]:
    try:
        from distributed import Client
    except ImportError:
        mend = "run pip install distributed, or install platecheck with its [cluster] extra"
        raise InputError("--scheduler", f"needs Dask; {mend}") from None
    try:
        client: Any = Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError):
        raise InputError(
            "--scheduler", f"no Dask scheduler answers at {address}; check it"
        ) from None
    with client:
        threads = sum(client.nthreads().values())
        yield client.get_executor(pure=False), 4 * max(threads, 2)
