"""What each row of a listing is."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache
from typing import Any

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Ints, Mask, distinct, factorize, labels
from pipeassess.model.errors import InputError
from pipeassess.model.notes import Notes
from pipeassess.model.setting_types import choose
from pipeassess.model.text import squash, words
from pipeassess.readers.body import Body
from pipeassess.readers.values import matches
from pipeassess.readers.vocabulary import BLANKS, WORDS


class Row(IntEnum):
    """Anomalies, then the rows that describe the pipe, then those that are skipped."""

    CORROSION = 0
    CLUSTER = 1
    MANUFACTURING = 2
    DENT = 3
    CRACK = 4
    OTHER = 5
    UNKNOWN_ANOMALY = 6
    WELD = 7
    FITTING = 8
    MARKER = 9
    REPAIR_START = 10
    REPAIR_END = 11
    RECOAT_START = 12
    RECOAT_END = 13
    NO_DATA_START = 14
    NO_DATA_END = 15
    NO_DATA = 16
    UNRECOGNISED = 17
    EMPTY = 18
    REPEATED_HEADER = 19
    FOOTER = 20

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", "-")


USER_CLASSES = tuple(row.word for row in Row if row < Row.UNRECOGNISED and row != Row.UNKNOWN_ANOMALY)
_TYPE_FIELDS = ("type", "identification", "cause")
_TAGS_OF: dict[str, set[str]] = {}
for _tag, _phrases in WORDS["tags"].items():
    for _phrase in _phrases:
        _TAGS_OF.setdefault(squash(_phrase), set()).add(_tag)
_LONGEST_FIRST = sorted(
    (phrase for phrases in WORDS["tags"].values() for phrase in phrases), key=len, reverse=True
)
_PHRASE = re.compile(r"\b(" + "|".join(phrase.replace(" ", " ?") for phrase in _LONGEST_FIRST) + r")s?\b")
_FOOTER = r"^\W*(" + "|".join(WORDS["footers"]) + r")\b"


def _without_comment(text: str) -> str:
    return re.split(WORDS["comments"]["starts"], text, maxsplit=1)[0]


@lru_cache(1 << 14)
def _tags(text: str) -> frozenset[str]:
    """The tags of the known phrases in a text, and `unknown` if any word is left over."""
    plain = words(text)
    found = {tag for phrase in _PHRASE.findall(plain) for tag in _TAGS_OF[squash(phrase)]}
    if re.search(r"\b[^\W\d]{2,}\b", _PHRASE.sub("", plain)):
        found.add("unknown")
    return frozenset(found - {"neutral"})


def _anomaly_class(tags: frozenset[str]) -> Row | None:
    # Damage comes first: a dent with metal loss is still a dent.
    for tag, row in (("dent", Row.DENT), ("crack", Row.CRACK), ("damage", Row.OTHER)):
        if tag in tags:
            return row
    corrosion = Row.CLUSTER if tags & {"cluster", "corrosion_cluster"} else Row.CORROSION
    if tags & {"corrosion", "corrosion_cluster"}:
        return corrosion
    if "metal_loss" in tags or ("cluster" in tags and not tags & {"unknown", "weld_anomaly"}):
        return Row.MANUFACTURING if tags & {"manufacturing", "weld_anomaly"} else corrosion
    if "weld_anomaly" in tags or (tags & {"weld", "seam"} and tags & {"generic", "manufacturing"}):
        return Row.OTHER
    if "manufacturing" in tags and "fitting" not in tags:
        return Row.MANUFACTURING
    return Row.UNKNOWN_ANOMALY if tags & {"generic", "cluster"} else None


def class_of(parts: tuple[str, ...], own: Mapping[str, Row]) -> Row:
    """`parts` are the row's type cells; `own` is the user's table, by squashed text."""
    for text in (" ".join(parts), *reversed(parts)):
        if squash(text) in own:
            return own[squash(text)]
    tags = frozenset().union(*map(_tags, parts))
    if (anomaly := _anomaly_class(tags)) is not None:
        return anomaly
    edge = "START" if "start" in tags else "END" if "end" in tags else ""
    if "no_data" in tags:
        return Row[f"NO_DATA_{edge}"] if edge else Row.NO_DATA
    if edge and tags & {"repair", "recoat"} and "casing" not in words(" ".join(parts)):
        # A type of "Repair" may name the sleeve in its next cell; "sleeve marker" is only a marker.
        return Row[f"{'REPAIR' if 'repair' in tags and 'marker' not in tags else 'RECOAT'}_{edge}"]
    if parts and _tags(parts[0]) - {"start", "end"} == {"weld"} and "seam" not in tags:
        return Row.WELD
    if "marker" in tags:
        return Row.MARKER
    if tags & {"fitting", "repair", "recoat"} or ("seam" in tags and "unknown" not in tags):
        return Row.WELD if "weld" in tags and re.match(r"girth ?weld", words(parts[0])) else Row.FITTING
    return Row.UNRECOGNISED


@dataclass(frozen=True)
class RowTypes:
    classes: Ints
    text: pa.Array
    counts: list[dict[str, Any]]


def _user_table(types: Mapping[str, str]) -> dict[str, Row]:
    try:
        return {
            squash(text): Row[choose(word, USER_CLASSES).upper().replace("-", "_")]
            for text, word in types.items()
        }
    except ValueError as error:
        raise InputError(f"[types]: {error}") from None


def _classify_cells(columns: list[pa.Array], own: Mapping[str, Row]) -> tuple[Ints, list[str], Ints]:
    """Each row's class, the distinct type texts, and each row's index into them."""
    encoded = [distinct(column) for column in columns]
    example, codes = factorize(*(codes for _, codes in encoded))
    classes, texts = [], []
    for row in example:
        cells = (" ".join(names[column[row]].split()) for names, column in encoded)
        parts = tuple(cell for cell in cells if cell.casefold() not in BLANKS)
        # "event / comment" in one cell: the comment counts only where the event says too little.
        lead = tuple(map(_without_comment, parts))
        found = class_of(lead, own)
        if lead != parts and (
            found == Row.UNKNOWN_ANOMALY or found >= Row.FITTING or squash(" ".join(parts)) in own
        ):
            whole = class_of(parts, own)
            found = found if found in (Row.FITTING, Row.MARKER) and whole < Row.WELD else whole
        classes.append(found)
        texts.append(" ".join(parts))
    return np.array(classes, np.int8)[codes], texts, codes


def _present(body: Body, *names: str) -> Mask:
    """Rows where any of the columns holds something other than a blank or zero."""
    found = np.zeros(len(body), bool)
    for name in filter(body.layout.has, names):
        numbers = body.numbers(name)
        found |= numbers.unreadable | (np.nan_to_num(numbers.values) != 0)
    return found


def classify(body: Body, types: Mapping[str, str], notes: Notes) -> RowTypes:
    own = _user_table(types)
    has_depth = _present(body, "depth", "depth_absolute")
    has_dent = _present(body, "dent_depth", "dent_depth_absolute")
    if not body.layout.has("depth", "depth_absolute"):
        has_depth = _present(body, "remaining_wall")
    fields = [name for name in _TYPE_FIELDS if body.layout.has(name)]
    classes, texts, codes = _classify_cells([body.raw(name) for name in fields or ["type"]], own)

    for name in filter(body.layout.has, ("description", "comment")):
        untyped = np.array([not text for text in texts], bool)[codes]
        vague = np.array([_tags(text) == {"generic"} for text in texts], bool)[codes] & (
            classes == Row.UNKNOWN_ANOMALY
        )
        rows = np.flatnonzero(untyped | vague)
        found, more, more_codes = _classify_cells([body.raw(name).take(rows)], own)
        if not fields and name == "description":
            fields = [name]
        # A comment column is the type only if it names what most rows with a depth are.
        elif not fields and (found[has_depth[rows]] < Row.WELD).sum() > has_depth.sum() / 2:
            fields = [name]
            notes.assume(
                f"With no type column, each row's type is read from '{body.layout.columns[name].header}'."
            )
        better = np.where(
            vague[rows], found < Row.UNKNOWN_ANOMALY, (found != Row.UNRECOGNISED) | (fields == [name])
        )
        classes[rows[better]], codes[rows[better]] = found[better], more_codes[better] + len(texts)
        texts += more
    if body.layout.has("description"):
        # A stated cause of corrosion wins, since corrosion is grown and manufacturing is not.
        open_cause = np.array(["corrosion" not in _tags(text) for text in texts], bool)[codes]
        rows = np.flatnonzero((classes <= Row.CLUSTER) & open_cause)
        made = matches(body.text("description").take(rows), WORDS["comments"]["manufacturing"])
        classes[rows[made]] = Row.MANUFACTURING
    sized = has_depth | has_dent | _present(body, "length", "width")
    if not fields:
        notes.assume("With no type column, every row with a depth is taken as corrosion.")
        classes[sized & (classes >= Row.WELD) & (has_depth | (classes == Row.UNRECOGNISED))] = Row.CORROSION
        classes[has_dent] = Row.DENT

    if body.layout.has("joint"):
        # A row that says nothing but a new joint number is that joint's weld.
        silent = np.array([not text for text in texts], bool)[codes] & (classes == Row.UNRECOGNISED) & ~sized
        if silent.any():
            numbered = np.flatnonzero(body.filled("joint"))
            firsts = numbered[factorize(distinct(body.text("joint").take(numbered))[1])[0]]
            classes[firsts[silent[firsts]]] = Row.WELD

    unplaced = np.isnan(body.numbers("distance").values) & (classes >= Row.WELD)
    if not fields:
        unplaced |= np.isnan(body.numbers("distance").values)
    footer = unplaced & ~sized & (classes == Row.UNRECOGNISED)
    for name in body.layout.columns if unplaced.any() else []:
        footer[unplaced] |= matches(body.raw(name).filter(unplaced), _FOOTER) & (name != "comment")
    classes[(classes >= Row.WELD) & (has_depth | has_dent)] = Row.UNKNOWN_ANOMALY
    classes[(classes == Row.UNRECOGNISED) & sized] = Row.UNKNOWN_ANOMALY
    classes[footer] = Row.FOOTER
    classes[body.empty_among(unplaced)] = Row.EMPTY
    classes[body.headers_among(body.numbers("distance").unreadable)] = Row.REPEATED_HEADER
    return RowTypes(classes, labels(texts, codes), _counts(classes, texts, codes))


def _counts(classes: Ints, texts: list[str], codes: Ints) -> list[dict[str, Any]]:
    example, combination = factorize(codes, classes)
    totals: dict[tuple[int, str], int] = {}
    for row, count in zip(example, np.bincount(combination), strict=True):
        key = (
            int(classes[row]),
            _without_comment(texts[codes[row]]) if classes[row] <= Row.UNRECOGNISED else "",
        )
        totals[key] = totals.get(key, 0) + int(count)
    ordered = sorted(totals.items(), key=lambda item: (item[0][0], -item[1], item[0][1]))
    return [{"type": text, "count": count, "class": Row(row).word} for (row, text), count in ordered]
