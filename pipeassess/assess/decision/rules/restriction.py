"""The pressure that a rule set allows until an immediate or overdue feature is repaired."""

from typing import NamedTuple

import numpy as np

from pipeassess.assess.decision.rules.deadlines import Calendar
from pipeassess.assess.decision.rules.governing import IMMEDIATE, Checked
from pipeassess.assess.decision.rules.matching import at_worst
from pipeassess.model.arrays import Floats, Mask
from pipeassess.model.responses.rules import Reduction, Response


class Restriction(NamedTuple):
    pressure_mpa: float
    basis: str
    assumed: int = 0  # the missing facts that it rests on, as a sum of BIT
    rests_on_maop: bool = False  # for want of the operating pressure


def find_restriction(checked: list[Checked], calendar: Calendar) -> Restriction | None:
    """The lowest that any met rule asks for, if that is below the MAOP there."""
    limits = []
    for one in checked:
        pressing = one.met & ((one.outcome == IMMEDIATE) | (one.days < calendar.today))
        if (reduction := one.rule_set.reduction) and pressing.any():
            # A failure pressure is enough only for a rule about the failure pressure of blunt metal loss.
            unsuited = one.facts.damage.crack[one.match.rows] | (not one.rule.asks("fpr", "erf"))
            limits += [
                _from_strength(one, pressing, reduction),
                _from_operation(one, pressing & unsuited, reduction),
            ]
    return min(
        filter(None, limits), key=lambda one: (one.pressure_mpa, one.assumed.bit_count()), default=None
    )


def _from_strength(one: Checked, chosen: Mask, reduction: Reduction) -> Restriction | None:
    features, rows, divisor = one.facts.features, one.match.rows, reduction.safety_factor
    factor = features.each(1 / divisor if divisor else features.defects.design_factor)[rows]
    share = one.fpr[rows] * factor
    pressure = share * features.maop_mpa[rows]
    if (at := _lowest(one, pressure, chosen & (share < 1))) is None:
        return None
    how = f"divided by {divisor:g}" if divisor else f"times {factor[at]:g}"
    basis = f"{_cause(one, at, reduction)}: its failure pressure {how}."
    return Restriction(float(pressure[at]), basis, int(one.match.assumed[at]))


def _from_operation(one: Checked, chosen: Mask, reduction: Reduction) -> Restriction | None:
    operating, share = one.facts.settings.operating_pressure_mpa, reduction.share_of_operating
    held = np.minimum(one.facts.features.maop_mpa[one.match.rows], operating or np.inf)
    if (at := _lowest(one, held, chosen)) is None:
        return None
    of = "the operating pressure" if held[at] == operating else "the MAOP"
    caution = "" if operating else ", or of the --operating-pressure if that was lower"
    basis = f"{_cause(one, at, reduction)}: {share * 100:g} % of {of}{caution}."
    return Restriction(share * float(held[at]), basis, int(one.match.assumed[at]), not operating)


def _lowest(one: Checked, pressure: Floats, chosen: Mask) -> int | None:
    """A place in the match; of equal pressures, the one that assumes least."""
    places = np.flatnonzero(chosen)
    order = np.lexsort((np.bitwise_count(one.match.assumed[places]), pressure[places]))
    return int(places[order[0]]) if len(places) else None


def _cause(one: Checked, at: int, reduction: Reduction) -> str:
    name = one.facts.features.listing.anomalies["feature_id"][int(one.match.rows[at])]
    state = "meets" if one.rule.response == Response.IMMEDIATE else "is overdue under"
    remark = at_worst(one.match.assumed[at])
    return f"By {reduction.paragraph}, as feature {name} {state} {one.rule.paragraph}{remark}"
