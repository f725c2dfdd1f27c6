"""Excavations: which features share one, and in what order to dig."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from pipeassess.assess.features.locations import location_columns
from pipeassess.assess.growth.deepening import dates_after
from pipeassess.assess.line import Line
from pipeassess.model.arrays import Floats, Ints, changes, first_by, lowest_by, table_of, take, to_numpy
from pipeassess.model.flags import Status, bits

SHARED_DIG_MM = 3000.0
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


@dataclass(frozen=True)
class Digs:
    """In order of rank."""

    of_feature: Ints  # -1 for a feature that needs no dig
    worst: Ints
    start_m: Floats
    end_m: Floats
    life: Floats


def plan_digs(line: Line) -> Digs:
    features, boxes = line.features, line.features.boxes
    rows = boxes.by_start(line.status <= Status.SCHEDULED)
    start, end = boxes.start_mm[rows], boxes.end_mm[rows]
    near = start - np.append(np.nan, np.maximum.accumulate(end))[:-1] <= SHARED_DIG_MM + 1e-4
    same_joint = ~changes(features.joint[rows]) & (features.joint[rows] >= 0) & features.listing.has_joints
    dig = np.cumsum(~near & ~same_joint) - 1
    maop = features.each(line.defects.maop_mpa)[rows]
    # Rounded, so that equal features rank alike in any unit.
    keys = [line.status[rows], np.round(line.safe[rows] / maop, 7), np.round(line.burst[rows] / maop, 7)]
    lead = first_by(
        dig,
        *keys[:2],
        -np.round(line.defects.ratio[rows] * (keys[1] == 0), 7),
        keys[2],
        -np.round(line.defects.ratio[rows], 7),
    )
    count = len(lead)
    order = np.lexsort((lowest_by(dig, keys[2], count), lowest_by(dig, keys[1], count), keys[0][lead]))
    of_feature = np.full(len(features), -1)
    of_feature[rows] = np.argsort(order)[dig]
    first, last, life = (lowest_by(dig, values, count)[order] for values in (start, -end, line.life[rows]))
    first, last, life = (np.where(np.isinf(values), np.nan, values) for values in (first, last, life))
    return Digs(of_feature, rows[lead][order], first / 1000, -last / 1000, life)


def dig_table(line: Line, digs: Digs, feature_table: pa.Table, undetected_safe: Floats) -> pa.Table:
    listing, count = line.features.listing, len(digs.worst)
    dug = digs.of_feature >= 0
    worst = feature_table.select(["feature_id", "status", *_OF_WORST, "governing_method"]).take(digs.worst)
    safe = lowest_by(digs.of_feature[dug], line.safe[dug], count)
    rest = min(np.fmin.reduce(line.safe[~dug], initial=np.inf), undetected_safe.min())
    after = np.minimum.accumulate(np.append(safe, rest)[::-1])[::-1][1:]
    # A dig is found from the weld upstream of its start, whichever joint its worst feature is in.
    joint, last_joint = (
        sign
        * lowest_by(digs.of_feature[dug], sign * line.features.joint[dug], count, listing.joints.num_rows)
        for sign in (1, -1)
    )
    due_years = np.where(line.status[digs.worst] <= Status.REPAIR, 0, digs.life)
    columns = {
        "rank": np.arange(1, count + 1),
        "status": worst["status"],
        "joint": take(listing.joints["joint"], joint),
        "start_m": digs.start_m,
        "end_m": digs.end_m,
        **location_columns(listing, joint, digs.start_m, digs.worst),
        "features": np.bincount(digs.of_feature[dug], minlength=count),
        "worst_feature_id": worst["feature_id"],
        **{name: worst[name] for name in _OF_WORST},
        "safe_pressure_mpa": safe,
        "erf": to_numpy(worst["maop_mpa"]) / np.where(safe > 0, safe, np.nan),
        "governing_method": worst["governing_method"],
        "reason": pa.array(_reasons(line, digs), pa.string()),
        "years_to_limit": digs.life,
        "due_date": dates_after(line.inspected, due_years),
        "line_safe_pressure_after_mpa": after,
        "last_joint": take(listing.joints["joint"], last_joint),
    }
    return table_of(columns)


def _reasons(line: Line, digs: Digs) -> list[str]:
    rows, show = digs.worst, line.units.pressure.show
    names = [criterion.name for criterion in line.rater.governing]
    own_depth_fails = line.rater.too_deep(line.defects.take(rows))
    values = (
        line.status,
        line.features.flags,
        line.defects.ratio,
        line.burst,
        line.safe,
        line.features.each(line.defects.maop_mpa),
        line.strength.method,
    )
    interacting, sizing, too_deep, dented = (
        bits(name) for name in ("interacting", "sizing_governs", "beyond_depth_limit", "overlaps_dent")
    )
    reasons = []
    for status, flags, ratio, burst, safe, maop, method, life, deep in zip(
        *(column[rows].tolist() for column in values),
        digs.life.tolist(),
        own_depth_fails.tolist(),
        strict=True,
    ):
        subject = f"{ratio * 100:.0f} % deep" + (
            ", with its neighbours" if flags & interacting and not deep else ""
        )
        if flags & too_deep:
            finding = f"beyond the depth limit of {names[method]}"
        elif status == Status.IMMEDIATE:
            finding = f"burst pressure {show(burst)} is at most 1.1 x MAOP"
        elif status == Status.REPAIR:
            finding = f"safe pressure {show(safe)} is below the MAOP of {show(maop)}"
        else:
            finding = f"reaches a limit in {life:.1f} years"
        extras = "; passes without the sizing allowance" * bool(flags & sizing) + "; overlaps a dent" * bool(
            flags & dented
        )
        reasons.append(f"{subject}: {finding}{extras}")
    return reasons
