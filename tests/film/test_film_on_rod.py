"""The film of the Zetor's big end, on its condensed flexibility alone."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from bearing_theory import column_means, short_bearing_orbit
from support import LOADCASES

from rodfea.assess.oil_film import film_figures
from rodfea.case.loading import load_case, with_overrides
from rodfea.engine.rod_loads import load_table
from rodfea.errors import AnalysisError
from rodfea.fe.contact_model import ContactModel, condense_rod
from rodfea.fe.cycle_solver import solve_cycles
from rodfea.fe.film.big_end_film import solve_films, subdivided
from rodfea.fe.links import Kind
from rodfea.fe.model import build_model
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.stages import Stages

COARSE = {
    "mesh.size_mm": 14,
    "engine.step_deg": 30,
    "big_end.clearance_mm": 0.066,
    "struts.big_end.around": 36,
    "oil": {"viscosity_mpa_s": 5, "rows": 8, "step_deg": 10},
}
RIGID = {"model.film": "rigid"}


@cache
def _rod(*structure):
    case = with_overrides(load_case(LOADCASES / "zetor1504.toml", COARSE), dict(structure))
    meshed = mesh_case(case, Stages())
    return case, meshed, condense_rod(build_model(case, meshed, 85e3))


def solved(changes=(), structure=(), point="rated"):
    """Return the film's figures, its whole cycle, and the rod's contact problem under it."""
    case, meshed, superelement = _rod(*dict(structure).items())
    case = with_overrides(case, dict(changes))
    contact = ContactModel(build_model(case, meshed, 85e3), superelement)
    table = load_table(case, point, meshed.layout.body)
    cycle = solve_films(case, contact, {point: table}).cycles[point]
    contact.load_by_films([(table, cycle.load)])
    return film_figures(case, contact.model, cycle), cycle, contact, table


@pytest.fixture(scope="module")
def plain():
    return solved()


@pytest.fixture(scope="module")
def rigid():
    return solved(RIGID)


def figures(film):
    return np.array([film.least_um, film.least_middle_um, film.peak_mpa])


def test_the_pressures_balance_the_rigid_bodys_force_at_every_step(plain, rigid):
    for _, cycle, _, _ in (plain, rigid):
        grid, table = cycle.grid, cycle.table
        force = 2 * (cycle.oil_mpa + cycle.asperity_mpa) * grid.area_mm2 @ grid.normals
        wanted = np.column_stack([table.big_end_fx_n, table.big_end_fy_n])
        # The meshed rod's mass, and its patches' directions, differ a little from the solid's.
        assert np.abs(force - wanted).max() < 3e-3 * np.abs(wanted).max()
        assert cycle.oil_mpa.min() == 0 and not cycle.oil_mpa[:, grid.edge].any()


def test_a_narrow_bearing_follows_ocvirks_orbit_only_at_the_right_relative_speed():
    oil = {"viscosity_mpa_s": 800, "width_mm": 10, "pressure_coefficient_per_gpa": 0, "step_deg": 2}
    film, cycle, _, _ = solved({**RIGID, "oil": oil}, point="overspeed")
    # In the engine's axes the crankpin is at (sin θ, cos θ), so it turns clockwise.
    table, rate = cycle.table, 2460 * np.pi / 30
    swing = np.arcsin(60 / 215 * np.sin(np.radians(table.crank_angle_deg)))
    seconds = np.radians(2) / rate
    swinging = (np.roll(swing, -1) - np.roll(swing, 1)) / (2 * seconds)
    force = (table.big_end_fx_n + 1j * table.big_end_fy_n) * np.exp(1j * swing)
    ours = (film.orbit_um @ [1, 1j]) * np.exp(1j * swing) / 33

    def miss(spins):
        load = np.column_stack([force.real, force.imag])
        orbit = short_bearing_orbit(load, spins, seconds, 33, 10, 0.033, 800e-9)
        return np.abs(orbit @ [1, 1j] - ours).max()

    assert miss(-rate + swinging) < 0.02
    # These are what a wrong sign of the swing, and of the whole speed, would amount to.
    assert miss(-rate + 3 * swinging) > 0.1
    assert miss(rate + 3 * swinging) > 0.1


def test_a_stiff_rod_tends_to_the_rigid_film(plain, rigid):
    parts = ("material", "shells.material", "bolts.material")
    stiff = solved(structure={f"{part}.modulus_mpa": 2.1e8 for part in parts})[0]
    assert figures(stiff) == pytest.approx(figures(rigid[0]), rel=0.01)
    assert plain[0].peak_mpa < 0.7 * rigid[0].peak_mpa


@pytest.mark.parametrize("structure", [{}, {"format": 2}], ids=["bonded", "sliding"])
def test_the_film_has_the_shape_of_the_contact_problem_while_the_joint_opens(structure):
    """The contact solver finds the bore again from the film's forces, by its own active set."""
    loose = {"bolts.torque_nm": 100 if structure else 60, "oil.step_deg": 5}
    _, cycle, contact, table = solved(loose, structure, "overspeed")
    links, assembled = contact.model.links, contact.assemble(contact.model.preload_n)
    gaps = contact.honed_gaps(assembled)
    states = contact.cycle(table, assembled, gaps)
    joint, big = links.kind == Kind.JOINT, links.kind == Kind.BIG_STRUT
    lifted = (states.link_forces[:, joint] <= 0).mean(axis=1)
    assert np.ptp(lifted) > 0.3

    ours = cycle.film_mm[np.isin(cycle.table.crank_angle_deg, table.crank_angle_deg)]
    theirs = (gaps + contact.tip_travel(states))[:, big].reshape(len(ours), 36, -1).mean(axis=2)
    assert np.ptp(theirs) > 0.08
    assert np.abs(column_means(cycle.grid, ours) - theirs).max() < 2e-4


