"""What `rodfea sweep` prints."""

from collections import Counter

from rodfea.cli.tables import table
from rodfea.design.evaluation import MASS, Evaluation, cell_text
from rodfea.design.variables import Values

_MOST_ROWS = 40


def describe_sweep(designs: dict[int, Values], evaluations: dict[int, Evaluation]) -> str:
    """Return the designs if they are few, how they fared, and the lightest that passes."""
    lines, keys = [""], list(designs[1])
    if len(evaluations) <= _MOST_ROWS:
        rows = [
            [str(number), *map(cell_text, designs[number].values()), evaluation.describe()]
            for number, evaluation in evaluations.items()
        ]
        lines += [table(["Design", *keys, "Outcome"], rows, ">" * (1 + len(keys)) + "<"), ""]
    passing = {
        number: evaluation for number, evaluation in evaluations.items() if evaluation.passed
    }
    counts = Counter(evaluation.status for evaluation in evaluations.values())
    fates = ", ".join(f"{count} {status}" for status, count in counts.items())
    lines.append(f"{len(evaluations)} designs: {fates}. {len(passing)} pass.")
    if incomplete := sum(each.outcome == "incomplete" for each in evaluations.values()):
        lines.append(
            f"{incomplete} are INCOMPLETE: see the column not_assessed, or required.waive."
        )
    if passing and len({round(evaluation.figures[MASS], 6) for evaluation in passing.values()}) > 1:
        best = min(passing, key=lambda number: passing[number].figures[MASS])
        lines.append(f"The lightest of those is design {best}: {passing[best].describe()}.")
    if warned := sum(bool(evaluation.warnings) for evaluation in evaluations.values()):
        lines.append(f"There are warnings on {warned}: see the table's last column.")
    return "\n".join(lines)
