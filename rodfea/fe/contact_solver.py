"""The small contact problem that is left of one crank angle."""

import numpy as np
from scipy.linalg import lapack

from rodfea.arrays import Floats, Mask
from rodfea.errors import AnalysisError

_TOLERANCE = 1e-8
_RIGID_SPRING = 1e-7
"""Holds a motion that no closed link holds, relative to the links' own stiffness against it."""
_SPRING_FORCE = 1e-10
"""What that spring may still carry in the end, relative to the greatest link force."""
_FIRM_SPRING = 1e-2
_MOST_ANCHORS = 200
_FREE_ANCHORS = 4
_PATIENCE = 8
_MOST_PIVOTS = 50_000


class _ActiveSet:
    """The equations of some rows of a tableau, factorised. Its last rows, the motions, come first.

    The rows are kept together, where they stay in the processor's cache as a few come and go.
    """

    def __init__(self, tableau: Floats, motions: int) -> None:
        self._tableau, self._rows = tableau, np.empty_like(tableau)
        self._motions, self._spring = np.arange(motions), np.nan
        self.chosen = len(tableau) - motions + self._motions
        self._rows[:motions] = tableau[self.chosen]
        self._square = np.empty_like(tableau)
        """Of those rows, the columns of the same numbers."""
        self._square[:motions, :motions] = self.columns[:, self.chosen]
        self._switched = np.arange(len(tableau)) >= len(tableau) - motions

    @property
    def columns(self) -> Floats:
        """The tableau's rows, in the order of `chosen`."""
        return self._rows[: len(self.chosen)]

    def choose(self, switched: Mask, spring: float) -> None:
        """Take these rows, with the motions on a spring."""
        if spring == self._spring and np.array_equal(switched, self._switched):
            return
        count, stays = int(switched.sum()), switched[self.chosen]
        chosen = np.full(max(count, len(stays)), -1)
        chosen[: len(stays)][stays] = self.chosen[stays]
        beyond, free = chosen[count:], np.flatnonzero(chosen[:count] < 0)
        chosen[free] = np.append(beyond[beyond >= 0], np.flatnonzero(switched & ~self._switched))
        self._rows[free] = entering = self._tableau[chosen[free]]
        self.chosen, self._switched, self._spring = chosen[:count], switched.copy(), spring
        self._square[free, :count] = entering.take(self.chosen, axis=1)
        self._square[:count, free] = self.columns.take(chosen[free], axis=1)
        matrix = self._square[:count, :count].copy().T
        matrix[self._motions, self._motions] -= spring
        # LAPACK is called directly: SciPy's checks would cost more than these small solves.
        self._factor = lapack.dgetrf(matrix, overwrite_a=True)[:2] if count else None

    def solve(self, given: Floats) -> Floats:
        """Return the chosen inputs that give these outputs."""
        return lapack.dgetrs(*self._factor, given)[0] if self._factor else given

    def rest(self, place: Floats, drift: Floats) -> Floats:
        """Return where an anchor comes to rest if no link switches, as far as it closes in fast."""
        given = np.zeros(len(self.chosen))
        for _ in range(_FREE_ANCHORS):
            given[self._motions] = -self._spring * drift
            further = self.solve(given)[self._motions]
            if not np.abs(further).max() < 0.5 * np.abs(drift).max():
                break
            place, drift = place + further, further
        return place


