"""Linear buckling by FE, beside Euler's and Rankine's columns, and the load of collapse."""

from collections.abc import Iterator
from dataclasses import dataclass

from scipy import sparse

from rodfea.assess.verdict import Finding, Safety
from rodfea.fe.buckling import Mode, rod_modes
from rodfea.fe.solution import Solution
from rodfea.formulas import shank
from rodfea.schema.engine_tables import Engine
from rodfea.schema.required import NotAssessed
from rodfea.schema.rod import Rod
from rodfea.shape.sections import shank_sections


@dataclass(frozen=True)
class Buckling:
    """Factors on the loads of the greatest compression, by `in_plane` and `out_of_plane`."""

    point: str
    angle_deg: float
    force_n: float
    modes: dict[str, Mode]
    euler: dict[str, float]
    """Elastic, like the FE factors, for a uniform column of the middle section."""
    rankine: dict[str, float]
    """At which Rankine's stress reaches the yield strength."""
    collapse_n: dict[str, float]
    """The force at which a slightly bowed rod starts to bend for good."""
    pressure_bar: float | None
    """In the cylinder at the greatest compression. None, and no collapse, in a format-1 folder."""

    def collapse_pressure_bar(self, engine: Engine) -> float | None:
        """Return the cylinder pressure that gives the lower collapse load at this speed."""
        if self.pressure_bar is None:
            return None
        reserve = min(self.collapse_n.values()) - self.force_n
        return self.pressure_bar + 10 * reserve / engine.piston_area_mm2


def assess_buckling(
    rod: Rod, solution: Solution, upper: sparse.csr_array, point: str, step: int
) -> Buckling:
    """Find the lowest mode in each plane under the loads of one step; see `rod_modes`."""
    table = solution.cycles[point].table
    force = float(abs(table.small_end_fy_n[step]))
    sections = shank_sections(rod)
    columns = shank.columns(rod, sections["middle"]).items()
    modes = rod_modes(solution, upper, point, step)
    euler = {plane: shank.euler_load(column, rod.material) / force for plane, column in columns}
    elastic = euler | {plane: mode.factor for plane, mode in modes.items()}
    return Buckling(
        point,
        float(table.crank_angle_deg[step]),
        force,
        modes,
        euler,
        {plane: shank.rankine_load(column, rod.material) / force for plane, column in columns},
        {
            plane: shank.collapse_load(rod, sections.values(), plane, factor * force)
            for plane, factor in elastic.items()
        },
        float(table.pressure_bar[step]),
    )


def buckling_safeties(solution: Solution, buckling: Buckling) -> Iterator[Finding]:
    """Yield the buckling factor of each plane, and the safety against collapse in the weaker.

    A whole model's modes come lowest first, so one plane's vouches for a plane that has none.
    """
    point, angle = buckling.point, buckling.angle_deg
    needed = len(buckling.euler) if solution.model.solid.mesh.half else 1
    if len(buckling.modes) < needed and solution.cycles[point].table.small_end_fy_n.min() < 0:
        yield NotAssessed(
            "buckling",
            "buckling",
            "the rod is compressed, but a plane's mode was not found; try another mesh.size_mm",
        )
    for plane, mode in buckling.modes.items():
        yield Safety("buckling", plane, mode.factor, point, angle)
    yield Safety(
        "collapse", "shank", min(buckling.collapse_n.values()) / buckling.force_n, point, angle
    )
