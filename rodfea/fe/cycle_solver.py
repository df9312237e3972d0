"""Solving every angle of every operating point with one factorisation."""

from dataclasses import replace

import numpy as np

from rodfea.arrays import Floats
from rodfea.cad.meshes import WAISTS
from rodfea.engine.load_table import LoadTable
from rodfea.errors import AnalysisError
from rodfea.fe.assembly import symmetric_product
from rodfea.fe.bolt_gauges import stretch
from rodfea.fe.contact_model import INERTIA, ContactModel, FilmLoad, States
from rodfea.fe.element import batches
from rodfea.fe.links import Kind
from rodfea.fe.solution import PointSolution, Solution
from rodfea.fe.superelement import Superelement

MODE_TOLERANCE = 5e-7
"""The modes give back every step's forces to within this share of its point's peak force."""
_WORST_RESIDUAL = 1e-5
_WORST_OVERLAP = 1e-3
_BLOCK = 48
_MIXES = 4


def peak_force(table: LoadTable) -> float:
    """Return the largest force on either end over a cycle, in N."""
    small = np.hypot(table.small_end_fx_n, table.small_end_fy_n)
    return float(max(small.max(), np.hypot(table.big_end_fx_n, table.big_end_fy_n).max()))


def solve_cycles(contact: ContactModel, tables: dict[str, LoadTable]) -> Solution:
    """Assemble the rod, then solve each row of each table.

    Each step is quasi-static: by d'Alembert's principle the rod's inertia is a body load. A
    singular value decomposition of all steps' forces gives the few modes whose displacements are
    solved for (proper orthogonal decomposition).

    Parameters
    ----------
    contact
        The factorised rod.
    tables
        By operating point, the loads on the whole rod in rod axes. Of the forces, only
        `small_end_fy_n` (tension positive) is applied; the others arise as reactions.

    Returns
    -------
    Solution
        With a `PointSolution` under each name of `tables`.

    Raises
    ------
    AnalysisError
        If the preload or the contact does not settle, or a step is out of equilibrium.
    """
    model, superelement = contact.model, contact.superelement
    assembled = contact.assemble(model.preload_n)
    gaps = contact.honed_gaps(assembled)
    states = {name: contact.cycle(table, assembled, gaps) for name, table in tables.items()}
    peaks = {name: peak_force(table) * model.solid.share for name, table in tables.items()}

    # Each step as one vector of forces: its four inertia loads, the pin's force, the links'.
    sizes = np.abs(superelement.loads[:, INERTIA]).sum(axis=0)
    changes = {
        name: np.column_stack(
            [s.amounts[:, INERTIA] * sizes, s.pin_force_n, s.link_forces - assembled.link_forces]
        )
        for name, s in states.items()
    }
    steps = np.vstack([changes[name] / peaks[name] for name in tables])
    basis = _basis(steps)
    amounts = np.zeros((len(basis), assembled.amounts.shape[1]))
    amounts[:, INERTIA] = basis[:, INERTIA] / sizes
    greatest = np.abs(steps @ basis.T).max(axis=0)
    modes, solving = _solve_modes(superelement, amounts, basis[:, 5:], greatest)
    base = superelement.displacements(assembled.amounts.T, assembled.link_forces.T)
    base = base[:, 0] + superelement.supports.rigid @ assembled.rigid[0, :-1]

    mode_tips = superelement.rows.astype(np.float32) @ modes
    cycles = {}
    for name, state in states.items():
        mix = changes[name] @ basis.T
        weights = np.hstack([mix, (state.rigid - assembled.rigid)[:, :-1]]).astype(np.float32)
        carried = mix @ basis[:, 5:] + assembled.link_forces
        error = _residual(contact, state, carried, solving * peaks[name]) / peaks[name]
        travel = superelement.rows @ base + weights @ mode_tips.T
        travel += np.outer(state.rigid[:, -1], contact.motions[:, -1])
        film = contact.film_of(tables[name])
        overlap = _overlap(contact, state, gaps + travel, film)
        if not (error < _WORST_RESIDUAL and overlap < _WORST_OVERLAP):
            raise AnalysisError(
                f"the solution for point {name!r} fails its check of equilibrium and contact, so "
                "no result is given; try another mesh.size_mm"
            )
        cycles[name] = PointSolution(
            tables[name], weights, state.link_forces, state.rigid[:, -1], error, film is not None
        )

    shrinks = zip(WAISTS, contact.shrink_strains(assembled)[0], strict=False)
    strains = model.strains | {waist: strain * stretch(model) for waist, strain in shrinks}
    return Solution(
        replace(model, strains=strains, links=replace(model.links, gap=gaps)),
        base.reshape(-1, 3),
        assembled.link_forces[0],
        modes.reshape(-1, 3, modes.shape[1]),
        cycles,
        superelement.factor.name,
    )


