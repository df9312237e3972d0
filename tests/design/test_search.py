"""The optimiser on closed forms that stand in for the FE, with its noise, bias and failures."""

import random
from types import SimpleNamespace

import numpy as np
import pytest
from support import LOADCASES

from rodfea.case.loading import load_case
from rodfea.design import runs as runs_module
from rodfea.design.evaluation import BALANCE, MASS, Evaluation, table_text
from rodfea.design.goal import Goal
from rodfea.design.journal import Journal
from rodfea.design.rounds import Rounds, least_runs
from rodfea.design.runs import Runs
from rodfea.design.search import Surfaces, Trial
from rodfea.design.variables import Span
from rodfea.errors import AnalysisError
from rodfea.folders import replacing_folder

WIDTH, DEPTH = "shank.width_mm", "shank.small_end_depth_mm"
SPANS = [Span(WIDTH, 3.0, 8.0), Span(DEPTH, 8.0, 16.0)]
"""The narrowest shanks are thinner than their web, and are refused."""
START = {WIDTH: 5.3, DEPTH: 13.0}
LEAST_AREA = 4.2 * 11.0
MESHES = 3


class Bar:
    """A w × d bar. Bending needs w·d² ≥ 4.2·11² and buckling w³·d ≥ 4.2³·11.

    Both bind at the least area: w·d = (w·d²)^0.4 · (w³·d)^0.2, so it is 4.2 × 11.
    """

    def __init__(self, monkeypatch, load=1.0, bias=lambda width: 0.9, failing=0.1):
        self.load, self.bias, self.failing, self.solves = load, bias, failing, 0
        monkeypatch.setattr(runs_module, "analyse", self.analyse)
        monkeypatch.setattr(runs_module, "converge", self.converge)
        monkeypatch.setattr(runs_module, "evaluate", lambda analysis: analysis.evaluation)

    def evaluation(self, shank, error=1.0):
        w, d = shank.width_mm, shank.small_end_depth_mm
        usage = {
            "fatigue.shank": self.load * error * 4.2 * 11**2 / (w * d**2),
            "buckling.out_of_plane": 4.2**3 * 11 / (w**3 * d),
        }
        safeties = {f"safety.{name}": 1 / value for name, value in usage.items()}
        return Evaluation("solved", "", {MASS: w * d, BALANCE: 4500 / (w * d)} | safeties, usage)

    def analyse(self, case):
        self.solves += 1
        shank = case.rod.shank
        chance = random.Random(f"{shank.width_mm} {shank.small_end_depth_mm}")
        if self.solves > 1 and chance.random() < self.failing:
            raise AnalysisError("gmsh could not mesh the rod")
        error = self.bias(shank.width_mm) * chance.uniform(0.99, 1.01)
        return SimpleNamespace(evaluation=self.evaluation(shank, error))

    def converge(self, case, stages):
        self.solves += MESHES
        meshes = [SimpleNamespace(von_mises_mpa={"shank": 1.0})] * MESHES
        return SimpleNamespace(evaluation=self.evaluation(case.rod.shank), convergence=meshes)


@pytest.fixture
def optimise(tmp_path):
    def run(goal=Goal(MASS), budget=70, name="journal", start=START):  # noqa: B008
        journal = Journal(tmp_path / "out" / name, "optimisation", "bar")
        runs = Runs(load_case(LOADCASES / "jawa50.toml"), 4.0, budget, lambda text: None, journal)
        rounds = Rounds(runs, SPANS, goal, runs.converged("start", start))
        return rounds.optimise([START]), runs

    return run


def test_finds_the_closed_form_optimum_despite_noise_bias_and_failures(monkeypatch, optimise):
    bar = Bar(monkeypatch)
    best, runs = optimise()
    assert best.evaluation.passed
    # The back-off costs 0.9 % of area, and the noise as much again.
    assert LEAST_AREA <= best.evaluation.figures[MASS] < 1.025 * LEAST_AREA
    assert {evaluation.status for _, evaluation in runs.rows()} == {"solved", "failed"}
    assert [row["run"] for row, _ in runs.rows()] == list(range(1, bar.solves + 1))


def test_a_failed_confirmation_is_mended_by_the_next_round(monkeypatch, optimise):
    Bar(monkeypatch, bias=lambda width: 0.9 * (width / 5.3) ** 0.7, failing=0)
    best, runs = optimise()
    assert not runs.of("confirm")[0].evaluation.passed
    assert best.evaluation.passed
    assert best.evaluation.figures[MASS] < 1.04 * LEAST_AREA


@pytest.mark.parametrize("budget", [least_runs(2), 25, 31])
def test_the_budget_holds_every_solve(monkeypatch, optimise, budget):
    bar = Bar(monkeypatch, failing=0.3)
    best, runs = optimise(budget=budget)
    assert bar.solves == runs.used <= budget
    assert best.analysis


def test_a_balance_target_is_reached_and_not_overshot(monkeypatch, optimise):
    Bar(monkeypatch)
    best, runs = optimise(Goal(BALANCE, 85))
    assert best.evaluation.passed
    assert 85 <= best.evaluation.figures[BALANCE] <= 85.5
    assert runs.used < 35


