"""Matching the features of two runs, once the older one is moved onto the newer one's distances."""

from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from pipeassess.assess.features.boxes import Boxes, angular_gap, components, overlapping, segment_starts
from pipeassess.model.arrays import Floats, Ints, Mask, first_by, lowest_by, turn_between

_SEARCH_MM = 300.0
# A pair that costs more than this is less likely than a new feature beside a vanished one.
_UNMATCHED_COST = 11.0
_BATCH_EDGES = 3000


@dataclass(frozen=True)
class Side:
    """One run's features, in order of distance."""

    boxes: Boxes
    ratio: Floats
    surface: Ints


@dataclass(frozen=True)
class Matches:
    """`relation` is 0 for one to one, 1 for an old pit merged into a new feature, 2 for a split."""

    old: Ints
    new: Ints
    relation: Ints
    confidence: Floats
    alone_old: Floats  # the confidence that a feature has no partner
    alone_new: Floats
    clock_offset_deg: float


def match_features(old: Side, new: Side, depth_std: float) -> Matches:
    i, j = overlapping(old.boxes, new.boxes, _SEARCH_MM, 360)
    offset = _clock_offset(old.boxes, new.boxes, i, j)
    old = replace(old, boxes=replace(old.boxes, centre_deg=old.boxes.centre_deg + offset))
    near = angular_gap(old.boxes, i, new.boxes, j) <= 60
    i, j = i[near], j[near]
    cost, axial_noise, angle_noise = _costs(old, new, i, j, depth_std)
    possible = np.flatnonzero(cost < _UNMATCHED_COST)
    chosen = possible[_assign(i[possible], j[possible], cost[possible], len(old.ratio), len(new.ratio))]

    odds = np.exp(_UNMATCHED_COST - cost)
    of_old, of_new = np.bincount(i, odds, len(old.ratio)), np.bincount(j, odds, len(new.ratio))
    confidence = odds / (of_old[i] + of_new[j] - odds + 1)
    free_old, free_new = np.ones(len(old.ratio), bool), np.ones(len(new.ratio), bool)
    free_old[i[chosen]] = free_new[j[chosen]] = False
    agreeing = ~_surfaces_differ(old, new, i, j)
    merged = _one_each(
        i, cost, agreeing & free_old[i] & _within(old.boxes, i, new.boxes, j, axial_noise, angle_noise)
    )
    free_old[i[merged]] = free_new[j[merged]] = False
    split = _one_each(
        j, cost, agreeing & free_new[j] & _within(new.boxes, j, old.boxes, i, axial_noise, angle_noise)
    )
    # Lying inside a box is weaker evidence than a like position and size.
    confidence[merged], confidence[split] = (
        np.maximum(confidence[merged], 0.5),
        np.maximum(confidence[split], 0.5),
    )
    edges = np.concatenate([chosen, merged, split])
    relation = np.repeat([0, 1, 2], [len(chosen), len(merged), len(split)])
    alone = (1 + lowest_by(side, -confidence, len(run.ratio), 0.0) for side, run in ((i, old), (j, new)))
    return Matches(i[edges], j[edges], relation, confidence[edges], next(alone), next(alone), offset)


def _middle(boxes: Boxes) -> Floats:
    return (boxes.start_mm + boxes.end_mm) / 2


def _clock_offset(old: Boxes, new: Boxes, i: Ints, j: Ints) -> float:
    """The commonest turn between features at the same distance, trusting lone ones most."""
    known = (old.half_deg[i] < 180) & (new.half_deg[j] < 180)
    i, j = i[known], j[known]
    turn = turn_between(new.centre_deg[j], old.centre_deg[i])
    apart = (_middle(new)[j] - _middle(old)[i]) / 150
    weight = np.exp(-np.minimum(apart**2, 50)) / np.maximum(np.bincount(i)[i], np.bincount(j)[j])
    histogram = np.bincount((turn % 360).astype(int) % 360, weight, 360)
    smooth = sum(np.roll(histogram, shift) * (16 - abs(shift)) / 16 for shift in range(-15, 16))
    # One or two chance pairs must not turn the whole run.
    if np.max(smooth) < 3:
        return 0.0
    peak = float(np.argmax(smooth))
    for _ in range(3):
        from_peak = turn_between(turn, peak)
        peak += float(np.average(from_peak, weights=weight * (np.abs(from_peak) < 20) + 1e-300))
    return float(turn_between(peak, 0.0))


def _surfaces_differ(old: Side, new: Side, i: Ints, j: Ints) -> Mask:
    return (old.surface[i] != new.surface[j]) & (old.surface[i] > 0) & (new.surface[j] > 0)


