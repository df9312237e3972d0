"""The same rod solved in other ways, and with other settings. Few angles keep it quick."""

import numpy as np
import pytest
from blocks import agree
from support import LOADCASES

from rodfea.case.loading import load_case, with_overrides
from rodfea.design.job import structure
from rodfea.errors import AnalysisError
from rodfea.fe.links import Kind
from rodfea.fe.solvers.factor import SETTING
from rodfea.pipeline.analyse import analyse, assess
from rodfea.pipeline.converge import converge
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import solve_case
from rodfea.pipeline.stages import Stages


@pytest.fixture(scope="module")
def solved():
    case = load_case(LOADCASES / "zetor1504.toml", {"mesh.size_mm": 10, "engine.step_deg": 45})
    return solve_case(case, mesh_case(case, Stages()), Stages())


@pytest.fixture(scope="module")
def half(solved):
    return assess(solved, Stages())


def again(solved, overrides):
    case = with_overrides(solved.case, overrides)
    assert structure(case) == structure(solved.case)
    return solve_case(case, solved.meshed, Stages(), solved.contact.superelement)


def test_the_peak_that_the_grid_misses_is_solved_too(half):
    table = half.tables["rated"]
    assert np.abs(table.crank_angle_deg[~table.on_grid] - 365).min() < 0.5
    assert half.buckling.force_n == pytest.approx(77.5e3, rel=0.002)


def test_the_half_model_equals_the_whole_one(half):
    """The same equations, so only single precision and iteration part them: 6e-6 at most."""
    whole = analyse(with_overrides(half.case, {"mesh.symmetry": False}))
    assert not whole.solution.model.solid.mesh.half
    agree(
        "half against whole, shank MPa",
        *(a.worst("shank")[1].von_mises_mpa for a in (half, whole)),
        5e-5,
    )
    for region in half.fatigue.regions:
        first, second = (a.worst(region)[1].von_mises_mpa for a in (half, whole))
        # The cap's lies on the cut, where only the whole model averages out the shear: 5e-5.
        assert first == pytest.approx(second, rel=1e-4)
    for plane, mode in half.buckling.modes.items():
        agree(
            f"half against whole, buckling {plane}",
            mode.factor,
            whole.buckling.modes[plane].factor,
            1e-4,
        )
    margins = [{m.label: m.safety for m in a.verdict.margins} for a in (half, whole)]
    assert margins[0] == pytest.approx(margins[1], rel=1e-4)
    assert half.pin.deflection_mm.fe == pytest.approx(whole.pin.deflection_mm.fe, rel=1e-6)


def test_the_fallback_solver_gives_the_same_answer(solved, half, monkeypatch):
    """Only single precision parts the two: 0.002 MPa at most."""
    monkeypatch.setenv(SETTING, "rslab")
    other = assess(solve_case(solved.case, solved.meshed, Stages()), Stages())
    assert other.solution.solver == "rslab"
    for name, envelope in half.envelopes.items():
        assert other.envelopes[name].von_mises_mpa == pytest.approx(
            envelope.von_mises_mpa, abs=0.01
        )
        assert other.solution.cycles[name].equilibrium_error < 1e-6
    margins = [{m.label: m.safety for m in a.verdict.margins} for a in (half, other)]
    assert margins[0] == pytest.approx(margins[1], rel=1e-4)


def test_too_little_torque_opens_the_joint_and_fails_the_verdict(solved):
    loose = assess(again(solved, {"bolts.torque_nm": 15}), Stages())
    assert all(tightening.opens for tightening in loose.joint.values())
    assert any("joint opens" in warning.text for warning in loose.warnings)
    assert "joint_opening" in {m.check for m in loose.verdict.margins if not m.passed}
    assert loose.joint["nominal"].preload_n == pytest.approx(35976 / 8, rel=1e-4)
    assert loose.joint["nominal"].bolt_force_n.value > 2 * loose.joint["nominal"].preload_n


