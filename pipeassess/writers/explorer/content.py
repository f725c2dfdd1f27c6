"""What the explorer holds, and what it must leave out."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import (
    Ints,
    first_by,
    highest_by,
    lowest_by,
    table_of,
    take,
    to_numpy,
    turn_between,
)
from pipeassess.model.drawing import EarlierRun, Footprints, Scenery
from pipeassess.model.flags import FLAGS, Status
from pipeassess.model.results import Assessment
from pipeassess.writers.common.templates import STATUS_COLOURS
from pipeassess.writers.explorer.packing import box_columns, joined, pack

MOST_FEATURES = 120_000
_JOINT_COLUMNS = (
    "joint", "status", "start_m", "length_m", "wall_mm", "features", "max_depth_pct", "maop_mpa",
    "safe_pressure_mpa", "undetected_safe_mpa", "flags",
)  # fmt: skip
_DIG_COLUMNS = ("rank", "status", "joint", "worst_joint", "start_m", "end_m", "reason", "due_date")
_REVIEW_COLUMNS = (
    "feature_id", "status", "type", "kind", "surface", "joint", "distance_m", "clock", "depth_pct",
    "length_mm", "width_mm", "reason", "flags",
)  # fmt: skip
_MATCH_COLUMNS = ("previous_depth_pct", "measured_rate_mm_yr")


def worst_first(assessment: Assessment) -> Ints:
    """The rows that the page holds. Where features crowd, it draws the earlier ones."""
    features, status = assessment.tables["features"], assessment.drawing.status
    margin = to_numpy(features["safe_pressure_mpa"]) / to_numpy(features["maop_mpa"])
    heads_no_dig = np.ones(len(status), bool)
    heads_no_dig[assessment.drawing.dig_worst] = False
    depth = np.nan_to_num(to_numpy(features["depth_pct"]))
    return np.lexsort((-depth, np.nan_to_num(margin), heads_no_dig, status))[:MOST_FEATURES]


def left_out_text(assessment: Assessment, scenery: Scenery, rows: Ints) -> str:
    status, texts = assessment.drawing.status, []
    if len(rows) < len(status):
        counts = zip(Status.names(), np.bincount(np.delete(status, rows), minlength=len(Status)), strict=True)
        omitted = ", ".join(f"{count:,} {name}" for name, count in counts if count)
        texts.append(
            f"This page holds the worst {len(rows):,} of {len(status):,} features, by status and then by "
            f"safe pressure. It leaves out {omitted}. The features table has them all."
        )
    if scenery.earlier and scenery.earlier.facts.num_rows > MOST_FEATURES:
        texts.append(
            f"Of the previous run's {scenery.earlier.facts.num_rows:,} features, this page holds at most the "
            f"deepest {MOST_FEATURES:,}. The matches table has the rest."
        )
    return " ".join(texts)


def page_data(assessment: Assessment, scenery: Scenery, rows: Ints) -> dict[str, Any]:
    tables, drawing, units = assessment.tables, assessment.drawing, assessment.units
    place = np.full(len(drawing.status) + 1, -1)  # of each feature in the page; the last is for no feature
    place[rows] = np.arange(len(rows))
    own = {"type": scenery.types, "joint_row": drawing.joint, **box_columns(drawing.boxes)}
    features = joined(tables["features"], own).take(rows)
    review = tables["review"][:MOST_FEATURES]
    joint_facts = {
        "at_weld": scenery.at_weld.astype(int),
        "extent_m": scenery.extent_m,
        "seam": scenery.seam_deg,
        "od_mm": scenery.od_mm,
    }
    stretches = [
        dict(zip(("kind", "start_m", "end_m"), stretch, strict=True)) for stretch in scenery.stretches
    ]
    schema = pa.schema([("kind", pa.string()), ("start_m", pa.float64()), ("end_m", pa.float64())])
    held = {
        "features": joined(features, _measured_growth(tables, features)),
        "joints": joined(tables["joints"].select(_JOINT_COLUMNS), joint_facts),
        "digs": joined(tables["dig_list"].select(_DIG_COLUMNS), {"feature": place[drawing.dig_worst]}),
        "review": joined(review.select(_REVIEW_COLUMNS), {"feature": _find(review, features)}),
        "groups": _group_outlines(tables["features"], drawing.boxes, rows),
        "stretches": pa.Table.from_pylist(stretches, schema),
        "markers": scenery.markers.select(["name", "distance_m"]),
        **_earlier_tables(scenery.earlier, place),
    }
    return {
        "tables": {name: pack(table, units) for name, table in held.items()},
        "units": {name: vars(unit) for name, unit in vars(units).items()},
        "colours": STATUS_COLOURS,
        "flags": FLAGS,
    }


def _find(wanted: pa.Table, among: pa.Table) -> Ints:
    """The first row that is the same feature, or -1."""
    wanted_keys, keys = (
        pc.binary_join_element_wise(table["source_row"].cast(pa.string()), table["feature_id"], " ")
        for table in (wanted, among)
    )
    return to_numpy(pc.index_in(wanted_keys, keys.combine_chunks(), skip_nulls=True).fill_null(-1))


def _measured_growth(tables: dict[str, pa.Table], features: pa.Table) -> dict[str, Any]:
    if "matches" not in tables:
        return {}
    matches = tables["matches"].sort_by([("previous_depth_pct", "descending")])
    found = _find(features, matches)
    return {name: take(matches[name], found) for name in _MATCH_COLUMNS}


def _group_outlines(features: pa.Table, boxes: Footprints, rows: Ints) -> pa.Table:
    """A box around each interacting group that has a member in the page."""
    ids = to_numpy(features["group_id"].fill_null(0))
    members = np.flatnonzero((ids > 0) & np.isin(ids, ids[rows]))
    names, group = np.unique(ids[members], return_inverse=True)
    start_m, end_m, centre_deg, half_deg = (values[members] for values in boxes)
    # Angles are measured from one member, so that a group may lie across 12 o'clock.
    centre_deg = np.nan_to_num(centre_deg)
    origin = centre_deg[first_by(group, start_m)]
    turn = turn_between(centre_deg, origin[group])
    low, high = lowest_by(group, turn - half_deg, len(names)), highest_by(group, turn + half_deg, len(names))
    outlines = Footprints(
        lowest_by(group, start_m, len(names)),
        highest_by(group, end_m, len(names)),
        origin + (low + high) / 2,
        np.minimum((high - low) / 2, 180),
    )
    return table_of({"group_id": names, "members": np.bincount(group), **box_columns(outlines)})


def _earlier_tables(earlier: EarlierRun | None, place: Ints) -> dict[str, pa.Table]:
    """The previous run, deepest first, without the matches of features that the page leaves out."""
    if earlier is None:
        return {"earlier": pa.table({}), "pairs": pa.table({})}
    old, new = earlier.pairs[0], place[earlier.pairs[1]]
    wanted = np.ones(earlier.facts.num_rows, bool)
    wanted[old] = False
    wanted[old[new >= 0]] = True
    rows = np.flatnonzero(wanted)
    rows = rows[np.argsort(-to_numpy(earlier.facts["depth_pct"])[rows], kind="stable")][:MOST_FEATURES]
    old_place = np.full(len(wanted), -1)
    old_place[rows] = np.arange(len(rows))
    held = (new >= 0) & (old_place[old] >= 0)
    return {
        "earlier": joined(earlier.facts, box_columns(earlier.boxes)).take(rows),
        "pairs": table_of({"earlier": old_place[old[held]], "feature": new[held]}),
    }
