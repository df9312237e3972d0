"""The `rodfea` command. Each subcommand imports its heavy libraries only when it runs."""

import atexit
import gc
import sys
from collections.abc import Callable
from functools import wraps
from typing import Annotated, Any, NoReturn

import typer

from rodfea import __version__
from rodfea.cli import (
    check,
    compare,
    export,
    import_cad,
    init,
    loads,
    optimize,
    run,
    schema,
    size,
    sweep,
    verify,
    view,
)
from rodfea.cli.common import say
from rodfea.errors import AnalysisError, InputError

_COMMANDS = {
    "init": init,
    "loads": loads,
    "check": check,
    "size": size,
    "import": import_cad,
    "run": run,
    "view": view,
    "export": export,
    "verify": verify,
    "compare": compare,
    "sweep": sweep,
    "optimize": optimize,
    "schema": schema,
}

app = typer.Typer(
    help="Will this connecting rod survive? Loads, stresses and margins over the engine cycle.",
    no_args_is_help=True,
    add_completion=False,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
)


def _show_version(asked: bool) -> None:
    if asked:
        say(f"rodfea {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Show the version and exit.")
    ] = False,
) -> None:
    pass


def _fail(message: str, status: int) -> NoReturn:
    say(message, err=True)
    sys.exit(status)


def _reporting(command: Callable[..., None]) -> Callable[..., None]:
    """Turn a command's expected failures into a message and an exit status."""

    @wraps(command)
    def guarded(**arguments: Any) -> None:
        try:
            command(**arguments)
        except InputError as error:
            _fail(f"error: {error}", 2)
        except BrokenPipeError:
            raise
        except (AnalysisError, OSError) as error:
            _fail(f"error: {error}", 1)
        except MemoryError:
            _fail("error: out of memory; try a larger mesh.size_mm or engine.step_deg", 1)
        except KeyboardInterrupt:
            _fail("interrupted; what was written before is intact", 130)

    return guarded


for _name, _module in _COMMANDS.items():
    app.command(_name)(_reporting(_module.command))


def main() -> None:
    """Run the command line."""
    atexit.register(gc.freeze)  # The last collection frees nothing that the exit would not.
    app(prog_name="rodfea")
