"""What the pressures that a defect has held say about its strength.

Pressures and capacities are on the scale of log(pressure / MAOP).
"""

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import log_ndtr, ndtri_exp

from pipeassess.assess.reliability.integral import Conditional, on_grid
from pipeassess.assess.reliability.variables import GUMBEL_SCALE
from pipeassess.model.arrays import Floats

_STEP = 0.005
# Nominal capacities, and the least true capacity that a survivor can have.
_CAPACITIES, _FLOORS = np.arange(-600, 601) * _STEP, np.arange(-200, 401) * _STEP
# On Gumbel's scale, -log(-log(probability)), the highest of n peaks is one peak moved up by log(n).
_RANK_STEP = 0.05
_RANKS = np.arange(-60, 240) * _RANK_STEP
_PAST_PEAKS = np.polynomial.hermite_e.hermegauss(4)


def given_pressures_held(
    conditional: Conditional, capacity: Floats, capacity_later: Floats, held: Floats, year: int
) -> tuple[Floats, Floats]:
    """P(held them all) and P(held them all and bursts in the year), at a known depth.

    They are `held`, a multiple of the MAOP, today, and the peak of each year since. An old pressure says less
    by the capacity that has been lost since.
    """
    loss = np.maximum(capacity - capacity_later, 1e-12)
    proved = np.log(np.maximum(held, 1e-9)) - year * loss
    holds: Any = 0.0
    bursts: Any = 0.0
    for peak, weight in _highest_peak(conditional, loss, year):
        floor = np.maximum(proved, peak)
        holds += weight * (1 - conditional.weaker_than(floor - capacity))
        bursts += weight * _bursts_above(conditional, capacity_later, floor - loss)
    return holds, bursts


def _highest_peak(conditional: Conditional, loss: Floats, years: int) -> list[tuple[Any, float]]:
    """A few values of the highest past peak, with their weights."""
    if not years:
        return [(-np.inf, 1.0)]
    pressure, (nodes, weights) = conditional.model.variables["pressure"], _PAST_PEAKS
    peaks = np.log(np.minimum(pressure.at(ndtri_exp(-np.exp(-_RANKS))), conditional.relief or np.inf))
    fading = loss / max(GUMBEL_SCALE * pressure.cov, 1e-6)
    shift = np.log(np.expm1(-years * fading) / np.expm1(-fading)) - _RANKS[0]
    return [
        (on_grid(peaks, (shift - np.log(-log_ndtr(node))) / _RANK_STEP), weight)
        for node, weight in zip(nodes, weights / weights.sum(), strict=True)
    ]


@lru_cache(maxsize=8)
def _table(conditional: Conditional) -> Floats:
    """By nominal capacity and floor: the chance that the true capacity is between floor and demand."""
    factors = _FLOORS[0] - _CAPACITIES[-1] + np.arange(len(_CAPACITIES) + len(_FLOORS)) * _STEP
    below, exceeded = conditional.weaker_than(factors), conditional.demand_above(_FLOORS + _STEP / 2)
    cells = sliding_window_view(np.diff(below), len(_FLOORS))[::-1] * exceeded
    # The lowest floor stands for no floor at all.
    cells[:, 0] += below[len(_CAPACITIES) - 1 :: -1]
    return np.cumsum(cells[:, ::-1], axis=1)[:, ::-1].ravel()


def _bursts_above(conditional: Conditional, capacity: Floats, floor: Floats) -> Floats:
    row, column = (
        np.clip((values - axis[0]) / _STEP, 0, len(axis) - 1.001)
        for values, axis in ((capacity, _CAPACITIES), (floor, _FLOORS))
    )
    start = np.floor(row) * len(_FLOORS) + column
    upper, lower = (on_grid(_table(conditional), position) for position in (start, start + len(_FLOORS)))
    return upper + (row - np.floor(row)) * (lower - upper)
