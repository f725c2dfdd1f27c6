"""Paired depths to the growth that drives remaining life."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.matching import SPLIT
from pipeassess.assess.growth.comparison.pairing import Pairing
from pipeassess.assess.growth.comparison.rates.estimate import (
    PLANNING_QUANTILE,
    Deepening,
    Depths,
    estimate_deepening,
)
from pipeassess.assess.growth.comparison.rates.significance import SIGNIFICANT_Z, JointGrowth, joint_growth
from pipeassess.assess.growth.deepening import Growth
from pipeassess.model.arrays import Floats, Mask, or_else, pick
from pipeassess.model.flags import Kind
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings

_SLOWEST_MM_YR = 0.01
_FEWEST_STATIC_PAIRS = 10
# A new pit's growth is only a bound, and it may have been missed before.
_NEW_PIT_WEIGHT = 0.5


@dataclass(frozen=True)
class MeasuredGrowth:
    raw: Floats  # mm/yr, NaN where nothing was measured
    raw_std: Floats
    bias: float
    joints: JointGrowth
    growth: Growth
    line_mean: float | None  # None where there is no corrosion
    line_error: float | None

    @property
    def significant(self) -> Mask:
        return self.raw > SIGNIFICANT_Z * self.raw_std


def measure_growth(
    old: Features,
    new: Features,
    pairing: Pairing,
    years: float,
    threshold: float,
    settings: Settings,
    notes: Notes,
) -> MeasuredGrowth:
    """`threshold` is the previous run's detection threshold."""
    now, before = new.defects.ratio, pick(old.defects.ratio, pairing.previous_row)
    # "Less than 40 %" says nothing of how shallow the feature was.
    bounded = np.append(old.has("size_upper_bound"), False)[pairing.previous_row]
    before = np.where(bounded, np.minimum(before, threshold), before)
    is_split = np.append(pairing.matches.relation == SPLIT, False)[pairing.lead]
    # A pit inside an old cluster says nothing about growth unless it is now the deeper.
    deepening = np.where(is_split & (now <= before), np.nan, now - before)
    grows, bias = (new.kind == Kind.CORROSION) & new.rated, _depth_bias(deepening, new, settings, notes)
    old_std = or_else(
        pick(old.each(old.defects.std), pairing.previous_row), np.max(old.defects.std, initial=0)
    )
    std, per_year = np.maximum(np.hypot(new.defects.std, old_std), 1e-4), new.defects.wall_mm / years
    raw, raw_std = np.where(grows, (deepening - bias) * per_year, np.nan), std * per_year
    joints = joint_growth(raw, raw_std**2, new.joint, new.listing.joints.num_rows)

    before = np.where(is_split, np.minimum(before + bias, now), before + bias)
    before = np.where(pairing.is_new, np.minimum(threshold, now), before)
    paired = ~np.isnan(raw) & ~is_split
    confidence = or_else(pick(pairing.matches.confidence, pairing.lead), 1)
    weight = np.where(pairing.is_new, _NEW_PIT_WEIGHT, paired * confidence)
    if not (weight[grows] > 0).any():
        before, weight = or_else(before, np.minimum(threshold, now)), np.full(len(new), _NEW_PIT_WEIGHT)
    found, line_mean, line_error = np.zeros((3, len(new))), None, None
    if grows.any():
        depths = Depths(
            *(values[grows] for values in (now, before, std, paired, confidence, weight, new.joint))
        )
        own = (_as_measured if settings.growth_basis == "measured" else estimate_deepening)(depths)
        found[:, grows] = own.planned, own.best, own.std
        line_mean, line_error = _line_rate(
            raw, np.where(grows, (now - before) * per_year, np.nan), raw_std, notes
        )
    growth = _growth(new, found * per_year, settings, notes)
    return MeasuredGrowth(raw, raw_std, bias, joints, growth, line_mean, line_error)


def _as_measured(depths: Depths) -> Deepening:
    change = depths.now - depths.before
    filled = or_else(change, float(np.nanmean(change)))
    return Deepening(filled, filled, depths.std)


def _line_rate(raw: Floats, from_threshold: Floats, std: Floats, notes: Notes) -> tuple[float, float]:
    """The mean rate and its standard error."""
    if np.isnan(raw).all():
        notes.warn(
            "No corrosion was matched between the runs, so rates rest on the detection threshold alone."
        )
        raw = from_threshold
    known = ~np.isnan(raw)
    mean, error = raw[known].mean(), np.sqrt(max((std[known] ** 2).mean(), raw[known].var()) / known.sum())
    if mean < -SIGNIFICANT_Z * error:
        notes.warn(
            "On average the matched features seem to shrink, "
            "so the runs differ in sizing and growth may be hidden; see --remove-depth-bias."
        )
    return float(mean), float(error)


def _growth(new: Features, rates: Floats, settings: Settings, notes: Notes) -> Growth:
    """`rates` holds the planning rates, the best estimates and their deviations."""
    notes.assume(
        "Growth is planned on plain pit-to-pit rates, sizing noise and all."
        if settings.growth_basis == "measured"
        else f"Growth is planned on the upper {PLANNING_QUANTILE * 100:g} % bound of each pit's rate."
    )
    if settings.growth_rate_mm_yr is not None:
        notes.assume("With a previous run, growth_rate is the least rate that any corrosion takes.")
    if settings.installed or settings.soil:
        notes.warn("Growth is measured from the previous run, so installed and soil are not used.")
    corrosion, basis = new.kind == Kind.CORROSION, "measured between runs"
    planned, best = corrosion * np.maximum(rates[:2], max(settings.growth_rate_mm_yr or 0, _SLOWEST_MM_YR))
    given_std = corrosion * (settings.growth_std_mm_yr or 0.0)
    # The planning rate holds the doubt already, and a deviation would widen DNV's factors for it again.
    return Growth(basis, planned, given_std, best=Growth(basis, best, np.maximum(rates[2], given_std)))


def _depth_bias(deepening: Floats, new: Features, settings: Settings, notes: Notes) -> float:
    known = ~np.isnan(deepening)
    if not settings.remove_depth_bias or not known.any():
        return 0.0
    static = known & (new.kind == Kind.MANUFACTURING)
    if static.sum() >= _FEWEST_STATIC_PAIRS:
        bias, basis = (
            float(deepening[static].mean()),
            f"the mean change of {static.sum()} manufacturing features",
        )
    else:
        bias, basis = (
            float(np.median(deepening[known])),
            "the median change of all pairs, which hides any growth that most of them share",
        )
    notes.warn(f"A run-to-run depth bias of {bias * 100:+.1f} % of the wall is removed: {basis}.")
    return bias
