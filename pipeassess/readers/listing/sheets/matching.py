"""Which rows of two sheets are the same thing, and so whether the sheets are of one run."""

import re

import numpy as np

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, first_by, ranges, turn_between
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows, joint_names
from pipeassess.readers.listing.sheets.welds import LONGEST_JOINT_M

# An extract may round what the tally gives in full.
_SAME_PLACE_M = 0.055
_SAME_ANGLE_DEG = 4.0
_SAME_SIZE = {"depth_ratio": 0.0101, "depth_mm": 0.11, "length_mm": 1.5, "width_mm": 1.5}
_WHOLE_BOX = ("depth_ratio", "length_mm", "width_mm", "angle_deg")
_MOST_NEIGHBOURS = 2000
# A list of digs may round its distances to the metre.
_ROUNDED_M = 0.55
OTHER_METAL_LOSS = "it lists other metal loss"


def same_rows(main: Rows, other: Rows) -> Ints:
    """For each row of `other`, the row of `main` that it repeats, or -1. No row is matched twice."""
    i, j = _neighbours(main, main.is_data, other, other.in_order(other.is_data), _SAME_PLACE_M)
    alike = _alike(main, i, other, j)
    i, j = i[alike], j[alike]
    cost = np.abs(main["distance_m"][i] - other["distance_m"][j]) + (main.classes[i] != other.classes[j])
    match, taken = np.full(len(other), -1), np.zeros(len(main), bool)
    while len(i):
        best = first_by(j, cost)
        best = best[first_by(i[best], cost[best])]
        match[j[best]], taken[i[best]] = i[best], True
        free = (match[j] < 0) & ~taken[i]
        i, j, cost = i[free], j[free], cost[free]
    return match


def adds_anomalies(main: Rows, other: Rows) -> bool:
    """Whether `other` has an anomaly with none in `main` at its place that is of its kind and as large."""
    theirs = np.flatnonzero(other.is_anomaly)
    i, j = _neighbours(main, main.is_anomaly, other, theirs, _ROUNDED_M)
    covers = (main.is_metal_loss[i] == other.is_metal_loss[j]) | is_vague(other)[j]
    for name, slack in _SAME_SIZE.items():
        covers &= ~(other[name][j] - main[name][i] > slack)
    return len(np.unique(j[covers])) < len(theirs)


def _neighbours(main: Rows, chosen: Mask, other: Rows, theirs: Ints, reach_m: float) -> tuple[Ints, Ints]:
    """Pairs of a chosen row of `main` and one of `theirs` in `other` that lie within reach."""
    ordered = main.in_order(chosen)
    at, wanted = main["distance_m"][ordered], other["distance_m"][theirs]
    first = np.searchsorted(at, wanted - reach_m)
    j, i = ranges(first, np.minimum(np.searchsorted(at, wanted + reach_m), first + _MOST_NEIGHBOURS))
    return ordered[i], theirs[j]


def is_vague(rows: Rows) -> Mask:
    """Anomalies whose sheet does not say what they are."""
    texts, codes = distinct(rows.text("type"))
    return rows.is_anomaly & (
        (rows.classes == Row.UNKNOWN_ANOMALY) | np.array([not t for t in texts], bool)[codes]
    )


def _alike(main: Rows, i: Ints, other: Rows, j: Ints) -> Mask:
    anomalies = main.is_anomaly[i] & other.is_anomaly[j]
    anomalies &= (main.is_metal_loss[i] == other.is_metal_loss[j]) | is_vague(main)[i] | is_vague(other)[j]
    # Two features on opposite surfaces never agree in every size and in clock.
    whole = ~np.isnan(sum(main[name][i] + other[name][j] for name in _WHOLE_BOX))
    anomalies &= (main.surface[i] == other.surface[j]) | (main.surface[i] * other.surface[j] == 0) | whole
    anomalies &= ~(np.abs(turn_between(main["angle_deg"][i], other["angle_deg"][j])) > _SAME_ANGLE_DEG)
    for name, slack in _SAME_SIZE.items():
        anomalies &= ~(np.abs(main[name][i] - other[name][j]) > slack)
    ours, theirs = main.classes[i], other.classes[j]
    unknown = (ours == Row.UNRECOGNISED) | (theirs == Row.UNRECOGNISED)
    return anomalies | (~main.is_anomaly[i] & ~other.is_anomaly[j] & ((ours == theirs) | unknown))


