"""The margins in sharp corners and on bonded rims, and what a run says of its mesh."""

from dataclasses import replace

import numpy as np
import pytest
from blocks import agree
from by_hand import STEEL, gradient_of, gradients, hooke, tensor, von_mises
from corner_specimens import rod_case
from support import LOADCASES

from rodfea.assess.hot_spots import hot_spots, yield_safeties
from rodfea.assess.judged import judged_stress
from rodfea.assess.verdict import Verdict, judge
from rodfea.assess.warnings import assumed_corner_radius, margin_error, run_warnings
from rodfea.assess.zones import REGIONS, Singular, find_zones
from rodfea.case.loading import load_case
from rodfea.pipeline import converge
from rodfea.pipeline.analyse import analyse
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import solve_case
from rodfea.pipeline.stages import Stages


@pytest.fixture(scope="module")
def cornered(tmp_path_factory):
    """An imported, bushed half model with sharp corners, refined until it settles."""
    return converge.converge(rod_case(tmp_path_factory.mktemp("cornered")))


def margin_of(analysis, check, where):
    (found,) = (m for m in analysis.verdict.margins if (m.check, m.where) == (check, where))
    return found


def mean_in_ball(solution, site, reach, point):
    """Return the weighted mean stress (steps, 3, 3) by random sampling, mirror image included."""
    mesh, centre = solution.model.solid.mesh, solution.recovery.points[site]
    near = np.linalg.norm(mesh.points[mesh.tets] - centre, axis=2).min(axis=1) < 1.5 * reach
    tets = mesh.tets[near & (mesh.part == 0)]
    places = np.random.default_rng(0).dirichlet(np.ones(4), 300)
    shapes, volumes = gradients(mesh.points[tets], places)
    where, flip = places @ mesh.points[tets[:, :4]], np.array([1, 1, -1])
    own, image = (
        volumes * np.maximum(1 - np.linalg.norm(where * side - centre, axis=2) / reach, 0)
        for side in (1, flip)
    )
    means, modulus = [], solution.model.solid.materials[0].modulus_mpa
    for step in range(len(solution.cycles[point].weights)):
        stress = hooke(gradient_of(solution.displacement(point, step)[tets], shapes), modulus)
        mirrored = np.tensordot(image, stress, 2) * np.outer(flip, flip)
        means.append((np.tensordot(own, stress, 2) + mirrored) / (own + image).sum())
    return np.array(means)


def test_a_sharp_corner_governs_and_its_assumed_radius_is_named(cornered):
    governing = cornered.verdict.governing
    assert (cornered.verdict.outcome, governing.check) == ("fail", "fatigue")
    assert cornered.zones.mended(governing.site) == Singular.SHARP_CORNER
    assert assumed_corner_radius(cornered) == {"finish.corner_radius_mm": 0.2}
    (notice,) = (n.text for n in cornered.warnings if "sharp corner" in n.text)
    assert "radius 0.2 mm" in notice
    assert "assumed: set finish.corner_radius_mm" in notice


def test_converge_settles_on_a_rod_with_corners(cornered):
    *_, before, last = cornered.convergence
    assert not cornered.verdict.not_assessed
    assert before.fatigue["big_end"] == pytest.approx(last.fatigue["big_end"], rel=0.02)


def test_fatigue_and_yield_stress_in_a_corner(cornered):
    """The shank's side meets the big end's ring at 105°, along z."""
    spot, edges = cornered.fatigue.regions["big_end"], cornered.zones.edges
    (reach,) = edges.reach_mm[edges.corners.sites == spot.site]
    x, y, _ = spot.position_mm
    assert (abs(x), y) == pytest.approx((7, -120 + np.sqrt(27**2 - 7**2)))
    mean = mean_in_ball(cornered.solution, spot.site, reach, spot.point)

    stresses = judged_stress(cornered.solution, cornered.zones, notched=False)
    found = stresses.histories(np.array([spot.site]))[spot.point][0]
    # Both means are sampled: 0.3 %.
    agree("mean in a corner", np.ptp(found[:, 1]), np.ptp(mean[:, 1, 1]), 0.02)
    assert cornered.worst("big_end")[1].von_mises_mpa > 0.98 * von_mises(mean).max()

    # The plane solution for 105° itself, which the product has to interpolate.
    across = np.array([np.sign(x), 0, 0]) - np.array([x, y + 120, 0]) / 27
    across /= np.linalg.norm(across)
    opens = mean @ across @ across * (reach / 0.2) ** (1 - 0.574)
    slides = mean @ across @ np.cross([0, 0, 1], across) * (reach / 0.2) ** (1 - 1.019)
    places = ((1.81, 0), (1.78, 0.85), (1.70, 1.61), (1.57, 2.20))
    roots = [a * opens + side * b * slides for a, b in places for side in (1, -1)]
    root = max(roots, key=np.ptp)
    tensile = cornered.case.rod.material.tensile_strength_mpa
    usage = np.ptp(root) / 2 / spot.endurance_limit_mpa
    usage += max(root.max() + root.min(), 0) / 2 / tensile
    # Goodman on the plane across the notch, which is not quite the critical one: 1 %.
    agree("fatigue in a corner", margin_of(cornered, "fatigue", "big_end").safety, 1 / usage, 0.03)


