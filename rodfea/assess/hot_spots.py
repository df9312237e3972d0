"""Von Mises stress over the cycle: its envelope, and the hot spot of each region."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import cast

import numpy as np

from rodfea.arrays import Floats, Ints
from rodfea.assess.judged import JudgedStress, judged_stress
from rodfea.assess.rims import rim_error
from rodfea.assess.verdict import Finding, Safety
from rodfea.assess.zones import Singular, Zones
from rodfea.cad.meshes import Point
from rodfea.fe.solution import Solution
from rodfea.fe.tensors import von_mises
from rodfea.schema.case import Case
from rodfea.schema.required import NotAssessed, Omission
from rodfea.threads import in_parallel

CORNER_ERROR_PERCENT = 20.0
"""How near a corner's stress is to that of the same corner really rounded (docs/corners.md)."""
_BASES = {
    Singular.SHARP_CORNER: "mean round a sharp corner",
    Singular.BONDED_EDGE: "along a bonded rim",
    Singular.BORE_EDGE: "mean round the bore's edge",
}


@dataclass(frozen=True)
class SingularPeak:
    """A stress that grows without end as the mesh is refined. It is no result."""

    von_mises_mpa: float
    angle_deg: float
    position_mm: Point
    cause: str


@dataclass(frozen=True)
class HotSpot:
    """The highest believable stress of one region over one cycle."""

    von_mises_mpa: float
    angle_deg: float
    position_mm: Point
    yield_safety: float
    error_percent: float
    """An estimate of the mesh's error here, from how much neighbouring elements disagree."""
    singular: bool
    """True only where the mesh is so coarse that the region has no surface to judge."""
    singular_peak: SingularPeak | None
    """A higher stress in the region that was passed over."""
    site: int
    step: int
    history_mpa: Floats
    """(steps,), at this site."""
    basis: str = ""
    """How the stress was taken, where the FE's own is singular; otherwise empty."""


@dataclass(frozen=True)
class Envelope:
    """One operating point's highest von Mises stress at each site."""

    von_mises_mpa: Floats
    step: Ints


def envelopes(solution: Solution) -> dict[str, Envelope]:
    """Recover the stress at every site and angle, and keep the worst of each site."""
    count = len(solution.recovery.node)
    found = {
        name: Envelope(np.empty(count, np.float32), np.empty(count, np.int32))
        for name in solution.cycles
    }

    # Sites that lie together share nodes, whose modes then stay in the processor's cache.
    sites = np.argsort(solution.recovery.points[:, 1])

    def fill(batch: Ints) -> None:
        for name, stress in solution.von_mises(batch):
            found[name].step[batch] = stress.argmax(axis=1)
            found[name].von_mises_mpa[batch] = stress.max(axis=1)

    # The first batch builds the recovery operator, which the others then share.
    first, *rest = (sites[part] for part in solution.batches(count))
    fill(first)
    in_parallel(fill, rest)
    return found


def position(solution: Solution, site: int) -> Point:
    """Return a site's place in rod axes, in mm."""
    x, y, z = solution.recovery.points[site].tolist()
    return x, y, z


def hot_spots(
    solution: Solution, zones: Zones, peaks: dict[str, Envelope]
) -> dict[str, dict[str, HotSpot]]:
    """Return the hot spots, by operating point and region."""
    stresses = judged_stress(solution, zones, notched=False)
    highest = {point: peak.von_mises_mpa.copy() for point, peak in peaks.items()}
    for batch, histories in stresses.sweep(stresses.mended):
        for point, values in highest.items():
            values[stresses.mended[batch]] = von_mises(histories[point]).max(axis=1)
    return {
        point: _by_region(stresses, zones, point, peak, highest[point])
        for point, peak in peaks.items()
    }


def _by_region(
    stresses: JudgedStress, zones: Zones, point: str, peak: Envelope, highest: Floats
) -> dict[str, HotSpot]:
    """`peak` is the FE's own stress, and `highest` the one that is judged."""
    solution = stresses.solution
    angles, spots = solution.cycles[point].table.crank_angle_deg, {}
    strength = solution.model.solid.lookup("yield_strength_mpa", solution.recovery.part)
    for region, sites in zones.members().items():
        judged = stresses.among(sites)
        site, top = int(judged[highest[judged].argmax()]), sites[peak.von_mises_mpa[sites].argmax()]
        history = von_mises(stresses.histories(np.array([site]))[point][0])
        stress, step = float(highest[site]), int(history.argmax())
        passed_over = SingularPeak(
            float(peak.von_mises_mpa[top]),
            float(angles[peak.step[top]]),
            position(solution, top),
            Singular(zones.singular[top]).cause,
        )
        spots[region] = HotSpot(
            von_mises_mpa=stress,
            angle_deg=float(angles[step]),
            position_mm=position(solution, site),
            yield_safety=float(strength[site] / stress),
            error_percent=error_percent(solution, zones, point, step, site),
            singular=not np.any((stresses.judged & zones.surface)[sites]),
            singular_peak=passed_over if passed_over.von_mises_mpa > stress else None,
            site=site,
            step=step,
            history_mpa=history,
            basis=_BASES.get(zones.mended(site), ""),
        )
    return spots


def error_percent(solution: Solution, zones: Zones, point: str, step: int, site: int) -> float:
    """Estimate the error of the stress that a site is judged by, as a share of it."""
    if zones.mended(site) == Singular.SHARP_CORNER:
        return CORNER_ERROR_PERCENT
    if zones.edges and zones.mended(site) == Singular.BONDED_EDGE:
        nodes = solution.recovery.node[zones.edges.rims]
        displacement = solution.displacement_of(nodes, point, step)
        return 100 * rim_error(solution.recovery, zones.edges.rims, displacement, site)
    stress = von_mises(solution.histories(np.array([site]))[point][0, step])
    return 100 * stress_error(solution, point, step, site) / float(stress)


def stress_error(solution: Solution, point: str, step: int, site: int) -> float:
    """Estimate the error of the von Mises stress at a site, in MPa.

    An exact stress is continuous within a part. This is the root mean square of the jumps between
    each element's own value and the average, over the corner nearest to the site.
    """
    recovery = solution.recovery
    corners = np.unique(recovery.tets[np.any(recovery.tets == site, axis=1), :4])
    nearest = corners[
        np.linalg.norm(recovery.points[corners] - recovery.points[site], axis=1).argmin()
    ]
    nodes = recovery.node[recovery.tets[np.any(recovery.tets == nearest, axis=1)]]
    displacement = solution.displacement_of(nodes, point, step)
    stresses = recovery.unaveraged(displacement, solution.model.strains, nearest)
    return float(np.sqrt(np.mean(von_mises(stresses - stresses.mean(axis=0)) ** 2)))


def yield_safeties(case: Case, spots: dict[str, dict[str, HotSpot]]) -> Iterator[Finding]:
    """Yield the safety of each point's hot spots against yielding, or why a region has none."""
    for point, regions in spots.items():
        for region, spot in regions.items():
            if region == "bolts":
                continue
            if spot.singular:
                yield NotAssessed(
                    cast(Omission, region),
                    f"the {region.replace('_', ' ')}",
                    "the mesh is so coarse that all of its surface lies next to a singular place; "
                    f"use a mesh.size_mm below {case.mesh.size_mm:g}",
                )
            else:
                yield Safety(
                    "yielding", region, spot.yield_safety, point, spot.angle_deg, spot.site
                )
