"""Checks of how a listing was understood. One that fails keeps the line from being `fit`."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from pipeassess.model.arrays import Ints, Mask
from pipeassess.model.text import first_few, squash


class Check(NamedTuple):
    """`remedy` names the one option that settles a failure."""

    name: str
    outcome: Literal["passed", "failed", "not_possible", "ignored"]
    detail: str
    remedy: str = ""


def by_count(name: str, source_row: Ints, wrong: Mask, tolerated: float, claim: str, remedy: str) -> Check:
    """Passes unless the claim is wrong on more than the tolerated share of the rows."""
    detail = f"{len(wrong) - wrong.sum():,} of {len(wrong):,} {claim}"
    if wrong.sum() <= tolerated * len(wrong):
        return Check(name, "passed", f"{detail}.")
    detail = f"Only {detail}; see row {first_few(source_row[wrong], 3)}."
    return Check(name, "failed", detail, f"{remedy}, or give --ignore {name}.")


def with_ignored(checks: Iterable[Check], ignore: Iterable[str]) -> list[Check]:
    """A failure that the user has named in --ignore stays on record, but is no longer a doubt."""
    names = {squash(name) for name in ignore}
    return [
        check._replace(outcome="ignored")
        if check.outcome == "failed" and squash(check.name) in names
        else check
        for check in checks
    ]
