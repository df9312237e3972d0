"""Finding a region's least fatigue safety without searching every plane of every site.

1. Every site gets a bound that its safety cannot be below, and an estimate.
2. Sites whose bound is below the least safety found so far get their stress gradient and a screen.
3. Sites whose screen, less its allowance for error, is still below it are searched in full.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from rodfea.arrays import Floats, Ints, Mask
from rodfea.assess.critical_plane import Planes, Rule, estimate, screen, search, survey
from rodfea.assess.duty import Duty
from rodfea.assess.judged import JudgedStress
from rodfea.assess.stress_gradient import cycle_gradients
from rodfea.formulas.endurance import Skin
from rodfea.formulas.haigh import Cycle
from rodfea.threads import in_parallel

MOST_SAFETY = 1000.0
_SEARCHED = 16
"""Sites searched in full at a time."""
_FIRST_SCREENED = 64

Measure = Callable[[Cycle, Floats], Floats]
"""From cycles and fully reversed limits to safeties."""


@dataclass(frozen=True)
class Loading:
    """The stress cycles of a solution, as fatigue counts them."""

    stress: JudgedStress
    duty: Duty | None

    @cached_property
    def weights(self) -> list[Floats]:
        """(steps, modes) of each point."""
        return [cycle.weights for cycle in self.stress.solution.cycles.values()]

    @property
    def kinds(self) -> int:
        """The number of points, and one more if the slow cycle counts."""
        return len(self.duty.counts) if self.duty else len(self.weights)

    def steady(self, sites: Ints) -> Floats:
        """Return the stress (sites, 6) at standstill."""
        return self.stress.assembled[sites].astype(np.float32)

    def cycles(self, sites: Ints) -> list[Floats]:
        """Return the history (sites, steps, 6) of each kind of cycle."""
        found = list(self.stress.histories(sites).values())
        if self.kinds > len(found):
            found.append(np.concatenate([*found, self.steady(sites)[:, None]], axis=1))
        return found


class RegionSearch:
    """The safeties of one region's surface. A *row* is an index into `sites`."""

    def __init__(
        self,
        loading: Loading,
        sites: Ints,
        skins: tuple[Skin, Skin],
        machined: Mask,
        measure: Measure,
        scale: float = 1.0,
    ) -> None:
        """Survey every site. `machined` picks the second of `skins`; `scale` is on the limits."""
        self.loading, self.sites, self.skins, self.machined = loading, sites, skins, machined
        self.measure, self.scale = measure, scale
        notch = loading.stress.notch_radius_mm[sites]
        self.gradient = np.nan_to_num(2 / notch)
        # Where the stress was mended, the field's own gradient is that of a singularity.
        self._smooth = ~np.isin(sites, loading.stress.mended)
        self.limit = self._limits(np.arange(len(sites)))
        shape = len(sites), loading.kinds
        self.by_cycle, self._floor, self._allowance = np.empty((3, *shape), dtype=np.float32)
        self._ends = np.empty((*shape, 2), dtype=int)
        in_parallel(self._survey, loading.stress.solution.batches(len(sites)))

    def _survey(self, part: slice) -> None:
        rows, steady = np.arange(part.start, part.stop), self.loading.steady(self.sites[part])
        found = [survey(h, steady, self._rule(rows)) for h in self.loading.cycles(self.sites[part])]
        bounds = np.column_stack([one.bound for one in found])
        extremes = np.stack([one.extremes for one in found], axis=1)
        safeties = bounds.copy()

        def look(chosen: Mask) -> None:
            if len(at := np.nonzero(chosen)[0]):
                safeties[chosen] = estimate(extremes[chosen], steady[at], self._rule(rows[at]))

        # A cycle whose bound is above another's estimate cannot govern, except in a Miner sum.
        first = np.arange(len(found)) == bounds.argmin(axis=1)[:, None]
        look(first)
        look(~first & ((bounds <= safeties[first][:, None]) | bool(self.loading.duty)))
        self.by_cycle[part], self._floor[part] = safeties, np.minimum(bounds, safeties)
        self._allowance[part] = np.column_stack([one.allowance for one in found])
        self._ends[part] = np.stack([one.ends for one in found], axis=1)

    @property
    def safety(self) -> Floats:
        """(rows,), each as exact as `worst` had need of."""
        return self._combined(self.by_cycle, np.arange(len(self.sites)))

    def worst(self, among: Mask) -> int:
        """Return the row of least safety among those chosen."""
        floor = self._combined(self._floor, np.arange(len(self.sites)))
        screened, searched = np.zeros((2, len(self.sites)), dtype=bool)
        fresh = np.flatnonzero(among)[np.argsort(self.safety[among])[:_FIRST_SCREENED]]
        least, worst = np.inf, int(fresh[0])
        while True:
            self._screen(fresh, least)
            screened[fresh], floor[fresh] = True, self._combined(self._floor[fresh], fresh)
            rivals = np.flatnonzero(among & screened & ~searched & (floor < least))
            if not len(rivals):
                return worst
            rivals = rivals[np.argsort(floor[rivals])[:_SEARCHED]]
            self._search(rivals, least)
            searched[rivals], found = True, self._combined(self.by_cycle[rivals], rivals)
            if found.min() < least:
                least, worst = found.min(), int(rivals[found.argmin()])
            fresh = np.flatnonzero(~screened & (floor < least))

    def planes(self, row: int, kind: int) -> tuple[Planes, Floats]:
        """Return the critical plane of one cycle at one row, and that cycle's history."""
        rows = np.array([row])
        history = self.loading.cycles(self.sites[rows])[kind]
        return search(history, self.loading.steady(self.sites[rows]), self._rule(rows)), history[0]

    def _screen(self, rows: Ints, least: float) -> None:
        self._support(rows[self._smooth[rows]])
        for chosen, kind, history in self._open_cycles(rows, least):
            found = screen(history, self.loading.steady(self.sites[chosen]), self._rule(chosen))
            self.by_cycle[chosen, kind] = found
            allowed = found / (1 + self._allowance[chosen, kind])
            self._floor[chosen, kind] = np.maximum(self._floor[chosen, kind], allowed)

    def _search(self, rows: Ints, least: float) -> None:
        for chosen, kind, history in self._open_cycles(rows, least):
            found = search(history, self.loading.steady(self.sites[chosen]), self._rule(chosen))
            self.by_cycle[chosen, kind] = found.safety

    def _open_cycles(self, rows: Ints, least: float) -> Iterator[tuple[Ints, int, Floats]]:
        """Yield the histories that can bring a row below `least`. In a Miner sum, any can."""
        for batch, histories in self._batches(rows):
            for kind, history in enumerate(histories):
                matter = (self._floor[batch, kind] < least) | bool(self.loading.duty)
                if matter.any():
                    yield batch[matter], kind, history[matter]

    def _support(self, rows: Ints) -> None:
        """Raise the limits by the gradient of the longest swing of each row's worst point."""
        if not len(rows) or self.skins[0].haigh.rule != "fkm":
            return
        weights, solution = self.loading.weights, self.loading.stress.solution
        point = self.by_cycle[rows, : len(weights)].argmin(axis=1)
        swings = np.empty((len(rows), weights[0].shape[1]), dtype=np.float32)
        for kind, mix in enumerate(weights):
            first, last = self._ends[rows[point == kind], kind].T
            swings[point == kind] = mix[first] - mix[last]
        self.gradient[rows] = cycle_gradients(solution, self.sites[rows], swings)
        self.limit[rows] = self._limits(rows)

    def _limits(self, rows: Ints) -> Floats:
        outside, machined = (skin.limit(self.gradient[rows]) for skin in self.skins)
        return (self.scale * np.where(self.machined[rows], machined, outside)).astype(np.float32)

    def _rule(self, rows: Ints) -> Rule:
        limit = self.limit[rows, None]
        return lambda cycle: np.minimum(self.measure(cycle, limit), MOST_SAFETY)

    def _combined(self, safeties: Floats, rows: Ints) -> Floats:
        duty = self.loading.duty
        if duty is None:
            return np.asarray(safeties.min(axis=1))
        found = np.empty(len(rows), dtype=np.float32)
        for machined, skin in enumerate(self.skins):
            chosen = self.machined[rows] == machined
            found[chosen] = skin.curve.safety(safeties[chosen], duty.counts, duty.allowed)
        return np.minimum(found, MOST_SAFETY)

    def _batches(self, rows: Ints) -> Iterator[tuple[Ints, list[Floats]]]:
        for part in self.loading.stress.solution.batches(len(rows)):
            yield rows[part], self.loading.cycles(self.sites[rows[part]])
