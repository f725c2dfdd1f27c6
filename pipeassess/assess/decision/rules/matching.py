"""Which features meet a rule, when some of what it asks is not known."""

from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from pipeassess.assess.decision.rules.facts import Facts
from pipeassess.model.arrays import Ints, Mask, first_by
from pipeassess.model.flags import has_flag
from pipeassess.model.responses.rules import FACTS, Condition, Rule

# A missing one of these is taken at its worst: whatever a rule asks of it holds. Any other missing
# fact is a measurement, without which a rule can be neither met nor ruled out.
# Each has the input's name, what that amounts to, and what settles it.
INPUTS = {
    "hca": ("hca", "a high consequence area", "hca"),
    "class_location": ("class location", "the strictest class", "class_location"),
    "uprated": ("uprating", "the stricter case", "uprated"),
    "crossing": ("crossings", "a crossing at every feature", "crossing"),
    "seam": ("seam type", "the most susceptible type", "seam"),
    "on_seam": ("seam position", "at the feature", 'a seam position or seam = "seamless"'),
    "on_girth_weld": ("girth weld positions", "at the feature", "girth weld rows"),
    "top": ("clock position", "on top of the pipe", "a clock column"),
    "width": ("width", "the worst width", "a width column"),
    "general": ("extent", "general corrosion", "length and width columns"),
}
BIT = {name: 1 << position for position, name in enumerate(FACTS)}
# So that a value exactly at its limit is judged alike in any unit.
_SLACK = 1e-9


class Match(NamedTuple):
    """The rows that may meet a rule, and the facts that each lacks, as sums of BIT."""

    rows: Ints
    assumed: Ints
    unknown: Ints  # the rule is met only where this is 0


def facts_in(bits: int) -> list[str]:
    return [name for name, bit in BIT.items() if bits & bit]


def at_worst(assumed: int) -> str:
    """A remark on one result. Nearly all rest on hca, so to say so in each would hide the rest."""
    names = ", ".join(INPUTS[fact][0] for fact in facts_in(assumed) if fact != "hca")
    return f" ({names} taken at worst)" if names else ""


def is_assumed(fact: str, rule: Rule) -> bool:
    return fact in INPUTS and fact not in rule.only_if_known


def may_hold(condition: Condition, facts: Facts) -> Any:
    """Where it holds, or the fact is missing."""
    values, missing, whole_mm = facts[condition.fact]
    limit: Any = condition.limit
    if condition.fact == "kind":
        return (values & sum(1 << index for index in set(limit))) != 0
    if condition.fact == "hca" and not limit:
        return values == 0  # a line is in a high consequence area unless it is said not to be
    if condition.test in ("is", "in"):
        return np.isin(values, limit) | missing
    limit = limit / whole_mm if condition.in_mm else limit
    edge = limit * (1 + _SLACK if condition.test in (">", "<=") else 1 - _SLACK)
    compare = {">": np.greater, ">=": np.greater_equal, "<": np.less, "<=": np.less_equal}[condition.test]
    return compare(values, edge) | missing


def match(rule: Rule, facts: Facts, tested: dict[Condition, Mask]) -> Match:
    """Of a feature's alternatives, the one that lacks least counts. `tested` saves repeating a condition."""
    each, found = facts.features.each, []
    for conditions in rule.alternatives:
        tested |= {one: each(may_hold(one, facts)) for one in conditions if one not in tested}
        rows = np.flatnonzero(reduce(np.logical_and, (tested[one] for one in conditions)))
        assumed, unknown = np.zeros((2, len(rows)), np.int64)
        for fact in {one.fact for one in conditions}:
            lacking = assumed if is_assumed(fact, rule) else unknown
            lacking |= BIT[fact] * each(facts[fact].missing)[rows]
        found.append((rows, assumed, unknown))
    rows, assumed, unknown = map(np.concatenate, zip(*found, strict=True))
    best = first_by(rows, unknown > 0, np.bitwise_count(assumed))
    best = best[~has_flag(facts.features.flags[rows[best]], "under_repair")]
    return Match(rows[best], assumed[best], unknown[best])
