"""Output folders that appear whole or not at all.

New contents are written to `new` in a hidden work folder beside the target. Moving the earlier
contents to `old` there is the one step that commits: before it, an interrupted write is dropped,
and after it the next call finishes the swap. A folder that cannot be renamed (the working folder,
a mount point) holds its work folder inside, and its files go through `leaving` to become `old`.
"""

import errno
import itertools
import json
import os
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

from rodfea.errors import AnalysisError, InputError

MARKER = ".rodfea.json"
"""Says that rodfea made the folder, for what, and which of its files rodfea wrote."""
RESULTS = "results"
"""The kind of a results folder."""
_FORMAT = 1
_WORK = ".rodfea-work"
_UNSEEN = {_WORK, ".DS_Store", "Thumbs.db", "desktop.ini"}


def check_target(target: Path, kind: str) -> None:
    """Raise `InputError` unless the target is absent, empty, or rodfea's own of this kind."""
    recover_folder(target)
    try:
        reason = _refusal(_real(target), kind)
    except OSError as error:
        reason = f"cannot be used ({error.strerror})"
    if reason:
        raise InputError(f"{target}: {reason}; name a new or empty folder with --out")


@contextmanager
def replacing_folder(target: Path, kind: str) -> Iterator[Path]:
    """Yield an empty folder that takes the target's place if the block ends without an error.

    Files that the user added to the target stay. One whose name is now needed gets `.kept` in it.
    `kind` is a word for the contents, such as "results" or "loads".
    """
    check_target(target, kind)
    folder = _real(target)
    beside, inside = _work_folders(folder)
    work = inside if _is_pinned(folder) else beside
    try:
        work.mkdir(parents=True, exist_ok=True)
        with _holding(work, folder) as held:
            if not held:
                raise InputError(f"{target}: another rodfea is writing here; wait or change --out")
            (work / "new").mkdir()
            yield work / "new"
            marker = {"format": _FORMAT, "kind": kind, "files": _files(work / "new")}
            (work / "new" / MARKER).write_text(json.dumps(marker, indent=1), encoding="utf-8")
            try:
                _commit(work, folder)
            except OSError as error:
                raise _set_aside(target, work, folder, error) from error
    except OSError as error:
        state = "Its earlier contents are unchanged"
        if (work / "old").exists():
            state = f"Nothing is lost: keep {work} and run the command again"
        cause = error.strerror or error
        name = f" ({Path(str(error.filename)).name})" if error.filename else ""
        raise AnalysisError(f"{target}: could not be written: {cause}{name}. {state}") from error


def recover_folder(target: Path) -> None:
    """Finish or drop a write that was killed. Call it before reading an output folder."""
    folder = _real(target)
    for work in _work_folders(folder):
        with suppress(OSError), _holding(work, folder):
            pass


def _real(target: Path) -> Path:
    return Path(os.path.realpath(os.path.expanduser(target)))  # noqa: PTH111 (never raises)


def _work_folders(folder: Path) -> tuple[Path, Path]:
    return folder.parent / f".{folder.name}{_WORK}", folder / _WORK


def _is_pinned(folder: Path) -> bool:
    """Whether renaming the folder is impossible, or would strand the user's shell."""
    return folder.exists() and (
        Path.cwd().resolve().is_relative_to(folder)
        or os.path.ismount(folder)
        or not os.access(folder.parent, os.W_OK)
    )


def _refusal(folder: Path, kind: str) -> str | None:
    existing = next(path for path in (folder, *folder.parents) if os.path.lexists(path))
    if not existing.is_dir():
        return "is not a folder" if existing == folder else f"{existing} is not a folder"
    if not os.access(existing, os.W_OK):
        return f"there is no permission to write in {existing}"
    if existing != folder or all(entry.name in _UNSEEN for entry in folder.iterdir()):
        return None
    marker = _marker(folder)
    if not isinstance(marker.get("format"), int):
        return "is not empty and was not made by rodfea, so it is left alone"
    if marker["format"] > _FORMAT:
        return f"was written by a newer rodfea (format {marker['format']}), so it is left alone"
    if marker.get("kind") != kind:
        return f"holds rodfea's {marker.get('kind')}, not {kind}, so it is left alone"
    return None


