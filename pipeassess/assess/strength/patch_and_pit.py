"""RP-F101's procedure for complex shapes: at each depth level, a patch that holds interacting pits.

Its other candidates, the whole defect and each patch, are never below the sub-length search's result.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pipeassess.assess.criteria.base import Criterion, Note, remaining_strength, unrecorded
from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import weakness
from pipeassess.model.arrays import Floats, Ints, first_by, lowest_by
from pipeassess.model.settings.fields import Settings

PATCH_AND_PIT_METHODS = ("dnv", "dnv-b", "bs7910")
LEVELS = 50
_SAME_DEPTH = 1e-9  # so that a plateau at a level is no pit, whichever unit it was measured in


class WorstPits(NamedTuple):
    """For each profile, its lowest burst pressure and the run of pits with the lowest safe pressure."""

    burst: Floats
    safe: Floats
    start_mm: Floats
    length_mm: Floats
    level: Floats
    patch_ratio: Floats
    pit_share: Floats  # of the run's length; the rest is gaps
    pit_ratio: Floats  # the pits' mean depth from the original surface, over the wall


@dataclass(frozen=True)
class _Pits:
    """Every stretch deeper than a level, ordered by level, profile and position."""

    profile: Ints
    patch: Ints  # one number for each pair of a level and a profile
    level: Ints
    start_mm: Floats
    end_mm: Floats
    area_mm: Floats  # the integral of depth/wall
    patch_ratio: Floats
    patch_length_mm: Floats


def effective_wall(pipe: Defects, patch_ratio: Any, length_mm: Any, note: Note = unrecorded) -> Any:
    """The wall of the intact pipe that is as strong as the patch, with no safety factor."""
    od, wall = pipe.od_mm, pipe.wall_mm
    bulging = note("Qp", "sqrt(1 + 0.31*Lp^2/(D*t))", np.sqrt(1 + 0.31 * length_mm**2 / (od * wall)))
    left = note("Kp", "(1 - rp)/(1 - rp/Qp)", remaining_strength(patch_ratio, bulging))
    return note(
        "te", "D*t*Kp/(D - t + t*Kp)", od * wall * left / (od - wall + wall * left), "mm", "effective wall"
    )


def as_one_defect(
    pipe: Defects, wall_mm: Any, length_mm: Any, pit_share: Any, pit_ratio: Any, note: Note = unrecorded
) -> Defects:
    """A run of pits in the effective wall `wall_mm`. Its gaps have no depth and no sizing error."""
    ratio = pit_share * np.maximum(1 - (1 - pit_ratio) * pipe.wall_mm / wall_mm, 0)
    return pipe.but(
        ratio=note("r", "f*max(1 - (1 - ri)*t/te, 0)", ratio, "", "mean depth in the effective wall / te"),
        std=note("s", "f*s", pit_share * pipe.std),
        wall_mm=note("t", "te", wall_mm, "mm", "from here on"),
        length_mm=length_mm,
        is_mean_depth=True,
    )


def _find_pits(counts: Ints, position: Floats, ratio: Floats) -> _Pits:
    last = np.cumsum(counts) - 1
    first, owner = last - counts + 1, np.repeat(np.arange(len(counts)), counts)
    step = np.maximum.reduceat(ratio, first) / LEVELS
    area = np.zeros(len(ratio))
    np.cumsum((ratio[1:] + ratio[:-1]) / 2 * np.diff(position) * (owner[1:] == owner[:-1]), out=area[1:])
    deeper = ratio - _SAME_DEPTH > np.arange(1, LEVELS)[:, None] * step[owner]

    def edges(outwards: int, ends: Ints) -> tuple[Ints, Ints, Floats, Floats]:
        """On one side of each pit: its level and profile, where it ends, and the area up to there."""
        continues = np.roll(deeper, -outwards, axis=1)
        continues[:, ends] = False
        row, inner = np.divmod(np.flatnonzero(deeper & ~continues), len(ratio))
        profile = owner[inner]
        outer = np.where(inner == ends[profile], inner, inner + outwards)
        height = (row + 1) * step[profile]
        share = (ratio[inner] - height) / np.maximum(ratio[inner] - ratio[outer], ratio[inner] - height)
        reach = share * (position[outer] - position[inner])
        return row + 1, profile, position[inner] + reach, area[inner] + reach * (ratio[inner] + height) / 2

    level, profile, start, before = edges(-1, first)
    end, after = edges(1, last)[2:]
    patch, length = level * len(counts) + profile, (position[last] - position[first])[profile]
    below_level = np.bincount(patch, after - before - level * step[profile] * (end - start))[patch]
    patch_ratio = ((area[last] - area[first])[profile] - below_level) / length
    return _Pits(profile, patch, level, start, end, after - before, patch_ratio, length)


def worst_pits(
    criterion: Criterion,
    counts: Ints,
    position_mm: Floats,
    ratio: Floats,
    defects: Defects,
    settings: Settings,
) -> WorstPits:
    """Of profiles laid end to end, with `counts` points each. One with no depth gets NaN."""
    pits = _find_pits(counts, position_mm, ratio)
    # With the pits that have most others after them first, those that open a run of any size are a slice.
    following = np.searchsorted(pits.patch, pits.patch, "right") - 1 - np.arange(len(pits.patch))
    first = np.argsort(-following, kind="stable")
    opening = np.searchsorted(-following[first], -np.arange(following.max(initial=-1) + 1), "right")
    profile, start = pits.profile[first], pits.start_mm[first]
    pipe, pit_length = defects.take(profile), pits.end_mm - pits.start_mm
    wall = effective_wall(pipe, pits.patch_ratio[first], pits.patch_length_mm[first])
    deepest = np.maximum.reduceat(ratio, np.cumsum(counts) - counts)[profile]

    filled, area = np.zeros((2, len(first)))
    lowest_burst, score, *best = np.full((6, len(first)), np.inf)
    for more, count in enumerate(opening):
        these, last = slice(count), first[:count] + more
        filled[these] += pit_length[last]
        area[these] += pits.area_mm[last]
        length = np.maximum(pits.end_mm[last] - start[these], 1e-12)
        share = filled[these] / length
        mean = np.minimum(area[these] / np.maximum(filled[these], 1e-12), deepest[these])
        run = as_one_defect(pipe.take(these), wall[these], length, share, mean)
        burst, safe = criterion.pressures(run, settings, unrecorded)
        np.minimum(lowest_burst[these], burst, out=lowest_burst[these])
        weak = weakness(burst, safe)
        lower = weak < score[these]
        for kept, found in zip((score, *best), (weak, safe, length, share, mean), strict=True):
            np.copyto(kept[these], found, where=lower)

    ties = np.flatnonzero(score == lowest_by(profile, score, len(counts))[profile])
    worst = ties[first_by(profile[ties], first[ties])]
    safe, length, share, mean = best
    result = np.full((len(WorstPits._fields), len(counts)), np.nan)
    burst = lowest_by(profile, lowest_burst, len(counts))[profile]
    result[:, profile[worst]] = [
        values[worst]
        for values in (burst, safe, start, length, pits.level[first], pits.patch_ratio[first], share, mean)
    ]
    return WorstPits(*result)
