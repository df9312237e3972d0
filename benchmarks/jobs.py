"""The timed jobs. Each runs in a process of its own and prints its figures as JSON."""

import json
import os
import sys
from pathlib import Path
from time import perf_counter

import numpy as np

from rodfea.cad.meshes import MeshedRod
from rodfea.case.loading import load_case
from rodfea.fe import assembly
from rodfea.fe.model import build_model
from rodfea.fe.supports import Supports, hold
from rodfea.pipeline.analyse import assess
from rodfea.pipeline.cross_check import solve_with_ccx
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import solve_case
from rodfea.pipeline.stages import Stages
from rodfea.schema.case import Case

ANGLES = 144
CCX_ANGLES = 6
CCX_LEAST_ITERATIONS = 2
NEWTON_STRIDE = 9
Figures = dict[str, float | str]


def floor(case: Case, meshed: MeshedRod) -> Figures:
    """Time nothing but PARDISO: one factorisation, and 144 solves in one call at its fastest."""
    from rodfea.fe.solvers.pardiso import FACTORISE, SOLVE, Handle

    solid = build_model(case, meshed, 1.0).solid
    matrix = assembly.stiffness(solid)
    size = matrix.shape[0]
    handle = Handle(hold(matrix, Supports.of(solid.mesh).held), np.zeros(size, dtype=np.int32))
    loads, result = np.random.default_rng(0).random((ANGLES, size)), np.ones((ANGLES, size))
    start = perf_counter()
    handle.call(FACTORISE, loads, result)
    handle.call(SOLVE, loads, result, ANGLES)
    return {"floor": perf_counter() - start}


def solve(case: Case, meshed: MeshedRod) -> Figures:
    """Time the way from the finished mesh to nodal stresses at all angles."""
    stages = Stages()
    solve_case(case, meshed, stages, reuse=False)
    return dict(stages.seconds)


def margins(case: Case, meshed: MeshedRod) -> Figures:
    """Time that, and then the hot spots and the margins."""
    stages = Stages()
    assess(solve_case(case, meshed, stages, reuse=False), stages)
    return dict(stages.seconds)


def newton(case: Case, meshed: MeshedRod) -> Figures:
    """Time a plain nonlinear solver on angles spread over the cycle, and scale them to all."""
    from benchmarks.newton import plain_newton

    restart, steps = solve_case(case, meshed, Stages()), range(1, ANGLES, NEWTON_STRIDE)
    seconds, iterations, difference = plain_newton(restart, "rated", steps)
    if not difference < 1e-4:
        sys.exit(f"the plain solver's link forces differ from rodfea's by {difference:.2g}")
    return {"cycle": ANGLES * seconds, "iterations": iterations, "difference": difference}


def calculix(case: Case, meshed: MeshedRod) -> Figures:
    """Time six angles from 355° on, and scale the last five to a cycle."""
    analysis = assess(solve_case(case, meshed, Stages()), Stages())
    first = int(np.searchsorted(analysis.tables["rated"].crank_angle_deg, 355))
    steps = [("rated", first + number) for number in range(CCX_ANGLES)]
    _, run = solve_with_ccx(analysis, steps, int(os.environ["OMP_NUM_THREADS"]))
    return {
        "cycle": ANGLES * float(np.mean(run.step_seconds[1:])),
        "build": f"{run.version} with {run.solver}, iterations {run.iterations}",
    }


def true_contact(case: Case, meshed: MeshedRod) -> Figures:
    """Time CalculiX's surface contact on the small end alone, and scale it to the least cycle."""
    sys.path.append(str(Path(__file__).parents[1] / "tests"))
    from contact_study import study

    _, *loaded = study(case, meshed, "small_end").answers.values()
    seconds, iterations = np.sum([(one.cpu_seconds, one.iterations) for one in loaded], axis=0)
    each = seconds / iterations
    return {"iteration": each, "cycle": ANGLES * CCX_LEAST_ITERATIONS * each}


def main(job: str, file: str, points: str, overrides: str) -> None:
    """Run a job on the named points of a case, or on all."""
    case = load_case(file, json.loads(overrides))
    chosen = {name: case.points[name] for name in points.split() or case.points}
    case = case.model_copy(update={"points": chosen})
    meshed = mesh_case(case, Stages())
    jobs = {one.__name__: one for one in (floor, solve, margins, newton, calculix, true_contact)}
    print(json.dumps(jobs[job](case, meshed) | {"unknowns": meshed.mesh.points.size}))


if __name__ == "__main__":
    main(*sys.argv[1:])
