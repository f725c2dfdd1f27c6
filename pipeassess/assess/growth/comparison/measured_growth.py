"""Paired depths to the growth that drives remaining life."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.pairing import Pairing
from pipeassess.assess.growth.comparison.rates import SIGNIFICANT_Z, JointGrowth, Rates, joint_growth, shrink
from pipeassess.assess.growth.deepening import Growth
from pipeassess.model.arrays import Floats, Mask, or_else, pick
from pipeassess.model.flags import Kind
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings

_FEWEST_STATIC_PAIRS = 10


@dataclass(frozen=True)
class MeasuredGrowth:
    raw: Floats  # mm/yr, NaN where nothing was measured
    raw_std: Floats
    bias: float
    joints: JointGrowth
    rates: Rates | None  # None where there is no corrosion
    growth: Growth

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
    deepening = new.defects.ratio - pick(old.defects.ratio, pairing.previous_row)
    # A pit inside an old cluster says nothing about growth unless it is now the deeper.
    deepening[pairing.is_split & (deepening <= 0)] = np.nan
    corrosion, per_year = new.kind == Kind.CORROSION, new.defects.wall_mm / years
    grows, bias = corrosion & new.rated, _depth_bias(deepening, new, settings, notes)
    raw = np.where(grows, (deepening - bias) * per_year, np.nan)
    old_std = or_else(
        pick(old.each(old.defects.std), pairing.previous_row), np.max(old.defects.std, initial=0)
    )
    variance = np.maximum(new.defects.std**2 + old_std**2, 1e-8) * per_year**2
    joints = joint_growth(raw, variance, new.joint, new.listing.joints.num_rows)

    rates = None
    rate: Floats = np.zeros(len(new))
    std: Floats = np.zeros(len(new))
    if grows.any():
        from_threshold = np.where(grows, (new.defects.ratio - threshold) * per_year, np.nan)
        if none_matched := np.isnan(raw).all():
            notes.warn(
                "No corrosion was matched between the runs, so rates rest on the detection threshold alone."
            )
        rates = shrink(from_threshold if none_matched else raw, variance, new.joint, joints)
        rate, std = np.where(pairing.is_new, np.fmax(rates.rate, from_threshold), rates.rate), rates.std
        if rates.line_mean < -SIGNIFICANT_Z * rates.line_error:
            notes.warn(
                "On average the matched features seem to shrink, "
                "so the runs differ in sizing and growth may be hidden; see --remove-depth-bias."
            )
    if settings.growth_rate_mm_yr is not None:
        notes.assume("With a previous run, growth_rate is the least rate that any corrosion takes.")
    if settings.installed or settings.soil:
        notes.warn("Growth is measured from the previous run, so installed and soil are not used.")
    growth = Growth(
        "measured between runs",
        corrosion * np.maximum(rate, settings.growth_rate_mm_yr or 0),
        corrosion * np.maximum(std, settings.growth_std_mm_yr or 0),
    )
    return MeasuredGrowth(raw, np.sqrt(variance), bias, joints, rates, growth)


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
