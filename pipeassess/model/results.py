"""What the assessment hands to the writers. All tables are SI."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyarrow as pa

from pipeassess.model.drawing import Drawing
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.settings.fields import Settings

SUMMARY_VERSION = 1
TABLE_NAMES = (
    "dig_list", "review", "joints", "features", "data_quality",
    "forecast", "matches", "weld_alignment", "joint_growth", "field_digs",
)  # fmt: skip
# What the gate reads back from stored results.
GATE_COLUMNS = {
    "features": (
        "feature_id",
        "previous_feature_id",
        "kind",
        "status",
        "distance_m",
        "clock",
        "depth_pct",
        "erf",
        "dig_rank",
    ),
    "dig_list": ("rank", "status", "joint", "worst_feature_id", "reason"),
    "review": ("feature_id", "source_row", "type", "reason"),
    "joints": ("joint", "flags"),
}


@dataclass(frozen=True)
class Assessment:
    tables: dict[str, pa.Table]
    summary: dict[str, Any]
    settings: Settings
    units: UnitSystem
    shown_settings: dict[str, dict[str, Any]]  # as in the summary, but in `units`
    drawing: Drawing


class Outlook(NamedTuple):
    """The forecast for a line with no pig run."""

    table: pa.Table
    summary: dict[str, Any]
    units: UnitSystem


class Step(NamedTuple):
    """One line of working. `formula` is empty for an input; `unit` is mm, mpa or nothing."""

    symbol: str
    formula: str
    value: float
    unit: str
    remark: str


class MethodWorking(NamedTuple):
    title: str
    source: str
    steps: list[Step]


@dataclass
class Explanation:
    """Everything a checker needs to follow one result by hand."""

    title: str
    units: UnitSystem
    facts: dict[str, Any]
    inputs: list[Step] = field(default_factory=list)
    workings: list[MethodWorking] = field(default_factory=list)
    limits: list[dict[str, Any]] = field(default_factory=list)
    neighbours: list[dict[str, Any]] = field(default_factory=list)
    risk_shares: dict[str, float] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


class Case(NamedTuple):
    """One dig, review item or joint, as the CI gate sees it."""

    group: str
    name: str
    status: str
    reason: str
    fails: bool

    @classmethod
    def of_error(cls, message: str) -> "Case":
        return cls("listing", "can be assessed", "error", message, True)
