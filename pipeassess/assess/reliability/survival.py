"""The chance that a defect fails within a year, given that it has not leaked and has held a pressure."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtr

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.reliability.integral import LEAK_DEPTH, Conditional
from pipeassess.assess.reliability.probability import Reliability, leak_probability
from pipeassess.model.arrays import Floats
from pipeassess.model.parallel import blocks

# Survival less likely than this contradicts the listing, and earns no credit.
_CREDIBLE = 1e-3
_STEP = 0.005
# On the scale of log(pressure / MAOP): nominal capacities, and the least that a survivor can have.
_CAPACITIES, _FLOORS = np.arange(-600, 601) * _STEP, np.arange(-200, 401) * _STEP
_SOUND, _LEAKING = (np.polynomial.legendre.leggauss(count) for count in (40, 8))


@dataclass(frozen=True)
class Exposure:
    """Defects at the start and the end of a year: the shapes that can burst, and the depths that can leak."""

    shape: Defects
    shape_later: Defects
    depth: Defects
    depth_later: Defects

    def take(self, rows: Any) -> "Exposure":
        return Exposure(*(defects.take(rows) for defects in vars(self).values()))

    def at(self, share_of_maop: float) -> "Exposure":
        return Exposure(*(one.but(maop_mpa=one.maop_mpa * share_of_maop) for one in vars(self).values()))

    def rough(self, burst_later: Floats) -> Floats:
        """A cheap figure to rank by, which is above the true one wherever both are small."""
        if self.depth_later is self.depth:
            return burst_later + (self.depth.ratio > LEAK_DEPTH)
        leaked = leak_probability(self.depth)
        return np.minimum(burst_later + leak_probability(self.depth_later) - leaked * (leaked < 0.01), 1)


def failing_within_year(reliability: Reliability, exposure: Exposure, held_mpa: Any) -> Floats:
    """`held_mpa` is 0 where no pressure is known to have been held."""
    count = len(exposure.shape.ratio)
    margins = [np.broadcast_to(reliability.margin(one), count) for one in (exposure.shape, exposure.shape_later)]
    held = np.broadcast_to(held_mpa / exposure.shape.maop_mpa, count)
    failed, survived = np.full((2, count), np.nan)
    for lattice, family in reliability.families(exposure.shape, ~np.isnan(margins[0] + exposure.shape.ratio)):
        members = np.arange(count)[family]
        for rows in (members[part] for part in blocks(len(members), 512)):
            column = rows[:, None]
            failed[rows], survived[rows] = _integrate(
                lattice.conditional, exposure.take(column), *(v[column] for v in (*margins, held))
            )
    chance = np.minimum(failed / np.maximum(survived, _CREDIBLE), 1)
    doubted = np.flatnonzero(survived < _CREDIBLE)
    chance[doubted] = 1
    if len(doubted) and np.any(held_mpa):
        chance[doubted] = failing_within_year(reliability, exposure.take(doubted), 0.0)
    # Growth stops at the whole wall, which must not pass for a defect that no longer grows.
    return np.where(exposure.depth_later.ratio >= 1, 1, chance)


def _growth(now: Defects, later: Defects) -> tuple[Any, Any]:
    return np.maximum(later.ratio - now.ratio, 0), np.maximum(later.std - now.std, 0)


def _panel(low: Floats, high: Floats, rule: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
    """Standard normal values between two limits, with weights that add up to the chance of lying there."""
    z = low + (high - low) * (rule[0] + 1) / 2
    weights = rule[1] * np.exp(-z * z / 2)
    return z, weights * (ndtr(-low) - ndtr(-high)) / weights.sum(axis=1, keepdims=True)


def _integrate(
    conditional: Conditional, exposure: Exposure, margin: Floats, margin_later: Floats, held: Floats
) -> tuple[Floats, Floats]:
    """P(survived and fails) and P(survived), over the standard normal error z of depth.

    A year adds the mean growth, and z times the widening of the deviation. There z counts as at least 1, or
    survival would prove a deep defect slow and make it look better than a shallower one.
    """
    shape, later, depth = exposure.shape, exposure.shape_later, exposure.depth
    std, (deeper, wider) = np.maximum(depth.std, 1e-9), _growth(depth, exposure.depth_later)
    left = LEAK_DEPTH - depth.ratio
    lowest = np.maximum(-np.maximum(depth.ratio / std, shape.ratio / np.maximum(shape.std, 1e-9)), -5)
    leaked = np.clip(left / std, lowest, 10)
    leaks = np.clip(np.minimum((left - deeper - wider) / std, (left - deeper) / (std + wider)), lowest, 10)
    sound, leaking = _panel(lowest, leaks, _SOUND), _panel(leaks, leaked, _LEAKING)
    z, weights = np.hstack([lowest, sound[0], leaking[0]]), np.hstack([ndtr(lowest), sound[1], leaking[1]])

    deeper, wider = _growth(shape, later)
    ratio = np.clip(shape.ratio + shape.std * z, 0, LEAK_DEPTH)
    ratio_later = np.minimum(ratio + deeper + wider * np.maximum(z, 1), LEAK_DEPTH)
    shares_later = conditional.log_shares(ratio_later, later.length_mm / later.shell_mm)
    if held.any():
        holds, bursts = np.zeros((2, *z.shape))
        shares = conditional.log_shares(ratio, shape.length_mm / shape.shell_mm)
        for share, share_later, (_, weight) in zip(shares, shares_later, conditional.diameters, strict=True):
            least_factor, capacity = np.log(held) - margin - share, margin_later + share_later
            holds += weight * (1 - conditional.weaker_than(least_factor))
            bursts += weight * _bursts_above(conditional, capacity, capacity + least_factor)
    else:
        holds, bursts = np.ones(z.shape), conditional.at(margin_later, shares_later)[0]
    fails = np.where(np.arange(z.shape[1]) <= len(_SOUND[0]), bursts, holds)
    return (fails * weights).sum(axis=1), (holds * weights).sum(axis=1)


@lru_cache(maxsize=8)
def _table(conditional: Conditional) -> Floats:
    """By nominal capacity and floor: the chance that the true capacity lies between the floor and the demand."""
    factors = _FLOORS[0] - _CAPACITIES[-1] + np.arange(len(_CAPACITIES) + len(_FLOORS)) * _STEP
    below = conditional.weaker_than(factors)
    cells = sliding_window_view(np.diff(below), len(_FLOORS))[::-1] * conditional.demand_above(_FLOORS + _STEP / 2)
    # The lowest floor stands for no floor at all.
    cells[:, 0] += below[len(_CAPACITIES) - 1 :: -1]
    return np.cumsum(cells[:, ::-1], axis=1)[:, ::-1].ravel()


def _bursts_above(conditional: Conditional, capacity: Floats, floor: Floats) -> Floats:
    row, column = (
        np.clip((values - axis[0]) / _STEP, 0, len(axis) - 1.001)
        for values, axis in ((capacity, _CAPACITIES), (floor, _FLOORS))
    )
    table, node = _table(conditional), row.astype(np.intp) * len(_FLOORS) + column.astype(np.intp)
    across, down = column - np.floor(column), row - np.floor(row)
    upper, lower = (table[at] + across * (table[at + 1] - table[at]) for at in (node, node + len(_FLOORS)))
    return upper + down * (lower - upper)
