"""What became of one design, in few enough numbers to be a row of a table."""

import csv
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

from rodfea.assess.notices import Notice, Topic
from rodfea.assess.verdict import Margin
from rodfea.case.overrides import split_overrides
from rodfea.design.variables import Values
from rodfea.engine.balance import second_order_percent
from rodfea.errors import AnalysisError, InputError
from rodfea.paths import shown
from rodfea.schema.case import Case
from rodfea.text import csv_cell

if TYPE_CHECKING:
    from rodfea.assess.analysis import Analysis

Status = Literal["solved", "refused", "failed", "died"]
MASS, RECIPROCATING, BALANCE = "mass_kg", "reciprocating_kg", "balance_percent"
CENTROID, STRESS, SAFETY = "centroid_from_big_end_mm", "von_mises_mpa", "safety"


@dataclass(frozen=True)
class Evaluation:
    """The figures of a solved design, or the reason why there are none."""

    status: Status
    reason: str = ""
    figures: dict[str, float] = field(default_factory=dict)
    """By column name."""
    usage: dict[str, float] = field(default_factory=dict)
    """Required over actual safety, by `margin_name`."""
    warnings: Sequence[Notice] = ()
    not_assessed: Sequence[str] = ()
    """What could govern but was not judged, by its name in `required.waive`."""

    @property
    def governing(self) -> str:
        """The name of the most used margin of a solved design."""
        return max(self.usage, key=self.usage.__getitem__)

    @property
    def outcome(self) -> str:
        """As the verdict has it: `pass`, `fail` or `incomplete`. Empty if there is no verdict."""
        if not self.usage:
            return ""
        if max(self.usage.values()) > 1:
            return "fail"
        return "incomplete" if self.not_assessed else "pass"

    @property
    def passed(self) -> bool:
        """Whether the design was solved and meets every margin, with nothing left out."""
        return self.outcome == "pass"

    def cells(self) -> dict[str, Any]:
        """Return the design's columns of a table."""
        verdict = {}
        if self.usage:
            verdict = {
                "passed": self.passed,
                "outcome": self.outcome,
                "not_assessed": "; ".join(self.not_assessed),
                "governing": self.governing,
                "usage": self.usage[self.governing],
            }
        return {"status": self.status, "reason": self.reason, **verdict, **self.figures}

    def describe(self) -> str:
        """Return the outcome on one line."""
        if not self.usage:
            return f"{self.status}: {self.reason}"
        balance = f", balance {self.figures[BALANCE]:.1f} %" if BALANCE in self.figures else ""
        outcome = "pass" if self.passed else self.outcome.upper()
        if self.outcome == "incomplete":
            outcome += f" (not assessed: {', '.join(self.not_assessed)})"
        return (
            f"{self.figures[MASS]:.4g} kg{balance}, {self.governing} "
            f"{self.figures[f'{SAFETY}.{self.governing}']:.2f}, {outcome}"
        )


def check_untested(case: Case, varied: Iterable[Values]) -> None:
    """Refuse to vary a rod whose fatigue limit is taken from a test of that very rod."""
    if case.fatigue.test and any(split_overrides(values)[1] for values in varied):
        raise InputError(
            f"{shown(case.source.case_path)}: fatigue.test: holds only for the rod that was "
            "tested, so the rod cannot be varied; remove it, and put the factor `tested` of the "
            "fatigue working into fatigue.other_factor"
        )


def margin_name(margin: Margin) -> str:
    """Return `check.where`, or the check alone for the joint, whose worst preload may change."""
    if "preload" in margin.where:
        return margin.check
    return f"{margin.check}.{'_'.join(re.findall(r'[^ ,.;:()-]+', margin.where))}"


def evaluate(analysis: "Analysis") -> Evaluation:
    """Return the figures of an analysis, and the warnings that its case did not have already."""
    body = analysis.solution.model.layout.body
    # Of margins that share a name, the most used comes last and is kept.
    margins = sorted(analysis.verdict.margins, key=lambda one: (margin_name(one), -one.safety))
    figures = {
        MASS: 1e3 * body.mass_t,
        RECIPROCATING: 1e3 * body.reciprocating_t,
        CENTROID: body.centroid_from_big_end_mm,
        BALANCE: second_order_percent(analysis.case, body),
    }
    for region in analysis.fatigue.regions:
        spot = analysis.worst(region)[1]
        figures[f"{STRESS}.{region}"] = None if spot.singular else spot.von_mises_mpa
    figures |= {f"{SAFETY}.{margin_name(margin)}": margin.safety for margin in margins}
    return Evaluation(
        "solved",
        figures={name: float(value) for name, value in figures.items() if value is not None},
        usage={margin_name(margin): float(margin.usage) for margin in margins},
        warnings=[notice for notice in analysis.warnings if notice.topic != Topic.INPUT],
        not_assessed=tuple(dict.fromkeys(item.key for item in analysis.verdict.not_assessed)),
    )


def failure(status: Status, error: Exception) -> Evaluation:
    """Return the outcome of a design that raised, without the case's or the rod's file name."""
    text = str(error) if isinstance(error, InputError | AnalysisError) else repr(error)
    lines = (re.sub(r"^.*?\.toml: | \(overridden\)", "", line) for line in text.splitlines())
    return Evaluation(status, "; ".join(lines))


def table_text(rows: Iterable[tuple[Mapping[str, Any], Evaluation]]) -> str:
    """Return CSV with each design's own columns, then its outcome's, and last its warnings."""
    cells = [
        {**own, **evaluation.cells(), "warnings": "; ".join(map(str, evaluation.warnings))}
        for own, evaluation in rows
    ]
    names = dict.fromkeys(name for row in sorted(cells, key=len, reverse=True) for name in row)
    header = sorted(names, key=lambda name: name == "warnings")
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(map(csv_cell, header))
    writer.writerows([cell_text(row.get(name, "")) for name in header] for row in cells)
    return text.getvalue()


def cell_text(value: Any) -> str:
    """Return a value as a table shows it, a number to six figures."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{value:.6g}" if isinstance(value, float) else str(value)
    return csv_cell(str(value))
