"""Every status and the verdict. Nothing outside this package decides one."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.repairs import cover, zones_of
from pipeassess.assess.strength.joints import JointStrength
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import REVIEW_FLAGS, Status

IMMEDIATE_MARGIN = 1.1
JOINT_FLAGS = ("unassessed_features", "missing_data", "undetected_below_maop", "above_target_pof")


def pressure_status(burst: Any, safe: Any, too_deep: Any, maop: Any) -> Ints:
    """By today's pressures alone."""
    immediate = too_deep | (burst <= IMMEDIATE_MARGIN * maop)
    return np.where(immediate, Status.IMMEDIATE, np.where(safe < maop, Status.REPAIR, Status.OK)).astype(
        np.int8
    )


def defect_status(burst: float, safe: float, too_deep: bool, maop: float, doubted: bool) -> Status | None:
    """Of one measured defect. With no MAOP it cannot be `ok`, and has no status unless a worse one."""
    status = min(
        Status(int(pressure_status(burst, safe, too_deep, maop))), Status.REVIEW if doubted else Status.OK
    )
    return None if status == Status.OK and np.isnan(maop) else status


def feature_status(features: Features, strength: Strength, life: Floats, horizon: int) -> Ints:
    status = pressure_status(strength.burst, strength.safe, strength.too_deep, features.maop_mpa)
    status[(status == Status.OK) & (life <= horizon)] = Status.SCHEDULED
    # Only a feature with a real result can be `ok`, whatever its flags say.
    status[(status == Status.OK) & (features.has(*REVIEW_FLAGS) | np.isnan(strength.safe))] = Status.REVIEW
    status[features.has("under_repair")] = Status.REPAIRED
    return status


@dataclass(frozen=True)
class JointStatus:
    status: Ints
    review_items: Ints
    marks: dict[str, Mask]  # by the names in JOINT_FLAGS


def joint_status(features: Features, status: Ints, joints: JointStrength, above_target: Mask) -> JointStatus:
    """The worst of its features, of a defect that could hide in it, and of a gap in its data."""
    listing, maop = features.listing, features.joint_pipe.maop_mpa
    start = listing.joint_column("start_m")
    open_question = features.has(*REVIEW_FLAGS) & (status != Status.REPAIRED)
    review_items = np.bincount(joints.joint[open_question[joints.feature]], minlength=len(start))
    no_data = cover(zones_of(listing, "no-data"), start, start + listing.joint_extents_m())[1]
    worst = np.minimum(
        joints.lowest(status, Status.OK),
        pressure_status(joints.undetected_burst, joints.undetected_safe, False, maop),
    )
    worst[(worst == Status.OK) & no_data] = Status.REVIEW
    marks = (review_items > 0, no_data, joints.undetected_safe < maop, above_target)
    return JointStatus(worst, review_items, dict(zip(JOINT_FLAGS, marks, strict=True)))


def verdict(status: Ints, joints: JointStatus) -> str:
    statuses = np.append(status, joints.status)
    if (statuses <= Status.REPAIR).any():
        return "not_fit"
    unjudged = (
        (statuses == Status.REVIEW).any() or joints.review_items.any() or joints.marks["missing_data"].any()
    )
    return "needs_review" if unjudged else "fit"
