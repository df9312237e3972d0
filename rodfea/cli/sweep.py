"""`rodfea sweep`."""

from pathlib import Path
from typing import Annotated

import typer

from rodfea.cli.common import CaseArgument, SetOption, read_case, say
from rodfea.errors import AnalysisError, InputError


def command(
    case_file: CaseArgument,
    vary: Annotated[
        list[str],
        typer.Option(
            metavar="KEY=VALUES",
            help="A key of the case or its rod, with LOW:HIGH:COUNT or a list A,B,C. Repeatable.",
        ),
    ],
    samples: Annotated[
        int | None,
        typer.Option(
            metavar="N", min=1, help="A Latin hypercube of N designs, for which LOW:HIGH will do."
        ),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write.  [default: CASE-sweep]")
    ] = None,
    workers: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Local processes.  [default: by cores and memory]"),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Solve on this Dask cluster instead.")
    ] = None,
    settings: SetOption = None,
) -> None:
    """Solve a grid or a Latin hypercube of designs. Run it again to resume."""
    from rodfea.cli.progress import ProgressBar
    from rodfea.cli.sweep_text import describe_sweep
    from rodfea.design.plan import plan_sweep
    from rodfea.design.sweeping import TABLE, run_sweep
    from rodfea.design.variables import designs_of, parse_variables

    if workers and scheduler is not None:
        raise InputError("--workers: counts local processes; leave it out with --scheduler")
    designs = designs_of(parse_variables(vary), samples)
    plan = plan_sweep(read_case(case_file, settings), designs)
    out = (out or Path(f"{case_file.stem}-sweep")).expanduser()
    try:
        with ProgressBar("Sweeping") as progress:
            evaluations = run_sweep(plan, out, progress, workers, scheduler, progress.count)
    except KeyboardInterrupt:
        say("\nInterrupted. Finished rows are kept: run the same command again to go on.", err=True)
        raise
    say(describe_sweep(plan.designs, evaluations))
    if not any(evaluation.status == "solved" for evaluation in evaluations.values()):
        raise AnalysisError(f"no design could be solved; the reasons are in {out / TABLE}")
    say(f"Wrote {out / TABLE}, tradeoff.png and effects.png")
