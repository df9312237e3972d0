"""A whole run, written to its results folder."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from time import perf_counter

from rodfea.arrays import Floats
from rodfea.assess.advice.advising import explained
from rodfea.assess.analysis import Analysis
from rodfea.assess.fields import envelope_fields
from rodfea.checks.all_sheets import run_checks
from rodfea.export.histories import write_histories
from rodfea.export.load_tables import write_load_tables
from rodfea.export.vtu import write_vtu
from rodfea.fe.whole import Whole
from rodfea.folders import check_target, replacing_folder
from rodfea.pipeline.analyse import analyse
from rodfea.pipeline.converge import converge
from rodfea.pipeline.solve import Progress, Stages
from rodfea.report.outputs import write_views
from rodfea.results.storage import KIND, pack_modes, store
from rodfea.results.summary import Summary, summarise
from rodfea.schema.case import Case
from rodfea.view.picture import Pictures


def run_case(
    case: Case, out: Path | None, *, refine: bool = False, progress: Progress | None = None
) -> tuple[Analysis, Summary]:
    """Analyse a case and, given a folder, write everything to it. Return the summary too."""
    if not out:
        analysis = _analysed(case, refine, progress)
        return analysis, summarise(analysis, run_checks(case, analysis.solution.model.layout.body))
    check_target(out, KIND)
    with closing(Pictures()) as pictures:
        return _write(_analysed(case, refine, progress), pictures, out, progress)


def write_results(analysis: Analysis, out: Path) -> tuple[Analysis, Summary]:
    """Write a results folder, whole or not at all. The time and any warning join the analysis."""
    with closing(Pictures()) as pictures:
        return _write(analysis, pictures, out, None)


def _analysed(case: Case, refine: bool, progress: Progress | None) -> Analysis:
    start = perf_counter()
    analysis = explained((converge if refine else analyse)(case, Stages(progress)))
    return replace(analysis, seconds=analysis.seconds | {"total": perf_counter() - start})


def _write(
    analysis: Analysis, pictures: Pictures, out: Path, progress: Progress | None
) -> tuple[Analysis, Summary]:
    case, stages = analysis.case, Stages(progress)
    with replacing_folder(out, KIND) as folder:
        with stages("write", "Writing results, picture and report"), ThreadPoolExecutor(1) as pool:
            pictures.start(analysis)
            arrays = pool.submit(_write_arrays, analysis, folder)
            checks = run_checks(case, analysis.solution.model.layout.body)
            warnings = (*analysis.warnings, *write_views(analysis, checks, pictures, folder))
            modes = arrays.result()
        before = analysis.seconds.get("total", sum(analysis.seconds.values()))
        seconds = analysis.seconds | stages.seconds | {"total": before + stages.seconds["write"]}
        analysis = replace(analysis, warnings=warnings, seconds=seconds)
        store(analysis, folder, modes)
        summary = summarise(analysis, checks)
        text = json.dumps(summary, indent=1, allow_nan=False)
        (folder / "summary.json").write_text(text + "\n", encoding="utf-8")
    return analysis, summary


def _write_arrays(analysis: Analysis, folder: Path) -> dict[str, Floats]:
    """Write the tables and the VTU file, and return the modes as they are stored."""
    whole = Whole.of(analysis.solution.recovery)
    write_load_tables(analysis.case, analysis.tables, folder)
    write_histories(analysis, folder)
    write_vtu(folder / "envelope.vtu", whole, envelope_fields(analysis, whole))
    return pack_modes(analysis.solution)
