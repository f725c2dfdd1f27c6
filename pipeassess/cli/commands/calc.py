from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from pipeassess.cli.options import SINGLE_DEFECT, given, with_options

if TYPE_CHECKING:
    from pipeassess.model.results import Explanation


@with_options("Pipe", "Criteria", "Subsea", "Tool", "units", "pressure_unit", "json", without=SINGLE_DEFECT)
def calc(
    depth: Annotated[str | None, typer.Option(metavar="SIZE", help="Such as 40% or 5mm.")] = None,
    length: Annotated[str | None, typer.Option("--length", metavar="LENGTH", help="Along the pipe.")] = None,
    width: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="Around the pipe; matters under axial load.")
    ] = None,
    profile: Annotated[
        Path | None,
        typer.Option(
            "--profile", "--profiles", metavar="FILE", help="Positions with depth or remaining wall."
        ),
    ] = None,
    dent_depth: Annotated[
        str | None, typer.Option(metavar="LENGTH", help="Of a dent that holds the metal loss.")
    ] = None,
    **options: Any,
) -> None:
    """Assess one defect or profile, with the working shown."""
    from pipeassess.assess.worked.calc import Measured, calculate
    from pipeassess.model.settings.validation import validate_options
    from pipeassess.readers.side.measurements import read_profiles
    from pipeassess.readers.side.settings_file import load_settings

    settings = load_settings(None, given(options))[0]
    measured = validate_options(Measured, depth=depth, length=length, width=width, dent_depth=dent_depth)
    show(
        calculate(measured, read_profiles(profile, named=False) if profile else None, settings),
        settings.print_json,
    )


def show(explanation: "Explanation", as_json: bool) -> None:
    from pipeassess.writers.data.formats import json_text
    from pipeassess.writers.terminal.working_text import explanation_record, print_explanation

    if as_json:
        print(json_text(explanation_record(explanation)), end="")
    else:
        print_explanation(explanation)
