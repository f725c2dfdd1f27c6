"""The `pipeassess` command. Each subcommand imports what it needs when it runs, so that help is instant."""

import os
import signal
import sys
from typing import Annotated

import typer

from pipeassess._engine.process import start_lean
from pipeassess._version import __version__
from pipeassess.cli.commands import (
    batch,
    calc,
    capacity,
    explain,
    forecast,
    init,
    inspect,
    methods,
    run,
    validate,
)
from pipeassess.cli.failure_report import ReportingCommand
from pipeassess.cli.messages import tell
from pipeassess.cli.options import GroupedCommand
from pipeassess.cli.streams import steady_streams
from pipeassess.model.errors import InputError

app = typer.Typer(
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    epilog="Exit codes: 0 done; 1 --fail-on was met; 2 bad usage or input, or a listing in a batch failed.",
)
for _command in (
    run.run,
    batch.batch,
    inspect.inspect,
    init.init,
    calc.calc,
    explain.explain,
    methods.methods,
    validate.validate,
    forecast.forecast,
    capacity.capacity,
):
    app.command(cls=ReportingCommand if _command in (run.run, batch.batch) else GroupedCommand)(_command)


def _print_version(wanted: bool) -> None:
    if wanted:
        print(f"pipeassess {__version__}")
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Ranked dig lists and safe pressures from pipeline in-line inspection listings."""


def main() -> None:
    start_lean()
    steady_streams()
    # As an exception, so that a run which is told to stop tidies up first.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    execute(sys.argv[1:])


def execute(arguments: list[str]) -> None:
    """Always ends in SystemExit."""
    try:
        app(arguments, prog_name="pipeassess")
    except InputError as error:
        tell(f"Error: {error}")
        sys.exit(2)
    except Exception as error:
        # Python's own exit code for this is 1, which a pipeline would take for a finding.
        if os.environ.get("PIPEASSESS_DEBUG"):
            raise
        cause = "out of memory" if isinstance(error, MemoryError) else f"{type(error).__name__}: {error}"
        tell(f"Error: pipeassess failed unexpectedly ({cause}). Set PIPEASSESS_DEBUG=1 for the traceback.")
        sys.exit(2)
