"""Faults in a listing that do not stop it from being read."""

from contextlib import suppress

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Mask, changes, distinct, factorize, one_chunk, pick, to_numpy
from pipeassess.model.findings import findings
from pipeassess.model.inputs import Zone
from pipeassess.readers.listing.joints import Joints
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows
from pipeassess.readers.listing.sheets.welds import LONGEST_JOINT_M, WELD_TOLERANCE_M


def duplicate_rows(rows: Rows, joints: Joints) -> pa.Table:
    distance = rows["distance_m"]
    repeated = ~changes(distance[joints.order])
    found = np.sort(joints.order[repeated | np.append(repeated[1:], False)[: len(repeated)]])
    texts = (distinct(cells.take(found))[1] for name, cells in rows.texts.items() if name != "feature_id")
    numbers = (np.nan_to_num(values[found], nan=-1.0) for values in rows.numbers.values())
    first, codes = factorize(rows.surface[found], *numbers, *texts)
    copy = first[codes] != np.arange(len(found))
    detail = [f"same as row {number}; both are kept" for number in rows.source_row[found[first[codes[copy]]]]]
    return findings("duplicate_row", rows.source_row[found[copy]], distance[found[copy]], detail)


def duplicate_ids(anomalies: pa.Table) -> pa.Table:
    ids = one_chunk(anomalies["feature_id"])
    shared = _repeated(ids)
    source_row, distance = (to_numpy(anomalies[name])[shared] for name in ("source_row", "distance_m"))
    return findings("duplicate_id", source_row, distance, ids.filter(shared))


def _repeated(ids: pa.Array) -> Mask:
    # Sorting whole numbers is several times as fast as hashing them as text.
    with suppress(pa.ArrowInvalid):
        if changes(np.sort(to_numpy(ids.cast(pa.int64())))).all():
            return np.zeros(len(ids), bool)
    codes = to_numpy(ids.dictionary_encode().indices)
    return np.bincount(codes)[codes] > 1


def joint_gaps(rows: Rows, joints: Joints) -> pa.Table:
    spacing, listed = np.diff(joints.start_m), joints.listed_length_m[:-1]
    differs = np.abs(spacing - listed) > 2 * WELD_TOLERANCE_M
    found = np.flatnonzero(joints.complete & (differs | (np.isnan(listed) & (spacing > LONGEST_JOINT_M))))
    detail = [
        f"the next joint starts {spacing[joint]:.2f} m on"
        + (
            f", but this one is listed as {listed[joint]:.2f} m long"
            if differs[joint]
            else "; welds may be missing"
        )
        for joint in found
    ]
    return findings("joint_gap", rows.source_row[joints.opening_row[found]], joints.start_m[found], detail)


def outside_joints(rows: Rows, joints: Joints) -> pa.Table:
    end = np.where(joints.at_weld, joints.start_m + joints.listed_length_m, np.nan)
    beyond = rows["distance_m"] > pick(end, joints.of_row) + 2 * WELD_TOLERANCE_M
    found = np.flatnonzero(rows.is_anomaly & (joints.misplaced | beyond))
    detail = "its distance is not within the joint that the listing names; it is placed by its distance"
    return findings("outside_joint", rows.source_row[found], rows["distance_m"][found], detail)


def unrecognised_rows(rows: Rows) -> pa.Table:
    found = np.flatnonzero(rows.classes == Row.UNRECOGNISED)
    types = rows.text("type").take(found)
    return findings("unrecognised_row", rows.source_row[found], rows["distance_m"][found], types)


def missing_data(zones: list[Zone]) -> pa.Table:
    gaps = [zone for zone in zones if zone.kind == "no-data"]
    detail = [f"{zone.end_m - zone.start_m:.2f} m without full inspection data" for zone in gaps]
    return findings(
        "missing_data", [zone.source_row for zone in gaps], [zone.start_m for zone in gaps], detail
    )
