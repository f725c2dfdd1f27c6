"""Aligning two runs' girth welds by their pattern of joint lengths."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.growth.comparison.welds.anchors import find_anchors
from pipeassess.assess.growth.comparison.welds.walking import walk_between
from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.errors import InputError
from pipeassess.model.notes import Notes

_LEAST_SHARE = 0.6
_SAME_LENGTH_M = 0.05
_BEYOND_CHANCE = 8  # anchors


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
    anchors = find_anchors(np.diff(old_m), np.diff(new_m))
    # With no pattern to go by, the runs are taken to start together, or where their odometers agree.
    i, j = np.unravel_index(np.abs(old_m[:3, None] - new_m[:3]).argmin(), (3, 3))
    start = (int(i), int(j)) if abs(old_m[i] - new_m[j]) < 1 else (0, 0)
    pairs = walk_between(anchors or [start], old_m.tolist(), new_m.tolist())
    alignment = Alignment(*np.array(pairs).T)
    shared = _welds_in_common_reach(alignment, old_m, new_m)
    agree = len(pairs) > 2 and _lengths_agree(np.diff(old_m[alignment.old]), np.diff(new_m[alignment.new]))
    if len(anchors) >= (1 if agree else _BEYOND_CHANCE) and len(pairs) >= _LEAST_SHARE * shared:
        return alignment
    whole = len(pairs) >= max(0.95 * max(len(old_m), len(new_m)) - 1, 3)
    if not anchors and whole and agree:
        notes.warn(
            "The joint lengths have too little pattern to prove the alignment; "
            "the runs are aligned from their first welds."
        )
        return alignment
    evidence = (
        f"only {len(pairs):,} of the {shared:,} welds where they overlap align"
        if anchors and len(pairs) < _LEAST_SHARE * shared
        else "no stretch of joint lengths matches"
    )
    reversed_fits = len(find_anchors(np.diff(old_m)[::-1], np.diff(new_m))) > len(anchors)
    raise InputError(
        f"The two runs are not the same line: {evidence}. The previous run has {len(old_m):,} welds over "
        f"{np.ptp(old_m):,.0f} m, and this one {len(new_m):,} over {np.ptp(new_m):,.0f} m."
        + (" They do match with one reversed: list both in the same direction." if reversed_fits else "")
    )


def _lengths_agree(old_m: Floats, new_m: Floats) -> bool:
    """Far better than neighbouring joints do, leaving out the few that may have slipped."""
    misfit = np.abs(new_m - old_m * np.median(new_m / np.maximum(old_m, 0.01)))
    by_chance = np.median(np.abs(old_m - np.roll(old_m, 1)))
    return bool(np.quantile(misfit, 0.7) <= max(_SAME_LENGTH_M, by_chance / 2))


def _welds_in_common_reach(alignment: Alignment, old_m: Floats, new_m: Floats) -> int:
    before = min(alignment.old[0], alignment.new[0])
    after = min(len(old_m) - alignment.old[-1], len(new_m) - alignment.new[-1])
    return int(before + after + min(np.ptp(alignment.old), np.ptp(alignment.new)))
