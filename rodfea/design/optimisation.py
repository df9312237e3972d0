"""An optimisation, from its checked options to its folder."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

import tomli_w

from rodfea import __version__
from rodfea.assess.advice.advising import explained
from rodfea.assess.analysis import Analysis
from rodfea.cad.build import write_step
from rodfea.cad.process import KeptMesher
from rodfea.case.loading import with_overrides
from rodfea.case.overrides import in_unit_of, split_overrides
from rodfea.case.validation import leaves
from rodfea.design.differences import write_page
from rodfea.design.evaluation import Evaluation, check_untested, evaluate, table_text
from rodfea.design.goal import Goal
from rodfea.design.job import case_files, digest
from rodfea.design.journal import Journal
from rodfea.design.rounds import Rounds, least_runs
from rodfea.design.runs import Runs
from rodfea.design.variables import Choice, Span, Values
from rodfea.engine.balance import second_order_percent
from rodfea.errors import AnalysisError, InputError
from rodfea.folders import replacing_folder
from rodfea.paths import shown
from rodfea.pipeline.weighing import body_of
from rodfea.pipeline.writing import write_results
from rodfea.schema.case import Case

KIND = "optimisation"
LABELS = ("Start", "Optimised")
_SEARCH_ELEMENTS = 27
"""Along the rod, on the default search mesh: half as many as on the default mesh."""


@dataclass(frozen=True)
class Optimised:
    """The start and the best design, both on converged meshes."""

    start: Analysis
    best: Analysis
    evaluation: Evaluation
    """Of the best design."""
    dimensions: list[tuple[Span, float, float]]
    """Each varied key, with its value at the start and in the best design."""
    runs: int
    failed_checks: Sequence[str] = ()
    """The best design's closed-form checks that are outside their limits."""

    @property
    def settled(self) -> bool:
        """Whether every hot spot of the best design stopped moving as its mesh was refined."""
        verdict = self.best.verdict
        return all(item.key != "convergence" for item in (*verdict.not_assessed, *verdict.waived))

    def succeeded(self, goal: Goal) -> bool:
        """Whether the best design is confirmed within its margins, and at any target."""
        on_target = goal.target is None or goal.reached(self.evaluation)
        return self.evaluation.passed and on_target


def optimise(
    case: Case,
    variables: Sequence[Span | Choice],
    goal: Goal,
    out: Path,
    *,
    budget: int,
    search_mesh_mm: float | None,
    progress: Callable[[str], None],
) -> Optimised:
    """Find the best design in at most `budget` FE runs, and write its folder.

    The folder holds a journal until then, from which the same study resumes.
    """
    spans = _checked_spans(case, variables)
    _check_study(case, goal, budget, len(spans))
    check_untested(case, [{span.key: span.low for span in spans}])
    given = {span.key: _given(case, span) for span in spans}
    origins = _origins(case, spans, given)
    usual = max(case.mesh.size_mm, round(case.rod.rod.length_mm / _SEARCH_ELEMENTS, 1))
    size = usual if search_mesh_mm is None else search_mesh_mm
    with_overrides(case, {"mesh.size_mm": size})
    # The name keeps apart the journals of different studies, so that none is in another's way.
    fingerprint = digest((__version__, case_files(case), spans, goal, size))
    journal = Journal(out / f"journal-{fingerprint[:12]}.jsonl", KIND, fingerprint)
    runs = Runs(case, size, budget, progress, journal)
    if runs.used:
        progress(f"Resuming: {runs.used} of {budget} runs are already made")
    try:
        start = runs.converged("start", given)
        for item in start.analysis.verdict.not_assessed if start.analysis else ():
            progress(
                f"warning: a design cannot be confirmed while {item.what} is not assessed: "
                f'{item.why}. Or accept that with required.waive = ["{item.key}"]'
            )
        with KeptMesher():
            winner = Rounds(runs, spans, goal, start).optimise(origins)
    except OSError as error:
        raise AnalysisError(
            f"{out}: the optimisation stopped: {error}. Finished runs are kept: run the same "
            "command again"
        ) from error
    before = runs.analysis_of(start)
    best = before if winner is start else runs.analysis_of(winner)

    progress("Writing the rod, its solids, its results and the comparison")
    with replacing_folder(out, KIND) as folder:
        (folder / "runs.csv").write_text(table_text(runs.rows()), encoding="utf-8")
        (folder / "rod.toml").write_text(_rod_file(best), encoding="utf-8")
        write_step(best.case.rod, folder / "step")
        written, summary = write_results(explained(best), folder / "results")
        write_page(folder, before, best, LABELS)
    journal.path.unlink(missing_ok=True)
    dimensions = [(span, given[span.key], winner.values[span.key]) for span in spans]
    failed = [check["id"] for check in summary["checks"] if check["verdict"] == "fail"]
    return Optimised(before, written, evaluate(best), dimensions, runs.used, failed)


