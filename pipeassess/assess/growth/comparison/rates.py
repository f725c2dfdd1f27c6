"""Growth rates from pairs of noisy depths."""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from pipeassess.model.arrays import Floats, Ints, Mask

SIGNIFICANT_Z = 1.645
_FALSE_DISCOVERY_RATE = 0.05
_SLOWEST_MM_YR = 0.01


@dataclass(frozen=True)
class Rates:
    rate: Floats
    std: Floats
    line_mean: float
    line_error: float
    floor: float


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


def shrink(raw: Floats, variance: Floats, joint: Ints, joints: JointGrowth) -> Rates:
    """Empirical Bayes in two steps: joints towards the line, then features towards their joint.

    A feature with no measured rate (NaN) takes its joint's.
    """
    known = ~np.isnan(raw)
    line_mean = float(raw[known].mean())
    line_error = float(np.sqrt(max(variance[known].mean(), raw[known].var()) / known.sum()))
    seen = joints.pairs > 0
    own = np.append(np.where(seen, joints.mean, line_mean), line_mean)
    freedom = known.sum() - seen.sum()
    scatter = ((raw - own[joint])[known] ** 2).sum() / freedom if freedom > 0 else 0.0
    # Rates always differ somewhat, even where noise hides it.
    within = max(scatter - variance[known].mean(), (line_mean / 4) ** 2, _SLOWEST_MM_YR**2)
    noise = np.append(np.where(seen, joints.error**2 + within / np.maximum(joints.pairs, 1), np.inf), np.inf)
    excess = ((own - line_mean) ** 2 - noise)[:-1][seen]
    between = max(
        float(np.average(excess, weights=1 / noise[:-1][seen])) if seen.any() else 0.0, (line_mean / 4) ** 2
    )
    trust = between / (between + noise)
    local, local_variance = (
        (line_mean + trust * (own - line_mean))[joint],
        ((1 - trust) * (between + line_error**2))[joint],
    )

    weight = np.where(known, within / (within + variance), 0)
    rate = local + weight * (np.nan_to_num(raw) - local)
    std = np.sqrt((1 - weight) * within + (1 - weight) ** 2 * local_variance)
    # A lone fast pit is not averaged away: it keeps what two deviations of noise cannot explain.
    rate = np.fmax(rate, raw - 2 * np.sqrt(variance))
    floor = max(line_mean / 4, min(SIGNIFICANT_Z * line_error, abs(line_mean) + line_error), _SLOWEST_MM_YR)
    return Rates(np.maximum(rate, floor), std, line_mean, line_error, floor)
