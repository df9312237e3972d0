"""The FE runs of an optimisation: counted, kept in a journal, and never made twice."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from rodfea.assess.analysis import Analysis
from rodfea.case.loading import with_overrides
from rodfea.design.evaluation import STRESS, Evaluation, evaluate, failure
from rodfea.design.journal import Journal, entry_of, evaluation_of
from rodfea.design.variables import Values
from rodfea.errors import AnalysisError, InputError
from rodfea.pipeline.analyse import analyse
from rodfea.pipeline.converge import MOST_MESHES, converge
from rodfea.pipeline.stages import Stages
from rodfea.schema.case import Case

Stage = Literal["start", "search", "confirm"]


@dataclass(frozen=True)
class Design:
    """A design that was tried."""

    stage: Stage
    values: Values
    meshes: tuple[Evaluation, ...]
    """What each mesh gave, the finest last."""
    analysis: Analysis | None = field(default=None, compare=False)
    """Kept for a converged design, unless that comes from the journal."""

    @property
    def evaluation(self) -> Evaluation:
        """Its outcome."""
        return self.meshes[-1]

    @property
    def runs(self) -> int:
        """What it cost. A convergence that fails counts as all that it might use."""
        failed = self.stage != "search" and self.evaluation.status != "solved"
        return MOST_MESHES if failed else len(self.meshes)


@dataclass
class Runs:
    """Solves designs of one case. Every mesh that is solved, or fails, is one run."""

    case: Case
    search_mesh_mm: float
    budget: int
    progress: Callable[[str], None]
    journal: Journal
    designs: list[Design] = field(init=False)

    def __post_init__(self) -> None:
        self.designs = self.journal.read(_design)

    @property
    def used(self) -> int:
        """The runs so far."""
        return sum(design.runs for design in self.designs)

    @property
    def left(self) -> int:
        """The runs that the budget still holds."""
        return self.budget - self.used

    def of(self, stage: Stage) -> list[Design]:
        """Return the designs of one stage, in order."""
        return [design for design in self.designs if design.stage == stage]

    def buildable(self, values: Values) -> bool:
        """Return whether a design passes the rod's rules, which takes no run."""
        try:
            with_overrides(self.case, values)
        except InputError:
            return False
        return True

    def coarse(self, values: Values) -> Design:
        """Solve a design on the search mesh, unless it was solved there before."""
        if known := self._known("search", values):
            return known
        try:
            case = with_overrides(self.case, {**values, "mesh.size_mm": self.search_mesh_mm})
            evaluation = evaluate(analyse(case))
        except (InputError, AnalysisError) as error:
            evaluation = failure("failed", error)
        return self._note(Design("search", values, (evaluation,)))

    def converged(self, stage: Stage, values: Values) -> Design:
        """Solve a design on finer and finer meshes, unless that was done before."""
        if known := self._known(stage, values):
            return known
        try:
            analysis = self._converge(stage, values)
        except (InputError, AnalysisError) as error:
            if stage == "start":  # Nothing is kept, so that it is tried again once it is mended.
                reason = failure("failed", error).reason
                raise AnalysisError(f"the starting rod could not be solved: {reason}") from error
            return self._note(Design(stage, values, (failure("failed", error),)))
        stresses = (
            {f"{STRESS}.{region}": float(mpa) for region, mpa in mesh.von_mises_mpa.items()}
            for mesh in analysis.convergence[:-1]
        )
        coarser = (Evaluation("solved", "refined further", figures) for figures in stresses)
        return self._note(Design(stage, values, (*coarser, evaluate(analysis)), analysis))

    def analysis_of(self, design: Design) -> Analysis:
        """Return a converged design's fields, solving it again if only its figures were kept."""
        return design.analysis or self._converge(design.stage, design.values)

    def rows(self) -> Iterator[tuple[dict[str, Any], Evaluation]]:
        """Yield each run's own columns and its outcome."""
        used = 0
        for design in self.designs:
            used += design.runs
            for number, mesh in enumerate(design.meshes, used - len(design.meshes) + 1):
                yield {"run": number, "stage": design.stage, **design.values}, mesh

    def _converge(self, stage: Stage, values: Values) -> Analysis:
        starting = stage == "start"
        self.progress(f"Refining the mesh of the {'starting rod' if starting else 'best design'}")
        stages = Stages(lambda message: self.progress(f"  {message}"))
        return converge(self.case if starting else with_overrides(self.case, values), stages)

    def _known(self, stage: Stage, values: Values) -> Design | None:
        return next((design for design in self.of(stage) if design.values == values), None)

    def _note(self, design: Design) -> Design:
        self.designs.append(design)
        meshes = [entry_of(mesh) for mesh in design.meshes]
        self.journal.add({"stage": design.stage, "values": design.values, "meshes": meshes})
        values = "".join(f" {value:g}" for value in design.values.values())
        self.progress(f"Run {self.used}, {design.stage}{values}: {design.evaluation.describe()}")
        return design


def _design(entry: dict[str, Any]) -> Design:
    return Design(entry["stage"], entry["values"], tuple(map(evaluation_of, entry["meshes"])))
