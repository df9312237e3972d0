"""The rod as its links see it: assembly, preload and crank angles, with no sparse solve."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import linalg, sparse

from rodfea.arrays import Floats, Ints
from rodfea.engine.load_table import LoadTable
from rodfea.errors import AnalysisError
from rodfea.fe import assembly
from rodfea.fe.bolt_gauges import GAUGES, bolt_gauges
from rodfea.fe.contact_solver import ContactSolver
from rodfea.fe.links import Kind
from rodfea.fe.model import Model
from rodfea.fe.superelement import Superelement, condense

# The columns of the rod's load matrix. Those from _BOLTS on are the bolts' gauges, of which the
# first, the force, is also the load of a unit strain in that waist over the waist's length.
INERTIA, _FITS, _BOLTS = slice(0, 4), 4, 5
_PRELOAD_TOLERANCE = 1e-8
_LIKE = 0.15
_CLEAR_MM = 1e3
"""A gap that takes the bearings out of the problem while the rod is assembled."""


@dataclass(frozen=True)
class States:
    """States of the rod in equilibrium, a row each. Forces belong to the meshed part."""

    amounts: Floats
    """(states, loads): how much of each column of the load matrix acts."""
    pin_force_n: Floats
    """(states,), along y on the piston-pin axis."""
    link_forces: Floats
    """(states, links), compression positive."""
    rigid: Floats
    """(states, motions): amounts of the rigid motions, then the piston pin's travel along y."""


@dataclass(frozen=True)
class FilmLoad:
    """What an oil film does to the big end, a row for each row of a load table."""

    forces: Floats
    """(steps, big struts), in N on their patches. They balance the loads of each step."""
    centre_mm: Floats
    """(steps, 2): x and y of the bore's centre, from the crankpin's."""


def inertia_amounts(table: LoadTable) -> Floats:
    """Return (steps, 4): how much of each of the rod's inertia loads acts."""
    return np.column_stack(
        [table.accel_x_mm_s2, table.accel_y_mm_s2, table.omega_rad_s**2, table.alpha_rad_s2]
    )


def condense_rod(model: Model, matrix: sparse.csr_array | None = None) -> Superelement:
    """Factorise a rod's stiffness `matrix`, for any loads, torque, oil film and clearance."""
    columns = [
        assembly.inertia_loads(model.solid),
        assembly.strain_loads(model.solid, model.strains),
        *(bolt_gauges(model, number)[0] for number in range(len(model.layout.bolts))),
    ]
    matrix = assembly.stiffness(model.solid) if matrix is None else matrix
    return condense(model.solid.mesh, matrix, model.links, np.column_stack(columns))


