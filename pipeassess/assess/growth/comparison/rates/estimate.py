"""Each pit's deepening between two runs, from its own depths and from its joint's and line's.

Stated tolerances take no part in the pooling, which goes by the scatter that the pairs show. If they did,
a wider tolerance would pull a fast pit harder towards the quiet majority, and so lengthen its life.
"""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.growth.comparison.rates.population import (
    CENTRES,
    EDGES,
    PACES,
    fit_population,
    likelihood,
    sizing_noise,
)
from pipeassess.model.arrays import Floats, Ints, Mask, or_else
from pipeassess.model.parallel import blocks, in_threads

PLANNING_QUANTILE = 0.975
_FEW_PAIRS = 10
_MOST_REGRESSION = 0.6
_ROWS_AT_ONCE = 2048


@dataclass(frozen=True)
class Depths:
    """One entry for each pit, as shares of the wall."""

    now: Floats
    before: Floats  # the detection threshold for a new pit; NaN where the runs were not compared
    std: Floats  # of their difference, by the stated tolerances
    paired: Mask  # whether `before` was measured, and on this pit
    confidence: Floats  # that `before` is this pit's
    weight: Floats  # as evidence about other pits
    joint: Ints


@dataclass(frozen=True)
class Deepening:
    planned: Floats
    best: Floats
    std: Floats


def estimate_deepening(depths: Depths) -> Deepening:
    change = depths.now - depths.before
    sample = depths.paired if depths.paired.any() else depths.weight > 0
    noise = sizing_noise(change[sample], depths.weight[sample])
    # A pit outside every joint is a joint of its own.
    joint = np.where(depths.joint < 0, depths.joint.max() + np.cumsum(depths.joint < 0), depths.joint)
    of_pace = _of_pace(change, noise)
    population = fit_population(of_pace, depths.weight, joint)
    paces = population.paces_beside(of_pace, depths.weight, joint)

    unpooled = min(_FEW_PAIRS / max(depths.paired.sum(), 1), 1)
    before, own_noise = _likeliest_before(depths, noise, 1 - unpooled)
    quantile, mean, std = _posterior(paces, depths.now - before, own_noise)
    # A few pairs cannot show what is usual on a line, so each is taken at its word, plus a deviation.
    alone = np.maximum(or_else(change, float(np.mean(change[sample]))), 0) + depths.std
    planned = np.maximum(np.maximum(quantile, mean), unpooled * alone)
    return Deepening(planned, mean, np.hypot(std, unpooled * depths.std))


def _of_pace(change: Floats, noise: float) -> Floats:
    changes, which = np.unique(np.round(np.nan_to_num(change), 3), return_inverse=True)
    return (likelihood(changes, noise) @ PACES.T)[which]


def _likeliest_before(depths: Depths, noise: float, trust: float) -> tuple[Floats, float]:
    """The earlier depths with their regression to the mean undone, and the noise that then remains."""
    if not trust:
        return depths.before, noise
    old, new = depths.before[depths.weight > 0], depths.now[depths.weight > 0]
    usual, spread = old.mean(), old.var() + 1e-12
    error = np.clip(spread - np.mean((old - usual) * new), 0, noise**2 / 2)
    pull = trust * min(error / spread, _MOST_REGRESSION)
    # Limited, since a very deep call is a deep pit and not a very large error.
    before = depths.before - np.clip(pull * (depths.before - usual), -np.sqrt(error), np.sqrt(error))
    # A doubtful partner earns only part of the credit for having been deep already.
    before -= (1 - depths.confidence) * np.maximum(before - usual, 0)
    return before, float(np.sqrt(noise**2 - pull * error))


def _posterior(paces: Floats, change: Floats, noise: float) -> Floats:
    """The planning quantile, mean and deviation of each pit's deepening."""
    changes, which = np.unique(np.round(change, 3), return_inverse=True)
    of_cell = np.nan_to_num(likelihood(changes, noise), nan=1)

    def of_rows(rows: slice) -> Floats:
        chance = paces[rows] @ PACES * of_cell[which[rows]]
        below = np.cumsum(chance, axis=1)
        total, each = below[:, -1], np.arange(len(chance))
        cell = np.argmax(below >= PLANNING_QUANTILE * total[:, None], axis=1)
        past = (below[each, cell] - PLANNING_QUANTILE * total) / chance[each, cell]
        mean = chance @ CENTRES / total
        variance = chance @ CENTRES**2 / total - mean**2
        return np.stack([EDGES[cell] - past * EDGES[1], mean, np.sqrt(np.maximum(variance, 0))])

    return np.hstack(list(in_threads(of_rows, blocks(len(change), _ROWS_AT_ONCE))))
