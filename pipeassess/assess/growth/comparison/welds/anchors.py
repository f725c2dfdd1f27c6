"""Welds that are surely the same in two runs, by the pattern of the joints on both sides."""

from bisect import bisect_left

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import KDTree

from pipeassess.assess.growth.comparison.welds.walking import Pair, slip_tolerance_m
from pipeassess.model.arrays import Floats, Ints, Mask

_PATTERN = 8  # joints in a search key
_NOISES_M = (0.015, 0.04, 0.1)
_SLIPPED_SHARE = 0.04


def find_anchors(old: Floats, new: Floats) -> list[Pair]:
    """Weld pairs with so many like joints on both sides that chance cannot explain it."""
    old, new = np.maximum(old, 0.01), np.maximum(new, 0.01)
    size = min(_PATTERN, len(old), len(new))
    keys = [sliding_window_view(np.log(lengths + 3), size) for lengths in (old, new)]
    # Odometer drift stretches all the joints alike, so their common part counts for less.
    old_keys, new_keys = (key - 0.7 * key.mean(axis=1, keepdims=True) for key in keys)
    asked = np.arange(0, len(old_keys), max(1, len(old_keys) // 1500))
    nearest = KDTree(new_keys).query(old_keys[asked], k=[1, 2, 3], eps=0.3)[1]
    alike_place = np.searchsorted(np.cumsum(new), np.cumsum(old)[asked] - old[asked] / 2)
    i, j = np.repeat(asked, 5) + size // 2, np.column_stack([nearest, asked, alike_place]).ravel() + size // 2
    i, j = i[j < len(new)], j[j < len(new)]
    needed = np.log(len(old) * len(new)) + 4
    proven = np.zeros(len(i), bool)
    for noise in _NOISES_M:
        proven |= _proven(old, new, i, j, noise, needed)
    return _longest_rising(
        sorted(set(zip(i[proven].tolist(), j[proven].tolist(), strict=True)), key=lambda p: (p[0], -p[1]))
    )


def _commonness(lengths: Floats, noise_m: float) -> Floats:
    """The density of joints like each one, blurred by the noise, so that a standard length proves nothing."""
    bins = np.rint(np.minimum(lengths, 200) / noise_m * 4).astype(int)
    kernel = np.exp(-((np.arange(-16, 17) / 4) ** 2) / 2) / (noise_m * np.sqrt(2 * np.pi))
    return np.convolve(np.bincount(bins), kernel)[bins + 16] / len(lengths)


def _proven(old: Floats, new: Floats, i: Ints, j: Ints, noise_m: float, needed: float) -> Mask:
    """Sums, outward from each pair, the log-odds that two joints are one rather than alike by chance."""
    by_chance = _commonness(new, noise_m)
    sides = []
    for offsets in (np.arange(32), -1 - np.arange(32)):
        a, b = i[:, None] + offsets, j[:, None] + offsets
        inside = (a >= 0) & (b >= 0) & (a < len(old)) & (b < len(new))
        a, b = a * inside, b * inside
        difference = (new[b] - old[a]) * inside
        drift = np.clip(np.median(difference[:, :8] / old[a[:, :8]], axis=1, keepdims=True), -0.02, 0.02)
        if_same = np.exp(-np.minimum(((difference - drift * old[a]) / noise_m) ** 2 / 2, 50)) / (
            noise_m * np.sqrt(2 * np.pi)
        )
        odds = np.log(_SLIPPED_SHARE + (1 - _SLIPPED_SHARE) * if_same / by_chance[b]) * inside
        # Beyond a missed weld the joints pair up differently, and say nothing about this pair.
        unbroken = np.logical_and.accumulate(np.abs(difference) <= slip_tolerance_m(old[a]), axis=1)
        sides.append(np.cumsum(odds * unbroken, axis=1).max(axis=1))
    return (sides[0] + sides[1] > needed) & (np.minimum(*sides) > needed / 4)


def _longest_rising(pairs: list[Pair]) -> list[Pair]:
    tails: list[int] = []
    ends: list[int] = []
    before = []
    for index, (_, j) in enumerate(pairs):
        place = bisect_left(tails, j)
        before.append(ends[place - 1] if place else -1)
        tails[place : place + 1], ends[place : place + 1] = [j], [index]
    chain, index = [], ends[-1] if ends else -1
    while index >= 0:
        chain.append(pairs[index])
        index = before[index]
    return chain[::-1]
