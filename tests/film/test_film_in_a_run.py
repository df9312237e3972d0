"""A run with `[oil]`: what loads the rod, the margins, and what is stored and shown."""

import json
from dataclasses import replace

import numpy as np
import pytest
from bearing_theory import column_means
from support import LOADCASES

from rodfea.assess.oil_film import film_cautions, film_safeties
from rodfea.assess.verdict import Safety, judge
from rodfea.case.loading import load_case, with_overrides
from rodfea.checks.all_sheets import run_checks
from rodfea.cli.film_text import describe_films
from rodfea.fe.film import marching
from rodfea.fe.links import Kind
from rodfea.pipeline.analyse import assess
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import solve_case
from rodfea.pipeline.stages import Stages
from rodfea.report.film_charts import film_charts, on_crankpin
from rodfea.report.page import _environment
from rodfea.results.storage import restore, store
from rodfea.results.summary import summarise

COARSE = {
    "format": 2,
    "mesh.size_mm": 14,
    "engine.step_deg": 60,
    "struts.big_end.around": 36,
    "struts.small_end": {"around": 24, "rows": 4},
    "oil": {"viscosity_mpa_s": 5, "rows": 8, "step_deg": 10},
    "oil.lining": "aluminium-tin",
    "oil.film_limit_um": 4,
}


@pytest.fixture(scope="module")
def restart():
    case = load_case(LOADCASES / "zetor1504.toml", COARSE)
    return solve_case(case, mesh_case(case, Stages()), Stages())


@pytest.fixture(scope="module")
def oiled(restart):
    return assess(restart, Stages())


def margin(analysis, check):
    return next(margin for margin in analysis.verdict.margins if margin.check == check)


def test_the_solved_rod_carries_the_films_pressure_and_has_its_shape(restart, oiled):
    solution, links = oiled.solution, oiled.solution.model.links
    big = links.kind == Kind.BIG_STRUT
    for point, cycle in solution.cycles.items():
        film = restart.films.cycles[point]
        rows = np.isin(film.table.crank_angle_deg, cycle.table.crank_angle_deg)
        columns = (film.oil_mpa[rows] * film.grid.area_mm2).reshape(rows.sum(), 36, -1).sum(axis=2)
        carried = cycle.link_forces[:, big].reshape(rows.sum(), 36, -1).sum(axis=2)
        assert cycle.on_film and cycle.equilibrium_error < 1e-6
        # Newton's last step leaves a little suction where the film ruptures, 0.3 % of the peak.
        # The rod carries that, to stay in balance, but it is not reported as a pressure.
        excess = (carried - columns) / columns.max()
        assert excess.min() > -6e-3 and excess.max() < 1e-4
        for step, ours in enumerate(column_means(film.grid, film.film_mm[rows])):
            gaps = links.gap + links.matrix() @ solution.displacement(point, step).ravel()
            assert np.abs(gaps[big].reshape(36, -1).mean(axis=1) - ours).max() < 2e-4


def test_other_preloads_and_loads_keep_the_films_pressure(restart):
    contact, cycle = restart.contact, restart.solution.cycles["overspeed"]
    big, assembled = contact.model.links.kind == Kind.BIG_STRUT, contact.assemble(30e3)
    gaps, film = contact.honed_gaps(assembled), cycle.link_forces[:, big]
    states = contact.cycle(cycle.table, assembled, gaps)
    more = contact.overloaded(states, np.array([0]), 1.5, gaps, states.link_forces[:1])
    assert np.abs(states.link_forces[:, big] - film).max() < 1e-4 * film.max()
    assert np.abs(more.link_forces[0, big] - 1.5 * film[0]).max() < 1e-4 * film.max()


def test_specific_load_against_the_lining(oiled):
    table, found = oiled.tables["rated"], margin(oiled, "specific_load")
    load = np.hypot(table.big_end_fx_n, table.big_end_fy_n).max()
    # The big end's force peaks a few degrees after the small end's, between this table's rows.
    assert found.safety == pytest.approx(35 * 66 * 40 / load, rel=0.02)
    assert (found.point, found.required) == ("rated", 1)


