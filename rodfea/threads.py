"""Sharing array work between the cores."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from typing import TypeVar

import psutil
from threadpoolctl import ThreadpoolController

Item = TypeVar("Item")
Answer = TypeVar("Answer")
_MOST_THREADS = 4
"""Beyond this the work waits on memory, not on cores."""
_THREAD = threading.local()


def cores() -> int:
    """Return the cores that this process may use, which OMP_NUM_THREADS can lower."""
    count = psutil.cpu_count(logical=False) or os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):
        count = min(count, len(os.sched_getaffinity(0)))
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return min(count, int(asked)) if asked.isdecimal() and int(asked) else count


@contextmanager
def side_by_side() -> Iterator[ThreadPoolExecutor]:
    """Give threads for separate jobs, and share the cores between their numerical libraries.

    This pays where the work is in NumPy, SciPy or a solver, which release the interpreter's lock.
    Wait for the jobs within the `with` block, since they may add more.
    """
    count = min(cores(), _MOST_THREADS)
    mkl = ThreadpoolController().select(internal_api="mkl")
    # MKL's limit holds for one thread, or in older versions for all until it is put back.
    share = partial(mkl.limit, limits=cores() // count)

    def start() -> None:
        share()
        _THREAD.pool = pool

    with share(), ThreadPoolExecutor(count, initializer=start) as pool:
        yield pool


def in_parallel(work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """Map in threads. Within a job of `side_by_side`, only its idle threads help."""
    if (pool := getattr(_THREAD, "pool", None)) is None:
        with side_by_side() as pool:
            return list(pool.map(work, items))
    offered = [(item, pool.submit(work, item)) for item in items]
    own = {number: work(item) for number, (item, job) in enumerate(offered) if job.cancel()}
    return [own[n] if n in own else job.result() for n, (_, job) in enumerate(offered)]
