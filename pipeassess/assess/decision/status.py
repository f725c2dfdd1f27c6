"""Every status and the verdict. Nothing outside this package decides one.

Each is the worst that any one finding gives, so a further finding can never improve it.
"""

from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.repairs import cover, zones_of
from pipeassess.assess.strength.joints import JointStrength
from pipeassess.assess.strength.pressures import Strength
from pipeassess.assess.subsea.result import Subsea
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import REVIEW_FLAGS, Status, bits

IMMEDIATE_MARGIN = 1.1
# What each joint flag makes of the joint, whatever its features are.
JOINT_FLAGS = {
    "unassessed_features": (Status.REVIEW, "it holds an item for review"),
    "missing_data": (Status.REVIEW, "part of it has no inspection data"),
    "undetected_below_maop": (Status.REPAIR, "a defect small enough to be missed would not hold the MAOP"),
    "above_target_pof": (Status.OK, "its probability of failure is above the target"),
    "undetected_near_burst": (
        Status.IMMEDIATE,
        "a defect small enough to be missed would burst near the MAOP",
    ),
    "collapse": (Status.REPAIR, "even intact, it fails the collapse check"),
    "propagation": (Status.OK, "a buckle would run through it"),
}


def _worst(*findings: tuple[Any, Any]) -> Ints:
    """Each finding is where it holds and the status that it gives."""
    statuses = (np.where(holds, status, Status.OK).astype(np.int8) for holds, status in findings)
    return reduce(np.minimum, statuses)


def pressure_status(burst: Any, safe: Any, too_deep: Any, maop: Any) -> Ints:
    """By today's pressures alone."""
    return _worst(
        (too_deep | (burst <= IMMEDIATE_MARGIN * maop), Status.IMMEDIATE), (safe < maop, Status.REPAIR)
    )


def defect_status(
    burst: float, safe: float, too_deep: bool, maop: float, doubted: bool, collapses: bool
) -> Status | None:
    """Of one measured defect. With no MAOP it cannot be `ok`, and has no status unless a worse one."""
    by_pressure = pressure_status(burst, safe, too_deep, maop)
    status = Status(int(_worst((True, by_pressure), (collapses, Status.REPAIR), (doubted, Status.REVIEW))))
    return None if status == Status.OK and np.isnan(maop) else status


def open_doubts(features: Features, accepted: Ints) -> Ints:
    """Each feature's review flags that neither a repair, a rule set nor the engineer has settled."""
    doubts = features.flags & bits(*REVIEW_FLAGS) & ~accepted
    doubts[features.has("plain_dent")] &= ~bits("not_metal_loss")
    doubts[features.has("under_repair")] &= bits("repair_not_enough", "collapse_screen")
    return doubts


def feature_status(
    features: Features,
    strength: Strength,
    crack_burst: Floats,
    by_rules: Any,
    due_in_horizon: Mask,
    doubts: Ints,
) -> Ints:
    maop, repaired = features.maop_mpa, features.has("under_repair")
    # Only a real result, or a doubt that was settled, can make a feature `ok`.
    no_result = np.isnan(strength.safe) & ~features.has("plain_dent", "accepted")
    status = _worst(
        (~repaired, pressure_status(strength.burst, strength.safe, strength.too_deep, maop)),
        (~repaired & (crack_burst <= IMMEDIATE_MARGIN * maop), Status.IMMEDIATE),
        (~repaired & (by_rules != Status.REVIEW), by_rules),  # a call for review comes as a doubt
        (due_in_horizon | features.has("dig_ordered"), Status.SCHEDULED),
        ((doubts != 0) | (no_result & ~repaired), Status.REVIEW),
    )
    status[repaired & (status == Status.OK)] = Status.REPAIRED
    return status


@dataclass(frozen=True)
class JointStatus:
    status: Ints
    review_items: Ints
    marks: dict[str, Mask]  # by the names in JOINT_FLAGS


def joint_status(
    features: Features,
    status: Ints,
    joints: JointStrength,
    review_items: Ints,
    above_target: Mask,
    subsea: Subsea | None,
) -> JointStatus:
    """The worst of its features and its flags."""
    listing, maop = features.listing, features.joint_pipe.maop_mpa
    start = listing.joint_column("start_m")
    found = {
        "above_target_pof": above_target,
        "collapse": subsea.collapses if subsea else False,
        "propagation": subsea.propagates if subsea else False,
        "unassessed_features": review_items > 0,
        "missing_data": cover(zones_of(listing, "no-data"), start, start + listing.joint_extents_m())[1],
        "undetected_below_maop": joints.undetected_safe < maop,
        "undetected_near_burst": joints.undetected_burst <= IMMEDIATE_MARGIN * maop,
    }
    marks = {name: np.broadcast_to(found[name], len(start)) for name in JOINT_FLAGS}
    worst = _worst(
        (True, joints.lowest(status, Status.OK)),
        *((marks[name], gives) for name, (gives, _) in JOINT_FLAGS.items()),
    )
    return JointStatus(worst, review_items, marks)


def verdict(status: Ints, joints: JointStatus, doubts: int) -> str:
    """`doubts` counts the open review items and the doubts about the whole line."""
    worst = min(status.min(initial=Status.OK), joints.status.min(initial=Status.OK))
    if worst <= Status.REPAIR:
        return "not_fit"
    unjudged = doubts or (status == Status.REVIEW).any() or joints.marks["missing_data"].any()
    return "needs_review" if unjudged else "fit"
