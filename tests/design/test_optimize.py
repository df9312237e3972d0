"""`rodfea optimize`, with the real FE."""

import csv
import json
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from types import SimpleNamespace

import pytest
from support import EXAMPLES, LOADCASES, ROOT, cli

from rodfea.assess.verdict import Verdict
from rodfea.case.loading import load_case, load_rod, with_overrides
from rodfea.cli.design_text import describe_success
from rodfea.design.evaluation import BALANCE, MASS, Evaluation, evaluate
from rodfea.design.goal import Goal
from rodfea.design.optimisation import Optimised, optimise
from rodfea.design.rounds import Rounds
from rodfea.design.runs import Design
from rodfea.design.variables import parse_variables
from rodfea.errors import InputError
from rodfea.pipeline.weighing import body_of
from rodfea.schema.required import NotAssessed

JAWA, WEB = LOADCASES / "jawa50.toml", "shank.web_thickness_mm"


def test_the_jawa_rod_is_lightened_until_fatigue_binds_though_the_command_is_killed(tmp_path):
    coarse = ("--set", "mesh.size_mm=3.5", "--set", "engine.step_deg=30")
    # The default fillet changes its form at a web of 2.9 mm, and the safety jumps there from 2.3
    # to below 2. A requirement inside that jump would never bind.
    options = ("--vary", f"{WEB}=0.5:4", "--runs", 30, "--set", "required.fatigue=1.8", "--strict")
    words, out = ["optimize", JAWA, *coarse, *options], tmp_path / "jawa50-optimized"
    command = [sys.executable, "-m", "rodfea", *map(str, words)]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as first:
        made = next(re.search(r"Run (\d+), search", x) for x in first.stderr if ", search" in x)[1]
        first.kill()
    done = cli(*words, cwd=tmp_path)
    assert done.returncode == 0, done.stdout + done.stderr
    assert f"Resuming: {made} of 30 runs" in done.stderr
    assert f"Run {made}," not in done.stderr
    assert not list(out.glob("journal*"))
    summary = json.loads((out / "results" / "summary.json").read_bytes())
    assert len(summary["convergence"]) >= 2
    assert 1.8 <= summary["fatigue"]["shank"]["safety"] < 1.98

    rod = load_rod(out / "rod.toml")
    assert 0.5 < rod.shank.web_thickness_mm < 3.5
    assert body_of(rod).mass_t < body_of(load_case(JAWA).rod).mass_t
    assert (out / "step" / "rod.step").read_bytes().startswith(b"ISO-10303-21")
    assert "Optimised" in (out / "comparison.html").read_text(encoding="utf-8")

    with (out / "runs.csv").open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["run"]]
    assert len(rows) == int(re.search(r"CONFIRMED .* after (\d+) FE runs", done.stdout)[1]) <= 30
    assert {row["stage"] for row in rows} == {"start", "search", "confirm"}


def test_a_failed_confirmation_is_said_plainly_with_its_limit(zetor):
    first, *others = zetor.verdict.margins
    failing = replace(zetor, verdict=Verdict((replace(first, required=99), *others)))
    result, goal = Optimised(zetor, failing, evaluate(failing), [], 40), Goal(BALANCE, 97.7)
    text = describe_success(result, goal)
    assert text.startswith("NOT CONFIRMED: no design found in 40 FE runs meets every margin")
    assert "DOES NOT REACH the target of 97.7 %" in text
    assert f"Limit that binds: {first.label}" in text
    assert not result.succeeded(goal)


@pytest.mark.parametrize("key", ["convergence", "cap_joint"])
def test_an_incomplete_design_is_no_confirmation_unless_that_is_waived(jawa, key):
    def optimised(**left_out):
        best = replace(jawa, verdict=Verdict(jawa.verdict.margins, **left_out))
        return Optimised(jawa, best, evaluate(best), [], 40)

    omission = (NotAssessed(key, "something", "for a reason"),)
    result = optimised(not_assessed=omission)
    assert describe_success(result, Goal(MASS)).startswith("NOT CONFIRMED")
    assert result.settled == (key != "convergence")
    assert not result.succeeded(Goal(MASS))
    assert optimised(waived=omission).succeeded(Goal(MASS))


def test_a_design_that_was_wholly_judged_beats_a_lighter_one_that_was_not():
    def design(mass, *left_out):
        usage = {"fatigue.shank": 0.9, "spinning.bush": 0.0}
        return Design("confirm", {}, (Evaluation("solved", "", {MASS: mass}, usage, (), left_out),))

    designs = [design(1.0), design(0.9), design(0.8, "convergence")]
    rounds = Rounds(SimpleNamespace(of=lambda stage: designs), [], Goal(MASS), designs[0])
    assert rounds._winner() is designs[1]


@pytest.mark.parametrize(
    ("option", "changes", "message"),
    [
        ("shank.widht_mm=4:6", {}, "did you mean width_mm"),
        ("shnak.width_mm=4:6", {}, "did you mean shank"),
        ("shank.width_mm=4:6:3", {}, "bounds only"),
        ("engine.bore_mm=30:40", {}, "no dimension of the rod"),
        ("shank.section=1:2", {}, "must be"),
        ("shank.width_mm=1:2", {}, "change the bounds"),
        ("shank.width_mm=4:6", {"budget": 10}, "at least 18"),
        ("shank.width_mm=4:6", {"search_mesh_mm": 0.0}, "greater than 0"),
        ("shank.width_mm=4:6", {"goal": Goal(BALANCE, 90)}, "no balance shafts"),
        ("shank.width_mm=4:6", {"goal": Goal(BALANCE, 0)}, "percentage"),
    ],
)
def test_a_faulty_study_is_refused_before_any_run(tmp_path, option, changes, message):
    options = {"goal": Goal(MASS), "budget": 100, "search_mesh_mm": None} | changes
    variables = parse_variables([option])
    with pytest.raises(InputError, match=message):
        optimise(load_case(JAWA), variables, out=tmp_path, progress=pytest.fail, **options)


def test_the_example_study_changes_only_what_it_may():
    folder = ROOT / "examples" / "lighten"
    words = shlex.split((folder / "optimize.sh").read_text(encoding="utf-8"), comments=True)
    spans = parse_variables([word for word in words if "_mm=" in word and ":" in word])
    start = load_case(EXAMPLES / "zetor1504.toml", {"bolts.stretch_mm": 0.0989})
    rod = load_rod(folder / "rod.toml")
    values = {}
    for span in spans:
        table, key = span.key.split(".")
        values[span.key] = getattr(getattr(rod, table), key)
        assert span.low <= values[span.key] <= span.high
    own = {"name", "mass"}
    assert rod.model_dump(exclude=own) == with_overrides(start, values).rod.model_dump(exclude=own)
    assert (rod.bolts, rod.pin, rod.material) == (
        start.rod.bolts,
        start.rod.pin,
        start.rod.material,
    )
