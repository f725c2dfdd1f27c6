"""Curves that only the report draws, so that no other run pays for them."""

from functools import partial

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.line import Line
from pipeassess.assess.reliability.ahead.by_pressure import line_by_pressure
from pipeassess.assess.reliability.missed import typical_growth
from pipeassess.assess.reliability.probability import either, leak_probability
from pipeassess.assess.strength.acceptance import acceptance_curves, curve_of, typical_defects
from pipeassess.assess.tables.probability import line_target
from pipeassess.model.arrays import Mask
from pipeassess.model.drawing import AcceptanceCurve, PressureCurve
from pipeassess.model.text import count_of

_FAST_PERCENTILE = 95


def further_curves(line: Line) -> list[AcceptanceCurve]:
    """The deepest defects of today that still pass in later years, and that meet the target probability."""
    return (_in_later_years(line, line.growth) if line.growth else []) + _at_target(line)


def _in_later_years(line: Line, growth: Growth) -> list[AcceptanceCurve]:
    rates, fast = growth.rate[line.features.counted], typical_growth(line.features, growth, line.settings)
    if (rates > 0).any():
        fast = fast.but(rate=float(np.percentile(rates[rates > 0], _FAST_PERCENTILE)))
    horizon, rate = line.settings.horizon, line.units.rate.show(fast.rate)
    return [
        curve
        for years in sorted({(horizon + 1) // 2, horizon})
        for curve in acceptance_curves(
            line.methods,
            line.features,
            partial(fast.after, years=years),
            f"in {count_of(years, 'year')} at {rate}",
        )
    ]


def _at_target(line: Line) -> list[AcceptanceCurve]:
    reliability = line.risk.reliability

    def fails(defects: Defects) -> Mask:
        return ~(either(reliability.burst(defects), leak_probability(defects)) <= reliability.target(defects))

    return [
        curve_of(
            sample,
            fails,
            line.settings.reliability_model,
            f"at a probability of {reliability.target(sample):.0e}",
        )
        for sample in typical_defects(line.features)
        if np.isfinite(reliability.margin(sample.but(length_mm=1.0)))
    ]


def pressure_curve(line: Line) -> PressureCurve | None:
    """None where the line has no probability."""
    features, coming = line.features, line.outlook.coming
    if np.isnan(coming.pof) or not features.counted.any():
        return None
    start, end = features.listing.extent_m
    maop = np.append(features.joint_pipe.maop_mpa, features.defects.maop_mpa)
    return line_by_pressure(coming, maop, line_target(line) * max((end - start) / 1000, 1))
