"""Fatigue of solved rods: the search, the FKM margin, finite life and a tested strength."""

import math
from dataclasses import replace

import numpy as np
import pytest
from blocks import agree
from support import DATA, EXAMPLES, LOADCASES

import rodfea
from rodfea.assess.critical_plane import screen
from rodfea.assess.duty import duty_of
from rodfea.assess.fatigue import assess_fatigue, pin_fatigue
from rodfea.assess.judged import judged_stress
from rodfea.assess.zones import find_zones
from rodfea.case.loading import load_case, save_case, with_overrides
from rodfea.errors import InputError
from rodfea.fe.model import solid_of
from rodfea.fe.pin_bosses import solve_pin
from rodfea.formulas.endurance import skin
from rodfea.pipeline.analyse import assess
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import solve_case
from rodfea.pipeline.stages import Stages
from rodfea.results.codec import decode, encode

FKM = {"fatigue.method": "fkm"}


@pytest.fixture(scope="module")
def solved():
    """The Jawa at a crawl, so that its shank is pressed and released, with a rig test of that."""
    push = 50 / 10 * np.pi / 4 * 38**2
    overrides = {
        "mesh.size_mm": 6,
        "engine.step_deg": 60,
        "engine.crankcase_pressure_bar": 1,
        "points.rated.speed_rpm": 60,
        "points.rated.pressure.peak_bar": 51,
        "fatigue.temperature_c": 20,
        "fatigue.test": {"compression_n": push, "tension_n": 0, "survival": 0.975},
    }
    case, stages = load_case(LOADCASES / "jawa50.toml", FKM | overrides), Stages()
    return solve_case(case, mesh_case(case, stages), stages)


@pytest.fixture(scope="module")
def slow(solved):
    return assess(solved, Stages())


def again(analysis, overrides):
    case = with_overrides(analysis.case, FKM | {"fatigue.test": None} | overrides)
    return assess_fatigue(case, analysis.solution, analysis.zones)


@pytest.fixture(scope="module")
def endless(slow):
    return again(slow, {})


def test_no_site_is_worse_than_the_one_reported_and_the_field_is_near(jawa):
    stress, field = judged_stress(jawa.solution, jawa.zones), jawa.fatigue.safety
    for region, members in jawa.zones.members().items():
        sites = stress.among(members[jawa.zones.surface[members]])
        faces = [skin(jawa.case.rod, jawa.case.fatigue, region, machined=m) for m in (False, True)]
        limits = np.concatenate([face.limit(np.zeros(1)) for face in faces])
        limit = limits[jawa.zones.machined[sites].astype(int), None]
        history, steady = stress.histories(sites)["rated"], stress.assembled[sites]
        every = screen(history, steady, lambda c, h=faces[0].haigh, s=limit: h.safety(c, s))
        assert jawa.fatigue.regions[region].safety == pytest.approx(every.min(), rel=0.01)
        assert jawa.fatigue.regions[region].safety <= every.min() * 1.001
        # Far from the worst site the field is an estimate. The big end's is off most, by 6 %.
        assert np.percentile(np.abs(field[sites] / every - 1)[every < 20], 95) < 0.08


def test_the_fkm_margin_of_a_pressed_shank_by_hand(slow, endless):
    spot = endless.regions["shank"]
    history = judged_stress(slow.solution, slow.zones).histories(np.array([spot.site]))["rated"][0]
    tensors = history[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]
    way = np.linalg.eigh(tensors[history[:, 1].argmin()])[1][:, 0]
    stress, support = tensors @ way @ way, {f.name: f.value for f in spot.working}["support"]
    # 14220 as forged, with the ratio that its file gives. At rest the bush's fit pulls a little.
    limit = 0.5 * 785 * (1 - 0.22 * np.log10(200) * np.log10(2 * 785 / 400)) * support
    slope, amplitude = 0.35 * 0.785 - 0.1, np.ptp(stress) / 2
    agree(
        "FKM, shank", spot.safety, (limit - slope * stress.max()) / (1 - slope) / amplitude, 0.002
    )
    assert 1.02 < support < 1.1


