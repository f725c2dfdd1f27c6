"""The rows of two sheets of one run as one list, with nothing counted twice."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc
from pyarrow import repeat

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, or_else, pick, take
from pipeassess.model.inputs import PIPE_COLUMNS
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.listing.sheets.matching import is_vague
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import WEAKER_IF_LARGER, Rows, stacked

# Either sheet's words may name a weld or a dent, so both are kept.
_REMARKS = ("comment", "association")
_WEAKER = {
    name: np.fmax if name in WEAKER_IF_LARGER else np.fmin for name in (*PIPE_COLUMNS, "design_factor")
}
_ROUNDING = 0.02


def merged(main: Rows, other: Rows, match: Ints, sheet: str) -> Rows:
    """A repeated row gives `main` what only it has, and is then skipped."""
    partner = np.full(len(main), -1)
    partner[match[match >= 0]] = np.flatnonzero(match >= 0)
    repeated = match >= 0
    numbers = {name: np.where(repeated, np.nan, values) for name, values in other.numbers.items()}
    for name in numbers.keys() & set(PIPE_COLUMNS):
        numbers[name][_says_nothing_of_pipe(other)] = np.nan
    added = replace(
        other,
        classes=np.where(repeated, np.int8(Row.ON_ANOTHER_SHEET), other.classes),
        numbers=numbers,
        texts=other.texts | {"sheet": repeat(sheet, len(other))},
    )
    return stacked([_completed(main, other, partner), added])


def count_other_pipe_data(main: Rows, other: Rows, match: Ints) -> int:
    """How many repeated anomalies and welds have other pipe data on the two sheets."""
    rows = np.flatnonzero((match >= 0) & (other.classes <= Row.WELD))
    differs = np.zeros(len(rows), bool)
    for name in filter(other.has, _WEAKER):
        differs |= _differ(main[name][match[rows]], other[name][rows])
    return int(differs.sum())


def _differ(ours: Floats, theirs: Floats) -> Mask:
    return (ours > 0) & (theirs > 0) & (np.abs(ours - theirs) > _ROUNDING * ours)


def _says_nothing_of_pipe(rows: Rows) -> Mask:
    """On a list of bends or valves a wall is the fitting's own, and must not be carried down the line."""
    texts, codes = distinct(rows.text("type"))
    changes_wall = np.array(["wall_change" in tags_in(text) for text in texts], bool)[codes]
    return (rows.classes > Row.WELD) & ~changes_wall & (Row.WELD not in rows.classes)


def _surfaces(ours: Ints, theirs: Ints) -> Ints:
    """Where the sheets disagree, the surface is not known."""
    return np.where(ours * theirs == 0, ours + theirs, ours * (ours == theirs)).astype(ours.dtype)


def _completed(main: Rows, other: Rows, partner: Ints) -> Rows:
    found = partner >= 0
    unsure, other_unsure = (is_vague(rows) | (rows.classes == Row.UNRECOGNISED) for rows in (main, other))
    retyped = found & unsure & ~other_unsure[partner]
    classes = np.where(retyped, other.classes[partner], main.classes)
    numbers = main.numbers | {name: or_else(main[name], pick(other[name], partner)) for name in other.numbers}
    for name in filter(other.has, _WEAKER):
        theirs_too = pick(other[name], partner)
        contested = _differ(main[name], theirs_too) & (classes <= Row.WELD)
        numbers[name] = np.where(contested, _WEAKER[name](main[name], theirs_too), numbers[name])
    for name in numbers.keys() & {"depth_ratio", "depth_mm"}:
        # A sheet that does not say what a dent is has taken its depth for metal loss.
        misread = found & (classes == Row.DENT) & (unsure | other_unsure[partner])
        numbers[name] = np.where(misread, np.nan, np.fmax(main[name], pick(other[name], partner)))
    texts = dict(main.texts)
    for name, cells in other.texts.items():
        ours, theirs = main.text(name), take(cells, partner)
        if name == "type":
            texts[name] = pc.if_else(retyped, theirs, ours)
        elif name in _REMARKS:
            both = pc.if_else(pc.equal(ours, theirs), ours, pc.binary_join_element_wise(ours, theirs, "; "))
            texts[name] = pc.coalesce(both, ours, theirs)
        else:
            texts[name] = pc.coalesce(ours, theirs)
    return Rows(
        classes,
        main.source_row,
        main.flags | np.where(found, other.flags[partner], 0),
        _surfaces(main.surface, np.where(found, other.surface[partner], 0)),
        numbers,
        texts,
    )
