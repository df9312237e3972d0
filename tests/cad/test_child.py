"""gmsh's own process, and the STEP files that it writes."""

import math
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import gmsh
import psutil
import pytest
from support import GEOMETRY

from rodfea.cad import process as child
from rodfea.cad.build import mesh_rod, rod_body, write_step
from rodfea.errors import AnalysisError


def wait_for(condition):
    for _ in range(3000):
        if found := condition():
            return found
        time.sleep(0.02)
    raise TimeoutError


def workers(parent):
    def is_worker(process):
        try:
            return "rodfea.child" in process.cmdline()
        except psutil.Error:
            return False

    return [process for process in parent.children(recursive=True) if is_worker(process)]


def step_volumes(path):
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.option.setNumber("General.Terminal", 0)
        return [gmsh.model.occ.getMass(*solid) for solid in gmsh.model.occ.importShapes(str(path))]
    finally:
        gmsh.finalize()


def test_caller_never_loads_gmsh():
    code = "import sys, rodfea.cad.build; sys.exit('gmsh' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_crash_becomes_an_analysis_error_even_in_a_thread(make_rod):
    with ThreadPoolExecutor() as pool:
        meshing = pool.submit(mesh_rod, make_rod("zetor1504"), 1.5)
        wait_for(lambda: workers(psutil.Process()))[0].kill()
        with pytest.raises(AnalysisError, match="crashed or was killed"):
            meshing.result()


def test_time_limit_ends_the_child(make_rod, monkeypatch):
    monkeypatch.setattr(child, "TIME_LIMIT_S", 0.05)
    with pytest.raises(AnalysisError, match="did not finish"):
        mesh_rod(make_rod("zetor1504"), 1.5)
    assert not workers(psutil.Process())


def test_a_kept_mesher_gives_the_same_mesh_and_is_replaced_when_it_dies(make_rod):
    rod, other = make_rod("jawa50"), make_rod("zetor1504")
    fresh = mesh_rod(rod, 5).mesh
    with child.KeptMesher():
        rod_body(other)
        (first,) = workers(psutil.Process())
        kept = mesh_rod(rod, 5).mesh
        assert workers(psutil.Process()) == [first]
        first.kill()
        wait_for(lambda: first.status() == psutil.STATUS_ZOMBIE and first.num_threads() == 1)
        assert rod_body(rod).mass_t > 0
    assert not workers(psutil.Process())
    assert (kept.points.tolist(), kept.tets.tolist()) == (
        fresh.points.tolist(),
        fresh.tets.tolist(),
    )


def test_child_ends_when_its_parent_is_killed(tmp_path):
    code = (
        "import sys, tempfile; tempfile.tempdir = sys.argv[2];"
        "from rodfea.cad.build import mesh_rod; from rodfea.case.loading import load_rod;"
        "mesh_rod(load_rod(sys.argv[1]), 1.5)"
    )
    with psutil.Popen(
        [sys.executable, "-c", code, GEOMETRY / "zetor1504.toml", tmp_path]
    ) as parent:
        worker = wait_for(lambda: workers(parent))[0]
        parent.kill()

    def gone():
        try:
            return worker.status() == psutil.STATUS_ZOMBIE
        except psutil.NoSuchProcess:
            return True

    wait_for(gone)
    assert [path.name for path in tmp_path.glob("*/result")] == []


def test_failure_inside_gmsh_becomes_an_analysis_error(make_rod):
    with pytest.raises(AnalysisError):
        rod_body(make_rod("zetor1504", {"shank.fillet_radius_mm": 50}))


@pytest.mark.parametrize(
    ("name", "counts"),
    [
        ("zetor1504-light", {"rod": 1, "cap": 1, "bush": 1, "shells": 2, "bolts": 2, "pin": 1}),
        ("jawa50", {"rod": 1, "bush": 1, "pin": 1}),
    ],
)
def test_step_files_hold_the_whole_solids(make_rod, tmp_path, name, counts):
    rod = make_rod(name)
    found = {path.stem: step_volumes(path) for path in write_step(rod, tmp_path / "ojnice č. 1")}
    assert {part: len(volumes) for part, volumes in found.items()} == counts
    pin = rod.pin
    tube = math.pi / 4 * (pin.outer_diameter_mm**2 - pin.inner_diameter_mm**2) * pin.length_mm
    assert found.pop("pin") == pytest.approx([tube])
    mass = sum(
        sum(volumes)
        * (rod if part in ("rod", "cap") else getattr(rod, part)).material.density_kg_m3
        for part, volumes in found.items()
    )
    assert mass * 1e-9 == pytest.approx(rod.mass.total_kg, rel=1e-4)
