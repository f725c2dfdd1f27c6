"""A vendor's listing, as one table of anomalies and one of joints in SI units."""

from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.model.checks import with_ignored
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import JOINT_SCHEMA, Listing, Stated
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.units import US_UNITS
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.sheets import survey_sheets
from pipeassess.readers.columns.title import read_title
from pipeassess.readers.listing import quality
from pipeassess.readers.listing.account import row_account, type_counts, warn_of_unknown_types
from pipeassess.readers.listing.anomalies import anomaly_table, with_types_in_ids
from pipeassess.readers.listing.checks.one_run import listed_date
from pipeassess.readers.listing.checks.places import check_coordinates
from pipeassess.readers.listing.checks.reading import check_reading, find_distance_reference
from pipeassess.readers.listing.joints import Joints, find_joints
from pipeassess.readers.listing.markers import find_markers
from pipeassess.readers.listing.pipe_data import share_pipe_data
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows
from pipeassess.readers.listing.sheets.workbook import Run, read_run
from pipeassess.readers.listing.zones import find_zones


def read_listing(source: Any, settings: Settings, sheet_option: str = "--sheet") -> Listing:
    """`source` is a path, an Arrow table or a DataFrame."""
    sheets = survey_sheets(source, settings)
    return build_listing(read_run(sheets, settings, sheet_option), sheets.others, settings)


def build_listing(run: Run, others: list[Layout], settings: Settings) -> Listing:
    """`others` are the file's sheets that list no pipeline items."""
    layout, headers, notes = run.sheets[0].layout, run.headers(), _notes_of(run)
    counts = type_counts(run.rows.classes, run.rows.text("type"))
    _require_content(run.rows, layout, counts)
    stated = read_title(layout, [other.grid for other in others], settings.decimal, notes)
    for sheet in run.sheets[1:]:
        stated = read_title(sheet.layout, [], settings.decimal, Notes()) | stated
    if "inspection_date" not in stated and (day := listed_date(run.rows)):
        stated["inspection_date"] = Stated(day, str(day), f"column '{headers['run']}'")

    rows, coordinates, misplaced = check_coordinates(run.rows)
    joints = find_joints(rows, notes)
    duplicates = quality.duplicate_rows(rows, joints)
    rows, joint_pipe = share_pipe_data(rows, joints, settings.wall_mm)
    checks = check_reading(run, others, rows, joints, stated, settings)
    wall_mm, od_mm = (
        given or (stated[key].value if key in stated else np.nan)
        for key, given in (("wall", settings.wall_mm), ("od", settings.od_mm))
    )
    anomalies = anomaly_table(rows, joints.of_row, wall_mm, od_mm)
    clusters, reference = find_distance_reference(anomalies, headers["distance"], settings, notes)
    shared_ids = [quality.duplicate_ids(anomalies)] if rows.has("feature_id") else []
    if any(map(len, shared_ids)):
        anomalies = with_types_in_ids(anomalies)
        shared_ids = [quality.duplicate_ids(anomalies)]
    zones, unmatched = find_zones(rows)
    found = [
        duplicates,
        quality.joint_gaps(rows, joints),
        quality.outside_joints(rows, joints),
        quality.missing_data(zones),
        unmatched,
        *(table for sheet in run.sheets for table in sheet.findings),
        *misplaced,
        quality.unrecognised_rows(rows),
        *shared_ids,
    ]
    warn_of_unknown_types(counts, notes)
    return Listing(
        name=layout.grid.name,
        sheet=layout.grid.sheet,
        anomalies=anomalies,
        joints=_joint_table(rows, joints, joint_pipe),
        markers=find_markers(rows),
        zones=zones,
        findings=pa.concat_tables(found),
        stated=stated | reference,
        row_account=row_account(rows.classes),
        row_types=counts,
        units="us" if layout.columns["distance"].unit in US_UNITS else "si",
        has_joints=joints.listed,
        extent_m=(float(np.nanmin(rows["distance_m"])), float(np.nanmax(rows["distance_m"]))),
        notes=notes,
        checks=with_ignored([*checks, clusters, coordinates], settings.ignore),
    )


def _notes_of(run: Run) -> Notes:
    notes = Notes()
    if len(run.sheets) > 1:
        names = ", ".join(f"'{sheet.name}'" for sheet in run.sheets)
        notes.assume(f"Sheets {names} are read as one run; a row that is repeated counts once.")
    for sheet in run.sheets:
        notes.include(sheet.notes)
    return notes


def _require_content(rows: Rows, layout: Layout, counts: list[dict[str, Any]]) -> None:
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
