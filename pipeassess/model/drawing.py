"""What the pictures need beyond the result tables."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa

from pipeassess.model.arrays import Floats, Ints, Mask


class AcceptanceCurve(NamedTuple):
    """The deepest single defect that one method accepts at MAOP, by length."""

    method: str
    wall_mm: float
    length_mm: Floats
    depth_pct: Floats
    basis: str = ""  # empty for today; else such as "in 5 years" or "at the target probability"


class PressureCurve(NamedTuple):
    """The line's probability of failing in the coming year, were its MAOP another."""

    pressure_mpa: Floats
    pof_in_year: Floats
    pof_in_year_with_repairs: Floats
    target: float  # for the whole line: that per km, times its length
    meets_target_mpa: float  # the highest pressure that does, up to the curve's last; NaN for none
    meets_target_with_repairs_mpa: float


class Footprints(NamedTuple):
    """Boxes on the unrolled pipe. The centre is NaN where no clock position is listed."""

    start_m: Floats
    end_m: Floats
    centre_deg: Floats
    half_deg: Floats


class EarlierRun(NamedTuple):
    """The previous run's features, on this run's odometer and clock."""

    boxes: Footprints
    facts: pa.Table
    pairs: tuple[Ints, Ints]  # its rows and this run's, of every match


class Scenery(NamedTuple):
    """What the explorer shows beside the features."""

    at_weld: Mask  # by joint, as are the next three
    extent_m: Floats
    seam_deg: Floats
    od_mm: Floats
    types: pa.ChunkedArray  # by feature, in the vendor's words
    stretches: list[tuple[str, float, float]]  # kind, start and end in m
    markers: pa.Table
    earlier: EarlierRun | None


class Coordinates(NamedTuple):
    """The places that the listing states, unchecked and in no order."""

    points: pa.Table  # distance_m, latitude and longitude, of welds, markers and features
    markers: pa.Table
    has_grid: bool  # whether it gives eastings and northings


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
    scenery: Scenery | None = None
    coordinates: Coordinates | None = None
    further_curves: Sequence[AcceptanceCurve] = ()  # those with a basis
    by_pressure: PressureCurve | None = None

    @property
    def boxes(self) -> Footprints:
        return Footprints(self.start_m, self.end_m, self.centre_deg, self.half_deg)
