from pathlib import Path
from typing import Annotated, Any

import typer

from pipeassess.cli.commands.run import Listing
from pipeassess.cli.messages import tell
from pipeassess.cli.options import given, with_options


@with_options("Input", "od", "wall", "grade", "smys", "smts", "maop", without=("vendor_method",))
def init(
    listing: Listing,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Default: pipeline.toml beside the listing.")
    ] = None,
    **options: Any,
) -> None:
    """Write a commented pipeline.toml, filled from a listing."""
    from pipeassess._engine.survey import survey
    from pipeassess.model.errors import InputError
    from pipeassess.readers.side.settings_file import DEFAULT_NAME, load_settings, settings_path
    from pipeassess.writers.data.settings_template import settings_text, write_new

    chosen, path = given(options), out or listing.parent / DEFAULT_NAME
    settings = load_settings(None, chosen)[0]
    found = survey(listing, settings)
    if len(found["sheets"]) > 1:
        raise InputError(found["problems"][0])
    reading: dict[str, Any] = {
        key: chosen[key] for key in ("sheet", "depth_unit", "decimal", "encoding", "ignore") if key in chosen
    }
    write_new(path, settings_text(found, reading, settings.columns))
    missing = found["sheets"][0]["missing"]
    tell(f"Wrote {path}." + (f" Fill in: {', '.join(missing)}." if missing else ""))
    if found["problems"] and not missing:
        tell(f"Still to do: {found['problems'][0]}")
    if (used := settings_path(listing)) is None or used.resolve() != path.resolve():
        tell(f"To use it with this listing, give --pipeline {path}")
