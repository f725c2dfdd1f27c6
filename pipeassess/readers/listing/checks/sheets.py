"""Sheets that were not read, but look as if they list anomalies or walls."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np
import pyarrow as pa

from pipeassess.model.checks import Check
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.contents import are_numbers, first_cells
from pipeassess.readers.columns.sheets import DEPTH_FIELDS, has_counts
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.columns.words.type_words import ANOMALY_TAGS, DAMAGE_TAGS, tags_in
from pipeassess.readers.columns.words.vocabulary import units_in
from pipeassess.readers.listing.checks.unused_column import numbers_in
from pipeassess.readers.listing.sheets.rows import Rows

_LEAST_NUMBERS_IN_A_ROW = 3
_PLAIN_NUMBER = re.compile(r"-?\d+([.,]\d+)?")


def unread_sheet(layout: Layout, fault: str, remedy: str = "") -> Check:
    name = layout.grid.sheet
    ignore = f'--ignore "{name}"'
    remedy = f"{remedy}, or give {ignore}." if remedy else f"Assess it with --sheet, and give {ignore} here."
    return Check("sheets", "failed", f"Sheet '{name}' is not read: it {fault}.", remedy)


def _records(layout: Layout) -> list[list[str]]:
    """The first rows that hold enough numbers to be features."""
    return [
        row
        for row in layout.grid.head
        if sum(bool(_PLAIN_NUMBER.fullmatch(c)) for c in row) >= _LEAST_NUMBERS_IN_A_ROW
    ]


def _names_anomalies(layout: Layout) -> bool:
    """By its size columns, its name, or a type that it gives again and again."""
    records = _records(layout)
    counts = Counter(cell for row in records for cell in row if cell[:1].isalpha() and len(cell) < 60)
    return bool(records) and (
        (layout.has(*DEPTH_FIELDS, "dent_depth", "dent_depth_absolute") and layout.has("length", "distance"))
        or (layout.has(*DEPTH_FIELDS, "dent_depth", "dent_depth_absolute") and layout.has("weld_offset"))
        or bool(tags_in(layout.grid.sheet or "") & (ANOMALY_TAGS | {"geometry"}))
        or any(
            tags_in(cell) & ANOMALY_TAGS
            for cell, count in counts.items()
            if count > 1 or layout.has("distance")
        )
    )


def _counts_anomalies(layout: Layout) -> bool:
    """A histogram, or a summary by joint, has depths and places but no single features."""
    return not layout.has("length") and has_counts(layout)


def _distance_by_units(layout: Layout) -> int | None:
    """Where unknown headers have the units of a place, a depth and a size: the column of the place."""
    units = [next(iter(units_in(header)), "") for header in layout.headers]
    strange = [
        unit for unit, header in zip(units, layout.headers, strict=True) if header_words(header).is_strange
    ]
    sized = "%" in strange and bool({"mm", "in"} & set(units))
    is_geometry = "%" in units and "geometry" in tags_in(layout.grid.sheet or "")
    places = (index for index, unit in enumerate(units) if unit in ("m", "km", "ft"))
    return next(places, None) if sized or is_geometry else None


def _sizes_are_listed(layout: Layout, run: Rows) -> bool:
    """Whether the run has features of the sheet's kind with all its lengths and depths."""
    is_damage = layout.has("dent_depth", "dent_depth_absolute") or bool(
        tags_in(layout.grid.sheet or "") & (DAMAGE_TAGS | {"geometry"})
    )
    kind = run.is_anomaly & (~run.is_metal_loss | (not is_damage))
    if kind.sum() < len(_records(layout)):
        return False
    for field, name, slack in (("length", "length_mm", 1.5), ("depth", "depth_ratio", 0.0101)):
        if (column := layout.columns.get(field)) and column.factor and not (is_damage and field == "depth"):
            sizes = numbers_in(pa.array(layout.cells(column.index), pa.string())) * column.factor
            if not all((np.abs(run[name][kind] - size) <= slack).any() for size in sizes[sizes > 0]):
                return False
    return True


def gives_walls(layout: Layout, run: Rows) -> bool:
    """Whether the sheet has a column of walls that the run lacks."""
    walls = layout.cells(layout.columns["wall"].index) if layout.has("wall") else []
    return not run.has("wall_mm") and len(walls) > 1 and are_numbers(walls) and len(layout.columns) > 1


def may_add_anomalies(layout: Layout, main: Layout, run: Rows) -> bool:
    """A summary names anomalies too, but has no column of places, or only places that were read."""
    records, by_units = _records(layout), _distance_by_units(layout)
    if _counts_anomalies(layout) or not (_names_anomalies(layout) or (records and by_units is not None)):
        return False
    if (
        not layout.has("distance")
        and layout.has("joint")
        and (layout.has("weld_offset") or by_units is not None)
    ):
        return not _sizes_are_listed(layout, run)
    if (index := layout.columns["distance"].index if layout.has("distance") else by_units) is not None:
        places = _number_columns([row[index:][:1] for row in records])
    else:
        places = [values for values in _number_columns(records) if _could_be_places(values)]
    damage = layout.has("dent_depth") or any(tags_in(cell) & DAMAGE_TAGS for row in records for cell in row)
    # Dents that lie on metal loss are not an extract of a list that has only metal loss.
    listed = run.is_anomaly & (not damage or bool((run.is_anomaly & ~run.is_metal_loss).any()))
    known = np.round(run["distance_m"][listed] / (main.columns["distance"].factor or 1.0), 1)
    is_extract = any(np.isin(np.round(values, 1), known).mean() > 0.9 for values in places)
    return not is_extract and bool(places or (layout.has("distance") and layout.has("length")))


def unknown_sheets(layouts: list[Layout], main: Layout, run: Rows) -> list[Check]:
    checks = []
    for layout in layouts:
        has_anomalies = may_add_anomalies(layout, main, run)
        if has_anomalies or gives_walls(layout, run):
            what = "anomalies" if has_anomalies else "wall thicknesses"
            fault, remedy = "its headers are not recognised", "Name them with --column"
            if layout.has("joint") and not layout.has("distance"):
                fault, remedy = "gives only their joints", "Add a column of distances to it"
            checks.append(unread_sheet(layout, f"seems to list {what}, but {fault}", remedy))
    return checks


def _number_columns(records: list[list[str]]) -> list[list[float]]:
    columns = (first_cells(records, index) for index in range(max(map(len, records))))
    return [
        [float(cell.replace(",", ".")) for cell in cells]
        for cells in columns
        if len(cells) == len(records) and all(map(_PLAIN_NUMBER.fullmatch, cells))
    ]


def _could_be_places(values: list[float]) -> bool:
    """They rise, by uneven steps, and are neither counts nor shares."""
    steps = [round(after - before, 6) for before, after in pairwise(values)]
    uneven = len(set(steps)) > 1 or len(steps) == 1
    return uneven and min(steps) >= 0 and max(values) > 1 and any(value % 1 for value in values)
