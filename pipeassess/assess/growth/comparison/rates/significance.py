"""Which joints grew by more than sizing noise explains."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from pipeassess.model.arrays import Floats, Ints, Mask

SIGNIFICANT_Z = 1.645
_FALSE_DISCOVERY_RATE = 0.05


@dataclass(frozen=True)
class JointGrowth:
    pairs: Ints
    mean: Floats
    error: Floats
    significant: Mask


def joint_growth(raw: Floats, variance: Floats, joint: Ints, joint_count: int) -> JointGrowth:
    """Each joint's mean rate, with significance by Benjamini-Hochberg, since many joints are tested."""
    known = ~np.isnan(raw) & (joint >= 0)
    pairs = np.bincount(joint[known], minlength=joint_count)
    count = np.where(pairs, pairs, np.nan)
    mean = np.bincount(joint[known], raw[known], joint_count) / count
    error = np.sqrt(np.bincount(joint[known], variance[known], joint_count)) / count
    chance = ndtr(-mean / error)
    ordered = np.sort(chance[pairs > 0])
    passing = ordered[
        ordered <= _FALSE_DISCOVERY_RATE * np.arange(1, len(ordered) + 1) / max(len(ordered), 1)
    ]
    return JointGrowth(pairs, mean, error, chance <= passing.max(initial=-1))
