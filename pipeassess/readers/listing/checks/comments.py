"""Damage that is named only in the comment of a row that is no anomaly."""

from collections.abc import Iterator

import numpy as np
import pyarrow as pa

from pipeassess.model.arrays import Ints, Mask, distinct
from pipeassess.model.checks import Check
from pipeassess.model.text import first_few
from pipeassess.readers.columns.column import SECOND_COMMENT
from pipeassess.readers.columns.comments import names_damage, where_text, without
from pipeassess.readers.columns.words.type_words import tags_in
from pipeassess.readers.columns.words.vocabulary import WORDS
from pipeassess.readers.listing.sheets.row_types import Row
from pipeassess.readers.listing.sheets.rows import Rows

# A comment may only point to damage that has a row of its own this near.
_SAME_DAMAGE_M = 1.0


def check_comments(rows: Rows) -> Iterator[Check]:
    """A marker's comment describes the land, and a repair's the damage that it covers."""
    chosen = np.flatnonzero(np.isin(rows.classes, (Row.WELD, Row.FITTING, Row.UNRECOGNISED)))
    unlisted = np.zeros(len(chosen), bool)
    for name in filter(rows.has, ("type", "description", "comment", SECOND_COMMENT)):
        unlisted |= _without_own_row(rows, chosen, rows.text(name).take(chosen))
    chosen = chosen[unlisted]
    if not len(chosen):
        return
    types, codes = distinct(rows.text("type").take(chosen))
    is_repair = np.array([bool(tags_in(text) & {"repair", "recoat"}) for text in types], bool)[codes]
    if len(doubtful := chosen[~is_repair]):
        yield Check(
            "unlisted_damage",
            "failed",
            f"A dent, crack or other damage is named on row {first_few(rows.source_row[doubtful], 3)}, "
            "which is not listed as an anomaly and so is not assessed.",
            "Give the damage a row of its own, or give --ignore unlisted_damage.",
        )


def _without_own_row(rows: Rows, chosen: Ints, texts: pa.Array) -> Mask:
    """A plain dent can be cleared, so its row answers for nothing but a dent."""
    damage = rows.is_anomaly & ~rows.is_metal_loss
    unlisted, at = np.zeros(len(chosen), bool), rows["distance_m"][chosen]
    for named, answering in (
        (names_damage(texts), damage),
        (names_damage(texts, "dent"), damage & (rows.classes != Row.DENT)),
        (where_text(without(texts, "no_weld_flaw"), WORDS["comments"]["weld_flaw"]), rows.is_anomaly),
        (where_text(texts, WORDS["comments"]["sized_metal_loss"]), rows.is_metal_loss),
    ):
        if named.any():
            listed = np.sort(rows["distance_m"][answering])
            before, after = (np.searchsorted(listed, at + side * _SAME_DAMAGE_M) for side in (-1, 1))
            unlisted |= named & (before == after)
    return unlisted
