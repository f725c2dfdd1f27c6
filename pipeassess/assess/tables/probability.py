"""The line's probabilities, as the summary and the dig list give them."""

from typing import Any

import numpy as np

from pipeassess.assess.line import Line
from pipeassess.assess.reliability.correlation import any_burst, mode_correlation
from pipeassess.assess.reliability.events import Events
from pipeassess.assess.reliability.probability import either, from_hazard, hazard
from pipeassess.model.arrays import Floats

# Lesser events are taken as independent, which is cautious.
_MOST_CORRELATED = 2000


def _number(value: Any) -> float | None:
    return None if np.isnan(value) else float(value)


def line_target(line: Line) -> float:
    return float(np.min(line.risk.reliability.target(line.features.joint_pipe)))


def probability_record(line: Line, length_m: float) -> dict[str, Any]:
    events, coming = Events.of(line.features.counted, line.geometry.group), line.outlook.coming
    worst, undetected = events.worst(line.risk.failing), line.joint_risk.undetected
    detected_hazard, undetected_hazard = hazard(worst).sum(), hazard(undetected).sum()
    largest = np.maximum(worst.max(initial=0), undetected.max())
    correlation, between = _partly_correlated(line, events, worst, detected_hazard + undetected_hazard)
    return {
        "model": line.settings.reliability_model,
        "pof": _number(from_hazard(detected_hazard + undetected_hazard)),
        "pof_correlated": _number(largest),
        "pof_detected": _number(from_hazard(detected_hazard)),
        "pof_undetected": _number(from_hazard(undetected_hazard)),
        "per_km": _number((worst.sum() + undetected.sum()) / (length_m / 1000)) if length_m else None,
        "target": line_target(line),
        "features_above_target": int(line.features.has("above_target_pof").sum()),
        "joints_above_target": int(line.joint_risk.above_target.sum()),
        "pof_partly_correlated": _number(np.maximum(between, largest)),
        "mode_correlation": _number(correlation),
        "pof_in_year": _number(coming.pof),
        "pof_in_year_with_repairs": _number(coming.pof_with_repairs),
        "held_pressure_mpa": line.risk.reliability.held_mpa or None,
    }


def _partly_correlated(line: Line, events: Events, worst: Floats, total_hazard: float) -> tuple[float, float]:
    """The mean correlation, weighted by the chance of burst, and the line's probability with it."""
    risk, strength = line.risk, line.strength
    if np.isnan(total_hazard) or not events.count:
        return np.nan, from_hazard(total_hazard)
    leading = np.zeros(events.count, np.intp)
    leads = risk.failing[events.rows] == worst[events.event]
    leading[events.event[leads]] = events.rows[leads]
    most = min(_MOST_CORRELATED, events.count)
    rows = leading[np.argpartition(-risk.burst[leading], most - 1)[:most]]
    correlation = mode_correlation(risk.reliability, line.geometry.shaped(line.features.assessed).take(rows))
    _, here, there = np.intersect1d(rows, strength.in_combination, assume_unique=True, return_indices=True)
    correlation[here] = mode_correlation(risk.reliability, strength.combination.take(there))
    burst = risk.burst[rows]
    others = from_hazard(max(total_hazard - hazard(burst).sum(), 0))
    between = min(either(any_burst(burst, correlation), others), from_hazard(total_hazard))
    return float(np.average(correlation, weights=burst + 1e-300)), between


def dig_risk_pct(line: Line) -> Floats:
    """Each dig's share of the line's expected failures in the coming year."""
    digs = line.decision.digs
    return 100 * line.outlook.coming.dig_shares(digs.of_feature, len(digs.worst))
