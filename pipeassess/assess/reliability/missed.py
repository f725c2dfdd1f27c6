"""The features that the tool missed: like those it found, weighted by how many each stands for."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.criteria.defects import Defects, rows_of
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.reliability.probability import Reliability, either, leak_probability
from pipeassess.model.arrays import Floats, Ints, factorize
from pipeassess.model.settings.fields import Settings


@dataclass(frozen=True)
class MissedPopulation:
    defects: Defects  # each narrow class of size, in each kind of pipe
    shares: Floats  # of the classes
    kind: Ints  # of each joint's pipe
    expected: Floats  # by joint

    @property
    def counts(self) -> Floats:
        """How many of each of `defects` the line holds."""
        return np.outer(np.bincount(self.kind, self.expected), self.shares).ravel()

    def by_joint(self, reliability: Reliability, growth: Growth | None = None, years: float = 0.0) -> Floats:
        """The chance that a missed feature fails."""
        defects = growth.after(self.defects, years) if growth else self.defects
        failing = either(reliability.burst(defects, tested=not years), leak_probability(defects))
        mean = failing.reshape(self.kind.max() + 1, len(self.shares)) @ self.shares
        return np.minimum(self.expected * mean[self.kind], 1)


def missed_population(features: Features, missed: Floats, expected: Floats) -> MissedPopulation:
    """`missed` is how many each feature stands for, and `expected` how many each joint holds."""
    rows, found = np.flatnonzero(features.counted & (missed > 0)), features.defects
    weight = missed[rows]
    ratio, length, std = (rows_of(values, rows) for values in (found.ratio, found.length_mm, found.std))
    codes = factorize((np.rint(ratio * 100) * 1000 + np.rint(np.log(length) * 4)).astype(np.int32))[1]
    total = np.bincount(codes, weight)
    ratio, length, std = (np.bincount(codes, weight * values) / total for values in (ratio, length, std))
    pipe = features.joint_pipe
    # Measured walls differ from joint to joint; rounding down to 0.1 mm keeps the kinds of pipe few.
    if len(np.unique(pipe.wall_mm)) > 20:
        pipe = pipe.but(wall_mm=np.floor(pipe.wall_mm * 10 + 1e-6) / 10)
    example, kind = factorize(
        np.zeros(len(expected)), *(np.nan_to_num(v) for v in vars(pipe).values() if np.ndim(v))
    )
    size = np.tile(np.arange(len(total)), len(example))
    defects = pipe.take(np.repeat(example, len(total))).but(
        ratio=ratio[size], length_mm=length[size], width_mm=length[size], std=std[size]
    )
    return MissedPopulation(defects, total / total.sum(), kind, expected)


def typical_growth(features: Features, growth: Growth, settings: Settings) -> Growth:
    """For features that were not found: the mean of those that were, else the given rate."""
    rows = np.flatnonzero(features.counted & (growth.rate > 0))
    rate, std = (
        (float(growth.rate[rows].mean()), float(growth.std[rows].mean()))
        if len(rows)
        else (settings.growth_rate_mm_yr or 0.0, settings.growth_std_mm_yr or 0.0)
    )
    return Growth(
        growth.basis, rate, std, length_rate=settings.length_growth_mm_yr or 0.0, elapsed=growth.elapsed
    )