def test_a_whole_model_has_the_film_of_its_half(plain):
    """The two are meshed apart, and coarsely."""
    whole = solved(structure={"mesh.symmetry": False})[0]
    assert figures(whole) == pytest.approx(figures(plain[0]), rel=0.03)
    losses = whole.friction_w, whole.side_flow_l_min
    assert losses == pytest.approx((plain[0].friction_w, plain[0].side_flow_l_min), rel=0.01)


def test_a_doubled_grid_moves_the_middle_and_the_peak_by_under_a_tenth(plain):
    finer = {"struts.big_end.around": 72, "struts.big_end.rows": 16}
    film = solved({"oil.rows": 16, "oil.step_deg": 5}, finer)[0]
    assert figures(film)[1:] == pytest.approx(figures(plain[0])[1:], rel=0.1)
    assert abs(film.least_um - plain[0].least_um) < plain[0].least_uncertainty_um


def test_asperities_carry_a_starved_bearing():
    film, cycle, _, _ = solved({"oil.viscosity_mpa_s": 0.5})
    rubbing = 0.05 * 2 * cycle.asperity_mpa @ cycle.grid.area_mm2
    speed = 0.033 * (2200 * np.pi / 30 + cycle.table.omega_rad_s)
    assert film.roughness_ratio == film.least_um / 0.4 < 2
    assert film.asperity_friction_w == pytest.approx(np.mean(rubbing * speed))
    assert film.asperity_angle_deg == film.crank_angle_deg[film.asperity_history_mpa.argmax()]


def test_a_whirling_film_repeats():
    thick = {"oil.viscosity_mpa_s": 100, "big_end.clearance_mm": 0.033}
    film = solved(RIGID | thick, point="overspeed")[0]
    strides = np.linalg.norm(film.orbit_um - np.roll(film.orbit_um, 1, axis=0), axis=1)
    assert film.cycles > 3
    assert np.abs(strides - np.roll(strides, 1)).max() < 0.3 * strides.max()


def test_relief_and_eccentricity_shape_the_gap():
    relief = {"edge_relief_um": 4, "edge_relief_width_mm": 10}
    film, cycle, _, _ = solved({**RIGID, "shells.eccentricity_mm": 0.01, "oil": relief})
    grid = cycle.grid
    drawn = 33 + 10 * np.sin(grid.angle_rad) ** 2 + 4 * np.clip(grid.along_mm / 10 - 1, 0, 1) ** 2
    assert np.abs(1e3 * cycle.film_mm - drawn + film.orbit_um @ grid.normals.T).max() < 1e-6


def test_a_hole_turns_with_the_crank_and_a_groove_stays_in_its_shell(rigid):
    _, cycle, _, _ = solved({**RIGID, "oil.hole": {"diameter_mm": 3, "angle_deg": 90}})
    crank = cycle.table.crank_angle_deg
    place = 90 + crank + np.degrees(np.arcsin(60 / 215 * np.sin(np.radians(crank))))
    steps, nodes = np.nonzero(cycle.oil_mpa == 0.4)
    apart = np.degrees(cycle.grid.angle_rad[nodes]) - place[steps]
    assert len(set(steps)) == len(crank) and np.abs((apart + 180) % 360 - 180).max() < 5.01

    cap, both = (
        solved({**RIGID, "oil.groove": {"width_mm": 4, "shells": shells}})
        for shells in ("cap", "both")
    )
    fed = np.all(cap[1].oil_mpa == 0.4, axis=0)
    assert np.array_equal(fed, (cap[1].grid.along_mm <= 2) & (cap[1].grid.normals[:, 1] < 1e-9))
    assert cap[0].specific_load_mpa == rigid[0].specific_load_mpa
    assert both[0].specific_load_mpa == pytest.approx(rigid[0].specific_load_mpa * 40 / 36)
    assert both[0].least_um < 0.7 * rigid[0].least_um


def test_the_films_steps_take_in_every_row():
    angles, rows = subdivided(np.array([5, 5.1, 10, 20]), 2.5)
    assert angles == pytest.approx([2.5, 5, 5.1, 7.55, 10, 12.5, 15, 17.5, 20])
    assert rows.tolist() == [1, 2, 4, 8]


def test_a_film_that_does_not_balance_the_loads_is_refused(plain):
    _, cycle, contact, table = plain
    contact = ContactModel(contact.model, contact.superelement)
    contact.load_by_films([(table, replace(cycle.load, forces=1.01 * cycle.load.forces))])
    with pytest.raises(AnalysisError, match="check of equilibrium"):
        solve_cycles(contact, {"rated": table})
