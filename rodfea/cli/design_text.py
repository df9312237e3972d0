"""What `rodfea compare` and `optimize` print."""

from rodfea.assess.analysis import Analysis
from rodfea.cli.tables import table
from rodfea.cli.verdict_text import describe_omissions
from rodfea.design.differences import Row, side_by_side
from rodfea.design.evaluation import BALANCE
from rodfea.design.goal import Goal
from rodfea.design.optimisation import LABELS, Optimised

_BINDS = 0.95
"""A margin that is used this far limits the design."""


def describe_comparison(first: Analysis, second: Analysis, labels: tuple[str, str]) -> str:
    """Return the figures side by side, and each verdict."""
    rows = []
    for title, group in side_by_side(first, second):
        rows += [[""] * 4, [title, "", "", ""], *map(_cells, group)]
    verdicts = [
        "\n".join([f"{label}: {analysis.verdict}", *describe_omissions(analysis.verdict)])
        for label, analysis in zip(labels, (first, second), strict=True)
    ]
    return "\n".join(["", table(["", *labels, "Change"], rows[1:], "<>>>"), "", *verdicts])


def _cells(row: Row) -> list[str]:
    name, unit, first, second = row
    form = {"kg": "#.4g", "MPa": ".0f", "": ".2f"}.get(unit, ".1f")
    values = ["-" if value is None else format(value, form) for value in (first, second)]
    change = ""
    if first and second is not None:
        points = unit == "%"
        change = f"{second - first:+z.1f} pt" if points else f"{100 * (second / first - 1):+z.1f} %"
    return [f"  {name}, {unit}".removesuffix(", "), *values, change]


def describe_optimum(result: Optimised) -> str:
    """Return the dimensions, and the comparison with the start."""
    rows = []
    for span, before, after in result.dimensions:
        note = "" if 0.01 < span.share(after) < 0.99 else "at its bound"
        rows.append([span.key, f"{span.low:g} to {span.high:g}", f"{before:g}", f"{after:g}", note])
    dimensions = table(["Dimension", "Bounds", *LABELS, ""], rows, "<>>><")
    return f"\n{dimensions}\n{describe_comparison(result.start, result.best, LABELS)}"


def describe_success(result: Optimised, goal: Goal) -> str:
    """Return the last lines of an optimisation: what was reached, and what limits it."""
    evaluation, runs = result.evaluation, f"{result.runs} FE runs"
    if evaluation.outcome == "fail":
        text = f"NOT CONFIRMED: no design found in {runs} meets every margin on a converged mesh."
        text += " This one comes nearest."
    elif evaluation.outcome == "incomplete":
        text = f"NOT CONFIRMED after {runs}: every margin is met, but the verdict is INCOMPLETE."
    elif not result.settled:
        text = f"Every margin is met on the finest mesh after {runs}; that a hot spot had not "
        text += "settled there is waived."
    else:
        text = f"CONFIRMED on a converged mesh after {runs}: every margin is met."
    if all(before == after for _, before, after in result.dimensions):
        text += "\nNo design was found that is better than the starting rod."
    if goal.target is not None:
        state = "reaches" if goal.reached(evaluation) else "DOES NOT REACH"
        text += f"\nIts balance of {evaluation.figures[BALANCE]:.2f} % {state} the target of "
        text += f"{goal.target:g} %."
    limits = [
        f"{margin.label} ({margin.safety:.3f} against {margin.required:g} required)"
        for margin in result.best.verdict.margins
        if margin.usage >= _BINDS
    ]
    return f"{text}\nLimit that binds: {'; '.join(limits) or 'none of the margins'}."
