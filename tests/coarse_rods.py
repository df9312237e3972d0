"""The example rods with as few unknowns as will do, for tests that pay for each one."""

from dataclasses import replace

import numpy as np
from blocks import block, faces_where
from support import LOADCASES

from rodfea.cad.meshes import Part
from rodfea.case.loading import load_case
from rodfea.pipeline.analyse import assess
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import solve_case
from rodfea.pipeline.stages import Stages

TINY = {
    "format": 2,
    "mesh.size_mm": 12,
    "engine.step_deg": 90,
    "shank.web_thickness_mm": 5.3,
    "pin.outer_diameter_mm": 13,
    "pin.inner_diameter_mm": 7,
    "shells.thickness_mm": 2,
    "rollers.count": 12,
    "struts.small_end": {"around": 20, "rows": 4},
    "struts.big_end": {"around": 20, "rows": 3},
}
"""Makes the Jawa's shank solid, and gives it a thick bush and a ring in its big end."""


def coarse_pin(pin, half, around=14, along=3):
    """Mesh a pin with one layer of elements. The mesher's is the same however coarse the rod."""
    radii, end = (pin.inner_diameter_mm / 2, pin.outer_diameter_mm / 2), pin.length_mm / 2
    mesh = block(
        radii,
        np.linspace(0, 2 * np.pi, around + 1),
        np.linspace(0, end, along + 1) if half else np.linspace(-end, end, 2 * along + 1),
        shape=lambda r, angle, z: (r * np.sin(angle), r * np.cos(angle), z),
        part=lambda *_: Part.PIN,
        half=half,
    )
    points, merged = np.unique(mesh.points.round(9) + 0.0, axis=0, return_inverse=True)
    mesh = replace(mesh, points=points, tets=merged[mesh.tets])
    faces = {
        name: faces_where(mesh, lambda x, y, _, r=radius: np.isclose(np.hypot(x, y), r))
        for name, radius in zip(("inner", "outer"), radii, strict=True)
    }
    return replace(mesh, faces=faces)


def coarse_mesh(case):
    meshed = mesh_case(case, Stages())
    return replace(meshed, pin=coarse_pin(case.rod.pin, meshed.mesh.half))


def coarse_analysis(example, changes, meshed=None):
    """Analyse an example, its big end a plain bearing."""
    case = load_case(LOADCASES / f"{example}.toml", changes).model_copy(update={"rollers": None})
    return assess(solve_case(case, meshed or coarse_mesh(case), Stages()), Stages())
