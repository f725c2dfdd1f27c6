"""What lies in a dent."""

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.features.boxes import Boxes, overlapping
from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Ints, Mask
from pipeassess.model.flags import Kind


def dent_overlaps(features: Features, chosen: Mask) -> tuple[Ints, Ints]:
    """Pairs of rows: a dent, and a chosen feature that overlaps it."""
    boxes = features.boxes
    dents = boxes.by_start((features.kind == Kind.DENT) & features.placed)
    if not len(dents):
        return dents, dents
    others, reach = boxes.by_start(chosen & features.placed), boxes.take(dents)
    # A dent with no listed size is taken as one diameter long and wide.
    unsized = (reach.end_mm == reach.start_mm) * rows_of(features.defects.od_mm, dents) / 2
    half_deg = np.where(reach.half_deg > 0, reach.half_deg, 180 / np.pi)
    order = np.argsort(reach.start_mm - unsized, kind="stable")
    reach = Boxes(reach.start_mm - unsized, reach.end_mm + unsized, reach.centre_deg, half_deg).take(order)
    i, j = overlapping(reach, boxes.take(others))
    return dents[order][i], others[j]
