"""Stretches marked by start and end rows: repairs, recoats and missing data."""

import re

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, Ints
from pipeassess.model.findings import findings
from pipeassess.model.inputs import Zone
from pipeassess.readers.columns.column import SECOND_COMMENT
from pipeassess.readers.columns.words.vocabulary import WORDS
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows

# A longer "repair" is more likely two repairs that lost an end row and a start row.
LONGEST_REPAIR_M = 30.0


def find_zones(listed: Rows) -> tuple[list[Zone], pa.Table]:
    classes, distance, length_mm, rows = (
        listed.classes,
        listed["distance_m"],
        listed["length_mm"],
        listed.source_row,
    )
    zones: list[Zone] = []
    unmatched: list[int] = []
    placed = ~np.isnan(distance)
    for kind in ("repair", "recoat", "no-data"):
        start, end = (Row[f"{kind.upper().replace('-', '_')}_{edge}"] for edge in ("START", "END"))
        edges = np.flatnonzero(((classes == start) | (classes == end)) & placed)
        # At one distance an end comes before a start, as where two sleeves abut.
        pairs, left_over = _pair(
            edges[np.lexsort((classes[edges] == start, distance[edges]))], classes == start
        )
        for first, last in pairs:
            if kind == "repair" and distance[last] - distance[first] > LONGEST_REPAIR_M:
                left_over += [first, last]
            else:
                name = _kind_of_repair(listed, first, last) if kind == "repair" else kind
                zones.append(Zone(name, float(distance[first]), float(distance[last]), int(rows[first])))
        if kind == "repair":
            unmatched = sorted(left_over)
        elif kind == "no-data":
            zones += [_open_ended(row, classes[row] == start, distance, edges, rows) for row in left_over]
    for row in np.flatnonzero((classes == Row.NO_DATA) & placed):
        reach_m = max(float(np.nan_to_num(length_mm[row])), 0) / 1000
        zones.append(Zone("no-data", float(distance[row]), float(distance[row]) + reach_m, int(rows[row])))
    detail = f"no partner row within {LONGEST_REPAIR_M:g} m; list it under [[repairs]] if it is real"
    return zones, findings("unmatched_zone", rows[unmatched], distance[unmatched], detail)


def _kind_of_repair(rows: Rows, *edges: int) -> str:
    cells = (
        rows.texts[name][row].as_py()
        for name in ("type", "description", "comment", SECOND_COMMENT)
        if rows.has(name)
        for row in edges
    )
    said, patterns = " | ".join(filter(None, cells)).casefold(), WORDS["comments"]
    if re.search(patterns["no_repair"], said):
        return "recoat"
    holds_leak = re.search(patterns["holds_leak"], said) and not re.search(patterns["holds_no_leak"], said)
    return "repair" if holds_leak else "wrap"


def _pair(edges: Ints, is_start: np.ndarray) -> tuple[list[tuple[int, int]], list[int]]:
    """Each end closes the nearest open start, which gives a repair the least credit."""
    pairs, open_starts, left_over = [], [], []
    for row in map(int, edges):
        if is_start[row]:
            open_starts.append(row)
        elif open_starts:
            pairs.append((open_starts.pop(), row))
        else:
            left_over.append(row)
    return pairs, left_over + open_starts


def _open_ended(row: int, is_start: bool, distance: Floats, edges: Ints, rows: Ints) -> Zone:
    """Missing data with one edge only is taken to reach the next such row, or the end of the listing."""
    here, others = float(distance[row]), distance[edges]
    if is_start:
        return Zone(
            "no-data", here, float(others[others > here].min(initial=np.nanmax(distance))), int(rows[row])
        )
    return Zone(
        "no-data", float(others[others < here].max(initial=np.nanmin(distance))), here, int(rows[row])
    )
