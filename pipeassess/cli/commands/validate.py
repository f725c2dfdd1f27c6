from pathlib import Path
from typing import Annotated, Any

import typer

from pipeassess.cli.options import given, with_options


@with_options("flow_stress", "json")
def validate(
    tests: Annotated[
        Path | None,
        typer.Argument(metavar="[TESTS.csv]", help="Your own burst tests. Default: Kiefner's 124."),
    ] = None,
    method: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Repeat or comma-separate. Default all.")
    ] = None,
    plot: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write a unity plot: .png, .svg or .pdf.")
    ] = None,
    **options: Any,
) -> None:
    """Compare every criterion with burst tests."""
    from pipeassess.assess.criteria.burst_validation import columns_needed, compare_with_tests, predicted
    from pipeassess.assess.criteria.registry import select
    from pipeassess.model.arrays import to_numpy
    from pipeassess.model.results import SUMMARY_VERSION
    from pipeassess.readers.side.burst_tests import PACKAGED_TESTS, read_burst_tests
    from pipeassess.readers.side.settings_file import load_settings
    from pipeassess.writers.data.formats import json_text
    from pipeassess.writers.terminal.validation_text import print_validation, write_unity_plot

    settings = load_settings(None, given(options) | {"method": method or "all"})[0]
    table = read_burst_tests(tests, columns_needed(settings))
    source, splits = tests.name if tests else PACKAGED_TESTS, compare_with_tests(table, settings)
    if plot:
        predictions = {
            criterion.name: predicted(criterion, table, settings) for criterion in select(settings.method)
        }
        write_unity_plot(plot, to_numpy(table["burst_mpa"]), to_numpy(table["defect"]), predictions)
    if settings.print_json:
        print(json_text({"schema_version": SUMMARY_VERSION, "source": source, **splits}), end="")
    else:
        print_validation(source, splits)
