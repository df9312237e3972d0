"""Measure every speed and memory target on the Zetor example, and print them as tables."""

import argparse
import json
import os
import platform
import re
import sys
from collections.abc import Callable, Iterator
from functools import partial
from operator import ge, le
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks.measure import THREADS, Figures, command, job, medians

THESIS = Path(__file__).parents[1] / "loadcases" / "zetor1504-thesis.toml"
REAL_CONTACT, MAP = THESIS.with_name("zetor1504.toml"), Path(__file__).with_name("map.toml")
MAP_POINTS, SWEPT, SEARCH_SIZE_MM, MILLION_SIZE_MM = 20, 4 * THREADS, 8, 1.7
WITHOUT_MKL = {"RODFEA_SOLVER": "rslab"}
Row = tuple[str, float, str, float]
"""A measure, its value, `≤` or `≥`, and its target; or `=` and 0 where it has none."""


def whole_run(case: Path, *options: str) -> Figures:
    """Time `rodfea run` from a cold start, and read its own account of the stages."""
    with TemporaryDirectory() as folder:
        figures = command("-m", "rodfea", "run", case, "--out", folder, *options)
        sizes = sum(path.stat().st_size for path in Path(folder).rglob("*"))
        stages = json.loads((Path(folder) / "summary.json").read_bytes())["seconds"]
    return figures | stages | {"folder_mb": sizes / 1e6}


def in_turns(jobs: dict[str, Callable[[], Figures]], repeats: int) -> dict[str, Figures]:
    """Run jobs in turns, so that a drift in the machine's speed falls on all alike."""
    rounds = [{name: _shown(name, run()) for name, run in jobs.items()} for _ in range(repeats)]
    return {name: medians([one[name] for one in rounds]) for name in jobs}


def _shown(name: str, figures: Figures) -> Figures:
    numbers = (
        f"{key} {value:.7g}" if key == "unknowns" else f"{key} {value:.3g}"
        for key, value in figures.items()
        if not isinstance(value, str)
    )
    print(f"{name}: {', '.join(numbers)}", flush=True)
    return figures


def shape_sweep() -> Figures:
    """Time `rodfea sweep` of a dimension from a cold start, with its own choice of workers.

    `further` is the time for each design once every worker has finished its first.
    """
    vary = "--vary", f"shank.web_thickness_mm=6:9.5:{SWEPT}"
    with TemporaryDirectory() as folder:
        options = *vary, "--set", f"mesh.size_mm={SEARCH_SIZE_MM}", "--out", folder
        figures = command("-m", "rodfea", "sweep", REAL_CONTACT, *options, memory=False)
    if f"{SWEPT} solved" not in (output := figures["output"]):
        sys.exit(output)
    workers = int(re.findall(r"(\d+) at a time", output)[0])
    done = [float(seconds) for seconds in re.findall(r"\[ *(\d+) s\] \d+/\d+ design", output)]
    return figures | {"further": (done[-1] - done[workers - 1]) / (SWEPT - workers)}


def default_mesh(repeats: int) -> Iterator[Row]:
    """The targets on the 4 mm mesh."""
    found = in_turns(
        {
            "floor": lambda: job("floor", THESIS),
            "thesis": lambda: job("margins", THESIS),
            "real": lambda: job("margins", REAL_CONTACT),
            "1° steps": lambda: job("solve", THESIS, engine__step_deg=1),
            "thesis, rslab": lambda: job("solve", THESIS, env=WITHOUT_MKL),
            "real, rslab": lambda: job("solve", REAL_CONTACT, env=WITHOUT_MKL),
            "thesis run": lambda: whole_run(THESIS),
            "real run": lambda: whole_run(REAL_CONTACT),
            "with oil": lambda: whole_run(REAL_CONTACT, "--set", "oil.viscosity_mpa_s=7"),
            "map's first point": lambda: job("margins", MAP),
            "map run": lambda: whole_run(MAP),
            "shape sweep": shape_sweep,
        },
        repeats,
    )
    floor, base, fine = found["floor"]["floor"], found["thesis"], found["1° steps"]
    yield "Unknowns", base["unknowns"], "≥", 100_000
    yield "Mesh to stresses over the floor", base["solve"] / floor, "≤", 4
    yield "1° steps over 5°, time", fine["solve"] / base["solve"], "≤", 3
    yield "1° steps over 5°, memory", fine["gb"] / base["gb"], "≤", 1.25
    for model, most in (("thesis", 5), ("real", 7.5)):
        one, run, without = (found[model + kind] for kind in ("", " run", ", rslab"))
        yield f"Whole run over the floor, {model}", run["wall"] / floor, "≤", most
        yield "Its peak memory, GB", run["gb"], "≤", 2
        yield f"Margins over mesh to stresses, {model}", one["margins"] / one["solve"], "≤", 0.5
        yield f"rslab over PARDISO, {model}", without["solve"] / one["solve"], "≤", 3
    yield "The thesis run's results folder, MB", found["thesis run"]["folder_mb"], "≤", 100
    yield (
        "The oil film, each point, over the floor",
        found["with oil"]["film"] / 2 / floor,
        "≤",
        1.5,
    )
    first, whole = found["map's first point"], found["map run"]

    def further(*stages: str) -> float:
        times = [sum(figures[stage] for stage in stages) for figures in (whole, first)]
        return (times[0] / times[1] - 1) / (MAP_POINTS - 1)

    yield "Each further point of the map, mesh to stresses", further("solve"), "≤", 0.15
    yield "The same, mesh to margins", further("solve", "hot_spots", "margins"), "≤", 0.15
    yield "The map's peak memory, GB", whole["gb"], "≤", 3
    sweep = found["shape sweep"]
    yield "A design in a running shape sweep over the floor", sweep["further"] / floor, "≤", 1.5
    yield f"The same with start-up and charts, of {SWEPT}", sweep["wall"] / SWEPT / floor, "=", 0


