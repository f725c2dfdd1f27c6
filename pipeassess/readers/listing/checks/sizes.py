"""Checks of sizes: a depth given in two ways, and clusters against their members."""

import datetime as dt
from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, Ints, Mask, highest_by, lowest_by, or_else, to_numpy
from pipeassess.model.checks import Check, by_count
from pipeassess.model.settings.fields import Settings
from pipeassess.model.text import first_few
from pipeassess.readers.columns.column import Layout
from pipeassess.readers.columns.words.header_words import header_words
from pipeassess.readers.listing.checks.unused_column import ROUNDING
from pipeassess.readers.listing.sheets.rows import Rows

_DEPTHS_AGREE = 0.05
# A remaining wall is measured, in pipe that the mill may have made 12.5 % thinner than its nominal wall.
_REMAINING_AGREES = _DEPTHS_AGREE + 0.125
_LEAST_USUAL_DEPTH, _LEAST_USUAL_LENGTH_MM = 0.05, 3.0
_FEW = 0.05
# Two runs may each be off by 10 % of the wall.
_RUNS_AGREE = 0.2
_SHARE_BEFORE = {"start": 0.0, "centre": 0.5, "end": 1.0}
# Distances may be rounded to 10 mm. Without cluster numbers, a neighbour may fit by chance.
_EDGES_AGREE_MM = {True: 11.0, False: 6.0}
_FAR_MM = 1000.0


def check_depth_columns(rows: Rows, line_wall_mm: float) -> Check:
    impossible = Check("depth_columns", "not_possible", "The listing does not give each depth in two ways.")
    if sum(map(rows.has, ("depth_ratio", "depth_mm", "listed_remaining_mm", "listed_remaining_ratio"))) < 2:
        return impossible
    wall = or_else(rows["wall_mm"], line_wall_mm)
    assessed = or_else(rows["depth_ratio"], rows["depth_mm"] / wall)
    left = or_else(rows["listed_remaining_mm"] / wall, rows["listed_remaining_ratio"])
    # Vendors write 0 for "not measured".
    by_mm, by_left = (
        rows["depth_mm"] / wall - rows["depth_ratio"],
        1 - np.where(left > 0, left, np.nan) - assessed,
    )
    # One row that is deeper by another column is too many.
    hidden = (by_mm > _DEPTHS_AGREE) | (by_left > _REMAINING_AGREES)
    excess = or_else(by_mm, by_left)
    differs = (np.abs(excess) > _DEPTHS_AGREE) & ~np.isnan(rows["depth_ratio"])
    if not len(used := np.flatnonzero(rows.is_metal_loss & ~np.isnan(excess))):
        return impossible
    return by_count(
        "depth_columns", rows.source_row[used], (hidden | differs)[used],
        0 if hidden[used].any() else 0.2, "depths agree with the other column of depth or remaining wall",
        "Check those rows and the wall thickness (--wall or --column)",
    )  # fmt: skip


def check_depth_scale(rows: Rows, settings: Settings) -> Iterator[Check]:
    """A depth below 1 %, far from nearly all the others, may be a fraction typed among percentages."""
    depths = rows["depth_ratio"]
    if settings.depth_unit or not (slight := rows.is_metal_loss & (depths > 0.001) & (depths < 0.01)).any():
        return
    slight &= np.isnan(rows["depth_mm"])
    others = depths[rows.is_metal_loss & (depths >= 0.01)]
    if slight.any() and (others < _LEAST_USUAL_DEPTH).sum() <= _FEW * len(others):
        depth = depths[slight].max()
        yield Check(
            "depth_scale",
            "failed",
            f"The depth on row {first_few(rows.source_row[slight], 3)} is below 1 % of the wall, so check "
            f"for fractions: {100 * depth:.3g} may stand for {10_000 * depth:.3g} %.",
            "Correct those cells, or give --ignore depth_scale.",
        )


def check_length_scale(rows: Rows) -> Iterator[Check]:
    """Lengths in metres or inches under a header in mm would make every feature look strong."""
    lengths = rows["length_mm"][rows.is_metal_loss & (rows["length_mm"] > 0)]
    if len(lengths) and (lengths < _LEAST_USUAL_LENGTH_MM).mean() > 0.5:
        yield Check(
            "length_scale",
            "failed",
            f"Most lengths are below {_LEAST_USUAL_LENGTH_MM:g} mm, so their unit may be wrong.",
            'Give --column "length=HEADER [unit]", or --ignore length_scale.',
        )


