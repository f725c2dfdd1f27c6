"""Choosing among candidate pairs (i, j) of old and new features, whose costs are minus their log-odds."""

from itertools import pairwise

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from pipeassess.assess.features.boxes import components, segment_starts
from pipeassess.model.arrays import Floats, Ints

# A pair that costs more than this is less likely than a new feature beside a vanished one.
_UNMATCHED_COST = 11.0
_BATCH_EDGES = 3000
_ROUNDS = 8


def assign(i: Ints, j: Ints, cost: Floats, old_count: int, new_count: int) -> Ints:
    """The candidates that make the cheapest one-to-one assignment."""
    possible = np.flatnonzero(cost < _UNMATCHED_COST)
    return possible[_cheapest(i[possible], j[possible], cost[possible], old_count, new_count)]


def chance_of_pairs(i: Ints, j: Ints, cost: Floats) -> Floats:
    """By belief propagation (Williams and Lau, 2014), so a rival with its own partner counts little."""
    chance, possible = np.zeros(len(cost)), np.flatnonzero(cost < _UNMATCHED_COST + 5)
    i, j, odds = i[possible], j[possible], np.exp(_UNMATCHED_COST - cost[possible])
    offered = odds
    for _ in range(_ROUNDS):
        wanted = odds / (1 + np.bincount(i, offered)[i] - offered)
        offered = odds / (1 + np.bincount(j, wanted)[j] - wanted)
    chance[possible] = offered / (1 + np.bincount(i, offered)[i])
    return chance


def _cheapest(i: Ints, j: Ints, cost: Floats, old_count: int, new_count: int) -> Ints:
    """Solved a few independent colonies at a time."""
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
