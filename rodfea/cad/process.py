"""Running gmsh in a process of its own, so that it cannot crash or hang its caller."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from rodfea.child import Child, ChildError

TIME_LIMIT_S = 3600.0
_MOST_JOBS = 25
"""Of one process, since OpenCASCADE does not give back all its memory."""
_REMEDY = "Try a slightly different mesh.size_mm, or slightly different dimensions."


class KeptMesher:
    """One process for all the jobs within its `with` blocks, which saves starting gmsh for each."""

    def __init__(self) -> None:
        self._child: Child | None = None
        self._jobs = 0

    def __enter__(self) -> None:
        self._before = _KEPT.set(self)

    def __exit__(self, *error: object) -> None:
        _KEPT.reset(self._before)

    def child(self) -> Child:
        """Return the process, or a new one after a failure or many jobs."""
        if not (self._child and self._child.alive and self._jobs < _MOST_JOBS):
            self._child, self._jobs = _new_child(), 0
        self._jobs += 1
        return self._child


_KEPT: ContextVar[KeptMesher | None] = ContextVar("mesher", default=None)


_SPARE: ContextVar[list[Child] | None] = ContextVar("spare", default=None)


@contextmanager
def mesher_ahead() -> Iterator[None]:
    """Start the process for the block's first job now, so that gmsh loads meanwhile."""
    child = _new_child()
    before = _SPARE.set([child])
    try:
        yield
    finally:
        _SPARE.reset(before)
        child.close()


def _new_child() -> Child:
    if spare := _SPARE.get():
        return spare.pop()
    # One thread keeps the mesh the same on every run.
    threads = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"), "1")
    return Child("rodfea.cad.serving:work", threads)


def run_in_child(
    job: str, *arguments: Any, remedy: str = _REMEDY, limit_s: float = math.inf
) -> Any:
    """Return what the function `module:name` within `rodfea.cad` gives for the arguments."""
    mesher = _KEPT.get()
    child = mesher.child() if mesher else _new_child()
    limit_s = min(limit_s, TIME_LIMIT_S)
    try:
        return child.call(job, arguments, remedy).result(limit_s, keep=bool(mesher))
    except ChildError as error:
        if str(error).startswith("not finished"):
            raise ChildError(f"gmsh did not finish in {limit_s:g} s. {remedy}") from None
        raise ChildError(f"gmsh crashed or was killed ({error}). {remedy}") from None
