"""Pairing the welds between sure pairs, over missed welds, added ones and odometer slip."""

import math
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np

from pipeassess.model.arrays import Floats

Pair = tuple[int, int]
# Steps over missed and added welds, the likeliest first.
_STEPS = sorted(
    ((i, j) for i in range(1, 7) for j in range(1, 7)), key=lambda step: (sum(step), abs(step[0] - step[1]))
)
# Costs are minus log-odds. A joint that slipped by 6 % costs about as much as a missed weld.
_SKIP_COST, _DEAD_END = 4.0, 12.0
_BEND_SLIP_M, _LONG_JOINT_M = 0.35, 18.0


def slip_tolerance_m(length_m: Any) -> Any:
    """An odometer slips in a bend, drifts by 1 %, and may lose several per cent of one joint."""
    return _BEND_SLIP_M + 0.012 * length_m + 0.045 * np.minimum(length_m, _LONG_JOINT_M)


def walk_between(anchors: list[Pair], old: list[float], new: list[float]) -> list[Pair]:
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
    """Each step is the best with the one after it, since a tie-in weld may lie close to an old one."""
    here = start
    found: list[Pair] = []
    while True:
        best, least = None, math.inf
        for pair, cost in _steps(here, sign, old, new, math.inf):
            if cost < least and sign * (stop[0] - pair[0]) > 0 and sign * (stop[1] - pair[1]) > 0:
                total = cost + min((c for _, c in _steps(pair, sign, old, new, _DEAD_END)), default=_DEAD_END)
                if total < least:
                    best, least = pair, total
        if best is None:
            return found
        found.append(here := best)


def _steps(
    start: Pair, sign: int, old: list[float], new: list[float], most: float
) -> Iterator[tuple[Pair, float]]:
    """The pairs that could come next, and their costs, skipping no more welds than `most` pays for."""
    i, j = start
    for di, dj in _STEPS:
        a, b, skipping = i + sign * di, j + sign * dj, _SKIP_COST * (di + dj - 2)
        if skipping >= most:
            return
        if 0 <= a < len(old) and 0 <= b < len(new):
            length = abs(old[a] - old[i])
            misfit = abs(abs(new[b] - new[j]) - length)
            if misfit < _BEND_SLIP_M or misfit <= slip_tolerance_m(length):
                cost = skipping + min(
                    (misfit / (0.05 + 0.005 * length)) ** 2 / 2, 2 + 35 * misfit / max(length, 6)
                )
                yield (a, b), cost
                # A close fit ends the search; past a poor one, a better may still lie a few welds on.
                most = min(most, cost + (_DEAD_END if cost - skipping > 1 else 0))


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
