"""The pressure that a rule set allows until an immediate or overdue feature is repaired."""

from typing import NamedTuple

import numpy as np

from pipeassess.assess.decision.rules.deadlines import Calendar
from pipeassess.assess.decision.rules.governing import IMMEDIATE, Checked
from pipeassess.model.arrays import Ints
from pipeassess.model.rules import Reduction, Response


class Restriction(NamedTuple):
    pressure_mpa: float
    basis: str
    rests_on_maop: bool = False  # for want of the operating pressure


def find_restriction(checked: list[Checked], calendar: Calendar) -> Restriction | None:
    """The lowest that any met rule asks for, if that is below the MAOP there."""
    limits = []
    for one in checked:
        rows = one.match.rows[one.met & ((one.outcome == IMMEDIATE) | (one.days < calendar.today))]
        if (reduction := one.rule_set.reduction) and len(rows):
            # A failure pressure is enough only for a rule about the failure pressure of blunt metal loss.
            unsuited = rows[one.facts.damage.crack[rows] | (not one.rule.asks("fpr", "erf"))]
            limits += [_from_strength(one, rows, reduction), _from_operation(one, unsuited, reduction)]
    return min(filter(None, limits), default=None)


def _from_strength(one: Checked, rows: Ints, reduction: Reduction) -> Restriction | None:
    features, divisor = one.facts.features, reduction.safety_factor
    factor = features.each(1 / divisor if divisor else features.defects.design_factor)
    rows = rows[one.fpr[rows] * factor[rows] < 1]
    if not len(rows):
        return None
    pressure = one.fpr[rows] * factor[rows] * features.maop_mpa[rows]
    row = rows[np.argmin(pressure)]
    how = f"divided by {divisor:g}" if divisor else f"times {factor[row]:g}"
    return Restriction(
        float(pressure.min()), f"By {reduction.paragraph}, {_cause(one, row)}: its failure pressure {how}."
    )


def _from_operation(one: Checked, rows: Ints, reduction: Reduction) -> Restriction | None:
    if not len(rows):
        return None
    maop, operating = one.facts.features.maop_mpa[rows], one.facts.settings.operating_pressure_mpa
    held = min(operating or np.inf, float(maop.min()))
    of = "the operating pressure" if held == operating else "the MAOP"
    caution = "" if operating else ", or of the --operating-pressure if that was lower"
    return Restriction(
        reduction.share_of_operating * held,
        f"By {reduction.paragraph}, {_cause(one, rows[np.argmin(maop)])}: "
        f"{reduction.share_of_operating * 100:g} % of {of}{caution}.",
        rests_on_maop=not operating,
    )


def _cause(one: Checked, row: int) -> str:
    name = one.facts.features.listing.anomalies["feature_id"][int(row)]
    state = "meets" if one.rule.response == Response.IMMEDIATE else "is overdue under"
    return f"as feature {name} {state} {one.rule.paragraph}"
