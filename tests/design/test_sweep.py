"""`rodfea sweep` on local processes."""

import csv
import shutil
from collections import Counter
from contextlib import suppress
from dataclasses import replace

import psutil
import pytest
from matplotlib.image import imread
from support import GEOMETRY, LOADCASES, cli

from rodfea.assess.notices import Notice, Topic
from rodfea.assess.verdict import Verdict
from rodfea.cad.build import write_step
from rodfea.case.loading import load_case, load_rod
from rodfea.design import local
from rodfea.design.dispatch import dispatch
from rodfea.design.evaluation import Evaluation, check_untested, evaluate, table_text
from rodfea.design.journal import Journal, entry_of, evaluation_of
from rodfea.design.plan import plan_sweep
from rodfea.design.worker import Solver
from rodfea.errors import InputError
from rodfea.pipeline import meshing, solve
from rodfea.schema.required import NotAssessed
from rodfea.view.tradeoffs import Dot, draw_effects, draw_tradeoff, pareto_front

SPEED = "points.rated.speed_rpm"


class Instant:
    """A pool that answers at once."""

    tries = 2

    def __init__(self, solvers):
        self.solvers, self.done = solvers, []

    def idle(self):
        return list(self.solvers)

    def start(self, worker, job):
        self.done.append((worker, self.solvers[worker](job)))

    def finished(self):
        done, self.done = self.done, []
        return done


def test_every_design_has_a_row_with_its_figures_or_its_reason(sweeps, serial):
    rows = sweeps.rows(serial)
    assert [(row["shank.width_mm"], row[SPEED]) for row in rows] == [
        (width, speed) for width in ("3", "4.5", "6") for speed in ("6500", "13000")
    ]
    assert [row["status"] for row in rows] == ["refused"] * 2 + ["solved"] * 4
    assert rows[0]["reason"].startswith("shank.web_thickness_mm: is 3.5 but must be at most")
    assert [row["passed"] for row in rows[2:]] == ["true", "false"] * 2
    assert [row["outcome"] for row in rows] == ["", "", *["pass", "fail"] * 2]
    # Two flanges, 2.5 mm thick and about 70 mm long, each 1.5 mm wider.
    gain = float(rows[4]["mass_kg"]) - float(rows[2]["mass_kg"])
    assert gain == pytest.approx(2 * 2.5 * 70 * 1.5 * 7.85e-6, rel=0.15)
    for chart in ("tradeoff.png", "effects.png"):
        assert imread(serial / chart).std() > 0.02


def test_loads_alone_reuse_mesh_and_factorisation_with_the_same_figures(monkeypatch):
    calls = Counter()
    for module, name in ((meshing, "mesh_rod"), (solve, "condense_rod")):

        def counted(*arguments, name=name, real=getattr(module, name), **options):  # noqa: B008
            calls[name] += 1
            return real(*arguments, **options)

        monkeypatch.setattr(module, name, counted)
    case = load_case(LOADCASES / "jawa50.toml", {"mesh.size_mm": 5, "engine.step_deg": 30})
    loads = [{SPEED: 3000}, {"engine.bore_mm": 42}, {SPEED: 9000, "struts.big_end.film_mm": 0.01}]
    plan = plan_sweep(case, loads)
    evaluations = dict(dispatch(Instant({"only": Solver()}), plan.groups([1, 2, 3]), plan.pack))
    assert calls == {"mesh_rod": 1, "condense_rod": 1}
    assert evaluations[3].figures == pytest.approx(Solver()(plan.pack(3)).figures, rel=1e-4)
    assert evaluations[3].figures != pytest.approx(evaluations[1].figures, rel=0.1)


def test_a_worker_stays_with_its_group_and_then_helps_out():
    pool = Instant({name: lambda job, name=name: Evaluation("solved", name) for name in "ab"})
    found = dict(dispatch(pool, [[1, 3], [2, 4, 5, 6, 7, 8]], lambda number: number))
    assert "".join(found[number].reason for number in range(1, 9)) == "ababab" + "ab"


