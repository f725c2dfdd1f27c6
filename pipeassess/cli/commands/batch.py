from pathlib import Path
from typing import Annotated, Any

import typer

from pipeassess.cli.messages import progress_bar, tell
from pipeassess.cli.options import GROUPS, given, with_options


@with_options(*GROUPS, without=("out",))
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
    from pipeassess.writers.terminal.batch_text import print_fleet, print_plan

    request = Request.of(folder, out, given(options), force, settle)
    if dry_run:
        actions = make_plan(request).actions()
        print(json_text({"schema_version": SUMMARY_VERSION, "actions": actions}), end="") if options[
            "json"
        ] else print_plan(actions)
        return
    with progress_bar(bool(options["quiet"])) as show:
        fleet = run_batch(request, jobs, scheduler, show)
    if options["json"]:
        print(
            json_text(
                {
                    "schema_version": SUMMARY_VERSION,
                    "counts": fleet.counts,
                    "lines": fleet.rows,
                    "passed_over": fleet.passed_over,
                }
            ),
            end="",
        )
    elif not options["quiet"]:
        print_fleet(fleet.rows, fleet.headline, fleet.units, out)
    for message in fleet.attention:
        tell(message)
    raise typer.Exit(fleet.exit_code)
