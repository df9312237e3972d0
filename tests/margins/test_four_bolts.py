"""Four through bolts round sliding shells, in the half model and in the whole one."""

import numpy as np
import pytest
from blocks import agree
from support import LOADCASES

from rodfea.assess.joint import assess_joint, joint_safeties
from rodfea.assess.joint_faces import Faces
from rodfea.case.loading import load_case
from rodfea.engine.rod_loads import rod_loads
from rodfea.fe.contact_model import ContactModel, condense_rod
from rodfea.fe.links import Kind
from rodfea.fe.model import build_model
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.stages import Stages

PRELOAD = 18e3


def solved(symmetry):
    unset = dict.fromkeys(("waist_diameter_mm", "hole_diameter_mm", "head_diameter_mm"))
    bolts = {"count": 4, "nuts": True, "thread": "M9x1", "preload_n": PRELOAD} | unset
    mesh = {"size_mm": 14, "symmetry": symmetry}
    overrides = {"bolts": bolts, "mesh": mesh, "model.fits": "sliding"}
    case = load_case(LOADCASES / "zetor1504.toml", overrides)
    meshed = mesh_case(case, Stages())
    model = build_model(case, meshed, 77.5e3)
    contact = ContactModel(model, condense_rod(model))
    table = rod_loads(case.engine, meshed.layout.body, 2460, [660, 720], 1.0)
    return case, contact, assess_joint(case.rod, contact, {"overspeed": table})


@pytest.fixture(scope="module")
def half():
    return solved(True)


def test_two_bolts_clamp_a_face_with_what_the_shells_leave(half):
    """The cap is in equilibrium between four bolts, two faces and the shell's pressure."""
    _, contact, _ = half
    assembled, links = contact.assemble(PRELOAD), contact.model.links
    on_cap = (links.kind == Kind.BIG_FIT) & (links.direction[:, 1] < 0)
    crush = -2 * assembled.link_forces[0, on_cap] @ links.direction[on_cap, 1]
    clamp = Faces(contact, assembled).clamp(assembled.link_forces)
    assert crush > 0.05 * PRELOAD
    # The patches that straddle the joint press partly on the rod.
    agree("clamp and crush, N", clamp.sum() + crush, 4 * PRELOAD, 0.002)


def test_the_whole_model_gives_the_margins_of_the_half(half):
    models = half, solved(False)
    assert [len(contact.model.layout.bolts) for _, contact, _ in models] == [2, 4]
    margins = [{s.check: s.value for s in joint_safeties(case, j)} for case, _, j in models]
    assert margins[0] == pytest.approx(margins[1], rel=1e-3)
    first, second = (joint["nominal"] for _, _, joint in models)
    assert first.load_factor == pytest.approx(second.load_factor, rel=1e-3)
    forces = (level.histories["overspeed"].force_n for level in (first, second))
    np.testing.assert_allclose(*forces, rtol=1e-4)


def test_the_load_factor_counts_both_bolts_of_a_face(half):
    _, contact, joint = half
    assembled, level = contact.assemble(PRELOAD), joint["nominal"]
    history = level.histories["overspeed"]
    gain = 2 * (history.force_n - PRELOAD)
    load = gain + Faces(contact, assembled).clamp(assembled.link_forces) - history.clamp_n
    assert level.load_factor == pytest.approx((gain / load).flat[load.argmax()], rel=1e-4)
