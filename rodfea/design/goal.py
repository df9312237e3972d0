"""What an optimisation aims for."""

from dataclasses import dataclass

from rodfea.design.evaluation import BALANCE, Evaluation

BALANCE_WINDOW = 0.5
"""A balance target counts as reached from the target to this many percentage points above it."""


@dataclass(frozen=True)
class Goal:
    """The least value of a figure or, with a target, that value of the balance."""

    figure: str
    target: float | None = None

    def distance(self, evaluation: Evaluation, start: Evaluation) -> float:
        """Return how far a design is from the aim or from nothing, with the start at ±1."""
        value, first = evaluation.figures[self.figure], start.figures[self.figure]
        if self.target is None:
            return value / first
        aim = self.target + BALANCE_WINDOW / 2
        return (value - aim) / max(abs(first - aim), 1)

    def reached(self, evaluation: Evaluation) -> bool:
        """Whether there is a target and the design is at it."""
        if self.target is None:
            return False
        return 0 <= evaluation.figures[BALANCE] - self.target <= BALANCE_WINDOW
