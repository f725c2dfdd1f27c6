"""The items for review, most pressing first, with columns for the engineer to fill in."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.assess.decision.conclusion import needs_review
from pipeassess.assess.decision.record.holding import LOST_PREFIX
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.locations import clock_text, location_columns
from pipeassess.assess.features.sizes import sizes_of
from pipeassess.assess.line import Line
from pipeassess.model.arrays import factorize, labels, or_else, table_of, take, to_numpy
from pipeassess.model.flags import NOT_SEEN_AGAIN, REVIEW_FLAGS, Kind, Status, Surface, flag_names, has_flag
from pipeassess.model.responses.decisions import DECISIONS_VERSION, RECORDED_SIZES

_FROM_FEATURES = (
    "feature_id", "source_row", "status", "kind", "type", "joint", "distance_m", "clock", "surface",
    "depth_pct", "length_mm", "width_mm", "wall_mm", "dent_depth_pct_od", "indicative_burst_mpa",
)  # fmt: skip
_LAST = ("rule", "respond_by", "dent_strain_pct", "crack_depth_pct")
_SUBSEA = ("collapse_mpa", "indicative_collapse_mpa", "collapse_usage")
# These could fail with no warning from the depth alone.
_GRAVE = (
    "crack_like", "damaged_dent", "overlaps_dent", "comment_names_damage", "dent_strain",
    "wide_groove", "repair_not_enough", "rule_needs_review",
)  # fmt: skip


def doubt_text(doubts: int) -> str:
    return "; ".join(REVIEW_FLAGS[name] for name in flag_names(doubts)) or "it has no result"


def review_table(line: Line, features: pa.Table) -> pa.Table:
    parts = [_of_this_run(line, features)] + (
        [_not_seen_again(line, line.comparison.previous)] if line.comparison else []
    )
    table = pa.concat_tables(parts, promote_options="default")
    keys = [
        np.nan_to_num(to_numpy(table[name]), nan=np.inf)
        for name in ("distance_m", "_length", "_depth", "_tier")
    ]
    table = table.take(np.lexsort(keys))
    added = {
        "priority": pa.array(np.arange(1, table.num_rows + 1)),
        **dict.fromkeys(("decision", "by", "date", "expires"), pa.nulls(table.num_rows, pa.string())),
        **{name: table[name] for name in _LAST},
        "decisions_version": pa.repeat(DECISIONS_VERSION, table.num_rows),
        **{name: table[name] for name in _SUBSEA if name in table.column_names},
    }
    kept = {name: table[name] for name in table.column_names if name[0] != "_" and name not in added}
    return pa.table(kept | added)


def _of_this_run(line: Line, table: pa.Table) -> pa.Table:
    """Failing items first; then cracks and the like, metal loss, dents and the rest, each by its size."""
    features, listing, decision = line.features, line.features.listing, line.decision
    rows = np.flatnonzero(needs_review(decision))
    chosen = table.take(rows).append_column("type", listing.anomalies["type"].take(rows))
    doubts, kind, sizes = decision.doubts[rows], features.kind[rows], sizes_of(features, rows)
    example, codes = factorize(doubts)
    reasons = labels([doubt_text(int(value)) for value in doubts[example]], codes)
    if responses := line.found.responses:
        reasons = pc.binary_join_element_wise(
            reasons, responses.reason.take(rows), "; ", null_handling="skip"
        )
    grave = has_flag(doubts, *_GRAVE)
    threat = np.select([grave, kind <= Kind.MANUFACTURING, kind == Kind.DENT], [0, 1, 2], 3)
    depth = or_else(np.fmax(sizes["depth_pct"], sizes["crack_depth_pct"]), sizes["dent_depth_pct_od"])
    columns = {
        **{name: chosen[name] for name in _FROM_FEATURES},
        "reason": reasons,
        **location_columns(listing, features.joint[rows], listing.column("distance_m")[rows], rows),
        **{name: chosen[name] for name in ("flags", "comment", *_LAST)},
        **{name: chosen[name] for name in _SUBSEA if line.subsea and name in chosen.column_names},
        "_tier": np.minimum(decision.status[rows], Status.REVIEW) * 10.0 + threat,
        # A threat of unknown depth may be the deepest.
        "_depth": -np.round(or_else(depth, np.where(threat < 3, 1000, 0)), 5),
        "_length": -np.round(sizes["length_mm"], 5),
    }
    return table_of(columns)


def _not_seen_again(line: Line, previous: Features) -> pa.Table:
    listing, (rows, at_m, joint) = line.features.listing, line.found.record.lost
    listed, sizes, count = previous.listing.anomalies.take(rows), sizes_of(previous, rows), len(rows)
    columns = {
        "feature_id": pc.binary_join_element_wise(LOST_PREFIX, listed["feature_id"], ""),
        "status": pa.repeat("review", count),
        "kind": labels(Kind.names(), previous.kind[rows]),
        "type": listed["type"],
        "joint": take(listing.joints["joint"], joint),
        "distance_m": at_m,
        "clock": clock_text(previous.listing.column("angle_deg")[rows]),
        "surface": labels(Surface.names(), previous.surface[rows]),
        **{name: sizes[name] for name in RECORDED_SIZES},
        "wall_mm": previous.each(previous.defects.wall_mm)[rows],
        "reason": pa.repeat(NOT_SEEN_AGAIN, count),
        **location_columns(listing, joint, at_m, np.full(count, -1)),
        "flags": pa.repeat("not_seen_again", count),
        "_tier": np.full(count, Status.REVIEW * 10.0 + 1),
        "_depth": -np.round(sizes["depth_pct"], 5),
        "_length": -np.round(sizes["length_mm"], 5),
    }
    return table_of(columns)
