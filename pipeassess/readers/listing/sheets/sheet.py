"""One sheet, or one text file, read into rows."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, factorize, or_else
from pipeassess.model.errors import InputError
from pipeassess.model.findings import findings
from pipeassess.model.notes import Notes
from pipeassess.model.quantities.grades import GRADES
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.cells.clock import read_clock
from pipeassess.readers.columns.cells.coordinates import read_coordinate
from pipeassess.readers.columns.cells.pipe import design_factor_in, grade_in
from pipeassess.readers.columns.column import SECOND_COMMENT, SPARE_WALL, VENDOR_FIGURES, Layout
from pipeassess.readers.columns.sheets import layout_problems
from pipeassess.readers.columns.title import HIGHEST_DESIGN_FACTOR, NO_MARGIN, outside_diameter_mm
from pipeassess.readers.columns.words.vocabulary import BLANKS
from pipeassess.readers.listing.sheets.classification import classify
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows
from pipeassess.readers.listing.sheets.sizes import (
    bound_flags,
    damage_flags,
    optional_quantities,
    read_sizes,
    read_surfaces,
)
from pipeassess.readers.listing.sheets.unused import worth_a_look
from pipeassess.readers.listing.sheets.welds import find_distance_unit, weld_places, with_unnamed_welds

# Stands for a wall cell that cannot be read. Being the thinnest, it is carried wherever that wall would be.
UNREADABLE_WALL = -1.0
NUMBER_OF_PIPE_FIELD = {
    "od": "od_mm", "smys": "smys_mpa", "smts": "smts_mpa", "grade": "smys_mpa", "maop": "maop_mpa",
    "design_factor": "design_factor",
}  # fmt: skip
_TEXT_FIELDS = (
    "feature_id", "joint", "cluster", "comment", "description", "association", "at_seam", "at_girth_weld",
    "at_dent", "marker", "next_marker", "run", "line", "vendor_priority", "vendor_immediate", SECOND_COMMENT,
)  # fmt: skip
_CHECKED_FOR_UNREADABLE = (
    "depth", "depth_absolute", "length", "width", "wall", "od", "smys", "smts", "maop", "tolerance",
    *VENDOR_FIGURES,
)  # fmt: skip
_MOST_FOOTNOTES = 200
_OPTIONAL = {
    "m": ("next_weld_offset", "marker_offset", "next_marker_offset", "easting", "northing", "elevation"),
    "mm": ("seam_distance",),
    "mpa": ("vendor_burst", "vendor_safe", "vendor_area_burst"),
}


@dataclass(frozen=True)
class Sheet:
    layout: Layout
    rows: Rows
    unused: dict[int, pa.Array]  # the cells of the unused columns that are worth a look
    unusable: dict[str, pa.Array]  # by field, the cells of pipe data that give no value; others are null
    footnotes: list[str]
    findings: list[pa.Table]
    notes: Notes

    @property
    def name(self) -> str:
        return self.layout.grid.sheet or self.layout.grid.name

    @property
    def place(self) -> str:
        return f" on sheet '{self.name}'" if self.layout.grid.sheet else ""


def read_sheet(layout: Layout, settings: Settings) -> Sheet:
    if problems := layout_problems(layout):
        raise InputError("\n".join(problems))
    body, notes = Body(layout, settings.decimal, worth_a_look(layout)), Notes(list(layout.grid.assumptions))
    classes, type_text = classify(body, settings.types, notes)
    find_distance_unit(body, classes, notes)
    notes.include(layout.notes)
    is_anomaly, is_data = classes < Row.WELD, classes <= Row.UNRECOGNISED
    numbers = _places(body, classes, notes) | _pipe_data(body, is_data, notes)
    numbers |= read_sizes(body, classes, settings, notes)
    for unit, names in _OPTIONAL.items():
        numbers |= optional_quantities(body, notes, **{f"{name}_{unit}": name for name in names})
    for name in filter(layout.has, ("latitude", "longitude")):
        numbers[name] = read_coordinate(body, name, is_data, notes)
    if layout.has("erf"):
        # An ERF of ">1" fails, though 1 would not.
        erf = body.numbers("erf")
        numbers["erf"] = np.where(erf.bound > 0, np.nextafter(erf.values, np.inf), erf.values)
    for name in filter(layout.has, ("vendor_rpr", "vendor_fpr")):
        ratio = body.numbers(name)
        # A ratio of "<1" fails by an unknown amount, and one of ">0.9" may not fail at all.
        numbers[name] = np.select([ratio.bound > 0, ratio.bound < 0], [np.nan, 1e-9], ratio.values)

    unreadable = {name: body.numbers(name).unreadable for name in filter(layout.has, _CHECKED_FOR_UNREADABLE)}
    if layout.has("clock"):
        numbers["angle_deg"], unreadable["clock"] = read_clock(body, is_anomaly, notes)
    if layout.has("seam_clock"):
        numbers["seam_deg"] = read_clock(body, is_data, notes, "seam_clock")[0]
    unreadable["distance"] = np.isnan(numbers["distance_m"])
    texts = {name: body.text(name) for name in filter(layout.has, _TEXT_FIELDS)} | {"type": type_text}
    surface = read_surfaces(body, is_anomaly, type_text, settings, notes)
    flags = bound_flags(body) | damage_flags(body, classes <= Row.MANUFACTURING)
    rows = Rows(classes, body.rows, flags, surface, numbers, texts)
    found = [_unreadable(body, name, mask & is_data, rows) for name, mask in unreadable.items()]
    is_note = (
        unreadable["distance"] & (classes > Row.WELD) & ~np.isin(classes, (Row.EMPTY, Row.REPEATED_HEADER))
    )
    footnotes = body.texts_of(np.flatnonzero(is_note)[-_MOST_FOOTNOTES:])
    return Sheet(
        layout, with_unnamed_welds(rows, notes), body.unused, _unusable(body, rows), footnotes, found, notes
    )


def _places(body: Body, classes: Ints, notes: Notes) -> dict[str, Floats]:
    likely_unit = "km" if re.search(r"(?i)\bkp\b|kilomet", body.layout.columns["distance"].header) else "m"
    distance = np.round(body.quantity("distance", likely_unit), 9)
    distance[classes > Row.UNRECOGNISED] = np.nan
    distance[np.abs(distance) > 1e8] = np.nan
    names = {f"{name}_m": name for name in ("joint_length", "weld_offset", "weld_distance")}
    listed = optional_quantities(body, notes, **names)
    if body.layout.columns["distance"].field == "weld_distance" and body.layout.has("weld_offset"):
        offset = np.where(classes == Row.WELD, 0, np.abs(body.quantity("weld_offset", "m")))
        return listed | {"distance_m": distance + offset}
    return {"distance_m": distance} | weld_places(distance, listed)


def _pipe_data(body: Body, is_data: Mask, notes: Notes) -> dict[str, Floats]:
    layout = body.layout
    columns = optional_quantities(body, notes, od_mm="od", smys_mpa="smys", smts_mpa="smts", maop_mpa="maop")
    if layout.has("wall"):
        wall = body.quantity("wall")
        columns["wall_mm"] = (
            np.where(wall > 0, wall, body.quantity(SPARE_WALL)) if layout.has(SPARE_WALL) else wall
        )
    if "od_mm" in columns:
        example, codes = factorize(np.nan_to_num(columns["od_mm"]))
        sizes = (
            outside_diameter_mm(mm, layout.columns["od"].header, notes) for mm in columns["od_mm"][example]
        )
        columns["od_mm"] = np.fromiter(sizes, float)[codes]
    if layout.has("grade"):
        for name, strength in zip(("smys_mpa", "smts_mpa"), _strengths(body, is_data, notes), strict=True):
            columns[name] = or_else(columns[name], strength) if name in columns else strength
    if layout.has("design_factor"):
        texts, codes = distinct(body.text("design_factor"))
        factor = np.array(list(map(design_factor_in, texts)), float)[codes]
        if (too_high := is_data & (factor > HIGHEST_DESIGN_FACTOR)).any():
            header = layout.columns["design_factor"].header
            notes.warn(f"'{header}' in the listing is not used where {factor[too_high].max():g} {NO_MARGIN}.")
        columns["design_factor"] = np.where(too_high, np.nan, factor)
    # Vendors write 0 for "not known".
    columns = {name: np.where(is_data & (values > 0), values, np.nan) for name, values in columns.items()}
    if layout.has("wall"):
        columns["wall_mm"][is_data & body.numbers("wall").unreadable] = UNREADABLE_WALL
    return columns


def _strengths(body: Body, is_data: Mask, notes: Notes) -> Floats:
    """Each row's SMYS and SMTS, by its grade."""
    texts, codes = distinct(pc.if_else(is_data, body.text("grade"), None))
    strengths = np.full((len(texts), 2), np.nan)
    for code, text in enumerate(texts):
        if grade := grade_in(text):
            strengths[code] = GRADES[grade]
    unknown = (text for text, pair in zip(texts, strengths, strict=True) if np.isnan(pair[0]))
    if strange := [repr(text) for text in unknown if text.casefold() not in BLANKS]:
        notes.warn(f"Grade {first_few(strange)} in the listing is not an API 5L grade and is not used.")
    return strengths[codes].T


def _unusable(body: Body, rows: Rows) -> dict[str, pa.Array]:
    found = {}
    for field in filter(body.layout.has, NUMBER_OF_PIPE_FIELD):
        if field == "design_factor":
            # A factor that is too high gives way to a lower one.
            lost = body.numbers(field).unreadable & np.isnan(rows[field])
        else:
            lost = np.isnan(rows[NUMBER_OF_PIPE_FIELD[field]]) | (field != "grade" and body.lacks_unit(field))
        # A fitting has a grade and rating of its own.
        if (lost := lost & (rows.classes <= Row.WELD)).any():
            found[field] = pc.if_else(lost, body.text(field), None)
    return found


def _unreadable(body: Body, name: str, mask: Mask, rows: Rows) -> pa.Table:
    found = np.flatnonzero(mask)
    header = f"column '{body.layout.columns[name].header}': "
    detail = pc.binary_join_element_wise(header, body.raw(name).take(found).fill_null("empty"), "")
    return findings("unreadable_value", body.rows[found], rows["distance_m"][found], detail)
