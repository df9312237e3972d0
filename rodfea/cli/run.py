"""`rodfea run`."""

from pathlib import Path
from time import perf_counter
from typing import Annotated

import typer

from rodfea.cli.common import (
    CHECK_FAILED,
    CaseArgument,
    SetOption,
    describe_pressure,
    read_case,
    say,
    warn_of_findings,
)

_STAGES = 6
"""Of a run on one mesh: mesh, factorise, solve, hot spots, margins and write."""


def command(
    case_file: CaseArgument,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write.  [default: CASE-results]")
    ] = None,
    converge: Annotated[
        bool, typer.Option("--converge", help="Refine the rod's hot spots until they settle.")
    ] = False,
    strict: Annotated[
        bool, typer.Option("--strict", help="Exit with status 3 unless the verdict is PASS.")
    ] = False,
    settings: SetOption = None,
) -> None:
    """Mesh, solve every crank angle, and give the margins, a picture and a report."""
    start = perf_counter()
    from rodfea.cad.process import mesher_ahead

    with mesher_ahead():
        from rodfea.case.format_note import format_note
        from rodfea.cli.progress import ProgressBar

        case = read_case(case_file, settings)
        out = out or Path(f"{case_file.stem}-results")
        describe_pressure(case)
        if note := format_note(case):
            say(note)

        from rodfea.pipeline.whole_run import run_case

        stages = None if converge else _STAGES
        with ProgressBar("Running", stages=stages, decimals=1, start=start) as progress:
            analysis, summary = run_case(case, out, refine=converge, progress=progress)
    from rodfea.cli.run_text import describe_run
    from rodfea.cli.verdict_text import describe_verdict

    say(describe_run(analysis, summary))
    warn_of_findings(analysis.warnings)
    say(f"Wrote {out} in {perf_counter() - start:.0f} s; open {out / 'report.html'}\n")
    say(describe_verdict(analysis.verdict))
    if strict and not analysis.verdict.passed:
        raise typer.Exit(CHECK_FAILED)
