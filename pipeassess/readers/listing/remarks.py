"""What an anomaly's type, comment and associations say beyond its kind: welds, damage and repairs."""

from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, to_numpy
from pipeassess.model.flags import bits, flags_where, set_flag
from pipeassess.model.text import squash
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.columns.column import SECOND_COMMENT
from pipeassess.readers.columns.comments import each_distinct, names_damage, without
from pipeassess.readers.columns.words.type_words import SURFACE_OF, tags_in
from pipeassess.readers.columns.words.vocabulary import WORDS
from pipeassess.readers.listing.sheets.rows import Rows

_PATTERNS = WORDS["comments"]
_REMARK_FIELDS = ("description", "comment", SECOND_COMMENT, "association")
# Columns that answer yes or no.
_FLAGS_OF_ANSWER = {
    "at_girth_weld": bits("on_girth_weld", "on_weld"),
    "at_seam": bits("on_seam", "on_weld"),
    "at_dent": bits("overlaps_dent"),
}
_ONLY_OF_METAL_LOSS = bits("on_weld", "overlaps_dent", "comment_names_damage", "weld_zone")


class Remarks(NamedTuple):
    flags: Ints
    immediate: Mask
    depth_ratio: Floats  # in a remark such as "revised to 82 %", or NaN


def read_remarks(rows: Rows, chosen: Ints, type_text: pa.Array) -> Remarks:
    flags, immediate = _flags_of_type(type_text), _says_yes(rows, chosen, "vendor_immediate")
    depth_ratio = np.full(len(chosen), np.nan)
    for name in filter(rows.has, (*_REMARK_FIELDS, "vendor_priority", "vendor_immediate")):
        texts, codes = each_distinct(rows.text(name).take(chosen))
        immediate |= matches(without(texts, "not_immediate"), _PATTERNS["immediate"])[codes]
        if name in _REMARK_FIELDS:
            flags |= _flags_of(texts)[codes]
            depth_ratio = np.fmax(depth_ratio, _depth_ratio_in(texts)[codes])
        elif name == "vendor_priority":
            # A repair that it names is still to be made, so only damage counts.
            set_flag(flags, "comment_names_damage", names_damage(texts)[codes])
    for name, marks in _FLAGS_OF_ANSWER.items():
        flags[_says_yes(rows, chosen, name)] |= marks
    flags[~rows.is_metal_loss[chosen]] &= ~_ONLY_OF_METAL_LOSS
    return Remarks(flags, immediate, depth_ratio)


def _says_yes(rows: Rows, chosen: Ints, name: str) -> Mask:
    if not rows.has(name):
        return np.zeros(len(chosen), bool)
    texts, codes = distinct(rows.text(name).take(chosen))
    return np.array([SURFACE_OF.get(squash(text)) == "yes" for text in texts], bool)[codes]


def _depth_ratio_in(texts: pa.Array) -> Floats:
    found = pc.extract_regex(texts, "(?i)" + _PATTERNS["other_depth"])
    return to_numpy(pc.struct_field(found, "percent").cast(pa.float64())) / 100


def _flags_of_type(type_text: pa.Array) -> Ints:
    texts, codes = each_distinct(type_text)
    flags = _flags_of(texts)
    # These codes say where a feature is, but not that it is blunt metal loss.
    tags = (tags_in(text) & {"weld_zone", "metal_loss", "corrosion"} for text in texts.to_pylist())
    set_flag(flags, "weld_zone", np.array([found == {"weld_zone"} for found in tags], bool))
    return flags[codes]


def _flags_of(texts: pa.Array) -> Ints:
    texts = without(pc.replace_substring(texts, "_", " "), "denial", "clear_of_weld")
    any_weld = "|".join(_PATTERNS[name] for name in ("girth_weld", "seam", "plain_weld"))
    return flags_where(
        len(texts),
        on_girth_weld=matches(texts, _PATTERNS["girth_weld"]),
        on_seam=matches(texts, _PATTERNS["seam"]),
        on_weld=matches(without(texts, "near_weld"), any_weld),
        comment_names_damage=matches(texts, _PATTERNS["comment_names_damage"])
        | matches(without(texts, "in_shape"), _PATTERNS["out_of_shape"]),
        size_lower_bound=matches(texts, _PATTERNS["size_lower_bound"]),
        nonstructural_repair=matches(texts, _PATTERNS["nonstructural_repair"]),
    )
