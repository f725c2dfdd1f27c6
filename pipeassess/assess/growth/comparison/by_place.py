"""Pairing what has no metal-loss size to match on: dents, cracks and the like go by their place."""

import numpy as np

from pipeassess.assess.features.boxes import overlapping
from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.pairing import Pairing
from pipeassess.model.arrays import Ints

_NEAR_MM, _NEAR_DEG = 150.0, 20.0


def pairs_by_place(old: Features, new: Features, pairing: Pairing) -> tuple[Ints, Ints]:
    """Rows of the old run and of the new, of one kind and near each other, the nearest first."""
    found = []
    for olds, news in ((~old.sized, new.placed), (old.sized, ~new.sized)):
        before, now = pairing.moved.by_start(olds & old.placed), new.boxes.by_start(news & new.placed)
        i, j = overlapping(pairing.moved.take(before), new.boxes.take(now), _NEAR_MM, _NEAR_DEG)
        found.append((before[i], now[j]))
    i, j = map(np.concatenate, zip(*found, strict=True))
    alike = np.flatnonzero((old.kind[i] == new.kind[j]) | (old.metal_loss[i] & new.metal_loss[j]))
    order = alike[np.argsort(np.abs(pairing.moved.start_mm[i] - new.boxes.start_mm[j])[alike], kind="stable")]
    return i[order], j[order]


def one_to_one(pairs: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
    """The pairs in which each is the other's nearest."""
    of_old, of_new = (np.unique(rows, return_index=True)[1] for rows in pairs)
    mutual = np.intersect1d(of_old, of_new)
    return pairs[0][mutual], pairs[1][mutual]
