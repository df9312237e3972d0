"""The two-level eigensolver against SuperLU and ARPACK on the whole mesh."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from blocks import NU, E, agree, block, node_links, steel
from scipy import sparse
from scipy.sparse.linalg import eigsh

from rodfea.assess.stability import buckling_safeties
from rodfea.errors import AnalysisError
from rodfea.fe import assembly, buckling
from rodfea.fe.buckling import Eigenproblem
from rodfea.fe.links import join
from rodfea.fe.two_level import Corners
from rodfea.schema.required import NotAssessed

LENGTH = 120.0


def strip(thickness):
    """A clamped strip in compression, with its matrices. Four-node elements lock in a thin one."""
    mesh = block(np.linspace(0, 24, 5), np.linspace(0, LENGTH, 21), [0, thickness])
    ends = np.flatnonzero(np.isin(mesh.points[:, 1], (0, LENGTH)))
    links, solid = join([node_links(mesh, ends, way) for way in np.eye(3)]), steel(mesh)
    stress = assembly.stress_stiffness(solid, mesh.points * [NU, -1, NU] / E)
    upper, softening = assembly.stiffness(solid), -sparse.kron(stress, np.eye(3), format="csr")
    problem = Eigenproblem(mesh, upper, Corners.of(solid), links, softening.dot)
    springs = links.matrix().T @ links.matrix().multiply(links.stiffness[:, None])
    return problem, (upper + sparse.triu(upper, 1).T + springs).tocsc(), softening


@pytest.mark.parametrize(("thickness", "count"), list(product((6.0, 1.0), (1, 3))))
def test_the_lowest_modes_are_those_of_a_direct_solution(thickness, count):
    problem, stiffness, softening = strip(thickness)
    exact = np.sort(1 / eigsh(softening, count, stiffness, which="LA")[0])
    estimates = problem.estimates(count)
    assert estimates[0].factor > 1.3 * exact[0]
    for mode, factor in zip(problem.refined(estimates), exact, strict=True):
        # The iteration stops at a small residual, which leaves 3e-6.
        agree(f"buckling of a {thickness:g} mm strip", mode.factor, factor, 1e-5)


@pytest.mark.filterwarnings("ignore:Exited")
def test_modes_that_have_not_converged_give_no_result(monkeypatch):
    monkeypatch.setattr(buckling, "_MOST_ITERATIONS", 3)
    problem, _, _ = strip(1.0)
    with pytest.raises(AnalysisError, match="buckling modes were not found"):
        problem.refined(problem.estimates(1))


def test_the_corners_turn_a_curved_mesh_without_straining_it(jawa):
    solid = jawa.solution.model.solid
    points, corners = solid.mesh.points, Corners.of(solid)
    turned = np.cross([0.3, -0.5, 0.8], points)
    assert corners.spread @ turned[corners.nodes].ravel() == pytest.approx(turned.ravel(), abs=1e-6)


@pytest.mark.parametrize(("remoteness", "residual"), [(0.9, 6e-3), (1000, 3e-2)])
def test_only_a_factor_far_above_any_limit_is_found_less_exactly(remoteness, residual):
    """The corners alone put this one several times too high, which must not loosen its search."""
    problem, stiffness, softening = strip(1.0)
    exact = 1 / eigsh(softening, 1, stiffness, which="LA")[0][0]
    (mode,) = problem.refined(problem.estimates(1), near=exact / remoteness)
    shape = mode.shape.ravel()
    left = (stiffness @ shape - mode.factor * (softening @ shape)) / np.sqrt(stiffness.diagonal())
    assert np.linalg.norm(left) < residual * np.sqrt(shape @ (stiffness @ shape))
    # 1.6e-5 at most, which is the square of the least residual that is asked for.
    agree(f"buckling at {remoteness:g} times the near limit", mode.factor, exact, 2e-5)


def test_a_plane_whose_mode_was_not_found_is_not_assessed(jawa):
    def omitted(modes):
        findings = buckling_safeties(jawa.solution, replace(jawa.buckling, modes=modes))
        return [finding.key for finding in findings if isinstance(finding, NotAssessed)]

    assert omitted(jawa.buckling.modes) == []
    assert omitted({"in_plane": jawa.buckling.modes["in_plane"]}) == ["buckling"]


def test_a_rods_remote_factors_are_near_those_iterated_in_full(jawa, monkeypatch):
    monkeypatch.setattr(buckling, "_NEAR", np.inf)
    solution, point = jawa.solution, jawa.buckling.point
    step = solution.cycles[point].table.small_end_fy_n.argmin()
    exact = buckling.rod_modes(solution, assembly.stiffness(solution.model.solid), point, step)
    for plane, mode in jawa.buckling.modes.items():
        agree(f"remote buckling, {plane}", mode.factor, exact[plane].factor, 1e-3)
