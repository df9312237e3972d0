"""Refining the mesh around each region's hot spots until its stress and fatigue safety settle."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rodfea.arrays import Floats, Ints
from rodfea.assess.analysis import Analysis, Refined
from rodfea.assess.fatigue import assess_fatigue
from rodfea.assess.hot_spots import hot_spots
from rodfea.assess.judged import judged_sites
from rodfea.assess.notices import Notice, Topic
from rodfea.assess.zones import edge_lengths
from rodfea.cad.meshes import MeshedRod, Refinement
from rodfea.errors import InputError
from rodfea.pipeline.analyse import assess
from rodfea.pipeline.meshing import mesh_case
from rodfea.pipeline.solve import Restart, solve_case
from rodfea.pipeline.stages import Stages
from rodfea.schema.case import Case
from rodfea.schema.required import NotAssessed

SETTLED_PERCENT = 2.0
_BORDER_PERCENT, _SPARE = 10.0, 1.5
"""A hot spot beside a blanked place moves with whichever node is nearest to it. It need settle only
this far, if it has so many times the required safety against yielding."""
MOST_MESHES = 6
_SHRINK = 0.6
"""Each round's elements at a hot spot are this share of the size that the last round left there."""
_BALL = 2.5
"""The radius of a refinement, in elements of the round before."""
_RIVALS, _RIVALRY = 3, 1.08
"""So many fatigue sites of a region are refined, if within this factor of its least safety."""
_AMPLE = 2.0
"""A fatigue safety this many times the rod's least needs no refining."""


def converge(case: Case, stages: Stages | None = None, meshed: MeshedRod | None = None) -> Analysis:
    """Analyse a case on the first mesh on which no region has moved by 2 % or more."""
    stages = stages or Stages()
    refinements: list[Refinement] = []
    sequence: list[Refined] = []
    meshed, reason = meshed or mesh_case(case, stages), f"{MOST_MESHES} meshes were not enough"
    while True:
        restart = solve_case(case, meshed, stages, reuse=False)
        figures, balls, loose = _survey(restart)
        sequence.append(figures)
        moving = [region for region in balls if not _settled(sequence, region, region in loose)]
        if not moving or len(sequence) == MOST_MESHES:
            break
        refinements += [ball for region in moving for ball in balls[region]]
        try:
            meshed = mesh_case(case, stages, refinements)
        except InputError:
            reason = "a finer mesh would not fit in memory"
            break
        del restart
    omitted = [_omission(moving, reason)] if moving else []
    analysis = assess(restart, stages, tuple(sequence), omitted=omitted)
    unsettled = tuple(
        Notice(
            Topic.UNSETTLED, f"the {region.replace('_', ' ')}'s hot spot has not settled: {reason}"
        )
        for region in moving
    )
    return replace(analysis, warnings=analysis.warnings + unsettled)


def _omission(moving: list[str], reason: str) -> NotAssessed:
    names = " and ".join(region.replace("_", " ") for region in moving)
    return NotAssessed(
        "convergence",
        "the mesh's convergence",
        f"the stress in the {names} has not settled, as {reason}; start --converge from another "
        "mesh.size_mm",
    )


def _survey(restart: Restart) -> tuple[Refined, dict[str, list[Refinement]], set[str]]:
    """Return a mesh's figures, each region's next refinements, and those that may settle less."""
    solution, recovery, zones = restart.solution, restart.solution.recovery, restart.zones
    points = hot_spots(solution, zones, restart.envelopes).values()
    fatigue = assess_fatigue(restart.case, solution, zones, restart.rig)
    least = min(spot.safety for name, spot in fatigue.regions.items() if name != "bolts")
    judged = judged_sites(zones)
    sizes = edge_lengths(solution.model.solid.mesh)[recovery.node]
    stresses, safeties, balls, loose = {}, {}, {}, set()
    for region, members in zones.members().items():
        spot = max((spots[region] for spots in points), key=lambda spot: spot.von_mises_mpa)
        stresses[region], sites = spot.von_mises_mpa, [spot.site]
        if region == "bolts":  # Their margins come from section forces, not from a hot spot.
            continue
        around = recovery.tets[np.any(recovery.tets == spot.site, axis=1)]
        ample = spot.yield_safety > _SPARE * restart.case.required.yielding
        if ample and zones.singular[around].any():
            loose.add(region)
        if fatigue.regions[region].safety < _AMPLE * least:
            safeties[region] = fatigue.regions[region].safety
            sites += _rivals(members[judged[members]], fatigue.safety, recovery.points, sizes)
        # The peak may move to the spot's image across the shank.
        balls[region] = [
            Refinement((side * x, y, z), _BALL * size, _SHRINK * size)
            for (x, y, z), size in zip(recovery.points[sites].tolist(), sizes[sites], strict=True)
            for side in (1, -1)
        ]
    return Refined(solution.model.solid.mesh.points.size, stresses, safeties), balls, loose


def _rivals(sites: Ints, safety: Floats, points: Floats, sizes: Floats) -> Iterator[int]:
    """Yield the places of least safety, each outside the balls of those before it."""
    sites = sites[safety[sites] <= _RIVALRY * np.nanmin(safety[sites], initial=np.inf)]
    folded = np.column_stack([np.abs(points[:, 0]), points[:, 1], np.abs(points[:, 2])])
    for _ in range(_RIVALS):
        if len(sites):
            yield (site := int(sites[safety[sites].argmin()]))
            sites = sites[
                np.linalg.norm(folded[sites] - folded[site], axis=1) > _BALL * sizes[site]
            ]


def _settled(sequence: list[Refined], region: str, loose: bool) -> bool:
    """Whether the last mesh left a region's hot spot and fatigue safety nearly as they were."""
    if len(sequence) < 2:
        return False
    before, after = sequence[-2:]
    figures = (
        (before.von_mises_mpa, after.von_mises_mpa, _BORDER_PERCENT if loose else SETTLED_PERCENT),
        (before.fatigue, after.fatigue, SETTLED_PERCENT),
    )
    return all(
        100 * abs(old[region] / new[region] - 1) < limit
        for old, new, limit in figures
        if region in old and region in new
    )
