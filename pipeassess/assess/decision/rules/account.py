"""What a reader must know of the rules' results: the editions, and what was missing."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from pipeassess.assess.criteria.methods import NO_ALLOWANCE
from pipeassess.assess.damage.cracks import given_charpy_j
from pipeassess.assess.decision.rules.deadlines import Calendar
from pipeassess.assess.decision.rules.governing import REVIEW, SCHEDULED, Checked, Governing
from pipeassess.assess.decision.rules.matching import BIT, INPUTS, facts_in
from pipeassess.assess.decision.rules.restriction import Restriction
from pipeassess.model.notes import Notes
from pipeassess.model.responses.rules import FACTS, RuleSet
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of

CAUTION = "This is no claim of compliance. Check the rules against their current text."
_MEASURED_BY = {
    "dent_depth": "a dent depth",
    "dent_strain": "a dent's depth, length and width",
    "life": "a growth rate",
    "hoop_stress": "the grade",
    "probability": "a probability of failure",
}
_FIELDS = ("input", "taken_as", "settled_by", "results")


def rules_summary(
    rule_sets: list[RuleSet],
    checked: list[Checked],
    governing: Governing,
    calendar: Calendar,
    restriction: Restriction | None,
) -> dict[str, Any]:
    governed = np.bincount(governing.rule[governing.rule >= 0], minlength=len(checked))
    return {
        "caution": CAUTION,
        "discovery_date": calendar.discovery and calendar.discovery.isoformat(),
        "sets": [_of_set(rule_set, checked, governed) for rule_set in rule_sets],
        "taken_at_worst": _taken_at_worst(checked, governing, calendar, restriction),
        "not_checked": _not_checked(governing),
    }


def _of_set(rule_set: RuleSet, checked: list[Checked], governed: Any) -> dict[str, Any]:
    counts: Counter[tuple[str, str, str]] = Counter()
    for one, count in zip(checked, governed, strict=True):
        if one.rule_set is rule_set and count:
            counts[one.rule.paragraph, one.rule.text, one.rule.response.name.lower()] += int(count)
    return {
        "name": rule_set.name,
        "edition": rule_set.edition,
        "how_sure": rule_set.how_sure,
        "method": next(one.facts.rating.method for one in checked if one.rule_set is rule_set),
        "paragraphs": [
            dict(zip(("paragraph", "text", "response", "features"), (*key, count), strict=True))
            for key, count in counts.items()
        ],
    }


def _taken_at_worst(
    checked: list[Checked], governing: Governing, calendar: Calendar, restriction: Restriction | None
) -> list[dict[str, Any]]:
    """Each input that a status or the restricted pressure rests on, with the number of those."""
    facts, acted_on = checked[0].facts, governing.outcome <= REVIEW
    assumed = np.append(governing.assumed[acted_on], restriction.assumed if restriction else 0)
    entries: list[tuple[Any, ...]] = [
        (*words, np.count_nonzero(assumed & BIT[fact])) for fact, words in INPUTS.items()
    ]

    as_crack = np.zeros(len(acted_on), bool)
    for number, one in enumerate(checked):
        if one.rule.asks("fpr", "erf", "seam_fpr"):
            cracked = one.facts.damage.crack | (one.rule.asks("seam_fpr") and one.facts.seam_groove)
            as_crack |= (governing.rule == number) & cracked
    charpy_j = given_charpy_j(facts.features, np.flatnonzero(as_crack & acted_on), facts.settings)
    entries.append(("toughness", "13 ft·lb, or 4 ft·lb at a weld", "charpy", np.isnan(charpy_j).sum()))
    if calendar.discovery and not facts.settings.discovery_date:
        dated = np.count_nonzero(governing.outcome <= SCHEDULED)
        entries.append(("discovery date", "the run's date, which is the earliest", "discovery_date", dated))
    if restriction and restriction.rests_on_maop:
        entries.append(("operating pressure", "the MAOP", "operating_pressure", 1))
    return [dict(zip(_FIELDS, (*words, int(count)), strict=True)) for *words, count in entries if count]


def _not_checked(governing: Governing) -> list[dict[str, Any]]:
    """Each missing fact that left a rule unchecked, and whether its features are held for review."""
    return [
        {
            "input": INPUTS[fact][0] if fact in INPUTS else FACTS[fact].meaning,
            "settled_by": INPUTS[fact][2]
            if fact in INPUTS
            else _MEASURED_BY.get(fact, "a depth and a length"),
            "features": int(np.count_nonzero(lacking & BIT[fact])),
            "review": lacking is governing.unknown,
        }
        for lacking in (governing.unknown, governing.passed_over)
        for fact in facts_in(int(np.bitwise_or.reduce(lacking)))
    ]


def tell(
    summary: dict[str, Any], rule_sets: list[RuleSet], calendar: Calendar, settings: Settings, notes: Notes
) -> None:
    for one in summary["sets"]:
        notes.assume(
            f"Rules: {one['name']}, with failure pressures by {one['method']}. "
            f"Edition: {one['edition']}. {CAUTION}"
        )
    if not settings.add_tolerance and NO_ALLOWANCE not in notes.assumptions:
        notes.assume("The rules take depths without the tool's tolerance; --add-tolerance adds it.")
    if missing := " ".join(_sentences_on_missing(summary)):
        notes.warn(missing)
    for one in rule_sets:
        if one.discovery_within and -calendar.inspected > one.discovery_within.days_from(calendar.discovery):
            notes.warn(
                f"Discovery is {-calendar.inspected:,} days after the run, but is due within "
                f"{one.discovery_within} under {one.name}. Check --discovery-date."
            )


def _sentences_on_missing(summary: dict[str, Any]) -> Iterator[str]:
    if worst := summary["taken_at_worst"]:
        listed = ", ".join(f"{one['settled_by']} ({count_of(one['results'], 'result')})" for one in worst)
        yield f"The rules take what is missing at its worst; give {listed}."
    if unchecked := summary["not_checked"]:
        wanted = (
            f"{one['settled_by']} ({count_of(one['features'], 'feature')}{' in review' * one['review']})"
            for one in unchecked
        )
        listed = ", ".join(dict.fromkeys(wanted))
        yield f"Some rules cannot be checked without {listed}."
    responses = {entry["response"] for one in summary["sets"] for entry in one["paragraphs"]}
    if "scheduled" in responses and not summary["discovery_date"]:
        yield "The deadlines have no date to run from; give --inspection-date."
