"""Searching on a coarse mesh and confirming on a converged one, in turn.

Each margin of the search is corrected by its ratio of converged to coarse at the design confirmed
last, which is output space mapping. So a confirmation that fails steers the next round.

Every decision follows from the runs so far and from nothing else, so an interrupted optimisation
goes on exactly as it would have.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from rodfea.arrays import Floats
from rodfea.design.goal import Goal
from rodfea.design.runs import Design, Runs
from rodfea.design.search import Surfaces, Trial, first_places, merit
from rodfea.design.variables import Span, Values
from rodfea.errors import AnalysisError
from rodfea.pipeline.converge import MOST_MESHES

_PLANNED, _MOST_CONFIRMED = 3, 6
_BETWEEN = 3
"""Search runs that are kept for after each confirmation but the last."""
_STRESS_BACK_OFF, _OTHER_BACK_OFF = 1.02, 1.005
"""The search keeps this far inside the margins. Those of a hot spot vary most with the mesh."""
_UNUSED = 1e-3
"""The least usage that the search sees, as it takes logarithms and a safety may be endless."""
_WIDEST, _NARROWEST = 0.5, 0.1
"""A step's reach, as a share of each range, as the search begins and as its runs end."""
_ASIDE = 0.4
"""As a share of that reach."""
_GAIN = 1e-3
"""A smaller gain in merit is not worth a run."""
_AIMS = ((0.0, _GAIN), (2.0, 10 * _GAIN))
"""Standard errors by which a step hopes that the margins are better, and the gain that it needs.
The second is tried where the first finds nothing, and leads to where the surfaces are unsure."""
_CLOSE, _NEIGHBOURS = 0.1, 4
_RATIO_DOUBT = 0.03
"""How far a ratio may be off where no converged design is close, as another spot may govern."""


def least_runs(variables: int) -> int:
    """Return the budget for two converged designs, the start, the first sample and a step."""
    return 2 * MOST_MESHES + 2 * variables + 4


