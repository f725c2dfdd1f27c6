"""Checks of how a listing was understood. One that fails keeps the line from being `fit`."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from pipeassess.model.text import squash


class Check(NamedTuple):
    """`remedy` names the one option that settles a failure."""

    name: str
    outcome: Literal["passed", "failed", "not_possible", "ignored"]
    detail: str
    remedy: str = ""


def with_ignored(checks: Iterable[Check], ignore: Iterable[str]) -> list[Check]:
    """A failure that the user has named in --ignore stays on record, but is no longer a doubt."""
    names = {squash(name) for name in ignore}
    return [
        check._replace(outcome="ignored")
        if check.outcome == "failed" and squash(check.name) in names
        else check
        for check in checks
    ]