def test_a_killed_sweep_resumes_without_repeating_a_design(sweeps, serial, tmp_path):
    out = tmp_path / "sweep"
    process = sweeps.start(out, *sweeps.GRID, "--workers", 1)
    sweeps.until((out / "sweep.csv").exists)
    (worker,) = _workers(process)
    process.kill()
    sweeps.until(lambda: _gone(worker))
    finished = [row["design"] for row in sweeps.rows(out) if row["status"] == "solved"]
    assert 1 <= len(finished) < 4

    done = sweeps.run(out, *sweeps.GRID, "--workers", 2)
    assert done.returncode == 0, done.stderr
    assert [n for n in "3456" if f"design {n}:" not in done.stderr] == finished
    sweeps.assert_same(out, serial)


def test_a_worker_that_dies_becomes_a_row_and_the_sweep_goes_on(sweeps, tmp_path):
    out, options = tmp_path / "sweep", ("--vary", f"{SPEED}=6500,7000", "--workers", 1)
    process = sweeps.start(out, *options)
    sweeps.kill_while_meshing(lambda: _workers(process))
    assert process.wait() == 0
    first, second = sweeps.rows(out)
    assert (first["status"], second["status"]) == ("died", "solved")
    assert "its worker" in first["reason"]

    again = sweeps.run(out, *options)
    assert "Solving 1 designs" in again.stderr
    assert [row["status"] for row in sweeps.rows(out)] == ["solved"] * 2


def _workers(process):
    for child in process.children(recursive=True):
        with suppress(psutil.Error):
            if "--multiprocessing-fork" in child.cmdline():
                yield child


def _gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("change", [("--set", "engine.bore_mm=39"), ("--vary", "shank.section=I")])
def test_rows_of_another_sweep_are_not_mixed_in(sweeps, serial, tmp_path, change):
    out = shutil.copytree(serial, tmp_path / "sweep")
    done = sweeps.run(out, *sweeps.GRID, *change)
    assert done.returncode == 2
    assert "holds a sweep with another" in done.stderr
    assert sweeps.rows(out) == sweeps.rows(serial)


def test_a_misspelt_key_is_refused_before_anything_is_written(sweeps, tmp_path):
    done = sweeps.run(tmp_path / "sweep", "--vary", "shank.widht_mm=4:6:3")
    assert done.returncode == 2
    assert "did you mean width_mm" in done.stderr
    assert not list(tmp_path.iterdir())


def test_a_rod_is_not_varied_under_a_test_of_that_rod():
    rig = {"fatigue.test": {"tension_n": 3000, "compression_n": 6000}}
    case = load_case(LOADCASES / "jawa50.toml", rig)
    check_untested(case, [{SPEED: 3000}])
    with pytest.raises(InputError, match="holds only for the rod that was tested"):
        check_untested(case, [{SPEED: 3000, "shank.width_mm": 5}])


def test_a_plan_follows_the_contents_of_files_and_outlives_them(tmp_path):
    def plan(root):
        return plan_sweep(load_case(root / "loadcases" / "zetor1504.toml"), [{SPEED: 2000}])

    for folder in (LOADCASES, GEOMETRY):
        shutil.copytree(folder, tmp_path / "copy" / folder.name)
    original, copy = plan(LOADCASES.parent), plan(tmp_path / "copy")
    assert copy.fingerprint == original.fingerprint

    trace = tmp_path / "copy" / "loadcases" / "zetor1504-rated.csv"
    trace.write_text(trace.read_text(encoding="utf-8").rstrip() + "1\n", encoding="utf-8")
    assert plan(tmp_path / "copy").fingerprint != original.fingerprint

    shutil.rmtree(tmp_path / "copy")
    for name, contents in copy.pack(1).files.items():
        (tmp_path / name).write_bytes(contents)
    unpacked = load_case(tmp_path / "case.toml")
    assert unpacked.points["rated"].speed_rpm == 2000
    assert (unpacked.traces["rated"].pressure_bar == copy.case.traces["rated"].pressure_bar).all()


