"""Faults in a listing that do not stop it from being read."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, changes, distinct, factorize, pick, to_numpy
from pipeassess.model.findings import findings
from pipeassess.model.inputs import Zone
from pipeassess.readers.columns.body import Body
from pipeassess.readers.listing.classification import RowTypes
from pipeassess.readers.listing.joints import WELD_TOLERANCE_M, Joints
from pipeassess.readers.listing.row_types import Row

_LONGEST_JOINT_M = 26.0


def duplicate_rows(body: Body, joints: Joints, distance: Floats) -> pa.Table:
    repeated = ~changes(distance[joints.order])
    rows = np.sort(joints.order[repeated | np.append(repeated[1:], False)[: len(repeated)]])
    cells = (distinct(body.raw(name).take(rows))[1] for name in body.layout.columns if name != "feature_id")
    first, codes = factorize(*cells)
    copy = first[codes] != np.arange(len(rows))
    detail = [f"same as row {number}; both are kept" for number in body.rows[rows[first[codes[copy]]]]]
    return findings("duplicate_row", body.rows[rows[copy]], distance[rows[copy]], detail)


def duplicate_ids(ids: pa.Array, rows: Ints, distance: Floats) -> pa.Table:
    codes = to_numpy(ids.dictionary_encode().indices)
    shared = np.bincount(codes)[codes] > 1
    return findings("duplicate_id", rows[shared], distance[shared], ids.filter(shared))


def joint_gaps(body: Body, joints: Joints) -> pa.Table:
    spacing, listed = np.diff(joints.start_m), joints.listed_length_m[:-1]
    differs = np.abs(spacing - listed) > 2 * WELD_TOLERANCE_M
    found = np.flatnonzero(joints.complete & (differs | (np.isnan(listed) & (spacing > _LONGEST_JOINT_M))))
    detail = [
        f"the next joint starts {spacing[joint]:.2f} m on"
        + (
            f", but this one is listed as {listed[joint]:.2f} m long"
            if differs[joint]
            else "; welds may be missing"
        )
        for joint in found
    ]
    return findings("joint_gap", body.rows[joints.opening_row[found]], joints.start_m[found], detail)


def outside_joints(body: Body, joints: Joints, anomalies: Mask, distance: Floats) -> pa.Table:
    end = np.where(joints.at_weld, joints.start_m + joints.listed_length_m, np.nan)
    beyond = distance > pick(end, joints.of_row) + 2 * WELD_TOLERANCE_M
    rows = np.flatnonzero(anomalies & (joints.misplaced | beyond))
    detail = "its distance is not within the joint that the listing names; it is placed by its distance"
    return findings("outside_joint", body.rows[rows], distance[rows], detail)


def unreadable_cells(body: Body, unreadable: dict[str, Mask], distance: Floats) -> list[pa.Table]:
    tables = []
    for name, mask in unreadable.items():
        rows = np.flatnonzero(mask)
        if len(rows):
            header = f"column '{body.layout.columns[name].header}': "
            detail = pc.binary_join_element_wise(header, body.raw(name).take(rows).fill_null("empty"), "")
            tables.append(findings("unreadable_value", body.rows[rows], distance[rows], detail))
    return tables


def unrecognised_rows(body: Body, types: RowTypes, distance: Floats) -> pa.Table:
    rows = np.flatnonzero(types.classes == Row.UNRECOGNISED)
    return findings("unrecognised_row", body.rows[rows], distance[rows], types.text.take(rows))


def missing_data(zones: list[Zone]) -> pa.Table:
    gaps = [zone for zone in zones if zone.kind == "no-data"]
    detail = [f"{zone.end_m - zone.start_m:.2f} m without full inspection data" for zone in gaps]
    return findings(
        "missing_data", [zone.source_row for zone in gaps], [zone.start_m for zone in gaps], detail
    )
