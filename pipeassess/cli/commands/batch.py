from pathlib import Path
from typing import Annotated, Any

import typer

from pipeassess.cli.failure_report import junit_named
from pipeassess.cli.messages import progress_bar, tell
from pipeassess.cli.options import EVERYDAY, GROUPS, given, with_options


@with_options(*GROUPS, without=("out",), first=EVERYDAY)
def batch(
    folder: Annotated[
        Path, typer.Argument(metavar="FOLDER", help="Listings at any depth, each with its settings file.")
    ],
    out: Annotated[
        Path, typer.Option(metavar="DIR", help="Results go to DIR/<relative path without extension>/.")
    ],
    force: Annotated[bool, typer.Option("--force", help="Redo unchanged runs too.")] = False,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="List what would be done, and write nothing.")
    ] = False,
    jobs: Annotated[
        int | None,
        typer.Option(metavar="N", min=1, help="Local processes. Default: one per core, at most 4."),
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on a Dask cluster that shares this storage.")
    ] = None,
    settle: Annotated[
        float, typer.Option(metavar="SECONDS", min=0, help="How long a file must stand unchanged.")
    ] = 2.0,
    **options: Any,
) -> None:
    """Assess every new or changed run below a folder."""
    from pipeassess.batch.plan import Request, make_plan
    from pipeassess.batch.runner import run_batch
    from pipeassess.model.results import SUMMARY_VERSION
    from pipeassess.writers.data.formats import json_text
    from pipeassess.writers.data.junit import failing_until_written
    from pipeassess.writers.terminal.batch_text import print_fleet, print_plan

    def print_json(**content: Any) -> None:
        print(json_text({"schema_version": SUMMARY_VERSION} | content), end="")

    if dry_run:
        actions = make_plan(Request.of(folder, out, given(options), force, settle)).actions()
        if options["json"]:
            print_json(actions=actions)
        else:
            print_plan(actions)
        return
    with (
        failing_until_written(junit_named(None, options), str(folder)),
        progress_bar(bool(options["quiet"])) as show,
    ):
        fleet = run_batch(Request.of(folder, out, given(options), force, settle), jobs, scheduler, show)
    try:
        if options["json"]:
            print_json(counts=fleet.counts, lines=fleet.rows, passed_over=fleet.passed_over)
        elif not options["quiet"]:
            print_fleet(fleet.rows, fleet.headline, fleet.units, out)
    finally:
        # The state has moved on, so these would never be told again.
        for message in fleet.attention + (fleet.news if options["quiet"] else []):
            tell(message)
    raise typer.Exit(fleet.exit_code)
