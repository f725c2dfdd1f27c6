from pathlib import Path
from typing import Annotated, Any

import typer

from pipeassess.cli.messages import progress_bar, tell
from pipeassess.cli.options import GROUPS, given, with_options

Listing = Annotated[
    Path, typer.Argument(metavar="LISTING", help="The vendor's file: CSV, text, Excel or Parquet.")
]


@with_options(*GROUPS)
def run(listing: Listing, **options: Any) -> None:
    """Assess one run: dig list, joint pressures and reports.

    Every option is also a key in pipeline.toml. Quantities need their unit.
    """
    from pipeassess._engine.job import STAGES, run_listing
    from pipeassess.model.errors import InputError
    from pipeassess.model.results import Case
    from pipeassess.model.text import count_of
    from pipeassess.readers.side.settings_file import load_settings
    from pipeassess.writers.data.formats import json_text
    from pipeassess.writers.data.junit import check_junit_path, write_junit

    settings, settings_file = load_settings(listing, given(options))
    out = settings.out or Path(f"{listing.stem}-assessment")
    if settings.junit:
        check_junit_path(settings.junit)
    try:
        with progress_bar(settings.quiet) as show:
            finished = run_listing(
                listing,
                settings,
                settings_file,
                out,
                on_stage=lambda stage: show(stage, STAGES.index(stage), len(STAGES)),
            )
    except InputError as error:
        # Otherwise the report of an earlier, passing run would stand.
        if settings.junit:
            write_junit(settings.junit, {listing.name: [Case.of_error(str(error))]})
        raise
    if settings.junit:
        write_junit(settings.junit, {listing.name: finished.cases})
    for copy in finished.kept_copies:
        tell(f"An earlier result had been edited, and is kept as {copy}")
    if settings.print_json:
        print(json_text(finished.assessment.summary), end="")
    elif not settings.quiet:
        from pipeassess.writers.terminal.run_text import print_summary

        print_summary(finished.assessment, out)
    if finished.gate_failed:
        count = sum(case.fails for case in finished.cases)
        tell(
            f"--fail-on {settings.fail_on} is met by "
            f"{count_of(count, 'new or worse finding' if settings.baseline else 'finding')}."
        )
        raise typer.Exit(1)
