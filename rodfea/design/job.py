"""A design packed for another process or machine. It imports no solver, and so loads quickly."""

import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rodfea.case.loading import save_case
from rodfea.schema.bolt_tables import WEIGHTLESS_KEYS
from rodfea.schema.case import Case


@dataclass(frozen=True)
class Job:
    """A case with every file that it needs. It holds no path, so any system can open it."""

    files: dict[str, bytes]
    structure: str
    """Equal in jobs that have the same mesh and matrix."""


def case_files(case: Case) -> dict[str, bytes]:
    """Return the contents, by name, of the case, its rod, its traces and any CAD file."""
    with tempfile.TemporaryDirectory(prefix="rodfea-") as name:
        folder = save_case(case, Path(name)).parent
        return {file.name: file.read_bytes() for file in sorted(folder.iterdir())}


def digest(value: object) -> str:
    """Return a fingerprint of a value's `repr`."""
    return hashlib.sha256(repr(value).encode()).hexdigest()


def structure(case: Case) -> object:
    """Return what the mesh and the factorisation depend on: not loads, films, torque or limits."""
    free: dict[str, Any] = {
        "bolts": set(WEIGHTLESS_KEYS),
        "big_end": {"joint_friction", "clearance_mm"},
        "small_end": {"clearance_mm"},
    }
    rod = case.rod.model_dump(exclude=free | dict.fromkeys(("name", "finish", "mass"), True))
    grids = [(grid.around, grid.rows) for grid in (case.struts.small_end, case.struts.big_end)]
    return rod, case.mesh, grids, case.model.pin, case.model.fits