@dataclass(frozen=True)
class Rounds:
    """An optimisation. Its state is the designs that `runs` holds."""

    runs: Runs
    spans: Sequence[Span]
    goal: Goal
    start: Design
    """The rod as it was given, converged, with its own values of the varied keys."""

    def optimise(self, origins: Sequence[Values]) -> Design:
        """Return the best converged design, searching from the first origin that can be solved."""
        self.runs.coarse(self.start.values)
        tried = map(self.runs.coarse, origins)
        if not (first := next((design for design in tried if design.evaluation.usage), None)):
            reason = self.runs.designs[-1].evaluation.reason
            raise AnalysisError(f"the search cannot begin: {reason}; try another --search-mesh")
        for place in first_places(self._place(first), 2 * len(self.spans), self._buildable):
            if self.runs.left > MOST_MESHES:
                self.runs.coarse(self._values(place))
        while self._advance(first):
            pass
        if not (winner := self._winner()):
            reason = self.runs.designs[-1].evaluation.reason
            raise AnalysisError(f"no design could be solved on a converged mesh: {reason}")
        return winner

    def _advance(self, first: Design) -> bool:
        """Make one more search run or confirmation; return False if neither is of any use."""
        confirmed, winner = self.runs.of("confirm"), self._winner()
        done = winner and winner.evaluation.passed and self.goal.reached(winner.evaluation)
        if done or self.runs.left < MOST_MESHES or len(confirmed) == _MOST_CONFIRMED:
            return False
        # A design must not gain by losing a margin.
        searched = [
            design
            for design in self.runs.of("search")
            if design.evaluation.usage
            and set(design.evaluation.not_assessed) <= set(first.evaluation.not_assessed)
            and self._within(design)
        ]
        surfaces = Surfaces([self._trial(design) for design in searched])
        corrected = surfaces.logs(surfaces.places) + (ratios := self._ratios(surfaces))
        back_off = np.log([_back_off(name) for name in surfaces.names])
        merits = merit(surfaces.values, corrected + back_off)
        known = [design.values for design in self._converged()]
        fresh = [n for n in np.argsort(merits) if searched[n].values not in known]
        for n in fresh:
            if self.goal.reached(searched[n].evaluation) and np.all(corrected[n] + back_off <= 0):
                return bool(self.runs.converged("confirm", searched[n].values))
        if self._step(surfaces, merits, ratios + back_off, searched[-1]):
            return True
        candidates = [(merit(surfaces.values[n], corrected[n]), n) for n in fresh[:1]]
        to_beat = self._merit(winner) - _GAIN if winner else np.inf
        if winner and winner.evaluation.passed:
            # With a design in hand, one that may well pass is worth the runs that are left.
            apart = [
                np.abs(surfaces.places - self._place(d)).max(axis=1) for d in self._converged()
            ]
            hoped = merit(surfaces.values, corrected - _RATIO_DOUBT)
            candidates += sorted((hoped[n], n) for n in fresh if np.min(apart, axis=0)[n] > _CLOSE)
        for foreseen, n in candidates:
            if foreseen < to_beat:
                return bool(self.runs.converged("confirm", searched[n].values))
        return self._step(surfaces, merits, ratios + back_off, searched[-1], MOST_MESHES)

    def _step(
        self, surfaces: Surfaces, merits: Floats, offsets: Floats, last: Design, keep: int = 0
    ) -> bool:
        """Solve the most promising design, unless the runs are kept or the search has arrived."""
        runs, tried = self.runs, self.runs.of("search")
        if runs.left <= (keep or self._kept()):
            return False
        centre, failures = surfaces.places[merits.argmin()], tried[::-1].index(last)
        radius = _WIDEST * (_NARROWEST / _WIDEST) ** (runs.used / runs.budget)
        for hope, gain in _AIMS:
            place, foreseen = surfaces.best_near(centre, radius, offsets, hope, self._buildable)
            close = np.abs(surfaces.places - place).max(axis=1) < _CLOSE
            if merits.min() - foreseen > gain or close.sum() < _NEIGHBOURS:
                break
        else:
            return False
        # Every other design is set aside in all variables at once, or the designs would crowd into
        # one line, and show no slope across it. So is one that was tried before.
        place = centre + 0.7**failures * (place - centre)
        chance, aside = np.random.default_rng(runs.used), _ASIDE * radius * 0.7**failures
        for spread in [0.0] * (len(tried) % 2) + list(aside * 0.85 ** np.arange(20)):
            values = self._values(place + spread * chance.choice([-1, 1], len(place)))
            if runs.buildable(values) and values not in [design.values for design in tried]:
                return bool(runs.coarse(values))
        return False

    def _kept(self) -> int:
        """Return the runs to keep for confirming, more than once if there are plenty."""
        spare = self.runs.budget - least_runs(len(self.spans))
        planned = min(_PLANNED, 1 + spare // (2 * (MOST_MESHES + _BETWEEN)))
        further = max(planned - len(self.runs.of("confirm")) - 1, 0)
        return MOST_MESHES + further * (MOST_MESHES + _BETWEEN)

    def _ratios(self, surfaces: Surfaces) -> Floats:
        """Return the logarithm of converged over coarse, for each margin that has a surface."""
        found = dict.fromkeys(surfaces.names, 0.0)
        for fine in (self.start, *self.runs.of("confirm")):
            coarse = self._trial(self.runs.coarse(fine.values)).logs if fine is self.start else {}
            if self._within(fine):
                coarse = dict(zip(found, surfaces.logs(self._place(fine)[None])[0], strict=True))
            logs = self._trial(fine).logs if fine.evaluation.usage else {}
            found |= {n: logs[n] - coarse[n] for n in found if n in logs and n in coarse}
        return np.array(list(found.values()))

    def _converged(self) -> list[Design]:
        return [self.start] * self._within(self.start) + self.runs.of("confirm")

    def _winner(self) -> Design | None:
        """Return the best converged design: within its margins, wholly judged, and cheap."""

        def rank(design: Design) -> tuple[float, ...]:
            trial = self._trial(design)
            overdraft = sum(max(log, 0) for log in trial.logs.values())
            short = not self.goal.reached(design.evaluation)
            return overdraft, len(design.evaluation.not_assessed), short, abs(trial.value)

        return min((d for d in self._converged() if d.evaluation.usage), key=rank, default=None)

    def _merit(self, design: Design) -> float:
        trial = self._trial(design)
        return float(merit(np.array(trial.value), np.array(list(trial.logs.values()))))

    def _trial(self, design: Design) -> Trial:
        evaluation = design.evaluation
        logs = {name: float(np.log(max(use, _UNUSED))) for name, use in evaluation.usage.items()}
        value = self.goal.distance(evaluation, self.start.evaluation) if logs else np.nan
        return Trial(self._place(design), value, logs)

    def _within(self, design: Design) -> bool:
        return all(span.low <= design.values[span.key] <= span.high for span in self.spans)

    def _place(self, design: Design) -> Floats:
        return np.array([span.place(design.values[span.key]) for span in self.spans])

    def _values(self, place: Floats) -> Values:
        return {span.key: span.value(at) for span, at in zip(self.spans, place, strict=True)}

    def _buildable(self, place: Floats) -> bool:
        return self.runs.buildable(self._values(place))


def _back_off(margin: str) -> float:
    return _STRESS_BACK_OFF if margin.startswith(("fatigue", "yielding")) else _OTHER_BACK_OFF
