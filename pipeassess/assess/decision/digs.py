"""Excavations: which features share one, and in what order to dig."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Floats, Ints, changes, first_by, lowest_by
from pipeassess.model.flags import Status

SHARED_DIG_MM = 3000.0


@dataclass(frozen=True)
class Digs:
    """In order of rank."""

    of_feature: Ints  # -1 for a feature that needs no dig
    worst: Ints
    start_m: Floats
    end_m: Floats
    life: Floats

    @property
    def due_year(self) -> Floats:
        return np.ceil(self.life - 1e-9)


def plan_digs(features: Features, strength: Strength, status: Ints, lives: Floats) -> Digs:
    boxes, ratio = features.boxes, features.assessed.ratio
    rows = boxes.by_start(status <= Status.SCHEDULED)
    start, end = boxes.start_mm[rows], boxes.end_mm[rows]
    near = start - np.append(np.nan, np.maximum.accumulate(end))[:-1] <= SHARED_DIG_MM + 1e-4
    same_joint = ~changes(features.joint[rows]) & (features.joint[rows] >= 0) & features.listing.has_joints
    dig = np.cumsum(~near & ~same_joint) - 1
    maop = features.maop_mpa[rows]
    # Rounded, so that equal features rank alike in any unit.
    keys = [status[rows], np.round(strength.safe[rows] / maop, 7), np.round(strength.burst[rows] / maop, 7)]
    lead = first_by(
        dig,
        *keys[:2],
        -np.round(ratio[rows] * (keys[1] == 0), 7),
        keys[2],
        -np.round(ratio[rows], 7),
    )
    count = len(lead)
    order = np.lexsort((lowest_by(dig, keys[2], count), lowest_by(dig, keys[1], count), keys[0][lead]))
    of_feature = np.full(len(features), -1)
    of_feature[rows] = np.argsort(order)[dig]
    first, last, life = (lowest_by(dig, values, count)[order] for values in (start, -end, lives[rows]))
    first, last, life = (np.where(np.isinf(values), np.nan, values) for values in (first, last, life))
    return Digs(of_feature, rows[lead][order], first / 1000, -last / 1000, life)
