"""From a case to stresses at every angle."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from time import perf_counter
from typing import Any

from threadpoolctl import ThreadpoolController

from rodfea.assess.formula_vs_fe import formula_loads
from rodfea.assess.hot_spots import Envelope, envelopes
from rodfea.assess.probes import place_probes
from rodfea.assess.rig_test import rig_loads
from rodfea.assess.zones import Zones, find_zones
from rodfea.cad.build import mesh_rod
from rodfea.cad.meshes import MeshedRod, Refinement
from rodfea.engine.rod_loads import load_table
from rodfea.errors import AnalysisError
from rodfea.fe.contact_model import ContactModel, condense_rod
from rodfea.fe.cycle_solver import peak_force, solve_cycles
from rodfea.fe.film.big_end_film import Films, solve_films
from rodfea.fe.model import build_model
from rodfea.fe.recovery import Recovery
from rodfea.fe.solution import Solution
from rodfea.fe.solvers.factor import choose_solver
from rodfea.fe.superelement import Superelement
from rodfea.pipeline.limits import check_mesh_size, check_unknowns
from rodfea.schema.bolt_tables import WEIGHTLESS_KEYS
from rodfea.schema.case import Case

Progress = Callable[[str], None]
_AT_REST = ""
"""The name, which no point can have, under which the formulas' loads are solved."""


@dataclass(frozen=True)
class Stages:
    """Tells the user what is going on, and keeps the time that each stage takes."""

    progress: Progress | None = None
    seconds: dict[str, float] = field(default_factory=dict)

    @contextmanager
    def __call__(self, name: str, message: str = "") -> Iterator[None]:
        """Run a stage. NumPy's BLAS gets one thread, as its idle ones would starve PARDISO's."""
        if self.progress and message:
            self.progress(message)
        start = perf_counter()
        try:
            with ThreadpoolController().select(internal_api="openblas").limit(limits=1):
                yield
        except MemoryError as error:
            raise AnalysisError("out of memory; try a larger mesh.size_mm") from error
        self.seconds[name] = self.seconds.get(name, 0) + perf_counter() - start


@dataclass(frozen=True)
class Restart:
    """A solved case, with the mesh and the factorisation that a like case can use again."""

    case: Case
    meshed: MeshedRod
    contact: ContactModel
    solution: Solution
    at_rest: Solution
    """Under the loads that the closed-form formulas assume."""
    zones: Zones
    envelopes: dict[str, Envelope]
    rig: Solution | None = None
    """Under the loads of `[fatigue.test]`."""
    films: Films = field(default_factory=Films)


def structure(case: Case) -> object:
    """Return what the mesh and the factorisation depend on: not loads, films, torque or limits."""
    free: dict[str, Any] = {
        "bolts": set(WEIGHTLESS_KEYS),
        "big_end": {"joint_friction", "clearance_mm"},
        "small_end": {"clearance_mm"},
    }
    rod = case.rod.model_dump(exclude=free | dict.fromkeys(("name", "finish", "mass"), True))
    grids = [(grid.around, grid.rows) for grid in (case.struts.small_end, case.struts.big_end)]
    return rod, case.mesh, grids, case.model.pin, case.model.fits


def mesh_case(case: Case, stages: Stages, refinements: Sequence[Refinement] = ()) -> MeshedRod:
    """Mesh the rod, unless the result would be too large to solve."""
    check_mesh_size(case)
    with stages("mesh", "Building and meshing the rod"), ThreadPoolExecutor(1) as pool:
        solver = pool.submit(choose_solver)  # MKL loads while gmsh works in its own process.
        meshed = mesh_rod(
            case.rod, case.mesh.size_mm, symmetry=case.mesh.symmetry, refinements=refinements
        )
        solver.result()
    check_unknowns(case, meshed.mesh.points.size)
    return meshed


def solve_case(
    case: Case,
    meshed: MeshedRod,
    stages: Stages,
    superelement: Superelement | None = None,
    *,
    reuse: bool = True,
) -> Restart:
    """Solve a meshed rod; `superelement` may come from a case of the same `structure`.

    The factorisation is freed on the way, unless another case may `reuse` it.
    """
    body = meshed.layout.body
    with stages("solve"):
        tables = {name: load_table(case, name, body, with_peak=True) for name in case.points}
        peak = max(map(peak_force, tables.values()))
        model = build_model(case, meshed, peak)
        recovery = Recovery.of(model.solid)
        if case.probes:
            place_probes(case, recovery)
    unknowns = model.solid.mesh.points.size
    message = "" if superelement else f"Factorising {unknowns:,} unknowns"
    # The sparse solver orders its unknowns on one core, which leaves another to the zones.
    with stages("solve", message), ThreadPoolExecutor(1) as pool:
        zones = pool.submit(find_zones, case.rod, model, recovery)
        pool.submit(lambda: recovery.operator)
        contact = ContactModel(model, superelement or condense_rod(model))
    films = Films()
    if case.oil and not case.rollers:
        with stages("film", "Solving the big end's oil film"):
            films = solve_films(case, contact, tables)
    if not films.failures:
        contact.load_by_films([(tables[name], film.load) for name, film in films.cycles.items()])
    steps = sum(len(table.crank_angle_deg) for table in tables.values())
    with stages("solve", f"Solving {steps} crank angles"):
        both = solve_cycles(contact, {**tables, _AT_REST: formula_loads(case, body)})
        solution, at_rest = both.only(tables, recovery), both.only([_AT_REST], recovery)
        # The rig's loads are solved apart, so that they leave the modes of the points alone.
        on_rig = rig_loads(case, body)
        rig = solve_cycles(contact, {"rig": on_rig}).only(["rig"], recovery) if on_rig else None
        if not reuse:
            contact.superelement.factor.release()
        peaks = envelopes(solution)
        return Restart(case, meshed, contact, solution, at_rest, zones.result(), peaks, rig, films)
