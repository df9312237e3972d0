"""Buckling of a slender half-modelled column against Euler, in and across its plane of symmetry."""

import numpy as np
import pytest
from blocks import NU, E, agree, block, node_links, steel

from rodfea.fe import assembly
from rodfea.fe.buckling import Eigenproblem
from rodfea.fe.links import join
from rodfea.fe.two_level import Corners

LENGTH, DEPTH, WIDTH, STRESS = 400.0, 8.0, 6.0, 10.0


@pytest.mark.parametrize("ends", ["pinned", "clamped"])
@pytest.mark.parametrize("plane", ["in plane", "out of plane"])
def test_euler_column(plane, ends):
    mesh = block([-DEPTH / 2, 0, DEPTH / 2], np.linspace(0, LENGTH, 51), [0, WIDTH / 2], half=True)
    parity, sideways, size = (
        (1, [1, 0, 0], DEPTH) if plane == "in plane" else (-1, [0, 0, 1], WIDTH)
    )
    x, y, _ = mesh.points.T
    at_ends = (y == 0) | (y == LENGTH)
    along = at_ends & ((x == 0) & (parity == 1) | (ends == "clamped"))
    links = join(
        [
            node_links(mesh, np.flatnonzero(at_ends), sideways),
            node_links(mesh, np.flatnonzero(along), [0, 1, 0]),
        ]
    )
    solid = steel(mesh)
    stress = assembly.stress_stiffness(solid, mesh.points * [NU, -1, NU] * STRESS / E)
    upper = assembly.stiffness(solid)

    def soften(shapes):
        return -(stress @ shapes.reshape(len(x), -1)).reshape(shapes.shape)

    problem = Eigenproblem(mesh, upper, Corners.of(solid), links, soften, parity)
    (mode,) = problem.refined(problem.estimates(1))
    factor, shape = mode.factor, mode.shape
    effective = LENGTH / 2 if ends == "clamped" else LENGTH
    euler = np.pi**2 * E * size**2 / 12 / effective**2
    # Euler leaves out shear, which costs the stockiest of these columns 0.3 %.
    agree(f"Euler column, {ends}, {plane}", factor, euler / STRESS, 0.005)
    assert y[np.abs(shape @ sideways).argmax()] == pytest.approx(LENGTH / 2, abs=8)