class ContactModel:
    """The contact problem of a rod.

    It works on the meshed part, in rod axes, mm and N. Link forces are positive in compression,
    and gaps, (links,), are positive when open. Use `assemble`, `honed_gaps` and `cycle` in turn.
    The big end rides on its struts, unless `load_by_films` has put oil films in their place.

    Parameters
    ----------
    model
        The rod as built, without bolt shrink.
    superelement
        From `condense_rod`, of this model or of one with the same solid, fits and link tips.
    """

    def __init__(self, model: Model, superelement: Superelement) -> None:
        self.model, self.superelement = model, superelement
        links, bolts = model.links, model.layout.bolts
        on_pin = links.direction[:, 1] * links.on_piston
        self.motions = np.column_stack([superelement.rigid_tips, -on_pin])
        """(links, motions): how each rigid motion, and the pin's travel, opens each link."""
        flexibility = superelement.factor.flexibility
        self._contact = ContactSolver(
            flexibility, links.stiffness, self.motions, links.two_way, links.pressed
        )
        self._solved: dict[int, tuple[LoadTable, Floats, States]] = {}
        """By a table's `id`: the table, and the gaps and states of its latest cycle."""
        self._assembled: dict[float, States] = {}
        self._big = links.kind == Kind.BIG_STRUT
        self._films: list[tuple[LoadTable, FilmLoad]] = []
        self._resultants = superelement.resultants
        self._shrinks = _BOLTS + GAUGES * np.arange(len(bolts))
        self._lengths = np.array([np.ptp(bolt.waist_mm) for bolt in bolts])
        self._held = np.array([bolt_gauges(model, number)[1] for number in range(len(bolts))])

    @cached_property
    def _held_centre(self) -> tuple[sparse.csr_array, ContactSolver]:
        """The links of a rod on a film, as mixes of its own, and their contact problem.

        Two ties hold the centre of the big end's best circle, in place of its struts. They carry
        only the slight moment that the mesh gives the small end, a millionth of the load,
        which `settle` adds to the patches that bear.
        """
        links, rest = self.model.links, ~self._big
        centre = np.linalg.pinv(links.direction[:, :2] * self._big[:, None]) * self._big
        mixes = sparse.csr_array(np.vstack([np.eye(len(links))[rest], centre]))
        return mixes, ContactSolver(
            mixes @ (mixes @ self.superelement.factor.flexibility).T,
            np.append(links.stiffness[rest], [links.stiffness[self._big].sum()] * 2),
            mixes @ self.motions,
            np.append(links.two_way[rest], [True, True]),
            np.append(links.pressed[rest], [False, False]),
        )

    def load_by_films(self, films: list[tuple[LoadTable, FilmLoad]]) -> None:
        """Have `cycle` load the big end by a film for each of these very tables, at any preload."""
        self._films, self._solved = films, {}

    def film_of(self, table: LoadTable) -> FilmLoad | None:
        """Return the film that loads the big end under a table, if one does."""
        return next((film for known, film in self._films if known is table), None)

    def settle(
        self,
        amounts: Floats,
        pin_force_n: Floats,
        gaps: Floats,
        guess: Floats | None = None,
        film: FilmLoad | None = None,
    ) -> States:
        """Find the link forces that balance given loads.

        Parameters
        ----------
        amounts
            (states, loads): the piston pin's acceleration along x and y in mm/s², ω² and α of the
            rod's swing in rad/s², 1 for the fits, then the bolts' columns.
        pin_force_n
            (states,): the meshed part's share of the force on the piston-pin axis, along +y, which
            pulls the rod.
        gaps
            (links,), in mm.
        guess
            (states, links): the link forces of like states, from which the search is shorter.
        film
            What acts in place of the big end's struts.
        """
        openings = gaps + amounts @ self.superelement.tips.T
        loads = -np.column_stack([amounts @ self._resultants.T, pin_force_n])
        if film is None:
            return States(amounts, pin_force_n, *self._contact.solve(openings, loads, guess))
        (mixes, solver), big = self._held_centre, self._big
        openings += film.forces @ self.superelement.factor.flexibility[big]
        openings = (openings - self.model.links.gap * big) @ mixes.T
        openings[:, -2:] -= film.centre_mm
        guess = None if guess is None else guess @ mixes.T
        found, rigid = solver.solve(openings, loads - film.forces @ self.motions[big], guess)
        ways, weights = self.model.links.direction[big, :2], np.abs(film.forces)
        reach = np.einsum("sl,li,lj->sij", weights, ways, ways)
        tied = weights * ((np.linalg.pinv(reach) @ found[:, -2:, None])[..., 0] @ ways.T)
        forces = np.empty((len(found), len(big)))
        forces[:, big], forces[:, ~big] = film.forces + tied, found[:, :-2]
        return States(amounts, pin_force_n, forces, rigid)

    def overloaded(
        self, states: States, rows: Ints, factor: float, gaps: Floats, guess: Floats
    ) -> States:
        """Settle some rows of a `cycle` under a multiple of their loads, and of their film's."""
        amounts = states.amounts[rows]
        amounts[:, INERTIA] *= factor
        forces = factor * states.link_forces[rows][:, self._big]
        film = FilmLoad(forces, np.zeros((len(rows), 2))) if self._films else None
        return self.settle(amounts, factor * states.pin_force_n[rows], gaps, guess, film)

    def tip_travel(self, states: States) -> Floats:
        """Return how far each link has opened (states, links), without its gap."""
        elastic = states.amounts @ self.superelement.tips.T
        elastic += states.link_forces @ self.superelement.factor.flexibility
        return elastic + states.rigid @ self.motions.T

    def shrink_strains(self, states: States) -> Floats:
        """Return the stress-free strain of each waist, (states, bolts)."""
        return states.amounts[:, self._shrinks] / self._lengths

    def bolt_readings(self, states: States) -> Floats:
        """Return (states, bolts, GAUGES) in N and N·mm, for whole bolts."""
        work, tips = self.superelement.work[:, _BOLTS:], self.superelement.tips[:, _BOLTS:]
        readings = (states.amounts @ work + states.link_forces @ tips).reshape(
            len(states.amounts), -1, GAUGES
        )
        held = self.shrink_strains(states)[..., None] * self._held.reshape(-1, GAUGES)
        return (readings - held) / self.model.bolt_shares[:, None]

    def assemble(self, preload_n: float, gaps: Floats | None = None) -> States:
        """Press in the fits, and shrink each waist until its bolt carries `preload_n`.

        The force is piecewise linear in the shrink, so Newton's method ends in a few steps. The
        rod is then centred on its pins. `gaps` (links,) replace the model's own, as for a cold rod.
        """
        if gaps is not None:
            return self._assemble(preload_n, gaps)
        if preload_n not in self._assembled:
            self._assembled[preload_n] = self._assemble(preload_n, self.model.links.gap)
        return self._assembled[preload_n]

    def _assemble(self, preload_n: float, gaps: Floats) -> States:
        links, count = self.model.links, len(self._shrinks)
        gaps = np.where(links.running, _CLEAR_MM, gaps)
        amounts = np.zeros((1 + count, self.superelement.loads.shape[1]))
        amounts[:, _FITS] = 1
        shrink = -preload_n * self._lengths / self._held[:, 0] if count else np.zeros(0)
        guess = np.tile(links.pressed.astype(float), (1 + count, 1))
        for _ in range(50):
            nudge = 1e-4 * np.abs(shrink)
            amounts[:, self._shrinks] = shrink + np.vstack([np.zeros(count), np.diag(nudge)])
            trials = self.settle(amounts, np.zeros(1 + count), gaps, guess)
            force, guess = self.bolt_readings(trials)[..., 0], trials.link_forces
            if np.all(np.abs(force[0] - preload_n) <= _PRELOAD_TOLERANCE * preload_n):
                break
            shrink -= nudge * np.linalg.solve((force[1:] - force[0]).T, force[0] - preload_n)
        else:
            raise AnalysisError("the bolt preload could not be reached; check bolts.torque_nm")
        # The fits place bush and shells in the rod. What they leave free is set by the bearings.
        unit = self.motions / np.linalg.norm(self.motions, axis=0).max()
        sizes, axes = linalg.eigh(unit[~links.external].T @ unit[~links.external])
        free = axes[:, sizes < 1e-12]
        rigid = trials.rigid[:1] - trials.rigid[:1] @ free @ free.T
        state = States(amounts[:1], np.zeros(1), trials.link_forces[:1], rigid)
        offset = self.tip_travel(state)[0, links.external]
        shift = np.linalg.lstsq(self.motions[links.external] @ free, -offset)[0]
        return replace(state, rigid=rigid + free @ shift)

    def honed_gaps(self, assembled: States) -> Floats:
        """Return the gaps that make both bores round in the assembled rod."""
        links = self.model.links
        return links.gap - links.external * self.tip_travel(assembled)[0]

    def cycle(self, table: LoadTable, assembled: States, gaps: Floats) -> States:
        """Solve every row of a load table."""
        amounts = np.repeat(assembled.amounts, len(table.crank_angle_deg), axis=0)
        amounts[:, INERTIA] = inertia_amounts(table)
        if id(table) not in self._solved:
            guess = self._of_a_like_point(table)
        else:
            _, known_gaps, known = self._solved[id(table)]
            if np.array_equal(known.amounts, amounts) and np.array_equal(known_gaps, gaps):
                return known
            guess = known.link_forces
        pull, film = table.small_end_fy_n * self.model.solid.share, self.film_of(table)
        states = self.settle(amounts, pull, gaps, guess, film)
        self._solved[id(table)] = table, gaps, states
        return states

    def _of_a_like_point(self, table: LoadTable) -> Floats | None:
        """Return link forces for each row from the last new table, if its loads are similar."""
        if not self._solved:
            return None
        last, _, states = next(reversed(self._solved.values()))
        rows = np.searchsorted(last.crank_angle_deg[:-1], table.crank_angle_deg)
        apart = np.abs(last.small_end_fy_n[rows] - table.small_end_fy_n).max()
        return states.link_forces[rows] if apart < _LIKE * np.ptp(table.small_end_fy_n) else None
