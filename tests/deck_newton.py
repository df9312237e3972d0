"""Newton's method on a deck as it was read back, as a general solver would run it.

The solids are linear, so they are condensed onto the members. That changes no iterate, and makes
an iteration cheap. Only the element matrices and the factorisation are rodfea's.
"""

from collections import defaultdict
from types import SimpleNamespace

import numpy as np
from scipy import linalg, sparse

from rodfea.fe import assembly
from rodfea.fe.superelement import condense

_NONE = 1e-9
"""Stands for no stiffness, in N/mm."""


class CondensedDeck:
    """The solids, equations and members' places of a deck. Other gaps and loads can share them."""

    def __init__(self, deck, model):
        """`model` gives the solid, which `test_decks` shows to be the deck's."""
        solid, count = model.solid, model.solid.mesh.points.size
        self.pairs = np.array(list(_laws(deck)))
        reach = deck.points[self.pairs[:, 1]] - deck.points[self.pairs[:, 0]]
        ways = reach / np.linalg.norm(reach, axis=1, keepdims=True)
        ends = (3 * self.pairs[:, :, None] + np.arange(3)).reshape(-1, 6)
        self.guided = sorted({unknown for step in deck.steps for unknown in step["prescribed"]})
        members = _rows(np.hstack([-ways, ways]), ends, deck.points.size)
        guides = sparse.eye_array(deck.points.size, format="csr")[self.guided]
        self.stretch = sparse.vstack([members, guides], "csr")
        follows = sparse.lil_array((deck.points.size,) * 2)
        follows.setdiag([unknown not in deck.held for unknown in range(deck.points.size)])
        for _, ((dependent, own), *terms) in deck.equations:
            terms = sorted(terms)
            follows.rows[dependent] = [unknown for unknown, _ in terms]
            follows.data[dependent] = [-factor / own for _, factor in terms]
        self.follows = follows.tocsr()
        rows = self.stretch @ self.follows
        rows.data[np.abs(rows.data) < 1e-13] = 0
        rows.eliminate_zeros()
        rows.sort_indices()
        self.pin = 3 * deck.node_sets["PIN_AXIS"].item() + 1
        unit_loads = [assembly.inertia_loads(solid), assembly.strain_loads(solid, model.strains)]
        self.body = condense(
            solid.mesh,
            assembly.stiffness(solid),
            SimpleNamespace(matrix=lambda: rows[:, :count]),
            np.column_stack(unit_loads),
        )
        self.motions = np.column_stack([self.body.rigid_tips, rows[:, [self.pin]].toarray()])

    def solve(self, deck, tolerance_n):
        """Yield each step's iterations and members' tensions, starting from the mesh as drawn.

        There is no line search and no cutback. A step that does not converge within the deck's
        limit raises `ArithmeticError`.
        """
        assert deck.large_deflection is False, "this iteration keeps the geometry as drawn"
        laws, shifts = list(_laws(deck).values()), np.zeros(deck.points.size)
        for constant, ((dependent, own), *_) in deck.equations:
            shifts[dependent] = constant / own
        gaps = self.stretch @ shifts
        stretch = gaps[: len(laws)]
        force, slope = _respond(laws, stretch)
        for step in deck.steps:
            free, loads = self._loads(step, gaps)
            # A prescribed unknown is a member of boundless stiffness, and of none once it is free.
            free[len(laws) :] -= [step["prescribed"].get(unknown, 0) for unknown in self.guided]
            holds = [1e20 if unknown in step["prescribed"] else _NONE for unknown in self.guided]
            for iteration in range(1, deck.most_iterations + 1):  # noqa: B007
                offset = np.append(force - slope * stretch, np.zeros(len(holds)))
                found = self._linear(offset, np.append(slope, holds), free, loads)
                assumed, stretch = (values[: len(laws)] for values in found)
                force, slope = _respond(laws, stretch)
                if np.linalg.norm(force - assumed) < tolerance_n:
                    break
            else:
                raise ArithmeticError(f"no convergence at time {step['time']:g}")
            yield iteration, force

    def _loads(self, step, gaps):
        """Return the members' elongations on the held solids, and each motion's resultant."""
        body, forces = self.body, step["forces"].ravel() @ self.follows
        amounts = [*-step["gravity"][:2], step["omega_squared"], step["alpha"], 1]
        nodal = forces[: len(body.loads)]
        moved = body.factor.solve((nodal * ~body.supports.held)[:, None])[:, 0]
        free = gaps + body.tips @ amounts + body.rows @ moved
        resultants = body.resultants @ amounts + nodal @ body.supports.rigid
        return free, np.append(resultants, forces[self.pin])

    def _linear(self, offset, slope, free, loads):
        """Return the tensions and elongations in equilibrium if tension = offset + slope · e."""
        flexibility, motions = self.body.factor.flexibility, self.motions
        corner = np.zeros((motions.shape[1],) * 2)
        matrix = np.block([[flexibility + np.diag(1 / slope), -motions], [-motions.T, corner]])
        factor = linalg.lu_factor(matrix, overwrite_a=True, check_finite=False)
        tension = linalg.lu_solve(factor, np.append(free + offset / slope, -loads))[: len(slope)]
        return tension, (tension - offset) / slope


def _respond(laws, stretch):
    pairs = list(zip(laws, stretch.tolist(), strict=True))
    force = [sum(curve(value) for curve in curves) for curves, value in pairs]
    slope = [sum(curve.slope(value) for curve in curves) for curves, value in pairs]
    return np.array(force), np.maximum(slope, _NONE)


def _laws(deck):
    """Return the curves of the members between each pair of nodes, in the deck's order."""
    laws = defaultdict(list)
    for first, second, curve in deck.members:
        laws[first, second].append(curve)
    return laws


def _rows(values, columns, width):
    starts = values.shape[1] * np.arange(len(values) + 1)
    return sparse.csr_array((values.ravel(), columns.ravel(), starts), shape=(len(values), width))
