"""A pin with clearance in a large plate of its own material, against Persson (1964)."""

import numpy as np
import pytest
from blocks import E, agree, block, faces_where, material
from scipy.optimize import brentq

from rodfea.cad.bodies import with_pin
from rodfea.cad.meshes import Mesh, Part
from rodfea.fe import assembly, surface
from rodfea.fe.contact_solver import ContactSolver
from rodfea.fe.cylinder_contact import cylinder_links
from rodfea.fe.links import Kind
from rodfea.fe.model import CONTACT_LAYER
from rodfea.fe.solid import Solid
from rodfea.fe.superelement import condense
from rodfea.schema.settings import StrutGrid

RADIUS, LOAD, AROUND = 10.0, 1000.0, 180
"""mm, and N on each mm of thickness."""
PEAKS = {0.3: 0.6295, 1: 0.7046, 3: 0.8977}
"""Persson's peak pressure · R / Q, by E ΔR / Q."""


def ring(radii, around, part, name, radius):
    """A slice 1 mm thick of half a model, closed on itself, with one cylinder named."""
    mesh = block(
        radii,
        np.linspace(0, 2 * np.pi, around + 1),
        [0, 1],
        shape=lambda r, a, z: (r * np.cos(a), r * np.sin(a), z),
    )
    _, first, same = np.unique(
        mesh.points.round(8) + 0, axis=0, return_index=True, return_inverse=True
    )
    mesh = Mesh(mesh.points[first], same.ravel()[mesh.tets], 0 * mesh.part + part, {}, True, 1.0)
    mesh.faces[name] = on_circle(mesh, radius)
    return mesh


def on_circle(mesh, radius):
    return faces_where(mesh, lambda x, y, z: np.abs(np.hypot(x, y) - radius) < 1e-6)


@pytest.fixture(scope="module")
def pressures():
    """Return a function from E ΔR / Q to the patches' angles from the load, and pressures."""
    plate = ring(
        RADIUS * np.append([1, 1.06], np.geomspace(1.16, 30, 12)), 96, Part.ROD, "bore", RADIUS
    )
    pin = ring(
        RADIUS * np.array([0.03, 0.1, 0.25, 0.5, 0.7, 0.85, 0.94, 1]), 90, Part.PIN, "outer", RADIUS
    )
    mesh = with_pin(plate, pin)
    # Without Poisson's ratio, which drops out for like materials, the slice is in plane stress.
    solid = Solid(mesh, dict.fromkeys((Part.ROD, Part.PIN), material(poisson=0)))
    loads = np.zeros(mesh.points.shape)
    for radius, force in ((0.03 * RADIUS, LOAD), (30 * RADIUS, -LOAD)):
        samples = surface.sample(mesh.points, on_circle(mesh, radius))
        loads[:, 1] += force * (samples.area / samples.area.sum()) @ samples.shapes
    grid, bed = StrutGrid(around=AROUND, rows=2), E / (CONTACT_LAYER * 2 * RADIUS)
    faces = mesh.faces["bore"], mesh.faces["pin_outer"]
    links = cylinder_links(mesh, *faces, 0, Kind.PIN, grid, bed, 1.0)
    body = condense(mesh, assembly.stiffness(solid), links, loads.reshape(-1, 1))
    radial, pin_moves = links.kind == Kind.PIN, slice(3, 6)
    solver = ContactSolver(
        body.factor.flexibility, links.stiffness, body.rigid_tips[:, pin_moves], ~radial, ~radial
    )

    def solve(clearance):
        gaps = links.gap * clearance * LOAD / E
        forces, _ = solver.solve(gaps + body.tips.T, -body.resultants[pin_moves].T)
        angles = np.degrees(np.arctan2(*links.direction[:, :2].T))
        side = radial & (angles > -1e-3) & (angles < 179)
        return angles[side], (forces[0] / links.area)[side]

    return solve


@pytest.mark.parametrize("clearance", PEAKS)
def test_contact_angle_and_peak_pressure(pressures, clearance):
    def persson(half_angle):
        b = np.tan(np.radians(half_angle) / 2)
        return (2 - 2 * b**4 - np.log(1 + b**2)) / (np.pi * b**2 * (1 + b**2)) - clearance

    angles, pressure = pressures(clearance)
    edge = angles[pressure > 0].max() + 180 / AROUND
    expected = brentq(persson, 10, 84.8)
    print(f"\nhalf angle: Persson {expected:.2f}, rodfea {edge:.2f}")
    # The patches are 2° apart, and the links' own give widens the contact a little.
    assert edge == pytest.approx(expected, abs=2)
    agree("peak pressure", pressure.max() * RADIUS / LOAD, PEAKS[clearance], 0.015)
