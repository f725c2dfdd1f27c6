"""A vendor's listing, as one table of anomalies and one of joints in SI units."""

from contextlib import suppress
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, or_else
from pipeassess.model.errors import InputError
from pipeassess.model.inputs import ANOMALY_SCHEMA, JOINT_SCHEMA, Listing
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.grades import GRADES, parse_grade
from pipeassess.model.quantities.units import US_UNITS
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import count_of, first_few
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.clock import read_clock
from pipeassess.readers.columns.layout import Layout
from pipeassess.readers.columns.sheets import (
    is_listing,
    layout_problems,
    several_sheets_message,
    survey_sheets,
)
from pipeassess.readers.columns.title import read_title
from pipeassess.readers.listing import quality
from pipeassess.readers.listing.anomalies import optional_quantity, read_anomalies
from pipeassess.readers.listing.classification import RowTypes, classify
from pipeassess.readers.listing.joints import find_joints, share_within_joints
from pipeassess.readers.listing.row_types import Row
from pipeassess.readers.listing.zones import find_zones

_SKIP_REASONS = {
    Row.UNRECOGNISED: "unknown type with no size",
    Row.EMPTY: "empty",
    Row.REPEATED_HEADER: "repeated header",
    Row.FOOTER: "note or footer",
}
_CHECKED_FOR_UNREADABLE = (
    "depth",
    "depth_absolute",
    "length",
    "width",
    "wall",
    "od",
    "smys",
    "smts",
    "maop",
    "tolerance",
)


def read_listing(source: Any, settings: Settings, sheet_option: str = "--sheet") -> Listing:
    """`source` is a path, an Arrow table or a DataFrame."""
    likely, others = survey_sheets(source, settings)
    if len(likely) > 1:
        raise InputError(several_sheets_message(likely, sheet_option))
    if problems := layout_problems(likely[0]):
        raise InputError("\n".join(problems))
    notes = Notes(list(likely[0].grid.assumptions))
    notes.include(likely[0].notes)
    body = Body(likely[0], settings.decimal)
    return build_listing(body, classify(body, settings.types, notes), others, settings, notes)


def build_listing(
    body: Body, types: RowTypes, others: list[Layout], settings: Settings, notes: Notes
) -> Listing:
    layout, classes = body.layout, types.classes
    is_anomaly, is_data = classes < Row.WELD, classes <= Row.UNRECOGNISED
    distance = np.where(is_data, np.round(body.quantity("distance", "m"), 9), np.nan)
    distance[np.abs(distance) > 1e8] = np.nan
    _require_content(body, types, distance)
    optional = {
        name: optional_quantity(body, name, notes)
        for name in ("joint_length", "weld_offset", "weld_distance")
    }
    joints = find_joints(body, classes, distance, optional, notes)
    angle, unreadable_clock = read_clock(body, is_anomaly, notes)
    pipe = {
        name: share_within_joints(joints, values, classes, name)
        for name, values in _pipe_columns(body, is_data, notes).items()
    }
    rows = np.flatnonzero(is_anomaly)
    anomalies = read_anomalies(body, types, pipe["wall_mm"][0], settings, notes)
    anomalies |= {"joint_index": joints.of_row[rows], "distance_m": distance[rows], "angle_deg": angle[rows]}
    anomalies |= {name: of_rows[rows] for name, (of_rows, _) in pipe.items()}
    anomalies |= {name: body.numbers(name).values[rows] for name in ("latitude", "longitude")}
    anomalies |= {
        f"{name}_m": optional_quantity(body, name, notes)[rows]
        for name in ("easting", "northing", "elevation")
    }
    joint_columns = {
        "joint": joints.names,
        "source_row": body.rows[joints.opening_row],
        "at_weld": joints.at_weld,
        "start_m": joints.start_m,
        "length_m": joints.length_m,
    } | {name: of_joints for name, (_, of_joints) in pipe.items()}

    zones, unmatched = find_zones(classes, distance, body.quantity("length"), body.rows)
    unreadable = {
        name: body.numbers(name).unreadable & is_data for name in filter(layout.has, _CHECKED_FOR_UNREADABLE)
    }
    found = [
        quality.duplicate_rows(body, joints, distance),
        quality.joint_gaps(body, joints),
        quality.outside_joints(body, joints, is_anomaly, distance),
        quality.missing_data(zones),
        unmatched,
        *quality.unreadable_cells(
            body, unreadable | {"clock": unreadable_clock, "distance": is_data & np.isnan(distance)}, distance
        ),
        quality.unrecognised_rows(body, types, distance),
    ]
    if layout.has("feature_id"):
        found.append(quality.duplicate_ids(anomalies["feature_id"], anomalies["source_row"], distance[rows]))
    anomalies |= {
        name: pa.nulls(len(rows), pa.float64()) for name in ANOMALY_SCHEMA.names if name not in anomalies
    }
    _warn_of_unread(types, others, settings, notes)
    return Listing(
        name=layout.grid.name,
        sheet=layout.grid.sheet,
        anomalies=pa.table(anomalies, schema=ANOMALY_SCHEMA),
        joints=pa.table(joint_columns, schema=JOINT_SCHEMA),
        markers=_markers(body, types, distance),
        zones=zones,
        findings=pa.concat_tables(found),
        stated=read_title(
            layout, [other.grid for other in others if not is_listing(other)], settings.decimal, notes
        ),
        row_account=_row_account(classes),
        row_types=types.counts,
        units="us" if layout.columns["distance"].unit in US_UNITS else "si",
        has_joints=joints.listed,
        extent_m=(float(np.nanmin(distance)), float(np.nanmax(distance))),
        erf_header=layout.columns["erf"].header if layout.has("erf") else "",
        notes=notes,
    )


