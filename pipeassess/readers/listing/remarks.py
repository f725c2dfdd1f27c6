"""What an anomaly's type, comment and associations say beyond its kind: welds, damage and repairs."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from pipeassess.model.arrays import Floats, Ints, Mask, distinct, to_numpy
from pipeassess.model.flags import bits, flags_where, no_flags, set_flag
from pipeassess.model.text import squash
from pipeassess.readers.columns.cells.values import matches
from pipeassess.readers.columns.column import SECOND_COMMENT
from pipeassess.readers.columns.comments import names_damage, without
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


def _remarks(rows: Rows, chosen: Ints, *also: str) -> list[pa.Array]:
    return [rows.text(name).take(chosen) for name in filter(rows.has, (*_REMARK_FIELDS, *also))]


def _says_yes(rows: Rows, chosen: Ints, name: str) -> Mask:
    if not rows.has(name):
        return np.zeros(len(chosen), bool)
    texts, codes = distinct(rows.text(name).take(chosen))
    return np.array([SURFACE_OF.get(squash(text)) == "yes" for text in texts], bool)[codes]


def called_immediate(rows: Rows, chosen: Ints) -> Mask:
    found = _says_yes(rows, chosen, "vendor_immediate")
    for column in _remarks(rows, chosen, "vendor_priority", "vendor_immediate"):
        encoded = column.fill_null("").dictionary_encode()
        called = matches(without(encoded.dictionary, "not_immediate"), _PATTERNS["immediate"])
        found |= called[to_numpy(encoded.indices)]
    return found


def deepest_remarked(rows: Rows, chosen: Ints) -> Floats:
    """The depth ratio in a remark such as "revised to 82 %", or NaN."""
    deepest = np.full(len(chosen), np.nan)
    for column in _remarks(rows, chosen):
        encoded = column.fill_null("").dictionary_encode()
        found = pc.extract_regex(encoded.dictionary, "(?i)" + _PATTERNS["other_depth"])
        percent = to_numpy(pc.struct_field(found, "percent").cast(pa.float64()))
        deepest = np.fmax(deepest, percent[to_numpy(encoded.indices)] / 100)
    return deepest


def remark_flags(rows: Rows, chosen: Ints, type_text: pa.Array) -> Ints:
    flags = no_flags(len(chosen))
    for column in (type_text, *_remarks(rows, chosen)):
        encoded = column.fill_null("").dictionary_encode()
        flags |= _flags_of(encoded.dictionary)[to_numpy(encoded.indices)]
    if rows.has("vendor_priority"):
        # A repair that it names is still to be made, so only damage counts.
        set_flag(flags, "comment_names_damage", names_damage(rows.text("vendor_priority").take(chosen)))
    texts, codes = distinct(type_text)
    # These codes say where a feature is, but not that it is blunt metal loss.
    in_zone = [tags_in(text) & {"weld_zone", "metal_loss", "corrosion"} == {"weld_zone"} for text in texts]
    set_flag(flags, "weld_zone", np.array(in_zone, bool)[codes])
    for name, marks in _FLAGS_OF_ANSWER.items():
        flags[_says_yes(rows, chosen, name)] |= marks
    flags[~rows.is_metal_loss[chosen]] &= ~_ONLY_OF_METAL_LOSS
    return flags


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
