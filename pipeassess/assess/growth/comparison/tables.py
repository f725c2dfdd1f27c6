"""The tables of a comparison."""

import numpy as np
import pyarrow as pa

from pipeassess.assess.features.feature import Features
from pipeassess.assess.growth.comparison.matching import MERGED
from pipeassess.assess.growth.comparison.pairing import Pairing
from pipeassess.assess.growth.comparison.rates.measured_growth import MeasuredGrowth
from pipeassess.assess.growth.comparison.rates.significance import JointGrowth
from pipeassess.assess.growth.comparison.welds.alignment import Alignment
from pipeassess.model.arrays import Ints, labels, or_else, pick, table_of, take
from pipeassess.model.inputs import Listing


def match_table(
    old: Features,
    new: Features,
    pairing: Pairing,
    measured: MeasuredGrowth,
) -> pa.Table:
    """A row for each pair, and for each metal-loss feature of either run that has no partner."""
    matches = pairing.matches
    lone_new = np.flatnonzero(new.sized & (pairing.previous_row < 0))
    unpaired = old.sized.copy()
    unpaired[matches.old] = False
    lone_old = np.flatnonzero(unpaired)
    i = np.concatenate([matches.old, np.full(len(lone_new), -1), lone_old])
    j = np.concatenate([matches.new, lone_new, np.full(len(lone_old), -1)])
    state = np.concatenate(
        [
            0 * matches.old,
            np.where(pairing.compared_new[lone_new], 1, 3),
            np.where(pairing.vanished[lone_old], 2, 3),
        ]
    )
    merged = np.bincount(matches.new, matches.relation == MERGED, len(new))[matches.new] > 0
    relation = np.append(
        np.where(merged, MERGED, matches.relation), np.full(len(lone_new) + len(lone_old), -1)
    )
    confidence = np.concatenate(
        [matches.confidence, matches.alone_new[lone_new], matches.alone_old[lone_old]]
    )
    distance = or_else(pick(new.listing.column("distance_m"), j), pick(pairing.moved.start_mm, i) / 1000)
    order = np.argsort(distance, kind="stable")
    i, j = i[order], j[order]
    return table_of(
        {
            "match": labels(["matched", "new", "not_seen_again", "not_compared"], state[order]),
            "relation": labels(["one_to_one", "merged", "split"], relation[order]),
            "confidence": confidence[order],
            "feature_id": take(new.listing.anomalies["feature_id"], j),
            "source_row": take(new.listing.anomalies["source_row"], j),
            "previous_feature_id": take(old.listing.anomalies["feature_id"], i),
            "previous_source_row": take(old.listing.anomalies["source_row"], i),
            "distance_m": distance[order],
            "previous_distance_m": pick(old.listing.column("distance_m"), i),
            "depth_pct": pick(new.defects.ratio, j) * 100,
            "previous_depth_pct": pick(old.defects.ratio, i) * 100,
            "measured_rate_mm_yr": pick(measured.raw, j),
            "measured_std_mm_yr": pick(np.where(np.isnan(measured.raw), np.nan, measured.raw_std), j),
            "growth_rate_mm_yr": pick(measured.growth.rate, j),
            "growth_std_mm_yr": pick(measured.growth.expected.std, j),
            "significant": take(pa.array(measured.significant), j),
            "best_rate_mm_yr": pick(measured.growth.expected.rate, j),
        }
    )


def weld_table(
    old: Listing, old_welds: Ints, new: Listing, new_welds: Ints, alignment: Alignment
) -> pa.Table:
    old_only, new_only = np.delete(old_welds, alignment.old), np.delete(new_welds, alignment.new)
    i = np.concatenate([old_welds[alignment.old], old_only, np.full(len(new_only), -1)])
    j = np.concatenate([new_welds[alignment.new], np.full(len(old_only), -1), new_only])
    old_m, new_m = pick(old.joint_column("start_m"), i), pick(new.joint_column("start_m"), j)
    paired = slice(len(alignment.old))
    columns = {
        "match": labels(["aligned", "previous_only", "current_only"], np.select([j < 0, i < 0], [1, 2], 0)),
        "joint": take(new.joints["joint"], j),
        "previous_joint": take(old.joints["joint"], i),
        "distance_m": new_m,
        "previous_distance_m": old_m,
        "offset_m": new_m - old_m,
    }
    place = or_else(new_m, old_m + np.interp(old_m, old_m[paired], (new_m - old_m)[paired]))
    return table_of(columns).take(np.argsort(place, kind="stable"))


def joint_growth_table(listing: Listing, joints: JointGrowth) -> pa.Table:
    """Joints with matched corrosion: significant ones first, fastest first."""
    rows = np.flatnonzero(joints.pairs)
    columns = {
        "joint": listing.joints["joint"],
        "start_m": listing.joint_column("start_m"),
        "pairs": joints.pairs,
        "mean_rate_mm_yr": joints.mean,
        "error_mm_yr": joints.error,
        "significant": joints.significant,
    }
    return table_of(columns).take(rows[np.lexsort((-joints.mean[rows], ~joints.significant[rows]))])
