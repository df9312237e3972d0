"""The pin of a rigid-pin model, solved afterwards under the small end's strut forces.

It rests on struts in the piston's bosses, and does not act back on the rod.
"""

from dataclasses import fields, replace

import numpy as np

from rodfea.arrays import Floats, Ints
from rodfea.engine.load_table import LoadTable
from rodfea.fe import assembly, surface
from rodfea.fe.contact_solver import ContactSolver
from rodfea.fe.cylinder_contact import boss_span, boss_struts
from rodfea.fe.links import Kind, z_span
from rodfea.fe.model import Model
from rodfea.fe.solid import Solid
from rodfea.fe.solution import PointSolution, Solution
from rodfea.fe.struts import grid_samples, on_film, turns
from rodfea.fe.superelement import condense
from rodfea.schema.fitted_parts import Pin

BOSS_ROWS = 5


def solve_pin(solid: Solid, pin: Pin, rod: Solution) -> Solution:
    """Return the pin alone, at each point's greatest compression and greatest tension.

    The bosses are rigid, and together as stiff through their film as the small end is.
    """
    mesh, model, grid = solid.mesh, rod.model, rod.model.struts.small_end
    samples = grid_samples(mesh, mesh.faces["outer"], grid, _eye_width(model))
    in_boss = grid.model_copy(update={"rows": BOSS_ROWS})
    span = boss_span(model.solid.mesh, pin.boss_gap_mm, pin.length_mm)
    bosses = boss_struts(samples, mesh.half, span, in_boss)
    assert model.struts.design_force_n is not None
    bosses = on_film(bosses, -1, model.solid.share * model.struts.design_force_n / grid.film_mm)

    steps = {
        name: np.unique([cycle.table.small_end_fy_n.argmin(), cycle.table.small_end_fy_n.argmax()])
        for name, cycle in rod.cycles.items()
    }
    struts = np.vstack([rod.cycles[name].link_forces[rows] for name, rows in steps.items()])
    loads = _eye_loads(samples, model, struts)
    superelement = condense(mesh, assembly.stiffness(solid), bosses, loads)

    # Radial struts leave the pin free to spin and to slide along itself, and no load asks it to.
    tips = superelement.rigid_tips
    held = np.linalg.norm(tips, axis=0) > 0.1
    never = np.zeros(len(bosses), dtype=bool)
    flexibility = superelement.factor.flexibility
    forces, rigid = ContactSolver(flexibility, bosses.stiffness, tips[:, held], never, never).solve(
        bosses.gap + superelement.tips.T, -superelement.resultants[held].T
    )
    each = np.eye(len(struts), dtype=np.float32)
    moved = superelement.displacements(each, forces.T)
    moved += superelement.supports.rigid[:, held] @ rigid.T

    cycles, start = {}, 0
    for name, rows in steps.items():
        own, cycle = slice(start, start := start + len(rows)), rod.cycles[name]
        cycles[name] = PointSolution(
            _rows(cycle.table, rows), each[own], forces[own], cycle.pin_travel_mm[rows], 0.0
        )
    return Solution(
        replace(model, solid=solid, links=bosses, strains={}, preload_n=0.0),
        np.zeros(mesh.points.shape),
        np.zeros(len(bosses)),
        moved.reshape(-1, 3, len(each)).astype(np.float32),
        cycles,
        rod.solver,
    )


def _rows(table: LoadTable, rows: Ints) -> LoadTable:
    columns = {field.name: getattr(table, field.name) for field in fields(table)}
    return replace(table, **{key: value[rows] for key, value in columns.items() if np.ndim(value)})


def _eye_width(model: Model) -> float:
    mesh = model.solid.mesh
    return float(np.ptp(z_span(mesh.points[mesh.faces["small_bore"], 2], mesh.half)))


def _eye_loads(samples: surface.Samples, model: Model, link_forces: Floats) -> Floats:
    """Return (unknowns, steps): the small end's strut forces, spread over the pin beneath them."""
    links, grid, width = model.links, model.struts.small_end, _eye_width(model)
    chosen = links.kind == Kind.SMALL_STRUT
    centres, z = links.position[chosen], samples.points[:, 2]
    middle = 0 if model.solid.mesh.half else (centres[:, 2].min() + centres[:, 2].max()) / 2
    near = np.flatnonzero(np.abs(z - middle) <= width / 2)
    apart = (turns(samples.points[near], 0) - turns(centres, 0)[:, None] + 0.5) % 1 - 0.5
    along = (z[near] - centres[:, 2:]) * grid.rows / width
    weights = np.maximum(1 - np.abs(apart) * grid.around, 0) * np.maximum(1 - np.abs(along), 0)
    weights *= samples.area[near]
    weights /= weights.sum(axis=1, keepdims=True)
    inward = -(weights @ samples.points[near]) * [1, 1, 0]
    inward /= np.linalg.norm(inward, axis=1, keepdims=True)
    nodal = samples.shapes[near].T @ weights.T
    forces = inward[:, :, None] * link_forces[:, chosen].T[:, None]
    return (nodal @ forces.reshape(len(inward), -1)).reshape(-1, len(link_forces))
