import io
import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image
from support import LOADCASES, cli

from rodfea.assess.governing import focus_of
from rodfea.child import ChildError
from rodfea.view.picture import (
    Pictures,
    drawing_fault,
    governing_still,
    picture_png,
    worst_still,
)


def test_the_picture_is_of_the_whole_rod_at_its_worst(zetor):
    still, (point, spot) = worst_still(zetor), zetor.worst()
    assert still.points[:, 2].min() == -still.points[:, 2].max()
    at_mark = np.all(still.points == still.mark.position_mm, axis=1)
    assert still.values[at_mark].max() == pytest.approx(spot.von_mises_mpa, abs=0.3)
    assert still.mark.heading == f"{spot.von_mises_mpa:.0f} MPa"
    assert point in still.subtitle
    assert f"{spot.angle_deg:g}°" in still.subtitle


def test_the_governing_picture_marks_the_least_fatigue_safety(zetor):
    still, margin = governing_still(zetor), zetor.verdict.governing
    at_mark = np.all(still.points == still.mark.position_mm, axis=1)
    assert (margin.check, still.legend.title) == ("fatigue", "Fatigue safety")
    assert still.values[at_mark].min() == pytest.approx(margin.safety)
    assert margin.label in still.mark.detail


def test_every_kind_of_margin_points_to_its_part(real):
    rod, length = real.case.rod, real.case.rod.rod.length_mm
    for margin in real.verdict.margins:
        focus = focus_of(replace(real, verdict=replace(real.verdict, margins=(margin,))))
        x, y, _ = focus.position_mm
        if margin.when:
            assert real.tables[focus.point].crank_angle_deg[focus.step] == margin.angle_deg
        if margin.where.endswith(("preload", "assembly")):
            assert abs(x) == pytest.approx(rod.bolts.spacing_mm / 2)
        elif margin.where in ("small_end", "bush", "pin"):
            assert np.hypot(x, y) < rod.small_end.outer_diameter_mm, margin
        elif margin.where in ("big_end", "cap", "shells"):
            assert np.hypot(x, y + length) < rod.big_end.outer_diameter_mm, margin


def test_the_title_names_the_rod_where_it_has_a_name_of_its_own(jawa):
    rod = jawa.case.rod.model_copy(update={"name": "Mark II"})
    renamed = replace(jawa, case=jawa.case.model_copy(update={"rod": rod}))
    assert (worst_still(jawa).title, worst_still(renamed).title) == ("Jawa 50", "Jawa 50 · Mark II")


def test_opengl_is_blamed_only_for_a_crash_or_a_missing_library():
    assert "OpenGL" in drawing_fault(ChildError("status -11", crashed=True))
    assert "OpenGL" in drawing_fault(ChildError("status 1: ImportError: libGL.so.1"))
    assert "OpenGL" not in drawing_fault(ChildError("status 1: ValueError: no"))


def test_the_picture_is_drawn_quietly_with_no_display(jawa, no_display, tmp_path, capfd):
    case = jawa.case.model_copy(update={"name": "two\nlines"})
    pictures = Pictures()
    pictures.start(replace(jawa, case=case))
    assert pictures.write(tmp_path) is None
    assert (tmp_path / "governing.png").read_bytes() != (tmp_path / "von_mises.png").read_bytes()
    assert capfd.readouterr() == ("", "")
    pixels = np.asarray(
        Image.open(io.BytesIO((tmp_path / "von_mises.png").read_bytes())), dtype=int
    )
    below_legend = pixels[len(pixels) // 4 :]
    assert 0.1 < np.mean(np.ptp(below_legend, axis=2) > 30) < 0.6


def test_without_opengl_a_run_writes_its_numbers_and_one_warning(no_opengl, tmp_path):
    done = cli("run", LOADCASES / "jawa50.toml", "--out", tmp_path, "--set", "mesh.size_mm=4.5")
    assert done.returncode == 0, done.stderr
    (warning,) = [line for line in done.stderr.splitlines() if "OpenGL" in line]
    assert warning.startswith("warning: von_mises.png")
    assert "--screenshot" in warning
    assert "vtk" not in (done.stdout + done.stderr).lower()
    assert json.loads((tmp_path / "summary.json").read_bytes())["points"]["rated"]["steps"]
    assert (tmp_path / "envelope.vtu").exists()
    assert not (tmp_path / "von_mises.png").exists()


def test_without_opengl_a_notebook_gets_no_picture(jawa, no_opengl):
    assert picture_png(jawa) is None


def test_asking_for_a_picture_does_not_load_vtk():
    code = "import sys, rodfea.view.launch; sys.exit('vtkmodules' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
