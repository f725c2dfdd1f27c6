from typing import Any

from pipeassess.cli.commands.run import Listing
from pipeassess.cli.options import given, with_options


@with_options(
    "Pipe",
    "Input",
    "method",
    "units",
    "json",
    without=("axial_stress", "bending_stress", "bending_moment", "vendor_method"),
)
def inspect(listing: Listing, **options: Any) -> None:
    """Show how a file is understood, and what is missing."""
    from pipeassess._engine.survey import survey
    from pipeassess.readers.side.settings_file import load_settings
    from pipeassess.writers.data.formats import json_text
    from pipeassess.writers.terminal.survey_text import print_survey

    settings = load_settings(listing, given(options))[0]
    found = survey(listing, settings)
    if settings.print_json:
        print(json_text(found), end="")
    else:
        print_survey(found)