def _require_content(body: Body, types: RowTypes, distance: Floats) -> None:
    recognised = (types.classes <= Row.WELD) & (types.classes != Row.UNKNOWN_ANOMALY)
    if not recognised.any():
        seen = first_few(f"'{entry['type']}'" for entry in types.counts if entry["type"])
        remedy = f" Types seen: {seen}. Say what they are under [types] in pipeline.toml." if seen else ""
        raise InputError(f"{body.label} has no recognisable anomaly or weld rows.{remedy}")
    if np.isnan(distance[recognised]).all():
        raise InputError(
            f"{body.where('distance', int(np.argmax(recognised)))}: no distance in this column can be read."
        )


def _pipe_columns(body: Body, is_data: Mask, notes: Notes) -> dict[str, Floats]:
    columns = {
        "od_mm": optional_quantity(body, "od", notes),
        "wall_mm": body.quantity("wall"),
        **{f"{name}_mpa": optional_quantity(body, name, notes) for name in ("smys", "smts", "maop")},
    }
    if body.layout.has("grade"):
        texts, codes = distinct(pc.if_else(is_data, body.text("grade"), None))
        strengths = np.full((len(texts), 2), np.nan)
        for code, text in enumerate(texts):
            with suppress(ValueError):
                strengths[code] = GRADES[parse_grade(text)]
        if strange := [
            repr(text) for text, pair in zip(texts, strengths, strict=True) if text and np.isnan(pair[0])
        ]:
            notes.warn(f"Grade {first_few(strange)} in the listing is not an API 5L grade and is not used.")
        for position, name in enumerate(("smys_mpa", "smts_mpa")):
            columns[name] = or_else(columns[name], strengths[codes, position])
    # Vendors write 0 for "not known".
    return {name: np.where(is_data & (values > 0), values, np.nan) for name, values in columns.items()}


def _markers(body: Body, types: RowTypes, distance: Floats) -> pa.Table:
    rows = np.flatnonzero((types.classes == Row.MARKER) & ~np.isnan(distance))
    rows = rows[np.argsort(distance[rows], kind="stable")]
    detail = pc.coalesce(
        *(pc.utf8_trim_whitespace(body.raw(name).take(rows)) for name in ("marker", "comment", "description"))
    )
    pairs = zip(types.text.take(rows).to_pylist(), detail.fill_null("").to_pylist(), strict=True)
    names = [text if kind.casefold() in text.casefold() else f"{kind} {text}".strip() for kind, text in pairs]
    return pa.table({"name": pa.array(names, pa.string()), "distance_m": distance[rows]})


def _warn_of_unread(types: RowTypes, others: list[Layout], settings: Settings, notes: Notes) -> None:
    for row, outcome in (
        (Row.UNKNOWN_ANOMALY, "listed for review"),
        (Row.UNRECOGNISED, "skipped, having no size"),
    ):
        entries = [entry for entry in types.counts if entry["class"] == row.word]
        if entries:
            count, names = (
                sum(entry["count"] for entry in entries),
                first_few(repr(e["type"] or "(blank)") for e in entries),
            )
            notes.warn(
                f"{count_of(count, 'row')} of unknown type ({names}) {outcome}; "
                "[types] in pipeline.toml can class them."
            )
    if settings.sheet is None and (
        unread := [f"'{other.grid.sheet}'" for other in others if is_listing(other)]
    ):
        notes.warn(f"Sheet {first_few(unread)} also lists pipeline items, without depths, and is not read.")


def _row_account(classes: Ints) -> dict[str, Any]:
    counts = np.bincount(classes, minlength=len(Row)).tolist()
    return {
        "rows_read": len(classes),
        "anomalies": sum(counts[: Row.WELD]),
        "welds": counts[Row.WELD],
        "fittings_and_markers": sum(counts[Row.FITTING : Row.UNRECOGNISED]),
        "skipped": sum(counts[Row.UNRECOGNISED :]),
        "skipped_reasons": {reason: counts[row] for row, reason in _SKIP_REASONS.items() if counts[row]},
    }
