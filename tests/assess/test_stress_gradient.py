"""The relative stress gradient of solved fields against closed forms."""

from types import SimpleNamespace

import numpy as np
import pytest
from blocks import agree, block, faces_where, pressure_loads, solve, steel

from rodfea.assess.stress_gradient import cycle_gradients
from rodfea.fe.recovery import Recovery


def gradients(solid, moved, chosen):
    recovery = Recovery.of(solid)
    sites = np.flatnonzero(chosen(*recovery.points.T))
    solution = SimpleNamespace(recovery=recovery, modes=moved[..., None].astype(np.float32))
    return cycle_gradients(solution, sites, -np.ones((len(sites), 1)))


def test_a_bent_bar_has_two_over_its_depth():
    mesh = block(np.linspace(-5, 5, 3), np.linspace(0, 60, 7), np.linspace(-4, 4, 3))
    loads = pressure_loads(mesh, faces_where(mesh, lambda x, y, z: y == 60), lambda x, y, z: x)
    moved = solve(steel(mesh), np.outer(mesh.points[:, 1] == 0, [1, 1, 1]) > 0, loads)
    found = gradients(steel(mesh), moved, lambda x, y, z: (abs(x) == 5) & (y == 30) & (z == 0))
    for value in found.min(), found.max():
        agree("gradient, bent bar", value, 2 / 10, 0.01)


@pytest.mark.parametrize(("per_radius", "tolerance"), [(12, 0.1), (3, 0.25)])
def test_a_hole_has_seven_thirds_over_its_radius(per_radius, tolerance):
    """Kirsch's hole of 2 mm radius. Coarse elements understate the gradient, which is safe."""
    radii = 2 * np.append((1 + 1 / per_radius) ** np.arange(per_radius + 1), [4, 7, 12, 20])

    def ring(radius, turn, z):
        return radius * np.cos(turn), radius * np.sin(turn), z

    mesh = block(
        radii, np.linspace(0, np.pi / 2, 2 * per_radius + 1), [0, 2 / per_radius], shape=ring
    )
    held = np.abs(mesh.points) < 1e-9
    held[:, 2] = True
    rim = np.hypot(*mesh.points[:, :2].T) > 39.99
    held[rim] = True
    # Plane strain, with the far field of a pull along y.
    moved = solve(steel(mesh), held, moved=1e-3 * mesh.points * [-3 / 7, 1, 0])
    recovery = Recovery.of(steel(mesh))
    on_hole = np.isclose(np.hypot(*recovery.points[:, :2].T), 2)
    sites = np.flatnonzero(on_hole & (recovery.points[:, 1] < 0.2))
    solution = SimpleNamespace(recovery=recovery, modes=moved[..., None].astype(np.float32))
    # The planes of symmetry are no surfaces, so the hole's own normal is given.
    computed, normals = recovery.normals, -recovery.points * [0.5, 0.5, 0]
    vars(recovery)["normals"] = normals
    found = cycle_gradients(solution, sites, np.ones((len(sites), 1)))
    for value in found.min(), found.max():
        agree(f"gradient, hole, elements of r/{per_radius}", value, 7 / 3 / 2, tolerance)
    assert found.max() < 7 / 3 / 2
    inside = (
        on_hole & (recovery.points > 1e-6).all(axis=1) & (recovery.points[:, 2] < 1.9 / per_radius)
    )
    assert computed[inside] == pytest.approx(normals[inside], abs=1e-3)
