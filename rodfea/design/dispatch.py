"""Handing designs to workers that come, go and die."""

from collections import Counter, deque
from collections.abc import Callable, Iterator, Sequence
from typing import Protocol

from rodfea.design.evaluation import Evaluation
from rodfea.design.job import Job


class Pool(Protocol):
    """Named workers, each of which solves one design at a time."""

    tries: int
    """How many workers a design may take with it before it is given up."""

    def idle(self) -> list[str]:
        """Return the workers that can take a design now."""

    def start(self, worker: str, job: Job) -> None:
        """Set an idle worker to work."""

    def finished(self) -> list[tuple[str, Evaluation]]:
        """Wait a little, and return the workers that are done. A lost one's status is `died`."""

    def close(self) -> None:
        """Abandon whatever is still running."""


def dispatch(
    pool: Pool, groups: Sequence[Sequence[int]], pack: Callable[[int], Job]
) -> Iterator[tuple[int, Evaluation]]:
    """Yield each design's number and outcome as it arrives.

    The designs of a group share a factorisation, so a worker stays with its group to the end. It
    joins another worker's only when no group is left that nobody has begun.
    """
    unbegun, begun = deque(map(deque, groups)), list[deque[int]]()
    own: dict[str, deque[int]] = {}
    running: dict[str, int] = {}
    deaths = Counter[int]()
    while running or unbegun or any(begun):
        for worker in pool.idle():
            if not own.get(worker):
                begun = [group for group in begun if group]
                if unbegun:
                    begun.append(unbegun.popleft())
                    own[worker] = begun[-1]
                elif begun:
                    own[worker] = max(begun, key=len)
                else:
                    break
            running[worker] = own[worker].popleft()
            pool.start(worker, pack(running[worker]))
        for worker, evaluation in pool.finished():
            number = running.pop(worker)
            deaths[number] += evaluation.status == "died"
            if evaluation.status == "died" and deaths[number] < pool.tries:
                unbegun.append(deque([number]))
            else:
                yield number, evaluation
