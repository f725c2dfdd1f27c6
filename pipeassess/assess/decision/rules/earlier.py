"""Deadlines that the previous run set, which a new run must not restart."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.damage.screen import screen_damage
from pipeassess.assess.decision.rules.responses import Responses, apply_rules
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.result import Comparison
from pipeassess.assess.strength.geometry import find_geometry
from pipeassess.model.arrays import Floats, pick, to_numpy
from pipeassess.model.flags import Status
from pipeassess.model.notes import Notes
from pipeassess.model.responses.rules import DAYS_PER_YEAR, Period, RuleSet
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of


def with_earlier_deadlines(
    responses: Responses,
    rule_sets: list[RuleSet],
    features: Features,
    comparison: Comparison,
    settings: Settings,
    notes: Notes,
) -> Responses:
    """For scheduled features that met a rule then too, unless the engineer has since ordered the dig."""
    scheduled = (responses.status == Status.SCHEDULED) & ~features.has("dig_ordered")
    inspected = features.listing.date(settings.inspection_date)
    if not (inspected and (scheduled & (comparison.previous_row >= 0)).any()):
        return responses
    apart = dt.timedelta(round(comparison.summary["years"] * DAYS_PER_YEAR))
    then = _years_allowed(rule_sets, comparison.previous, inspected - apart, settings)
    years = pick(then, comparison.previous_row) - apart.days / DAYS_PER_YEAR
    kept = scheduled & (years < responses.years)
    if not kept.any():
        return responses
    notes.warn(
        f"The previous run's deadline stands for {count_of(int(kept.sum()), 'feature')} that met a rule then "
        "too. With --decisions, record each repair, or order the dig afresh."
    )
    days = np.rint(np.where(kept, years, 0) * DAYS_PER_YEAR).astype(int)
    reason = pc.binary_join_element_wise(responses.reason, "the deadline is the previous run's", "; ")
    return replace(
        responses,
        years=np.where(kept, years, responses.years),
        respond_by=pc.if_else(kept, pa.array(np.datetime64(inspected) + days), responses.respond_by),
        reason=pc.if_else(kept, reason, responses.reason),
    )


def _years_allowed(rule_sets: list[RuleSet], previous: Features, day: dt.date, settings: Settings) -> Floats:
    """From the previous run, for fixed periods. A date that slides with strength is renewed by inspecting."""
    then = settings.model_copy(update={"inspection_date": day, "discovery_date": None, "as_of": None})
    geometry, damage = find_geometry(previous, None, then), screen_damage(previous, then, Notes())
    life, probability = previous.each(np.inf), previous.each(0.0)
    found = apply_rules(rule_sets, previous, geometry, damage, life, probability, then, Notes())
    fixed = [one.rule.paragraph for one in found.checked if isinstance(one.rule.deadline, Period)]
    dated = to_numpy(pc.is_in(found.rule, pa.array(fixed, pa.string())))
    return np.where(dated & (found.status <= Status.SCHEDULED), found.years, np.nan)