def test_the_margin_of_the_pin_by_hand(solved, slow):
    """As the pin ovalises, the sides of its bore are pressed from rest: K_AK = 1/(1 − M)."""
    rod = slow.case.rod
    pin = solve_pin(solid_of(rod, solved.meshed.pin), rod.pin, slow.solution)
    # The outside would govern, under pressure from all sides, unless it were made stronger.
    _, spot = pin_fatigue(with_overrides(slow.case, {"finish.treatment_factor.pin": 3}), pin)
    history = pin.histories(np.array([spot.site]))["rated"][0]
    push = -np.linalg.eigvalsh(history[:, [[0, 3, 5], [3, 1, 4], [5, 4, 2]]]).min()
    assert np.hypot(*spot.position_mm[:2]) == pytest.approx(rod.pin.inner_diameter_mm / 2)
    # Machined and case-hardened. The gradient is about that of a bent wall.
    tensile, wall = (
        rod.pin.material.tensile_strength_mpa,
        np.ptp([rod.pin.inner_diameter_mm, rod.pin.outer_diameter_mm]) / 2,
    )
    support = 1 + (2 / wall) ** 0.5 * 10 ** -(0.5 + tensile / 2700)
    limit = 0.4 * tensile * support * (1 - 0.22 * np.log10(25) * np.log10(tensile / 200)) * 1.2
    (found,) = (m.safety for m in slow.verdict.margins if m.label == "fatigue, pin")
    assert found == pytest.approx(pin_fatigue(slow.case, pin)[1].safety)
    agree("FKM, pin", spot.safety, limit / (1.1 - 0.35 * tensile / 1000) / (push / 2), 0.025)


def test_the_working_multiplies_out_and_the_line_passes_through_the_overload(endless, jawa):
    for spot in (*endless.regions.values(), *jawa.fatigue.regions.values()):
        bearable = spot.safety * spot.amplitude_mpa
        assert math.prod(factor.value for factor in spot.working) == pytest.approx(bearable, 1e-4)
        mean = spot.steady_mpa + spot.safety * (spot.mean_mpa - spot.steady_mpa)
        assert np.interp(mean, *np.transpose(spot.haigh_mpa)) == pytest.approx(bearable, 1e-3)


def test_finish_and_defaults_are_each_regions_own(slow, endless):
    changed = again(slow, {"finish.shank": "polished", "finish.treatment.shank": "nitrided"})
    before, after = endless.regions["shank"], changed.regions["shank"]
    assert after.safety / before.safety == pytest.approx(1.15 / 0.6994, rel=0.02)
    assert changed.regions["big_end"].safety == endless.regions["big_end"].safety
    assert {("finish.shank", "forged"), ("fatigue.survival", 0.975)} <= set(before.assumed)
    assert not {"finish.shank", "fatigue.temperature_c"} & dict(after.assumed).keys()


def test_a_short_life_bears_more_and_an_overloaded_rod_has_a_life(slow, endless):
    # 10 hours at 60 rpm are 36,000 cycles, and the slow cycle, here the same, adds 600.
    weak = {"fatigue.other_factor": 0.15}
    lasting = again(slow, weak).regions["shank"].safety
    spot, cycles = again(slow, weak | {"points.rated.hours": 10}).regions["shank"], 1e6 * lasting**5
    assert lasting < 0.9
    agree("finite life, safety", spot.safety, lasting * (0.3e6 / 36_600) ** (1 / 5), 0.001)
    agree("finite life, hours", spot.life.hours, 0.3 * cycles / 3660, 0.005)
    assert spot.life.damage == pytest.approx(36_600 / cycles, rel=0.005)
    assert endless.regions["shank"].life is None
    arrays = {}
    assert decode(type(spot), encode(spot, arrays), arrays).life == spot.life


