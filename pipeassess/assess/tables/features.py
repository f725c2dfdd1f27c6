"""The tables of features and of items for review."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.standards.ram_pipe import dent_with_metal_loss
from pipeassess.assess.features.feature import Features
from pipeassess.assess.features.locations import clock_text, location_columns
from pipeassess.assess.growth.deepening import dates_after
from pipeassess.assess.line import Line
from pipeassess.model.arrays import Floats, factorize, labels, table_of, take
from pipeassess.model.flags import REVIEW_FLAGS, Kind, Status, Surface, bits, flag_names, flag_text, has_flag

_REVIEW_COLUMNS = (
    "feature_id",
    "source_row",
    "status",
    "kind",
    "type",
    "joint",
    "distance_m",
    "clock",
    "surface",
    "depth_pct",
    "length_mm",
    "width_mm",
    "wall_mm",
)


def _method_columns(line: Line) -> dict[str, Floats]:
    columns = {}
    for criterion in line.methods.selected:
        columns[f"{criterion.column}_burst_mpa"], columns[f"{criterion.column}_safe_mpa"] = (
            line.strength.alone[criterion.name]
        )
    return columns


def _critical_columns(line: Line) -> dict[str, Floats]:
    columns = {}
    for name, critical in line.strength.critical.items():
        for label, values in (
            ("start_mm", critical.start_mm),
            ("length_mm", critical.length_mm),
            ("depth_pct", critical.mean_ratio * 100),
        ):
            column = columns[f"{name.replace('-', '_')}_critical_{label}"] = np.full(
                len(line.features), np.nan
            )
            column[line.geometry.profiled.rows if line.geometry.profiled else []] = values
    return columns


def _indicative_burst(features: Features) -> Floats:
    ratio = features.defects.ratio
    plausible = np.where((ratio >= 0) & (ratio <= 1) & (features.dent_mm > 0), ratio, np.nan)
    return dent_with_metal_loss(features.defects.but(ratio=plausible), features.dent_mm)


def feature_table(line: Line) -> pa.Table:
    features, listed, count = line.features, line.features.listing.anomalies, len(line.features)
    rated, comparison, dig_of_feature = features.rated, line.comparison, line.decision.digs.of_feature

    def previous(name: str) -> Any:
        return (
            take(comparison.previous.listing.anomalies[name], comparison.previous_row)
            if comparison
            else pa.nulls(count, listed[name].type)
        )

    maop = features.maop_mpa
    columns = {
        "feature_id": listed["feature_id"],
        "source_row": listed["source_row"],
        "kind": labels(Kind.names(), features.kind),
        "joint": take(features.listing.joints["joint"], features.joint),
        "distance_m": features.listing.column("distance_m"),
        "clock": clock_text(features.listing.column("angle_deg")),
        "surface": labels(Surface.names(), features.surface),
        "depth_pct": np.where(features.metal_loss, features.defects.ratio * 100, np.nan),
        "length_mm": features.defects.length_mm,
        "width_mm": features.defects.width_mm,
        "wall_mm": features.each(line.features.assessed.wall_mm),
        "maop_mpa": maop,
        **_method_columns(line),
        "group_id": pa.array(line.geometry.group + 1, mask=line.geometry.group < 0),
        "burst_pressure_mpa": line.strength.burst,
        "safe_pressure_mpa": line.strength.safe,
        "erf": maop / np.where(line.strength.safe > 0, line.strength.safe, np.nan),
        "governing_method": labels(
            [c.name for c in line.methods.governing], np.where(rated, line.strength.method, -1)
        ),
        "pod": line.risk.pod,
        "missed_like_this": np.where(features.counted, line.risk.missed, np.nan),
        "pof_burst": line.risk.burst,
        "pof_leak": line.risk.leak,
        "growth_rate_mm_yr": np.where(rated, line.growth.rate if line.growth else np.nan, np.nan),
        "years_to_limit": line.decision.life,
        "previous_feature_id": previous("feature_id"),
        "previous_source_row": previous("source_row"),
        "status": labels(Status.names(), line.decision.status),
        "flags": flag_text(features.flags),
        "vendor_erf": features.listing.column("vendor_erf"),
        "comment": listed["comment"],
        "due_date": dates_after(
            line.inspected,
            np.where(has_flag(features.flags, "life_over_100_years"), np.nan, line.decision.life),
        ),
        "dig_rank": pa.array(dig_of_feature + 1, mask=dig_of_feature < 0),
        "indicative_burst_mpa": _indicative_burst(features),
        **_critical_columns(line),
    }
    return table_of(columns)


def review_table(line: Line, features: pa.Table) -> pa.Table:
    """What the methods cannot judge: metal loss first, the deepest or unknown first; then by distance."""
    listing, flags = line.features.listing, line.features.flags
    rows = np.flatnonzero(line.decision.status == Status.REVIEW)
    depth = np.where(
        line.features.metal_loss[rows], np.nan_to_num(line.features.defects.ratio[rows], nan=9), 0
    )
    distance = listing.column("distance_m")
    rows = rows[
        np.lexsort(
            (distance[rows], np.maximum(line.features.kind[rows], Kind.MANUFACTURING), -np.round(depth, 7))
        )
    ]
    chosen = features.take(rows).append_column("type", listing.anomalies["type"].take(rows))
    causes = flags[rows] & bits(*REVIEW_FLAGS)
    example, codes = factorize(causes)
    reasons = ["; ".join(REVIEW_FLAGS[name] for name in flag_names(int(value))) for value in causes[example]]
    dent_ratio = np.fmax(
        listing.column("dent_ratio"), listing.column("dent_mm") / line.features.assessed.od_mm
    )
    columns = {
        **{name: chosen[name] for name in _REVIEW_COLUMNS},
        "dent_depth_pct_od": dent_ratio[rows] * 100,
        "indicative_burst_mpa": chosen["indicative_burst_mpa"],
        "reason": labels(reasons, codes),
        **location_columns(listing, line.features.joint[rows], distance[rows], rows),
        "flags": chosen["flags"],
        "comment": chosen["comment"],
    }
    return table_of(columns)
