"""Finding the JUnit file of a command that cannot start, so that an earlier pass is not left standing."""

import re
import tomllib
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import Any

from pipeassess.cli.options import GroupedCommand
from pipeassess.model.errors import InputError


def junit_named(listing: Path | None, options: dict[str, Any]) -> Path | None:
    """Reads only the one line of the settings file, since the fault may be anywhere else in it."""
    from pipeassess.readers.forms.encodings import to_utf8
    from pipeassess.readers.side.settings_file import settings_path

    if options.get("junit"):
        return Path(options["junit"])
    with suppress(OSError, ValueError):
        if path := settings_path(listing, Path(options["pipeline"]) if options.get("pipeline") else None):
            text = to_utf8(path.read_bytes(), path.name, None)[0].decode()
            if line := re.search(r"(?m)^[ \t]*junit[ \t]*=[ \t]*[\"'][^\r\n]*", text):
                return path.parent / tomllib.loads(line[0])["junit"]
    return None


class ReportingCommand(GroupedCommand):
    """A mistyped option, too, reaches the JUnit file."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        words = [word for argument in args for word in argument.split("=", argument.startswith("--"))]
        try:
            return super().parse_args(ctx, args)
        except Exception as error:
            junit = dict(pairwise(words)).get("--junit", "-")
            if hasattr(error, "format_message") and not junit.startswith("-") and "--dry-run" not in words:
                from pipeassess.writers.data.junit import write_failure

                with suppress(InputError):
                    write_failure(Path(junit), "pipeassess", error.format_message())
            raise
