"""A sweep, from its plan to its table and charts."""

import os
from collections.abc import Callable
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

from rodfea.assess.notices import Notice, Topic
from rodfea.design.cluster import ClusterPool
from rodfea.design.dispatch import Pool, dispatch
from rodfea.design.evaluation import (
    BALANCE,
    MASS,
    RECIPROCATING,
    STRESS,
    Evaluation,
    check_untested,
    table_text,
)
from rodfea.design.journal import Journal, entry_of, evaluation_of
from rodfea.design.local import LocalPool, workers_that_fit
from rodfea.design.plan import Plan
from rodfea.errors import AnalysisError
from rodfea.threads import cores

TABLE = "sweep.csv"
Say = Callable[[str], None]
_KEPT = "solved"
"""A design that failed or died gets another try on resuming, as the cause may have been mended."""


def run_sweep(
    plan: Plan,
    out: Path,
    progress: Say,
    workers: int | None = None,
    scheduler: str | None = None,
    count: Callable[[int, int], None] = lambda done, total: None,
) -> dict[int, Evaluation]:
    """Solve the designs that the folder does not hold yet, and return every design's outcome.

    `count` is told how many designs are done, and how many there are.
    """
    check_untested(plan.case, plan.designs.values())
    journal = Journal(out / "journal.jsonl", "sweep", plan.fingerprint)
    held = dict(journal.read(lambda entry: (entry["design"], evaluation_of(entry))))
    evaluations = {number: held[number] for number in held if held[number].status == _KEPT}
    if evaluations:
        progress(f"Resuming: {len(evaluations)} of {len(plan.designs)} designs are already solved")
    evaluations |= plan.refused
    waiting = [number for number in plan.designs if number not in evaluations]
    count(len(evaluations), len(plan.designs))
    try:
        if waiting:
            with closing(_pool(plan, len(waiting), workers, scheduler, progress)) as pool:
                for number, evaluation in dispatch(pool, plan.groups(waiting), plan.pack):
                    doubts = [Notice(Topic.INPUT, text) for text in plan.doubts[number]]
                    warnings = [*doubts, *evaluation.warnings]
                    evaluations[number] = replace(evaluation, warnings=warnings)
                    journal.add({"design": number, **entry_of(evaluations[number])})
                    with suppress(PermissionError):  # On Windows, a spreadsheet has it open.
                        _write_table(plan, evaluations, out)
                    done, total = len(evaluations), len(plan.designs)
                    count(done, total)
                    progress(f"{done}/{total} design {number}: {evaluation.describe()}")
        _write_table(plan, evaluations, out)
        _write_charts(plan, evaluations, out)
    except OSError as error:
        raise AnalysisError(
            f"{out}: the sweep stopped: {error}. Finished rows are kept: run the same command again"
        ) from error
    return dict(sorted(evaluations.items()))


def _pool(
    plan: Plan, waiting: int, workers: int | None, scheduler: str | None, progress: Say
) -> Pool:
    if scheduler is not None:
        pool = ClusterPool(scheduler)
        progress(f"Solving {waiting} designs on {scheduler}, which has {len(pool.idle())} workers")
        return pool
    fit = workers_that_fit(plan.bytes_each)
    count = min(workers or min(cores(), fit), waiting)
    progress(f"Solving {waiting} designs, {count} at a time")
    if count > fit:
        progress(f"warning: each needs about {plan.bytes_each / 1e9:.1f} GB, so only {fit} may fit")
    return LocalPool(count)


def _write_table(plan: Plan, evaluations: dict[int, Evaluation], out: Path) -> None:
    rows = [({"design": n, **plan.designs[n]}, evaluations[n]) for n in sorted(evaluations)]
    draft = out / f".{TABLE}.{os.getpid()}"
    try:
        draft.write_text(table_text(rows), encoding="utf-8")
        draft.replace(out / TABLE)
    finally:
        draft.unlink(missing_ok=True)


def _write_charts(plan: Plan, evaluations: dict[int, Evaluation], out: Path) -> None:
    from rodfea.view.tradeoffs import Dot, draw_effects, draw_tradeoff

    dots = []
    for number, evaluation in sorted(evaluations.items()):
        if evaluation.usage:
            figures = evaluation.figures
            stresses = [
                mpa for key, mpa in figures.items() if key.startswith(STRESS) and "bolts" not in key
            ]
            dots.append(
                Dot(
                    number,
                    plan.designs[number],
                    figures[MASS],
                    figures[RECIPROCATING],
                    figures.get(BALANCE),
                    max(stresses, default=None),
                    evaluation.usage[evaluation.governing],
                    evaluation.governing,
                    evaluation.outcome == "incomplete",
                )
            )
    if dots:
        draw_tradeoff(out / "tradeoff.png", plan.case.name, dots)
        draw_effects(out / "effects.png", plan.case.name, dots)
