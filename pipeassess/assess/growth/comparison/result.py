"""What a comparison gives the rest of the assessment."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.features.boxes import Boxes
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.deepening import Growth
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.responses.rules import DAYS_PER_YEAR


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
    serious: Mask  # of those rows too

    @property
    def days_apart(self) -> int:
        return round(self.summary["years"] * DAYS_PER_YEAR)

    @property
    def lost(self) -> Ints:
        return np.flatnonzero(self.gone & self.serious)

    @property
    def lost_m(self) -> Floats:
        return self.moved.start_mm[self.lost] / 1000