def other_solvers(repeats: int) -> Iterator[Row]:
    """How long other solvers take for the same cycle. Each of them is timed once."""
    one_thread = {"OMP_NUM_THREADS": "1"}
    ours = {
        "thesis": lambda: job("solve", THESIS),
        "real, one thread": lambda: job("solve", REAL_CONTACT, env=one_thread),
    }
    theirs = {
        "plain Newton": lambda: job("newton", THESIS),
        "CalculiX": lambda: job("calculix", THESIS),
        "true contact": lambda: job("true_contact", REAL_CONTACT, "", one_thread),
    }
    found = in_turns(ours, repeats) | in_turns(theirs, 1)
    solve, real = (found[name]["solve"] for name in ours)
    print(f"CalculiX {found['CalculiX']['build']}")
    yield "Plain Newton with PARDISO over rodfea", found["plain Newton"]["cycle"] / solve, "=", 0
    yield "CalculiX over rodfea", found["CalculiX"]["cycle"] / solve, "≥", 300
    yield "CalculiX's true contact over real contact", found["true contact"]["cycle"] / real, "=", 0


def million(repeats: int) -> Iterator[Row]:
    """The targets for real contact on a mesh some eight times larger, timed once."""
    found = in_turns(
        {
            "large floor": lambda: job("floor", REAL_CONTACT, mesh__size_mm=MILLION_SIZE_MM),
            "large mesh": lambda: job("margins", REAL_CONTACT, mesh__size_mm=MILLION_SIZE_MM),
        },
        1,
    )
    large = found["large mesh"]
    yield "Large mesh, unknowns", large["unknowns"], "≥", 1e6
    yield "Large mesh over its own floor", large["solve"] / found["large floor"]["floor"], "≤", 3
    yield "Its peak memory, GB", large["gb"], "≤", 16


def own_cases(cases: list[Path], repeats: int) -> Iterator[Row]:
    """The margins' share of the time on any cases, such as those of imported rods."""
    jobs = {str(case): lambda case=case: job("margins", case, "") for case in cases}
    for name, one in in_turns(jobs, repeats).items():
        yield f"Margins over mesh to stresses, {name}", one["margins"] / one["solve"], "≤", 0.5


def start_up(repeats: int) -> Iterator[Row]:
    """The commands that need no FE."""
    with TemporaryDirectory() as folder:
        lines = {
            "import numpy, pydantic": ("-c", "import numpy, pydantic"),
            "--help": ("-m", "rodfea", "--help"),
            "loads": ("-m", "rodfea", "loads", THESIS, "--out", folder),
            "check": ("-m", "rodfea", "check", THESIS),
        }
        jobs = {name: lambda w=words: command(*w, memory=False) for name, words in lines.items()}
        found = in_turns(jobs, 5 * repeats)
    base = found.pop("import numpy, pydantic")["wall"]
    for name, figures in found.items():
        target = 2 if name == "--help" else 4
        yield (
            f"`rodfea {name}` over importing NumPy and pydantic",
            figures["wall"] / base,
            "≤",
            target,
        )


def main() -> None:
    """Exit with status 1 if a target is missed."""
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("--repeats", type=int, default=3, help="runs behind each median")
    parser.add_argument(
        "--quick", action="store_true", help="leave out other solvers and the large mesh"
    )
    parser.add_argument("cases", nargs="*", type=Path, help="time only the margins of these cases")
    options = parser.parse_args()
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    memory = psutil.virtual_memory().total / 2**30
    print(f"{platform.platform()}, {THREADS} threads, {memory:.0f} GiB. Times in s, memory in GB.")
    groups = [start_up, default_mesh, *([] if options.quick else [other_solvers, million])]
    if options.cases:
        groups = [partial(own_cases, options.cases)]
    rows = [row for group in groups for row in group(options.repeats)]
    met = [{"≤": le, "≥": ge, "=": ge}[way](value, target) for _, value, way, target in rows]
    print("\n| Measure | Measured | Target | |\n|---|---|---|---|")
    for (name, value, way, target), good in zip(rows, met, strict=True):
        shown = f"{value:,.0f}" if value >= 100 else f"{value:.2f}"
        judged = f"{way} {target:,.7g} | {'met' if good else 'MISSED'}" if target else "|"
        print(f"| {name} | {shown} | {judged} |")
    sys.exit(not all(met))


main()
