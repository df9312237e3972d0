"""The cross-check: CalculiX solves the exported model, and the two answers are compared."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from rodfea.arrays import Floats, Ints
from rodfea.assess.analysis import Analysis
from rodfea.cad.meshes import WAISTS, Part
from rodfea.errors import AnalysisError
from rodfea.export.calculix import write_calculix
from rodfea.export.ccx import CcxRun, find_ccx, read_frd, read_stress_integrals, run_ccx
from rodfea.export.deck import build_deck, part_set, step_loads
from rodfea.fe.assembly import scatter
from rodfea.fe.joint_links import joint_axes
from rodfea.fe.model import Model
from rodfea.fe.recovery import Recovery
from rodfea.fe.tensors import projector, von_mises
from rodfea.pipeline.stages import Progress

LIMITS = {"displacement": 0.005, "von_mises": 0.03, "shank_von_mises": 0.03, "bolt_force": 0.01}
"""The largest acceptable differences, as fractions."""
Step = tuple[str, int]
"""A point, and a row of its load table."""


@dataclass(frozen=True)
class Answer:
    """One solver's result at one step, on the meshed nodes."""

    displacement: Floats
    """(nodes, 3), in mm."""
    stress: Floats
    """(nodes, 6), in MPa: the mean over all elements at the node, whatever their part."""
    bolt_force_n: Floats
    """(bolts,), of whole bolts."""


@dataclass(frozen=True)
class Agreement:
    """How far rodfea lies from CalculiX at one step."""

    label: str
    point: str
    angle_deg: float
    differences: dict[str, float]
    """Fractions, by the keys of `LIMITS`. A one-piece rod has no `bolt_force`."""

    @property
    def missed(self) -> list[str]:
        """The differences that are over their limit, or are not numbers."""
        return [name for name, value in self.differences.items() if not value <= LIMITS[name]]


def verify(analysis: Analysis, progress: Progress | None = None) -> tuple[list[Agreement], CcxRun]:
    """Solve the three peak steps with CalculiX, and compare."""
    steps = peak_steps(analysis)
    answers, run = solve_with_ccx(analysis, list(steps.values()), progress=progress)
    pairs = zip(steps.items(), answers, strict=True)
    return [compare(analysis, label, step, answer) for (label, step), answer in pairs], run


def peak_steps(analysis: Analysis) -> dict[str, Step]:
    """Return the steps, over all points, of the greatest compression, tension and whip."""

    def greatest(values: dict[str, Floats]) -> Step:
        point = max(values, key=lambda name: values[name].max())
        return point, int(values[point].argmax())

    tables = analysis.tables.items()
    return {
        "peak compression": greatest({name: -table.small_end_fy_n for name, table in tables}),
        "peak tension": greatest({name: table.small_end_fy_n for name, table in tables}),
        "peak whip": greatest({name: np.abs(table.alpha_rad_s2) for name, table in tables}),
    }


def solve_with_ccx(
    analysis: Analysis,
    steps: Sequence[Step],
    threads: int | None = None,
    progress: Progress | None = None,
) -> tuple[list[Answer], CcxRun]:
    """Write the deck of some steps to a temporary folder, run it, and read its results.

    An angle's iterations and seconds include those of its guided step, if it has one.
    """
    find_ccx()
    deck, loads = build_deck(analysis), step_loads(analysis, steps)
    stride = len(loads) // len(steps)

    def announce(number: int) -> None:
        if progress and (number - 1) % stride == 0:
            progress(f"CalculiX is solving angle {(number - 1) // stride + 1} of {len(steps)}")

    def by_angle(values: tuple) -> tuple:
        return tuple(sum(values[start : start + stride]) for start in range(0, len(values), stride))

    try:
        with TemporaryDirectory(prefix="rodfea-", ignore_cleanup_errors=True) as folder:
            path = write_calculix(deck, loads, Path(folder) / "rod.inp")
            run = run_ccx(path, threads, announce)
            run = replace(
                run, iterations=by_angle(run.iterations), step_seconds=by_angle(run.step_seconds)
            )
            return _read_answers(deck.model, path, len(steps)), run
    except OSError as error:
        raise AnalysisError(f"CalculiX's temporary files could not be used: {error}") from error


def compare(analysis: Analysis, label: str, step: Step, theirs: Answer) -> Agreement:
    """Measure rodfea's result at a step against another solver's."""
    point, row = step
    ours, recovery = _own_answer(analysis, point, row), analysis.solution.recovery
    stresses = von_mises(ours.stress), von_mises(theirs.stress)
    # Preload and fits rule the norm of the whole, but hardly reach the shank.
    y, (low, high) = recovery.points[:, 1], analysis.solution.model.layout.shank_y_mm
    shank = recovery.node[(recovery.part == Part.ROD) & (low <= y) & (y < high)]
    apart = np.linalg.norm(ours.displacement - theirs.displacement, axis=1)
    differences = {
        "displacement": float(apart.max() / np.linalg.norm(theirs.displacement, axis=1).max()),
        "von_mises": _l2(*stresses, slice(None)),
        "shank_von_mises": _l2(*stresses, shank),
    }
    if len(ours.bolt_force_n):
        differences["bolt_force"] = float(np.abs(ours.bolt_force_n / theirs.bolt_force_n - 1).max())
    return Agreement(label, point, float(analysis.tables[point].crank_angle_deg[row]), differences)


def _l2(ours: Floats, theirs: Floats, nodes: Ints | slice) -> float:
    return float(np.linalg.norm((ours - theirs)[nodes]) / np.linalg.norm(theirs[nodes]))


def _own_answer(analysis: Analysis, point: str, row: int) -> Answer:
    solution, joint = analysis.solution, analysis.joint.get("nominal")
    return Answer(
        solution.displacement(point, row),
        _across_parts(solution.recovery, solution.stress(point, row)),
        joint.histories[point].force_n[row] if joint else np.zeros(0),
    )


def _across_parts(recovery: Recovery, at_sites: Floats) -> Floats:
    """Average a node's sites as CalculiX does, each by the number of its elements."""
    elements = np.bincount(recovery.tets.ravel())
    summed = scatter(recovery.node, elements[:, None] * at_sites, len(recovery.solid.mesh.points))
    return summed / np.bincount(recovery.node, elements)[:, None]


def _read_answers(model: Model, deck: Path, steps: int) -> list[Answer]:
    try:
        fields = read_frd(deck.with_suffix(".frd"), len(model.solid.mesh.points))
        forces = _bolt_forces(model, read_stress_integrals(deck.with_suffix(".dat")), steps)
        return [Answer(*one) for one in zip(fields["DISP"], fields["STRESS"], forces, strict=True)]
    except (IndexError, KeyError, ValueError) as error:
        raise AnalysisError(f"CalculiX's results are incomplete ({error})") from error


def _bolt_forces(model: Model, integrals: dict[str, list[Floats]], steps: int) -> Floats:
    """Return (steps, bolts): the axial stress integrated over each waist, over its length."""
    forces = np.empty((steps, len(model.layout.bolts)))
    for number, bolt in enumerate(model.layout.bolts):
        normal, _ = joint_axes(model.layout)
        axial = np.array(integrals[part_set(WAISTS[number])]) @ projector(normal, normal)
        forces[:, number] = axial / np.ptp(bolt.waist_mm) / model.bolt_shares[number]
    return forces
