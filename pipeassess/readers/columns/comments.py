"""Searching a column of free text."""

import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Ints, Mask, to_numpy
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.columns.words.vocabulary import WORDS

_PATTERNS = WORDS["comments"]


def each_distinct(column: pa.Array) -> tuple[pa.Array, Ints]:
    """Its distinct texts, which are far fewer to search, and each row's."""
    encoded = column.fill_null("").dictionary_encode()
    return encoded.dictionary, to_numpy(encoded.indices)


def where_text(column: pa.Array, pattern: str) -> Mask:
    texts, codes = each_distinct(column)
    return matches(texts, pattern)[codes]


def without(texts: pa.Array, *patterns: str) -> pa.Array:
    for name in patterns:
        pattern = _PATTERNS[name].replace("DAMAGE", _PATTERNS["deniable"])
        texts = pc.replace_substring_regex(texts, "(?i)" + pattern, "")
    return texts


def names_damage(column: pa.Array, *apart_from: str) -> Mask:
    texts, codes = each_distinct(column)
    return matches(without(texts, "denial", *apart_from), _PATTERNS["comment_names_damage"])[codes]
