"""The years ahead, with each dig done in the year that it falls due."""

from bisect import bisect_left
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pipeassess.assess.criteria.methods import Methods
from pipeassess.assess.decision.decide import Decision, Findings
from pipeassess.assess.decision.record.applying import Record
from pipeassess.assess.decision.reinspection import Reinspection, reinspection
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.deepening import Growth
from pipeassess.assess.growth.life import life_alone
from pipeassess.assess.reliability.ahead.years import Outlook
from pipeassess.assess.reliability.missed import typical_growth
from pipeassess.assess.strength.geometry import Geometry, screened
from pipeassess.assess.strength.grooves import WIDE_IN_DIAMETERS, yields
from pipeassess.assess.subsea.check import check_subsea, is_subsea
from pipeassess.model.arrays import Floats, pick
from pipeassess.model.flags import has_flag
from pipeassess.model.notes import Notes
from pipeassess.model.settings.fields import Settings


class YearsAhead(NamedTuple):
    by_year: dict[str, Floats]
    due_year: Floats  # of each dig, from the date of the verdict; NaN for one with no deadline
    reinspection: Reinspection


def due_years(decision: Decision, elapsed: float) -> Floats:
    return np.maximum(np.ceil(decision.deadlines.years[decision.digs.first_due] - elapsed - 1e-9), 0)


def years_ahead(
    features: Features,
    methods: Methods,
    geometry: Geometry,
    growth: Growth,
    found: Findings,
    outlook: Outlook,
    decision: Decision,
) -> YearsAhead:
    settings, digs, elapsed = methods.settings, decision.digs, growth.elapsed
    hidden, by_year = found.joints.hidden, outlook.by_year
    each_joint = hidden.but(ratio=np.broadcast_to(hidden.ratio, len(found.joints.safe)))
    hidden_life = elapsed + float(
        life_alone(methods, each_joint, hiding_growth(features, growth, settings)).min()
    )
    start, end = features.listing.extent_m
    target = np.min(outlook.coming.threats.reliability.target(features.joint_pipe))
    above_target = by_year["pof_in_year_with_repairs"] / max((end - start) / 1000, 1) > target
    # Digs that only a later verdict brings inside the horizon buy nothing, or the date would recede each day.
    due = pick(decision.deadlines.years[digs.first_due], digs.of_feature)
    dug = (digs.of_feature >= 0) & ~(due > settings.horizon)
    clear = _years_clear_of_screens(features, geometry, growth, due, found.record, settings)
    again = reinspection(
        features,
        found.life,
        dug,
        hidden_life,
        clear,
        above_target,
        elapsed,
        settings.horizon,
    )
    return YearsAhead(by_year, due_years(decision, elapsed), again)


def _years_clear_of_screens(
    features: Features, geometry: Geometry, growth: Growth, until: Floats, record: Record, settings: Settings
) -> float:
    """From the run to the last whole month before a feature fails the collapse or groove screen.

    Each is watched for `until` years, or for good where that is NaN.
    """
    defects = features.defects
    watched = features.rated & ~(until <= 0)
    wide = watched & (defects.width_mm > WIDE_IN_DIAMETERS * defects.od_mm)
    wide &= ~has_flag(features.flags & record.accepted, "wide_groove")
    if not (wide.any() or is_subsea(settings)):
        return np.inf
    most_usage = record.usage_accepted()

    def fails_after(months: int) -> bool:
        later = growth.but(std=0.0).after(defects, np.fmin(months / 12, until) - growth.elapsed)
        later = later.but(ratio=np.maximum(later.ratio, 0))
        if yields(screened(geometry.through(later), settings).take(wide)).any():
            return True
        subsea = check_subsea(replace(features, defects=later), geometry, settings, Notes())
        return bool(subsea and (watched & (subsea.feature_usage > most_usage)).any())

    months = range(1, 12 * settings.horizon + 1)
    return bisect_left(months, True, key=fails_after) / 12 if months and fails_after(months[-1]) else np.inf


def hiding_growth(features: Features, growth: Growth, settings: Settings) -> Growth:
    """Of a defect that the tool could have missed, which has no sizing error."""
    return Growth(growth.basis, typical_growth(features, growth, settings).rate, 0.0)
