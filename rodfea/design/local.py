"""Worker processes on this machine."""

import ctypes
import gc
import multiprocessing
import os
import platform
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from threadpoolctl import threadpool_limits

from rodfea.design.evaluation import Evaluation
from rodfea.design.job import Job
from rodfea.pipeline.limits import available_bytes, meshed_share, needed_bytes
from rodfea.schema.case import Case
from rodfea.threads import cores

_USUAL_UNKNOWNS, _USUAL_ELEMENTS = 150_000, 54
"""A half model has about this many unknowns when the rod is this many elements long."""


def memory_of(case: Case) -> float:
    """Estimate, without meshing, the bytes that a worker needs for a case."""
    fineness = case.rod.rod.length_mm / case.mesh.size_mm / _USUAL_ELEMENTS
    # Coarse meshes are ruled by the surface and its fillets, fine ones by the volume.
    unknowns = _USUAL_UNKNOWNS * max(fineness**2, fineness**2.5)
    return needed_bytes(2 * unknowns * meshed_share(case))


def workers_that_fit(bytes_each: float) -> int:
    """Return how many workers the free memory holds, and at least one."""
    return max(1, int(available_bytes() // bytes_each))


class LocalPool:
    """A `Pool` of processes that share the cores. One that dies is replaced."""

    tries = 1

    def __init__(self, count: int) -> None:
        self._names, self._threads = [str(n) for n in range(count)], max(1, cores() // count)
        self._workers: dict[str, tuple[BaseProcess, Any]] = {}
        self._busy: set[str] = set()

    def idle(self) -> list[str]:
        """See `Pool.idle`."""
        return [name for name in self._names if name not in self._busy]

    def start(self, worker: str, job: Job) -> None:
        """See `Pool.start`."""
        if worker not in self._workers or not self._workers[worker][0].is_alive():
            context = multiprocessing.get_context("spawn")
            ours, theirs = context.Pipe()
            process = context.Process(target=_serve, args=(theirs, self._threads), daemon=True)
            process.start()
            theirs.close()
            self._workers[worker] = process, ours
        self._busy.add(worker)
        with suppress(OSError):  # If it has just died, `finished` finds its pipe closed.
            self._workers[worker][1].send(job)

    def finished(self) -> list[tuple[str, Evaluation]]:
        """See `Pool.finished`."""
        pipes = {self._workers[name][1]: name for name in self._busy}
        ready = [pipes[pipe] for pipe in wait(list(pipes), timeout=1)]
        self._busy.difference_update(ready)
        return [(name, self._answer(name)) for name in ready]

    def _answer(self, worker: str) -> Evaluation:
        process, pipe = self._workers[worker]
        try:
            evaluation: Evaluation = pipe.recv()
        except (EOFError, OSError):
            process.join()
            code = process.exitcode or 0
            how = f"was killed by signal {-code}" if code < 0 else f"ended with status {code}"
            return Evaluation("died", f"its worker {how}; if memory ran out, use fewer --workers")
        return evaluation

    def close(self) -> None:
        """See `Pool.close`."""
        for process, pipe in self._workers.values():
            process.kill()
            process.join()
            pipe.close()


def _serve(pipe: Connection, threads: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, daemon=True).start()
    # The variables reach the libraries that load later, the limit those that are loaded.
    os.environ.update(dict.fromkeys(("OMP_NUM_THREADS", "MKL_NUM_THREADS"), str(threads)))
    _keep_freed_memory()
    from rodfea.design.worker import Solver

    solver = Solver()
    gc.freeze()  # What the imports made is never garbage, and need not be searched for it.
    with threadpool_limits(threads), suppress(EOFError, OSError):
        while True:
            pipe.send(solver(pipe.recv()))


def _keep_freed_memory() -> None:
    """Have glibc keep what one design frees, which the next would else fault in page by page."""
    if platform.libc_ver()[0] == "glibc":
        trim_threshold, mmap_threshold, arena_max = -1, -3, -8
        for option, value in {trim_threshold: 2**30, mmap_threshold: 2**27, arena_max: 1}.items():
            ctypes.CDLL(None).mallopt(option, value)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
