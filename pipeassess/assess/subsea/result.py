"""What the subsea checks found."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import has_flag


def _greatest(values: Floats) -> float | None:
    return None if np.isnan(values).all() else float(np.nanmax(values))


@dataclass(frozen=True)
class Subsea:
    """Collapse pressures are unfactored, and a usage above 1 fails. NaN means not checked."""

    # By joint, as intact pipe.
    water_depth_m: Floats
    external_pressure_mpa: Floats
    collapse_mpa: Floats
    collapse_usage: Floats
    propagation_usage: Floats
    # By feature.
    feature_collapse_mpa: Floats  # as a thinned ring
    feature_usage: Floats
    netto_collapse_mpa: Floats  # indicative
    flags: Ints
    # The least internal pressure at which every joint passes, and at which every feature does too.
    intact_minimum_mpa: float
    minimum_internal_pressure_mpa: float

    @property
    def collapses(self) -> Mask:
        return self.collapse_usage > 1

    @property
    def propagates(self) -> Mask:
        return self.propagation_usage > 1

    @property
    def summary(self) -> dict[str, Any]:
        return {
            "joints_checked": int(np.sum(~np.isnan(self.collapse_usage))),
            "joints_failing_collapse": int(self.collapses.sum()),
            "joints_failing_propagation": int(self.propagates.sum()),
            "features_failing_screen": int(has_flag(self.flags, "collapse_screen").sum()),
            "max_external_pressure_mpa": _greatest(self.external_pressure_mpa),
            "max_collapse_usage": _greatest(self.collapse_usage),
            "max_propagation_usage": _greatest(self.propagation_usage),
            "intact_minimum_internal_pressure_mpa": self.intact_minimum_mpa,
        }
