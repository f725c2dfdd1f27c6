"""The engineer's recorded decisions, as they are read."""

import datetime as dt
from typing import NamedTuple

DECISIONS_VERSION = 1
DECISIONS = ("accept", "repaired", "dig")
# What a row may record of its feature, so that a change for the worse can be seen.
RECORDED_SIZES = ("depth_pct", "length_mm", "width_mm", "dent_depth_pct_od", "crack_depth_pct")


class Entry(NamedTuple):
    """One row of a decisions file. It names one feature, or else a whole type."""

    line: int
    feature_id: str
    type: str
    decision: str
    reason: str
    by: str
    date: dt.date
    expires: dt.date | None
    recorded: dict[str, float]  # the sizes, place and collapse usage that the row holds, in SI units
    flags: list[str] | None  # the doubts that the engineer saw, where the row lists them
    comment: str | None  # the vendor's, likewise

    @property
    def subject(self) -> str:
        return self.feature_id or self.type
