"""The piston pin by FE, beside the beam and Schlaefke formulas."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from rodfea.arrays import Floats
from rodfea.assess.fatigue import FatigueSpot, pin_fatigue
from rodfea.assess.hot_spots import Envelope, envelopes
from rodfea.assess.linearised import Cut
from rodfea.assess.verdict import Finding, Safety
from rodfea.cad.meshes import MeshedRod, Part
from rodfea.fe.locate import interpolation
from rodfea.fe.model import solid_of
from rodfea.fe.pin_bosses import solve_pin
from rodfea.fe.solution import Solution
from rodfea.formulas import piston_pin as formulas
from rodfea.schema.case import Case
from rodfea.shape.imported_rod import is_forked

_RING = np.linspace(0, 2 * np.pi, 24, endpoint=False)


@dataclass(frozen=True)
class Pair:
    """One quantity by formula and by FE."""

    formula: float
    fe: float


@dataclass(frozen=True)
class Peak:
    """The greatest value of something in the pin over all points, with where it occurs."""

    value: float
    point: str
    angle_deg: float
    site: int | None = None
    """In the rod's solution, which holds the pin only if that is elastic."""


@dataclass(frozen=True)
class PinResult:
    """The pin. The pairs are read at its middle, at the greatest compression."""

    point: str
    angle_deg: float
    force_n: float
    mass_kg: float
    deflection_mm: Pair
    """Against the middles of the bosses. The beam formula leaves out shear."""
    ovalisation_mm: Pair
    """The growth of the diameter across the load."""
    bending_mpa: Pair
    ovalisation_stress_mpa: Pair
    """The bending part of the hoop stress in the wall, square to the load."""
    von_mises_mpa: float
    """The highest anywhere in the pin, in compression or tension."""
    yield_safety: float
    peak_mpa: Peak | None = None
    """That stress with its place. None in a format-1 folder, as are the next two."""
    greatest_ovalisation_mm: Peak | None = None
    fatigue: FatigueSpot | None = None


def assess_pin(
    case: Case, meshed: MeshedRod, rod: Solution, in_rod: dict[str, Envelope]
) -> tuple[PinResult, Floats | None]:
    """Judge the pin. With an elastic one, return also its fatigue safety at the rod's sites."""
    pin, elastic = case.rod.pin, Part.PIN in rod.model.solid.materials
    solution = rod if elastic else solve_pin(solid_of(case.rod, meshed.pin), pin, rod)
    recovery, cycles = solution.recovery, solution.cycles
    point = min(cycles, key=lambda name: cycles[name].table.small_end_fy_n.min())
    table = cycles[point].table
    step = int(table.small_end_fy_n.argmin())
    moved, stress = solution.movement(point, step), solution.stress(point, step)

    outer, inner = pin.outer_diameter_mm, pin.inner_diameter_mm
    span, radius = formulas.support_span(pin.length_mm, pin.boss_gap_mm), (outer + inner) / 4
    elements = np.flatnonzero(solution.model.solid.mesh.part == Part.PIN)
    circle = radius * np.column_stack([np.cos(_RING), np.sin(_RING)])
    # Round the middle of the wall, from +x towards +y.
    middle, support = (
        interpolation(recovery, np.column_stack([circle, z + 0 * _RING]), elements)[0]
        for z in (0, span / 2)
    )
    across = middle[[0]] - middle[[len(_RING) // 2]]
    growth = across.data @ solution.modes[recovery.node[across.indices], 0]
    sag = ((middle - support) @ moved[recovery.node, 1]).mean()
    wall = (outer - inner) / 2
    ends = np.array([[inner / 2, 0], [outer / 2, 0]])
    side = Cut.through(recovery, Part.PIN, ends[0], ends[1], span=(-wall / 4, wall / 4))
    bending = 2 * np.mean((middle @ stress[:, 2]) * np.sin(_RING)) * outer / (2 * radius)

    ovals = []
    for name, cycle in cycles.items():
        sizes = np.abs(cycle.weights @ growth)
        angle = cycle.table.crank_angle_deg[sizes.argmax()]
        ovals.append(Peak(float(sizes.max()), name, float(angle)))
    peak = _peak_stress(solution, in_rod if elastic else envelopes(solution), elastic)
    field, fatigue = pin_fatigue(case, solution)

    force, modulus = float(abs(table.small_end_fy_n[step])), pin.material.modulus_mpa
    width = pin.boss_gap_mm if is_forked(case.rod) else case.rod.small_end.width_mm
    tube = outer, inner
    result = PinResult(
        point=point,
        angle_deg=float(table.crank_angle_deg[step]),
        force_n=force,
        mass_kg=1e3 * meshed.pin_mass_t,
        deflection_mm=Pair(
            formulas.beam_deflection(force, span, width, *tube, modulus), float(abs(sag))
        ),
        ovalisation_mm=Pair(
            formulas.ovalisation(force, pin.length_mm, *tube, modulus),
            float(cycles[point].weights[step] @ growth),
        ),
        bending_mpa=Pair(
            formulas.bending_stress(formulas.point_support_moment(force, span, width), *tube),
            float(abs(bending)),
        ),
        ovalisation_stress_mpa=Pair(
            formulas.ovalisation_stress(force, pin.length_mm, *tube),
            float(abs(side.linearise(stress)[1]) * wall / 2),
        ),
        von_mises_mpa=peak.value,
        yield_safety=pin.material.yield_strength_mpa / peak.value,
        peak_mpa=peak,
        greatest_ovalisation_mm=max(ovals, key=lambda oval: oval.value),
        fatigue=fatigue,
    )
    return result, field if elastic else None


def _peak_stress(solution: Solution, highest: dict[str, Envelope], in_rod: bool) -> Peak:
    sites, peaks = np.flatnonzero(solution.recovery.part == Part.PIN), []
    for point, envelope in highest.items():
        site = int(sites[envelope.von_mises_mpa[sites].argmax()])
        angle = float(solution.cycles[point].table.crank_angle_deg[envelope.step[site]])
        stress = float(envelope.von_mises_mpa[site])
        peaks.append(Peak(stress, point, angle, site if in_rod else None))
    return max(peaks, key=lambda peak: peak.value)


def pin_safeties(case: Case, pin: PinResult) -> Iterator[Finding]:
    """Yield the pin's safeties against yielding, fatigue and ovalising."""
    peak, oval, fatigue = pin.peak_mpa, pin.greatest_ovalisation_mm, pin.fatigue
    assert peak and oval and fatigue
    site = None if peak.site is None else fatigue.site
    limit = case.rod.pin.ovalisation_limit_mm
    yield Safety("yielding", "pin", pin.yield_safety, peak.point, peak.angle_deg, peak.site)
    yield Safety("fatigue", "pin", fatigue.safety, fatigue.point, fatigue.angle_deg, site)
    yield Safety("ovalisation", "pin", limit / oval.value, oval.point, oval.angle_deg)
