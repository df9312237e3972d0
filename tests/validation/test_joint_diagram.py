"""Two bolts beside four plain columns, between stiff plates, against the joint diagram."""

from dataclasses import replace

import numpy as np
import pytest
from blocks import E, agree, block, faces_where, material
from support import LOADCASES

from rodfea.assess.joint import assess_joint
from rodfea.cad.meshes import BoltAxis, Layout, Part
from rodfea.case.loading import load_case
from rodfea.engine.body import Body
from rodfea.engine.rod_loads import rod_loads
from rodfea.fe.contact_model import ContactModel, condense_rod
from rodfea.fe.joint_links import LAYER, joint_links
from rodfea.fe.links import Kind, join
from rodfea.fe.model import Model
from rodfea.fe.solid import Solid
from rodfea.fe.struts import axial_hold

GRIP, WIDTH, PRELOAD = 40.0, 10.0, 10e3
BOLT_AREA, COLUMN_AREA, BREADTH = 4 * WIDTH, 12 * WIDTH, 18.0
BOLT = E * BOLT_AREA / GRIP
COLUMNS = E * COLUMN_AREA / (GRIP + LAYER * BREADTH)
SHARE = BOLT / (BOLT + COLUMNS)


def part(x, y, z):
    if abs(y) > GRIP / 2:
        return Part.SHELL
    if 10 < abs(x) < 14:
        return Part.BOLT if abs(y) > 10 else Part.WAIST_1 if x < 0 else Part.WAIST_2
    if 3 < abs(x) < 9 or 15 < abs(x) < 21:
        return Part.ROD if y > 0 else Part.CAP
    return -1


def split_at_the_joint(mesh):
    on_cap = replace(mesh, tets=mesh.tets[mesh.part == Part.CAP])
    faces = faces_where(on_cap, lambda x, y, z: y == 0)
    shared, twin = np.unique(faces), np.arange(len(mesh.points))
    twin[shared] = len(twin) + np.arange(len(shared))
    return replace(
        mesh,
        points=np.vstack([mesh.points, mesh.points[shared]]),
        tets=np.where(mesh.part[:, None] == Part.CAP, twin[mesh.tets], mesh.tets),
        faces={"joint_rod": faces, "joint_cap": twin[faces]},
    )


@pytest.fixture(scope="module")
def joint_under():
    right = np.array([3, 9, 10, 14, 15, 21])
    ys = [-30, -20, -10, 0, 10, 20, 30]
    mesh = block(np.append(-right[::-1], right), ys, [0, WIDTH / 2], part=part, half=True)
    mesh = split_at_the_joint(mesh)
    materials = dict.fromkeys(Part, material(poisson=0)) | {Part.SHELL: material(1e4 * E, 0)}
    bolts = tuple(BoltAxis((x, 0, 0), -20, 20, (-10, 10)) for x in (-12, 12))
    layout = Layout(Body(0, 0, 0, 0, 0), (0, 0), (0, 1, 0), bolts)
    links = [joint_links(mesh, layout, E)]
    for kind, end in ((Kind.SMALL_STRUT, 30), (Kind.BIG_STRUT, -30)):
        plate = axial_hold(mesh, faces_where(mesh, lambda x, y, z, end=end: y == end), 1e6)
        links.append(replace(plate, direction=np.array([[1.0, 0, 0]])))
        links.append(replace(plate, kind=np.array([kind]), direction=np.array([[0, end / 30, 0]])))
    as_given = {"preload_n": PRELOAD, "tightening_factor": 1.6, "embedding_mm": 0}
    case = load_case(LOADCASES / "zetor1504.toml", {"bolts": as_given})
    model = Model(Solid(mesh, materials), layout, join(links), {}, case.struts, PRELOAD)
    contact = ContactModel(model, condense_rod(model))
    at_rest = rod_loads(case.engine, Body(215, 1e-3, 0, -100, 1), 0, [360, 720], 1.0)

    def joint(pull):
        table = replace(at_rest, small_end_fy_n=np.array([0.1, 1]) * 2 * pull)
        return assess_joint(case.rod, contact, {"pull": table})

    return joint


def test_load_factor_and_opening_load(joint_under):
    pull = 5e3
    joint = joint_under(pull)
    nominal = joint["nominal"]
    assert not nominal.opens
    # The plates are stiff but not rigid, which leaves 0.002 %.
    agree("joint diagram, load factor", nominal.load_factor, SHARE, 1e-4)
    opening = nominal.opening_safety.value * pull
    # One step of the bisection is 0.33 % of this factor.
    agree("joint diagram, opening load, N", opening, PRELOAD / (1 - SHARE), 0.0035)
    assert nominal.bolt_force_n.value == pytest.approx(PRELOAD + SHARE * pull, rel=2e-5)
    assert nominal.clamp_n.value == pytest.approx(PRELOAD - (1 - SHARE) * pull, rel=2e-5)
    assert joint["high"].preload_n / joint["low"].preload_n == pytest.approx(1.6)

    # The links leave out slivers of the face, here 0.5 % of it.
    pressure = (PRELOAD - (1 - SHARE) * 0.1 * pull) / COLUMN_AREA
    agree("joint diagram, face pressure", nominal.face_pressure_mpa.value, pressure, 0.006)

    # M14 × 1.5 has a stress area of 124.5 mm², and VDI 2230 allows it 0.85 (150/14 + 45) MPa.
    amplitude = 0.9 * SHARE * pull / 2 / 124.5
    assert nominal.thread_fatigue_safety.value == pytest.approx(47.36 / amplitude, rel=5e-4)


def test_an_open_joint_leaves_the_whole_load_to_the_bolt(joint_under):
    nominal = joint_under(15e3)["nominal"]
    assert nominal.opens
    assert nominal.opens_at.angle_deg == 720
    # One step of the bisection is 0.11 % of this factor.
    assert nominal.opening_safety.value == pytest.approx(PRELOAD / (1 - SHARE) / 15e3, rel=0.0015)
    assert nominal.bolt_force_n.value == pytest.approx(15e3, rel=1e-6)
    assert nominal.clamp_n.value == 0
