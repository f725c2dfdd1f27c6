"""Each joint's probability of failure, from what was found and what was probably missed."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.reliability.detection import expected_missed
from pipeassess.assess.reliability.events import Events
from pipeassess.assess.reliability.missed import MissedPopulation, missed_population
from pipeassess.assess.reliability.probability import from_hazard, hazard
from pipeassess.assess.reliability.risk import Risk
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
    population = missed_population(features, risk.missed, missed)
    undetected = population.by_joint(risk.reliability)
    detected_hazard, largest = _detected(features, group, risk.failing)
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


def _detected(features: Features, group: Ints, failing: Floats) -> tuple[Floats, Floats]:
    """Each joint's total hazard from detected features, and its largest single probability."""
    count = features.listing.joints.num_rows
    events = Events.of(features.counted & (features.joint >= 0), group, features.joint)
    worst, joint = events.worst(failing), np.zeros(events.count, np.intp)
    joint[events.event] = features.joint[events.rows]
    largest = np.zeros(count)
    with np.errstate(invalid="ignore"):
        np.maximum.at(largest, joint, worst)
    return np.bincount(joint, hazard(worst), count).astype(float), largest