def _basis(steps: Floats) -> Floats:
    """Return the fewest orthonormal rows that give every row of `steps` within the tolerance."""
    varying = steps.any(axis=0)  # Many links never close.
    left, sizes, right = np.linalg.svd(steps[:, varying], full_matrices=False)
    tails = np.sqrt(np.cumsum(((left * sizes) ** 2)[:, ::-1], axis=1)).max(axis=0)
    count = max(int(np.count_nonzero(tails > MODE_TOLERANCE)), 1)
    basis = np.zeros((count, steps.shape[1]))
    basis[:, varying] = right[:count]
    return basis


def _solve_modes(
    superelement: Superelement, amounts: Floats, forces: Floats, sizes: Floats
) -> tuple[Floats, float]:
    """Return the modes' displacements followed by the rigid motions, and the solver's residual.

    That is the greatest nodal residual of a few random mixes of the modes (Freivalds' check),
    each mode at about the greatest of its `sizes` in any step.
    """
    rigid, count = superelement.supports.rigid, len(amounts)
    modes = np.empty((len(rigid), count + rigid.shape[1]), dtype=np.float32)
    modes[:, count:] = rigid
    mixes = np.random.default_rng(0).standard_normal((count, _MIXES)) * sizes[:, None]
    mixed = np.zeros((len(rigid), _MIXES))
    for block in batches(count, _BLOCK):
        solved = superelement.displacements(amounts[block].T, forces[block].T)
        for rows in batches(len(rigid), 1000):  # A transposition, quickest within the cache.
            modes[rows, block] = solved[rows]
            mixed[rows] += solved[rows] @ mixes[block]
    residual = symmetric_product(superelement.matrix, mixed)
    residual -= superelement.forces(amounts.T @ mixes, forces.T @ mixes)
    return modes, float(np.abs(residual[~superelement.supports.on_cut]).max())


def _residual(contact: ContactModel, states: States, carried: Floats, solving: float) -> float:
    """Return the worst residual in N of the displacements that the modes give.

    On the nodes it is at most the sparse solver's residual plus the link forces that the modes
    miss. On the whole rod and on the pin it is the sum of the loads and the carried link forces.
    """
    loads = np.column_stack(
        [states.amounts @ contact.superelement.resultants.T, states.pin_force_n]
    )
    overall = np.abs(carried @ contact.motions + loads).max()
    nodal = solving + np.linalg.norm(carried - states.link_forces, axis=1)
    return float(max(overall, nodal.max()))


def _overlap(
    contact: ContactModel, states: States, openings: Floats, film: FilmLoad | None
) -> float:
    """Return how far the solved openings contradict the link forces, over the links' squeeze.

    Under a film, the big end's forces are compared with the film's instead.
    """
    links = contact.model.links
    squeeze = states.link_forces / links.stiffness
    slack = openings + squeeze
    wrong = np.where(links.two_way | (squeeze > 0), np.abs(slack), np.maximum(-slack, -squeeze))
    if film is None:
        return float(wrong.max() / np.abs(squeeze).max())
    big = links.kind == Kind.BIG_STRUT
    astray = np.abs(states.link_forces[:, big] - film.forces).max() / film.forces.max()
    return float(max(wrong[:, ~big].max() / np.abs(squeeze).max(), astray))
