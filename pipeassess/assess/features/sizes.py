"""A feature's sizes as the results show them, and when a change in one is more than rounding."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Floats

# Each size's least change that counts: an amount, and a share of the earlier value.
_ROUNDING = {
    "depth_pct": (0.5, 0.0),
    "crack_depth_pct": (0.5, 0.0),
    "dent_depth_pct_od": (0.05, 0.0),
    "length_mm": (0.5, 0.01),
    "width_mm": (0.5, 0.01),
}


def sizes_of(features: Features, rows: Any = slice(None)) -> dict[str, Floats]:
    """The depth of anything but metal loss counts as a crack's."""
    defects, metal_loss = features.defects.take(rows), features.metal_loss[rows]
    return {
        "depth_pct": np.where(metal_loss, defects.ratio * 100, np.nan),
        "length_mm": defects.length_mm,
        "width_mm": defects.width_mm,
        "dent_depth_pct_od": features.dent_mm[rows] / defects.od_mm * 100,
        "crack_depth_pct": np.where(metal_loss, np.nan, defects.ratio * 100),
    }


def grown_sizes(now: Mapping[str, Any], before: Mapping[str, Any]) -> list[str]:
    """The sizes that are known both times and have grown."""
    return [
        name
        for name, (amount, share) in _ROUNDING.items()
        if now.get(name) is not None
        and before.get(name) is not None
        and now[name] > before[name] * (1 + share) + amount
    ]
