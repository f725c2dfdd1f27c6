"""What the pictures need beyond the result tables."""

from dataclasses import dataclass
from typing import NamedTuple

from pipeassess.model.arrays import Floats, Ints


class AcceptanceCurve(NamedTuple):
    """The deepest single defect that one method accepts at MAOP, by length."""

    method: str
    wall_mm: float
    length_mm: Floats
    depth_pct: Floats
    basis: str = ""  # empty for today; else such as "in 5 years" or "at the target probability"


@dataclass(frozen=True)
class Drawing:
    """What only the pictures need. The first six are by feature, in the order of the features table."""

    status: Ints
    joint: Ints
    start_m: Floats
    end_m: Floats
    centre_deg: Floats
    half_deg: Floats
    dig_worst: Ints
    curves: list[AcceptanceCurve]