def test_the_slow_cycle_spans_the_points(zetor):
    """Firing presses the shank most, and the overspeed pulls it most."""
    hours = FKM | {"points.rated.hours": 1e4, "points.overspeed.hours": 1}
    case = with_overrides(zetor.case, hours)
    spot = assess_fatigue(case, zetor.solution, zetor.zones).regions["shank"]
    histories = judged_stress(zetor.solution, zetor.zones).histories(np.array([spot.site]))
    along = {name: history[0, :, 1] for name, history in histories.items()}
    widening = np.ptp(np.concatenate(list(along.values()))) / np.ptp(along["rated"])
    assert widening > 1.03
    # The wider cycle has the less compressive mean as well.
    assert 1 / widening**1.5 < spot.working[-1].value < 1 / widening
    assert (spot.life.damage, spot.life.hours, spot.life.worst_cycle) == (0, None, "slow cycle")


def test_cycles_are_counted_by_hours_speed_and_strokes():
    def duty(overrides):
        return duty_of(load_case(LOADCASES / "zetor1504.toml", overrides))

    both = {"points.rated.hours": 9, "points.overspeed.hours": 1}
    assert duty(both).counts == pytest.approx([9 * 30 * 2200, 30 * 2460, 600])
    assert duty(both | {"required.life_hours": 50}).counts == pytest.approx(5 * duty(both).counts)
    assert duty({"required.life_hours": 50}).counts[:2] == pytest.approx([1500 * 2200, 1500 * 2460])
    assert duty({}) is None
    some = load_case(LOADCASES / "zetor1504.toml", {"points.overspeed.hours": 1})
    assert duty_of(some) is None
    assert any("points.rated.hours" in warning for warning in some.warnings)


def test_a_rod_run_at_its_rig_load_has_a_safety_of_one(slow, endless):
    tested = slow.fatigue.regions
    assert min(spot.safety for spot in endless.regions.values()) > 1.5
    agree("at the rig load", min(spot.safety for spot in tested.values()), 1, 0.01)
    assert all("tested" in [factor.name for factor in spot.working] for spot in tested.values())


def test_inputs_that_would_mislead_are_refused_or_questioned():
    path = LOADCASES / "zetor1504.toml"
    with pytest.raises(InputError, match="in N, not kN"):
        load_case(path, {"fatigue.test": {"tension_n": 2, "compression_n": 5}})
    with pytest.raises(InputError, match=r"finish\.treatment\.shank"):
        load_case(path, {"finish.treatment.shank": "peend"})
    (warning,) = load_case(path, FKM | {"fatigue.reliability_factor": 0.7}).warnings
    assert 'reliability_factor (overridden): counts only with method = "marin"' in warning


@pytest.mark.parametrize(
    "path",
    [EXAMPLES / f"{name}.toml" for name in ("turbodiesel-2l", "petrol-2l-8300rpm")]
    + [DATA / "likenesses" / f"{name}.toml" for name in ("v8-5.7l", "utility-160cc")],
    ids=lambda path: path.stem,
)
def test_the_likenesses_load_and_are_stored_whole(path, tmp_path):
    case = rodfea.load_case(path)
    stored = load_case(save_case(case, tmp_path))
    assert (case.fatigue.method, case.required.collapse, case.warnings) == ("fkm", 1.2, ())
    for table in ("material", "finish"):
        assert getattr(stored.rod, table).model_dump() == getattr(case.rod, table).model_dump()


def test_the_turbodiesel_lasts_and_breaks_at_twice_its_pressure():
    doubled = {"model": "dual", "intake_pressure_bar": 2.5, "peak_bar": 360}
    quick = {"mesh.size_mm": 8, "engine.step_deg": 90, "model.pin": "rigid", "model.fits": "bonded"}
    points = {"points.overspeed": None, "points.torque": {"speed_rpm": 4000, "pressure": doubled}}
    case, stages = load_case(EXAMPLES / "turbodiesel-2l.toml", quick | points), Stages()
    both = solve_case(case, mesh_case(case, stages), stages).solution
    zones, least = find_zones(case.rod, both.model, both.recovery), {}
    for name, cycle in both.cycles.items():
        found = assess_fatigue(case, replace(both, cycles={name: cycle}), zones)
        least[name] = min(spot.safety for spot in found.regions.values())
    assert least["rated"] > 1 > least["torque"]
