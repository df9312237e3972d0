"""Announcing and timing the stages of a run."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from time import perf_counter

from threadpoolctl import ThreadpoolController

from rodfea.errors import AnalysisError

Progress = Callable[[str], None]


@dataclass(frozen=True)
class Stages:
    """Tells the user what is going on, and keeps the time that each stage takes."""

    progress: Progress | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    @contextmanager
    def __call__(self, name: str, message: str = "") -> Iterator[None]:
        """Run a stage. NumPy's BLAS gets one thread, as its idle ones would starve PARDISO's."""
        if self.progress and message:
            self.progress(message)
        start = perf_counter()
        try:
            with ThreadpoolController().select(internal_api="openblas").limit(limits=1):
                yield
        except MemoryError as error:
            raise AnalysisError("out of memory; try a larger mesh.size_mm") from error
        self.seconds[name] = self.seconds.get(name, 0) + perf_counter() - start