def _checked_spans(case: Case, variables: Sequence[Span | Choice]) -> list[Span]:
    for variable in variables:
        if not isinstance(variable, Span):
            raise InputError(
                f"--vary {variable.key}: the optimiser takes bounds only; write KEY=LOW:HIGH, "
                "or try a list of values with `rodfea sweep`"
            )
        of_case, of_rod = split_overrides({variable.key: variable.low})
        if of_case or next(iter(of_rod))[0] == "mass":
            with_overrides(case, {variable.key: variable.low})
            raise InputError(
                f"--vary {variable.key}: is no dimension of the rod; vary it with `rodfea sweep`"
            )
    return [variable for variable in variables if isinstance(variable, Span)]


def _check_study(case: Case, goal: Goal, budget: int, variables: int) -> None:
    if case.rod.cad:
        raise InputError(
            f"{shown(case.source.rod_path)}: the shape comes from a CAD file, so it has no "
            "dimensions to vary; describe the rod by its dimensions, or use `rodfea compare`"
        )
    if budget < least_runs(variables):
        raise InputError(
            f"--runs {budget}: is too few to search and confirm; give at least "
            f"{least_runs(variables)}, or vary fewer keys"
        )
    if goal.target is None:
        return
    if not 0 < goal.target <= 100:
        raise InputError(f"--balance {goal.target:g}: must be a percentage, above 0 and up to 100")
    if second_order_percent(case, body_of(case.rod)) is None:
        raise InputError(
            f"{shown(case.source.case_path)}: balance: the engine has no balance shafts or no free "
            "second-order force; add [balance] with shaft_mass_kg and shaft_eccentricity_mm, or "
            "use --minimize reciprocating"
        )


def _given(case: Case, span: Span) -> float:
    """Return the rod's own value of a key, whether its file states it or not."""
    (key,) = split_overrides({span.key: span.low})[1]
    value = dict(leaves(case.rod.model_dump())).get(key)
    if isinstance(value, bool) or not isinstance(value, int | float):
        with_overrides(case, {span.key: span.low})
        raise InputError(f"--vary {span.key}: this rod has no such number; give it one with --set")
    return in_unit_of(span.key, value)


def _origins(case: Case, spans: Sequence[Span], given: Values) -> list[Values]:
    """Return those that can be built of the rod moved within the bounds, and the bounds' middle."""
    nearest = {span.key: min(max(given[span.key], span.low), span.high) for span in spans}
    origins, faults = [], []
    for values in (nearest, {span.key: span.at(0.5) for span in spans}):
        try:
            with_overrides(case, values)
            origins.append(values)
        except InputError as error:
            faults.append(str(error))
    if not origins:
        raise InputError(
            f"--vary: neither the nearest rod within the bounds nor the one in their middle can be "
            f"built; change the bounds\n{faults[0]}"
        )
    return origins


def _rod_file(analysis: Analysis) -> str:
    """Return the keys that the start gave and the varied ones, without the start's `[mass]`."""
    source = analysis.case.source
    tables = {key: table for key, table in source.rod_given.items() if key != "mass"}
    name = f"{analysis.case.rod.name or source.rod_path.stem}, optimised"
    return tomli_w.dumps(tables | {"name": name})