def test_the_film_is_judged_only_against_a_stated_limit(restart, oiled):
    films = [cycle.film_mm for cycle in restart.films.cycles.values()]
    assert margin(oiled, "film").safety == pytest.approx(min(film.min() for film in films) / 4e-3)
    assert not margin(oiled, "film").passed

    def least(changes):
        case = with_overrides(oiled.case, changes)
        found = sorted(film_safeties(case, oiled.solution, oiled.films, {}), key=lambda s: -s.value)
        return {safety.check: safety.value for safety in found}

    middle = min(film.reshape(len(film), 36, -1)[..., 0].min() for film in films)
    assert least({"oil.film_limit_at": "middle"})["film"] == pytest.approx(middle / 4e-3)
    assert least({"oil.film_limit_um": None, "oil.specific_load_limit_mpa": 70}) == {
        "specific_load": pytest.approx(2 * margin(oiled, "specific_load").safety)
    }


def test_what_is_not_judged_is_said(oiled):
    case = with_overrides(oiled.case, {"oil.lining": None, "oil.film_limit_um": None})
    thin = {"rated": replace(oiled.films["rated"], least_um=0.6, roughness_ratio=1.5)}
    assert not list(film_cautions(oiled.case, thin))
    (touching,) = film_cautions(case, thin)
    assert "0.60 µm at rated" in touching

    def outcome(case):
        ample = [Safety("fatigue", "shank", 9.0, "rated", 360.0)]
        return judge(case.required, ample, film_safeties(case, oiled.solution, {}, {})).outcome

    assert outcome(case) == "incomplete"
    assert outcome(with_overrides(case, {"required.waive": ["specific_load"]})) == "pass"
    assert outcome(with_overrides(case, {"oil.lining": "sputter"})) == "pass"


def test_a_film_that_is_not_found_leaves_the_run_on_struts(restart, oiled, monkeypatch):
    def again(case):
        return solve_case(case, restart.meshed, Stages(), restart.contact.superelement)

    monkeypatch.setattr(marching, "_ITERATIONS", 1)
    failed = assess(again(oiled.case), Stages())
    dry = again(with_overrides(oiled.case, {"oil": None}))
    assert [item.key for item in failed.verdict.not_assessed] == ["film", "film"]
    assert "at rated no film was found at" in failed.verdict.not_assessed[0].why
    assert not failed.films and not failed.solution.on_film and not dry.films.cycles
    assert margin(failed, "specific_load").safety > 1
    for point, cycle in dry.solution.cycles.items():
        assert np.array_equal(failed.solution.cycles[point].link_forces, cycle.link_forces)
    assert abs(oiled.worst("cap")[1].von_mises_mpa - failed.worst("cap")[1].von_mises_mpa) > 1


def test_rollers_have_no_film():
    changes = {"oil.viscosity_mpa_s": 5, "mesh.size_mm": 7, "engine.step_deg": 90}
    case = load_case(LOADCASES / "jawa50.toml", changes)
    restart = solve_case(case, mesh_case(case, Stages()), Stages())
    assert not restart.films.cycles and not restart.solution.on_film
    assert not list(film_safeties(case, restart.solution, {}, restart.films.failures))
    assert "[oil] is not used" in next(film_cautions(case, {}))


def test_the_load_on_the_crankpin_gives_the_cranks_torque(restart, oiled):
    torque = restart.films.cycles["rated"].table.crank_torque_nm
    assert 0.06 * on_crankpin(oiled.films["rated"])[:, 0] == pytest.approx(torque, abs=1e-6)


def test_a_reopened_run_shows_its_film(oiled, tmp_path):
    body = oiled.solution.model.layout.body
    store(oiled, tmp_path)
    (tmp_path / "summary.json").write_text(
        json.dumps(summarise(oiled, run_checks(oiled.case, body)))
    )
    again, summary = restore(tmp_path)
    film, point = oiled.films["rated"], summary["points"]["rated"]
    assert point["film"]["least_um"] == film.least_um < point["film"]["least_middle_um"]
    assert 360 < point["film"]["peak_angle_deg"] < 390
    assert point["small_end_reversal"]["angle_deg"] == oiled.reversals["rated"].angle_deg > 0
    assert again.solution.on_film and f"{film.least_um:.2f} ±" in describe_films(again)

    values = {"case": again.case, "tables": again.tables, "film_charts": film_charts(again)}
    page = _environment().get_template("sections/film.html").render(analysis=again, **values)
    assert page.count("<figure") == 12 and page.count("data:image/png") == 2
    assert "No engine measurement has checked" in page and f"{film.least_um:.2f} ±" in page
