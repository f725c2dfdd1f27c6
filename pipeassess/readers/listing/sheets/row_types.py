"""What a row's type cells say that it is."""

import re
from collections.abc import Mapping
from enum import IntEnum

from pipeassess.model.errors import InputError
from pipeassess.model.settings.setting_types import choose
from pipeassess.model.text import squash, words
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.columns.words.vocabulary import WORDS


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
    ON_ANOTHER_SHEET = 21

    @property
    def word(self) -> str:
        return self.name.lower().replace("_", "-")


USER_CLASSES = tuple(row.word for row in Row if row < Row.UNRECOGNISED and row != Row.UNKNOWN_ANOMALY)


def without_comment(text: str) -> str:
    return re.split(WORDS["comments"]["starts"], text, maxsplit=1)[0]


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
    return Row.UNKNOWN_ANOMALY if tags & {"generic", "cluster", "weld_zone", "leak"} else None


def _class_of(parts: tuple[str, ...], own: Mapping[str, Row]) -> Row:
    """`parts` are the row's type cells; `own` is the user's table, by squashed text."""
    for text in (" ".join(parts), *reversed(parts)):
        if squash(text) in own:
            return own[squash(text)]
    tags = frozenset().union(*map(tags_in, parts))
    if (anomaly := _anomaly_class(tags)) is not None:
        return anomaly
    edge = "START" if "start" in tags else "END" if "end" in tags else ""
    if "no_data" in tags:
        return Row[f"NO_DATA_{edge}"] if edge else Row.NO_DATA
    if edge and tags & {"repair", "recoat"} and "casing" not in words(" ".join(parts)):
        # A type of "Repair" may name the sleeve in its next cell; "sleeve marker" is only a marker.
        is_structural = "repair" in tags and "marker" not in tags and _only_words_of_repairs(parts)
        return Row[f"{'REPAIR' if is_structural else 'RECOAT'}_{edge}"]
    if "end" in tags and "joint" in words(parts[0]):
        return Row.FITTING
    if parts and tags_in(parts[0]) - {"start", "end", "wall_change"} == {"weld"} and "seam" not in tags:
        return Row.WELD
    if "marker" in tags:
        return Row.MARKER
    if tags & {"fitting", "wall_change", "repair", "recoat"} or ("seam" in tags and "unknown" not in tags):
        return Row.WELD if "weld" in tags and re.match(r"girth ?weld", words(parts[0])) else Row.FITTING
    return Row.UNKNOWN_ANOMALY if "geometry" in tags else Row.UNRECOGNISED


def _only_words_of_repairs(parts: tuple[str, ...]) -> bool:
    """A concrete sleeve or a buoyancy clamp is no repair, and neither is any other that is not known."""
    said = words(" ".join(map(without_comment, parts)))
    return all(word in WORDS["repair_words"] or re.search(r"\d", word) for word in said.split())


def class_of(parts: tuple[str, ...], own: Mapping[str, Row]) -> Row:
    """With "event / comment" in one cell, the comment counts only where the event says too little."""
    events = tuple(map(without_comment, parts))
    of_event, of_whole = _class_of(events, own), _class_of(parts, own)
    if squash(" ".join(parts)) in own or of_event in (Row.UNKNOWN_ANOMALY, Row.UNRECOGNISED):
        return of_whole
    # "sleeve / start" is a zone's edge, but "tap / corrosion nearby" is still a tap.
    return of_whole if of_event > Row.WELD and of_whole > Row.WELD else of_event


def sheet_subject(name: str) -> str:
    return re.sub(r"(?i)\b(list(ing)?|log|table|tally|sheet|report|data|summary)\b", "", name).strip()


def class_of_sheet(name: str, has_depths: bool) -> Row | None:
    """What a sheet's name, such as "Dent Listing", says that its rows are, unless that is plain corrosion."""
    if re.search(r"(?i)geometr|calip", name) and has_depths:
        return Row.DENT
    if "unknown" in tags_in(sheet_subject(name)):
        return None
    row = class_of((sheet_subject(name),), {})
    fits = Row.CORROSION < row < Row.UNKNOWN_ANOMALY or (Row.WELD <= row <= Row.MARKER and not has_depths)
    return row if fits else None


def user_table(types: Mapping[str, str]) -> dict[str, Row]:
    try:
        return {
            squash(text): Row[choose(word, USER_CLASSES).upper().replace("-", "_")]
            for text, word in types.items()
        }
    except ValueError as error:
        raise InputError(f"[types]: {error}") from None
