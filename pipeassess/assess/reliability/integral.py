"""The probability of burst: first given the true depth, then integrated over it."""

from functools import reduce
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

from pipeassess.assess.reliability.models import LimitState
from pipeassess.model.arrays import Floats

LEAK_DEPTH = 0.9
GREATEST_BETA = 12.0
# Two estimates of beta that differ by more than this have not converged.
TOLERANCE = 0.03
_STEP = 0.001
_REACH = 6000  # steps either side of zero, on the scale of log(capacity / MAOP)
_TINY = 1e-300


def _log_histogram(values: Floats, weights: Floats) -> tuple[int, Floats]:
    """The distribution of log(values) on the grid: its first step, and each step's probability."""
    position = np.clip(np.log(values.ravel()) / _STEP, 1 - _REACH, _REACH - 2)
    below = np.floor(position).astype(int)
    first, upper_share = int(below.min()), position - below
    size = int(below.max()) - first + 2
    weights = weights.ravel() / weights.sum()
    lower: Any = np.bincount(below - first, weights * (1 - upper_share), size)
    return first, lower + np.bincount(below - first + 1, weights * upper_share, size)


def on_grid(table: Floats, position: Floats) -> Floats:
    """A table at fractional positions, held at its ends."""
    position = np.clip(position, 0, len(table) - 1.000001)
    below = position.astype(np.intp)
    low = table.take(below)
    return low + (position - below) * (table[1:].take(below) - low)


def beta_of(probability: Any) -> Any:
    return np.clip(-ndtri(np.clip(probability, _TINY, 1)), -7.0, GREATEST_BETA)


def agree(first: Floats, second: Floats) -> Any:
    """Whether two betas are the same for any purpose; far out in either tail, any two are."""
    return np.abs(np.clip(first, -3, 8) - np.clip(second, -3, 8)) <= TOLERANCE


class Conditional:
    """For one family of pipe, the chance of burst at a known depth. Pressures are multiples of MAOP."""

    def __init__(self, model: LimitState, family: tuple[float, ...], hydrotest: float, relief: float) -> None:
        self.model, self.family, self.relief = model, family, relief
        histograms = [self._factor_histogram(names) for names in model.factors]
        first, strength = (
            sum(first for first, _ in histograms),
            reduce(np.convolve, [shares for _, shares in histograms]),
        )
        z = np.linspace(-12, 12, 8001)
        demand = np.minimum(model.variables["pressure"].at(z), relief or np.inf)
        demand_first, shares = _log_histogram(demand, np.exp(-z * z / 2))
        grid = np.zeros(2 * _REACH + 1)
        grid[_REACH + demand_first : _REACH + demand_first + len(shares)] = shares
        exceeded = np.cumsum(grid[::-1])[::-1] - grid / 2
        self._first = -_REACH - first
        self._strength = (first + np.arange(len(strength))) * _STEP, strength
        self._exceeded = exceeded

        def averaged(of_capacity: Floats) -> Floats:
            padded = np.append(of_capacity, np.full(len(strength), of_capacity[-1]))
            return np.log(np.maximum(np.correlate(padded, strength), _TINY))

        self._tables = [averaged(exceeded)]
        if hydrotest:
            passed = np.clip(np.arange(-_REACH, _REACH + 1) - np.log(hydrotest) / _STEP + 0.5, 0, 1)
            self._tables += [averaged(exceeded * passed), averaged(passed)]
        nodes, weights = np.polynomial.hermite_e.hermegauss(7)
        diameter = model.variables.get("diameter")
        self.diameters = (
            list(zip(diameter.at(nodes), weights / weights.sum(), strict=True)) if diameter else [(1.0, 1.0)]
        )

    def _factor_histogram(self, names: tuple[str, ...]) -> tuple[int, Floats]:
        z = np.meshgrid(*[np.linspace(-10, 10, 4001 if len(names) == 1 else 241)] * len(names))
        values = {name: self.model.variables[name].at(axis) for name, axis in zip(names, z, strict=True)}
        return _log_histogram(self.model.factor(self.family, values), np.exp(-sum(axis**2 for axis in z) / 2))

    def weaker_than(self, log_factor: Any) -> Floats:
        """The chance that the random factors on capacity, together, fall short of a value."""
        steps, shares = self._strength
        return on_grid(np.append(0, np.cumsum(shares)), (log_factor - steps[0]) / _STEP + 0.5)

    def demand_above(self, log_pressure: Floats) -> Floats:
        return on_grid(self._exceeded, log_pressure / _STEP + _REACH)

    @property
    def strength_variance(self) -> float:
        """Of the logarithm of the random factors."""
        steps, shares = self._strength
        return float(shares @ steps**2 - (shares @ steps) ** 2)

    def log_shares(self, ratio: Any, slenderness: Any) -> list[Floats]:
        return [
            np.log(np.maximum(self.model.share(self.family, ratio, slenderness, size), 1e-9))
            for size, _ in self.diameters
        ]

    def at(self, margin: Any, log_shares: list[Floats]) -> list[Floats]:
        """P(burst), and after a hydrotest also P(burst and passed) and P(passed).

        `margin` is log(nominal / MAOP).
        """
        found: list[Any] = [0.0] * len(self._tables)
        for log_share, (_, weight) in zip(log_shares, self.diameters, strict=True):
            position = (margin + log_share) / _STEP - self._first
            for index, table in enumerate(self._tables):
                found[index] += weight * np.exp(on_grid(table, position))
        return found


def given_survival(integrals: list[Floats]) -> Floats:
    """A defect that could hardly have passed the test must have grown since, and gets no credit."""
    if len(integrals) == 1:
        return integrals[0]
    plain, joint, passed = integrals
    return np.where(passed > 1e-6, joint / np.maximum(passed, 1e-6), plain)


def simpson_weights(intervals: int) -> Floats:
    return np.array([1, *[4, 2] * (intervals // 2 - 1), 4, 1]) / 3


def direct_beta(
    conditional: Conditional, margin: Floats, slenderness: Floats, ratio: Floats, std: Floats
) -> Floats:
    """Beta by Simpson's rule over depth; NaN where halving the step changes it."""
    std = np.maximum(std, 1e-9)[:, None]
    low, high = (np.clip((edge - ratio[:, None]) / std, -10, 10) for edge in (0.0, LEAK_DEPTH))
    z = low + (high - low) * np.linspace(0, 1, 513)
    depth = np.clip(ratio[:, None] + std * z, 0, LEAK_DEPTH)
    chances = conditional.at(margin[:, None], conditional.log_shares(depth, slenderness[:, None]))
    estimates = []
    for stride in (1, 2):
        intervals = 512 // stride
        weights = (
            np.exp(-(z[:, ::stride] ** 2) / 2)
            / np.sqrt(2 * np.pi)
            * simpson_weights(intervals)
            * (high - low)
            / intervals
        )
        # True depths beyond either end are held at that end.
        weights[:, :1] += ndtr(low)
        weights[:, -1:] += ndtr(-high)
        estimates.append(
            beta_of(given_survival([(chance[:, ::stride] * weights).sum(axis=1) for chance in chances]))
        )
    return np.where(agree(*estimates), estimates[0], np.nan)
