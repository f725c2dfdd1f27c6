from typing import Annotated, Any

import typer

from pipeassess.cli.options import given, with_options


@with_options(
    *("Pipe", "Subsea", "safety_class", "temperature", "external_pressure", "target_pof"),
    *("units", "pressure_unit", "json"),
    without=("maop", "design_factor", "charpy"),
)
def capacity(
    tension: Annotated[
        str | None, typer.Option(metavar="FORCE", help="Effective axial force, such as 500kN or 110kip.")
    ] = None,
    **options: Any,
) -> None:
    """Give an intact pipe's tension, bending and collapse capacities."""
    from pipeassess.assess.worked.capacity import Pulled, find_capacity
    from pipeassess.model.settings.validation import validate_options
    from pipeassess.readers.side.settings_file import load_settings
    from pipeassess.writers.data.formats import json_text
    from pipeassess.writers.terminal.capacity_text import capacity_record, print_capacity

    settings = load_settings(None, given(options))[0]
    found = find_capacity(validate_options(Pulled, tension=tension), settings)
    if settings.print_json:
        print(json_text(capacity_record(found)), end="")
    else:
        print_capacity(found)
