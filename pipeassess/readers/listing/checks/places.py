"""Checks of where things are: offsets, joint lengths, the order of distances, and coordinates."""

from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, pick, to_numpy
from pipeassess.model.checks import Check, by_count
from pipeassess.model.findings import findings
from pipeassess.readers.listing.joints import Joints, implied_welds_m
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows, joint_names
from pipeassess.readers.listing.sheets.welds import WELD_TOLERANCE_M

# A few odd rows are the vendor's slips, and become findings. More than this share is a misreading.
_TOLERATED = 0.2
_METRES_PER_DEGREE = 111_195.0
_UNIT_SLIPS = (0.3048, 1 / 0.3048, 1000.0, 0.001, 1609.3)
_LEAST_LEG_M = 50.0
_SHORTEST_USUAL_JOINT_M = 0.1


def check_weld_offsets(rows: Rows, joints: Joints) -> Check:
    at = rows["distance_m"]
    impossible = Check("weld_offsets", "not_possible", "The listing gives no offsets from its welds.")
    if not (rows.has("weld_offset_m") or rows.has("weld_distance_m")):
        return impossible
    implied = implied_welds_m(rows)
    used = np.flatnonzero(
        rows.is_anomaly & ~np.isnan(implied) & np.append(joints.at_weld, False)[joints.of_row]
    )
    if not len(used):
        return impossible
    joint, offset = joints.of_row[used], np.abs(at[used] - implied[used])
    # The offset may be to another point of the feature, or to the nearer weld.
    slack = 2 * WELD_TOLERANCE_M + np.nan_to_num(rows["length_mm"][used]) / 1000
    from_start = at[used] - joints.start_m[joint]
    to_end = pick(joints.start_m, np.where(joint + 1 < len(joints.start_m), joint + 1, -1)) - at[used]
    wrong = (np.abs(offset - from_start) > slack) & ~(np.abs(offset - to_end) <= slack)
    return by_count(
        "weld_offsets", rows.source_row[used], wrong, _TOLERATED,
        "weld offsets lead to the joint's weld", "Check both columns' units (--column sets one)",
    )  # fmt: skip


def check_joint_lengths(rows: Rows, joints: Joints) -> Check:
    spacing, listed = np.diff(joints.start_m), joints.listed_length_m[:-1]
    used = np.flatnonzero(~np.isnan(listed) & joints.complete)
    between = spacing[joints.complete & (spacing > 0)]
    if not len(used) and len(between) > 2 and (usual := np.median(between)) < _SHORTEST_USUAL_JOINT_M:
        detail = f"Most welds lie {usual:.2g} m apart, as if the unit of distance were wrong."
        remedy = 'Give the unit with --column "distance=HEADER [UNIT]", or give --ignore joint_lengths.'
        return Check("joint_lengths", "failed", detail, remedy)
    if not len(used):
        return Check(
            "joint_lengths", "not_possible", "The listing does not give both welds and joint lengths."
        )
    # A listing may leave out the welds of clean joints.
    skips = np.diff(_numbers(joints.names))
    if (skips > 0).any():
        used = used[~(skips[used] > 1.5 * np.quantile(skips[skips > 0], 0.1))]
    wrong = np.abs(spacing - listed)[used] > 2 * WELD_TOLERANCE_M + 0.02 * listed[used]
    return by_count(
        "joint_lengths", rows.source_row[joints.opening_row[used]], wrong, 0.5,
        "joint lengths equal the spacing of the welds",
        "Check the units of the joint length and the distance (--column sets one)",
    )  # fmt: skip


def _numbers(names: pa.Array) -> Floats:
    found = pc.extract_regex(names, r"^(?:GWD? ?)?(?P<number>\d{1,15}(?:\.\d+)?)$")
    return to_numpy(pc.struct_field(found, 0).cast(pa.float64()))


def check_distance_order(sheets: list[Rows]) -> Check:
    """Each sheet is taken in the order of its rows."""
    tried = False
    for rows in sheets:
        placed = rows.is_data & ~np.isnan(rows["distance_m"])
        welds = np.flatnonzero(placed & (rows.classes == Row.WELD))
        used = welds if len(welds) > 2 or not rows.has("joint") else np.flatnonzero(placed)
        tried |= len(used) > 2
        if len(used) > 2 and (row := _first_reset(rows, used, used is welds)) is not None:
            return Check(
                "distance_order",
                "failed",
                f"The distance goes backwards at row {rows.source_row[row]}, so two stretches of pipe "
                "would be laid over each other.",
                "Make the distances continuous or split the file there, or give --ignore distance_order.",
            )
    if not tried:
        return Check("distance_order", "not_possible", "The listing has too few welds or numbered joints.")
    return Check("distance_order", "passed", "No stretch of distance is used twice.")


