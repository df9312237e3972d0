"""From a case to stresses at every angle."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

from rodfea.assess.formula_vs_fe import formula_loads
from rodfea.assess.hot_spots import Envelope, envelopes
from rodfea.assess.probes import place_probes
from rodfea.assess.rig_test import rig_loads
from rodfea.assess.zones import Zones, find_zones
from rodfea.cad.meshes import MeshedRod
from rodfea.engine.rod_loads import load_table
from rodfea.fe.assembly import stiffness
from rodfea.fe.contact_model import ContactModel, condense_rod
from rodfea.fe.cycle_solver import peak_force, solve_cycles
from rodfea.fe.film.big_end_film import Films, solve_films
from rodfea.fe.model import build_model
from rodfea.fe.recovery import Recovery
from rodfea.fe.solution import Solution
from rodfea.fe.superelement import Superelement
from rodfea.pipeline.stages import Stages
from rodfea.schema.case import Case

_AT_REST = ""
"""The name, which no point can have, under which the formulas' loads are solved."""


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


def solve_case(
    case: Case,
    meshed: MeshedRod,
    stages: Stages,
    superelement: Superelement | None = None,
    *,
    reuse: bool = True,
) -> Restart:
    """Solve a meshed rod; `superelement` may come from a case with the same mesh and matrix.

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
        matrix = None if superelement else stiffness(model.solid)
        zones = pool.submit(find_zones, case.rod, model, recovery)
        pool.submit(lambda: recovery.operator)
        contact = ContactModel(model, superelement or condense_rod(model, matrix))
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
