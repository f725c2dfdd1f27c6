"""What the assessment hands to the writers. All tables are SI."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.drawing import Drawing
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.responses.rules import RuleWorking
from pipeassess.model.settings.fields import Settings

SUMMARY_VERSION = 1
TABLE_NAMES = (
    "dig_list", "review", "joints", "features", "data_quality",
    "forecast", "matches", "weld_alignment", "joint_growth", "field_digs", "decision_log",
)  # fmt: skip
# What the gate reads back from stored results.
GATE_COLUMNS = {
    "features": (
        "feature_id", "source_row", "previous_feature_id", "kind", "status", "flags", "dig_rank",
        "distance_m", "clock", "depth_pct", "length_mm", "width_mm", "dent_depth_pct_od", "crack_depth_pct",
        "maop_mpa", "burst_pressure_mpa", "safe_pressure_mpa", "collapse_mpa", "pof_burst", "pof_leak",
        "years_to_limit", "due_date", "respond_by", "collapse_usage", "comment",
    ),
    "dig_list": ("rank", "status", "joint", "worst_feature_id", "reason"),
    "review": ("feature_id", "source_row", "type", "reason", "dent_depth_pct_od"),
    "joints": ("joint", "flags", "maop_mpa", "undetected_safe_mpa", "collapse_usage"),
}  # fmt: skip
# Results of the first release lack these.
LATER_GATE_COLUMNS = ("dent_depth_pct_od", "crack_depth_pct", "collapse_mpa", "collapse_usage", "respond_by")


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
    """One line of working. `formula` is empty for an input; `unit` is mm, mpa, n, nmm or nothing."""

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
    rules: list[RuleWorking] = field(default_factory=list)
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


def doubt_warning(doubt: dict[str, Any]) -> str:
    """A doubt about the whole line, as the summary stores it, in one sentence or two."""
    remedy = doubt["remedy"].rstrip(".")
    return f"{doubt['detail'].rstrip('.')}." + (f" To settle it: {remedy}." if remedy else "")


def review_groups(review: pa.Table) -> pa.ChunkedArray:
    """Each item's type, by which the summary and the reports count them."""
    lost = pc.equal(review["flags"], "not_seen_again").fill_null(False)
    return pc.if_else(lost, "deep and not seen again", review["type"].fill_null("no type"))
