"""Fatigue safety at every surface site, and the worst one of each region."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import reduce

import numpy as np

from rodfea.arrays import Floats, Mask
from rodfea.assess.duty import SLOW, Duty, duty_of
from rodfea.assess.fatigue_search import Loading, RegionSearch
from rodfea.assess.hot_spots import position
from rodfea.assess.judged import JudgedStress, judged_stress
from rodfea.assess.rig_test import rig_factors
from rodfea.assess.verdict import Finding, Safety
from rodfea.assess.zones import Zones
from rodfea.cad.meshes import Part, Point
from rodfea.fe.solution import Solution
from rodfea.fe.tensors import projector
from rodfea.formulas.endurance import Factor, Skin, skins_of
from rodfea.formulas.miner import Curve
from rodfea.schema.case import Case
from rodfea.threads import in_parallel


@dataclass(frozen=True)
class Life:
    """Miner's sum at the loads as they are, with no safety factor on them."""

    required_hours: float
    damage: float
    """Over the required life. Life ends at `fatigue.miner_sum`."""
    hours: float | None
    """None for an endless life."""
    worst_cycle: str
    """The point, or the slow cycle, that limits the overload."""


@dataclass(frozen=True)
class FatigueSpot:
    """The site of least fatigue safety in one region, over all operating points."""

    safety: float
    point: str
    angle_deg: float
    """Where the normal stress on the critical plane is farthest from zero."""
    position_mm: Point
    normal: Point
    """Of the critical plane."""
    amplitude_mpa: float
    mean_mpa: float
    """With `amplitude_mpa`, its place on the Haigh diagram."""
    endurance_limit_mpa: float
    """The fully reversed amplitude that this site bears for ever."""
    tensile_strength_mpa: float
    singular: bool
    """True only where the mesh is so coarse that the region has no other site."""
    singular_safety: float | None
    """A lower safety at a singular site, which was passed over."""
    site: int
    history_mpa: Floats
    """(steps,), the normal stress on the critical plane."""
    steady_mpa: float
    """The part of the mean that an overload leaves as it is."""
    bearable_mpa: float | None
    """Safety times amplitude. None in a format-1 folder, where the next three are empty."""
    working: tuple[Factor, ...]
    """From the tensile strength on; the product of the values is `bearable_mpa`."""
    haigh_mpa: tuple[tuple[float, float], ...]
    """Corners (mean, amplitude) of the limit line that the safety is measured against."""
    assumed: tuple[tuple[str, str | float], ...]
    """The keys that this safety rests on and that the files leave out, with their values."""
    life: Life | None
    """None unless the case has hours."""


@dataclass(frozen=True)
class Fatigue:
    """Fatigue of the whole rod."""

    safety: Floats
    """(sites,), at most `MOST_SAFETY`. NaN inside the metal, and in bush and shells. Away from
    the places that can govern a region it is an estimate, without the support of a gradient."""
    regions: dict[str, FatigueSpot]


def assess_fatigue(
    case: Case, solution: Solution, zones: Zones, rig: Solution | None = None
) -> Fatigue:
    """Judge every region. `rig` is the solution of `rig_loads`, if the case has a test."""
    loading = Loading(judged_stress(solution, zones), duty_of(case))
    tested = rig_factors(case, rig, zones)
    safety, members = np.full(len(zones.region), np.nan, dtype=np.float32), zones.members()

    def judge(region: str) -> FatigueSpot:
        sites = members[region][zones.surface[members[region]]]
        skins = skins_of(case.rod, case.fatigue, region)
        test = tested.get(region)
        scale = test.value if test else 1.0
        found = RegionSearch(
            loading, sites, skins, zones.machined[sites], skins[0].haigh.safety, scale
        )
        spot = _worst_spot(case, found, np.isin(sites, loading.stress.among(sites)), test)
        safety[sites] = found.safety
        return spot

    return Fatigue(safety, dict(zip(members, in_parallel(judge, members), strict=True)))


def pin_fatigue(case: Case, solution: Solution) -> tuple[Floats, FatigueSpot]:
    """Return the safety of every site, NaN off the pin's surface, and the pin's worst spot."""
    recovery, pin = solution.recovery, case.rod.pin
    on_pin = (recovery.part == Part.PIN) & recovery.normals.any(axis=1)
    sites, safety = np.flatnonzero(on_pin), np.full(len(on_pin), np.nan, dtype=np.float32)
    stress = JudgedStress(solution, on_pin, safety.copy(), solution.assembled_stress)
    skins = skins_of(case.rod, case.fatigue, "pin")
    in_bore = np.hypot(*recovery.points[sites, :2].T) < 0.505 * pin.inner_diameter_mm
    found = RegionSearch(
        Loading(stress, duty_of(case)), sites, skins, in_bore, skins[0].haigh.safety
    )
    spot = _worst_spot(case, found, on_pin[sites], None)
    safety[sites] = found.safety
    return safety, spot