def check_dated_depths(rows: Rows, layout: Layout, run_day: dt.date | None) -> Iterator[Check]:
    """A depth with only a year in its header is an earlier run's, unless that is the year of this one."""
    for key, form in (("previous_depth", "ratio"), ("previous_depth_absolute", "mm")):
        column = layout.columns.get(key)
        if not column or not column.rank or "previous" in (words := header_words(column.header)).ideas:
            continue
        if not words.year or (words.year != run_day.year if run_day else words.year > dt.date.today().year):
            continue
        excess = (rows[f"previous_depth_{form}"] - rows[f"depth_{form}"]) / (
            rows["wall_mm"] if form == "mm" else 1
        )
        if (deeper := rows.is_metal_loss & (excess > (ROUNDING if run_day else _RUNS_AGREE))).any():
            yield Check(
                "unused_columns",
                "failed",
                f"Column '{column.header}' may be of this run, and gives a greater depth than the one "
                f"assessed on row {first_few(rows.source_row[deeper], 3)}.",
                f'Read it with --column "depth={column.header}", or give --ignore "{column.header}".',
            )


def check_clusters(anomalies: pa.Table, assumed: str, is_given: bool) -> tuple[Check, str | None]:
    """Also the point of a feature that distances refer to, where the clusters show it."""
    is_cluster = to_numpy(anomalies["is_cluster"])
    nothing = (
        Check("clusters", "not_possible", "The listing does not give clusters with their members."),
        None,
    )
    if not is_cluster.any():
        return nothing
    at_mm, length = to_numpy(anomalies["distance_m"]) * 1000, to_numpy(anomalies["length_mm"])
    number, sized = to_numpy(anomalies["cluster_number"]), ~np.isnan(at_mm + length)
    members = sized & ~is_cluster & np.isin(number, number[is_cluster & sized])
    numbered = bool(members.any())
    heads = np.flatnonzero(sized & is_cluster & (np.isin(number, number[members]) | (not numbered)))
    starts = {point: at_mm - share * length for point, share in _SHARE_BEFORE.items()}
    if numbered:
        misses = {
            point: _envelope_miss(start, length, number, heads, members) for point, start in starts.items()
        }
    else:
        misses = {
            point: _edge_miss(start, length, heads, sized & ~is_cluster) for point, start in starts.items()
        }
    fits = {point: int((miss <= _EDGES_AGREE_MM[numbered]).sum()) for point, miss in misses.items()}
    best = max(fits, key=lambda point: (fits[point], point == assumed))
    if not len(heads) or fits[best] < 0.6 * len(heads):
        if not numbered:
            return nothing
        return by_count(
            "clusters", to_numpy(anomalies["source_row"])[heads], misses[best] > _FAR_MM + length[heads], 0.2,
            "clusters lie where their members do", 'Check the cluster column (--column "cluster=" drops it)',
        ), None  # fmt: skip
    if fits[best] < 1.25 * fits[assumed]:
        best = assumed
    detail = f"{fits[best]:,} of {len(heads):,} clusters span their members when distances are {best}s."
    if best != assumed and is_given:
        remedy = f'Set distance_reference = "{best}", or give --ignore clusters.'
        return Check("clusters", "failed", f"{detail} The settings say {assumed}.", remedy), None
    return Check("clusters", "passed", detail), best if best != assumed else None


def _envelope_miss(start: Floats, length: Floats, number: Floats, heads: Ints, members: Mask) -> Floats:
    """How far each cluster's ends are from those of the box round its members."""
    owner, own, count = number[members].astype(int), number[heads].astype(int), int(np.nanmax(number)) + 1
    end = start + length
    first, last = lowest_by(owner, start[members], count), highest_by(owner, end[members], count)
    return np.maximum(np.abs(first[own] - start[heads]), np.abs(last[own] - end[heads]))


def _edge_miss(start: Floats, length: Floats, heads: Ints, others: Mask) -> Floats:
    """Without numbers: how far each cluster's ends are from the nearest like end of any other feature."""
    miss = np.full(len(heads), 0.0 if others.any() else np.inf)
    for edge in (start, start + length) if others.any() else ():
        edges = np.sort(edge[others])
        nearest = edges[np.searchsorted((edges[1:] + edges[:-1]) / 2, edge[heads])]
        miss = np.maximum(miss, np.abs(nearest - edge[heads]))
    return miss
