"""Weld rows by any name, and the unit of distance, from the spacing of joints."""

from dataclasses import replace

import numpy as np

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, factorize
from pipeassess.model.notes import Notes
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.layout import borrow_units
from pipeassess.readers.columns.words.vocabulary import UNITS
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows

# Distances and offsets are rounded, so two rows may place one weld this far apart.
WELD_TOLERANCE_M = 0.15
LONGEST_JOINT_M = 26.0
_MOST = 0.8
_MOST_TYPES_TRIED = 5


def _are_most(agree: Mask, least: int = 2) -> bool:
    return bool(agree.sum() >= max(least, _MOST * len(agree)))


def _spaced_by_length(at_m: Floats, length_m: Floats) -> bool:
    """A row may state the length of the joint that it opens, or of the one that it ends."""
    spacing = np.diff(at_m)
    return any(_are_most(np.abs(spacing - one) < WELD_TOLERANCE_M) for one in (length_m[:-1], length_m[1:]))


def _first_of_each_joint(joint_codes: Ints, ordered: Ints) -> Ints:
    return np.sort(factorize(joint_codes[ordered])[0])


def find_distance_unit(body: Body, classes: Ints, notes: Notes) -> None:
    """Gives a bare distance column the unit in which weld spacings equal the joint lengths."""
    layout = body.layout
    if not (body.lacks_unit("distance") and layout.has("joint_length")) or body.lacks_unit("joint_length"):
        return
    at, length_m = body.numbers("distance").values, body.quantity("joint_length")
    rows = np.flatnonzero(~np.isnan(at) & (classes >= Row.WELD) & (length_m > 0))
    rows = rows[classes[rows] == classes[rows].min(initial=Row.UNRECOGNISED) if Row.WELD in classes else ...]
    rows = rows[np.argsort(at[rows], kind="stable")]
    for unit in ("m", "ft", "km", "mm", "in"):
        if _spaced_by_length(at[rows] * UNITS["distance"][unit], length_m[rows]):
            column = layout.columns["distance"] = replace(
                layout.columns["distance"], unit=unit, dimension="distance"
            )
            notes.assume(
                f"Column '{column.header}' has no unit; in {unit}, its weld spacings equal the joint lengths."
            )
            borrow_units(layout)
            return


def with_unnamed_welds(rows: Rows, notes: Notes) -> Rows:
    """Where the listing has no known word for a weld, the type of row that behaves as one is the weld."""
    candidates = np.isin(rows.classes, (Row.FITTING, Row.UNRECOGNISED))
    if candidates.sum() <= max((rows.classes == Row.WELD).sum(), 1):
        return rows
    ordered = rows.in_order(candidates)
    texts, codes = distinct(rows.text("type").take(ordered))
    groups = [ordered[codes == code] for code in np.argsort(-np.bincount(codes))[:_MOST_TYPES_TRIED]]
    # Several types may share the work, as "seamless pipe" and "ERW pipe" do.
    with_length = ordered[rows["joint_length_m"][ordered] > 0]
    if rows.has("joint"):
        with_length = with_length[_first_of_each_joint(distinct(rows.text("joint"))[1], with_length)]
    for group in (with_length, *groups):
        if len(group) > max((rows.classes == Row.WELD).sum(), 1) and (proof := _weld_proof(rows, group)):
            classes = rows.classes.copy()
            member = np.isin(ordered, group)
            # The first or last weld may lack the length that proved the others.
            alike = np.isin(codes, [code for code in np.unique(codes[member]) if texts[code]])
            classes[ordered[member | (alike & (classes[ordered] == Row.UNRECOGNISED))]] = Row.WELD
            name = texts[np.argmax(np.bincount(codes[member]))]
            notes.assume(
                f"Rows {f'such as {name!r}' if name else 'with no type'} are the girth welds: {proof}."
            )
            return replace(rows, classes=classes)
    return rows


def _weld_proof(rows: Rows, group: Ints) -> str:
    distance = rows["distance_m"]
    at = distance[group]
    if _spaced_by_length(at, rows["joint_length_m"][group]):
        return "their spacing equals the joint lengths"
    if np.median(np.diff(at)) > LONGEST_JOINT_M or (rows.classes[group] != Row.UNRECOGNISED).any():
        return ""
    implied = (distance - np.abs(rows["weld_offset_m"]))[rows.is_anomaly]
    implied = implied[~np.isnan(implied)]
    nearest = np.searchsorted((at[1:] + at[:-1]) / 2, implied)
    if len(implied):
        return (
            "the weld offsets lead to them"
            if _are_most(np.abs(at[nearest] - implied) < WELD_TOLERANCE_M)
            else ""
        )
    if rows.has("joint") and np.isnan(rows["joint_length_m"][group]).all():
        ordered = rows.in_order(rows.is_data)
        firsts = ordered[_first_of_each_joint(distinct(rows.text("joint"))[1], ordered)]
        if _are_most(np.isin(firsts, group), 3) and _are_most(np.isin(group, firsts)):
            return "each opens a new joint number"
    return ""


def weld_places(distance_m: Floats, listed: dict[str, Floats]) -> dict[str, Floats]:
    """ "Weld distance" may be the weld's own distance or the way back to it; the values show which."""
    for name, other in (("weld_offset_m", "weld_distance_m"), ("weld_distance_m", "weld_offset_m")):
        if name in listed and other not in listed:
            near_zero, near_row = (np.abs(listed[name] - to) <= LONGEST_JOINT_M for to in (0, distance_m))
            as_named, as_other = (near_zero, near_row) if name == "weld_offset_m" else (near_row, near_zero)
            if (as_other & ~as_named).sum() > 4 * (as_named & ~as_other).sum():
                return {other if key == name else key: values for key, values in listed.items()}
    return listed
