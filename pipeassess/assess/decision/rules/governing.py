"""The rule that governs each feature, of all that it meets."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pipeassess.assess.decision.rules.deadlines import Calendar
from pipeassess.assess.decision.rules.facts import Facts
from pipeassess.assess.decision.rules.matching import BIT, Match, match
from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.responses.rules import Condition, Response, Rule, RuleSet, Sliding

# What follows from a rule, worst first. DISTANT is a sliding deadline beyond the horizon.
IMMEDIATE, SCHEDULED, REVIEW, DISTANT, MONITORED, NOTHING = range(6)
_OUTCOME = dict(zip(Response, (IMMEDIATE, SCHEDULED, REVIEW, MONITORED), strict=True))
_MOST_DAYS = 1e6


class Checked(NamedTuple):
    """One rule against every feature. `days` and `outcome` are for the rows of the match."""

    rule: Rule
    rule_set: RuleSet
    facts: Facts
    match: Match
    days: Floats
    outcome: Ints

    @property
    def met(self) -> Mask:
        return (self.match.unknown == 0) & (self.outcome < NOTHING)

    @property
    def urgency(self) -> Floats:
        """Lower is more urgent. Of two rules with one deadline, that which assumes less is."""
        days = np.minimum(self.days, _MOST_DAYS - 1)
        return self.outcome * _MOST_DAYS + days + np.bitwise_count(self.match.assumed) / 32

    def no_later_than(self, days: Floats) -> "Checked":
        """`days` are by feature."""
        to_dig = self.outcome <= SCHEDULED
        return self._replace(days=np.where(to_dig, np.minimum(self.days, days[self.match.rows]), self.days))

    @property
    def fpr(self) -> Floats:
        return self.facts["seam_fpr" if self.rule.asks("seam_fpr") else "fpr"].values


def check_rules(rule_set: RuleSet, facts: Facts, calendar: Calendar) -> list[Checked]:
    tested: dict[Condition, Mask] = {}
    found = []
    for rule in rule_set.rules:
        matched = match(rule, facts, tested)
        fpr = facts["fpr"].values[matched.rows]
        days, outcome = calendar.days_allowed(rule, rule_set, fpr), np.full(len(fpr), _OUTCOME[rule.response])
        if isinstance(rule.deadline, Sliding):
            outcome[days > calendar.horizon] = DISTANT
            outcome[np.isinf(days)] = NOTHING
            matched.unknown[np.isnan(fpr)] |= BIT["fpr"]
        found.append(Checked(rule, rule_set, facts, matched, days, outcome))
    return found


@dataclass(frozen=True)
class Governing:
    """By feature. Rules are indexes into the checked ones, and -1 is none."""

    rule: Ints
    outcome: Ints
    days: Floats  # the fewest that any met rule allows
    assumed: Ints
    open_rule: Ints  # a more urgent rule that can be neither met nor ruled out without a measurement
    unknown: Ints  # the facts that it lacks
    passed_over: Ints  # the facts that would make the result worse if `only_if_known` did not hold them back


def find_governing(checked: list[Checked], size: int) -> Governing:
    (rule, open_rule), outcome = np.full((2, size), -1), np.full(size, NOTHING)
    assumed, unknown, passed_over = np.zeros((3, size), np.int64)
    urgency, days = np.full((2, size), np.inf)
    for number, one in enumerate(checked):
        met, its_urgency = one.met, one.urgency
        days[one.match.rows[met]] = np.minimum(days[one.match.rows[met]], one.days[met])
        wins = met & (its_urgency < urgency[one.match.rows])
        rows = one.match.rows[wins]
        rule[rows], urgency[rows] = number, its_urgency[wins]
        outcome[rows], assumed[rows] = one.outcome[wins], one.match.assumed[wins]

    open_urgency = np.floor(urgency)
    for number, one in enumerate(checked):
        rows, lacking, its_urgency = one.match.rows, one.match.unknown, np.floor(one.urgency)
        could_win = (lacking > 0) & (one.outcome <= REVIEW) & (its_urgency < np.floor(urgency[rows]))
        held_back = lacking & sum(BIT[fact] for fact in set(one.rule.only_if_known))
        passed_over[rows[could_win]] |= held_back[could_win]
        wins = could_win & (held_back == 0) & (its_urgency < open_urgency[rows])
        open_rule[rows[wins]], unknown[rows[wins]] = number, lacking[wins]
        open_urgency[rows[wins]] = its_urgency[wins]
    return Governing(rule, outcome, days, assumed, open_rule, unknown, passed_over)
