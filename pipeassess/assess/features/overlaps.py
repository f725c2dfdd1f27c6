"""Features that lie on one another: pits in a cluster, and metal loss in a dent."""

from dataclasses import replace

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.features.boxes import SLACK_MM, Boxes, overlapping
from pipeassess.assess.features.feature import Features
from pipeassess.model.flags import Kind


def mark_clusters(features: Features) -> Features:
    """A cluster's members are listed when at least two other features lie within its box."""
    usable, is_cluster = features.sized & features.placed, features.listing.column("is_cluster")
    boxes = features.boxes
    clusters = boxes.by_start(usable & is_cluster)
    if not len(clusters):
        return features
    pits = boxes.by_start(usable & ~is_cluster)
    i, j = overlapping(boxes.take(clusters), boxes.take(pits))
    cluster, pit = clusters[i], pits[j]
    rounding_mm = 10 + SLACK_MM
    inside = (boxes.start_mm[pit] >= boxes.start_mm[cluster] - rounding_mm) & (
        boxes.end_mm[pit] <= boxes.end_mm[cluster] + rounding_mm
    )
    inside &= (features.surface[pit] == features.surface[cluster]) | (
        features.surface[pit] * features.surface[cluster] == 0
    )
    # Pits that are all shallower than the cluster are not the whole of it.
    deepest = np.zeros(len(features))
    np.maximum.at(deepest, cluster[inside], features.defects.ratio[pit[inside]])
    members = np.bincount(cluster[inside], minlength=len(features))
    return features.flagged(cluster_with_members=(members >= 2) & (deepest >= features.defects.ratio - 0.05))


def mark_dented(features: Features) -> Features:
    """Metal loss that overlaps dents is flagged, and takes the depth of the deepest."""
    boxes = features.boxes
    dents = boxes.by_start((features.kind == Kind.DENT) & features.placed)
    if not len(dents):
        return features
    losses = boxes.by_start(features.metal_loss & features.placed)
    reach = boxes.take(dents)
    # A dent with no listed size is taken as one diameter long and wide.
    unsized = (reach.end_mm == reach.start_mm) * rows_of(features.defects.od_mm, dents) / 2
    half_deg = np.where(reach.half_deg > 0, reach.half_deg, 180 / np.pi)
    order = np.argsort(reach.start_mm - unsized, kind="stable")
    reach = Boxes(reach.start_mm - unsized, reach.end_mm + unsized, reach.centre_deg, half_deg).take(order)
    i, j = overlapping(reach, boxes.take(losses))
    depth = features.dent_mm.copy()
    np.fmax.at(depth, losses[j], depth[dents[order][i]])
    return replace(features, dent_mm=depth).flagged(overlaps_dent=losses[j])
