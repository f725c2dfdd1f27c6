"""Each joint's probability of failure, from what was found and what was probably missed."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.reliability.detection import expected_missed
from pipeassess.assess.reliability.probability import from_hazard, hazard
from pipeassess.assess.reliability.risk import MissedPopulation, Risk, joint_probabilities
from pipeassess.model.arrays import Floats, Ints, Mask


@dataclass(frozen=True)
class JointRisk:
    expected_missed: Floats
    population: MissedPopulation
    detected: Floats
    undetected: Floats
    independent: Floats
    correlated: Floats
    above_target: Mask


def find_joint_risk(features: Features, group: Ints, risk: Risk) -> JointRisk:
    counted = features.counted
    missed = expected_missed(
        features.joint[counted], risk.missed[counted], features.listing.joint_extents_m()
    )
    population = MissedPopulation(features, risk.missed, risk.reliability)
    undetected = np.minimum(missed * population.mean_probability(), 1)
    detected_hazard, largest = joint_probabilities(features, group, risk.failing)
    independent = from_hazard(detected_hazard + hazard(undetected))
    return JointRisk(
        expected_missed=missed,
        population=population,
        detected=from_hazard(detected_hazard),
        undetected=undetected,
        independent=independent,
        correlated=np.maximum(largest, undetected),
        above_target=independent > risk.reliability.target(features.joint_pipe),
    )
