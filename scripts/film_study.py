"""The figures of docs/film.md: `python scripts/film_study.py [--only PART] [CASE ...]`.

`tables` compares with Butenschön, `range` tries the corners of clearance and viscosity at every
point, and `grid` refines the film at each case's first point. The cases are the examples unless
some are named. Meshes are twice as coarse as the default. The exit status is 1 if a film is not
found, or if a doubled grid moves the peak pressure or the film at mid-width by 10 %.
"""

import argparse
import sys
from collections.abc import Iterator
from pathlib import Path
from time import process_time
from typing import Any

import numpy as np

from rodfea.assess.oil_film import Film, assess_films
from rodfea.case.loading import load_case, with_overrides
from rodfea.engine.rod_loads import load_table
from rodfea.fe.contact_model import ContactModel, condense_rod
from rodfea.fe.cycle_solver import peak_force
from rodfea.fe.film.big_end_film import solve_films
from rodfea.fe.model import build_model
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.stages import Stages
from rodfea.schema.case import Case

ROOT = Path(__file__).parents[1]
CORNERS = ((0.5, 2), (0.5, 30), (2, 2), (2, 30))
"""Clearances in thousandths of the diameter, with viscosities in mPa·s."""
DOUBLED = {
    "struts.big_end.around": 144,
    "struts.big_end.rows": 16,
    "oil.rows": 24,
    "oil.step_deg": 1.25,
}


def tables() -> bool:
    """Print the worst errors against both tables, on the default grid and on a fine one."""
    sys.path.append(str(ROOT / "tests"))
    from bearing_theory import butenschoen, errors

    for grid in ((72, 12), (180, 32)):
        for kind in ("rotation", "squeeze"):
            found = np.abs([errors(kind, row, *grid) for row in butenschoen(kind)])
            load, attitude = found.max(axis=0)
            print(f"{kind}, {len(found)} rows, grid {grid}: load {load:.2%}, {attitude:.2f}°")
    return True


def films(cases: list[Case], points: list[str]) -> Iterator[Film | None]:
    """Print and yield the film of each point of some cases that share one factorisation."""
    meshed, superelement = mesh_case(cases[0], Stages()), None
    for case in cases:
        loads = {
            name: load_table(case, name, meshed.layout.body, with_peak=True) for name in points
        }
        model = build_model(case, meshed, max(map(peak_force, loads.values())))
        superelement = superelement or condense_rod(model)
        contact = ContactModel(model, superelement)
        for point, table in loads.items():
            start = process_time()
            solved = solve_films(case, contact, {point: table})
            film = assess_films(case, model, solved).get(point)
            text = solved.failures.get(point) or (
                f"{film.least_um:.2f} µm, middle {film.least_middle_um:.2f} µm, "
                f"{film.peak_mpa:.1f} MPa, {film.cycles:.1f} cycles"
            )
            print(
                f"{case.source.case_path.stem} {point}, {1e3 * case.rod.big_end.clearance_mm:.0f} "
                f"µm, {case.oil.viscosity_mpa_s:g} mPa·s: {text}, {process_time() - start:.1f} s",
                flush=True,
            )
            yield film


def oiled(case: Case, thousandths: float, viscosity: float, more: dict[str, Any]) -> Case:
    """Return a case on a coarse mesh, with a clearance and an oil."""
    changes = {
        "mesh.size_mm": round(case.rod.rod.length_mm / 27, 1),
        "struts.big_end.clearance_mm": thousandths * case.rod.crankpin_diameter_mm / 1e3,
        "oil.viscosity_mpa_s": viscosity,
    }
    return with_overrides(case, changes | more)


def converges(case: Case) -> bool:
    """Return whether every point has a film at every corner."""
    return all([*films([oiled(case, *corner, {}) for corner in CORNERS], list(case.points))])


def settles(case: Case) -> bool:
    """Print what a doubled grid with half the step changes, and then the default mesh."""
    first, finer = list(case.points)[:1], {"mesh.size_mm": case.mesh.size_mm}
    base, *others = (next(films([oiled(case, 1, 5, more)], first)) for more in ({}, DOUBLED, finer))
    if not (base and all(others)):
        return False
    keys = ("least_um", "least_middle_um", "peak_mpa")
    moves = [[getattr(film, key) / getattr(base, key) - 1 for key in keys] for film in others]
    for name, row in zip(("doubled grid", "default mesh"), moves, strict=True):
        print("  {}: least {:+.1%}, middle {:+.1%}, peak {:+.1%}".format(name, *row), flush=True)
    return max(map(abs, moves[0][1:])) < 0.1


def main() -> int:
    """Run the parts that were asked for."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=sorted((ROOT / "loadcases").glob("*.toml")))
    parser.add_argument("--only", choices=("tables", "range", "grid"))
    options = parser.parse_args()
    cases = [case for case in map(load_case, options.cases) if not case.rollers]
    passed = [tables()] if options.only in (None, "tables") else []
    for part, check in (("range", converges), ("grid", settles)):
        passed += [check(case) for case in cases if options.only in (None, part)]
    return int(not all(passed))


if __name__ == "__main__":
    sys.exit(main())