def _first_reset(rows: Rows, used: Ints, are_welds: bool) -> int | None:
    at = rows["distance_m"][used]
    steps = np.diff(at)
    back = np.flatnonzero(steps < -1)
    if not len(back) or (steps > 0).sum() <= 2 * len(back):
        return None
    names, codes = joint_names(rows)
    rises = np.diff(pick(_numbers(names), codes[used]))
    if np.nansum(np.sign(rises[steps > 0])) > 0 and (rises[back] > 0).any():
        # One weld that is listed out of turn is not a reset.
        resets = [step for step in back[rises[back] > 0] if (at[step + 1 : step + 3] < at[step]).all()]
        if resets:
            return int(used[resets[0] + 1])
    if are_welds:
        # Sorted, the welds of two stretches interleave, and so lie closer than any joint is long.
        low, high = at[back[0] + 1], at[back[0]]
        overlap = np.unique(at[(at >= low) & (at <= high)])
        if len(overlap) > 3 and np.mean(np.diff(overlap)) < 0.7 * np.quantile(steps[steps > 0], 0.25):
            return int(used[back[0] + 1])
    return None


def check_coordinates(rows: Rows) -> tuple[Rows, Check, list[pa.Table]]:
    """Also the rows without the coordinates that cannot be, and a finding for each of those."""
    latitude, longitude = rows["latitude"], rows["longitude"]
    given = rows.is_data & ~np.isnan(latitude + longitude) if rows.has("latitude") else np.zeros(0, bool)
    if not given.any():
        has_columns = rows.has("latitude") and rows.has("longitude")
        detail = (
            "No latitude and longitude could be read."
            if has_columns
            else "The listing gives no latitude and longitude."
        )
        return rows, Check("coordinates", "not_possible", detail), []
    impossible = given & ((np.abs(latitude) > 90) | (np.abs(longitude) > 360))
    swapped = (np.abs(longitude[impossible]) <= 90).all() and (np.abs(latitude[impossible]) <= 180).all()
    fault = "latitude and longitude look swapped" if swapped else "latitude and longitude are not in degrees"
    found = [
        findings("impossible_coordinates", rows.source_row[impossible], rows["distance_m"][impossible], fault)
    ]
    # Vendors write 0, 0 for "not surveyed".
    if (unusable := impossible | ((latitude == 0) & (longitude == 0))).any():
        usable = {name: np.where(unusable, np.nan, rows[name]) for name in ("latitude", "longitude")}
        rows = replace(rows, numbers=rows.numbers | usable)
    if impossible.sum() > _TOLERATED * given.sum():
        remedy = (
            'Name them with --column "latitude=HEADER" and "longitude=HEADER", or give --ignore coordinates.'
        )
        return rows, Check("coordinates", "failed", f"The {fault}, and are not used.", remedy), found
    ratio = _ground_to_odometer(rows, np.flatnonzero(given & ~unusable))
    if any(0.9 < ratio / slip < 1.03 for slip in _UNIT_SLIPS):
        detail = (
            f"The coordinates move {ratio:.3g} times as far as the distance does, as if its unit were wrong."
        )
        remedy = 'Give the unit with --column "distance=HEADER [UNIT]", or give --ignore coordinates.'
        return rows, Check("coordinates", "failed", detail, remedy), found
    agree = ", and move as far as the distance does" if 0.8 < ratio < 1.1 else ""
    return rows, Check("coordinates", "passed", f"The coordinates are possible{agree}."), found


def _ground_to_odometer(rows: Rows, used: Ints) -> float:
    used = used[:: len(used) // 2000 + 1]
    used = used[np.argsort(rows["distance_m"][used])]
    used = used[~np.isnan(rows["distance_m"][used])]
    used = used[np.unique(rows["distance_m"][used] // _LEAST_LEG_M, return_index=True)[1]]
    if len(used) < 4:
        return np.nan
    latitude = rows["latitude"][used]
    east = np.diff(rows["longitude"][used]) * np.cos(np.radians(latitude[1:]))
    ground_m = np.hypot(np.diff(latitude), east) * _METRES_PER_DEGREE
    return float(np.median(ground_m / np.diff(rows["distance_m"][used])))
