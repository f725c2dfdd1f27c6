"""Each row's class, from whichever columns say what it is."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, factorize, labels
from pipeassess.model.notes import Notes
from pipeassess.model.text import words
from pipeassess.readers.columns.body import Body
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.columns.sheets import is_named
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.columns.words.vocabulary import BLANKS, WORDS
from pipeassess.readers.listing.sheets.row_types import (
    Row,
    class_of,
    class_of_sheet,
    sheet_subject,
    user_table,
)

_TYPE_FIELDS = ("type", "identification", "cause")
_FOOTER = r"^\W*(" + "|".join(WORDS["footers"]) + r")\b"
_TOTAL, _MOST_TOTALS = r"^\W*((grand |sub ?)?totals?|sum|average|mean)\W*$", 5
_MOST_LEGEND_ROWS = 100
# A caliper tool measures a little loss of bore at every weld and bend. Codes begin to count dents at 2 %.
_LEAST_DENT = 0.02
_LEAST_WHOLE_WALL = 0.95


@dataclass
class _Reading:
    """Each row's class, the distinct type texts, and each row's index into them."""

    classes: Ints
    texts: list[str]
    codes: Ints

    def where(self, test: Callable[[str], bool]) -> Mask:
        return np.array([test(text) for text in self.texts], bool)[self.codes]


def _read_cells(columns: list[pa.Array], own: Mapping[str, Row]) -> _Reading:
    encoded = [distinct(column) for column in columns]
    example, codes = factorize(*(codes for _, codes in encoded))
    classes, texts = [], []
    for row in example:
        cells = (" ".join(names[column[row]].split()) for names, column in encoded)
        parts = tuple(cell for cell in cells if cell.casefold() not in BLANKS)
        classes.append(class_of(parts, own))
        texts.append(" ".join(parts))
    return _Reading(np.array(classes, np.int8)[codes], texts, codes)


def _holds(body: Body, *names: str, or_text: bool = False) -> Mask:
    """Rows where any of the columns holds a number other than zero, or if asked, unreadable text."""
    found = np.zeros(len(body), bool)
    for numbers in map(body.numbers, filter(body.layout.has, names)):
        found |= (np.abs(numbers.values) > 0) | (numbers.unreadable & or_text)
    return found


def classify(body: Body, types: Mapping[str, str], notes: Notes) -> tuple[Ints, pa.Array]:
    """Each row's class and the text of its type."""
    own, layout = user_table(types), body.layout
    depths = ("depth", "depth_absolute") if layout.has("depth", "depth_absolute") else ("remaining_wall",)
    has_depth, has_dent = _holds(body, *depths), _holds(body, "dent_depth", "dent_depth_absolute")
    sized = has_dent | _holds(body, *depths, "length", "width", or_text=True)
    reading = _read_cells(
        [body.raw(name) for name in list(filter(layout.has, _TYPE_FIELDS)) or ["type"]], own
    )
    typed, classes = _consult_remarks(body, reading, has_depth, own, notes), reading.classes
    unplaced = np.isnan(body.numbers("distance").values) & ((classes >= Row.WELD) | (not typed))
    named = class_of_sheet(layout.grid.sheet or "", bool(has_depth.any()))
    if typed and named in (Row.FITTING, Row.MARKER):
        # On a list of bends, "cold" is a kind of bend.
        classes[(classes == Row.UNRECOGNISED) & ~unplaced] = named
    elif not typed and named is not None:
        notes.assume(
            f"With no type column, the rows of sheet '{layout.grid.sheet}' are classed as {named.word}."
        )
        silent = (classes == Row.UNRECOGNISED) & (~unplaced | sized)
        classes[silent], reading.codes[silent] = named, len(reading.texts)
        reading.texts.append(sheet_subject(str(layout.grid.sheet)))
    elif not typed and sized.any():
        notes.assume("With no type column, every row with a depth is taken as corrosion.")
        classes[(classes >= Row.WELD) & has_depth | (classes == Row.UNRECOGNISED) & sized] = Row.CORROSION
    if not typed:
        classes[has_dent] = Row.DENT
    if is_named(layout, "work_to_do"):
        classes[(classes == Row.REPAIR_START) | (classes == Row.REPAIR_END)] = Row.FITTING
    _mark_manufacturing(body, reading)
    _prefer_welds_to_joints(reading)
    _mark_silent_welds(body, classes, reading.where(lambda text: not text) & ~sized)
    footer = unplaced & ~sized & (classes == Row.UNRECOGNISED)
    for name in layout.columns.keys() - {"comment"}:
        footer[unplaced] |= matches(body.raw(name).filter(unplaced), _FOOTER)
    suspects = (classes >= Row.WELD) & (has_depth | has_dent)
    if suspects.any():
        classes[suspects & ~_is_sound(body, depths, classes)] = Row.UNKNOWN_ANOMALY
    classes[(classes == Row.UNRECOGNISED) & sized] = Row.UNKNOWN_ANOMALY
    classes[footer | _totals(body, reading) | (_legend(body) & ~sized)] = Row.FOOTER
    classes[body.empty_among(unplaced)] = Row.EMPTY
    classes[body.headers_among(body.numbers("distance").unreadable)] = Row.REPEATED_HEADER
    return classes, labels(reading.texts, reading.codes)