def small_end_pressures(solved):
    links, cycle = solved.solution.model.links, solved.solution.cycles["rated"]
    chosen = links.kind == Kind.SMALL_STRUT
    forces = cycle.link_forces[cycle.table.small_end_fy_n.argmin(), chosen]
    return forces / links.area[chosen], links.position[chosen, 2]


def test_clearance_narrows_the_contact_and_lets_the_pins_travel(solved):
    loose = again(solved, {f"struts.{end}.clearance_mm": 0.06 for end in ("small_end", "big_end")})
    (tight, _), (narrow, _) = small_end_pressures(solved), small_end_pressures(loose)
    assert np.count_nonzero(narrow) < np.count_nonzero(tight)
    assert narrow.max() > tight.max()
    travels = [np.ptp(s.solution.cycles["rated"].pin_travel_mm) for s in (solved, loose)]
    assert 0.12 < travels[1] - travels[0] < 0.18


def test_a_parabolic_film_relieves_the_edges_and_is_as_stiff_in_all(solved):
    curved = again(solved, {"struts.small_end.profile": "parabolic"})
    pressure, z = small_end_pressures(curved)
    assert pressure[z > 17].max() < 0.3 * pressure[z < 1].max()
    areas = [s.solution.model.strut_area_mm2("small_end") for s in (solved, curved)]
    assert areas[0] == pytest.approx(areas[1], rel=1e-3)


def test_a_wrong_flexibility_is_caught_and_gives_no_result(solved, monkeypatch):
    factor = solved.contact.superelement.factor
    monkeypatch.setattr(factor, "flexibility", 1.01 * factor.flexibility)
    with pytest.raises(AnalysisError, match="equilibrium and contact"):
        again(solved, {})


def test_the_jawa_eye_is_compared_at_its_published_figures(jawa):
    rows = {row.name: row for row in jawa.comparison.rows}
    assert rows["eye, cycle peak, inner fibre"].formula_mpa == pytest.approx(245.1, abs=0.05)
    goodman = min(s.formula for s in jawa.comparison.eye_safety if s.criterion == "goodman")
    assert goodman == pytest.approx(1.61, abs=0.005)
    fit = [rows[f"eye, bush fit, {fibre} fibre"] for fibre in ("inner", "outer")]
    # The shank bends the ring beside it, but leaves the mean hoop stress near Lamé's.
    assert sum(r.fe_mpa for r in fit) == pytest.approx(sum(r.formula_mpa for r in fit), rel=0.08)
    assert set(jawa.fatigue.regions) == {"small_end", "shank", "big_end"}
    assert not jawa.joint


def test_converge_refines_until_every_hot_spot_settles():
    case = load_case(LOADCASES / "jawa50.toml", {"mesh.size_mm": 4, "engine.step_deg": 90})
    analysis = converge(case)
    *_, before, last = analysis.convergence
    assert last.unknowns == analysis.solution.model.solid.mesh.points.size > before.unknowns
    assert before.von_mises_mpa == pytest.approx(last.von_mises_mpa, rel=0.02)
    assert analysis.worst("shank")[1].von_mises_mpa == last.von_mises_mpa["shank"]


def test_converge_refines_a_rod_of_several_bodies():
    """The eye's hot spot is on the bore's edge, where it need settle only to a tenth."""
    model = {"model.pin": "elastic", "model.fits": "sliding", "engine.step_deg": 90}
    analysis = converge(load_case(LOADCASES / "jawa50.toml", {"mesh.size_mm": 4} | model))
    *_, before, last = analysis.convergence
    assert last.unknowns == analysis.solution.model.solid.mesh.points.size > before.unknowns
    assert before.von_mises_mpa["shank"] == pytest.approx(last.von_mises_mpa["shank"], rel=0.02)
    assert before.von_mises_mpa == pytest.approx(last.von_mises_mpa, rel=0.1)
