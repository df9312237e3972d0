"""Both sparse solvers against dense algebra, and the choice between them."""

import subprocess
import sys
import tomllib

import numpy as np
import pytest
from blocks import block, steel
from packaging.requirements import Requirement
from scipy import linalg, sparse
from support import LOADCASES, ROOT

from rodfea.errors import AnalysisError, InputError
from rodfea.fe import assembly
from rodfea.fe.solvers.factor import SETTING, choose_solver, factorise
from rodfea.fe.supports import Supports, hold
from rodfea.pipeline.limits import needed_bytes


@pytest.fixture(params=["pardiso", "rslab"])
def solver(request, monkeypatch):
    monkeypatch.setenv(SETTING, request.param)


@pytest.fixture(scope="module")
def held_block():
    mesh = block([0, 5, 10], [0, 8, 16, 24], [0, 6])
    return hold(assembly.stiffness(steel(mesh)), Supports.of(mesh).held)


def test_two_bodies_have_the_flexibility_and_displacements_of_the_dense_inverse(solver, held_block):
    upper = sparse.block_diag([held_block, 3 * held_block], format="csr")
    size, random = upper.shape[0], np.random.default_rng(0)
    rows = random.normal(size=(60, size)) * (random.random((60, size)) < 0.02)
    rows[:10, size // 2 :] = rows[10:20, : size // 2] = 0
    inverse = linalg.inv(assembly.symmetric_product(upper, np.eye(size)))
    factor, loads = factorise(upper, sparse.csr_array(rows)), random.normal(size=(size, 3))
    # PARDISO's flexibility is a difference from a far greater number, which costs five digits.
    assert factor.flexibility == pytest.approx(rows @ inverse @ rows.T, abs=1e-11)
    assert factor.solve(loads) == pytest.approx(inverse @ loads, abs=1e-13)
    forces = random.normal(size=(60, 3))
    assert factor.push(forces) == pytest.approx(inverse @ rows.T @ forces, abs=1e-13)


def test_a_matrix_that_is_not_positive_definite_is_refused(solver, held_block):
    upper = held_block.copy()
    upper.data[upper.indptr[40]] *= -1
    with pytest.raises(AnalysisError, match="could not be factorised"):
        factorise(upper)


def test_the_name_from_release_1_still_asks_for_the_solver_without_mkl(monkeypatch):
    monkeypatch.setenv(SETTING, "cholmod")
    assert choose_solver().name == "rslab"


@pytest.mark.parametrize(
    ("choice", "missing", "told"),
    [
        ("mumps", [], "pardiso or rslab"),
        ("pardiso", ["pardiso"], "does not load; unset it"),
        ("rslab", ["portable"], "pip install rslab"),
        ("", ["pardiso", "portable"], "MKL does not load.*pip install rslab"),
    ],
)
def test_a_solver_that_cannot_be_had_is_explained(monkeypatch, choice, missing, told):
    monkeypatch.setenv(SETTING, choice)
    for name in missing:
        monkeypatch.setitem(sys.modules, f"rodfea.fe.solvers.{name}", None)
    with pytest.raises(InputError, match=told):
        choose_solver()


def test_without_mkl_rslab_is_used_and_its_memory_is_allowed_for(monkeypatch):
    monkeypatch.delenv(SETTING, raising=False)
    with_mkl = needed_bytes(1e6)
    monkeypatch.setitem(sys.modules, "rodfea.fe.solvers.pardiso", None)
    assert choose_solver().name == "rslab"
    assert needed_bytes(1e6) > 1.1 * with_mkl


@pytest.mark.parametrize(
    ("system", "machine", "solver"),
    [
        ("linux", "x86_64", "pypardiso"),
        ("win32", "AMD64", "pypardiso"),
        ("darwin", "arm64", "rslab"),
        ("darwin", "x86_64", "rslab"),
        ("linux", "aarch64", "rslab"),
    ],
)
def test_each_platform_installs_one_solver(system, machine, solver):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    platform = {"sys_platform": system, "platform_machine": machine}
    wanted = {
        need.name
        for need in map(Requirement, project["dependencies"])
        if not need.marker or need.marker.evaluate(platform)
    }
    assert wanted & {"pypardiso", "rslab", "cvxopt"} == {solver}


def test_rslab_is_imported_by_the_thread_that_runs_the_case(monkeypatch):
    """Imported by one that ends, it crashes about every other run."""
    monkeypatch.setenv(SETTING, "rslab")
    code = f"""
import sys, threading
def watch(event, arguments):
    if event == "import" and arguments[0] == "rslab":
        print(threading.current_thread().name)
sys.addaudithook(watch)
import rodfea
rodfea.run(rodfea.load_case({str(LOADCASES / "jawa50.toml")!r}, {{"mesh.size_mm": 8}}))
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert done.stdout.split() == ["MainThread"]
