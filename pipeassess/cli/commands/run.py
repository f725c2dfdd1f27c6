from pathlib import Path
from typing import Annotated, Any

import typer

from pipeassess.cli.failure_report import junit_named
from pipeassess.cli.messages import progress_bar, tell
from pipeassess.cli.options import EVERYDAY, GROUPS, given, with_options

Listing = Annotated[
    Path, typer.Argument(metavar="LISTING", help="The vendor's file: CSV, text, Excel or Parquet.")
]


def _default_folder(listing: Path) -> Path:
    from pipeassess.model.folders import portable_name

    plain = Path(f"{listing.stem}-assessment")
    return plain if plain.is_dir() else Path(portable_name(plain.name))


@with_options(*GROUPS, first=EVERYDAY)
def run(listing: Listing, **options: Any) -> None:
    """Assess one run: dig list, joint pressures and reports.

    Every option is also a key in pipeline.toml. Quantities need their unit.
    """
    from pipeassess._engine.job import STAGES, run_listing
    from pipeassess._engine.notices import news_of_run
    from pipeassess.model.folders import SUMMARY, read_json
    from pipeassess.model.text import count_of
    from pipeassess.readers.side.settings_file import load_settings
    from pipeassess.writers.data.formats import json_text
    from pipeassess.writers.data.junit import failing_until_written, suite_of, write_junit

    with failing_until_written(junit_named(listing, options), listing.name):
        settings, settings_file = load_settings(listing, given(options))
        out = settings.out or _default_folder(listing)
        earlier = read_json(out / SUMMARY)
        with progress_bar(settings.quiet) as show:
            finished = run_listing(
                listing,
                settings,
                settings_file,
                out,
                on_stage=lambda stage: show(stage, STAGES.index(stage), len(STAGES)),
            )
    for copy in finished.kept_copies:
        tell(f"An earlier result had been edited, and is kept as {copy}")
    news = news_of_run(finished.assessment, earlier) if settings.quiet else []
    for message in (*finished.moved_decisions, *news):
        tell(message)
    if settings.junit:
        write_junit(settings.junit, {listing.name: suite_of(finished.cases, finished.gate_warnings)})
    if settings.print_json:
        print(json_text(finished.assessment.summary), end="")
    elif not settings.quiet:
        from pipeassess.writers.terminal.run_text import print_summary

        print_summary(finished.assessment, out)
    for warning in finished.gate_warnings:
        tell(warning)
    if finished.gate_failed:
        count = sum(case.fails for case in finished.cases)
        tell(
            f"--fail-on {settings.fail_on} is met by "
            f"{count_of(count, 'new or worse finding' if settings.baseline else 'finding')}."
        )
        raise typer.Exit(1)
