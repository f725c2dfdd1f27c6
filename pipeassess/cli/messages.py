"""Messages and progress, which go to stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from pipeassess.model.folders import readable
from pipeassess.model.text import printable


def tell(message: str) -> None:
    print("\n".join(printable(line) for line in readable(message).split("\n")), file=sys.stderr)


@contextmanager
def progress_bar(quiet: bool) -> Iterator[Callable[[str, int, int], None]]:
    """Yields a function of the current step, the steps done and their total. Shown only on a terminal."""
    if quiet or not sys.stderr.isatty():
        yield lambda step, done, total: None
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = (
        SpinnerColumn(),
        BarColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False),
    )
    with Progress(*columns, console=Console(stderr=True), transient=True) as progress:
        task = progress.add_task("Starting", total=None)
        yield lambda step, done, total: progress.update(
            task, description=printable(step), completed=done, total=total
        )
