"""A finished run, as the public interface hands it out."""

from collections.abc import Sequence
from copy import deepcopy
from pathlib import Path
from typing import TYPE_CHECKING, Any

from rodfea.arrays import Floats
from rodfea.assess.analysis import Analysis
from rodfea.assess.fields import find_point, find_step, history_columns
from rodfea.results.summary import Summary

if TYPE_CHECKING:
    import pyvista


class Result:
    """What `rodfea.run` and `rodfea.open_results` return. It shows itself in a notebook.

    Wherever `point` is left out it is the operating point with the highest stress, and wherever
    `angle_deg` is, that point's worst crank angle.
    """

    def __init__(self, analysis: Analysis, summary: Summary) -> None:
        self._analysis, self._summary = analysis, summary

    @property
    def summary(self) -> dict[str, Any]:
        """The contents of `summary.json`."""
        return deepcopy(dict(self._summary))

    @property
    def passed(self) -> bool:
        """Whether every margin is met, and nothing that could govern was left unjudged."""
        return self._analysis.verdict.passed

    def angles(self, point: str | None = None) -> Floats:
        """Return the solved crank angles in degrees."""
        return self._analysis.tables[find_point(self._analysis, point)].crank_angle_deg.copy()

    def mesh(
        self, angle_deg: float | None = None, point: str | None = None
    ) -> "pyvista.UnstructuredGrid":
        """Return the whole rod at a solved angle, with `displacement`, `stress` and `von_mises`."""
        from rodfea.view.grids import step_mesh

        point = find_point(self._analysis, point)
        return step_mesh(self._analysis, point, find_step(self._analysis, point, angle_deg))

    def envelope(self) -> "pyvista.UnstructuredGrid":
        """Return the whole rod with the fields of `envelope.vtu`."""
        from rodfea.view.grids import envelope_mesh

        return envelope_mesh(self._analysis)

    def histories(self, point: str | None = None) -> dict[str, Floats]:
        """Return columns against `crank_angle_deg`: hot spots, bolts, bearings and probes."""
        return deepcopy(history_columns(self._analysis, find_point(self._analysis, point)))

    def view(
        self, angle_deg: float | None = None, point: str | None = None, *, field: str | None = None
    ) -> None:
        """Open the viewer, as `rodfea view` does: given nothing, on the governing margin."""
        from rodfea.view.launch import show

        show(self._analysis, point, angle_deg, field)

    def save(self, out: str | Path) -> None:
        """Write a results folder, as `rodfea run` does."""
        from rodfea.pipeline.writing import write_results

        write_results(self._analysis, Path(out))

    def export(
        self,
        to: str,
        out: str | Path,
        *,
        point: str | None = None,
        angles: Sequence[float] | None = None,
    ) -> list[Path]:
        """Do what `rodfea export` does, by default for every point and angle; return the files."""
        from rodfea.pipeline.export_run import export_results

        return export_results(self._analysis, to, Path(out), point, angles)

    def __repr__(self) -> str:
        return f"<rodfea.Result {self._analysis.case.name!r}: {self._analysis.verdict}>"

    def _repr_png_(self) -> bytes | None:
        from rodfea.view.picture import picture_png

        return picture_png(self._analysis)
