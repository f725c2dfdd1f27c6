"""The rows of two sheets of one run as one list, with nothing counted twice."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc
from pyarrow import repeat

from pipeassess.model.arrays import Ints, Mask, distinct, or_else, pick, take
from pipeassess.model.inputs import PIPE_COLUMNS
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.listing.sheets.matching import is_vague
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows, stacked

# Either sheet's words may name a weld or a dent, so both are kept.
_REMARKS = ("comment", "association")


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


def _says_nothing_of_pipe(rows: Rows) -> Mask:
    """On a list of bends or valves a wall is the fitting's own, and must not be carried down the line."""
    texts, codes = distinct(rows.text("type"))
    changes_wall = np.array(["wall_change" in tags_in(text) for text in texts], bool)[codes]
    return (rows.classes > Row.WELD) & ~changes_wall & (Row.WELD not in rows.classes)


def _completed(main: Rows, other: Rows, partner: Ints) -> Rows:
    found = partner >= 0
    unsure, other_unsure = (is_vague(rows) | (rows.classes == Row.UNRECOGNISED) for rows in (main, other))
    retyped = found & unsure & ~other_unsure[partner]
    classes = np.where(retyped, other.classes[partner], main.classes)
    numbers = main.numbers | {name: or_else(main[name], pick(other[name], partner)) for name in other.numbers}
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
        np.where(found & (main.surface == 0), other.surface[partner], main.surface),
        numbers,
        texts,
    )
