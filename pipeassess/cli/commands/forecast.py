from pathlib import Path
from typing import Annotated, Any

import typer

from pipeassess.cli.options import SINGLE_DEFECT, given, with_options


@with_options(
    "Pipe",
    "Criteria",
    "Probability",
    "Time",
    "units",
    "pressure_unit",
    "json",
    without=(*SINGLE_DEFECT, "hydrotest_pressure", "operating_pressure", "as_of", "charpy"),
)
def forecast(
    age: Annotated[
        str | None, typer.Option(metavar="YEARS", help="The line's age today; else from --installed.")
    ] = None,
    protection_life: Annotated[
        str | None, typer.Option(metavar="YEARS", help="Years before corrosion began. Default 0.")
    ] = None,
    corrosivity: Annotated[
        str | None, typer.Option(metavar="LEVEL", help="very-low, low, moderate, high or very-high.")
    ] = None,
    inhibitor: Annotated[
        str | None, typer.Option(metavar="LEVEL", help="Its efficiency, very-low to very-high, or a factor.")
    ] = None,
    depths: Annotated[Path | None, typer.Option(metavar="FILE", help="A sample of field depths.")] = None,
    length: Annotated[
        str | None, typer.Option("--length", metavar="LENGTH", help="Of the corrosion. Default: very long.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write forecast.csv and forecast.json here.")
    ] = None,
    **options: Any,
) -> None:
    """Forecast a line that has no pig run.

    Give its age with --soil, or with --corrosivity and --inhibitor; or give --depths.
    """
    from pipeassess._engine.inputs import tests_for_reliability
    from pipeassess.assess.worked.unpigged import Exposure, forecast_unpigged
    from pipeassess.model.settings.validation import validate_options
    from pipeassess.readers.side.measurements import read_field_depths
    from pipeassess.readers.side.settings_file import load_settings
    from pipeassess.writers.terminal.outlook_text import outlook_json, print_outlook, write_outlook

    settings = load_settings(None, given(options))[0]
    exposure = validate_options(
        Exposure,
        age=age,
        protection_life=protection_life,
        corrosivity=corrosivity,
        inhibitor=inhibitor,
        length=length,
    )
    outlook = forecast_unpigged(
        exposure, read_field_depths(depths) if depths else None, settings, tests_for_reliability(settings)
    )
    if out:
        write_outlook(outlook, out)
    if settings.print_json:
        print(outlook_json(outlook), end="")
    else:
        print_outlook(outlook)
