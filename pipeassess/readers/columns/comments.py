"""Searching a column of free text."""

import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Mask, to_numpy
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.columns.words.vocabulary import WORDS

_PATTERNS = WORDS["comments"]


def where_text(column: pa.Array, pattern: str) -> Mask:
    encoded = column.fill_null("").dictionary_encode()
    return matches(encoded.dictionary, pattern)[to_numpy(encoded.indices)]


def without(texts: pa.Array, *patterns: str) -> pa.Array:
    for name in patterns:
        pattern = _PATTERNS[name].replace("DAMAGE", _PATTERNS["deniable"])
        texts = pc.replace_substring_regex(texts, "(?i)" + pattern, "")
    return texts


def names_damage(column: pa.Array, *apart_from: str) -> Mask:
    encoded = column.fill_null("").dictionary_encode()
    named = matches(without(encoded.dictionary, "denial", *apart_from), _PATTERNS["comment_names_damage"])
    return named[to_numpy(encoded.indices)]
