"""Data-quality findings: things in a listing that someone should look at."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, table_of

FINDINGS = {
    "duplicate_row": "rows repeat an earlier row",
    "duplicate_id": "features share an ID with another",
    "joint_gap": "joints do not end where the next one starts",
    "outside_joint": "features lie outside their joint",
    "missing_data": "zones have no inspection data",
    "unmatched_zone": "repair rows have no plausible partner and give no credit",
    "unreadable_value": "cells could not be read",
    "unrecognised_row": "rows of unknown type and no size were skipped",
    "impossible_coordinates": "rows have a latitude or longitude that cannot be",
    "erf_disagrees": "vendor ERFs differ from ours by more than 2 %",
}


def findings(
    kind: str, source_row: Ints | list[int], distance_m: Floats | list[float], detail: Any
) -> pa.Table:
    """`detail` is one text for all rows, or one for each."""
    count = len(source_row)
    return table_of(
        {
            "finding": pa.repeat(kind, count),
            "source_row": np.asarray(source_row, np.int64),
            "distance_m": np.asarray(distance_m, float),
            "detail": pa.repeat(detail, count) if isinstance(detail, str) else pa.array(detail, pa.string()),
        }
    )


def counts_by_kind(table: pa.Table) -> dict[str, int]:
    return {entry["values"]: entry["counts"] for entry in pc.value_counts(table["finding"]).to_pylist()}
