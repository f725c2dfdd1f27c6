"""Excavations: which features share one, and in what order to dig."""

from dataclasses import dataclass

import numpy as np

from pipeassess.assess.features.feature import Features
from pipeassess.assess.strength.pressures import Strength
from pipeassess.model.arrays import Floats, Ints, Mask, changes, first_by, lowest_by
from pipeassess.model.flags import Status

SHARED_DIG_MM = 3000.0


@dataclass(frozen=True)
class Digs:
    """In order of rank. Each field but the first has one entry for each dig."""

    of_feature: Ints  # -1 for a feature that needs no dig
    worst: Ints
    first_due: Ints  # the feature that sets the deadline

    def lowest(self, by_feature: Floats | Ints) -> Floats:
        """The least value among each dig's features; NaN where none has one."""
        dug = np.flatnonzero(self.of_feature >= 0)
        found = lowest_by(self.of_feature[dug], by_feature[dug].astype(float), len(self.worst))
        return np.where(np.isinf(found), np.nan, found)


def share_digs(features: Features, chosen: Mask) -> tuple[Ints, Ints]:
    """The chosen features along the line, and the dig of each: one for a joint, or for all within 3 m."""
    boxes = features.boxes
    rows = boxes.by_start(chosen)
    start, end = boxes.start_mm[rows], boxes.end_mm[rows]
    near = start - np.append(np.nan, np.maximum.accumulate(end))[:-1] <= SHARED_DIG_MM + 1e-4
    same_joint = ~changes(features.joint[rows]) & (features.joint[rows] >= 0) & features.listing.has_joints
    return rows, np.cumsum(~near & ~same_joint) - 1


def count_digs(features: Features, chosen: Mask) -> int:
    return int(share_digs(features, chosen)[1].max(initial=-1)) + 1


def plan_digs(features: Features, strength: Strength, status: Ints, due_years: Floats) -> Digs:
    """What fails now ranks by its margin; what is scheduled, by its deadline."""
    rows, dig = share_digs(features, status <= Status.SCHEDULED)
    status = status[rows]
    # Rounded, so that equal features rank alike in any unit.
    safe, burst, depth, due = (
        np.nan_to_num(np.round(values, 7), nan=np.inf)
        for values in (
            strength.safe[rows] / features.maop_mpa[rows],
            strength.burst[rows] / features.maop_mpa[rows],
            -features.defects.ratio[rows],
            due_years[rows],
        )
    )
    when = np.where(status == Status.SCHEDULED, due, 0)
    lead = first_by(dig, status, when, safe, np.where(safe == 0, depth, 0), burst, depth)
    order = np.lexsort(
        (lowest_by(dig, burst, len(lead)), lowest_by(dig, safe, len(lead)), when[lead], status[lead])
    )
    of_feature = np.full(len(features), -1)
    of_feature[rows] = np.argsort(order)[dig]
    return Digs(of_feature, rows[lead][order], rows[first_by(dig, due, status)][order])
