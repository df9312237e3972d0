"""What a designer must be told beside the numbers."""

from collections.abc import Iterator

import numpy as np

from rodfea.assess.analysis import Analysis
from rodfea.assess.hot_spots import CORNER_ERROR_PERCENT, error_percent, position
from rodfea.assess.joint_warnings import joint_warnings
from rodfea.assess.notices import Notice, Topic
from rodfea.assess.verdict import Margin
from rodfea.assess.zones import REGIONS, Singular
from rodfea.formulas.small_end import bush_fit

COARSE_PERCENT = 10.0
"""A margin with a larger error estimate at its place earns a warning, unless it is ample."""
_AMPLE = 2.0
"""So many times the required safety are ample, if they remain after taking off the error."""
_NEAR = 0.8
"""A corner is near if it uses this share of its margin, or of what the governing one uses."""
_STALE_MASS = 0.03


def run_warnings(analysis: Analysis) -> Iterator[Notice]:
    """Yield the warnings of a run, beginning with those of its case."""
    texts = {
        Topic.INPUT: analysis.case.warnings,
        Topic.JOINT: joint_warnings(analysis.case, analysis.joint),
        Topic.MESH: _mesh_errors(analysis),
        Topic.MODEL: (*_corners(analysis), *_inputs(analysis), *_missing_modes(analysis)),
    }
    return (Notice(topic, text) for topic, some in texts.items() for text in some)


def near_corner(analysis: Analysis) -> int | None:
    """Return the site of the worst sharp corner, if it governs or comes near to that."""
    edges = analysis.zones.edges
    if edges is None or not len(sites := edges.corners.sites):
        return None
    site = int(sites[analysis.fatigue.safety[sites].argmin()])
    usage = analysis.case.required.fatigue / max(analysis.fatigue.safety[site], 1e-9)
    return site if usage and usage >= _NEAR * min(analysis.verdict.governing.usage, 1) else None


def assumed_corner_radius(analysis: Analysis) -> dict[str, float]:
    """Return the key and value of the default corner radius, if the verdict may rest on it."""
    edges, given = analysis.zones.edges, analysis.case.rod.finish.corner_radius_mm
    if edges is None or given or near_corner(analysis) is None:
        return {}
    return {"finish.corner_radius_mm": edges.radius_mm}


def margin_error(analysis: Analysis, margin: Margin) -> float | None:
    """Estimate the error in per cent at a margin's own place and angle, if it has a site."""
    own_mesh = margin.where == "pin" and analysis.case.model.pin == "rigid"
    if margin.site is None or own_mesh:
        return None
    step = np.abs(analysis.tables[margin.point].crank_angle_deg - margin.angle_deg).argmin()
    return error_percent(analysis.solution, analysis.zones, margin.point, int(step), margin.site)


def _missing_modes(analysis: Analysis) -> Iterator[str]:
    if analysis.solution.model.solid.mesh.half or not analysis.buckling.modes:
        return
    for plane in analysis.buckling.euler.keys() - analysis.buckling.modes.keys():
        yield f"no {plane.replace('_', '-')} mode is among the twelve lowest; its factor is higher"


def _corners(analysis: Analysis) -> Iterator[str]:
    site, zones = near_corner(analysis), analysis.zones
    if site is None or zones.edges is None:
        return
    x, y, z = position(analysis.solution, site)
    remedy = (
        "That radius is assumed: set finish.corner_radius_mm to the real one, or draw it"
        if assumed_corner_radius(analysis)
        else "Draw the radius of finish.corner_radius_mm to be surer"
    )
    yield (
        f"the {REGIONS[zones.region[site]].replace('_', ' ')} has a sharp corner at {x:.1f}, "
        f"{y:.1f}, {z:.1f}. As a notch of radius {zones.edges.radius_mm:g} mm its fatigue safety "
        f"is {analysis.fatigue.safety[site]:.2f}, give or take {CORNER_ERROR_PERCENT:.0f} %. "
        f"{remedy}"
    )


def _mesh_errors(analysis: Analysis) -> Iterator[str]:
    """Warn of each place's most used margin that the mesh leaves in doubt."""
    warned = set()
    for margin in analysis.verdict.margins:
        refined = bool(analysis.convergence) and margin.where != "pin"
        if refined or margin.where in warned or (error := margin_error(analysis, margin)) is None:
            continue
        if analysis.zones.mended(margin.site or 0) == Singular.SHARP_CORNER:
            continue
        refining = "" if margin.where == "pin" else "--converge or "
        if 1 / (1 + error / 100) < margin.usage < 1 + error / 100:
            outcome = "passes" if margin.passed else "fails"
            doubt = f"{outcome} by less than the mesh's error of about {error:.0f} %"
        elif error > COARSE_PERCENT and margin.usage * (1 + error / 100) > 1 / _AMPLE:
            doubt = f"may be off by {error:.0f} % through the mesh"
        else:
            continue
        warned.add(margin.where)
        yield f"{margin.label} {doubt}; use {refining}a smaller mesh.size_mm"


def _inputs(analysis: Analysis) -> Iterator[str]:
    rod, solids = analysis.case.rod, analysis.solution.model.layout.body
    if rod.material.endurance_note:
        yield rod.material.endurance_note
    bonded = analysis.case.model.fits == "bonded"
    if bonded and rod.has_bush and bush_fit(rod).interference_mm <= 0:
        yield "the warm bush is loose, but the FE keeps it bonded; raise bush.interference_mm"
    if rod.cad and rod.mass and abs(1e3 * solids.mass_t / rod.mass.kg - 1) > _STALE_MASS:
        yield (
            f"the rod's [mass] table states {rod.mass.kg:.4g} kg, but its imported solids weigh "
            f"{1e3 * solids.mass_t:.4g} kg, which this run uses; check the material, or delete "
            "the table"
        )
