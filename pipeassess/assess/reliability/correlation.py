"""The line's probability with the correlation of failure modes, which lies between the two series bounds."""

import numpy as np
from scipy.special import log_ndtr

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.reliability.integral import LEAK_DEPTH, beta_of
from pipeassess.assess.reliability.probability import Reliability, from_hazard
from pipeassess.model.arrays import Floats

_SHARED = np.linspace(-9, 9, 145)


def mode_correlation(reliability: Reliability, defects: Defects) -> Floats:
    """Vs^2/(Vr^2 + Vs^2), from Bea's POP report. The scatter Vr of capacity includes that of sizing."""
    count = len(defects.ratio)
    capacity = np.full(count, np.nan)
    for lattice, rows in reliability.families(defects, np.ones(count, bool)):
        these, conditional = defects.take(rows), lattice.conditional
        shallow, deep = (
            np.mean(
                conditional.log_shares(np.clip(ratio, 0, LEAK_DEPTH), these.length_mm / these.shell_mm), 0
            )
            for ratio in (these.ratio - these.std, these.ratio + these.std)
        )
        capacity[rows] = conditional.strength_variance + ((shallow - deep) / 2) ** 2
    # A relief valve cuts off the very peaks that the features would share.
    demand = 0.0 if reliability.settings.relief_mpa else reliability.model.variables["pressure"].cov ** 2
    return np.minimum(demand / np.maximum(capacity + demand, 1e-12), 0.99)


def any_burst(burst: Floats, correlation: Floats) -> float:
    """Of events that are independent once the pressure that they share is known."""
    weights = np.exp(-(_SHARED**2) / 2)
    reserve = (beta_of(burst) - np.outer(_SHARED, np.sqrt(correlation))) / np.sqrt(1 - correlation)
    return float(from_hazard(-log_ndtr(reserve).sum(axis=1)) @ weights / weights.sum())
