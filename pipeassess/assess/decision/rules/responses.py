"""Each feature's response under the chosen rule sets."""

from dataclasses import dataclass, replace
from functools import reduce
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.damage.screen import Damage
from pipeassess.assess.decision.rules.account import rules_summary, tell
from pipeassess.assess.decision.rules.deadlines import Calendar
from pipeassess.assess.decision.rules.facts import Facts
from pipeassess.assess.decision.rules.governing import (
    MONITORED,
    REVIEW,
    SCHEDULED,
    Checked,
    Governing,
    check_rules,
    find_governing,
)
from pipeassess.assess.decision.rules.matching import at_worst, facts_in
from pipeassess.assess.decision.rules.rating import rate
from pipeassess.assess.decision.rules.restriction import Restriction, find_restriction
from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.geometry import Geometry
from pipeassess.model.arrays import Floats, Ints, Mask, factorize, labels
from pipeassess.model.flags import Status, flags_where
from pipeassess.model.notes import Notes
from pipeassess.model.responses.rules import FACTS, RuleSet
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of

_STATUS_OF_OUTCOME = np.array([Status.IMMEDIATE, Status.SCHEDULED, Status.REVIEW, *[Status.OK] * 3], np.int8)


@dataclass(frozen=True)
class Responses:
    """By feature. One that is `ok` may still have a rule: a monitored one, or a date beyond the horizon."""

    status: Ints
    rule: pa.Array
    years: Floats  # from the run to the deadline
    respond_by: pa.Array
    fpr: Floats
    flags: Ints
    reason: pa.Array
    summary: dict[str, Any]
    restriction: Restriction | None
    checked: list[Checked]
    calendar: Calendar


class Earlier(NamedTuple):
    """By feature, what the rules demanded after the previous run."""

    days: Floats  # from this run to that deadline; infinite for none
    immediate: Mask


def apply_rules(
    rule_sets: list[RuleSet],
    features: Features,
    geometry: Geometry,
    damage: Damage,
    life: Floats,
    failing_probability: Floats,
    earlier: Earlier | None,
    settings: Settings,
    notes: Notes,
) -> Responses:
    """There must be at least one set."""
    calendar = Calendar.of(features.listing.date(settings.inspection_date), settings)
    by_method = {}
    for method in dict.fromkeys(rule_set.method for rule_set in rule_sets):
        rating = rate(method, features, geometry, settings)
        by_method[method] = Facts(features, damage, rating, life, failing_probability, settings)
    checked = [one for its in rule_sets for one in check_rules(its, by_method[its.method], calendar)]
    governing = find_governing(checked, len(features))
    reason, eased = _reasons(checked, governing), np.zeros(len(features), bool)
    if earlier:
        due = np.where(governing.outcome <= SCHEDULED, earlier.days + calendar.inspected, np.inf)
        reason = _with_earlier_deadlines(reason, due < governing.days, notes)
        checked = [one.no_later_than(due) for one in checked]
        governing = replace(governing, days=np.minimum(governing.days, due))
        eased = earlier.immediate & (governing.outcome > SCHEDULED)

    review = (governing.open_rule >= 0) | _meeting(checked, REVIEW)
    outcome = np.where(review, np.minimum(governing.outcome, REVIEW), governing.outcome)
    fpr = reduce(np.fmin, (facts["fpr"].values for facts in by_method.values())).copy()
    for number, one in enumerate(checked):
        rows = one.match.rows[governing.rule[one.match.rows] == number]
        fpr[rows] = one.fpr[rows]
    restriction = find_restriction(checked, calendar)
    summary = rules_summary(rule_sets, checked, governing, calendar, restriction)
    tell(summary, rule_sets, calendar, settings, notes)
    return Responses(
        status=_STATUS_OF_OUTCOME[outcome],
        rule=labels([one.rule.paragraph for one in checked], governing.rule),
        years=calendar.years_from_run(governing.days),
        respond_by=calendar.dates(governing.days),
        fpr=np.where(features.has("under_repair"), np.nan, fpr),
        flags=flags_where(
            len(features),
            rule_needs_review=review,
            runs_disagree=eased,
            monitored=_meeting(checked, MONITORED) & (outcome > SCHEDULED),
        ),
        reason=reason,
        summary=summary,
        restriction=restriction,
        checked=checked,
        calendar=calendar,
    )


def _with_earlier_deadlines(reason: pa.Array, carried: Mask, notes: Notes) -> pa.Array:
    if count := int(carried.sum()):
        notes.warn(
            f"The previous run's deadline stands for {count_of(count, 'feature')} that met a rule then too. "
            "With --decisions, record each repair, or order the dig afresh."
        )
    said = pc.binary_join_element_wise(reason, "the deadline is the previous run's", "; ")
    return pc.if_else(carried, said, reason)


def _meeting(checked: list[Checked], outcome: int) -> Mask:
    found = np.zeros(len(checked[0].facts.features), bool)
    for one in checked:
        found[one.match.rows[one.met & (one.outcome == outcome)]] = True
    return found


def _reasons(checked: list[Checked], governing: Governing) -> pa.Array:
    example, codes = factorize(governing.rule, governing.assumed, governing.open_rule, governing.unknown)
    texts = []
    for row in example:
        parts = []
        if governing.rule[row] >= 0:
            rule = checked[governing.rule[row]].rule
            text = f": {rule.text}" if rule.text else ""
            parts.append(f"meets {rule.paragraph}{text}{at_worst(governing.assumed[row])}")
        if governing.open_rule[row] >= 0:
            lacking = " and ".join(FACTS[fact].meaning for fact in facts_in(governing.unknown[row]))
            parts.append(
                f"{checked[governing.open_rule[row]].rule.paragraph} cannot be checked without the {lacking}"
            )
        texts.append("; ".join(parts))
    return labels(texts, np.where((governing.rule >= 0) | (governing.open_rule >= 0), codes, -1))