def fatigue_safeties(case: Case, fatigue: Fatigue) -> Iterator[Finding]:
    """Yield each region's fatigue safety. None is singular."""
    for region, worst in fatigue.regions.items():
        if not worst.singular and region != "bolts":
            yield Safety("fatigue", region, worst.safety, worst.point, worst.angle_deg, worst.site)


def _worst_spot(case: Case, found: RegionSearch, among: Mask, test: Factor | None) -> FatigueSpot:
    row, stress, duty = found.worst(among), found.loading.stress, found.loading.duty
    site, face = int(found.sites[row]), found.skins[int(found.machined[row])]
    names, by_cycle, field = list(stress.solution.cycles), found.by_cycle[row], found.safety
    safety, limit, haigh = float(field[row]), float(found.limit[row]), face.haigh
    harm = _harm(face.curve, duty, by_cycle, safety) if duty else -by_cycle
    kind = int(harm[: len(names)].argmax())
    planes, history = found.planes(row, kind)
    cycle, normal, endless = planes.cycle, planes.normal[0], float(planes.safety[0])
    amplitude, mean, steady, lever = (
        float(np.ravel(value)[0])
        for value in (cycle.amplitude, cycle.mean, cycle.steady, cycle.lever)
    )
    steady = steady if case.fatigue.method == "fkm" else 0.0
    if haigh.rule == "fkm" and steady + endless * (mean - steady) < 0:
        mean, steady = lever * mean, lever * steady

    rule = {"fkm": f"K_AK, M {haigh.sensitivity:.3f}", "gerber": "Gerber"}.get(
        haigh.rule, "Goodman"
    )
    working = [*face.working(float(found.gradient[row])), *([test] if test else [])]
    working.append(Factor("mean stress", endless * amplitude / limit, rule))
    life = None
    if duty:
        life = _life(face.curve, duty, by_cycle, [*names, SLOW][harm.argmax()])
        basis = f"{duty.hours:g} h, Miner sum {duty.allowed:g}, limited by {life.worst_cycle}"
        working.append(Factor("finite life", safety / max(endless, 1e-9), basis))
    on_plane = history @ projector(normal, normal).astype(np.float32)
    angles = stress.solution.cycles[names[kind]].table.crank_angle_deg
    return FatigueSpot(
        safety=safety,
        point=names[kind],
        angle_deg=float(angles[np.abs(on_plane).argmax()]),
        position_mm=position(stress.solution, site),
        normal=tuple(normal.tolist()),
        amplitude_mpa=amplitude,
        mean_mpa=mean,
        endurance_limit_mpa=limit,
        tensile_strength_mpa=haigh.tensile,
        singular=not stress.judged[site],
        singular_safety=float(field.min()) if field[~among].min(initial=np.inf) < safety else None,
        site=site,
        history_mpa=on_plane,
        steady_mpa=steady,
        bearable_mpa=safety * amplitude,
        working=tuple(working),
        haigh_mpa=haigh.line(limit),
        assumed=tuple(_assumed(case, face, float(stress.notch_radius_mm[site]), bool(duty))),
        life=life,
    )


def _harm(curve: Curve, duty: Duty, safeties: Floats, overload: float) -> Floats:
    """Rank the cycles by their damage at an overload, or else by which would start the damage."""
    if overload <= 1.0001 * safeties.min():
        return -safeties
    return np.asarray(curve.damages(overload / np.maximum(safeties, 1e-6)[None], duty.counts)[0])


def _life(curve: Curve, duty: Duty, safeties: Floats, worst_cycle: str) -> Life:
    damage = float(curve.damages(1 / np.maximum(safeties, 1e-6)[None], duty.counts).sum())
    hours = duty.hours * duty.allowed / damage if damage else None
    return Life(duty.hours, damage, hours, worst_cycle)


def _assumed(
    case: Case, face: Skin, notch_mm: float, finite: bool
) -> Iterator[tuple[str, str | float]]:
    counting = ("fatigue.miner_sum", "fatigue.slow_cycles_per_hour") if finite else ()
    values: dict[str, str | float] = {}
    for key in (*face.keys, *counting):
        tables = case if key.startswith("fatigue.") else case.rod
        values[key] = reduce(getattr, key.split("."), tables)  # type: ignore[assignment]
    values[f"finish.treatment.{face.place}"] = face.finish.treatment_of(face.place)
    if getattr(face.finish.roughness_um, face.place):
        del values[f"finish.{face.place}"]
    if notch_mm > 0:
        values["finish.corner_radius_mm"] = notch_mm
    given = case.source.rod_given | case.source.case_given
    for key, value in values.items():
        *tables_named, last = key.split(".")
        if last not in reduce(lambda table, name: table.get(name, {}), tables_named, given):
            yield key, value
