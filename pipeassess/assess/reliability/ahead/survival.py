"""The chance that a defect fails within a year, given that it has survived until then."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.reliability.ahead.held import given_pressures_held
from pipeassess.assess.reliability.integral import LEAK_DEPTH, Conditional
from pipeassess.assess.reliability.probability import Reliability, leak_probability
from pipeassess.model.arrays import Floats
from pipeassess.model.parallel import blocks

# Survival less likely than this contradicts the listing, and earns no credit.
_CREDIBLE = 1e-3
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


def failing_within_year(reliability: Reliability, exposure: Exposure, year: int) -> Floats:
    """`year` counts from today."""
    return _given(reliability, exposure, reliability.held_mpa, year)


def _given(reliability: Reliability, exposure: Exposure, held_mpa: float, year: int) -> Floats:
    count = len(exposure.shape.ratio)
    now, later = (
        np.broadcast_to(reliability.margin(one), count) for one in (exposure.shape, exposure.shape_later)
    )
    held = np.broadcast_to(held_mpa / exposure.shape.maop_mpa, count)
    failed, survived = np.full((2, count), np.nan)
    for lattice, family in reliability.families(exposure.shape, ~np.isnan(now + exposure.shape.ratio)):
        members = np.arange(count)[family]
        for rows in (members[part] for part in blocks(len(members), 256)):
            column = rows[:, None]
            failed[rows], survived[rows] = _integrate(
                lattice.conditional, exposure.take(column), now[column], later[column], held[column], year
            )
    chance = np.minimum(failed / np.maximum(survived, _CREDIBLE), 1)
    doubted = np.flatnonzero(survived < _CREDIBLE)
    chance[doubted] = 1
    if len(doubted) and (held_mpa or year):
        chance[doubted] = _given(reliability, exposure.take(doubted), 0.0, 0)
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
    conditional: Conditional,
    exposure: Exposure,
    margin: Floats,
    margin_later: Floats,
    held: Floats,
    year: int,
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
    if year or held.any():
        holds, bursts = np.zeros((2, *z.shape))
        shares = conditional.log_shares(ratio, shape.length_mm / shape.shell_mm)
        for share, share_later, (_, weight) in zip(shares, shares_later, conditional.diameters, strict=True):
            found = given_pressures_held(conditional, margin + share, margin_later + share_later, held, year)
            holds, bursts = holds + weight * found[0], bursts + weight * found[1]
    else:
        holds, bursts = np.ones(z.shape), conditional.at(margin_later, shares_later)[0]
    fails = np.where(np.arange(z.shape[1]) <= len(_SOUND[0]), bursts, holds)
    survived = (holds * weights).sum(axis=1)
    # Holding a pressure proves a long defect shallow, which must not make it look safer than a short one.
    leaks_anyway = leaking[1].sum(axis=1) / np.maximum(weights.sum(axis=1), 1e-300)
    return np.maximum((fails * weights).sum(axis=1), leaks_anyway * survived), survived
