"""Each feature's probabilities of failure and of detection."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.features.feature import Features
from pipeassess.assess.reliability.detection import detection_probability
from pipeassess.assess.reliability.probability import Reliability, either, leak_probability
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.flags import flags_where


@dataclass(frozen=True)
class Risk:
    """By feature, with NaN for those that are not rated."""

    reliability: Reliability
    pod: Floats
    missed: Floats
    burst: Floats
    leak: Floats
    failing: Floats
    flags: Ints


def find_risk(
    reliability: Reliability, features: Features, geometry: Geometry, strength: Strength, seen: Defects
) -> Risk:
    """`seen` are the defects as they were at the run, before any growth."""
    defects, rated = features.assessed, features.rated
    burst = worse_burst(reliability, geometry.shaped(defects), strength.combination, strength.in_combination)
    leak = leak_probability(geometry.through(defects))
    burst[~rated] = leak[~rated] = np.nan
    failing = either(burst, leak)
    marks = {"above_target_pof": failing > reliability.target(defects)}
    if (unknown := rated & np.isnan(burst)).any():
        lacks_strength = np.isnan(reliability.margin(defects))
        marks |= {
            "pof_needs_strength": unknown & lacks_strength,
            "pof_not_converged": unknown & ~lacks_strength,
        }
    pod = detection_probability(seen, reliability.settings)
    return Risk(reliability, pod, (1 - pod) / pod, burst, leak, failing, flags_where(len(features), **marks))


def worse_burst(
    reliability: Reliability, alone: Defects, combination: Defects, in_combination: Ints, tested: bool = True
) -> Floats:
    """Of each feature and its governing combination."""
    burst = reliability.burst(alone, tested)
    burst[in_combination] = np.maximum(burst[in_combination], reliability.burst(combination, tested))
    return burst
