"""How a crew finds a feature: by weld, marker, coordinates and clock."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, Ints, labels, pick, take, to_numpy
from pipeassess.model.inputs import Listing

_CLOCK_TEXTS = [f"{minute // 60 or 12:02}:{minute % 60:02}" for minute in range(720)]


def clock_text(angle_deg: Floats) -> pa.Array:
    return labels(
        _CLOCK_TEXTS,
        np.where(np.isnan(angle_deg), -1, np.rint(np.nan_to_num(angle_deg) * 2 + 1e-6).astype(int) % 720),
    )


def location_columns(listing: Listing, joint: Ints, at_m: Floats, rows: Ints) -> dict[str, Any]:
    """Offsets are positive downstream. The coordinates are those of the features in `rows`."""
    weld_m = pick(np.where(listing.joint_column("at_weld"), listing.joint_column("start_m"), np.nan), joint)
    markers_m = to_numpy(listing.markers["distance_m"])
    nearest = np.searchsorted((markers_m[1:] + markers_m[:-1]) / 2, at_m)
    nearest[np.isnan(at_m) | (len(markers_m) == 0)] = -1
    return {
        "upstream_weld_m": weld_m,
        "weld_offset_m": at_m - weld_m,
        "marker": take(listing.markers["name"], nearest),
        "marker_offset_m": at_m - pick(markers_m, nearest),
        **{
            name: pick(listing.column(name), rows)
            for name in ("latitude", "longitude", "easting_m", "northing_m", "elevation_m")
        },
    }
