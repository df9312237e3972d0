"""A plain nonlinear solver, for comparison: it refactorises at every contact iteration."""

from time import perf_counter

import numpy as np
from scipy import sparse

from rodfea.fe.solvers.pardiso import SOLVE, Handle
from rodfea.fe.supports import hold
from rodfea.pipeline.solve import Restart

_ANALYSE, _REFACTORISE = 11, 22
_MOST_ITERATIONS = 50


def plain_newton(restart: Restart, point: str, steps: range) -> tuple[float, float, float]:
    """Solve steps of the same model, each from the closed links of the step before.

    Only PARDISO's numeric factorisations and solves are timed: its ordering is made once, and
    assembly and stresses are left out.

    Returns
    -------
    The mean seconds and iterations of a step, and the greatest difference from rodfea's link forces
    over the greatest of those.
    """
    contact, links = restart.contact, restart.solution.model.links
    body, cycle = contact.superelement, restart.solution.cycles[point]
    amounts = contact.cycle(
        cycle.table, contact.assemble(contact.model.preload_n), links.gap
    ).amounts
    # The last unknown is the piston pin's travel.
    tips = sparse.hstack([body.rows, contact.motions[:, -1:]], format="csr")
    solid = sparse.block_diag([body.matrix, sparse.csr_array((1, 1))], format="coo")
    held, size = np.append(body.supports.on_cut, False), tips.shape[1]

    def stiffness(springs: np.ndarray) -> sparse.csr_array:
        """Open links leave zeros, so that the pattern stays the same."""
        every = sparse.triu(abs(tips).T @ abs(tips))
        parts = solid, 0 * every, sparse.triu(tips.T @ tips.multiply(springs[:, None]))
        data, rows, columns = (
            np.concatenate([getattr(part, name) for part in parts])
            for name in ("data", "row", "col")
        )
        places = rows.astype(np.int32), columns.astype(np.int32)
        return hold(sparse.coo_array((data, places), (size, size)).tocsr(), held)

    handle, moved = Handle(stiffness(links.stiffness), np.zeros(size, np.int32)), np.zeros(size)
    handle.call(_ANALYSE, moved, moved)
    seconds, iterations, difference = 0.0, 0, 0.0
    for step in steps:
        pull = cycle.table.small_end_fy_n[step] * contact.model.solid.share
        loads = np.append(body.loads @ amounts[step], pull)
        closed = (cycle.link_forces[step - 1] > 0) | links.two_way
        for _ in range(_MOST_ITERATIONS):
            springs = links.stiffness * closed
            handle.matrix, forces = stiffness(springs), loads - tips.T @ (springs * links.gap)
            start = perf_counter()
            handle.call(_REFACTORISE, moved, moved)
            handle.call(SOLVE, forces * ~held, moved)
            seconds, iterations = seconds + perf_counter() - start, iterations + 1
            openings, before = links.gap + tips @ moved, closed
            if np.array_equal(closed := (openings < 0) | links.two_way, before):
                break
        miss = np.abs(springs * openings + cycle.link_forces[step]).max()
        difference = max(difference, miss / np.abs(cycle.link_forces[step]).max())
    return seconds / len(steps), iterations / len(steps), difference
