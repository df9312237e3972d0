"""The workers of an existing Dask cluster.

Each design is pinned to one worker, and the sweep moves it if that worker is lost. Left to Dask,
designs would share a worker's memory, miss its factorisation, and be blamed for each other's crash.
"""

import re
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

from rodfea import __version__
from rodfea.design.evaluation import Evaluation
from rodfea.design.job import Job
from rodfea.errors import AnalysisError, InputError

CONNECT_S, PATIENCE_S = 10.0, 120.0
"""How long to wait for the scheduler, and for a worker when it has none."""
_POLL_S = 0.25
_RESUME = "Finished rows are kept: run the same command again to go on"
_ONE_AT_A_TIME = threading.Lock()


class ClusterPool:
    """A `Pool` of whichever workers a scheduler has."""

    tries = 2

    def __init__(self, address: str) -> None:
        try:
            from distributed import Client
        except ImportError:
            raise InputError(
                '--scheduler: needs Dask; install it with: pip install "rodfea[cluster]"'
            ) from None
        if not re.fullmatch(r"\S*[^\s:/]:\d+/?", address):
            raise InputError(f"--scheduler {address}: is no address; write tcp://HOST:PORT")
        try:
            self._client = Client(address, timeout=CONNECT_S, set_as_default=False)
        except ValueError as error:
            raise InputError(
                f"--scheduler {address}: is no address ({error}); write tcp://HOST:PORT"
            ) from error
        except (OSError, RuntimeError) as error:
            raise AnalysisError(
                f"--scheduler {address}: no Dask scheduler answers there; check the address, or "
                "start one with `dask scheduler`"
            ) from error
        self._address, self._futures = address, dict[str, Any]()
        self._last_seen = time.monotonic()

    def _workers(self) -> list[str]:
        try:
            workers = list(self._client.nthreads())
        except Exception as error:  # A closed client raises one kind or another, by its state.
            raise AnalysisError(f"the scheduler at {self._address} was lost. {_RESUME}") from error
        if workers:
            self._last_seen = time.monotonic()
        elif time.monotonic() - self._last_seen > PATIENCE_S:
            raise AnalysisError(
                f"the scheduler at {self._address} has had no worker for {PATIENCE_S:g} s; start "
                f"some with `dask worker {self._address}`. {_RESUME}"
            )
        return workers

    def idle(self) -> list[str]:
        """See `Pool.idle`."""
        return [worker for worker in self._workers() if worker not in self._futures]

    def start(self, worker: str, job: Job) -> None:
        """See `Pool.start`."""
        self._futures[worker] = self._client.submit(
            _solve, job, __version__, workers=[worker], pure=False
        )

    def finished(self) -> list[tuple[str, Evaluation]]:
        """See `Pool.finished`."""
        time.sleep(_POLL_S)
        alive = self._workers()
        found = [(worker, self._answer(worker, worker in alive)) for worker in list(self._futures)]
        return [(worker, evaluation) for worker, evaluation in found if evaluation]

    def _answer(self, worker: str, alive: bool) -> Evaluation | None:
        from distributed import KilledWorker

        future = self._futures[worker]
        evaluation = Evaluation("died", f"{self.tries} workers died while solving it")
        if alive and not future.done():
            return None
        try:
            with suppress(KilledWorker):
                evaluation = future.result(timeout=CONNECT_S) if alive else evaluation
        except TimeoutError:
            return None
        except Exception as error:
            raise AnalysisError(
                f"the worker at {worker} cannot solve designs ({error}); the scheduler and every "
                f"worker need rodfea {__version__}. {_RESUME}"
            ) from error
        self._futures.pop(worker).cancel()
        return evaluation

    def close(self) -> None:
        """See `Pool.close`."""
        self._client.close()


def _solve(job: Job, version: str) -> Evaluation:
    if version != __version__:
        raise AnalysisError(f"it has rodfea {__version__}")
    with _ONE_AT_A_TIME:
        return _solver()(job)


@cache
def _solver() -> Callable[[Job], Evaluation]:
    """Return a worker's own, so that its factorisation outlives a task."""
    from rodfea.design.worker import Solver

    return Solver()
