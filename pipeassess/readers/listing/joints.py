"""Joints: where each starts, which rows lie in it, and the pipe data that its rows share."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import (
    Floats,
    Ints,
    Mask,
    changes,
    distinct,
    last_marked,
    lowest_by,
    or_else,
    pick,
    take,
)
from pipeassess.model.notes import Notes
from pipeassess.readers.columns.body import Body
from pipeassess.readers.listing.row_types import Row

# Distances and offsets are rounded, so two rows may place one weld this far apart.
WELD_TOLERANCE_M = 0.15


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


def _joint_names(body: Body) -> tuple[pa.Array, Ints]:
    """The distinct joint numbers, with 30.0 and 30 as one, and each row's; -1 where it has none."""
    texts, codes = distinct(body.text("joint"))
    tidy = pc.replace_substring_regex(pa.array(texts, pa.string()), r"^(\d+),(\d{1,2})$", r"\1.\2")
    tidy = pc.replace_substring_regex(tidy, r"^(\d+)\.0+$|^(\d+\.\d*[1-9])0+$", r"\1\2")
    names, merged = distinct(tidy)
    blank = names.index("") if "" in names else -1
    return pa.array(names, pa.string()), np.where(merged == blank, -1, merged)[codes]


def find_joints(
    body: Body, classes: Ints, distance: Floats, optional: dict[str, Floats], notes: Notes
) -> Joints:
    placed = np.flatnonzero(~np.isnan(distance) & (classes <= Row.UNRECOGNISED))
    order = placed[np.lexsort((classes[placed] != Row.WELD, distance[placed]))]
    at, kind = distance[order], classes[order]
    names, row_label = _joint_names(body)
    label, listed_length = row_label[order], optional["joint_length"][order]
    weld_at = or_else(optional["weld_distance"], distance - np.abs(optional["weld_offset"]))[order]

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
    start = np.where(is_weld[first], at[first], or_else(weld_at[first], at[first]))
    at_weld = is_weld[first] | structural_start | ~np.isnan(weld_at[first])
    start = np.maximum.accumulate(np.minimum(start, at[first]))
    joint_of = np.cumsum(opens) - 1
    inside = joint_of >= 0
    stated_length = -lowest_by(joint_of[inside], -listed_length[inside], len(first), np.inf)
    stated_length = or_else(listed_length[first], np.where(stated_length > 0, stated_length, np.nan))
    length = np.diff(start, append=at[-1:])
    complete = len(welds) > len(first) / 2
    if complete:
        length[-1] = or_else(stated_length[-1:], length[-1] or np.nan)[0]
    elif listed:
        length = stated_length

    of_row, misplaced = np.full(len(body), -1), np.zeros(len(body), bool)
    of_row[order] = joint_of
    _apply_own_numbers(of_row, misplaced, row_label, label[first], start, distance, len(names))
    unnamed = label[first] < 0
    counted = pc.binary_join_element_wise(
        "W", pa.array(np.cumsum(unnamed) - leading * unnamed[:1].sum()).cast(pa.string()), ""
    )
    joint_names = pc.coalesce(take(names, label[first]), counted if listed else pa.repeat("line", len(first)))
    if not listed:
        notes.assume("The listing shows no welds or joint numbers, so the whole line is rated as one joint.")
    elif unnamed[int(leading) :].any():
        notes.assume("Joints without a number are named W1, W2, ... in order of distance.")
    return Joints(
        joint_names,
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


def share_within_joints(joints: Joints, values: Floats, classes: Ints, name: str) -> tuple[Floats, Floats]:
    """A pipe property for each row and each joint, where the listing gives it."""
    count = len(joints.start_m)
    if np.isnan(values).all():
        return values, np.full(count, np.nan)
    # The weaker value is the larger diameter or pressure, and the smaller wall or strength.
    sign = -1.0 if name in ("od_mm", "maop_mpa") else 1.0

    def weakest(chosen: Mask, of_rows: Floats) -> Floats:
        rows = np.flatnonzero(chosen & (joints.of_row >= 0))
        found = sign * lowest_by(joints.of_row[rows], sign * of_rows[rows], count)
        return np.where(np.isinf(found), np.nan, found)

    in_joint = classes <= Row.UNRECOGNISED
    if (np.isnan(values) & in_joint).any():
        # What a weld or fitting row states holds until the next such row says otherwise.
        order = joints.order
        source = last_marked((classes[order] >= Row.WELD) & ~np.isnan(values[order]))
        carried, same_joint = np.full(len(values), np.nan), np.zeros(len(values), bool)
        carried[order] = pick(values[order], source)
        same_joint[order] = (source >= 0) & (joints.of_row[order[source]] == joints.of_row[order])
        # What an anomaly row states says nothing beyond its own joint.
        of_neighbours = pick(weakest((classes < Row.WELD) & joints.listed, values), joints.of_row)
        values = or_else(values, np.where(same_joint, carried, or_else(of_neighbours, carried)))
    return values, weakest(in_joint, values)
