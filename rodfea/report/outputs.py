"""The pictures and the report that every run writes."""

from pathlib import Path

from rodfea.assess.analysis import Analysis
from rodfea.assess.notices import Notice, Topic
from rodfea.checks.check_report import CheckReport
from rodfea.report.full import report_values, write_report
from rodfea.view.picture import GOVERNING, Pictures


def write_views(
    analysis: Analysis, checks: CheckReport, pictures: Pictures, folder: Path
) -> list[Notice]:
    """Write the started pictures and `report.html`; return warnings. The report needs no OpenGL."""
    values, warning = report_values(analysis, checks), pictures.write(folder)
    warnings = [warning] if warning else []
    write_report(folder / "report.html", values, folder / GOVERNING, warnings)
    return [Notice(Topic.OUTPUT, text) for text in warnings]