def _costs(old: Side, new: Side, i: Ints, j: Ints, depth_std: float) -> tuple[Floats, float, float]:
    """Minus the log-odds of each pair, with the noises in position learnt from the clearest pairs."""
    old_length, new_length = (
        (old.boxes.end_mm - old.boxes.start_mm)[i],
        (new.boxes.end_mm - new.boxes.start_mm)[j],
    )
    apart = _middle(new.boxes)[j] - _middle(old.boxes)[i]
    has_clock = (old.boxes.half_deg[i] < 180) & (new.boxes.half_deg[j] < 180)
    turn = turn_between(new.boxes.centre_deg[j], old.boxes.centre_deg[i]) * has_clock
    stretch = np.log((new_length + 10) / (old_length + 10))
    rough = (apart / 100) ** 2 + (turn / 15) ** 2 + stretch**2
    clear = (
        (rough == lowest_by(i, rough, len(old.ratio))[i])
        & (rough == lowest_by(j, rough, len(new.ratio))[j])
        & (rough < 9)
    )

    def noise(values: Floats, least: float, unknown: float) -> float:
        return max(1.4826 * float(np.median(np.abs(values[clear]))), least) if clear.sum() >= 20 else unknown

    def penalty(z: Floats, freedom: float) -> Floats:
        return (freedom + 1) / 2 * np.log1p(z * z / freedom)

    axial_noise, angle_noise = noise(apart, 20.0, 60.0), noise(turn, 4.0, 12.0)
    axial = np.hypot(axial_noise, (new_length - old_length) / 3)
    around = np.hypot(angle_noise, has_clock * (new.boxes.half_deg[j] - old.boxes.half_deg[i]) / 1.5)
    deepening = new.ratio[j] - old.ratio[i]
    deepening -= np.median(deepening[clear]) if clear.sum() >= 20 else 0
    cost = (
        penalty(apart / axial, 12)
        + penalty(turn / around, 12)
        + np.log(axial / axial_noise * around / angle_noise)
    )
    # Size only tips the balance: a pit that has grown fast must still find its partner.
    by_size = penalty(stretch / noise(stretch, 0.1, 0.5), 3) + penalty(
        deepening / noise(deepening, depth_std / 4 + 0.005, depth_std + 0.05), 3
    )
    return cost + 5 * np.tanh(by_size / 5) + 3 * _surfaces_differ(old, new, i, j), axial_noise, angle_noise


def _assign(i: Ints, j: Ints, cost: Floats, old_count: int, new_count: int) -> Ints:
    """The edges of the cheapest one-to-one assignment, solved a few independent colonies at a time."""
    colony = components(old_count + new_count, i, j + old_count)[i]
    lone = np.bincount(colony)[colony] == 1
    chosen = [np.flatnonzero(lone)]
    rest = np.flatnonzero(~lone)
    rest = rest[np.argsort(colony[rest], kind="stable")]
    starts = segment_starts(colony[rest])
    for low, high in pairwise([*starts[segment_starts(starts // _BATCH_EDGES)], len(rest)]):
        edges = rest[low:high]
        (olds, row), (news, column) = (
            np.unique(i[edges], return_inverse=True),
            np.unique(j[edges], return_inverse=True),
        )
        spare = np.arange(len(olds))
        # Each old feature also gets a column of its own, which stands for having no partner.
        costs = np.append(cost[edges], np.full(len(olds), _UNMATCHED_COST)) + 1
        places = (
            np.append(row, spare).astype(np.int32),
            np.append(column, len(news) + spare).astype(np.int32),
        )
        partner = min_weight_full_bipartite_matching(csr_array((np.round(costs * 1024), places)))[1]
        chosen.append(edges[partner[row] == column])
    return np.concatenate(chosen)


def _within(small: Boxes, i: Ints, large: Boxes, j: Ints, axial_noise: float, angle_noise: float) -> Mask:
    middle = _middle(small)[i]
    larger = (large.end_mm - large.start_mm)[j] > 1.5 * (small.end_mm - small.start_mm)[i]
    along = (middle >= large.start_mm[j] - axial_noise) & (middle <= large.end_mm[j] + axial_noise)
    turn = np.abs(turn_between(small.centre_deg[i], large.centre_deg[j]))
    return (
        larger
        & along
        & (turn <= large.half_deg[j] + 1.5 * angle_noise)
        & (large.end_mm - large.start_mm > 4 * axial_noise)[j]
    )


def _one_each(owner: Ints, cost: Floats, allowed: Mask) -> Ints:
    edges = np.flatnonzero(allowed)
    return edges[first_by(owner[edges], cost[edges])]
