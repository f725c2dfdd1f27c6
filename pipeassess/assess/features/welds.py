"""Which features lie on or near a girth weld or the seam, by their position."""

import numpy as np

from pipeassess.assess.criteria.defects import rows_of
from pipeassess.assess.features.boxes import SLACK_MM
from pipeassess.assess.features.feature import Features
from pipeassess.model.arrays import Floats, Ints, Mask, pick, turn_between
from pipeassess.model.settings.fields import Settings


def mark_welds(features: Features, settings: Settings) -> Features:
    """Near is measured from a feature's edge. What the listing's words say of welds stands."""
    boxes, reach_mm = features.boxes, settings.near_weld_mm + SLACK_MM
    welds_mm = _girth_welds_mm(features)
    next_weld_mm = np.append(welds_mm, np.inf)[np.searchsorted(welds_mm, boxes.start_mm - reach_mm)]
    on_girth_weld = next_weld_mm <= boxes.end_mm + reach_mm
    located = np.flatnonzero(seam_located(features))
    features = features.flagged(
        on_girth_weld=on_girth_weld, on_seam=located[_gap_to_seam_mm(features, located) <= reach_mm]
    )
    return features.flagged(on_weld=features.metal_loss & features.has("on_girth_weld", "on_seam"))


def seam_located(features: Features) -> Mask:
    """Where the listing gives enough to tell how far a feature is from the seam."""
    column = features.listing.column
    return ~(np.isnan(column("seam_distance_mm")) & np.isnan(column("seam_deg") + column("angle_deg")))


def girth_weld_located(features: Features) -> Mask:
    return features.placed & (pick(features.listing.joint_column("at_weld"), features.joint) == 1)


def _girth_welds_mm(features: Features) -> Floats:
    """Both ends of each joint, since a listing may leave out the joints that have no anomalies."""
    listing = features.listing
    at_weld = listing.joint_column("at_weld")
    start, length = listing.joint_column("start_m")[at_weld], listing.joint_column("length_m")[at_weld]
    welds = np.concatenate([start, start + length])
    return np.sort(welds[~np.isnan(welds)], kind="stable") * 1000


def _gap_to_seam_mm(features: Features, rows: Ints) -> Floats:
    if not len(rows):
        return np.zeros(0)
    boxes, column = features.boxes.take(rows), features.listing.column
    mm_per_deg = np.pi * rows_of(features.defects.od_mm, rows) / 360
    by_clock = np.abs(turn_between(boxes.centre_deg, column("seam_deg")[rows])) * mm_per_deg
    by_clock[np.isnan(column("angle_deg")[rows])] = np.nan
    from_centre = np.fmin(by_clock, np.abs(column("seam_distance_mm")[rows]))
    return from_centre - np.nan_to_num(rows_of(features.defects.width_mm, rows)) / 2
