"""Sheets that were not read, but look as if they list anomalies or walls."""

import re
from collections import Counter
from itertools import pairwise

import numpy as np

from pipeassess.model.checks import Check
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.contents import are_numbers, first_cells
from pipeassess.readers.columns.sheets import DEPTH_FIELDS
from pipeassess.readers.columns.words.type_words import ANOMALY_TAGS, DAMAGE_TAGS, tags_in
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
        or bool(tags_in(layout.grid.sheet or "") & ANOMALY_TAGS)
        or any(
            tags_in(cell) & ANOMALY_TAGS
            for cell, count in counts.items()
            if count > 1 or layout.has("distance")
        )
    )


def gives_walls(layout: Layout, run: Rows) -> bool:
    """Whether the sheet has a column of walls that the run lacks."""
    walls = layout.cells(layout.columns["wall"].index) if layout.has("wall") else []
    return not run.has("wall_mm") and len(walls) > 1 and are_numbers(walls) and len(layout.columns) > 1


def may_add_anomalies(layout: Layout, main: Layout, run: Rows) -> bool:
    """A summary names anomalies too, but has no column of places, or only places that were read."""
    if not _names_anomalies(layout):
        return False
    records = _records(layout)
    if layout.has("distance"):
        places = _number_columns([row[layout.columns["distance"].index :][:1] for row in records])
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
            fault = f"seems to list {what}, but its headers are not recognised"
            checks.append(unread_sheet(layout, fault, "Name them with --column"))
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
