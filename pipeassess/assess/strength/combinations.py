"""Searching every combination of consecutive pieces for the worst one that holds each feature."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import WEAKER, Defects, rows_of
from pipeassess.assess.strength.interaction import Pieces
from pipeassess.model.arrays import Floats, Ints, changes, lowest_by
from pipeassess.model.parallel import blocks, in_threads

_WEAKER = WEAKER | {"width_mm": np.fmax, "spread": np.fmax}
# Takes combinations as their outline, first and last pieces, and the score that each must beat.
# Gives their scores, and a second value to minimise or None.
Score = Callable[[Defects, Ints, Ints, Floats], tuple[Floats, Floats | None]]


class Combinations:
    """The size and pipe of any combination, each in constant time."""

    def __init__(self, pieces: Pieces) -> None:
        self.pieces = pieces
        self.lengths = pieces.end_mm - pieces.start_mm
        varying = {name: values for name in _WEAKER if np.ndim(values := getattr(pieces.pipe, name))}
        differs = np.zeros(len(pieces), bool)
        for values in varying.values():
            differs |= changes(np.nan_to_num(values))
        self._stretch = np.cumsum(differs) - 1
        most = int((self._stretch[np.arange(len(pieces)) + pieces.reach] - self._stretch).max(initial=0))
        # Level k holds the weakest value over 2**k stretches of unchanging pipe.
        self._levels = {}
        for name, values in varying.items() if most else ():
            levels = [values[differs]]
            while 2 ** len(levels) <= most + 1:
                half = 2 ** (len(levels) - 1)
                levels.append(_WEAKER[name](levels[-1], np.roll(levels[-1], -half)))
            self._levels[name] = np.array(levels)

    def outline(self, first: Ints, last: Ints, pipe: Defects | None = None) -> Defects:
        """The combinations' lengths and weakest pipe. `pipe` is that of their first pieces, if at hand."""
        pipe = pipe or self.pieces.pipe.take(first)
        weakest: dict[str, Any] = {"length_mm": self.pieces.end_mm[last] - self.pieces.start_mm[first]}
        if self._levels and len(mixed := np.flatnonzero(self._stretch[first] != self._stretch[last])):
            low, high = self._stretch[first[mixed]], self._stretch[last[mixed]] + 1
            level = np.log2(high - low).astype(int)
            for name, table in self._levels.items():
                weakest[name] = getattr(pipe, name).copy()
                weakest[name][mixed] = _WEAKER[name](table[level, low], table[level, high - 2**level])
        return pipe.but(**weakest)

    def totals(self, ratio: Floats, std: Any) -> tuple[Floats, Floats]:
        """Running sums of depth and deviation times length, from the values of the pieces' members."""
        return self.running_total(self.pieces.depth(ratio)), self.running_total(self.pieces.greatest(std))

    def running_total(self, of_pieces: Any) -> Floats:
        return np.append(0.0, np.cumsum(of_pieces * self.lengths))


def averaged(outline: Defects, totals: tuple[Floats, Floats], first: Ints, last: Ints) -> Defects:
    # Rounded, so that the error of a long running sum cannot carry a depth across a limit.
    ratio, std = (np.round((total[1:][last] - total[first]) / outline.length_mm, 8) for total in totals)
    return outline.but(ratio=ratio, std=std)


@dataclass(frozen=True)
class Worst:
    """For each feature: its worst combination's score and pieces (-1 for none); the least second value."""

    score: Floats
    first: Ints
    last: Ints
    second: Floats


def worst_combinations(combinations: Combinations, score: Score, feature_count: int) -> Worst:
    pieces = combinations.pieces
    counts = pieces.member_counts
    best, second = np.full(len(pieces), np.inf), np.full(len(pieces), np.inf)
    combination = np.zeros(len(pieces), np.int64)
    parts = blocks(len(pieces)) if len(pieces) else []
    for part, found in zip(
        parts, in_threads(lambda part: _search(combinations, score, part, counts), parts), strict=True
    ):
        held = slice(part.start, part.start + len(found[0]))
        combination[held] = np.where(found[0] < best[held], found[1], combination[held])
        best[held], second[held] = np.minimum(best[held], found[0]), np.minimum(second[held], found[2])
    of_members = np.repeat(best, counts)
    lowest = lowest_by(pieces.member, of_members, feature_count)
    governs = (of_members == lowest[pieces.member]) & (of_members < np.inf)
    chosen = np.full(feature_count, -1)
    chosen[pieces.member[governs]] = np.repeat(combination, counts)[governs]
    first = chosen >> 32
    last = np.where(chosen < 0, -1, first + (chosen & 0xFFFFFFFF))
    return Worst(lowest, first, last, lowest_by(pieces.member, np.repeat(second, counts), feature_count))


def _search(
    combinations: Combinations, score: Score, part: slice, counts: Ints
) -> tuple[Floats, Ints, Floats]:
    """Those that start in one block, longest first: a piece k places on lies in each of k or more."""
    reach = combinations.pieces.reach[part]
    local = np.argsort(-reach, kind="stable")
    starts = local + part.start
    pipe = combinations.pieces.pipe.take(starts)
    size = int((np.arange(len(reach)) + reach).max()) + 1
    best, combination, second = np.full(size, np.inf), np.zeros(size, np.int64), np.full(size, np.inf)
    so_far, combination_so_far, second_so_far = (
        np.full(len(reach), np.inf),
        starts << 32,
        np.full(len(reach), np.inf),
    )
    active_counts = np.cumsum(np.bincount(reach)[::-1])
    for offset, active in zip(range(len(active_counts) - 1, -1, -1), active_counts, strict=True):
        # One piece of one feature is the feature itself, which is assessed on its own.
        rows: Any = slice(active) if offset else np.flatnonzero(counts[starts] > 1)
        first = starts[rows]
        outline = combinations.outline(first, first + offset, pipe.take(rows))
        scores, seconds = score(outline, first, first + offset, so_far[rows])
        combination_so_far[rows] = np.where(
            scores < so_far[rows], (first << 32) + offset, combination_so_far[rows]
        )
        so_far[rows] = np.minimum(so_far[rows], scores)
        held = local[:active] + offset
        better = np.flatnonzero(so_far[:active] < best[held])
        best[held[better]], combination[held[better]] = so_far[better], combination_so_far[better]
        if seconds is not None:
            second_so_far[rows] = np.minimum(second_so_far[rows], seconds)
            second[held] = np.minimum(second[held], second_so_far[:active])
    return best, combination, second


def member_totals(combinations: Combinations, defects: Defects) -> tuple[Floats, Floats]:
    return combinations.totals(
        defects.ratio[combinations.pieces.member], rows_of(defects.std, combinations.pieces.member)
    )
