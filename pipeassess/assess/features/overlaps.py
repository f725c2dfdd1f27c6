"""Features that lie on one another: pits in a cluster, and metal loss in a dent."""

from dataclasses import replace

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.features.boxes import SLACK_MM, overlapping
from pipeassess.assess.features.dents import dent_overlaps
from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Ints, Mask, changes, highest_by

_ROUNDING_MM = 10 + SLACK_MM
# Vendors join pits into a cluster across at most six walls.
_WIDEST_GAP_IN_WALLS = 6


def mark_clusters(features: Features) -> Features:
    """A cluster gives way to its members only if they are shown to be the whole of it."""
    usable, is_cluster = features.sized & features.placed, features.listing.column("is_cluster")
    boxes = features.boxes
    clusters = boxes.by_start(usable & is_cluster)
    if not len(clusters):
        return features
    pits = boxes.by_start(usable & ~is_cluster)
    i, j = overlapping(boxes.take(clusters), boxes.take(pits))
    cluster, pit = clusters[i], pits[j]
    inside = (boxes.start_mm[pit] >= boxes.start_mm[cluster] - _ROUNDING_MM) & (
        boxes.end_mm[pit] <= boxes.end_mm[cluster] + _ROUNDING_MM
    )
    inside &= (features.surface[pit] == features.surface[cluster]) | (
        features.surface[pit] * features.surface[cluster] == 0
    )
    cluster, pit, number = cluster[inside], pit[inside], features.listing.column("cluster_number")
    members = np.bincount(cluster, minlength=len(features))
    numbered = np.bincount(cluster, number[pit] == number[cluster], len(features))
    deepest = highest_by(cluster, features.defects.ratio[pit], len(features))
    complete = (members >= 2) & ((numbered >= 2) | _spanned(features, cluster, pit))
    return features.flagged(cluster_with_members=complete & (deepest >= features.defects.ratio - 0.05))


def recheck_clusters(features: Features, measured: Ints) -> Features:
    """A cluster that is measured larger than its members stands for itself again."""
    heads = measured[features.has("cluster_with_members")[measured]]
    return mark_clusters(features.without_flags(heads, "cluster_with_members")) if len(heads) else features


def _spanned(features: Features, cluster: Ints, pit: Ints) -> Mask:
    """Whether a cluster's pits reach both its ends, with no gap that a vendor would not have bridged."""
    boxes, count = features.boxes, len(features)
    order = np.lexsort((boxes.start_mm[pit], cluster))
    cluster, pit = cluster[order], pit[order]
    start, end = (edge[pit] - boxes.start_mm[cluster] for edge in (boxes.start_mm, boxes.end_mm))
    # Clusters are laid far apart, so that one running maximum serves them all.
    shift = np.cumsum(changes(cluster)) * (np.max(end, initial=0) + 2 * _ROUNDING_MM)
    reached = np.maximum.accumulate(end + shift)
    gap = np.where(changes(cluster), start, start + shift - np.roll(reached, 1))
    allowed = _ROUNDING_MM + ~changes(cluster) * _WIDEST_GAP_IN_WALLS * rows_of(
        features.defects.wall_mm, cluster
    )
    unbroken = np.bincount(cluster, gap > allowed, count) == 0
    return unbroken & (highest_by(cluster, end, count) >= features.defects.length_mm - _ROUNDING_MM)


def mark_dented(features: Features) -> Features:
    """Metal loss that overlaps dents is flagged, and takes the depth of the deepest."""
    dents, losses = dent_overlaps(features, features.metal_loss)
    if not len(dents):
        return features
    depth = features.dent_mm.copy()
    np.fmax.at(depth, losses, depth[dents])
    return replace(features, dent_mm=depth).flagged(overlaps_dent=losses)