def test_a_target_that_the_margins_forbid_gives_the_best_that_they_allow(monkeypatch, optimise):
    Bar(monkeypatch)
    best, _ = optimise(goal := Goal(BALANCE, 100))
    assert best.evaluation.passed
    assert not goal.reached(best.evaluation)
    assert best.evaluation.figures[BALANCE] == pytest.approx(4500 / LEAST_AREA, rel=0.03)


def test_with_no_feasible_design_the_least_overdrawn_is_given(monkeypatch, optimise):
    Bar(monkeypatch, load=5, failing=0)
    best, _ = optimise()
    assert not best.evaluation.passed
    assert best.evaluation.governing == "fatigue.shank"
    assert best.values == pytest.approx({WIDTH: 8, DEPTH: 16}, rel=0.02)


def test_confirmations_that_crash_are_reported(monkeypatch, optimise):
    bar = Bar(monkeypatch)

    def converge(case, stages):
        if bar.solves:
            raise AnalysisError("out of memory")
        return bar.converge(case, stages)

    monkeypatch.setattr(runs_module, "converge", converge)
    with pytest.raises(AnalysisError, match="converged mesh: out of memory"):
        optimise(start=START | {DEPTH: 17.0})


@pytest.mark.parametrize("stop", [4, 14])
def test_an_interrupted_search_goes_on_as_it_would_have(monkeypatch, optimise, stop):
    bar = Bar(monkeypatch)
    best, whole = optimise(budget=30, name="whole")

    def analyse(case):
        if bar.solves >= stop:
            raise KeyboardInterrupt
        return bar.analyse(case)

    bar.solves = 0
    monkeypatch.setattr(runs_module, "analyse", analyse)
    with pytest.raises(KeyboardInterrupt):
        optimise(budget=30)
    monkeypatch.setattr(runs_module, "analyse", bar.analyse)
    again, resumed = optimise(budget=30)
    assert again.values == best.values
    assert table_text(resumed.rows()) == table_text(whole.rows())
    assert bar.solves == whole.used


class Beam:
    """Svanberg's cantilever of five square segments, in the Jawa's keys, with 2 % of noise.

    The least of Σx with Σ c/x³ ≤ 1 has x ∝ c^¼, which makes it (Σ c^¼)^(4/3).
    """

    LOADS = np.array([61, 37, 19, 7, 1])
    LEAST = np.sum(LOADS**0.25) ** (4 / 3)
    SPANS = [Span(f"x{number}", 1.5, 9.0) for number in range(5)]  # noqa: RUF012

    def __init__(self, monkeypatch):
        monkeypatch.setattr(runs_module, "with_overrides", lambda case, values: values)
        monkeypatch.setattr(runs_module, "analyse", lambda values: self.solved(values, 0.02))
        monkeypatch.setattr(runs_module, "converge", lambda values, stages: self.solved(values, 0))
        monkeypatch.setattr(runs_module, "evaluate", lambda analysis: analysis.evaluation)

    def solved(self, values, noise):
        sizes = np.array([values[span.key] for span in self.SPANS], float)
        usage = np.sum(self.LOADS / sizes**3) * random.Random(str(sizes)).gauss(1, noise)
        figures = {MASS: sizes.sum(), "safety.fatigue.shank": 1 / usage}
        evaluation = Evaluation("solved", "", figures, {"fatigue.shank": usage})
        meshes = [SimpleNamespace(von_mises_mpa={})] * MESHES
        return SimpleNamespace(evaluation=evaluation, convergence=meshes)


@pytest.mark.parametrize("sizes", [(9, 9, 9, 9, 9), (5, 5, 5, 5, 5), (2, 3, 8, 2, 7)])
def test_any_start_leads_to_the_same_optimum_through_noise(monkeypatch, tmp_path, sizes):
    Beam(monkeypatch)
    start = {span.key: size for span, size in zip(Beam.SPANS, sizes, strict=True)}
    runs = Runs(start, 4.0, 70, lambda text: None, Journal(tmp_path / "j", "optimisation", ""))
    best = Rounds(runs, Beam.SPANS, Goal(MASS), runs.converged("start", start)).optimise([start])
    assert best.evaluation.passed
    # The back-off of 2 % costs 0.7 % of mass. Sixteen random starts gave 0.5 to 1.3 %.
    assert Beam.LEAST <= best.evaluation.figures[MASS] < 1.015 * Beam.LEAST


def test_a_step_slides_along_a_rule_that_is_in_its_way():
    """The least of x + 2y on the side of x + y = 0.9 that can be built is at (0.9, 0)."""
    places = np.random.default_rng(0).random((12, 2))
    surfaces = Surfaces([Trial(place, 1 + place @ [1, 2], {}) for place in places])
    place, _ = surfaces.best_near(np.array([0.6, 0.6]), 1, np.zeros(0), 0, lambda p: sum(p) >= 0.9)
    assert place == pytest.approx([0.9, 0], abs=0.03)


def test_a_journal_leaves_an_earlier_result_in_its_folder(tmp_path):
    with replacing_folder(tmp_path / "out", "optimisation") as folder:
        (folder / "rod.toml").write_text("earlier")
    Journal(tmp_path / "out" / "journal", "optimisation", "this").add({})
    assert (tmp_path / "out" / "rod.toml").read_text() == "earlier"
