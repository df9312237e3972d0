"""Where to try next, among costly, noisy designs of which some cannot be built.

Kriging surfaces through all designs so far stand in for the FE. They smooth the noise of remeshing,
so no single lucky mesh steers the search. Each step is the best design on those surfaces, within
a box round the best one so far. A place is a design with each variable as a share of its range.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.stats import qmc

from rodfea.arrays import Floats
from rodfea.design.kriging import krige

OVERDRAFT_COST = 10.0
"""What overdrawing a margin costs, which is far more than it can gain."""
_IDLE, _NEAR = np.log(0.5), np.log(0.7)
"""A margin that no design uses so much gets no surface. One that good designs use more is tuned."""
_RETREATS = (0.0, 0.002, 0.01, 0.03, 0.1, 0.2, 0.35, 0.6, 0.8, 1.0)
"""Shares of the way back to a design that can be built, tried in turn."""
_MOST_WALLS, _HALVINGS = 3, 9
_NUDGE = 1e-4

Buildable = Callable[[Floats], bool]
"""Whether the rod at a place passes its rules, which takes no FE."""


@dataclass(frozen=True)
class Trial:
    """A solved design as the search sees it."""

    place: Floats
    value: float
    """The goal's figure, of the order of 1, and best at 0."""
    logs: Mapping[str, float]
    """The logarithm of each margin's usage, which is nearly straight as stresses go as powers."""


def merit(values: Floats, logs: Floats) -> Floats:
    """Return what is less for a better design, from values (...) and logs (..., margins)."""
    return np.abs(values) + OVERDRAFT_COST * np.maximum(logs, 0).sum(axis=-1)


def first_places(start: Floats, count: int, buildable: Buildable) -> list[Floats]:
    """Return a Latin hypercube over the bounds, moved towards `start` where it cannot be built."""
    seed = np.rint(1000 * start).astype(int).tolist()
    cube = qmc.LatinHypercube(len(start), optimization="random-cd", rng=np.random.default_rng(seed))
    return [_retreat(place, start, buildable) for place in cube.random(count)]


class Surfaces:
    """The goal and the margins over the whole cube, as the trials show them."""

    def __init__(self, trials: Sequence[Trial]) -> None:
        self.places = np.array([trial.place for trial in trials])
        self.values = np.array([trial.value for trial in trials])
        self._value = krige(self.places, self.values)
        overdrawn = [sum(max(log, 0) for log in trial.logs.values()) for trial in trials]
        good = np.argsort(merit(self.values, np.array(overdrawn)[:, None]))[: len(trials) // 3 + 1]
        self._margins = {}
        for name in dict.fromkeys(name for trial in trials for name in trial.logs):
            logs = np.array([trial.logs.get(name, np.nan) for trial in trials])
            if np.nanmax(logs) > _IDLE:
                known, near = ~np.isnan(logs), bool(np.any(logs[good] > _NEAR))
                self._margins[name] = krige(self.places[known], logs[known], tuned=near)

    @property
    def names(self) -> list[str]:
        """The margins that have a surface."""
        return list(self._margins)

    def logs(self, places: Floats, hope: float = 0.0) -> Floats:
        """Return (places, margins), without the noise, and less `hope` standard errors."""
        found = [surface(places, hope) for surface in self._margins.values()]
        return np.reshape(found, (-1, len(places))).T

    def best_near(
        self, centre: Floats, radius: float, offsets: Floats, hope: float, buildable: Buildable
    ) -> tuple[Floats, float]:
        """Return the best place within a box that can be built, and its merit.

        `offsets` are added to the `logs`. A rule of the rod that is in the way becomes a plane.
        """

        def figures(places: Floats) -> Floats:
            return np.column_stack([self._value(places, 0), self.logs(places, hope) + offsets])

        box = np.clip([centre - radius, centre + radius], 0, 1)
        walls = np.empty((0, len(centre) + 1))
        place = _least(figures, centre, box, walls)
        while len(walls) < _MOST_WALLS and not buildable(place):
            walls = np.vstack([walls, _wall(centre, place, buildable)])
            place = _least(figures, centre, box, walls)
        place = _retreat(place, centre, buildable)
        found = figures(place[None])[0]
        return place, float(merit(found[0], found[1:]))


def _least(
    figures: Callable[[Floats], Floats], start: Floats, box: Floats, walls: Floats
) -> Floats:
    """Minimise the merit by SLSQP, with a slack for the value and one for each overdraft."""
    size, slacks = len(start), figures(start[None]).shape[1]
    costs = np.concatenate([np.zeros(size), [1], np.full(slacks - 1, OVERDRAFT_COST)])
    takes = np.vstack([np.eye(slacks)[:1], np.eye(slacks), np.zeros((len(walls), slacks))])

    def needs(places: Floats) -> Floats:
        found = figures(places)
        return np.column_stack([-found[:, 0], found, places @ walls[:, :-1].T - walls[:, -1]])

    def slopes(state: Floats) -> Floats:
        around = needs(state[:size] + _NUDGE * np.vstack([np.eye(size), -np.eye(size)]))
        return np.hstack([(around[size:] - around[:size]).T / (2 * _NUDGE), takes])

    found = minimize(
        lambda state: (costs @ state, costs),
        np.append(start, (takes * needs(start[None]).T).max(axis=0, initial=0)),
        jac=True,
        method="SLSQP",
        bounds=[*box.T, *[(0, None)] * slacks],
        constraints={
            "type": "ineq",
            "fun": lambda state: takes @ state[size:] - needs(state[None, :size])[0],
            "jac": slopes,
        },
        options={"maxiter": 60, "ftol": 1e-6},
    )
    return np.clip(found.x[:size], *box)


def _retreat(place: Floats, home: Floats, buildable: Buildable) -> Floats:
    return next(filter(buildable, (place + share * (home - place) for share in _RETREATS)), home)


def _reach(inside: Floats, way: Floats, buildable: Buildable) -> float:
    """Return the share of a step that can be built, by bisection."""
    share = 0.0
    for halving in range(1, _HALVINGS + 1):
        share += 0.5**halving * buildable(inside + (share + 0.5**halving) * way)
    return share


def _wall(inside: Floats, outside: Floats, buildable: Buildable) -> Floats:
    """Return n and d of the plane n·x ≤ d between two places, from where it cuts each axis."""
    step = outside - inside
    edge = inside + _reach(inside, step, buildable) * step
    near, normal = edge - 0.1 * (edge - inside), np.zeros(len(step))
    for axis, way in enumerate(np.eye(len(step))):
        ways = (way * (np.clip(near[axis] + length, 0, 1) - near[axis]) for length in (0.2, -0.2))
        if (blocked := next((way for way in ways if not buildable(near + way)), None)) is not None:
            normal[axis] = 1 / (blocked[axis] * (_reach(near, blocked, buildable) + 0.5**_HALVINGS))
    normal = normal if normal @ step > 0 else step
    return np.append(normal, normal @ edge) / np.linalg.norm(normal)
