"""Filling a template, and writing the page without harm to anyone else's file."""

import os
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from rodfea import __version__
from rodfea.errors import AnalysisError, InputError
from rodfea.report import figures

_HERE = Path(__file__).parent


def check_page_target(path: Path, kind: str) -> None:
    """Raise `InputError` unless the path is free, or holds a page of this kind by rodfea."""
    path = path.expanduser()
    try:
        if not os.path.lexists(path):
            existing = next(parent for parent in path.absolute().parents if parent.exists())
            if not existing.is_dir():
                raise InputError(f"{path}: {existing} is not a folder; name another file")
            return
        if not path.is_file():
            raise InputError(f"{path}: is not a file; name one, such as {kind}.html")
        with path.open("rb") as file:
            start = file.read(400)
    except OSError as error:
        raise InputError(f"{path}: cannot be used ({error.strerror}); name another file") from error
    if f'<meta name="generator" content="rodfea {kind}">'.encode() not in start:
        raise InputError(
            f"{path}: is not a {kind} page by rodfea, so it is left alone; name another file"
        )


def write_page(path: Path, kind: str, **values: Any) -> None:
    """Fill the template `KIND.html` and write it, whole or not at all. All text is escaped."""
    check_page_target(path, kind)
    text = _environment().get_template(f"{kind}.html").render(kind=kind, **values)
    target = path.expanduser().resolve()
    draft = target.with_name(f".rodfea-{os.getpid()}.html")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        draft.write_text(text, encoding="utf-8", errors="replace")
        draft.replace(target)
    except OSError as error:
        raise AnalysisError(f"{path}: could not be written: {error.strerror}") from error
    finally:
        with suppress(OSError):
            draft.unlink()


def _static(name: str) -> Markup:
    return Markup((_HERE / "static" / name).read_text(encoding="utf-8"))


def load_templates() -> None:
    """Compile the templates now, while there is time to spare."""
    for name in _environment().list_templates():
        _environment().get_template(name)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(_HERE / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    names = ("fixed", "figure", "safety", "change", "words", "sentence", "unit")
    environment.filters |= {name: getattr(figures, name) for name in names}
    environment.globals.update(static=_static, version=__version__)
    return environment
