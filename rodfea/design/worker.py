"""A design packed for another process or machine, and what solves it there."""

import hashlib
import tempfile
from dataclasses import dataclass
from pathlib import Path

from rodfea.cad.process import KeptMesher
from rodfea.case.loading import load_case, save_case
from rodfea.design.evaluation import Evaluation, evaluate, failure
from rodfea.pipeline.analyse import assess
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import Restart, solve_case
from rodfea.pipeline.stages import Stages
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


class Solver:
    """Solves one job after another, keeping the mesher and the last factorisation for the next."""

    def __init__(self) -> None:
        self._kept: dict[str, Restart] = {}
        self._mesher = KeptMesher()

    def __call__(self, job: Job) -> Evaluation:
        """Return the outcome, whatever goes wrong: one design must not end a sweep."""
        with tempfile.TemporaryDirectory(prefix="rodfea-", ignore_cleanup_errors=True) as name:
            try:
                for file, contents in job.files.items():
                    (Path(name) / file).write_bytes(contents)
                return self._solve(load_case(Path(name) / "case.toml"), job.structure)
            except Exception as error:
                return failure("failed", error)

    def _solve(self, case: Case, structure: str) -> Evaluation:
        stages = Stages()
        if kept := self._kept.get(structure):
            restart = solve_case(case, kept.meshed, stages, kept.contact.superelement)
        else:
            self._kept.clear()
            with self._mesher:
                meshed = mesh_case(case, stages)
            restart = self._kept[structure] = solve_case(case, meshed, stages)
        return evaluate(assess(restart, stages))
