from typing import Annotated, Any

import typer

from pipeassess.cli.commands.calc import show
from pipeassess.cli.commands.run import Listing
from pipeassess.cli.messages import progress_bar
from pipeassess.cli.options import given, with_options


@with_options(
    "Pipe",
    "Criteria",
    "Response",
    "Subsea",
    "Tool",
    "Probability",
    "Time",
    "Previous run",
    "Input",
    "units",
    "pressure_unit",
    "json",
)
def explain(
    listing: Listing,
    feature_id: Annotated[
        str, typer.Argument(metavar="FEATURE_ID", help="As in features.csv, or row:NUMBER.")
    ],
    **options: Any,
) -> None:
    """Show the working for one feature of a run.

    Give the same options as for the run.
    """
    from pipeassess._engine.inputs import read_inputs
    from pipeassess.assess.line import assess_line
    from pipeassess.assess.worked.explain import explain as explain_feature
    from pipeassess.readers.side.settings_file import load_settings

    settings, settings_file = load_settings(listing, given(options))
    with progress_bar(quiet=False):
        explanation = explain_feature(
            assess_line(read_inputs(listing, settings, settings_file), settings), feature_id
        )
    show(explanation, settings.print_json)