def _marker(folder: Path) -> dict[str, Any]:
    try:
        marker = json.loads((folder / MARKER).read_bytes())
    except (FileNotFoundError, ValueError):
        return {}
    return marker if isinstance(marker, dict) else {}


def _files(folder: Path) -> list[str]:
    return sorted(
        (Path(root) / name).relative_to(folder).as_posix()
        for root, _, names in os.walk(folder)
        for name in names
    )


def _own_files(folder: Path) -> list[Path]:
    """Return the listed files that are really inside the folder, and last the marker."""
    marker = _marker(folder)
    listed = set(map(str, marker["files"])) if isinstance(marker.get("files"), list) else set()
    names = [name for name in _files(folder) if name in listed]
    return [Path(name) for name in [*names, MARKER]] if marker else []


@contextmanager
def _holding(work: Path, folder: Path) -> Iterator[bool]:
    """Yield whether the work folder could be locked; if so, settle it before and after."""
    with (work / "lock").open("ab") as lock:
        if not _locked(lock):
            yield False
            return
        try:
            _settle(work, folder)
            yield True
        finally:
            _settle(work, folder)
            lock.close()
            with suppress(OSError):
                (work / "lock").unlink()
                work.rmdir()


def _locked(file: IO[bytes]) -> bool:
    """Take a lock that ends with the process. A file system without locks counts as free."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(file.fileno(), msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


def _commit(work: Path, folder: Path) -> None:
    if not folder.exists():
        (work / "old").mkdir()
    elif work.parent != folder:
        with suppress(OSError):
            shutil.copymode(folder, work / "new")
        folder.rename(work / "old")
    else:
        (work / "leaving").mkdir()
        own = _own_files(folder)
        for name in own:
            (work / "leaving" / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).rename(work / "leaving" / name)
        _prune(folder, own)
        (work / "leaving").rename(work / "old")


def _set_aside(target: Path, work: Path, folder: Path, error: OSError) -> AnalysisError:
    """Keep finished contents that cannot take the folder's place, and say what holds it."""
    base = folder if os.access(folder.parent, os.W_OK) and work.parent != folder else folder / "run"
    names = (base.with_name(f"{base.name}-new{n if n > 1 else ''}") for n in itertools.count(1))
    kept = next(name for name in names if not os.path.lexists(name))
    (work / "new").rename(kept)
    held = [name for name in _files(folder) if _WORK not in name and _is_held(folder / name)]
    return AnalysisError(
        f"{target}: could not be replaced ({error.strerror or error}), so it is unchanged, and "
        f"the finished files are in {kept}. Close {', '.join(held) or 'any program that uses it'} "
        "before the next run"
    )


def _is_held(file: Path) -> bool:
    """Windows refuses to rename a file that another program has open, even to its own name."""
    try:
        file.rename(file)
    except OSError:
        return True
    return False


def _settle(work: Path, folder: Path) -> None:
    """Leave the folder whole and the work folder empty. It can be interrupted and repeated."""
    new, leaving, old = work / "new", work / "leaving", work / "old"
    if leaving.exists():
        _merge(leaving, folder, displace=True)
    if old.exists():
        if new.exists():
            _merge(new, folder, displace=True)
        own = _own_files(old)
        for name in own:
            (old / name).unlink()
        _prune(old, own)
        _merge(old, folder, displace=False)
    shutil.rmtree(new, ignore_errors=True)


def _prune(folder: Path, removed: list[Path]) -> None:
    """Remove the subfolders that held nothing but the removed files."""
    for name in sorted({p for path in removed for p in path.parents[:-1]}, reverse=True):
        with suppress(OSError):
            (folder / name).rmdir()


def _merge(source: Path, destination: Path, *, displace: bool) -> None:
    """Move a tree into another. Of two files of one name, `displace` renames the one in place."""
    if not os.path.lexists(destination):
        source.rename(destination)
    elif all(path.is_dir() and not path.is_symlink() for path in (source, destination)):
        for entry in sorted(source.iterdir(), key=lambda entry: entry.name == MARKER):
            _merge(entry, destination / entry.name, displace=displace)
        source.rmdir()
    elif displace:
        destination.rename(_free_name(destination))
        source.rename(destination)
    else:
        source.rename(_free_name(destination))


def _free_name(path: Path) -> Path:
    names = (path.with_stem(f"{path.stem}.kept{n or ''}") for n in itertools.count())
    return next(name for name in names if not os.path.lexists(name))
