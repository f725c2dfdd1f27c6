"""Aligning two runs' girth welds by their pattern of joint lengths."""

from bisect import bisect_left
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.spatial import KDTree

from pipeassess.model.arrays import Floats, Ints, Mask
from pipeassess.model.errors import InputError
from pipeassess.model.notes import Notes

Pair = tuple[int, int]
_PATTERN = 8  # joints in a search key
_NOISES_M = (0.015, 0.04, 0.1)
_LEAST_SHARE = 0.6
# Steps over missed and added welds, the likeliest first.
_STEPS = sorted(
    ((i, j) for i in range(1, 7) for j in range(1, 7)), key=lambda step: (sum(step), abs(step[0] - step[1]))
)


def length_tolerance_m(length_m: Floats | float) -> Floats | float:
    # An odometer slips by some 0.3 m in a bend.
    return 0.35 + 0.012 * length_m


@dataclass(frozen=True)
class Alignment:
    """Pairs of welds, as positions in each run's own list."""

    old: Ints
    new: Ints


def align_welds(old_m: Floats, new_m: Floats, notes: Notes) -> Alignment:
    if min(len(old_m), len(new_m)) < 3:
        raise InputError(
            "Runs are aligned by their girth welds, and need three each: "
            f"the previous has {len(old_m)} and this one {len(new_m)}."
        )
    anchors = _anchors(np.diff(old_m), np.diff(new_m))
    # With no pattern to go by, the runs are taken to start together, or where their odometers agree.
    i, j = np.unravel_index(np.abs(old_m[:3, None] - new_m[:3]).argmin(), (3, 3))
    start = (int(i), int(j)) if abs(old_m[i] - new_m[j]) < 1 else (0, 0)
    pairs = _walk_between(anchors or [start], old_m.tolist(), new_m.tolist())
    alignment = Alignment(*np.array(pairs).T)
    shared = _welds_in_common_reach(alignment, old_m, new_m)
    if anchors and len(pairs) >= _LEAST_SHARE * shared:
        return alignment
    old_steps, new_steps = np.diff(old_m[alignment.old]), np.diff(new_m[alignment.new])
    whole = len(pairs) >= max(0.95 * max(len(old_m), len(new_m)) - 1, 3)
    if not anchors and whole and np.std(new_steps - old_steps) <= max(0.04, 0.5 * np.std(old_steps)):
        notes.warn(
            "The joint lengths have too little pattern to prove the alignment; "
            "the runs are aligned from their first welds."
        )
        return alignment
    evidence = (
        f"only {len(pairs):,} of the {shared:,} welds where they overlap align"
        if anchors
        else "no stretch of joint lengths matches"
    )
    reversed_fits = len(_anchors(np.diff(old_m)[::-1], np.diff(new_m))) > len(anchors)
    raise InputError(
        f"The two runs are not the same line: {evidence}. The previous run has {len(old_m):,} welds over "
        f"{np.ptp(old_m):,.0f} m, and this one {len(new_m):,} over {np.ptp(new_m):,.0f} m."
        + (" They do match with one reversed: list both in the same direction." if reversed_fits else "")
    )


def _welds_in_common_reach(alignment: Alignment, old_m: Floats, new_m: Floats) -> int:
    before = min(alignment.old[0], alignment.new[0])
    after = min(len(old_m) - alignment.old[-1], len(new_m) - alignment.new[-1])
    return int(before + after + min(np.ptp(alignment.old), np.ptp(alignment.new)))


def _anchors(old: Floats, new: Floats) -> list[Pair]:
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
        odds = np.log(0.02 + 0.98 * if_same / by_chance[b]) * inside
        # Beyond a missed weld the joints pair up differently, and say nothing about this pair.
        unbroken = np.logical_and.accumulate(np.abs(difference) <= length_tolerance_m(old[a]), axis=1)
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


def _walk_between(anchors: list[Pair], old: list[float], new: list[float]) -> list[Pair]:
    """From each anchor forward to the next; where that sticks, as at a cut-out, back from the next too."""
    pairs = [*_walk(anchors[0], (-1, -1), -1, old, new)[::-1], anchors[0]]
    for start, stop in pairwise(anchors):
        forward = _walk(start, stop, 1, old, new)
        if (forward or [start])[-1] != (stop[0] - 1, stop[1] - 1):
            forward = _best_split(start, forward, _walk(stop, start, -1, old, new)[::-1], stop, old, new)
            forward += _walk(stop, (forward or [start])[-1], -1, old, new)[::-1]
        pairs += [*forward, stop]
    return pairs + _walk(anchors[-1], (len(old), len(new)), 1, old, new)


def _walk(start: Pair, stop: Pair, sign: int, old: list[float], new: list[float]) -> list[Pair]:
    (i, j), found = start, []
    while True:
        for di, dj in _STEPS:
            a, b = i + sign * di, j + sign * dj
            if sign * (stop[0] - a) > 0 and sign * (stop[1] - b) > 0:
                length = abs(old[a] - old[i])
                if abs(abs(new[b] - new[j]) - length) <= length_tolerance_m(length):
                    found.append((a, b))
                    i, j = a, b
                    break
        else:
            return found


def _best_split(
    start: Pair,
    forward: list[Pair],
    backward: list[Pair],
    stop: Pair,
    old: list[float],
    new: list[float],
) -> list[Pair]:
    """The part of the forward walk to keep, so that it and the rest of the backward one fit best."""

    def gains(path: list[Pair]) -> Floats:
        offsets = np.array([new[j] - old[i] for i, j in path])
        return np.append(0.0, np.cumsum(0.15 - np.minimum(np.abs(np.diff(offsets)), 0.5)))

    ahead, behind = gains([start, *forward]), gains([stop, *backward[::-1]])
    olds, news = [i for i, _ in backward], [j for _, j in backward]
    still_free = [
        len(backward) - max(bisect_left(olds, i + 1), bisect_left(news, j + 1)) for i, j in [start, *forward]
    ]
    return forward[: int(np.argmax(ahead + behind[still_free]))]
