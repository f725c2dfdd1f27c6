"""The dig list."""

import numpy as np
import pyarrow as pa

from pipeassess.assess.features.locations import location_columns
from pipeassess.assess.growth.deepening import as_dates
from pipeassess.assess.line import Line
from pipeassess.assess.tables.dig_reasons import dig_reasons
from pipeassess.assess.tables.probability import dig_risk_pct
from pipeassess.model.arrays import Floats, Ints, first_by, table_of, take, to_numpy
from pipeassess.model.flags import Status

_OF_WORST = (
    "clock",
    "surface",
    "depth_pct",
    "length_mm",
    "width_mm",
    "wall_mm",
    "maop_mpa",
    "burst_pressure_mpa",
)


def dig_table(line: Line, feature_table: pa.Table) -> pa.Table:
    features, digs, deadlines = line.features, line.decision.digs, line.decision.deadlines
    listing, count, dug = features.listing, len(digs.worst), digs.of_feature >= 0
    worst = feature_table.select(["feature_id", "status", "joint", *_OF_WORST, "governing_method"]).take(
        digs.worst
    )
    safe = digs.lowest(line.strength.safe)
    rest = min(np.fmin.reduce(line.strength.safe[~dug], initial=np.inf), line.joints.undetected_safe.min())
    start_m, end_m = digs.lowest(features.boxes.start_mm) / 1000, -digs.lowest(-features.boxes.end_mm) / 1000
    # A dig is found from the weld upstream of its start, whichever joint its worst feature is in.
    joint, last_joint = ((sign * digs.lowest(sign * features.joint)).astype(int) for sign in (1, -1))
    at_worst = location_columns(
        listing, features.joint[digs.worst], listing.column("distance_m")[digs.worst], digs.worst
    )
    deepest = _deepest_exposed(line, start_m, end_m)
    columns = {
        "rank": np.arange(1, count + 1),
        "status": worst["status"],
        "joint": take(listing.joints["joint"], joint),
        "start_m": start_m,
        "end_m": end_m,
        **location_columns(listing, joint, start_m, digs.worst),
        "features": np.bincount(digs.of_feature[dug], minlength=count),
        "worst_feature_id": worst["feature_id"],
        **{name: worst[name] for name in _OF_WORST},
        "safe_pressure_mpa": safe,
        "erf": to_numpy(worst["maop_mpa"]) / np.where(safe > 0, safe, np.nan),
        "governing_method": worst["governing_method"],
        "reason": pa.array(dig_reasons(line), pa.string()),
        "years_to_limit": digs.lowest(deadlines.life),
        "due_date": as_dates(
            np.where(deadlines.untrusted[digs.first_due], np.nan, digs.lowest(deadlines.day))
        ),
        "line_safe_pressure_after_mpa": np.fmin.accumulate(np.append(safe, rest)[::-1])[::-1][1:],
        "last_joint": take(listing.joints["joint"], last_joint),
        "worst_joint": worst["joint"],
        "worst_weld_offset_m": at_worst["weld_offset_m"],
        "deepest_feature_id": take(listing.anomalies["feature_id"], deepest),
        "deepest_pct": take(feature_table["depth_pct"], deepest),
        "rule": _rules(line),
        "risk_share_pct": dig_risk_pct(line),
        "lowest_burst_mpa": digs.lowest(line.strength.burst),
    }
    return table_of(columns)


def _deepest_exposed(line: Line, start_m: Floats, end_m: Floats) -> Ints:
    """The deepest unrepaired metal loss in each dig's joints or between its ends, failing or not."""
    features, dig = line.features, line.decision.digs.of_feature.copy()
    if not len(start_m):
        return np.zeros(0, np.int64)
    order = np.argsort(start_m, kind="stable")
    before = order[np.maximum(np.searchsorted(start_m[order], features.boxes.end_mm / 1000, "right") - 1, 0)]
    between = (features.boxes.end_mm / 1000 >= start_m[before]) & (
        features.boxes.start_mm / 1000 <= end_m[before]
    )
    of_joint = np.full(features.listing.joints.num_rows + 1, -1)
    if features.listing.has_joints:
        np.maximum.at(of_joint[:-1], features.joint[features.joint >= 0], dig[features.joint >= 0])
    dig = np.where(dig >= 0, dig, np.where(between, before, of_joint[features.joint]))
    rows = np.flatnonzero(
        (dig >= 0) & features.metal_loss & (features.defects.ratio > 0) & ~features.has("under_repair")
    )
    rows = rows[first_by(dig[rows], -np.round(features.defects.ratio[rows], 7))]
    deepest = np.full(len(start_m), -1)
    deepest[dig[rows]] = rows
    return deepest


def _rules(line: Line) -> pa.Array:
    """The rule with each dig's earliest deadline."""
    dig, responses = line.decision.digs.of_feature, line.found.responses
    if not responses:
        return pa.nulls(len(line.decision.digs.worst), pa.string())
    rows = np.flatnonzero((dig >= 0) & (responses.status <= Status.SCHEDULED))
    rows = rows[first_by(dig[rows], responses.status[rows], responses.years[rows])]
    chosen = np.full(len(line.decision.digs.worst), -1)
    chosen[dig[rows]] = rows
    return take(responses.rule, chosen)
