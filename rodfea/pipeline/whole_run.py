"""A whole run. The later stages are imported while gmsh meshes the rod in its own process."""

from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from time import perf_counter
from typing import TYPE_CHECKING

from rodfea.folders import RESULTS, check_target
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.stages import Progress, Stages
from rodfea.schema.case import Case

if TYPE_CHECKING:
    from rodfea.assess.analysis import Analysis
    from rodfea.results.summary import Summary
    from rodfea.view.picture import Pictures


def run_case(
    case: Case, out: Path | None, *, refine: bool = False, progress: Progress | None = None
) -> "tuple[Analysis, Summary]":
    """Analyse a case and, given a folder, write everything to it. Return the summary too."""
    if out:
        check_target(out, RESULTS)
    start, stages = perf_counter(), Stages(progress)
    with ExitStack() as stack:
        with ThreadPoolExecutor(1) as pool:
            pictures = pool.submit(_prepare, stack, bool(out))
            meshed = mesh_case(case, stages)
        from rodfea.assess.advice.advising import explained
        from rodfea.checks.all_sheets import run_checks
        from rodfea.pipeline.analyse import analyse
        from rodfea.pipeline.converge import converge
        from rodfea.pipeline.writing import write_results
        from rodfea.results.summary import summarise

        analysis = explained((converge if refine else analyse)(case, stages, meshed))
        analysis = replace(analysis, seconds=analysis.seconds | {"total": perf_counter() - start})
        if out:
            return write_results(analysis, out, progress, pictures.result())
    return analysis, summarise(analysis, run_checks(case, analysis.solution.model.layout.body))


def _prepare(stack: ExitStack, drawing: bool) -> "Pictures | None":
    for name in ("assess.advice.advising", "pipeline.converge", "pipeline.writing"):
        import_module(f"rodfea.{name}")
    if not drawing:
        return None
    from rodfea.report.page import load_templates
    from rodfea.view.picture import Pictures

    pictures = stack.enter_context(closing(Pictures()))
    load_templates()
    return pictures
