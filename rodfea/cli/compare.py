"""`rodfea compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rodfea.cli.common import SetOption, read_case, say, warn, warn_of_findings
from rodfea.errors import InputError

if TYPE_CHECKING:
    from rodfea.assess.analysis import Analysis

_HELP = "A results folder, or a case file to run."


def command(
    first: Annotated[Path, typer.Argument(metavar="A", help=_HELP)],
    second: Annotated[Path, typer.Argument(metavar="B", help=_HELP)],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write.  [default: A-vs-B]")
    ] = None,
    settings: SetOption = None,
) -> None:
    """Put two rods side by side: masses, balance, stresses and margins, with a page of pictures."""
    from rodfea.cli.design_text import describe_comparison
    from rodfea.design.differences import KIND, PAGE, unlike, write_page
    from rodfea.folders import check_target, replacing_folder
    from rodfea.text import file_stem

    labels = _labels(first, second)
    out = out or Path("-vs-".join(map(file_stem, labels)))
    check_target(out, KIND)
    one, other = _analyses([first, second], settings)
    say(describe_comparison(one, other, labels))
    for label, analysis in zip(labels, (one, other), strict=True):
        warn_of_findings(analysis.warnings, f"{label}: ")
    for message in unlike(one, other):
        warn(message)
    with replacing_folder(out, KIND) as folder:
        write_page(folder, one, other, labels)
    say(f"\nWrote {out / PAGE}")


def _labels(first: Path, second: Path) -> tuple[str, str]:
    """Name each by the last part of its path that tells it from the other."""
    paths = [path.resolve() for path in (first, second)]
    parts = [reversed((p if p.is_dir() else p.with_suffix("")).parts) for p in paths]
    return next((pair for pair in zip(*parts, strict=False) if pair[0] != pair[1]), ("A", "B"))


def _analyses(paths: list[Path], settings: list[str] | None) -> "list[Analysis]":
    """Read both before running either, so that a fault in the second costs no time."""
    from rodfea.cli.progress import ProgressBar
    from rodfea.folders import recover_folder
    from rodfea.pipeline.analyse import analyse
    from rodfea.pipeline.stages import Stages
    from rodfea.results.storage import restore
    from rodfea.schema.case import Case

    for path in paths:
        recover_folder(path)
    if settings and all(path.is_dir() for path in paths):
        raise InputError("--set: cannot change results; name a case file, such as inputs/case.toml")
    read = [restore(path)[0] if path.is_dir() else read_case(path, settings) for path in paths]
    with ProgressBar("Comparing") as progress:
        return [
            analyse(item, Stages(progress)) if isinstance(item, Case) else item for item in read
        ]
