"""Joints: where each starts, and which rows lie in it."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import (
    Floats,
    Ints,
    Mask,
    changes,
    highest_by,
    last_marked,
    or_else,
    take,
)
from pipeassess.model.notes import Notes
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows, joint_names
from pipeassess.readers.listing.sheets.welds import WELD_TOLERANCE_M


@dataclass(frozen=True)
class Joints:
    names: pa.Array
    opening_row: Ints
    at_weld: Mask
    start_m: Floats
    length_m: Floats
    listed_length_m: Floats
    of_row: Ints  # -1 for a row that has no place
    misplaced: Mask
    order: Ints  # the rows that have a place, by distance
    listed: bool
    complete: bool  # every joint is listed, not only those with features


def implied_welds_m(rows: Rows) -> Floats:
    """Where each row's own columns put the weld that opens its joint."""
    distance = rows["distance_m"]
    found = or_else(rows["weld_distance_m"], distance - np.abs(rows["weld_offset_m"]))
    if rows.has("next_weld_offset_m"):
        found = or_else(found, distance + np.abs(rows["next_weld_offset_m"]) - rows["joint_length_m"])
    return found


def find_joints(rows: Rows, notes: Notes) -> Joints:
    classes, distance = rows.classes, rows["distance_m"]
    placed = np.flatnonzero(~np.isnan(distance) & (classes <= Row.UNRECOGNISED))
    order = placed[np.lexsort((classes[placed] != Row.WELD, distance[placed]))]
    at, kind = distance[order], classes[order]
    names, row_label = joint_names(rows)
    label, listed_length = row_label[order], rows["joint_length_m"][order]
    weld_at = implied_welds_m(rows)[order]

    is_weld = kind == Row.WELD
    opens = is_weld.copy()
    welds = np.flatnonzero(is_weld)
    opens[welds[~changes(at[welds]) & ~changes(label[welds])]] = False
    label = _open_numbered_joints(opens, label, len(names))
    if not opens.any():
        known = np.flatnonzero(~np.isnan(weld_at))
        opens[known[np.abs(np.diff(weld_at[known], prepend=-np.inf)) > WELD_TOLERANCE_M]] = True
    listed = bool(opens.any())
    # Anomalies ahead of the first weld need a joint too.
    leading = not listed or bool((kind[: np.argmax(opens)] < Row.WELD).any())
    opens[:1] |= leading

    first = np.flatnonzero(opens)
    structural_start = (kind[first] > Row.WELD) & (listed_length[first] > 0) & bool(len(welds))
    joint_of = np.cumsum(opens) - 1
    inside = joint_of >= 0
    implied = (
        _implied_starts(weld_at[inside], joint_of[inside], at[first])
        if len(welds) < len(first)
        else at[first]
    )
    start = np.where(is_weld[first], at[first], or_else(implied, at[first]))
    at_weld = is_weld[first] | structural_start | ~np.isnan(implied)
    start = np.maximum.accumulate(np.minimum(start, at[first]))
    stated_length = highest_by(joint_of[inside], listed_length[inside], len(first))
    stated_length = or_else(listed_length[first], np.where(stated_length > 0, stated_length, np.nan))
    length = np.diff(start, append=at[-1:])
    complete = len(welds) > len(first) / 2
    if complete:
        stated_length = _of_joint_opened(stated_length, length)
        length[-1] = or_else(stated_length[-1:], length[-1] or np.nan)[0]
    elif listed:
        length = stated_length

    of_row, misplaced = np.full(len(rows), -1), np.zeros(len(rows), bool)
    of_row[order] = joint_of
    _apply_own_numbers(of_row, misplaced, row_label, label[first], start, distance, len(names))
    unnamed = label[first] < 0
    counted = pc.binary_join_element_wise(
        "W", pa.array(np.cumsum(unnamed) - leading * unnamed[:1].sum()).cast(pa.string()), ""
    )
    every_name = pc.coalesce(take(names, label[first]), counted if listed else pa.repeat("line", len(first)))
    if not listed:
        notes.assume("The listing shows no welds or joint numbers, so the whole line is rated as one joint.")
    elif unnamed[int(leading) :].any():
        notes.assume("Joints without a number are named W1, W2, ... in order of distance.")
    return Joints(
        every_name,
        order[first],
        at_weld,
        start,
        length,
        stated_length,
        of_row,
        misplaced,
        order,
        listed,
        complete,
    )


def _implied_starts(weld_at: Floats, joint_of: Ints, first_row_m: Floats) -> Floats:
    """The latest weld that a joint's rows imply, since an opening row may point back to the weld before."""
    weld_at = np.where(weld_at <= first_row_m[joint_of] + WELD_TOLERANCE_M, weld_at, np.nan)
    latest = highest_by(joint_of, weld_at, len(first_row_m))
    return np.where(np.isinf(latest), np.nan, latest)


def _of_joint_opened(stated_m: Floats, spacing_m: Floats) -> Floats:
    """Some weld rows state the length of the joint that they end."""
    of_next_row = np.append(stated_m[1:], np.nan)
    as_listed, shifted = (
        (np.abs(one - spacing_m) < WELD_TOLERANCE_M).sum() for one in (stated_m, of_next_row)
    )
    return of_next_row if shifted > as_listed + 1 else stated_m


def _open_numbered_joints(opens: Mask, label: Ints, label_count: int) -> Ints:
    """A number that no weld row carries opens a joint, or names the nameless weld before it."""
    unseen = np.ones(label_count + 1, bool)
    unseen[label[opens]] = unseen[-1] = False
    rows = np.flatnonzero(unseen[label])
    firsts = np.sort(rows[np.unique(label[rows], return_index=True)[1]])
    weld_before = last_marked(opens)[firsts]
    adopts = (weld_before >= 0) & (label[weld_before] < 0) & changes(weld_before)
    label = label.copy()
    label[weld_before[adopts]] = label[firsts[adopts]]
    opens[firsts[~adopts]] = True
    return label


def _apply_own_numbers(
    of_row: Ints,
    misplaced: Mask,
    row_label: Ints,
    joint_label: Ints,
    start: Floats,
    distance: Floats,
    count: int,
) -> None:
    """A row's own joint number beats its distance only near a weld, or where it has no distance."""
    if not len(start):
        return
    joint_by_label = np.full(count + 1, -1)
    joint_by_label[joint_label] = np.arange(len(start))
    joint_by_label[-1] = -1
    rows = np.flatnonzero(
        (joint_by_label[row_label] >= 0) & ((of_row < 0) | (joint_label[of_row] != row_label))
    )
    claimed = joint_by_label[row_label[rows]]
    end = np.append(start[1:], np.inf)
    outside = (distance[rows] < start[claimed] - WELD_TOLERANCE_M) | (
        distance[rows] > end[claimed] + WELD_TOLERANCE_M
    )
    of_row[rows[~outside]] = claimed[~outside]
    misplaced[rows[outside]] = True
