"""Running a function in a process of its own, so that a native library cannot crash its caller.

`subprocess` is used rather than `multiprocessing`, which fails in notebooks and daemonic workers.
"""

import math
import os
import pickle
import pkgutil
import shutil
import subprocess
import sys
import tempfile
import threading
import weakref
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from time import monotonic, sleep
from typing import Any

from rodfea.errors import AnalysisError, InputError

_UNWRITTEN = 74
"""The status of a child that could not write its result: EX_IOERR."""


class ChildError(AnalysisError):
    """The child crashed, raised something unforeseen or ran out of time."""

    def __init__(self, message: str, *, crashed: bool = False) -> None:
        super().__init__(message)
        self.crashed = crashed
        """Whether native code ended it, without a Python exception."""


class Child:
    """A process that starts at once, imports a function and waits for a `call` of it.

    Nothing that it prints reaches the terminal. It ends with its parent, or when this object is
    closed or dropped.

    Parameters
    ----------
    function
        As `package.module:name`. Only the child imports it.
    environment
        Variables to set for the child.
    """

    def __init__(self, function: str, environment: Mapping[str, str] | None = None) -> None:
        self._folder = Path(tempfile.mkdtemp(prefix="rodfea-"))
        path = {"PYTHONPATH": os.pathsep.join(filter(None, sys.path))}
        with (self._folder / "log").open("wb") as log:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", __name__, function, str(self._folder)],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=log,
                stderr=log,
                env={**os.environ, **(environment or {}), **path},
            )
        self.close = weakref.finalize(self, _end, self._process, self._folder)

    def call(self, *arguments: Any) -> "Child":
        """Set it to work, without waiting. The arguments and the result are pickled."""
        try:
            with (self._folder / "arguments").open("wb") as file:
                pickle.dump(arguments, file, pickle.HIGHEST_PROTOCOL)
        except OSError as error:
            self.close()
            raise _unwritten(self._folder, str(error.strerror)) from error
        assert self._process.stdin is not None
        with suppress(OSError):  # If it has died already, `result` says why.
            self._process.stdin.write(b"!")
        return self

    def result(self, time_limit_s: float = math.inf, *, keep: bool = False) -> Any:
        """Wait for what the function returns; raise its `InputError` or `AnalysisError`.

        The process is closed, unless it succeeded and is to `keep` for another call.
        """
        file, deadline = self._folder / "result", monotonic() + time_limit_s
        try:
            while (status := self._process.poll()) is None and not file.exists():
                if monotonic() > deadline:
                    raise ChildError(f"not finished in {time_limit_s:g} s")
                sleep(0.01)
            if not file.exists():
                log = (self._folder / "log").read_text(encoding="utf-8", errors="replace")
                last = log.strip().splitlines()[-1:]
                if status == _UNWRITTEN:
                    raise _unwritten(self._folder, "".join(last))
                crashed = "Traceback (most recent call last)" not in log
                raise ChildError(": ".join([f"status {status}", *last]), crashed=crashed)
            result = pickle.loads(file.read_bytes())
            file.unlink()
            if isinstance(result, Exception):
                raise result
        except BaseException:
            self.close()
            raise
        if not keep:
            self.close()
        return result

    @property
    def alive(self) -> bool:
        """Whether it can still take a call."""
        return self._process.poll() is None


def _unwritten(folder: Path, cause: str) -> AnalysisError:
    return AnalysisError(
        f"a working file could not be written in {folder.parent} ({cause or 'no space'}); free "
        "some space there, or name another folder in the variable TMPDIR (TEMP on Windows)"
    )


def _end(process: "subprocess.Popen[bytes]", folder: Path) -> None:
    with process:
        process.kill()
    shutil.rmtree(folder, ignore_errors=True)


def _listen(pipe: int, called: threading.Event) -> None:
    """A byte says that the arguments are ready, and the pipe's end that the parent is gone."""
    while os.read(pipe, 1):
        called.set()
    os._exit(1)


def _work(function: str, folder: Path) -> None:
    # On Windows, a library that loads while standard input is being read would hang.
    pipe = os.dup(0)
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    called = threading.Event()
    threading.Thread(target=_listen, args=(pipe, called), daemon=True).start()
    # It is killed when it is done with: a native library's own teardown is slow, and may crash.
    while True:
        try:
            work = pkgutil.resolve_name(function)
            called.wait()
            called.clear()
            result = work(*pickle.loads((folder / "arguments").read_bytes()))
        except (AnalysisError, InputError) as error:
            result = error
        try:
            (folder / "draft").write_bytes(pickle.dumps(result))
            (folder / "draft").replace(folder / "result")
        except OSError as error:
            with suppress(OSError):
                os.write(2, f"\n{error.strerror}".encode())
            os._exit(_UNWRITTEN)
        if isinstance(result, Exception):
            os._exit(0)


if __name__ == "__main__":
    _work(sys.argv[1], Path(sys.argv[2]))
