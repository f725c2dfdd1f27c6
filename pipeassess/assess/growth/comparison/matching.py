"""Matching the features of two runs, once the older one is moved onto the newer one's distances."""

from dataclasses import dataclass, replace

import numpy as np

from pipeassess.assess.features.boxes import Boxes, angular_gap, overlapping
from pipeassess.assess.growth.comparison.assignment import assign, chance_of_pairs
from pipeassess.model.arrays import Floats, Ints, Mask, first_by, highest_by, lowest_by, turn_between

_SEARCH_MM = 300.0
_HARD_TO_MISS = 0.3 - 1e-7  # of the wall, with slack for a depth given as a length
ONE_TO_ONE, MERGED, SPLIT = range(3)
_INSIDE_CONFIDENCE, _STRAYED_CONFIDENCE = 0.75, 0.25


@dataclass(frozen=True)
class Side:
    """One run's features, in order of distance."""

    boxes: Boxes
    ratio: Floats
    surface: Ints


@dataclass(frozen=True)
class Matches:
    old: Ints
    new: Ints
    relation: Ints  # MERGED is an old pit within a new feature, and SPLIT the reverse
    confidence: Floats
    alone_old: Floats  # the confidence that a feature has no partner
    alone_new: Floats
    clock_offset_deg: float


def match_features(old: Side, new: Side, slip_mm: Floats, depth_std: float) -> Matches:
    """`slip_mm` is the doubt that odometer slip adds to each old feature's place."""
    counts = len(old.ratio), len(new.ratio)
    i, j = _candidates(old, new, slip_mm)
    offset = _clock_offset(old.boxes, new.boxes, i, j)
    old = replace(old, boxes=replace(old.boxes, centre_deg=old.boxes.centre_deg + offset))
    near = angular_gap(old.boxes, i, new.boxes, j) <= 60
    i, j = i[near], j[near]
    cost, by_shape, axial_noise, angle_noise = _costs(old, new, i, j, slip_mm, depth_std)
    chosen = assign(i, j, cost, *counts)
    # Depth is left out, or a pit would be doubted for having grown.
    confidence = chance_of_pairs(i, j, by_shape)

    free_old, free_new = np.ones(counts[0], bool), np.ones(counts[1], bool)
    free_old[i[chosen]] = free_new[j[chosen]] = False
    agreeing = ~_surfaces_differ(old, new, i, j)
    margins = axial_noise + slip_mm[i], 1.5 * angle_noise
    covered = agreeing & _within(old.boxes, i, new.boxes, j, *margins)
    merged = _one_each(i, cost, covered & free_old[i])
    free_old[i[merged]] = free_new[j[merged]] = False
    pieces = agreeing & _within(new.boxes, j, old.boxes, i, *margins)
    split = _one_each(j, cost, pieces & free_new[j])
    free_old[i[split]] = free_new[j[split]] = False
    # A deep pit is likelier to have been placed badly than to have gone, with a new one beside it.
    beside = (
        agreeing & (old.ratio[i] >= _HARD_TO_MISS) & (angular_gap(old.boxes, i, new.boxes, j) <= margins[1])
    )
    strayed = _one_each(i, cost, beside & free_old[i] & free_new[j])

    confidence = np.where(covered | pieces, np.maximum(confidence, _INSIDE_CONFIDENCE), confidence)
    confidence[strayed] = np.maximum(confidence[strayed], _STRAYED_CONFIDENCE)
    strays = np.where(np.bincount(j[strayed], minlength=1)[j[strayed]] > 1, MERGED, ONE_TO_ONE)
    edges = np.concatenate([chosen, merged, split, strayed])
    relation = np.append(
        np.repeat([ONE_TO_ONE, MERGED, SPLIT], [len(chosen), len(merged), len(split)]), strays
    )
    alone = (1 - highest_by(side, confidence, count, 0.0) for side, count in zip((i, j), counts, strict=True))
    return Matches(i[edges], j[edges], relation, confidence[edges], next(alone), next(alone), offset)


def _candidates(old: Side, new: Side, slip_mm: Floats) -> tuple[Ints, Ints]:
    reach = np.where(old.ratio >= _HARD_TO_MISS, 2 * _SEARCH_MM, _SEARCH_MM) + 2 * slip_mm
    wide = replace(old.boxes, start_mm=old.boxes.start_mm - reach, end_mm=old.boxes.end_mm + reach)
    order = np.argsort(wide.start_mm, kind="stable")
    i, j = overlapping(wide.take(order), new.boxes, 0, 360)
    return order[i], j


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


def _costs(
    old: Side, new: Side, i: Ints, j: Ints, slip_mm: Floats, depth_std: float
) -> tuple[Floats, Floats, float, float]:
    """Minus the log-odds of each pair with and without depths, and the noises that clear pairs show."""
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
    axial = np.sqrt(axial_noise**2 + ((new_length - old_length) / 3) ** 2 + slip_mm[i] ** 2)
    around = np.hypot(angle_noise, has_clock * (new.boxes.half_deg[j] - old.boxes.half_deg[i]) / 1.5)
    deepening = new.ratio[j] - old.ratio[i]
    deepening -= np.median(deepening[clear]) if clear.sum() >= 20 else 0
    cost = (
        penalty(apart / axial, 12)
        + penalty(turn / around, 12)
        + np.log(axial / axial_noise * around / angle_noise)
        + 3 * _surfaces_differ(old, new, i, j)
    )
    # Size only tips the balance: a pit that has grown fast must still find its partner.
    by_length = penalty(stretch / noise(stretch, 0.1, 0.5), 3)
    by_depth = penalty(deepening / noise(deepening, depth_std / 4 + 0.005, depth_std + 0.05), 3)
    with_depth, without = (cost + 5 * np.tanh(size / 5) for size in (by_length + by_depth, by_length))
    return with_depth, without, axial_noise, angle_noise


def _within(small: Boxes, i: Ints, large: Boxes, j: Ints, margin_mm: Floats, margin_deg: float) -> Mask:
    """Whether a box reaches into one that is clearly longer, and has its middle in or next to it."""
    larger = (large.end_mm - large.start_mm)[j] > 1.5 * (small.end_mm - small.start_mm)[i]
    middle = _middle(small)[i]
    along = (middle >= large.start_mm[j] - margin_mm) & (middle <= large.end_mm[j] + margin_mm)
    return larger & along & (angular_gap(small, i, large, j) <= margin_deg)


def _one_each(owner: Ints, cost: Floats, allowed: Mask) -> Ints:
    edges = np.flatnonzero(allowed)
    return edges[first_by(owner[edges], cost[edges])]
