"""Finding the day on which each of many defects fails."""

from collections.abc import Callable
from functools import reduce
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import Defects
from pipeassess.assess.criteria.methods import Methods, first_failure
from pipeassess.model.arrays import Floats

LONGEST_LIFE = 100.0
# Searching 128 years in 15 halvings lands on whole years exactly, and resolves a day and a half.
SEARCHED_YEARS, _HALVINGS = 128.0, 15
_STEP = SEARCHED_YEARS / 2**_HALVINGS
_PROBE = 0.15
Fails = Callable[[Floats], Any]


def search_life(fails: Fails, count: int) -> Floats:
    return np.minimum(first_failure(fails, count, SEARCHED_YEARS, _HALVINGS), LONGEST_LIFE)


def checked_life(fails_of: Callable[[Any], Fails], guess: Floats) -> Floats:
    """The guess, where a defect holds then and fails a step later; a full search for the others.

    `fails_of` gives the test for some of the rows.
    """
    life = np.floor(np.clip(np.nan_to_num(guess, nan=LONGEST_LIFE), 0, LONGEST_LIFE) / _STEP) * _STEP
    fails = fails_of(slice(None))
    right = ((life == 0) | ~fails(life)) & ((life == LONGEST_LIFE) | fails(life + _STEP))
    if len(wrong := np.flatnonzero(~right)):
        life[wrong] = search_life(fails_of(wrong), len(wrong))
    return life


def likely_critical_depth(methods: Methods, defects: Defects) -> Floats:
    """A guess at the depth where the safe pressure falls to the MAOP.

    Most criteria have the form (a - br)/(1 - cr), which three depths fix.
    """
    depths = []
    for criterion in methods.governing:
        sound, first, second = (
            methods.one(criterion, defects.but(ratio=ratio))[1] / defects.maop_mpa
            for ratio in (0.0, _PROBE, 2 * _PROBE)
        )
        with np.errstate(all="ignore"):
            # 1/(sound - safe) is a straight line in 1/depth.
            near, far = 1 / (sound - first), 1 / (sound - second)
            depth = 2 * _PROBE / (1 + (1 / (sound - 1) - far) / (near - far))
        limit = criterion.depth_limit + 1e-7 - methods.allowance(criterion, defects)
        depths.append(np.where(sound <= 1, 0, np.where((depth > 0) & (depth < limit), depth, limit)))
    return reduce(np.minimum, depths)
