"""Probabilities of failure, from features up to joints and the line."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.reliability.detection import detection_probability
from pipeassess.assess.reliability.probability import Reliability, either, hazard, leak_probability
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Floats, Ints, Mask, factorize
from pipeassess.model.flags import flags_where
from pipeassess.model.settings.fields import Settings


@dataclass(frozen=True)
class Risk:
    """By feature, with NaN for those that are not rated."""

    reliability: Reliability
    pod: Floats
    missed: Floats
    burst: Floats
    leak: Floats
    flags: Ints

    @property
    def failing(self) -> Floats:
        return either(self.burst, self.leak)


def find_risk(reliability: Reliability, features: Features, strength: Strength) -> Risk:
    defects, rated = features.assessed, features.rated
    burst, leak = (
        np.where(rated, chance, np.nan)
        for chance in feature_probabilities(reliability, defects, strength, tested=True)
    )
    marks = {"above_target_pof": either(burst, leak) > reliability.target(defects)}
    if (unknown := rated & np.isnan(burst)).any():
        lacks_strength = np.isnan(reliability.margin(defects))
        marks |= {
            "pof_needs_strength": unknown & lacks_strength,
            "pof_not_converged": unknown & ~lacks_strength,
        }
    pod = detection_probability(defects, reliability.settings)
    return Risk(reliability, pod, (1 - pod) / pod, burst, leak, flags_where(len(features), **marks))


def feature_probabilities(
    reliability: Reliability, defects: Defects, strength: Strength, tested: bool
) -> tuple[Floats, Floats]:
    """Burst, as the worse of the feature and its governing combination, and leak."""
    burst = reliability.burst(defects, tested)
    burst[strength.in_combination] = np.maximum(
        burst[strength.in_combination], reliability.burst(strength.combination, tested)
    )
    return burst, leak_probability(defects)


@dataclass(frozen=True)
class Events:
    """Independent chances of failure: a group of interacting features counts once, at its worst member."""

    rows: Ints
    event: Ints
    count: int

    @classmethod
    def of(cls, counted: Mask, group: Ints, *also_by: Ints) -> "Events":
        rows = np.flatnonzero(counted)
        grouped = group[rows] >= 0
        example, codes = factorize(*(column[rows[grouped]] for column in (group, *also_by)))
        event = np.cumsum(~grouped) - 1 + len(example)
        event[grouped] = codes
        return cls(rows, event, len(example) + int((~grouped).sum()))

    def worst(self, values: Floats | Ints) -> Floats:
        """NaN where a member has no probability, so that no total hides it."""
        found = np.full(self.count, -np.inf)
        with np.errstate(invalid="ignore"):
            np.maximum.at(found, self.event, values[self.rows].astype(float))
        return found


@dataclass(frozen=True)
class MissedPopulation:
    """The features that the tool missed: like those it found, weighted by how many each stands for."""

    features: Features
    missed: Floats
    reliability: Reliability

    @cached_property
    def _classes(self) -> tuple[Floats, Floats, Floats, Floats]:
        """The weight, depth, length and deviation of each narrow class of size."""
        rows = np.flatnonzero(self.features.counted & (self.missed > 0))
        found, weight = self.features.defects.take(rows), self.missed[rows]
        sizes = np.round(found.ratio * 100).astype(int) * 1000 + np.round(np.log(found.length_mm) * 4).astype(
            int
        )
        codes = factorize(sizes)[1]
        total = np.bincount(codes, weight)
        ratio, length, std = (
            np.bincount(codes, weight * values) / total
            for values in (found.ratio, found.length_mm, found.std)
        )
        return total / total.sum(), ratio, length, std

    def mean_probability(self, growth: Growth | None = None, years: float = 0.0) -> Floats:
        """The chance that one missed feature fails, in each joint's own pipe."""
        pipe, count = self.features.joint_pipe, self.features.listing.joints.num_rows
        weight, ratio, length, std = self._classes
        # Measured walls differ from joint to joint; rounding down to 0.1 mm keeps the kinds of pipe few.
        pipe = (
            pipe.but(wall_mm=np.floor(pipe.wall_mm * 10 + 1e-6) / 10)
            if len(np.unique(pipe.wall_mm)) > 20
            else pipe
        )
        example, kind = factorize(
            np.zeros(count), *(np.nan_to_num(v) for v in vars(pipe).values() if np.ndim(v))
        )
        size = np.tile(np.arange(len(weight)), len(example))
        missed = pipe.take(np.repeat(example, len(weight))).but(
            ratio=ratio[size], length_mm=length[size], width_mm=length[size], std=std[size]
        )
        missed = growth.after(missed, years) if growth else missed
        failing = either(self.reliability.burst(missed, tested=not years), leak_probability(missed))
        return (failing.reshape(len(example), len(weight)) @ weight)[kind]


def joint_probabilities(features: Features, group: Ints, failing: Floats) -> tuple[Floats, Floats]:
    """Each joint's total hazard from detected features, and its largest single probability."""
    count = features.listing.joints.num_rows
    events = Events.of(features.counted & (features.joint >= 0), group, features.joint)
    worst, joint = events.worst(failing), events.worst(features.joint).astype(int)
    largest = np.zeros(count)
    with np.errstate(invalid="ignore"):
        np.maximum.at(largest, joint, worst)
    return np.bincount(joint, hazard(worst), count).astype(float), largest


def typical_growth(features: Features, growth: Growth, settings: Settings) -> Growth:
    """For features that were not found: the mean of those that were, else the given rate."""
    rows = np.flatnonzero(features.counted & (growth.rate > 0))
    if not len(rows):
        return Growth(growth.basis, settings.growth_rate_mm_yr or 0.0, settings.growth_std_mm_yr or 0.0)
    return Growth(growth.basis, float(growth.rate[rows].mean()), float(growth.std[rows].mean()))
