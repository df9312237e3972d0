"""A joint split at 45°, where the step with the least clamp force is not the first to open."""

import numpy as np
import pytest
from blocks import agree
from support import LOADCASES

from rodfea.assess.joint import assess_joint, joint_safeties
from rodfea.assess.joint_faces import Faces
from rodfea.assess.joint_warnings import joint_warnings
from rodfea.case.loading import load_case, with_overrides
from rodfea.engine.rod_loads import load_table
from rodfea.fe.contact_model import INERTIA, ContactModel, condense_rod
from rodfea.fe.model import build_model
from rodfea.formulas.bolts import minor_diameter, thread_bending_share
from rodfea.formulas.tightening import compliances
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.stages import Stages


@pytest.fixture(scope="module")
def oblique():
    overrides = {"mesh.size_mm": 12, "engine.step_deg": 15, "big_end.split_angle_deg": 45}
    case = load_case(LOADCASES / "zetor1504.toml", overrides)
    meshed = mesh_case(case, Stages())
    model = build_model(case, meshed, 77.5e3)
    return case, ContactModel(model, condense_rod(model))


@pytest.fixture(scope="module")
def judged(oblique):
    """Return a function from overrides to the case, its joint and its findings by name."""
    base, contact = oblique

    def judge(overrides):
        case = with_overrides(base, {"engine.step_deg": 120} | overrides)
        table = load_table(case, "overspeed", contact.model.layout.body)
        joint = assess_joint(case.rod, contact, {"overspeed": table})
        return (
            case,
            joint,
            {getattr(f, "check", "left out"): f for f in joint_safeties(case, joint)},
        )

    return judge


def test_opening_is_the_least_over_all_angles(oblique, judged):
    """Every step is solved just below the factor, and again just above it."""
    case, joint, found = judged({"engine.step_deg": 15})
    contact, opening = oblique[1], found["joint_opening"]
    assembled = contact.assemble(joint["low"].preload_n)
    table = load_table(case, "overspeed", contact.model.layout.body)
    faces = Faces(contact, assembled)
    states = contact.cycle(table, assembled, faces.gaps)

    def open_at(factor):
        amounts = states.amounts.copy()
        amounts[:, INERTIA] *= factor
        forces = contact.settle(amounts, factor * states.pin_force_n, faces.gaps).link_forces
        return table.crank_angle_deg[faces.open(forces).any(axis=1)]

    assert len(open_at(0.999 * opening.value)) == 0
    assert opening.angle_deg in open_at(1.005 * opening.value)
    assert joint["low"].clamp_n.angle_deg not in open_at(1.005 * opening.value)


def test_the_compliance_against_the_meshs(oblique):
    """The mesh bonds the thread, so it lacks the 0.5·d of root section that VDI 2230 gives that."""
    case, contact = oblique
    first, second = (contact.shrink_strains(contact.assemble(f))[0, 0] for f in (30e3, 40e3))
    meshed = (first - second) * np.ptp(contact.model.layout.bolts[0].waist_mm) / 10e3
    thread = 7 / (210e3 * np.pi / 4 * minor_diameter(14, 1.5) ** 2)
    agree("compliance, mm/N", compliances(case.rod).total - thread, meshed, 0.05)


def test_a_bolt_at_its_yield_point_is_judged_against_breaking(judged):
    _, joint, found = judged({"bolts.yield_point": True})
    assert not {"bolt_yielding", "bolt_tightening"} & found.keys()
    area, arm = np.pi / 4 * 11.5**2, 1.3757
    preload = 940 * area / np.sqrt(1 + 3 * (3 * arm / 11.5) ** 2)
    gain = joint["nominal"].bolt_force_n.value - joint["nominal"].preload_n
    stress = np.hypot((preload + gain) / area, np.sqrt(3) * preload * arm / (np.pi / 8 * 11.5**3))
    agree("bolt breaking", found["bolt_breaking"].value, 1040 / stress, 1e-3)


def test_an_angle_into_yield_has_a_margin_on_its_permanent_stretch(judged):
    """From 50 N·m the bolt yields after 0.177 mm, of the 0.75 mm that half a turn advances."""
    _, _, found = judged({"bolts.torque_nm": 50, "bolts.angle_deg": 180})
    agree("bolt elongation", found["bolt_elongation"].value, 0.04 * 39.65 / (0.75 - 0.177), 0.005)


def test_slip_of_a_joint_whose_kind_is_unsaid_fails_in_format_1_only(judged):
    rigid = {"format": 2, "bolts.flexible_thread": False}
    plain = judged({})[2]["joint_slip"].value
    assert plain < 1
    unsaid = judged(rigid)[2]
    assert "joint_slip" not in unsaid
    assert "bolts.joint" in unsaid["left out"].why
    assert judged(rigid | {"bolts.joint": "plain"})[2]["joint_slip"].value == pytest.approx(plain)
    serrated = judged({"bolts.joint": "serrated"})[2]["joint_slip"].value
    assert serrated == pytest.approx(plain / 0.15)


def test_a_flexible_thread_takes_less_bending(judged):
    (case, bonded, _), (_, eased, _) = (judged({"bolts.flexible_thread": f}) for f in (False, True))
    ratio = eased["low"].bending_mpa.value / bonded["low"].bending_mpa.value
    assert ratio == pytest.approx(thread_bending_share(case.rod.bolts, 39.65), rel=1e-4)


@pytest.mark.parametrize(("torque", "advice"), [(60, "raise bolts.torque_nm"), (230, "near yield")])
def test_more_torque_is_advised_only_for_bolts_that_can_take_it(judged, torque, advice):
    case, joint, _ = judged({"bolts.torque_nm": torque, "points.overspeed.speed_rpm": 5500})
    (warning,) = joint_warnings(case, joint)
    assert advice in warning
    assert ("raise" in warning) == (torque == 60)
