"""The anomaly rows of a listing as one table: their kind, sizes and what their comments say."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, distinct, factorize, or_else, to_numpy
from pipeassess.model.flags import Kind, set_flag
from pipeassess.model.inputs import ANOMALY_SCHEMA
from pipeassess.model.settings.fields import USUAL_TOLERANCE
from pipeassess.readers.columns.comments import where_text
from pipeassess.readers.listing.remarks import read_remarks
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows

_KIND_OF_ROW = np.array(
    [Kind.CORROSION, Kind.CORROSION, Kind.MANUFACTURING, Kind.DENT, Kind.CRACK, Kind.OTHER, Kind.OTHER],
    np.int8,
)
_NO_CLUSTER = ("", "0", "0.0", "-1")


def anomaly_table(rows: Rows, joint_of_row: Ints, line_wall_mm: float, line_od_mm: float) -> pa.Table:
    """The line's wall and diameter serve where the rows give none."""
    chosen = np.flatnonzero(rows.is_anomaly)
    classes, type_text = rows.classes[chosen], rows.text("type").take(chosen)
    kind, metal_loss = _KIND_OF_ROW[classes], classes <= Row.MANUFACTURING
    columns: dict[str, Any] = {
        name: rows[name][chosen] for name in ANOMALY_SCHEMA.names if name in rows.numbers
    }
    columns |= _wall_depths(rows, chosen, line_wall_mm)
    if rows.has("width_deg"):
        arc_mm = np.radians(rows["width_deg"]) * or_else(rows["od_mm"], line_od_mm) / 2
        columns["width_mm"] = or_else(rows["width_mm"], arc_mm)[chosen]
    if rows.has("erf"):
        columns["vendor_erf"] = rows["erf"][chosen]
    if rows.has("tolerance_mm"):
        columns["tolerance_mm"] = np.abs(columns["tolerance_mm"])

    remarks = read_remarks(rows, chosen, type_text)
    flags = rows.flags[chosen] | remarks.flags
    set_flag(flags, "unknown_type", classes == Row.UNKNOWN_ANOMALY)
    set_flag(flags, "not_metal_loss", ~metal_loss & (classes != Row.UNKNOWN_ANOMALY))
    set_flag(flags, "manufacturing", kind == Kind.MANUFACTURING)
    if np.isfinite(remarks.depth_ratio).any():
        wall_mm = or_else(rows["wall_mm"][chosen], line_wall_mm)
        listed = or_else(columns.get("depth_ratio", np.nan), columns.get("depth_mm", np.nan) / wall_mm)
        set_flag(flags, "size_lower_bound", metal_loss & (remarks.depth_ratio > listed + USUAL_TOLERANCE))
    for name in filter(rows.has, ("dent_ratio", "dent_mm")):
        set_flag(flags, "overlaps_dent", metal_loss & (columns[name] > 0))
    is_cluster = (classes == Row.CLUSTER) | where_text(type_text, r"cluster|\bmiac\b") & metal_loss
    columns |= {
        "feature_id": _feature_ids(rows, chosen),
        "source_row": rows.source_row[chosen],
        "type": type_text,
        "comment": rows.text("comment" if rows.has("comment") else "description").take(chosen),
        "kind": kind,
        "surface": rows.surface[chosen],
        "is_cluster": is_cluster,
        "vendor_immediate": remarks.immediate,
        "flags": flags,
        "joint_index": joint_of_row[chosen],
    }
    if rows.has("cluster"):
        columns["cluster_number"] = _cluster_numbers(rows, chosen, is_cluster, columns["joint_index"])
    # Every absent column is the same block of memory.
    absent = pa.array(np.full(len(chosen), np.nan))
    return pa.table({name: columns.get(name, absent) for name in ANOMALY_SCHEMA.names}, ANOMALY_SCHEMA)


def _wall_depths(rows: Rows, chosen: Ints, line_wall_mm: float) -> dict[str, Floats]:
    classes = rows.classes[chosen]
    depths = {name: rows[name][chosen] for name in filter(rows.has, ("depth_ratio", "depth_mm"))}
    if rows.has("remaining_mm"):
        lost = or_else(rows["wall_mm"][chosen], line_wall_mm) - rows["remaining_mm"][chosen]
        depths["depth_mm"] = or_else(rows["depth_mm"][chosen], np.where(classes == Row.DENT, np.nan, lost))
    if rows.has("previous_depth_mm"):
        share = rows["previous_depth_mm"][chosen] / or_else(rows["wall_mm"][chosen], line_wall_mm)
        depths["previous_depth_ratio"] = or_else(rows["previous_depth_ratio"][chosen], share)
    return depths


def with_types_in_ids(anomalies: pa.Table) -> pa.Table:
    """Where numbers restart for each type, the type goes in front, except for the usual metal loss."""
    ids, types = distinct(anomalies["feature_id"])[1], distinct(anomalies["type"])[1]
    repeated = np.bincount(ids)[ids] > 1
    if not repeated.any() or len(factorize(ids, types)[0]) < len(ids):
        return anomalies
    metal_loss = types[repeated & (to_numpy(anomalies["kind"]) <= Kind.MANUFACTURING)]
    usual = np.argmax(np.bincount(metal_loss if len(metal_loss) else types[repeated]))
    prefixed = pc.binary_join_element_wise(anomalies["type"], anomalies["feature_id"], " ")
    return anomalies.set_column(
        0, "feature_id", pc.if_else(repeated & (types != usual), prefixed, anomalies["feature_id"])
    )


def _feature_ids(rows: Rows, chosen: Ints) -> pa.Array:
    """The listing's own, else the row number, with its sheet if that is not the first."""
    ids = rows.text("feature_id").take(chosen)
    if not ids.null_count:
        return ids
    numbers = pa.array(rows.source_row[chosen]).cast(pa.string())
    if rows.has("sheet"):
        numbers = pc.coalesce(
            pc.binary_join_element_wise(rows.text("sheet").take(chosen), numbers, " "), numbers
        )
    return pc.coalesce(ids, numbers)


def _cluster_numbers(rows: Rows, chosen: Ints, is_cluster: np.ndarray, joint: Ints) -> Floats:
    """A code that a cluster shares with its members. The cluster's own row may give it only as its ID."""
    cells = rows.text("cluster").take(chosen)
    own = pc.if_else(is_cluster, rows.text("feature_id").take(chosen), None)
    if pc.all(pc.is_in(pc.drop_null(cells), pa.concat_arrays([own, pa.array(_NO_CLUSTER)]))).as_py():
        cells = pc.coalesce(cells, own)
    names, codes = distinct(cells)
    in_none = np.isin(names, _NO_CLUSTER)[codes]
    heads = codes[is_cluster & ~in_none]
    if len(np.unique(heads)) < len(heads):
        # The numbers restart in each joint.
        codes = factorize(codes, joint)[1]
    return np.where(in_none, np.nan, codes + 1.0)
