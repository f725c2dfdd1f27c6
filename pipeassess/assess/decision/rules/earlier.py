"""What the rules demanded after the previous run, which a new run must not wipe out."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.damage.screen import screen_damage
from pipeassess.assess.decision.record.applying import Record
from pipeassess.assess.decision.rules.responses import Earlier, Responses, apply_rules
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.growth.deepening import day_number
from pipeassess.assess.strength.geometry import find_geometry
from pipeassess.model.arrays import Floats, lowest_by, to_numpy
from pipeassess.model.flags import Status
from pipeassess.model.notes import Notes
from pipeassess.model.responses.rules import DAYS_PER_YEAR, Period, RuleSet
from pipeassess.model.settings.fields import Settings


def rules_then(
    rule_sets: list[RuleSet], features: Features, comparison: Comparison | None, settings: Settings
) -> Responses | None:
    """The rules applied to the previous run, on its own day."""
    inspected = features.listing.date(settings.inspection_date)
    if not (rule_sets and comparison and inspected):
        return None
    day, previous = inspected - dt.timedelta(comparison.days_apart), comparison.previous
    then = settings.model_copy(update={"inspection_date": day, "discovery_date": None, "as_of": None})
    geometry, damage = find_geometry(previous, None, then), screen_damage(previous, then, Notes())
    life, probability = previous.each(np.inf), previous.each(0.0)
    return apply_rules(rule_sets, previous, geometry, damage, life, probability, None, then, Notes())


def with_immediate_as_serious(comparison: Comparison, then: Responses) -> Comparison:
    """However shallow, such a feature may not vanish without a word."""
    return replace(comparison, serious=comparison.serious | (then.status == Status.IMMEDIATE))


def earlier_demands(then: Responses, features: Features, comparison: Comparison, record: Record) -> Earlier:
    """For each feature, the worst of all that it was in the previous run."""
    apart, matched = comparison.days_apart, np.flatnonzero(comparison.previous_row >= 0)
    old, new = map(np.append, comparison.pairs, (comparison.previous_row[matched], matched))
    days = lowest_by(new, _fixed_days(then)[old] - apart, len(features))
    inspected = day_number(then.calendar.discovery) + apart
    for one in record.outcomes:
        if one.state == "applied" and one.entry.decision == "dig" and day_number(one.entry.date) >= inspected:
            days[list(one.rows)] = np.inf
    return Earlier(days, np.bincount(new, then.status[old] == Status.IMMEDIATE, len(features)) > 0)


def _fixed_days(found: Responses) -> Floats:
    """From the previous run. A date that slides with strength is renewed by inspecting, and is left out."""
    fixed = [one.rule.paragraph for one in found.checked if isinstance(one.rule.deadline, Period)]
    dated = to_numpy(pc.is_in(found.rule, pa.array(fixed, pa.string())))
    return np.where(dated & (found.status <= Status.SCHEDULED), np.rint(found.years * DAYS_PER_YEAR), np.nan)