def _is_sound(body: Body, depths: tuple[str, ...], classes: Ints) -> Mask:
    """Welds and fittings whose figures show no damage: a placeholder, the whole wall, or their own bore."""
    sound = classes < Row.UNRECOGNISED
    for name in filter(body.layout.has, (*depths, "dent_depth", "dent_depth_absolute")):
        numbers, column = body.numbers(name), body.layout.columns[name]
        sizes = numbers.scaled(column.factor or np.nan)
        harmless = ~(np.abs(numbers.values) > 0) | np.isin(numbers.values, WORDS["placeholders"])
        if name == "remaining_wall":
            whole = 1.0 if column.dimension == "percent" else _wall_mm(body)
            harmless |= sizes >= _LEAST_WHOLE_WALL * whole
        elif name == "dent_depth":
            harmless |= np.abs(sizes) < _LEAST_DENT
        sound &= harmless
    return sound


def _wall_mm(body: Body) -> Floats:
    column = body.layout.columns.get("wall")
    walls = body.numbers("wall").scaled((column.factor if column else None) or np.nan)
    return np.where(walls > 0, walls, np.nan)


def _totals(body: Body, reading: _Reading) -> Mask:
    """A last row of sums has a number in the distance column, but a word for its ID or type."""
    found, last = np.zeros(len(body), bool), slice(max(len(body) - _MOST_TOTALS, 0), None)
    for name in filter(body.layout.has, ("feature_id", "joint", "type")):
        found[last] |= matches(body.raw(name)[last], _TOTAL)
    found[last] &= np.array(
        [not tags_in(reading.texts[code]) - {"unknown"} for code in reading.codes[last]], bool
    )
    return found


def _legend(body: Body) -> Mask:
    """Under the last row with a distance, "ML = metal loss" and what follows it are no features."""
    found = np.zeros(len(body), bool)
    placed = np.flatnonzero(~np.isnan(body.numbers("distance").values))
    below = np.arange(placed[-1] + 1 if len(placed) else len(body), len(body))
    if len(below) <= _MOST_LEGEND_ROWS:
        texts = pa.array(body.texts_of(below), pa.string())
        found[below] = np.logical_or.accumulate(matches(texts, WORDS["legend"]))
    return found


def _consult_remarks(
    body: Body, reading: _Reading, has_depth: Mask, own: Mapping[str, Row], notes: Notes
) -> bool:
    """Reads the description or comment where the type is blank or vague. True if some column gives types."""
    typed = body.layout.has(*_TYPE_FIELDS)
    for name in filter(body.layout.has, ("description", "comment")):
        vague = reading.where(lambda text: tags_in(text) == {"generic"}) & (
            reading.classes == Row.UNKNOWN_ANOMALY
        )
        rows = np.flatnonzero(vague | reading.where(lambda text: not text))
        more = _read_cells([body.raw(name).take(rows)], own)
        # A comment column is the type only if it names what most rows with a depth are.
        names_most = (more.classes[has_depth[rows]] < Row.WELD).sum() > has_depth.sum() / 2
        is_the_type = not typed and bool(name == "description" or names_most)
        if is_the_type:
            notes.assume(
                f"With no type column, each row's type is read from '{body.layout.columns[name].header}'."
            )
        better = np.where(
            vague[rows], more.classes < Row.UNKNOWN_ANOMALY, (more.classes != Row.UNRECOGNISED) | is_the_type
        )
        reading.classes[rows[better]] = more.classes[better]
        reading.codes[rows[better]] = more.codes[better] + len(reading.texts)
        reading.texts += more.texts
        typed |= is_the_type
    return typed


def _mark_manufacturing(body: Body, reading: _Reading) -> None:
    """By the description. A stated cause of corrosion wins, since only corrosion is grown."""
    if body.layout.has("description"):
        rows = np.flatnonzero(
            (reading.classes <= Row.CLUSTER) & reading.where(lambda text: "corrosion" not in tags_in(text))
        )
        made = matches(body.text("description").take(rows), WORDS["comments"]["manufacturing"])
        reading.classes[rows[made]] = Row.MANUFACTURING


def _prefer_welds_to_joints(reading: _Reading) -> None:
    """Rows typed "joint" stand for the welds, unless the welds have rows of their own."""
    welds = reading.classes == Row.WELD
    joints = welds & reading.where(lambda text: words(text) in ("joint", "pipe joint"))
    if 0 < joints.sum() < 2 * (welds & ~joints).sum() < 4 * joints.sum():
        reading.classes[joints] = Row.FITTING


def _mark_silent_welds(body: Body, classes: Ints, silent: Mask) -> None:
    """A row that says nothing but a new joint number is that joint's weld."""
    if body.layout.has("joint") and silent.any() and body.layout.has(*_TYPE_FIELDS, "length", "joint_length"):
        numbered = np.flatnonzero(body.filled("joint"))
        firsts = numbered[factorize(distinct(body.text("joint").take(numbered))[1])[0]]
        classes[firsts[silent[firsts]]] = Row.WELD
