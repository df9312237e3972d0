"""The finished runs of a sweep or an optimisation, kept so that a kill loses none of them."""

import json
import os
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from rodfea.assess.notices import Notice, Topic
from rodfea.design.evaluation import Evaluation
from rodfea.errors import InputError
from rodfea.folders import MARKER, check_target, replacing_folder

Item = TypeVar("Item")
_FORMAT = 3


@dataclass(frozen=True)
class Journal:
    """A file in a study's folder, with a line of JSON for each entry."""

    path: Path
    kind: str
    """Of the folder: `sweep` or `optimisation`."""
    fingerprint: str
    """Of all that the entries depend on."""

    def read(self, parse: Callable[[dict[str, Any]], Item]) -> list[Item]:
        """Return the entries so far, refusing those of another study."""
        check_target(self.path.parent, self.kind)
        if not self.path.is_file():
            return []
        first, *lines = self.path.read_bytes().split(b"\n")
        if first.strip().decode(errors="replace") != self._header:
            raise InputError(
                f"{self.path.parent}: holds a {self.kind} with another case, rod, --vary or "
                "version of rodfea, so it is left alone; name a new folder with --out, or delete "
                "this one"
            )
        items = []
        for line in lines:
            with suppress(ValueError, TypeError, KeyError):  # One that was cut off is solved again.
                items.append(parse(json.loads(line)))
        return items

    def add(self, entry: dict[str, Any]) -> None:
        """Add an entry, and return once it is on the disk. What else the folder holds stays."""
        if not (self.path.parent / MARKER).is_file():
            with replacing_folder(self.path.parent, self.kind):
                pass
        if not self.path.is_file():
            draft = self.path.with_suffix(".new")
            draft.write_text(self._header, encoding="utf-8")
            draft.replace(self.path)
        with self.path.open("a", encoding="utf-8") as file:
            file.write("\n" + json.dumps(entry))
            file.flush()
            os.fsync(file.fileno())

    @property
    def _header(self) -> str:
        return json.dumps({"format": _FORMAT, self.kind: self.fingerprint})


def entry_of(evaluation: Evaluation) -> dict[str, Any]:
    """Return an outcome as a journal holds it."""
    return {
        "status": evaluation.status,
        "reason": evaluation.reason,
        "figures": evaluation.figures,
        "usage": evaluation.usage,
        "warnings": [[notice.topic, notice.text] for notice in evaluation.warnings],
        "not_assessed": list(evaluation.not_assessed),
    }


def evaluation_of(entry: dict[str, Any]) -> Evaluation:
    """Return the outcome that `entry_of` wrote."""
    warnings = [Notice(Topic(topic), text) for topic, text in entry["warnings"]]
    plain = (entry[key] for key in ("status", "reason", "figures", "usage"))
    return replace(Evaluation(*plain), warnings=warnings, not_assessed=tuple(entry["not_assessed"]))
