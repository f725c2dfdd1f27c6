"""What each joint holds, by the features that reach into it and by a defect that could hide there."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.features.feature import Features
from pipeassess.assess.pipe.across_welds import joints_touched
from pipeassess.model.arrays import Floats, Ints, lowest_by, ranges


@dataclass(frozen=True)
class JointStrength:
    feature: Ints  # with `joint`, every pair of a feature and a joint that it reaches into
    joint: Ints
    detected_safe: Floats
    hidden: Defects
    undetected_burst: Floats
    undetected_safe: Floats

    @property
    def safe(self) -> Floats:
        return np.fmin(self.detected_safe, self.undetected_safe)

    def lowest(self, by_feature: Any, empty: float = np.inf) -> Any:
        """Each joint's least value, among the features that reach into it."""
        return lowest_by(self.joint, by_feature[self.feature], len(self.detected_safe), empty)


def find_joint_strength(features: Features, methods: Methods, safe: Floats, hidden: Defects) -> JointStrength:
    start_m = features.listing.joint_column("start_m")
    crossing, first, last = joints_touched(start_m, features.boxes.start_mm, features.boxes.end_mm)
    which, reached = ranges(first, last + 1)
    other = reached != features.joint[crossing[which]]
    own = np.flatnonzero(features.joint >= 0)
    feature, joint = np.append(own, crossing[which[other]]), np.append(features.joint[own], reached[other])
    detected = lowest_by(joint, safe[feature], len(start_m))
    detected[np.isinf(detected)] = np.nan
    burst, undetected = (np.broadcast_to(values, len(start_m)) for values in methods.lowest(hidden))
    return JointStrength(feature, joint, detected, hidden, burst, undetected)
