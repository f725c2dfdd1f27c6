"""When to inspect the line again."""

import numpy as np

from pipeassess.assess.decision.decide import Decision
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.life import LONGEST_LIFE
from pipeassess.model.arrays import Floats


def reinspection(
    features: Features,
    decision: Decision,
    hidden_life: float,
    pof_by_year: Floats,
    target: float,
    horizon: int,
) -> tuple[float, str]:
    """The years to the earliest of several bounds, and its cause. All take the digs as done when due."""
    bounds = [(float(horizon), "the horizon")]
    left = np.where(decision.digs.of_feature < 0, decision.life, np.nan)
    if np.fmin.reduce(left, initial=LONGEST_LIFE) < LONGEST_LIFE:
        row = int(np.nanargmin(left))
        name = features.listing.anomalies["feature_id"][row].as_py()
        bounds.append(
            (float(left[row]) / 2, f"half the life of feature {name}, the shortest that no dig repairs")
        )
    bounds.append((hidden_life / 2, "half the life of a defect that the tool could have missed"))
    start, end = features.listing.extent_m
    above = pof_by_year / max((end - start) / 1000, 1) > target
    if above.any() and not above[0]:
        cause = f"the probability of failure per km passing the target of {target:g}"
        bounds.append((max(float(np.argmax(above)) - 1, 1), cause))
    return min(bounds, key=lambda bound: bound[0])
