"""When to inspect the line again, and the digs that each interval needs."""

from typing import NamedTuple

import numpy as np

from pipeassess.assess.decision.digs import count_digs
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.search import LONGEST_LIFE
from pipeassess.model.arrays import Floats, Mask

_SHORTEST_YEARS = 1.0


class Reinspection(NamedTuple):
    years: float  # from the run
    cause: str
    digs_needed: dict[int, int | None]  # by interval; None where no number of digs would do


def reinspection(
    features: Features,
    life: Floats,
    dug: Mask,
    hidden_life: float,
    screened: float,
    above_target: Mask,
    elapsed: float,
    horizon: int,
) -> Reinspection:
    """The earliest of several bounds, with the digs done when due.

    Lives count from the run. `above_target` is for each year from the date of the verdict.
    """
    bounds = [(float(horizon), "the horizon")]
    left = np.where(dug, np.nan, life)
    if np.fmin.reduce(left, initial=LONGEST_LIFE) < LONGEST_LIFE:
        row = int(np.nanargmin(left))
        name = features.listing.anomalies["feature_id"][row].as_py()
        bounds.append(
            (float(left[row]) / 2, f"half the life of feature {name}, the shortest that no dig repairs")
        )
    bounds.append((hidden_life / 2, "half the life of a defect that the tool could have missed"))
    failing = "growing to fail" if screened else "under review for"
    bounds.append((screened, f"a feature {failing} the collapse or groove screen"))
    if above_target.any():
        year = int(np.argmax(above_target))
        cause = "passing its target" if year else "which is above its target already"
        # Once the target is passed, the year in which that happened is no longer known.
        years = np.floor(elapsed + year) if year else _SHORTEST_YEARS
        bounds.append((float(years), f"the probability of failure per km, {cause}"))
    years, cause = min(bounds, key=lambda bound: bound[0])
    anyway = (dug & ~(life <= elapsed + horizon)) | (life <= elapsed)
    needed = {
        interval: count_digs(features, anyway | (life < 2 * interval))
        if 2 * interval <= hidden_life
        else None
        for interval in range(int(elapsed) + 1, horizon + 1)
    }
    return Reinspection(years, cause, needed)
