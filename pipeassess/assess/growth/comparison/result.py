"""What a comparison gives the rest of the assessment."""

from dataclasses import dataclass
from typing import Any

import pyarrow as pa

from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.deepening import Growth
from pipeassess.model.arrays import Ints


@dataclass(frozen=True)
class Comparison:
    growth: Growth
    previous: Features
    previous_row: Ints
    flags: Ints
    tables: dict[str, pa.Table]
    summary: dict[str, Any]
