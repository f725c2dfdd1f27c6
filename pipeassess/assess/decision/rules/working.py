"""One feature against each rule for its kind, so that a checker can follow the result."""

from typing import Any

import numpy as np

from pipeassess.assess.decision.rules.deadlines import Calendar
from pipeassess.assess.decision.rules.governing import DISTANT, Checked
from pipeassess.assess.decision.rules.matching import is_assumed, may_hold
from pipeassess.assess.decision.rules.responses import Responses
from pipeassess.model.quantities.units import UnitSystem
from pipeassess.model.responses.rules import (
    FACTS,
    Condition,
    ConditionWorking,
    Period,
    Response,
    RuleWorking,
    Sliding,
)

_APPLIES_BY = ("kind", "hca")


def rule_working(responses: Responses, row: int, units: UnitSystem) -> list[RuleWorking]:
    """For each rule, the alternative that the feature is nearest to meeting. The governing rule is first."""
    if responses.checked[0].facts.features.has("under_repair")[row]:
        return []
    nearest: dict[tuple[str, str], tuple[list[int], RuleWorking]] = {}
    for one in responses.checked:
        for conditions in one.rule.alternatives:
            lines = {condition: _condition(condition, one, row, units) for condition in conditions}
            if any(line.holds == "no" for asked, line in lines.items() if asked.fact in _APPLIES_BY):
                continue
            holds = [line.holds for line in lines.values()]
            distance = [holds.count(word) for word in ("no", "unknown", "assumed")]
            key = (one.rule.paragraph, one.rule.text)
            if key not in nearest or distance < nearest[key][0]:
                unmet = "not met" if "no" in holds else "not checked" if "unknown" in holds else ""
                shown = [line for asked, line in lines.items() if asked.fact != "kind"]
                nearest[key] = distance, RuleWorking(*key, unmet or _met(one, row, responses.calendar), shown)
    governing = responses.rule[row].as_py()
    return sorted(
        (working for _, working in nearest.values()),
        key=lambda working: (not working.met, working.paragraph != governing),
    )


def _met(one: Checked, row: int, calendar: Calendar) -> str:
    at, deadline = int(np.searchsorted(one.match.rows, row)), one.rule.deadline
    date = calendar.dates(one.days[at : at + 1])[0].as_py()
    by = f", by {date}" if date else ""
    if isinstance(deadline, Sliding):
        fpr = one.facts["fpr"].values[row]
        if np.isnan(fpr):
            return "not checked"
        years = (fpr - deadline.from_fpr) / deadline.fpr_per_year
        working = f"({fpr:.4f} - {deadline.from_fpr:g})/{deadline.fpr_per_year:g} = {years:.2f} years"
        if np.isinf(one.days[at]):
            return f"not met: {working}, and the cap is {deadline.cap}"
        return f"met: {working}{by}{', which is beyond the horizon' if one.outcome[at] == DISTANT else ''}"
    if isinstance(deadline, Period) and one.days[at] < deadline.days_from(calendar.discovery):
        return f"met: the previous run's deadline stands{by}"
    within = f" within {deadline}" if deadline and deadline != Period() else ""
    action = "respond" if one.rule.response == Response.SCHEDULED else one.rule.response.name.lower()
    return f"met: {action}{within}{by}"


def _condition(condition: Condition, one: Checked, row: int, units: UnitSystem) -> ConditionWorking:
    fact, each = FACTS[condition.fact], one.facts.features.each
    value, missing, whole_mm = (each(part)[row] for part in one.facts[condition.fact])
    holds = "yes" if each(may_hold(condition, one.facts))[row] else "no"
    limit: Any = condition.limit
    if fact.form == "choice":
        wanted = " or ".join(fact.choices[index] for index in limit)
    else:
        wanted = ("" if fact.form == "yes-no" else f"{condition.test} ") + _number(limit, condition, units)
    if missing:
        lacking = "assumed" if is_assumed(condition.fact, one.rule) else "unknown"
        return ConditionWorking(fact.meaning, "not given", wanted, holds if holds == "no" else lacking)
    if condition.fact == "kind":
        shown = ", ".join(name for bit, name in enumerate(fact.choices) if int(value) >> bit & 1)
    elif fact.form == "choice":
        shown = fact.choices[int(value)]
    else:
        shown = _number(float(value * whole_mm if condition.in_mm else value), condition, units)
    return ConditionWorking(fact.meaning, shown, wanted, holds)


def _number(value: float, condition: Condition, units: UnitSystem) -> str:
    form = FACTS[condition.fact].form
    if np.isnan(value):
        return "does not apply"
    if form == "yes-no":
        return "yes" if value else "no"
    if condition.in_mm:
        return f"{value / units.length.size:.5g} {units.length.label}"
    return f"{value * 100:.4g} %" if form == "size" else f"{value:.4g}{' years' if form == 'years' else ''}"
