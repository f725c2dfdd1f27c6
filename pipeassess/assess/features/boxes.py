"""Features as boxes on the unrolled pipe, and which of them lie near each other."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.model.arrays import Floats, Ints, Mask, changes, ranges, turn_between
from pipeassess.model.errors import InputError

# Slack in comparisons, so that a gap exactly at its limit is judged alike in any unit.
SLACK_MM = 1e-4
SLACK_DEG = 1e-7
_PAIRS_AT_ONCE = 1 << 20
_MOST_PAIRS = 2_000_000_000


@dataclass(frozen=True)
class Boxes:
    """A box with no clock position reaches all the way round."""

    start_mm: Floats
    end_mm: Floats
    centre_deg: Floats
    half_deg: Floats

    def __len__(self) -> int:
        return len(self.start_mm)

    def take(self, index: Any) -> "Boxes":
        return Boxes(self.start_mm[index], self.end_mm[index], self.centre_deg[index], self.half_deg[index])

    def by_start(self, chosen: Mask) -> Ints:
        """The chosen rows in order of distance."""
        rows = np.flatnonzero(chosen)
        return rows[np.argsort(self.start_mm[rows], kind="stable")]


def angular_gap(first: Boxes, i: Ints, second: Boxes, j: Ints) -> Floats:
    return (
        np.abs(turn_between(first.centre_deg[i], second.centre_deg[j]))
        - first.half_deg[i]
        - second.half_deg[j]
    )


def candidate_pairs(first: Ints, stop: Ints) -> Iterator[tuple[Ints, Ints]]:
    """Every (i, j) with first[i] <= j < stop[i], a bounded number at a time."""
    total = np.cumsum(np.maximum(stop - first, 0))
    if len(total) and total[-1] > _MOST_PAIRS:
        raise InputError(
            "Too many features lie at one place to be real. Check the units of distance and length."
        )
    cuts = np.searchsorted(total, np.arange(0, total[-1] if len(total) else 0, _PAIRS_AT_ONCE), "right")
    edges = [0, *np.unique(cuts[cuts > 0]), len(total)]
    for low, high in pairwise(edges):
        i, j = ranges(first[low:high], stop[low:high])
        yield i + low, j


def overlapping(
    first: Boxes, second: Boxes, margin_mm: float = 0.0, margin_deg: float = 0.0
) -> tuple[Ints, Ints]:
    """Pairs of boxes from two sets, each sorted by start, that overlap or come within the margins."""
    reach = margin_mm + SLACK_MM
    found: list[tuple[Ints, Ints]] = [(np.zeros(0, np.int64), np.zeros(0, np.int64))]
    # Each pair is found from whichever box starts first, so one long box does not widen every search.
    for one, other, side in ((first, second, "left"), (second, first, "right")):
        low = np.searchsorted(other.start_mm, one.start_mm, side)  # type: ignore[call-overload]
        for i, j in candidate_pairs(low, np.searchsorted(other.start_mm, one.end_mm + reach, "right")):
            near = angular_gap(one, i, other, j) <= margin_deg + SLACK_DEG
            found.append((i[near], j[near]) if side == "left" else (j[near], i[near]))
    return np.concatenate([i for i, _ in found]), np.concatenate([j for _, j in found])


def components(count: int, i: Ints, j: Ints) -> Ints:
    """For each node, the lowest-numbered node that the edges connect it to."""
    root = np.arange(count)
    while len(i):
        np.minimum.at(root, np.maximum(i, j), np.minimum(i, j))
        while ((above := root[root]) != root).any():
            root = above
        i, j = root[i], root[j]
        i, j = i[i != j], j[i != j]
    return root


def neighbour_groups(boxes: Boxes, reach_mm: Any, reach_deg: Any) -> Ints:
    """Groups of boxes, sorted by start, numbered from 0. Of two boxes' reaches, the longer counts."""
    root: Ints = np.arange(len(boxes))
    stop = np.searchsorted(boxes.start_mm, boxes.end_mm + np.max(reach_mm, initial=0) + SLACK_MM, "right")
    edges: list[tuple[Ints, Ints]] = []
    for i, j in candidate_pairs(root + 1, stop):
        near = (
            angular_gap(boxes, i, boxes, j)
            <= np.maximum(rows_of(reach_deg, i), rows_of(reach_deg, j)) + SLACK_DEG
        )
        i, j = i[near], j[near]
        if np.ndim(reach_mm):
            near = boxes.start_mm[j] - boxes.end_mm[i] <= np.maximum(reach_mm[i], reach_mm[j]) + SLACK_MM
            i, j = i[near], j[near]
        if len(i):
            # Each batch shrinks to one edge for each box, which bounds the memory.
            low = int(i[0])
            local = components(int(j.max()) + 1 - low, i - low, j - low)
            linked = np.flatnonzero(local != np.arange(len(local)))
            edges.append((local[linked] + low, linked + low))
    if edges:
        root = components(len(boxes), *map(np.concatenate, zip(*edges, strict=True)))
    return (np.cumsum(root == np.arange(len(root))) - 1)[root]


def segment_starts(owner: Ints) -> Ints:
    return np.flatnonzero(changes(owner))