def _span(rows: Rows, chosen: Mask) -> tuple[float, float]:
    at = rows["distance_m"][chosen]
    return float(np.fmin.reduce(at, initial=np.inf)), float(np.fmax.reduce(at, initial=-np.inf))


def _within(at: Floats, span: tuple[float, float], margin_m: float = _SAME_PLACE_M) -> Mask:
    return (at >= span[0] - margin_m) & (at <= span[1] + margin_m)


def gap_m(main: Rows, other: Rows) -> float:
    """How far apart the two sheets' stretches of pipe are; negative where they overlap."""
    ours, theirs = _span(main, main.is_data), _span(other, other.is_data)
    return max(theirs[0] - ours[1], ours[0] - theirs[1])


def disagreement(main: Rows, other: Rows, match: Ints, continues: bool) -> str:
    """Why the sheets cannot be of one run; empty if they can. `continues` is what their names say."""
    for row_class, name, least in ((Row.WELD, "welds", 0.9), (Row.MARKER, "markers", 0.5)):
        shared = (other.classes == row_class) & _within(
            other["distance_m"], _span(main, main.classes == row_class)
        )
        if (
            shared.any()
            and (match[shared] >= 0).mean() < least
            and (name == "welds" or not other.is_anomaly.any())
        ):
            return f"its {name} lie elsewhere"
    if _joints_disagree(main, other):
        return "its joint numbers differ"
    if not (main.is_metal_loss.any() and other.is_metal_loss.any()):
        return ""
    if gap_m(main, other) >= -_SAME_PLACE_M and not (match[other.is_metal_loss] >= 0).any():
        abuts = (
            gap_m(main, other) <= LONGEST_JOINT_M and Row.WELD in main.classes and Row.WELD in other.classes
        )
        if continues or abuts:
            return ""
    return "" if _shares_metal_loss(main, other, match) else OTHER_METAL_LOSS


def _shares_metal_loss(main: Rows, other: Rows, match: Ints) -> bool:
    """Either one sheet repeats the other, or they divide the metal loss by surface or by kind."""
    ours, theirs = main.is_metal_loss, other.is_metal_loss
    for first, second in ((main.classes, other.classes), (main.surface, other.surface)):
        kinds = set(np.unique(first[ours])), set(np.unique(second[theirs]))
        if kinds[0].isdisjoint(kinds[1]) and (first is main.classes or 0 not in kinds[0] | kinds[1]):
            return True
    repeated = int((match[theirs] >= 0).sum())
    # A later run may be moved onto the same distances: then features stay in place, but change in size.
    left = np.setdiff1d(np.flatnonzero(ours & (main.classes != Row.CLUSTER)), match)
    unmatched = other["distance_m"][theirs & (match < 0) & (other.classes != Row.CLUSTER)]
    at = np.sort(main["distance_m"][left])
    changed = np.searchsorted(at, unmatched - _SAME_PLACE_M) < np.searchsorted(at, unmatched + _SAME_PLACE_M)
    return bool(repeated >= 0.2 * min(ours.sum(), theirs.sum()) and changed.sum() <= 0.1 * repeated)


def _joints_disagree(main: Rows, other: Rows) -> bool:
    if not (main.has("joint") and other.has("joint")):
        return False
    numbers = []
    for rows in (main, other):
        names, codes = joint_names(rows)
        digits = np.array([re.sub(r"^\D+", "", name) for name in names.to_pylist()])
        ordered = rows.in_order(rows.is_data & (codes >= 0))
        numbers.append((rows["distance_m"][ordered], digits[codes[ordered]]))
    if Row.WELD not in main.classes:
        numbers.reverse()
    (at, ours), (wanted, theirs) = numbers
    if (Row.WELD not in main.classes and Row.WELD not in other.classes) or not len(at):
        return False
    inside = _within(wanted, (at[0], at[-1]))
    after = np.searchsorted(at, wanted[inside], "right")
    # Either neighbour will do, since some sheets number a joint by the weld that ends it.
    agree = np.any(
        [ours[np.clip(after + step, 0, len(at) - 1)] == theirs[inside] for step in (-2, -1, 0)], axis=0
    )
    return bool(inside.any() and agree.mean() < 0.5)
