"""From a solved case to its margins and verdict."""

import platform
from collections.abc import Sequence
from dataclasses import replace
from importlib.metadata import version

import numpy as np

from rodfea import __version__
from rodfea.assess import verdict
from rodfea.assess.analysis import Analysis, Refined
from rodfea.assess.bearings import bearing_safeties, bearings
from rodfea.assess.fatigue import assess_fatigue, fatigue_safeties
from rodfea.assess.fit_grip import assess_fits, fit_safeties, model_limits
from rodfea.assess.formula_vs_fe import compare
from rodfea.assess.hot_spots import hot_spots, yield_safeties
from rodfea.assess.joint import assess_joint, joint_safeties
from rodfea.assess.load_reversal import load_reversal
from rodfea.assess.notices import Notice, Topic
from rodfea.assess.oil_film import assess_films, film_cautions, film_safeties
from rodfea.assess.pin import assess_pin, pin_safeties
from rodfea.assess.probes import read_probes
from rodfea.assess.stability import assess_buckling, buckling_safeties
from rodfea.assess.warnings import run_warnings
from rodfea.cad.meshes import MeshedRod
from rodfea.pipeline.import_review import unscreened_omissions
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import Restart, solve_case
from rodfea.pipeline.stages import Stages
from rodfea.schema.case import Case
from rodfea.schema.required import NotAssessed
from rodfea.threads import side_by_side

_LIBRARIES = ("gmsh", "scikit-fem", "numpy", "scipy")


def analyse(case: Case, stages: Stages | None = None, meshed: MeshedRod | None = None) -> Analysis:
    """Mesh a case, unless it is `meshed`, then solve and assess it. Nothing is written."""
    stages = stages or Stages()
    meshed = meshed or mesh_case(case, stages)
    return assess(solve_case(case, meshed, stages, reuse=False), stages)


def assess(
    restart: Restart,
    stages: Stages,
    convergence: tuple[Refined, ...] = (),
    *,
    omitted: Sequence[NotAssessed] = (),
) -> Analysis:
    """Find the hot spots, every margin and the verdict; `convergence` led to this mesh.

    `omitted` is what the caller knows that the verdict leaves out.
    """
    case, solution, rod, zones = restart.case, restart.solution, restart.case.rod, restart.zones
    tables = {name: cycle.table for name, cycle in solution.cycles.items()}
    point = min(tables, key=lambda name: tables[name].small_end_fy_n.min())
    step = int(tables[point].small_end_fy_n.argmin())
    with stages("hot_spots", "Finding hot spots, and comparing with the formulas"):
        spots = hot_spots(solution, zones, restart.envelopes)
        comparison = compare(case, solution, restart.at_rest)
        probes = read_probes(case, solution)
    with stages("margins", "Fatigue, bolts, bearings, pin and buckling"):
        contact = restart.contact
        with side_by_side() as pool:
            stability = pool.submit(
                assess_buckling, rod, solution, contact.superelement.matrix, point, step
            )
            bolted = pool.submit(assess_joint, rod, contact, tables)
            enduring = pool.submit(assess_fatigue, case, solution, zones, restart.rig)
            pinned = pool.submit(assess_pin, case, restart.meshed, solution, restart.envelopes)
            buckling, joint, fatigue = stability.result(), bolted.result(), enduring.result()
            pin, pin_field = pinned.result()
        bores, fits = bearings(solution), assess_fits(case, contact, solution)
    films = assess_films(case, solution.model, restart.films)
    if pin_field is not None:
        fatigue = replace(fatigue, safety=np.fmin(fatigue.safety, pin_field))
    analysis = Analysis(
        case=case,
        solution=solution,
        zones=zones,
        envelopes=restart.envelopes,
        hot_spots=spots,
        fatigue=fatigue,
        buckling=buckling,
        joint=joint,
        bearings=bores,
        fits=fits,
        films=films,
        reversals={name: load_reversal(case, name, solution.model.layout.body) for name in tables},
        pin=pin,
        probes=probes,
        comparison=comparison,
        verdict=verdict.judge(
            case.required,
            case.not_assessed,
            unscreened_omissions(rod),
            omitted,
            yield_safeties(case, spots),
            fatigue_safeties(case, fatigue),
            pin_safeties(case, pin),
            buckling_safeties(solution, buckling),
            bearing_safeties(case, bores),
            fit_safeties(fits),
            film_safeties(case, solution, films, restart.films.failures),
            joint_safeties(case, joint),
        ),
        convergence=convergence,
        warnings=(),
        seconds=dict(stages.seconds),
        versions={"rodfea": __version__, "python": platform.python_version()}
        | {name: version(name) for name in _LIBRARIES},
    )
    limits = (
        Notice(Topic.MODEL, text) for text in (*model_limits(case), *film_cautions(case, films))
    )
    return replace(analysis, warnings=(*run_warnings(analysis), *limits))