class ContactSolver:
    """Link forces λ and rigid motions y such that

        w = d + (G + 1/k) λ + A y,    Aᵀλ = b,

    with λ ≥ 0, w ≥ 0 and λ·w = 0 on one-way links and w = 0 on the others. This is the optimum
    of a strictly convex quadratic program, so the forces are unique.

    The method is block principal pivoting (a primal-dual active set). That can cycle, so when it
    stops reducing the number of wrong links, only the last wrong one is switched: Murty's rule,
    which always ends. Links that are closed as a rule, the joint's and the fits', are eliminated
    once; each iteration then solves only for the closed bearing links and the open others.

    A body with clearance is loose while its links are open, so a weak spring holds each rigid
    motion. Its anchor follows the body until it carries nothing: the proximal point method. Under
    a slight load the body bounces between trials, so the spring is stiffened until that ends.
    """

    def __init__(
        self, flexibility: Floats, stiffness: Floats, motions: Floats, two_way: Mask, shut: Mask
    ) -> None:
        """Eliminate the links that are usually closed.

        Parameters
        ----------
        flexibility
            G in mm/N, (links, links): how far a unit force in one link opens each.
        stiffness
            k in N/mm, (links,).
        motions
            A, (links, motions): how far a unit of each rigid motion opens each link, in mm.
        two_way
            (links,): those that also carry tension.
        shut
            (links,): the one-way links that are usually closed. It affects only the speed.
        """
        count, extra = motions.shape
        # Scaled by √k, forces and openings have one unit and so one tolerance.
        self._scale = np.sqrt(stiffness)
        motions = motions * self._scale[:, None]
        self._reach = np.linalg.norm(motions, axis=0)
        motions /= self._reach
        links = flexibility * np.outer(self._scale, self._scale) + np.eye(count)
        matrix = np.block([[links, motions], [motions.T, np.zeros((extra, extra))]])
        self._shut = np.append(two_way | shut, np.zeros(extra, dtype=bool))
        self._one_way = np.append(~two_way, np.zeros(extra, dtype=bool))
        kept, others = np.flatnonzero(self._shut), np.flatnonzero(~self._shut)
        inverse, coupling = np.linalg.inv(matrix[kept][:, kept]), matrix[kept][:, others]
        carried = inverse @ coupling
        # Row j says how every output answers input j. Inputs are the openings of the shut links
        # and the forces of the others; outputs are the reverse.
        reduced = matrix[others][:, others] - coupling.T @ carried
        tableau = np.block([[inverse, carried], [-carried.T, reduced]])
        back = np.argsort(np.append(kept, others))
        tableau = tableau[back].take(back, axis=1)
        self._carry, self._active = tableau[kept], _ActiveSet(tableau, extra)

    def solve(
        self, openings: Floats, loads: Floats, guess: Floats | None = None
    ) -> tuple[Floats, Floats]:
        """Return the link forces and rigid motions, a row a step.

        Each step starts from the closed links of the one before, changed as those of `guess`
        change, which holds the forces of like states.

        Parameters
        ----------
        openings
            d in mm, (steps, links): how far each link would be open if none carried force.
        loads
            b, (steps, motions): what the links must supply along each motion, which is the
            negative of the applied loads' resultant.

        Returns
        -------
        forces
            λ in N, (steps, links), compression positive.
        rigid
            y, (steps, motions).
        """
        count = len(self._scale)
        given = np.hstack([openings * self._scale, -loads / self._reach])
        offsets = given * ~self._shut - given[:, self._shut] @ self._carry
        switched = ~self._shut
        states, anchor = np.empty_like(offsets), np.zeros(len(self._reach))
        for step, offset in enumerate(offsets):
            if guess is not None:
                closed = guess[step] > 0
                guessed = (closed != self._shut[:count]) & self._one_way[:count]
                # Where the guess stays the same from step to step, the step before knows better.
                changed = closed != (guess[step - 1] > 0) if step else self._one_way[:count]
                switched[:count] = np.where(changed, guessed, switched[:count])
            inputs, outputs = self._settle(offset, switched, anchor)
            anchor = inputs[count:]
            states[step] = np.where(self._shut, outputs, inputs)
        return states[:, :count] * self._scale, states[:, count:] / self._reach

    def _settle(self, offset: Floats, switched: Mask, anchor: Floats) -> tuple[Floats, Floats]:
        """Return inputs and outputs, leaving in `switched` where the output is the zero one."""
        count, spring, stretch, stride = len(self._scale), _RIGID_SPRING, np.inf, 0.0
        for _ in range(_MOST_ANCHORS):
            start = switched.copy()
            while not (found := self._pivot(offset, switched, anchor, spring)):
                switched[:], spring = start, 30 * spring
            inputs, outputs = found
            drift = inputs[count:] - anchor
            before, stretch = stretch, float(np.abs(drift).max(initial=0))
            if spring * stretch < _SPRING_FORCE * self._greatest_force(inputs, outputs):
                break
            # A slight load carries a loose body across its clearance in ever longer strides.
            stride = 2 * stride + 1 if abs(stretch - before) < 0.01 * stretch else 0.0
            anchor = inputs[count:] + stride * drift
            if not stride and spring == _RIGID_SPRING:
                anchor = self._active.rest(anchor, drift)
            spring = max(spring / 5, _RIGID_SPRING)
        return inputs, outputs

    def _pivot(
        self, offset: Floats, switched: Mask, anchor: Floats, spring: float
    ) -> tuple[Floats, Floats] | None:
        """Solve with the motions on springs; give up if a stiffer one may end the search sooner."""
        count, fewest, patience = len(self._scale), len(offset), _PATIENCE
        anchored = offset + np.append(np.zeros(count), spring * anchor)
        for _ in range(_MOST_PIVOTS):
            self._active.choose(switched, spring)
            active, inputs = self._active, np.zeros(len(offset))
            inputs[active.chosen] = found = active.solve(-anchored[active.chosen])
            outputs = anchored + found @ active.columns
            outputs[active.chosen] = 0
            limit = -_TOLERANCE * self._greatest_force(inputs, outputs)
            wrong = np.flatnonzero(self._one_way & (inputs + outputs < limit))
            if not len(wrong):
                return inputs, outputs
            fewest, patience = min((fewest, patience - 1), (len(wrong), _PATIENCE))
            if patience <= 0 and len(anchor) and spring < _FIRM_SPRING:
                return None
            switched[wrong if patience > 0 else wrong[-1]] ^= True
        raise AnalysisError("the contact forces did not settle; try another strut grid")

    def _greatest_force(self, inputs: Floats, outputs: Floats) -> float:
        return max(np.abs(np.where(self._shut, outputs, inputs)[: len(self._scale)]).max(), 1.0)
