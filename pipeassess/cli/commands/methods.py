from typing import Any

from pipeassess.cli.options import with_options


@with_options("json")
def methods(**options: Any) -> None:
    """List the criteria, with their sources and limits."""
    from pipeassess.assess.criteria.registry import CRITERIA, describe
    from pipeassess.model.results import SUMMARY_VERSION
    from pipeassess.writers.data.formats import json_text
    from pipeassess.writers.terminal.validation_text import print_methods

    described = [describe(criterion) for criterion in CRITERIA.values()]
    if options["json"]:
        print(json_text({"schema_version": SUMMARY_VERSION, "methods": described}), end="")
    else:
        print_methods(described)
