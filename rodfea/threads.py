"""Sharing array work between the cores."""

import os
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
    """
    count = min(cores(), _MOST_THREADS)
    mkl = ThreadpoolController().select(internal_api="mkl")
    # MKL's limit holds for one thread, or in older versions for all until it is put back.
    share = partial(mkl.limit, limits=cores() // count)
    with share(), ThreadPoolExecutor(count, initializer=share) as pool:
        yield pool


def in_parallel(work: Callable[[Item], Answer], items: Iterable[Item]) -> list[Answer]:
    """Map in threads."""
    with side_by_side() as pool:
        return list(pool.map(work, items))
