"""The table of features."""

from functools import partial
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.assess.criteria.standards.ram_pipe import dent_with_gouge, dent_with_metal_loss
from pipeassess.assess.features.locations import clock_text
from pipeassess.assess.features.sizes import sizes_of
from pipeassess.assess.growth.deepening import as_dates
from pipeassess.assess.line import Line
from pipeassess.model.arrays import Floats, labels, table_of, take
from pipeassess.model.flags import Kind, Status, Surface, flag_text
from pipeassess.model.parallel import in_threads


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


def _indicative_bursts(line: Line) -> tuple[Floats, Floats]:
    """Of a crack or of metal loss in a dent; and of the latter by the second form."""
    features, ratio = line.features, line.features.defects.ratio
    rows = np.flatnonzero((ratio >= 0) & (ratio <= 1) & (features.dent_mm > 0))
    first, second = line.found.damage.crack_burst_mpa.copy(), np.full(len(features), np.nan)
    dented = features.defects.take(rows), features.dent_mm[rows]
    first[rows], second[rows] = np.fmin(first[rows], dent_with_metal_loss(*dented)), dent_with_gouge(*dented)
    return first, second


def _columns_with_values(line: Line, with_gouge: Floats) -> dict[str, Floats]:
    """Those that most runs have nothing to put in."""
    features, reported = line.features, line.features.reported.ratio
    columns = {
        "vendor_listed_burst_mpa": features.listing.column("vendor_burst_mpa"),
        "vendor_area_burst_mpa": features.listing.column("vendor_area_burst_mpa"),
    }
    if features.defects.ratio is not reported:
        columns["reported_depth_pct"] = np.where(features.metal_loss, reported * 100, np.nan)
    if line.subsea:
        columns["indicative_collapse_mpa"] = line.subsea.netto_collapse_mpa
        columns["collapse_usage"] = line.subsea.feature_usage
    columns["indicative_gouge_burst_mpa"] = with_gouge
    return {name: values for name, values in columns.items() if not np.isnan(values).all()}


def _text_columns(line: Line) -> dict[str, pa.Array]:
    """The slowest to build, so they are built side by side."""
    features, methods = line.features, [criterion.name for criterion in line.methods.governing]
    builders = {
        "flags": partial(flag_text, features.flags),
        "clock": partial(clock_text, features.listing.column("angle_deg")),
        "joint": partial(take, features.listing.joints["joint"], features.joint),
        "kind": partial(labels, Kind.names(), features.kind),
        "surface": partial(labels, Surface.names(), features.surface),
        "governing_method": partial(labels, methods, np.where(features.rated, line.strength.method, -1)),
        "status": partial(labels, Status.names(), line.decision.status),
    }
    return dict(zip(builders, in_threads(lambda build: build(), builders.values()), strict=True))


def feature_table(line: Line) -> pa.Table:
    features, listed, count = line.features, line.features.listing.anomalies, len(line.features)
    rated, comparison, dig_of_feature = features.rated, line.comparison, line.decision.digs.of_feature

    def previous(name: str) -> Any:
        return (
            take(comparison.previous.listing.anomalies[name], comparison.previous_row)
            if comparison
            else pa.nulls(count, listed[name].type)
        )

    maop, deadlines, sizes = features.maop_mpa, line.decision.deadlines, sizes_of(features)
    indicative, with_gouge = _indicative_bursts(line)
    responses = line.found.responses
    nothing = pa.nulls(count, pa.float64())
    text = _text_columns(line)
    columns = {
        "feature_id": listed["feature_id"],
        "source_row": listed["source_row"],
        "kind": text["kind"],
        "joint": text["joint"],
        "distance_m": features.listing.column("distance_m"),
        "clock": text["clock"],
        "surface": text["surface"],
        "depth_pct": sizes["depth_pct"],
        "length_mm": features.defects.length_mm,
        "width_mm": features.defects.width_mm,
        "wall_mm": features.each(line.features.assessed.wall_mm),
        "maop_mpa": maop,
        **_method_columns(line),
        "group_id": pa.array(line.geometry.group + 1, mask=line.geometry.group < 0),
        "burst_pressure_mpa": line.strength.burst,
        "safe_pressure_mpa": line.strength.safe,
        "erf": maop / np.where(line.strength.safe > 0, line.strength.safe, np.nan),
        "governing_method": text["governing_method"],
        "pod": line.risk.pod,
        "missed_like_this": np.where(features.counted, line.risk.missed, np.nan),
        "pof_burst": line.risk.burst,
        "pof_leak": line.risk.leak,
        "growth_rate_mm_yr": np.where(rated, line.growth.rate if line.growth else np.nan, np.nan),
        "years_to_limit": deadlines.life,
        "previous_feature_id": previous("feature_id"),
        "previous_source_row": previous("source_row"),
        "status": text["status"],
        "flags": text["flags"],
        "vendor_erf": features.listing.column("vendor_erf"),
        "comment": listed["comment"],
        "due_date": as_dates(np.where(deadlines.untrusted, np.nan, deadlines.limit_day)),
        "dig_rank": pa.array(dig_of_feature + 1, mask=dig_of_feature < 0),
        "indicative_burst_mpa": indicative,
        **_critical_columns(line),
        "fpr": responses.fpr
        if responses
        else np.fmin(line.strength.burst, line.found.damage.crack_burst_mpa) / maop,
        "rule": responses.rule if responses else pa.nulls(count, pa.string()),
        "respond_by": responses.respond_by if responses else pa.nulls(count, pa.date32()),
        "dent_strain_pct": line.found.damage.dent_strain_pct,
        "collapse_mpa": line.subsea.feature_collapse_mpa if line.subsea else nothing,
        "dent_depth_pct_od": sizes["dent_depth_pct_od"],
        "crack_depth_pct": sizes["crack_depth_pct"],
        **_columns_with_values(line, with_gouge),
    }
    return table_of(columns)
