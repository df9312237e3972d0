"""Wall time and peak memory of a command, as medians."""

import json
import os
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from statistics import median
from tempfile import TemporaryFile
from threading import Event, Thread
from time import perf_counter
from typing import Any

import psutil

THREADS = min(psutil.cpu_count(logical=False) or 1, psutil.cpu_count() or 1)
Figures = dict[str, Any]


def command(*words: object, env: dict[str, str] | None = None, memory: bool = True) -> Figures:
    """Run Python; return `wall`, `output`, and `gb`, the most that it and its children held."""
    environment = os.environ | {"OMP_NUM_THREADS": str(THREADS)} | (env or {})
    peak, done = [0], Event()

    def watch(process: psutil.Process) -> None:
        # Finding the children takes milliseconds from the job, so it is done less often.
        while memory and not done.is_set():
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                for _ in range(10):
                    done.wait(0.05)
                    peak[0] = max(peak[0], sum(member.memory_info().rss for member in family))

    with TemporaryFile() as output:
        start = perf_counter()
        process = subprocess.Popen(
            [sys.executable, *map(str, words)], stdout=output, stderr=output, env=environment
        )
        Thread(target=watch, args=(psutil.Process(process.pid),)).start()
        status = process.wait()
        wall = perf_counter() - start
        done.set()
        output.seek(0)
        text = output.read().decode(errors="replace")
    if status:
        sys.exit(text)
    return {"wall": wall, "gb": peak[0] / 1e9, "output": text}


def job(
    name: str, case: Path, points: str = "rated", env: dict[str, str] | None = None, **keys: float
) -> Figures:
    """Run one of `benchmarks.jobs`; keywords are keys of the case with `__` for a dot."""
    overrides = json.dumps({key.replace("__", "."): value for key, value in keys.items()})
    figures = command("-m", "benchmarks.jobs", name, case, points, overrides, env=env)
    return figures | json.loads(figures["output"].splitlines()[-1])


def medians(runs: Sequence[Figures]) -> Figures:
    """Return the median of each number, and the first run's texts."""
    return {
        key: value if isinstance(value, str) else median(run[key] for run in runs)
        for key, value in runs[0].items()
    }
