"""The pictures that every run writes. PyVista loads only in a child process."""

import re
from pathlib import Path

import numpy as np

from rodfea.arrays import Floats, Mask
from rodfea.assess.analysis import Analysis
from rodfea.assess.governing import focus_of
from rodfea.assess.zones import INSERT, REGIONS
from rodfea.cad.meshes import Part
from rodfea.child import Child, ChildError
from rodfea.errors import AnalysisError
from rodfea.fe.surface import outer_faces
from rodfea.fe.tensors import von_mises
from rodfea.fe.whole import Whole
from rodfea.view.colours import safety_scale, stress_scale
from rodfea.view.still import Legend, Mark, Still

GOVERNING, VON_MISES = "governing.png", "von_mises.png"
_GET_OPENGL = (
    "On Debian or Ubuntu, software OpenGL comes with: "
    "sudo apt-get install libegl1 libegl-mesa0 libgl1-mesa-dri"
)
RANGE_NOTE = "The rod sets the range; other parts and singular spots may exceed it."
SAFETY_NOTE = "Bright is least safe. Safer places take the darkest colour."
_DRAW = "rodfea.view.poster:draw"
_TIME_LIMIT_S = 300.0


class Pictures:
    """The two PNG files of a run. Make it early: PyVista then loads while the rod is meshed."""

    def __init__(self) -> None:
        self._child = Child(_DRAW)
        self.close = self._child.close

    def start(self, analysis: Analysis) -> None:
        """Start drawing the governing margin, and von Mises stress at its worst."""
        self._child.call(governing_still(analysis), worst_still(analysis))

    def write(self, folder: Path) -> str | None:
        """Wait and write the files, or return the one warning that says why not."""
        try:
            drawn = self._child.result(_TIME_LIMIT_S)
        except AnalysisError as error:
            return (
                f"{VON_MISES} and {GOVERNING} were not drawn: {drawing_fault(error)}. The numbers "
                "are not affected. `rodfea view DIR --screenshot FILE` draws a picture from the "
                "results, on another machine too."
            )
        for name, png in zip((GOVERNING, VON_MISES), drawn, strict=True):
            (folder / name).write_bytes(png)
        return None


def drawing_fault(error: AnalysisError) -> str:
    """Say why a child drew nothing. Without OpenGL it crashes, or names a library that it lacks."""
    crashed = isinstance(error, ChildError) and error.crashed
    if crashed or re.search(r"OpenGL|EGL|libGL|[Mm]esa", str(error)):
        return f"OpenGL is missing or failed ({error}). {_GET_OPENGL}"
    return f"drawing failed ({error})"


def picture_png(analysis: Analysis) -> bytes | None:
    """Return the picture of the governing margin as a PNG, or None where there is no OpenGL."""
    try:
        return bytes(Child(_DRAW).call(governing_still(analysis)).result(_TIME_LIMIT_S)[0])
    except AnalysisError:
        return None


def exposed_sites(analysis: Analysis) -> Mask:
    """Return the sites on the outside: not in the metal, in a bore or hole, on a bolt or a pin."""
    zones = analysis.zones
    apart = np.isin(zones.region, (INSERT, REGIONS.index("bolts")))
    return zones.surface & ~zones.machined & ~apart


def governing_still(analysis: Analysis) -> Still:
    """Return the rod with the field, and at the step, that show its governing margin."""
    focus = focus_of(analysis)
    margin, table = focus.margin, analysis.tables[focus.point]
    if focus.field == "fatigue_safety":
        values = analysis.fatigue.safety
        legend = Legend(safety_scale(analysis), "Fatigue safety", SAFETY_NOTE, "not assessed")
    else:
        values = von_mises(analysis.solution.stress(focus.point, focus.step))
        legend = _stress_legend(analysis, focus.point)
    when = f"{focus.point}, {table.speed_rpm:g} rpm, {table.crank_angle_deg[focus.step]:g}°"
    hidden = focus.site is not None and not exposed_sites(analysis)[focus.site]
    detail = f"{margin.label}{', inside' * hidden}; {margin.required:g} required"
    mark = Mark(np.array(focus.position_mm), focus.heading, detail)
    subtitle = f"{analysis.verdict.outcome.upper()}  ·  governing margin  ·  {when}"
    return _still(analysis, values, legend, subtitle, mark, with_pin=margin.where == "pin")


def worst_still(analysis: Analysis) -> Still:
    """Return the surface of the whole rod, with its stress when the rod's hot spot peaks."""
    point, spot = analysis.worst()
    region = next(name for name, other in analysis.hot_spots[point].items() if other is spot)
    side = "on" if exposed_sites(analysis)[spot.site] else "inside"
    detail = f"hot spot {side} the {region.replace('_', ' ')}"
    speed = analysis.tables[point].speed_rpm
    return _still(
        analysis,
        von_mises(analysis.solution.stress(point, spot.step)),
        _stress_legend(analysis, point),
        f"{point}, {speed:g} rpm  ·  worst crank angle, {spot.angle_deg:g}°",
        Mark(
            np.array(spot.position_mm),
            f"{spot.von_mises_mpa:.0f} MPa",
            ", ".join(filter(None, [detail, spot.basis])),
        ),
    )


def _stress_legend(analysis: Analysis, point: str) -> Legend:
    return Legend(stress_scale(analysis, point), "Von Mises stress, MPa", RANGE_NOTE)


def _still(
    analysis: Analysis,
    values: Floats,
    legend: Legend,
    subtitle: str,
    mark: Mark,
    with_pin: bool = False,
) -> Still:
    """The values are by site. An elastic pin would hide much of the eye."""
    whole = Whole.of(analysis.solution.recovery)
    tets = whole.tets if with_pin else whole.tets[whole.part != Part.PIN]
    used, faces = np.unique(outer_faces(tets), return_inverse=True)
    surface = whole.points[used], faces.reshape(-1, 6), values[whole.site[used]]
    return Still(*surface, legend, analysis.case.title, subtitle, mark)