def test_an_imported_rod_travels_with_its_design(tmp_path):
    write_step(load_rod(GEOMETRY / "jawa50.toml"), tmp_path / "cad")
    rod = tmp_path / "cad" / "imported.toml"
    done = cli("import", tmp_path / "cad" / "rod.step", "--out", rod)
    assert done.returncode == 0, done.stderr
    coarse = {"geometry": rod, "mesh.size_mm": 5, "engine.step_deg": 30, "pin_fit": None}
    job = plan_sweep(load_case(LOADCASES / "jawa50.toml", coarse), [{SPEED: 6000}]).pack(1)
    shutil.rmtree(tmp_path / "cad")
    evaluation = Solver()(job)
    assert evaluation.status == "solved", evaluation.reason
    assert evaluation.figures["mass_kg"] == pytest.approx(0.1058 - 0.008, rel=0.01)  # No bush.


def test_a_row_that_was_cut_off_spoils_no_other(tmp_path):
    evaluation = Evaluation(
        "solved", warnings=[Notice(Topic.MESH, "é")], not_assessed=("cap_joint",)
    )
    journal = Journal(tmp_path / "out" / "journal.jsonl", "sweep", "this")
    for number in (1, 2):
        journal.add({"design": number, **entry_of(evaluation)})
    journal.path.write_bytes(journal.path.read_bytes()[:-9])
    journal.add({"design": 3, **entry_of(evaluation)})
    held = journal.read(lambda entry: (entry["design"], evaluation_of(entry)))
    assert held == [(1, evaluation), (3, evaluation)]


def test_memory_limits_the_workers(monkeypatch):
    monkeypatch.setattr(local, "available_bytes", lambda: 8e9)
    cases = [load_case(LOADCASES / "zetor1504.toml", {"mesh.size_mm": size}) for size in (4, 1.5)]
    assert [local.workers_that_fit(local.memory_of(case)) for case in cases] == [4, 1]


def test_the_table_keeps_negative_numbers_and_disarms_formulas():
    text = table_text([({"angle": -45.0, "name": "=1+1"}, Evaluation("failed", "a, b"))])
    assert text == 'angle,name,status,reason,warnings\n-45,\'=1+1,failed,"a, b",\n'


def test_an_incomplete_design_has_not_passed_and_its_row_says_why(jawa):
    margin = replace(jawa.verdict.governing, where="under the head, at assembly")
    omission = (NotAssessed("cap_joint", "the cap joint", "it is fused"),)
    verdicts = Verdict((margin,), omission), Verdict((margin,), (), omission)
    evaluations = [evaluate(replace(jawa, verdict=verdict)) for verdict in verdicts]
    rows = list(csv.DictReader(table_text([({}, one) for one in evaluations]).splitlines()))
    assert [(row["passed"], row["outcome"], row["not_assessed"]) for row in rows] == [
        ("false", "incomplete", "cap_joint"),
        ("true", "pass", ""),
    ]
    assert rows[0]["governing"] == f"{margin.check}.under_the_head_at_assembly"
    assert evaluations[0].describe().endswith("INCOMPLETE (not assessed: cap_joint)")


def test_the_best_trade_off_leaves_out_beaten_designs(tmp_path):
    points = [(1, 1.4), (2, 1.5), (3, 0.9), (3, 1.0), (4, 0.95), (5, 0.5)]
    dots = [
        Dot(n, {"$name": f"${n}^"}, mass, mass / 3, 100 - mass, None, usage, "fatigue.shank")
        for n, (mass, usage) in enumerate(points)
    ]
    assert [dot.number for dot in pareto_front(dots, lambda dot: dot.mass_kg)] == [0, 2, 5]
    for draw, some in ((draw_tradeoff, dots), (draw_effects, dots), (draw_tradeoff, dots[:1])):
        draw(tmp_path / "chart.png", r"$\nonsense$", some)
        assert imread(tmp_path / "chart.png").std() > 0.02
