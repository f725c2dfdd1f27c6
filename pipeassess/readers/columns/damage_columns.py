"""Columns such as "In Dent" or "Gouge Flag", of which a listing may have any number."""

import re

from pipeassess.model.text import squash, words
from pipeassess.readers.columns.column import Column, Layout
from pipeassess.readers.columns.words.type_words import SURFACE_OF
from pipeassess.readers.columns.words.vocabulary import WORDS


def assign_damage_columns(layout: Layout, ignored: set[str]) -> None:
    patterns = WORDS["comments"]
    for index, header in layout.unused().items():
        spaced = words(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header))
        rest, count = re.subn(patterns["comment_names_damage"], "", spaced)
        rest = re.sub(patterns["damage_header_filler"], "", rest).strip()
        if count and not rest and squash(header) not in ignored:
            key = f"at_damage_{index + 1}" if layout.has("at_damage") else "at_damage"
            layout.columns[key] = Column(index, header, "at_damage", None, None)


def affirms(cell: str) -> bool:
    """Anything but a blank or a denial: a yes, or the ID of the damage."""
    denies = SURFACE_OF.get(squash(cell)) == "no" or re.match(r"(?i)(not?|none|nil)\b|(f|-1|0[.,]0*)$", cell)
    return bool(cell) and not denies
