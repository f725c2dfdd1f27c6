"""A vendor's listing, as one table of anomalies and one of joints in SI units."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.model.checks import with_ignored
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import JOINT_SCHEMA, Listing
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import US_UNITS
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few
from pipeassess.readers.columns.sheets import is_listing, several_sheets_message, survey_sheets
from pipeassess.readers.columns.title import read_title
from pipeassess.readers.listing import quality
from pipeassess.readers.listing.account import row_account, type_counts, warn_of_unknown_types
from pipeassess.readers.listing.anomalies import anomaly_table
from pipeassess.readers.listing.joints import Joints, find_joints
from pipeassess.readers.listing.markers import find_markers
from pipeassess.readers.listing.pipe_data import share_pipe_data
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows
from pipeassess.readers.listing.sheets.sheet import VENDOR_PRESSURES, Sheet, read_sheet
from pipeassess.readers.listing.zones import find_zones


def read_listing(source: Any, settings: Settings, sheet_option: str = "--sheet") -> Listing:
    """`source` is a path, an Arrow table or a DataFrame."""
    likely, others = survey_sheets(source, settings)
    if len(likely) > 1:
        raise InputError(several_sheets_message(likely, sheet_option))
    return build_listing(read_sheet(likely[0], settings), others, settings)


def build_listing(run: Sheet, others: Any, settings: Settings) -> Listing:
    layout, notes, counts = run.layout, Notes(), type_counts(run.rows.classes, run.rows.text("type"))
    notes.include(run.notes)
    _require_content(run, counts)
    stated = read_title(
        layout, [other.grid for other in others if not is_listing(other)], settings.decimal, notes
    )
    joints = find_joints(run.rows, notes)
    rows, joint_pipe = share_pipe_data(run.rows, joints, settings.wall_mm)
    anomalies = anomaly_table(rows, joints.of_row, settings.wall_mm)
    zones, unmatched = find_zones(rows)
    found = [
        quality.duplicate_rows(rows, joints),
        quality.joint_gaps(rows, joints),
        quality.outside_joints(rows, joints),
        quality.missing_data(zones),
        unmatched,
        *run.findings,
        quality.unrecognised_rows(rows),
        *([quality.duplicate_ids(anomalies)] if rows.has("feature_id") else []),
    ]
    warn_of_unknown_types(counts, notes)
    headers = {name: column.header for name, column in layout.columns.items()}
    return Listing(
        name=layout.grid.name,
        sheet=layout.grid.sheet,
        anomalies=anomalies,
        joints=_joint_table(rows, joints, joint_pipe),
        markers=find_markers(rows),
        zones=zones,
        findings=pa.concat_tables(found),
        stated=stated,
        row_account=row_account(rows.classes),
        row_types=counts,
        units="us" if layout.columns["distance"].unit in US_UNITS else "si",
        has_joints=joints.listed,
        extent_m=(float(np.nanmin(rows["distance_m"])), float(np.nanmax(rows["distance_m"]))),
        erf_header=headers.get("erf", ""),
        notes=notes,
        checks=with_ignored([], settings.ignore),
        vendor_headers={f"{name}_mpa": headers[name] for name in VENDOR_PRESSURES if name in headers},
    )


def _require_content(run: Sheet, counts: list[dict[str, Any]]) -> None:
    rows, layout = run.rows, run.layout
    recognised = (rows.classes <= Row.WELD) & (rows.classes != Row.UNKNOWN_ANOMALY)
    if not recognised.any():
        seen = first_few(f"'{entry['type']}'" for entry in counts if entry["type"])
        remedy = (
            f" Types seen: {seen}. Say what they are under [types] in pipeline.toml, "
            'or name another column with --column "type=HEADER".'
        )
        raise InputError(
            f"{layout.grid.label} has no recognisable anomaly or weld rows.{remedy * bool(seen)}"
        )
    if np.isnan(rows["distance_m"][recognised]).all():
        raise InputError(
            f"{layout.grid.label}, row {rows.source_row[np.argmax(recognised)]}, "
            f"column '{layout.columns['distance'].header}': no distance in this column can be read."
        )


def _joint_table(rows: Rows, joints: Joints, pipe: dict[str, Any]) -> pa.Table:
    opened_by_weld = joints.at_weld & ~rows.is_anomaly[joints.opening_row]
    columns = pipe | {
        "joint": joints.names,
        "source_row": rows.source_row[joints.opening_row],
        "at_weld": joints.at_weld,
        "start_m": joints.start_m,
        "length_m": joints.length_m,
    }
    for name in ("latitude", "longitude"):
        columns[name] = np.where(opened_by_weld, rows[name][joints.opening_row], np.nan)
    absent = np.full(len(joints.start_m), np.nan)
    return pa.table({name: columns.get(name, absent) for name in JOINT_SCHEMA.names}, JOINT_SCHEMA)