def test_the_rim_of_a_drilling_under_a_bonded_bush_is_judged():
    overrides = {"mesh.size_mm": 8, "engine.step_deg": 30, "shank.drilling_mm": 4}
    analysis = analyse(load_case(LOADCASES / "zetor1504.toml", overrides))
    margin, solution = margin_of(analysis, "fatigue", "small_end"), analysis.solution
    assert analysis.verdict.outcome == "fail"
    points = solution.model.solid.mesh.points
    assert solution.recovery.points[margin.site] == pytest.approx((0, -22, 2), abs=0.6)
    # The stretch between the rim's nodes on either side.
    x, y, z = points.T
    rim = np.flatnonzero((np.hypot(np.hypot(x, y) - 22, np.hypot(x, z) - 2) < 0.01) & (y < 0))
    ends = rim[
        np.argsort(np.linalg.norm(points[rim] - solution.recovery.points[margin.site], 2, 1))
    ]
    chord = points[ends[1]] - points[ends[2]]
    steps = range(len(analysis.tables[margin.point].crank_angle_deg))
    moved = np.array([solution.displacement(margin.point, step)[ends[1:3]] for step in steps])
    stress = STEEL * (moved[:, 0] - moved[:, 1]) @ chord / (chord @ chord)
    limit = 0.5 * 700 * 4.51 * 700**-0.265 * 1.24 * 40**-0.107 * 0.814
    usage = np.ptp(stress) / 2 / limit + max(stress.max() + stress.min(), 0) / 2 / 700
    # Equal in the middle of an element's edge; at its end, the chord spans two elements.
    agree("fatigue on a rim", margin.safety, 1 / usage, 0.03)


def test_the_metal_clamped_behind_a_seat_counts_in_fatigue_but_not_in_yielding(zetor):
    clamped = zetor.zones.singular == Singular.CLAMPED
    assert clamped.any()
    assert judged_stress(zetor.solution, zetor.zones).judged[clamped].all()
    assert not judged_stress(zetor.solution, zetor.zones, notched=False).judged[clamped].any()


def test_the_edge_that_an_elastic_pin_presses_on_yields_by_its_mean_stress():
    overrides = {"mesh.size_mm": 5, "engine.step_deg": 90, "model.pin": "elastic"}
    case = load_case(LOADCASES / "jawa50.toml", overrides | {"model.fits": "sliding"})
    restart = solve_case(case, mesh_case(case, Stages()), Stages())
    solution, width = restart.solution, case.rod.small_end.width_mm
    zones = find_zones(case.rod, solution.model, solution.recovery)
    (sites, reach), peaks = zones.edges.pressed, restart.envelopes["rated"].von_mises_mpa
    assert solution.recovery.points[sites, 2] == pytest.approx(width / 2)
    assert reach.min() >= width / 10
    assert judged_stress(solution, zones).judged[sites].all()

    row, stresses = peaks[sites].argmax(), judged_stress(solution, zones, notched=False)
    found = von_mises(tensor(stresses.histories(sites[[row]])["rated"][0])).max()
    mean = von_mises(mean_in_ball(solution, sites[row], reach[row], "rated")).max()
    # Both means are sampled.
    agree("mean round the eye's edge", found, mean, 0.02)
    assert found < peaks[sites[row]]
    spot = hot_spots(solution, zones, restart.envelopes)["rated"]["small_end"]
    assert spot.von_mises_mpa >= 0.999 * found


@pytest.mark.parametrize(("waive", "outcome"), [([], "incomplete"), (["convergence"], "pass")])
def test_an_unsettled_mesh_is_incomplete_unless_waived(monkeypatch, waive, outcome):
    monkeypatch.setattr(converge, "MOST_MESHES", 1)
    overrides = {"mesh.size_mm": 6, "engine.step_deg": 30, "required.waive": waive}
    verdict = converge.converge(load_case(LOADCASES / "jawa50.toml", overrides)).verdict
    assert verdict.outcome == outcome
    assert [item.key for item in verdict.not_assessed + verdict.waived] == ["convergence"]


def test_a_region_that_is_all_blanked_is_not_assessed(jawa):
    blanked = np.where(jawa.zones.region == REGIONS.index("shank"), Singular.JOINT_FACE, 0)
    zones = replace(jawa.zones, singular=blanked)
    spots = hot_spots(jawa.solution, zones, jawa.envelopes)
    verdict = judge(jawa.case.required, yield_safeties(jawa.case, spots))
    assert verdict.outcome == "incomplete"
    assert [item.key for item in verdict.not_assessed] == ["shank"]
    assert "mesh.size_mm" in verdict.not_assessed[0].why


@pytest.mark.parametrize("region", ["small_end", "shank", "big_end", "cap"])
def test_the_mesh_warning_takes_the_error_at_the_margins_own_place(zetor, region):
    def warnings(share):
        narrow = replace(margin, required=margin.safety / (1 + share * error / 100))
        notices = run_warnings(replace(zetor, verdict=Verdict((narrow,))))
        return [notice.text for notice in notices if "by less than the mesh's" in notice.text]

    margin = margin_of(zetor, "fatigue", region)
    error = margin_error(zetor, margin)
    assert margin.site == zetor.fatigue.regions[region].site
    (text,) = warnings(0.95)
    assert text.startswith(f"{margin.label} passes by less than the mesh's error of about")
    assert not warnings(1.05)
    _, hottest = zetor.worst(region)
    assert hottest.site == margin.site or error != pytest.approx(hottest.error_percent)
