"""Writing a results folder."""

import json
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from rodfea.arrays import Floats
from rodfea.assess.analysis import Analysis
from rodfea.assess.fields import envelope_fields
from rodfea.checks.all_sheets import run_checks
from rodfea.export.histories import write_histories
from rodfea.export.load_tables import write_load_tables
from rodfea.export.vtu import write_vtu
from rodfea.fe.whole import Whole
from rodfea.folders import RESULTS, replacing_folder
from rodfea.pipeline.stages import Progress, Stages
from rodfea.report.outputs import write_views
from rodfea.results.storage import pack_modes, store
from rodfea.results.summary import Summary, summarise
from rodfea.view.picture import Pictures


def write_results(
    analysis: Analysis,
    out: Path,
    progress: Progress | None = None,
    pictures: Pictures | None = None,
) -> tuple[Analysis, Summary]:
    """Write a results folder, whole or not at all. The time and any warning join the analysis."""
    pictures = pictures or Pictures()
    case, stages = analysis.case, Stages(progress)
    with closing(pictures), replacing_folder(out, RESULTS) as folder:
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
