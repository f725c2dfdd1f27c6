"""The decisions for one run, in the order that they are made."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.decision.digs import Digs, plan_digs
from pipeassess.assess.decision.status import JointStatus, feature_status, joint_status, verdict
from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.joints import JointStrength
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.flags import Status


@dataclass(frozen=True)
class Decision:
    status: Ints
    life: Floats  # years, 0 for what fails today
    joints: JointStatus
    digs: Digs
    verdict: str


def decide(
    features: Features,
    strength: Strength,
    life: Floats,
    joints: JointStrength,
    above_target: Mask,
    horizon: int,
) -> Decision:
    status = feature_status(features, strength, life, horizon)
    life = np.where((status <= Status.REPAIR) & ~np.isnan(life), 0, life)
    of_joints = joint_status(features, status, joints, above_target)
    return Decision(
        status, life, of_joints, plan_digs(features, strength, status, life), verdict(status, of_joints)
    )
