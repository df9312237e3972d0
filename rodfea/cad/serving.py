"""The child process's side of `rodfea.cad.process`. Importing it loads gmsh."""

import pkgutil
import re
from typing import Any

from rodfea.errors import AnalysisError, InputError

try:
    import rodfea.cad.cad_jobs  # noqa: F401
    from rodfea.cad.primitives import start_gmsh
except (ImportError, OSError) as error:
    raise AnalysisError(
        f"gmsh cannot be loaded ({error}). On Debian or Ubuntu its libraries come with: "
        "sudo apt-get install libglu1-mesa libgl1 libxrender1 libxcursor1 libxfixes3 "
        "libxext6 libxft2 libfontconfig1 libxinerama1 libx11-6 libgomp1"
    ) from None

_NOT_WRITTEN = r"(Unable to open|Could not (create|write)|Error writing) file"


def work(job: str, arguments: tuple[Any, ...], remedy: str) -> Any:
    """Run a job in a fresh gmsh, and turn its failure into an error for the user."""
    try:
        start_gmsh()
        return pkgutil.resolve_name(f"rodfea.cad.{job}")(*arguments)
    except (AnalysisError, InputError):
        raise
    except Exception as error:  # gmsh raises nothing more specific.
        if isinstance(error, OSError) or re.search(_NOT_WRITTEN, str(error)):
            raise AnalysisError(
                f"a working file could not be written or read ({error}); check the free space and "
                "permissions of the temporary folder, which TMPDIR or TEMP chooses"
            ) from None
        raise AnalysisError(f"gmsh could not build the rod ({error!r}). {remedy}") from None
