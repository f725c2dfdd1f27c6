"""What the readers hand to the assessment. All values are SI, and NaN means not stated."""

import datetime as dt
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from pipeassess.model.arrays import Floats, Ints, Mask, or_else, to_numpy
from pipeassess.model.checks import Check
from pipeassess.model.notes import Notes
from pipeassess.model.responses.decisions import Entry
from pipeassess.model.responses.rules import RuleSet
from pipeassess.model.settings.fields import Settings

_USUAL_JOINT_M = 12.2
PIPE_COLUMNS = ("od_mm", "wall_mm", "smys_mpa", "smts_mpa", "maop_mpa")


def _floats(*names: str) -> list[tuple[str, pa.DataType]]:
    return [(name, pa.float64()) for name in names]


ANOMALY_SCHEMA = pa.schema(
    [
        ("feature_id", pa.string()),
        ("source_row", pa.int64()),
        ("type", pa.string()),
        ("comment", pa.string()),
        ("kind", pa.int8()),
        ("surface", pa.int8()),
        ("is_cluster", pa.bool_()),
        ("vendor_immediate", pa.bool_()),
        ("flags", pa.int64()),
        ("joint_index", pa.int64()),
        *_floats("distance_m", "angle_deg", "depth_ratio", "depth_mm", "length_mm", "width_mm"),
        *_floats("dent_ratio", "dent_mm", "tolerance_ratio", "tolerance_mm", "vendor_erf"),
        *_floats("vendor_burst_mpa", "vendor_safe_mpa", "vendor_area_burst_mpa", "previous_depth_ratio"),
        *_floats("vendor_rpr", "vendor_fpr", "cluster_number", "seam_deg", "seam_distance_mm"),
        *_floats("latitude", "longitude", "easting_m", "northing_m", "elevation_m"),
        *_floats(*PIPE_COLUMNS, "design_factor"),
    ]
)
# `at_weld` is false where the start is only the first row seen in the joint.
JOINT_SCHEMA = pa.schema(
    [
        ("joint", pa.string()),
        ("source_row", pa.int64()),
        ("at_weld", pa.bool_()),
        *_floats("start_m", "length_m", *PIPE_COLUMNS, "design_factor", "latitude", "longitude", "seam_deg"),
    ]
)


class InputFile(NamedTuple):
    role: str
    name: str
    sha256: str | None


class Zone(NamedTuple):
    """A stretch marked by a start and an end row.

    `kind` is repair (stated to hold a leak), wrap (any other structural repair), recoat or no-data.
    """

    kind: str
    start_m: float
    end_m: float
    source_row: int


class Stated(NamedTuple):
    """A line-wide value from a title block or summary sheet."""

    value: Any
    text: str
    where: str


@dataclass(frozen=True)
class Listing:
    name: str
    sheet: str | None
    anomalies: pa.Table
    joints: pa.Table
    markers: pa.Table  # name, distance_m, latitude, longitude
    zones: list[Zone]
    findings: pa.Table
    stated: dict[str, Stated]
    row_account: dict[str, Any]
    row_types: list[dict[str, Any]]
    units: str
    has_joints: bool
    extent_m: tuple[float, float]
    notes: Notes = field(default_factory=Notes)
    checks: list[Check] = field(default_factory=list)

    def __len__(self) -> int:
        return self.anomalies.num_rows

    def column(self, name: str) -> NDArray[Any]:
        return to_numpy(self.anomalies[name])

    def joint_column(self, name: str) -> NDArray[Any]:
        return to_numpy(self.joints[name])

    def joint_extents_m(self) -> Floats:
        """The joints' lengths; where none is known, the way to the next joint, up to a usual length."""
        spacing = np.minimum(np.diff(self.joint_column("start_m"), append=np.inf), _USUAL_JOINT_M)
        return np.maximum(or_else(self.joint_column("length_m"), spacing), 0.01)

    def date(self, given: dt.date | None) -> dt.date | None:
        stated = self.stated.get("inspection_date")
        return given or (stated.value if stated else None)


@dataclass(frozen=True)
class Depths:
    """Measured depths in whichever form the file gave: exactly one of the three is a number."""

    ratio: Floats
    depth_mm: Floats
    remaining_mm: Floats

    def of_wall(self, wall_mm: Floats | float) -> Floats:
        return or_else(self.ratio, or_else(self.depth_mm, wall_mm - self.remaining_mm) / wall_mm)


@dataclass(frozen=True)
class Profiles:
    """Readings ordered by profile, then position. Several at one position are a grid's column."""

    feature_ids: list[str]
    profile: Ints
    position_mm: Floats
    depths: Depths


class DigFindings(NamedTuple):
    """What a crew notes beside the depth. It counts even where no depth could be measured."""

    feature_ids: list[str]
    length_mm: Floats  # NaN where not measured
    comments: pa.Array
    name_damage: Mask
    name_more_than_a_dent: Mask


@dataclass(frozen=True)
class FieldDigs:
    feature_ids: list[str]
    depths: Depths
    findings: DigFindings


@dataclass(frozen=True)
class PreviousRun:
    listing: Listing
    settings: Settings


@dataclass(frozen=True)
class Inputs:
    listing: Listing
    files: list[InputFile] = field(default_factory=list)
    profiles: Profiles | None = None
    digs: FieldDigs | None = None
    previous: PreviousRun | None = None
    burst_tests: pa.Table | None = None
    rules: list[RuleSet] = field(default_factory=list)
    decisions: list[Entry] = field(default_factory=list)
