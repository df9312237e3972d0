"""Opening the viewer, and saving what it shows.

Without OpenGL, VTK takes its process down with it, so the drawing is done in a child.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from typing import Any

from rodfea.assess.analysis import Analysis
from rodfea.child import Child
from rodfea.errors import AnalysisError, InputError
from rodfea.view.picture import drawing_fault
from rodfea.view.quantities import BUCKLING
from rodfea.view.state import State, starting_state

IMAGES = (".png", ".jpg", ".jpeg")
FILMS = (".gif", ".mp4")


def show(
    analysis: Analysis,
    point: str | None = None,
    angle_deg: float | None = None,
    field: str | None = None,
) -> Any:
    """Open the viewer and wait until it is closed; in a notebook, show the rod in the cell.

    The choices are those of `rodfea view`. A notebook uses PyVista's own backend, and gets what
    `Plotter.show` returns.
    """
    state = starting_state(analysis, point, angle_deg, field)
    if "ipykernel" not in sys.modules:
        return open_window(analysis, state)
    _draw("rodfea.view.view_jobs:try_opengl")
    from rodfea.view.view_jobs import plain_view

    return plain_view(analysis, state, notebook=True).show()


def open_window(analysis: Analysis, state: State) -> None:
    """Open the viewer and wait until it is closed."""
    try:
        Child("rodfea.view.view_jobs:open_window").call(analysis, state).result()
    except AnalysisError as error:
        raise AnalysisError(
            f"the viewer could not run ({error}). --screenshot FILE and --animate FILE need no "
            "display, and report.html in the results folder opens in any browser."
        ) from error


def check_file(path: Path, suffixes: tuple[str, ...]) -> None:
    """Refuse a name that cannot be that of the picture or film."""
    if path.suffix.lower() not in suffixes:
        raise InputError(f"{path}: cannot be written; end its name in {' or '.join(suffixes)}")
    if path.is_dir():
        raise InputError(f"{path}: is a folder; give the name of a file")


def save_screenshot(analysis: Analysis, state: State, path: Path) -> None:
    """Write the viewer's picture, without its controls, as one of `IMAGES`."""
    _save("rodfea.view.view_jobs:write_screenshot", analysis, state, path)


def save_film(analysis: Analysis, state: State, path: Path) -> None:
    """Write one cycle of the rod's motion as one of `FILMS`."""
    if state.field in BUCKLING:
        raise InputError(f"{state.field} has no cycle to animate; use --screenshot for it")
    _save("rodfea.view.animation:write_film", analysis, state, path)


def _save(function: str, analysis: Analysis, state: State, path: Path) -> None:
    """Draw beside the file, which is replaced only by a finished one."""
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(prefix=".rodfea-", dir=path.parent) as folder:
            draft = Path(folder, f"draft{path.suffix}").resolve()
            _draw(function, analysis, state, draft)
            shutil.move(draft, path)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}); choose another") from error


def _draw(function: str, *arguments: Any) -> None:
    try:
        Child(function).call(*arguments).result()
    except AnalysisError as error:
        raise AnalysisError(f"nothing was drawn: {drawing_fault(error)}") from error
