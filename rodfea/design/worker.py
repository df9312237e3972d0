"""What solves designs in a worker process."""

import tempfile
from pathlib import Path

from rodfea.cad.process import KeptMesher
from rodfea.case.loading import load_case
from rodfea.design.evaluation import Evaluation, evaluate, failure
from rodfea.design.job import Job
from rodfea.pipeline.analyse import assess
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import Restart, solve_case
from rodfea.pipeline.stages import Stages
from rodfea.schema.case import Case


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
