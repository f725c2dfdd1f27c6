"""What a comparison gives the rest of the assessment."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.features.boxes import Boxes
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.deepening import Growth
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.checks import Check
from pipeassess.model.responses.rules import DAYS_PER_YEAR
from pipeassess.model.text import count_of, first_few


@dataclass(frozen=True)
class Comparison:
    growth: Growth
    previous: Features  # with this run's steel and design factor
    previous_row: Ints  # for each feature, what it was in the previous run; -1 for none
    successor: Ints  # and the other way round
    flags: Ints
    tables: dict[str, pa.Table]
    summary: dict[str, Any]
    moved: Boxes  # the previous run's features, on this run's odometer and clock
    pairs: tuple[Ints, Ints]  # the previous run's rows and this run's, of every match
    gone: Mask  # of the previous run's rows: absent now, with no repair or cut-out
    doubtful: Mask  # of those rows too: its successor may be another feature
    uncovered: Mask  # of those rows too: where this run does not reach
    serious: Mask  # of those rows too

    @property
    def days_apart(self) -> int:
        return round(self.summary["years"] * DAYS_PER_YEAR)

    @property
    def lost(self) -> Ints:
        return np.flatnonzero(self.gone & self.serious)

    @property
    def checks(self) -> list[Check]:
        """A run that stops short says nothing of the pipe beyond."""
        rows = np.flatnonzero(self.uncovered & self.serious)
        if not len(rows):
            return []
        names = first_few(self.previous.listing.anomalies["feature_id"].take(rows).to_pylist())
        count = count_of(len(rows), "serious feature")
        detail = f"This run does not reach {count} of the previous run: {names}."
        remedy = "Give the whole listing, or assess that part apart and give --ignore coverage."
        return [Check("coverage", "failed", detail, remedy)]

    @property
    def lost_m(self) -> Floats:
        return self.moved.start_mm[self.lost] / 1000
