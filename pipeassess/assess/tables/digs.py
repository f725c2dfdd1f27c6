"""The dig list."""

import numpy as np
import pyarrow as pa

from pipeassess.assess.decision.digs import Digs
from pipeassess.assess.features.locations import location_columns
from pipeassess.assess.growth.deepening import dates_after
from pipeassess.assess.line import Line
from pipeassess.model.arrays import lowest_by, table_of, take, to_numpy
from pipeassess.model.flags import Status, bits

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
    digs, undetected_safe = line.decision.digs, line.joints.undetected_safe
    listing, count = line.features.listing, len(digs.worst)
    dug = digs.of_feature >= 0
    worst = feature_table.select(["feature_id", "status", *_OF_WORST, "governing_method"]).take(digs.worst)
    safe = lowest_by(digs.of_feature[dug], line.strength.safe[dug], count)
    rest = min(np.fmin.reduce(line.strength.safe[~dug], initial=np.inf), undetected_safe.min())
    after = np.minimum.accumulate(np.append(safe, rest)[::-1])[::-1][1:]
    # A dig is found from the weld upstream of its start, whichever joint its worst feature is in.
    joint, last_joint = (
        sign
        * lowest_by(digs.of_feature[dug], sign * line.features.joint[dug], count, listing.joints.num_rows)
        for sign in (1, -1)
    )
    due_years = np.where(line.decision.status[digs.worst] <= Status.REPAIR, 0, digs.life)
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
    names = [criterion.name for criterion in line.methods.governing]
    own_depth_fails = line.methods.too_deep(line.features.assessed.take(rows))
    values = (
        line.decision.status,
        line.features.flags,
        line.features.assessed.ratio,
        line.strength.burst,
        line.strength.safe,
        line.features.maop_mpa,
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
